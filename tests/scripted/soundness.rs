//! Safe code stays safe when a driver is slow or answers nonsense, or a logger calls back.
//!
//! `scripts/check-memory` runs the tests of `buffers` under valgrind too.

use std::cell::RefCell;
use std::collections::BTreeSet;

use odbridge::{Connection, Result};

use crate::support::Script;
use crate::workload::{self, STEPS};

mod buffers {
    use std::time::Duration;

    use odbridge::Result;

    use crate::checks::Failure;
    use crate::support::{Script, eventually};

    const LIMIT: Duration = Duration::from_secs(1);

    /// The driver notices a freed buffer only if its bytes change. Valgrind always does.
    #[test]
    fn they_pass_under_valgrind_where_that_is_asked_for() {
        let mut tests = crate::runner::launch(std::env::current_exe().unwrap());
        let output = tests.arg("buffers::they_outlive").output().unwrap();
        let report = [output.stdout, output.stderr].concat().escape_ascii().to_string();
        assert!(output.status.success() && report.contains("2 passed"), "{report}");
    }

    #[test]
    fn they_outlive_a_free_that_is_abandoned() -> Result<()> {
        let script = Script::new("slow_free=3");
        let connection = script.connect()?;
        connection.execute("CREATE TABLE t (a TEXT)", ())?;
        let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
        insert.set_string(1, "still bound")?;
        insert.execute_update()?;
        connection.set_network_timeout(LIMIT)?;
        drop(insert);
        assert!(connection.is_closed());
        assert!(eventually(|| script.logged("linger").len() == 1));
        Ok(())
    }

    #[test]
    fn they_outlive_the_free_that_follows_an_abandoned_call() -> Result<()> {
        let script = Script::new("slow_free=1;slow_execute=3");
        let connection = script.connect()?;
        let mut query = connection.prepare_statement("SELECT ?")?;
        query.set_string(1, "still bound")?;
        connection.set_network_timeout(LIMIT)?;
        query.execute_query().fails_with("08");
        assert!(eventually(|| script.logged("linger").len() == 1));
        Ok(())
    }
}

/// odbc-api panics on such a code. A panic that reached the connection would close it.
#[test]
fn a_return_code_that_odbc_lacks_is_an_error_of_that_call() -> Result<()> {
    let (items, original) = (workload::items(22), Script::new(""));
    workload::create_tables(&original, &items)?;
    let mut reached = BTreeSet::new();
    let functions = [
        "SQLAllocHandle",
        "SQLExecute",
        "SQLNumResultCols",
        "SQLBindCol",
        "SQLFetch",
        "SQLGetData",
        "SQLMoreResults",
        "SQLParamData",
        "SQLEndTran",
    ];
    for function in functions {
        for (name, step) in STEPS {
            let script = original.copy(&format!("getdata=15;garble={function}:1"));
            let connection = script.connect()?;
            if let Err(error) = step(&connection, &items) {
                assert!(error.message().contains(function), "{name}, {function}: {error:?}");
            }
            assert!(!connection.is_closed(), "{name}, {function}");
            reached.extend(script.logged("garble"));
        }
    }
    assert_eq!(reached, BTreeSet::from(functions.map(String::from)));
    Ok(())
}

thread_local! {
    static LOG_TO: RefCell<Option<Connection>> = const { RefCell::new(None) };
}

struct TableLogger;

impl log::Log for TableLogger {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        if let Some(connection) = LOG_TO.with_borrow(Clone::clone) {
            connection.execute("INSERT INTO log VALUES (?)", (record.args().to_string(),)).unwrap();
        }
    }

    fn flush(&self) {}
}

#[test]
fn a_logger_may_write_to_the_connection_that_logs() -> Result<()> {
    log::set_logger(&TableLogger).unwrap();
    log::set_max_level(log::LevelFilter::Debug);
    let script = Script::new("fail=SQLFreeStmt:1");
    script.connect_plainly()?.execute("CREATE TABLE log (message TEXT)", ())?;
    let connection = script.connect()?;
    LOG_TO.set(Some(connection.clone()));
    let many = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 999) \
                SELECT i FROM n";
    drop(connection.query(many, ())?);
    LOG_TO.take();
    let message: String = connection.query_one("SELECT message FROM log", ())?;
    assert!(message.starts_with("a cursor was not closed"), "{message}");
    Ok(())
}
