//! What a write stores, what the result shows of it, and what a failure leaves.

use odbridge::ResultSetType::{ScrollInsensitive, ScrollSensitive};
use odbridge::{ErrorKind, Holdability, Result, StatementOptions};

use super::{PAIRS, TYPES, edit, edit_as, pairs, updatable};
use crate::support::{Database, Failure};

on_all!(
    an_inserted_row_shows_its_defaults_and_generated_key,
    an_update_shows_triggers_and_generated_columns,
    an_updated_key_still_finds_its_row,
    a_refused_write_changes_nothing_and_can_be_corrected,
    a_row_that_another_deleted_cannot_be_written,
    an_update_to_the_same_value_is_a_success,
    writes_belong_to_the_transaction,
    holdability_decides_what_a_commit_closes,
    max_rows_bounds_the_query_and_not_the_inserts,
    a_read_only_connection_refuses_writes,
    a_sensitive_result_need_not_be_updatable,
    a_write_leaves_the_statement_as_it_was,
    the_generic_dialect_scrolls_and_writes,
);
on_servers!(a_locked_row_is_read_again_as_it_was_locked);

fn a_locked_row_is_read_again_as_it_was_locked(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    connection.set_auto_commit(false)?;
    // MariaDB's plain reads keep to the snapshot that this one takes.
    pairs(&connection)?;
    db.set_up(&["UPDATE t SET b = 31 WHERE a = 3", "INSERT INTO t VALUES (4, 40)"]);
    let sql = "SELECT b FROM t WHERE a > 2 ORDER BY a FOR UPDATE";
    let mut rows = edit_as(&connection, ScrollSensitive, sql)?;
    rows.before_first()?;
    assert_eq!(rows.into_rows().collect::<Result<Vec<i32>>>()?, [31, 40]);
    Ok(())
}

fn an_inserted_row_shows_its_defaults_and_generated_key(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a $IDENTITY, b INTEGER DEFAULT 7)",
        "INSERT INTO t (b) VALUES (1)",
    ]);
    let mut rows = edit(&connection, "SELECT b, a * 2 FROM t")?;
    rows.move_to_insert_row()?;
    rows.update_int(1, 5)?;
    rows.insert_row()?;
    rows.insert_row()?;
    rows.update_null(1)?;
    rows.insert_row()?;
    for expected in [(Some(5), 4), (Some(7), 6), (None, 8)] {
        assert!(rows.next()? && rows.row_inserted()?);
        assert_eq!(rows.row::<(Option<i32>, i32)>()?, expected);
    }
    rows.delete_row()?;
    assert_eq!(pairs(&connection)?, [(1, 1), (2, 5), (3, 7)]);
    Ok(())
}

fn an_update_shows_triggers_and_generated_columns(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER, e INTEGER, \
         g INTEGER GENERATED ALWAYS AS (b * 2) STORED)",
        "INSERT INTO t (a, b, e) VALUES (1, 1, 0)",
    ]);
    db.set_up(db.pick(
        &["CREATE TRIGGER r AFTER UPDATE OF b ON t BEGIN UPDATE t SET e = e + 1; END"],
        &[
            "CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql \
             AS 'BEGIN NEW.e = OLD.e + 1; RETURN NEW; END'",
            "CREATE TRIGGER r BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION f()",
        ],
        &["CREATE TRIGGER r BEFORE UPDATE ON t FOR EACH ROW SET NEW.e = OLD.e + 1"],
    ));
    for (turn, kind) in (1..).zip(TYPES) {
        let mut rows = edit_as(&connection, kind, "SELECT * FROM t")?;
        rows.update_int("b", 10 * turn)?;
        rows.update_row()?;
        assert_eq!(rows.row::<(i32, i32, i32, i32)>()?, (1, 10 * turn, turn, 20 * turn));
        rows.update_int("g", 0).and_then(|()| rows.update_row()).fails();
    }
    Ok(())
}

fn an_updated_key_still_finds_its_row(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a DECIMAL(6,1) PRIMARY KEY, b INTEGER)",
        "INSERT INTO t VALUES (1, 10), (2, 20)",
    ]);
    let mut rows = edit_as(&connection, ScrollSensitive, "SELECT a, b FROM t ORDER BY a")?;
    // The servers round this key, so it is not the one that they store.
    rows.update_string(1, "5.04")?;
    if db.pick(false, false, true) {
        // An UPDATE there cannot return the key that it stored.
        rows.update_row().fails_naming("key");
        assert_eq!(pairs(&connection)?, [(1, 10), (2, 20)]);
        rows.update_string(1, "5.0")?;
    }
    rows.update_row()?;
    assert!(rows.last()? && rows.first()?);
    assert_eq!(rows.get_int(2)?, 10);
    rows.delete_row()?;
    assert_eq!(connection.query_all::<i32>("SELECT b FROM t", ())?, [20]);
    Ok(())
}

fn a_refused_write_changes_nothing_and_can_be_corrected(db: &Database) -> Result<()> {
    for auto_commit in [true, false] {
        let connection = db.set_up(&[
            "DROP TABLE IF EXISTS u",
            "DROP TABLE IF EXISTS t",
            "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER NOT NULL CHECK (b > 0))",
            PAIRS[1],
            "CREATE TABLE u (a INTEGER, FOREIGN KEY (a) REFERENCES t (a))",
            "INSERT INTO u VALUES (1)",
        ]);
        connection.set_auto_commit(auto_commit)?;
        connection.execute("DELETE FROM t WHERE a = 3", ())?;
        let mut rows = edit(&connection, "SELECT a, b FROM t ORDER BY a")?;
        let refused =
            |outcome: Result<()>| outcome.fails_as(ErrorKind::IntegrityConstraintViolation);
        refused(rows.delete_row());
        rows.update_int(2, -1)?;
        refused(rows.update_row());
        assert_eq!((rows.get_int(2)?, rows.row_updated()?), (-1, false));
        rows.update_int(2, 11)?;
        rows.update_row()?;

        rows.move_to_insert_row()?;
        rows.update_int(1, 2)?;
        rows.update_int(2, 40)?;
        refused(rows.insert_row());
        rows.update_int(1, 4)?;
        rows.insert_row()?;
        assert!(rows.last()?);
        assert_eq!(rows.get_row()?, 3);
        assert_eq!(connection.get_auto_commit()?, auto_commit);
        connection.set_auto_commit(true)?;
        assert_eq!(pairs(&db.connect())?, [(1, 11), (2, 20), (4, 40)]);
    }
    Ok(())
}

fn a_row_that_another_deleted_cannot_be_written(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    for kind in TYPES {
        let mut rows = edit_as(&connection, kind, "SELECT a, b FROM t ORDER BY a")?;
        db.connect().execute("DELETE FROM t WHERE a = ?", (rows.get_int(1)?,))?;
        let before = pairs(&connection)?;
        rows.update_int(2, 0)?;
        rows.update_row().fails();
        rows.delete_row().fails();
        assert_eq!(pairs(&connection)?, before);
    }
    Ok(())
}

fn an_update_to_the_same_value_is_a_success(db: &Database) -> Result<()> {
    let mut rows = edit(&db.set_up(&PAIRS), "SELECT b FROM t ORDER BY a")?;
    rows.update_int(1, 10)?;
    rows.update_row()?;
    assert!(rows.row_updated()?);
    Ok(())
}

fn writes_belong_to_the_transaction(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    connection.set_auto_commit(false)?;
    let mut rows = edit_as(&connection, ScrollSensitive, "SELECT a, b FROM t ORDER BY a")?;
    rows.update_int(2, 11)?;
    rows.update_row()?;
    let savepoint = connection.set_savepoint()?;
    rows.update_int(2, 12)?;
    rows.update_row()?;
    connection.rollback_to(&savepoint)?;
    rows.refresh_row()?;
    assert_eq!(rows.get_int(2)?, 11);
    rows.last()?;
    rows.delete_row()?;
    assert_eq!(db.committed(), [1, 2, 3]);
    connection.rollback()?;
    assert_eq!(pairs(&connection)?, [(1, 10), (2, 20), (3, 30)]);
    assert!(rows.first()?);
    assert_eq!(rows.get_int(2)?, 10);
    Ok(())
}

fn holdability_decides_what_a_commit_closes(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let open = |holdability| {
        let options = updatable(ScrollInsensitive).holdability(holdability);
        connection.create_statement_with(options)?.execute_query("SELECT a FROM t ORDER BY a")
    };
    connection.set_auto_commit(false)?;
    let mut held = open(Holdability::HoldCursorsOverCommit)?;
    let mut closing = open(Holdability::CloseCursorsAtCommit)?;
    assert!(closing.last()?);
    closing.delete_row()?;
    assert!(closing.previous()?);
    connection.commit()?;
    closing.previous().fails_naming("closed");
    closing.delete_row().fails_naming("closed");
    assert!(held.first()?);
    held.delete_row()?;
    connection.set_auto_commit(true)?;
    assert_eq!(db.committed(), [2]);

    // In auto-commit, a result's own write does not close it.
    let mut closing = open(Holdability::CloseCursorsAtCommit)?;
    assert!(closing.next()?);
    closing.update_int(1, 5)?;
    closing.update_row()?;
    assert_eq!(closing.get_int(1)?, 5);
    Ok(())
}

fn max_rows_bounds_the_query_and_not_the_inserts(db: &Database) -> Result<()> {
    let statement = db.with_numbers(1..=600).create_statement_with(updatable(ScrollSensitive))?;
    statement.set_max_rows(300)?;
    let mut rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
    rows.move_to_insert_row()?;
    rows.update_int(1, 0)?;
    rows.insert_row()?;
    assert!(rows.absolute(-2)?);
    assert_eq!((rows.get_row()?, rows.get_int(1)?), (300, 300));
    Ok(())
}

fn a_read_only_connection_refuses_writes(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    connection.set_read_only(true)?;
    edit(&connection, "SELECT a FROM t")?.delete_row().fails_with("25006");
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn a_sensitive_result_need_not_be_updatable(db: &Database) -> Result<()> {
    let options = StatementOptions::new().result_set_type(ScrollSensitive);
    let statement = db.set_up(&PAIRS).create_statement_with(options)?;
    let mut rows = statement.execute_query("SELECT b FROM t ORDER BY a")?;
    assert!(rows.last()?);
    rows.delete_row().fails();
    db.set_up(&["UPDATE t SET b = 0", "DELETE FROM t WHERE a = 2"]);
    assert!(rows.previous()?);
    assert_eq!((rows.get_row()?, rows.get_int(1)?), (1, 0));
    Ok(())
}

fn a_write_leaves_the_statement_as_it_was(db: &Database) -> Result<()> {
    let statement = db.set_up(&PAIRS).create_statement_with(updatable(ScrollInsensitive))?;
    assert!(statement.execute("SELECT a FROM t ORDER BY a")?);
    let mut rows = statement.get_result_set()?.unwrap();
    assert!(rows.next()?);
    rows.delete_row()?;
    assert_eq!(statement.get_update_count()?, None);
    assert!(rows.next()?);
    assert_eq!(statement.execute_update("UPDATE t SET b = 0")?, 2);
    assert!(statement.get_warnings()?.is_empty());
    rows.delete_row().fails_naming("closed");
    assert_eq!(db.committed(), [2, 3]);
    Ok(())
}

fn the_generic_dialect_scrolls_and_writes(db: &Database) -> Result<()> {
    let observer = db.set_up(&PAIRS);
    let connection = db.url.with("odbridge.dialect", "generic").connect()?;
    let mut rows = edit_as(&connection, ScrollSensitive, "SELECT a, b FROM t ORDER BY a")?;
    rows.update_int(2, 11)?;
    rows.update_row()?;
    assert!(rows.last()?);
    rows.delete_row()?;
    rows.move_to_insert_row()?;
    rows.update_int(1, 4)?;
    rows.update_int(2, 40)?;
    rows.insert_row()?;
    assert_eq!(pairs(&observer)?, [(1, 11), (2, 20), (4, 40)]);
    Ok(())
}
