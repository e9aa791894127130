//! Row ids and DATALINKs.

use std::collections::HashSet;

use odbridge::{JdbcType, Result, RowId, RowIdLifetime};

use super::{first_row, updatable};
use crate::support::{Database, Failure};

on!([sqlite, postgresql]: row_ids_tell_twins_apart, a_row_id_lives_as_long_as_the_meta_data_says,
    row_ids_are_stored, another_databases_row_id_is_refused);
on!([mariadb]: there_are_no_row_ids);
on!([postgresql]: a_row_id_and_a_url_are_out_values);
on_all!(a_url_is_kept_as_written, a_malformed_url_is_refused);

fn with_twins(db: &Database) -> (odbridge::Connection, &'static str) {
    let set_up = ["CREATE TABLE t (a INTEGER)", "INSERT INTO t VALUES (7), (7), (7)"];
    (db.set_up(&set_up), db.pick("rowid", "ctid", "a"))
}

fn row_ids_tell_twins_apart(db: &Database) -> Result<()> {
    let (connection, id) = with_twins(db);
    let all = || connection.query_all::<RowId>(&format!("SELECT {id} FROM t"), ());
    let ids: HashSet<_> = all()?.into_iter().chain(all()?).collect();
    assert_eq!(ids.len(), 3);
    let rows = first_row(&connection, &format!("SELECT {id}, NULL FROM t"))?;
    let first = rows.get_row_id(1)?.unwrap();
    assert_eq!((rows.get_row_id(2)?, rows.was_null()?), (None, true));
    assert_eq!(RowId::from_bytes(&first.get_bytes())?, first);
    let mut delete = connection.prepare_statement(&format!("DELETE FROM t WHERE {id} = ?"))?;
    for other in ids.iter().copied().filter(|other| *other != first).cycle().take(200) {
        delete.set_row_id(1, other)?;
        delete.add_batch()?;
    }
    assert_eq!(delete.execute_batch()?[..3], [1, 1, 0]);
    assert_eq!(all()?, [first]);
    Ok(())
}

fn a_row_id_lives_as_long_as_the_meta_data_says(db: &Database) -> Result<()> {
    let (connection, id) = with_twins(db);
    connection.execute(&format!("DELETE FROM t WHERE {id} < (SELECT MAX({id}) FROM t)"), ())?;
    let current = || connection.query_one::<RowId>(&format!("SELECT {id} FROM t"), ());
    connection.set_auto_commit(false)?;
    let original = current()?;
    connection.execute("UPDATE t SET a = 8", ())?;
    let outlives_an_update = current()? == original;
    connection.execute("VACUUM", ()).fails();
    connection.rollback()?;
    connection.set_auto_commit(true)?;
    // PostgreSQL's VACUUM FULL keeps dead rows while any database has an older transaction.
    connection.execute(db.pick("VACUUM", "ALTER TABLE t ADD b float8 DEFAULT random()", ""), ())?;
    assert_ne!(current()?, original, "it outlives its transaction");
    let lifetime = if outlives_an_update {
        RowIdLifetime::ValidTransaction
    } else {
        RowIdLifetime::ValidOther
    };
    assert_eq!(connection.get_meta_data()?.get_row_id_lifetime()?, lifetime);
    Ok(())
}

fn row_ids_are_stored(db: &Database) -> Result<()> {
    let kind = db.pick("INTEGER", "TID", "");
    let connection = db.set_up(&[&format!("CREATE TABLE t (n INTEGER PRIMARY KEY, r {kind})")]);
    let id =
        |n: usize| db.pick(format!("-{n}"), format!("({n},2)"), String::new()).parse::<RowId>();
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    for n in 0..200 {
        insert.set_parameters((n, id(n)?))?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    let mut rows = updatable(&connection, "SELECT r FROM t WHERE n = 0")?;
    rows.update_row_id(1, id(200)?)?;
    assert_eq!(rows.get_row_id(1)?, Some(id(200)?));
    rows.update_row()?;
    let expected = [200].into_iter().chain(1..200).map(id).collect::<Result<Vec<_>>>()?;
    assert_eq!(connection.query_all::<RowId>("SELECT r FROM t ORDER BY n", ())?, expected);
    Ok(())
}

fn another_databases_row_id_is_refused(db: &Database) -> Result<()> {
    let (connection, id) = with_twins(db);
    let (foreign, sql): (RowId, _) =
        (db.pick("(0,1)", "1", "").parse()?, format!("DELETE FROM t WHERE {id} = ?"));
    connection.prepare_statement(&sql)?.set_row_id(1, foreign).fails_naming("this database");
    connection.execute(&sql, (foreign,)).fails_with("22018");
    first_row(&connection, "SELECT 'mocha'")?.get_row_id(1).fails_with("22018");
    Ok(())
}

fn there_are_no_row_ids(db: &Database) -> Result<()> {
    let (connection, id) = (db.with_numbers([1]), "1".parse::<RowId>()?);
    assert_eq!(connection.get_meta_data()?.get_row_id_lifetime()?, RowIdLifetime::Unsupported);
    connection.prepare_statement("SELECT ?")?.set_row_id(1, id).fails_with("0A000");
    connection.execute("DELETE FROM t WHERE a = ?", (id,)).fails_with("0A000");
    let mut rows = updatable(&connection, "SELECT a FROM t")?;
    rows.get_row_id(1).fails_with("0A000");
    rows.update_row_id(1, id).fails_with("0A000");
    Ok(())
}

fn a_row_id_and_a_url_are_out_values(db: &Database) -> Result<()> {
    let connection = db
        .set_up(&["CREATE PROCEDURE p(INOUT r TID, INOUT u TEXT) LANGUAGE plpgsql AS 'BEGIN END'"]);
    let (mut call, id) = (connection.prepare_call("{call p(?, ?)}")?, "(4,2)".parse()?);
    call.set_row_id("r", id)?;
    call.set_url("u", "urn:a")?;
    call.register_out_parameter("r", JdbcType::RowId)?;
    call.register_out_parameter("u", JdbcType::DataLink)?;
    call.execute()?;
    assert_eq!((call.get_row_id("r")?, call.get_url("u")?), (Some(id), Some("urn:a")));
    assert_eq!((call.get_object("r")?, call.get_object("u")?), (id.into(), "urn:a".into()));
    Ok(())
}

fn a_url_is_kept_as_written(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a VARCHAR(200), b VARCHAR(200))"]);
    let mut insert = connection.prepare_statement("INSERT INTO t (a) VALUES (?)")?;
    for url in [
        "HTTP://Example.COM:80/a/../%7e%7E?q=a|b#",
        "file:///a",
        "mailto:a@example.com",
        "https://u:p@[::1]:8/чай",
    ] {
        connection.execute("DELETE FROM t", ())?;
        insert.set_url(1, url)?;
        insert.execute_update()?;
        let rows = first_row(&connection, "SELECT a, b FROM t")?;
        assert_eq!((rows.get_url(1)?, rows.get_url("b")?), (Some(url), None));
    }
    Ok(())
}

fn a_malformed_url_is_refused(db: &Database) -> Result<()> {
    let connection = db.connect();
    let mut echo = connection.prepare_statement("SELECT ?")?;
    for (url, cause) in [
        ("", "scheme"),
        ("example.com/a:b", "scheme"),
        (" http://example.com", "scheme"),
        ("urn:", "nothing follows"),
        ("http:///a", "no host"),
        ("http://example.com/a b", "white space"),
        ("http://example.com/%4", "hex digits"),
        ("http://[::g]/", "host"),
        ("http://u:secret@example.com:65536", "port"),
    ] {
        assert!(!echo.set_url(1, url).fails_naming(cause).message().contains("secret"));
        echo.set_string(1, url)?;
        let mut rows = echo.execute_query()?;
        assert!(rows.next()?);
        rows.get_url(1).fails_with("22018");
    }
    Ok(())
}
