//! What one user of a pooled connection did, the next must not find.

use odbridge::*;

use super::{HOUR, run};
use crate::support::{Database, Failure};

on_all!(
    settings_are_as_at_adoption,
    settings_made_in_sql_are_undone,
    a_transaction_is_rolled_back_however_it_began,
);
on_servers!(a_role_is_given_up);
on!([mariadb]: what_outlasts_a_transaction_is_undone);
on!([postgresql]: a_type_is_looked_up_afresh);

struct Cup {
    size: i32,
}
sql_data!(Cup = "cup" { size });

fn settings(it: &Connection) -> Result<String> {
    let modes = (it.get_auto_commit()?, it.is_read_only()?, it.get_transaction_isolation()?);
    let own = (it.get_holdability()?, it.get_network_timeout()?, it.get_type_map()?);
    let names = (it.get_catalog()?, it.get_schema()?, it.get_client_info_all()?);
    Ok(format!("{modes:?} {own:?} {names:?} {:?}", it.get_warnings()?))
}

fn settings_are_as_at_adoption(db: &Database) -> Result<()> {
    let change = |it: &Connection, odd: bool| {
        let mut map = TypeMap::new();
        map.insert_as::<Cup>(if odd { "mug" } else { "cup" });
        it.set_type_map(map)?;
        it.set_auto_commit(!odd)?;
        it.set_read_only(odd)?;
        let levels = [IsolationLevel::ReadCommitted, IsolationLevel::Serializable];
        it.set_transaction_isolation(levels[usize::from(odd)])?;
        let holds = [Holdability::HoldCursorsOverCommit, Holdability::CloseCursorsAtCommit];
        it.set_holdability(holds[usize::from(odd)])?;
        it.set_network_timeout(HOUR * u32::from(odd))?;
        it.set_client_info("ApplicationName", Some(if odd { "till" } else { "shop" }))?;
        it.set_schema(if odd { "information_schema" } else { "public" })?;
        it.set_catalog(db.pick("", &db.name, if odd { "information_schema" } else { &db.name }))
    };
    db.with_numbers([]);
    for start in [None, Some(false), Some(true)] {
        let original = db.connect();
        start.map_or(Ok(()), |odd| change(&original, odd))?;
        let expected = settings(&original)?;
        let pooled = PooledConnection::new(original)?;
        for _ in 0..2 {
            let connection = pooled.get_connection()?;
            assert_eq!(settings(&connection)?, expected);
            change(&connection, start != Some(true))?;
            connection.set_client_info("Unknown", Some("gives a warning"))?;
            assert_ne!(settings(&connection)?, expected);
        }
        let table = match start {
            Some(true) => db.pick("t".into(), "public.t".into(), format!("{}.t", db.name)),
            _ => "t".to_owned(),
        };
        let written = pooled.get_connection()?.execute(&format!("DELETE FROM {table}"), ());
        assert_eq!(written.err().map(|it| it.sql_state() == "25006"), start.filter(|odd| *odd));
    }
    Ok(())
}

fn settings_made_in_sql_are_undone(db: &Database) -> Result<()> {
    let cases: &[(&str, &str)] = db.pick(
        &[
            ("PRAGMA foreign_keys = 0", "PRAGMA foreign_keys"),
            ("PRAGMA synchronous = 0", "PRAGMA synchronous"),
            ("PRAGMA query_only = 1", "PRAGMA query_only"),
            ("PRAGMA case_sensitive_like = 1", "SELECT 'a' LIKE 'A'"),
        ],
        &[
            ("SET TIME ZONE 'Asia/Tokyo'", "SHOW TimeZone"),
            ("SET DateStyle = German", "SHOW DateStyle"),
            ("SET standard_conforming_strings = off", r"SELECT 'a\\b'"),
            ("SET default_transaction_read_only = on", "SHOW transaction_read_only"),
            (
                "SELECT set_config('app.tenant', '7', false)",
                "SELECT coalesce(current_setting('app.tenant', true), '')",
            ),
        ],
        &[
            ("SET time_zone = '+09:00'", "SELECT @@time_zone"),
            ("SET sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES'", r"SELECT 'a\\b'"),
            ("SET collation_connection = utf8mb4_bin", "SELECT 'a' = 'A'"),
            ("SET sql_select_limit = 0", "SELECT @@sql_select_limit LIMIT 1"),
            ("SET foreign_key_checks = 0", "SELECT @@foreign_key_checks"),
            ("SET timestamp = 86400", "SELECT YEAR(NOW()) = 1970"),
            ("SET SESSION TRANSACTION READ ONLY", "SELECT @@tx_read_only"),
        ],
    );
    for auto_commit in [true, false] {
        let original = db.connect();
        original.set_auto_commit(auto_commit)?;
        let pooled = PooledConnection::new(original)?;
        for (set, show) in cases {
            let connection = pooled.get_connection()?;
            connection.set_auto_commit(true)?;
            let usual: String = connection.query_one(show, ())?;
            run(&connection, set)?;
            assert_ne!(connection.query_one::<String>(show, ())?, usual, "{set}");
            let connection = pooled.get_connection()?;
            assert_eq!(connection.get_auto_commit()?, auto_commit);
            assert_eq!(connection.query_one::<String>(show, ())?, usual, "{set}");
        }
    }
    Ok(())
}

fn a_transaction_is_rolled_back_however_it_began(db: &Database) -> Result<()> {
    let original = db.with_numbers([]);
    original.set_auto_commit(false)?;
    original.execute("INSERT INTO t VALUES (0)", ())?;
    let manual = PooledConnection::new(original)?;
    let automatic = PooledConnection::new(db.connect())?;
    type Begin = fn(&Connection) -> Result<()>;
    let beginnings: [(_, Begin); 4] = [
        (&manual, |it| it.set_savepoint().map(drop)),
        (&automatic, |it| it.set_auto_commit(false)),
        (&automatic, |it| run(it, "BEGIN")),
        (&automatic, |it| it.transaction().map(std::mem::forget)),
    ];
    for (number, (pooled, begin)) in (1..).zip(beginnings) {
        let connection = pooled.get_connection()?;
        begin(&connection)?;
        connection.execute("INSERT INTO t VALUES (-1)", ())?;
        connection.execute("INSERT INTO t VALUES (-1)", ()).fails_with("23");
        let auto_commit = connection.get_auto_commit()?;
        assert_eq!(connection.close().is_err(), auto_commit);
        let transaction = pooled.get_connection()?.transaction()?;
        transaction.execute("INSERT INTO t VALUES (?)", (number,))?;
        transaction.commit()?;
    }
    assert_eq!(db.committed(), [0, 1, 2, 3, 4]);
    Ok(())
}

fn a_role_is_given_up(db: &Database) -> Result<()> {
    let (administrator, role) = (db.connect(), format!("{}_role", db.name));
    run(&administrator, &format!("CREATE ROLE {role}"))?;
    let pooled = PooledConnection::new(db.connect())?;
    let current = |it: &Connection| it.query_one::<Option<String>>("SELECT CURRENT_ROLE", ());
    let connection = pooled.get_connection()?;
    let usual = current(&connection)?;
    run(&connection, &format!("SET ROLE {role}"))?;
    assert_eq!(current(&connection)?.as_ref(), Some(&role));
    assert_eq!(current(&pooled.get_connection()?)?, usual);
    run(&administrator, &format!("DROP ROLE {role}"))
}

fn what_outlasts_a_transaction_is_undone(db: &Database) -> Result<()> {
    let original = db.with_numbers([]);
    let body = "BEGIN START TRANSACTION; INSERT INTO t VALUES (-1); END";
    run(&original, &format!("CREATE PROCEDURE careless() {body}"))?;
    let pooled = PooledConnection::new(original)?;
    for (number, sql) in
        (1..).zip(["CALL careless()", "LOCK TABLES t READ", "SET TRANSACTION READ ONLY"])
    {
        run(&pooled.get_connection()?, sql)?;
        pooled.get_connection()?.execute("INSERT INTO t VALUES (?)", (number,))?;
        assert!(db.committed().into_iter().eq(1..=number), "{sql}");
    }
    Ok(())
}

fn a_type_is_looked_up_afresh(db: &Database) -> Result<()> {
    let other = db.set_up(&["CREATE TYPE cup AS (size integer)"]);
    let pooled = PooledConnection::new(db.connect())?;
    let size = || -> Result<Value> {
        let cup = pooled.get_connection()?.create_struct("cup", vec![Value::from("007")])?;
        Ok(cup.get_attributes()[0].clone())
    };
    assert_eq!(size()?, 7.into());
    run(&other, "ALTER TYPE cup ALTER ATTRIBUTE size TYPE text")?;
    assert_eq!(size()?, "007".into());
    Ok(())
}
