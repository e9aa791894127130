//! The Coffee Break: a tour of JDBC through one small business.
//!
//! `cargo run --example coffee_break [URL]` prints the same on every database. It creates the
//! tables `suppliers`, `coffees` and `stories` and the procedure `restock`, and drops them again.

mod basics;
mod large_objects;
mod procedures;
mod row_sets;

use odbridge::{DriverManager, Result};

/// Prints a line.
type Say<'a> = &'a mut dyn FnMut(String);

/// Takes each step in turn.
pub fn journey(url: &str, say: Say<'_>) -> Result<()> {
    let connection = DriverManager::get_connection(url)?;
    basics::create_tables(&connection, say)?;
    basics::query(&connection, say)?;
    basics::record_sales(&connection, say)?;
    basics::raise_prices(&connection, say)?;
    large_objects::keep_a_story(&connection, say)?;
    row_sets::connected(url, say)?;
    row_sets::cached(url, &connection, say)?;
    row_sets::joined(&connection, say)?;
    row_sets::filtered(&connection, say)?;
    row_sets::web(&connection, say)?;
    procedures::restock(&connection, say)?;
    for table in ["stories", "coffees", "suppliers"] {
        connection.execute(&format!("DROP TABLE {table}"), ())?;
    }
    connection.close()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Row sets open connections of their own, so a database in memory will not do.
    let folder = tempfile::tempdir()?;
    let file = format!("jdbc:odbc:Driver=SQLite3;Database={}/shop.db", folder.path().display());
    Ok(journey(&std::env::args().nth(1).unwrap_or(file), &mut |line| println!("{line}"))?)
}
