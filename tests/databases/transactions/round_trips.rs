//! Knowing the state costs plain statements no round trip.

use odbridge::{Connection, Result};

use super::run;
use crate::support::{Database, Proxy};

on_servers!(plain_statements_ask_nothing);
on!([postgresql]: without_statement_rollback_a_statement_is_one_trip);

const TIMES: usize = 10;

/// The round trips of a reused write, of a reused query and of a commit.
fn trips(proxy: &Proxy, connection: &Connection, manual: bool) -> Result<[usize; 3]> {
    let mut write = connection.prepare_statement("UPDATE t SET a = a WHERE a = ?")?;
    let mut query = connection.prepare_statement("SELECT a FROM t WHERE a = ?")?;
    connection.set_auto_commit(!manual)?;
    let mut counts = [0; 3];
    for (count, statement) in counts.iter_mut().zip([&mut write, &mut query]) {
        statement.set_long(1, 1)?;
        statement.execute()?;
        let before = proxy.round_trips();
        (0..TIMES).try_for_each(|_| statement.execute().map(drop))?;
        *count = (proxy.round_trips() - before).div_ceil(TIMES);
    }
    let before = proxy.round_trips();
    if manual {
        connection.commit()?;
    }
    counts[2] = proxy.round_trips() - before;
    Ok(counts)
}

fn plain_statements_ask_nothing(db: &Database) -> Result<()> {
    db.with_numbers([1]);
    let proxy = Proxy::start(db);
    // PostgreSQL's second trip sets the statement's savepoint.
    let each = db.pick(0, 2, 1);
    let named = proxy.url.with("odbridge.named_plans", true).with("odbridge.runs_before_plan", 0);
    for url in [proxy.url.clone(), named] {
        let connection = url.connect()?;
        run(&connection, "BEGIN; ROLLBACK")?;
        assert_eq!(trips(&proxy, &connection, false)?, [1, 1, 0]);
        assert_eq!(trips(&proxy, &connection, true)?, [each, each, 1]);
    }
    Ok(())
}

fn without_statement_rollback_a_statement_is_one_trip(db: &Database) -> Result<()> {
    db.with_numbers([1]);
    let proxy = Proxy::start(db);
    let connection = proxy.url.with("odbridge.statement_rollback", false).connect()?;
    assert_eq!(trips(&proxy, &connection, true)?, [1, 1, 1]);
    connection.execute("INSERT INTO t VALUES (2)", ())?;
    let before = proxy.round_trips();
    connection.execute("INSERT INTO t (a) VALUES (?)", ("3",))?;
    connection.execute("UPDATE t SET a = ? WHERE a = ?", ("4", "3"))?;
    assert_eq!(proxy.round_trips() - before, 2);
    Ok(())
}
