//! Errors and warnings with thousands of records, or with none.

use odbridge::{Result, SqlError};

use crate::checks::Failure;
use crate::support::{Calls, Script};

#[test]
fn thousands_of_records_keep_their_order() -> Result<()> {
    for calls in [Calls::Narrow, Calls::Wide] {
        let script = Script::with_calls(calls, "diagnostics=3000;warnings=3000");
        let statement = script.connect()?.create_statement()?;
        let error = statement.execute("SELECT * FROM nowhere").fails_with("42S02");
        assert!(error.chain().map(SqlError::vendor_code).eq(1..=3000));
        assert_eq!(error.message(), "no such table: nowhere");
        statement.execute("SELECT 1")?;
        assert!(statement.get_warnings()?.iter().map(|it| it.vendor_code()).eq(1..=3000));
    }
    Ok(())
}

#[test]
fn a_failure_without_a_record_names_its_call() -> Result<()> {
    for call in ["SQLDriverConnect", "SQLExecDirect", "SQLFetch", "SQLGetData"] {
        let script = Script::new(&format!("diagnostics=0;fail={call}:1"));
        let query = || script.connect()?.query_one::<i32>("SELECT 1", ());
        let sql = || script.connect()?.create_statement()?.execute("SELECT 1").map(i32::from);
        let outcome = if call == "SQLExecDirect" { sql() } else { query() };
        outcome.fails_naming(&format!("{call} failed and the driver gave no reason"));
    }
    Ok(())
}
