//! What a pool's borrower leaves behind never costs the next one a write.

use odbridge::{OdbcDataSource, Pool, PoolOptions, Result};

use super::{insert, run, run_all};
use crate::support::{Database, Failure, Url};

on_all!(an_open_transaction_is_undone_and_reported);
on!([sqlite]: the_journal_and_the_locks_are_put_back_but_wal_lasts);
on!([postgresql]: cached_statements_take_no_snapshot_before_set_transaction);
on!([mariadb]: the_next_borrower_finds_a_clean_connection, a_verified_connection_is_kept);

fn pool_of_one(url: &Url) -> Result<Pool> {
    Pool::new(OdbcDataSource::new(url.text()), PoolOptions::new().max_pool_size(1))
}

fn an_open_transaction_is_undone_and_reported(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let pool = pool_of_one(&db.url)?;
    let borrowed = pool.get_connection()?;
    run(&borrowed, "BEGIN; INSERT INTO t VALUES (1)")?;
    borrowed.close().fails_with("25000");
    insert(&pool.get_connection()?, 2)?;
    assert_eq!((db.committed(), pool.get_statistics().opened), (vec![2], 1));
    Ok(())
}

fn the_journal_and_the_locks_are_put_back_but_wal_lasts(db: &Database) -> Result<()> {
    let other = db.with_numbers([]);
    let pool = pool_of_one(&db.url)?;
    let pragma =
        |name: &str| pool.get_connection()?.query_one::<String>(&format!("PRAGMA {name}"), ());
    let journal = pragma("journal_mode")?;
    let leftovers = [
        "PRAGMA journal_mode = OFF",
        "PRAGMA locking_mode = EXCLUSIVE",
        "INSERT INTO t VALUES (1)",
    ];
    run_all(&pool.get_connection()?, &leftovers)?;
    insert(&other, 2)?;
    assert_eq!([pragma("journal_mode")?, pragma("locking_mode")?], [&journal, "normal"]);
    assert_eq!([pragma("journal_mode = WAL")?, pragma("journal_mode")?], ["wal", "wal"]);
    assert_eq!((db.committed(), pool.get_statistics().opened), (vec![1, 2], 1));
    Ok(())
}

fn the_next_borrower_finds_a_clean_connection(db: &Database) -> Result<()> {
    let owner = db.with_numbers([]);
    run_all(
        &owner,
        &[
            "CREATE PROCEDURE manual() SET autocommit = 0",
            "CREATE PROCEDURE chained() SET completion_type = 'CHAIN'",
            "CREATE PROCEDURE failing() BEGIN SET autocommit = 0; SIGNAL SQLSTATE '45000'; END",
        ],
    )?;
    let branch = format!("XA START '{0}'; INSERT INTO t VALUES (9); XA END '{0}'", db.name);
    let pool = pool_of_one(&db.url)?;
    for leftover in [
        "CALL manual()",
        "CALL failing()",
        "BEGIN NOT ATOMIC SET autocommit = 0; END",
        "/*!40101 SET autocommit = 0 */",
        "SET autocommit = 0; INSERT INTO t VALUES (9)",
        "SET completion_type = 'CHAIN'; BEGIN",
        "SET completion_type = 'RELEASE'; BEGIN",
        "CALL chained()",
        "SET TRANSACTION READ ONLY",
        &format!("XA START '{}_open'", db.name),
        &branch,
    ] {
        println!("{leftover}");
        assert_eq!(run(&pool.get_connection()?, leftover).is_err(), leftover == "CALL failing()");
        let next = pool.get_connection()?;
        assert!(next.get_auto_commit()?);
        insert(&next, 1)?;
        run_all(&next, &["BEGIN", "INSERT INTO t VALUES (2)", "COMMIT"])?;
        insert(&next, 3)?;
        assert_eq!(db.committed(), [1, 2, 3]);
        next.close()?;
        owner.execute("DELETE FROM t", ())?;
    }
    Ok(())
}

fn a_verified_connection_is_kept(db: &Database) -> Result<()> {
    db.set_up(&["CREATE PROCEDURE manual() SET autocommit = 0"]);
    let pool = pool_of_one(&db.url)?;
    for _ in 0..3 {
        run(&pool.get_connection()?, "CALL manual()")?;
    }
    assert_eq!(pool.get_connection()?.query_one::<i64>("SELECT @@autocommit", ())?, 1);
    assert_eq!(pool.get_statistics().opened, 1);
    Ok(())
}

fn cached_statements_take_no_snapshot_before_set_transaction(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let options = PoolOptions::new().max_pool_size(1).max_statements(1);
    let connection = Pool::new(OdbcDataSource::new(db.url.text()), options)?.get_connection()?;
    insert(&connection, 1)?;
    connection.get_meta_data()?.get_primary_keys(None, None, "t")?;
    for sql in
        ["BEGIN", "SET LOCAL lock_timeout = 9000", "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE"]
    {
        connection.prepare_statement(sql)?.execute()?;
    }
    assert_eq!(connection.query_one::<String>("SHOW transaction_isolation", ())?, "serializable");
    Ok(())
}
