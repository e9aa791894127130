//! `WHERE CURRENT OF`.

use odbridge::ResultSetType::ScrollInsensitive;
use odbridge::{Connection, Result, ResultSet};

use super::{PAIRS, edit, pairs, updatable};
use crate::support::{Database, Failure};

on_all!(
    a_prepared_update_follows_the_cursor,
    a_batch_writes_the_current_row,
    for_update_gives_a_cursor_its_name,
    a_cursor_that_is_on_no_row_is_refused,
    another_table_is_refused,
    a_name_belongs_to_one_connection,
    the_cursor_follows_positioned_writes,
);

fn named(connection: &Connection, name: &str, sql: &str) -> Result<ResultSet> {
    let statement = connection.create_statement()?;
    statement.set_cursor_name(name)?;
    statement.execute_query(sql)
}

fn a_prepared_update_follows_the_cursor(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=600);
    connection.execute("ALTER TABLE t ADD b INTEGER", ())?;
    connection.set_auto_commit(false)?;
    let mut update = connection.prepare_statement("UPDATE t SET b = a + ? WHERE CURRENT OF c1")?;
    assert_eq!(update.get_parameter_meta_data()?.get_parameter_count(), 1);
    let mut rows = named(&connection, "c1", "SELECT b FROM t ORDER BY a")?;
    while rows.next()? {
        update.set_object(1, rows.get_row()?)?;
        assert_eq!(update.execute_update()?, 1);
    }
    assert!(pairs(&connection)?.into_iter().eq((1..=600).map(|a| (a, 2 * a))));
    Ok(())
}

fn a_batch_writes_the_current_row(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let mut rows = named(&connection, "c1", "SELECT b FROM t ORDER BY a")?;
    assert!(rows.next()?);
    let mut update = connection.prepare_statement("UPDATE t SET b = b + :n WHERE CURRENT OF c1")?;
    for step in 1..=40 {
        update.set_int("n", step)?;
        update.add_batch()?;
    }
    assert_eq!(update.execute_batch()?, [1; 40]);
    assert!(rows.next()?);
    let statement = connection.create_statement()?;
    statement.add_batch("UPDATE t SET b = 0 WHERE CURRENT OF c1")?;
    statement.add_batch("delete from t where current of C1;")?;
    assert_eq!(statement.execute_batch()?, [1, 1]);
    assert_eq!(pairs(&connection)?, [(1, 830), (3, 30)]);
    Ok(())
}

fn for_update_gives_a_cursor_its_name(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let mut one = connection.query("SELECT b FROM t WHERE a = ? FOR UPDATE OF a, b", (1,))?;
    let mut two = connection.query("SELECT b FROM t WHERE a = 2 FOR UPDATE OF b", ())?;
    for rows in [&mut one, &mut two] {
        assert!(rows.next()?);
        let name = rows.get_cursor_name()?.unwrap();
        assert_eq!(connection.execute(&format!("DELETE FROM t WHERE CURRENT OF {name}"), ())?, 1);
    }
    assert_eq!(db.committed(), [3]);
    Ok(())
}

fn a_cursor_that_is_on_no_row_is_refused(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let delete = || connection.execute("DELETE FROM t WHERE CURRENT OF c1", ());
    delete().fails_naming("c1");
    let mut rows = named(&connection, "c1", "SELECT b FROM t WHERE a < 3 ORDER BY a")?;
    delete().fails_with("24000");
    assert!(rows.next()?);
    assert_eq!(delete()?, 1);
    delete().fails();
    assert!(rows.next()? && !rows.next()?);
    delete().fails_with("24000");
    drop(rows);

    let mut rows = named(&connection, "c1", "SELECT b FROM t")?;
    assert!(rows.next()?);
    rows.close()?;
    delete().fails_naming("c1");
    let mut rows = named(&connection, "c1", "SELECT MAX(a) FROM t")?;
    assert!(rows.next()?);
    delete().fails();
    assert_eq!(db.committed(), [2, 3]);
    Ok(())
}

fn another_table_is_refused(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    db.set_up(&["CREATE TABLE u (a INTEGER PRIMARY KEY)", "INSERT INTO u VALUES (1)"]);
    let mut rows = named(&connection, "c1", "SELECT a FROM u")?;
    assert!(rows.next()?);
    connection.execute("DELETE FROM t WHERE CURRENT OF c1", ()).fails();
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn a_name_belongs_to_one_connection(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let mut rows = named(&connection, "my 光标", "SELECT a FROM t ORDER BY a")?;
    assert!(rows.next()?);
    named(&connection, "my 光标", "SELECT a FROM t").fails_naming("my 光标");
    let sql = db.pick("\"", "\"", "`");
    let sql = format!("DELETE FROM t WHERE CURRENT OF {sql}my 光标{sql}");
    db.connect().execute(&sql, ()).fails();
    assert_eq!(connection.execute(&sql, ())?, 1);
    assert_eq!(db.committed(), [2, 3]);
    Ok(())
}

fn the_cursor_follows_positioned_writes(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let statement = connection.create_statement_with(updatable(ScrollInsensitive))?;
    statement.set_cursor_name("c1")?;
    let mut rows = statement.execute_query("SELECT a, b FROM t ORDER BY a")?;
    assert!(rows.last()?);
    rows.update_int(1, 4)?;
    rows.update_row()?;
    connection.execute("UPDATE t SET b = 40 WHERE CURRENT OF c1", ())?;
    rows.move_to_insert_row()?;
    connection.execute("DELETE FROM t WHERE CURRENT OF c1", ()).fails_with("24000");
    assert!(rows.first()?);
    edit(&connection, "SELECT a FROM t ORDER BY a")?.delete_row()?;
    connection.execute("UPDATE t SET b = 0 WHERE CURRENT OF c1", ()).fails();
    assert_eq!(pairs(&connection)?, [(2, 20), (4, 40)]);
    Ok(())
}
