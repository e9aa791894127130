//! What each type of result set is said to do and to see.

use odbridge::{Concurrency, Connection, Result, ResultSet, ResultSetType, StatementOptions};

use super::{gives, runs};
use crate::support::Database;

on_all!(types_and_visibility, visibility_with_an_unknown_driver, positioned_writes);

const TABLE: &str = "CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER)";
const QUERY: &str = "SELECT id, a FROM t ORDER BY id";
const TYPES: [ResultSetType; 3] =
    [ResultSetType::ForwardOnly, ResultSetType::ScrollInsensitive, ResultSetType::ScrollSensitive];

/// Fills the table afresh, and gives a result that is on its first row.
fn open(c: &Connection, kind: ResultSetType, concurrency: Concurrency) -> Result<ResultSet> {
    c.execute("DELETE FROM t", ())?;
    c.execute("INSERT INTO t VALUES (1, 10), (2, 20), (3, 30)", ())?;
    let options = StatementOptions::new().result_set_type(kind).concurrency(concurrency);
    let mut rows = c.create_statement_with(options)?.execute_query(QUERY)?;
    assert!(rows.next()?);
    Ok(rows)
}

/// Column `a` of the rows that can still be reached, and whether any is flagged as inserted or
/// as deleted.
fn look(mut rows: ResultSet) -> Result<(Vec<i32>, bool, bool)> {
    if rows.get_type()? != ResultSetType::ForwardOnly {
        rows.before_first()?;
    }
    let (mut values, mut inserted, mut deleted) = (Vec::new(), false, false);
    while rows.next()? {
        values.push(rows.get("a")?);
        inserted |= rows.row_inserted()?;
        deleted |= rows.row_deleted()?;
    }
    Ok((values, inserted, deleted))
}

fn check_visibility(c: &Connection, other: &Connection) -> Result<()> {
    let meta = c.get_meta_data()?;
    for kind in TYPES {
        for concurrency in [Concurrency::ReadOnly, Concurrency::Updatable] {
            let rows = open(c, kind, concurrency)?;
            agree! { meta;
                supports_result_set_type(kind) => rows.get_type()? == kind,
                supports_result_set_concurrency(kind, concurrency) => rows.get_concurrency()? == concurrency,
            }
        }

        let mut rows = open(c, kind, Concurrency::Updatable)?;
        rows.update_int("a", 11)?;
        rows.update_row()?;
        let (updated, update_flag) = (rows.get::<i32>("a")?, rows.row_updated()?);
        rows.delete_row()?;
        rows.move_to_insert_row()?;
        rows.update_int("id", 4)?;
        rows.update_int("a", 40)?;
        rows.insert_row()?;
        rows.move_to_current_row()?;
        let (own, insert_flag, delete_flag) = look(rows)?;

        let rows = open(c, kind, Concurrency::Updatable)?;
        other.execute("UPDATE t SET a = 21 WHERE id = 2", ())?;
        other.execute("DELETE FROM t WHERE id = 3", ())?;
        other.execute("INSERT INTO t VALUES (4, 40)", ())?;
        let (others, ..) = look(rows)?;

        agree! { meta;
            own_updates_are_visible(kind) => updated == 11,
            own_deletes_are_visible(kind) => !own.contains(&11),
            own_inserts_are_visible(kind) => own.contains(&40),
            updates_are_detected(kind) => update_flag,
            deletes_are_detected(kind) => delete_flag,
            inserts_are_detected(kind) => insert_flag,
            others_updates_are_visible(kind) => others.contains(&21),
            others_deletes_are_visible(kind) => !others.contains(&30),
            others_inserts_are_visible(kind) => others.contains(&40),
        }
    }
    Ok(())
}

fn types_and_visibility(db: &Database) -> Result<()> {
    check_visibility(&db.set_up(&[TABLE]), &db.connect())
}

fn visibility_with_an_unknown_driver(db: &Database) -> Result<()> {
    let other = db.set_up(&[TABLE]);
    check_visibility(&db.url.with("odbridge.dialect", "generic").connect()?, &other)
}

fn positioned_writes(db: &Database) -> Result<()> {
    let c = &db.set_up(&[TABLE, "INSERT INTO t VALUES (1, 10), (2, 20)"]);
    c.set_auto_commit(false)?;
    let meta = c.get_meta_data()?;
    // No limit is reported, so a long name must work.
    assert_eq!(meta.get_max_cursor_name_length()?, 0);
    let name = "n".repeat(128);
    let statement = c.create_statement()?;
    statement.set_cursor_name(&name)?;
    let mut rows = statement.execute_query(&format!("{QUERY} FOR UPDATE"))?;
    let leaves = |write: &str, left: &[i64]| {
        runs(c, &format!("{write} WHERE CURRENT OF {name}"))
            && gives(c, "SELECT a FROM t ORDER BY id", left)
    };
    agree! { meta;
        supports_select_for_update() => rows.next()?,
        supports_positioned_update() => leaves("UPDATE t SET a = 11", &[11, 20]),
        supports_positioned_delete() => leaves("DELETE FROM t", &[20]),
    }
    Ok(())
}
