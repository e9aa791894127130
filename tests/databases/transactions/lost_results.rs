//! A write whose results cannot be stored, because the temporary folder is missing.

use std::fs;

use odbridge::{Connection, ErrorKind, GeneratedKeys, Result, StatementOptions};

use super::{begin_with, run};
use crate::support::{Database, Engine, Failure, assert_mentions, in_child};

on_all!(a_write_is_undone_or_says_that_it_stays);

const ROWS: i64 = 5_000;
const DELETE: &str = "DELETE FROM t RETURNING a";

fn a_write_is_undone_or_says_that_it_stays(db: &Database) -> Result<()> {
    let name =
        format!("{}::a_write_is_undone_or_says_that_it_stays::{:?}", module_path!(), db.engine);
    let through_a_link = r#"mkdir "$TMPDIR/real"; ln -s real "$TMPDIR/link"; TMPDIR=$TMPDIR/link"#;
    let test = name.to_lowercase().replace("databases::", "");
    let Some(link) = in_child(&test, through_a_link) else { return Ok(()) };
    let observer = db.with_numbers(1..=ROWS);
    let connection = db.url.with("odbridge.memory_budget", 0).connect()?;
    let real = fs::read_link(&link).unwrap();
    fs::remove_file(&link).unwrap();
    let stored = || observer.query_all::<i64>("SELECT a FROM t ORDER BY a", ());

    begin_with(&connection, 0)?;
    run(&connection, DELETE).fails_with("58030");
    if db.engine == Engine::Postgresql {
        connection.commit()?;
        assert_eq!(stored()?, Vec::from_iter(0..=ROWS));
    } else {
        connection.commit().fails_as(ErrorKind::TransactionRollback);
        assert_eq!(stored()?, Vec::from_iter(1..=ROWS));
    }
    let before = stored()?;
    run(&connection, DELETE).fails_with("58030");
    assert_eq!(connection.commit().is_ok(), db.engine == Engine::Postgresql);
    assert_eq!(stored()?, before);

    connection.set_auto_commit(true)?;
    assert_mentions(&run(&connection, DELETE).fails_with("58030"), "took effect and was committed");
    assert_eq!(stored()?, [0; 0]);

    let counted = insert_with_keys(&connection, ROWS)?;
    assert_eq!(stored()?, Vec::from_iter(0..counted as i64));
    std::os::unix::fs::symlink(real, link).unwrap();
    Ok(())
}

/// How many entries the failed batch says took effect.
fn insert_with_keys(connection: &Connection, entries: i64) -> Result<usize> {
    let options = StatementOptions::new().generated_keys(GeneratedKeys::Automatic);
    let mut insert = connection.prepare_statement_with("INSERT INTO t VALUES (?)", options)?;
    (0..entries).try_for_each(|number| insert.add_batch_with((number,)))?;
    Ok(insert.execute_batch().fails_with("58030").update_counts().unwrap().len())
}
