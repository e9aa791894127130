//! The five row sets.

mod conflicts;
mod connected;
mod jdk;
mod joins;
mod offline;
mod tutorial;
mod writing;
mod xml;
mod xml_input;

use odbridge::{CachedRowSet, Connection, Result, ResultSet, ToSql, WebRowSet};

use crate::support::Database;

const MENU: &str = "SELECT id, name, bags FROM coffees ORDER BY id";

fn shop(db: &Database) -> Connection {
    db.set_up(&[
        "CREATE TABLE coffees (id INTEGER PRIMARY KEY, name VARCHAR(20), bags INTEGER DEFAULT 7)",
        "INSERT INTO coffees VALUES (1, 'Mocha', 10), (2, 'Java', 20), (3, NULL, NULL)",
    ])
}

fn cached(connection: &Connection, sql: &str) -> Result<CachedRowSet> {
    let mut rows = CachedRowSet::new();
    rows.populate(&mut connection.query(sql, ())?).map(|()| rows)
}

fn update(rows: &mut ResultSet, row: i64, column: &str, value: impl ToSql) -> Result<()> {
    assert!(rows.absolute(row)?);
    rows.update_object(column, value)?;
    rows.update_row()
}

fn delete(rows: &mut ResultSet, row: i64) -> Result<()> {
    assert!(rows.absolute(row)?);
    rows.delete_row()
}

/// Sets the first columns.
fn insert(rows: &mut ResultSet, values: &[&dyn ToSql]) -> Result<()> {
    rows.move_to_insert_row()?;
    (1..)
        .zip(values)
        .try_for_each(|(column, value): (usize, _)| rows.update_object(column, value))?;
    rows.insert_row().and(rows.move_to_current_row())
}

/// The remaining rows, as `1,Mocha 2,NULL`.
fn rest(rows: &mut ResultSet) -> String {
    let (width, mut lines) = (rows.get_meta_data().unwrap().get_column_count(), Vec::new());
    while rows.next().unwrap() {
        let values = (1..=width).map(|column| rows.get_object(column).unwrap().to_string());
        lines.push(Vec::from_iter(values).join(","));
    }
    lines.join(" ")
}

fn shown(rows: &mut ResultSet) -> String {
    rows.before_first().unwrap();
    rest(rows)
}

fn stored(connection: &Connection, sql: &str) -> String {
    rest(&mut connection.query(sql, ()).unwrap())
}

fn xml_of(rows: &WebRowSet) -> Result<String> {
    let mut xml = Vec::new();
    rows.write_xml(&mut xml).map(|()| String::from_utf8(xml).unwrap())
}

fn from_xml(xml: impl AsRef<[u8]>) -> Result<WebRowSet> {
    let mut rows = WebRowSet::new();
    rows.read_xml(xml.as_ref()).map(|()| rows)
}
