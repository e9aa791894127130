//! A program that is half-way from odbc-api to odbridge: both work in one transaction.
//!
//! Run it with `cargo run --features odbc-api --example from_odbc_api`.

use std::error::Error;

use odbridge::Connection;
use odbridge::odbc_api::{self, ConnectionOptions, Cursor, IntoParameter};

fn main() -> Result<(), Box<dyn Error>> {
    // The old code connects, and begins the work.
    let old = odbc_api::environment()?.connect_with_connection_string(
        "Driver=SQLite3;Database=:memory:",
        ConnectionOptions::default(),
    )?;
    old.execute("CREATE TABLE coffees (name VARCHAR(32), cups INTEGER)", (), None)?;
    old.set_autocommit(false)?;
    old.execute("INSERT INTO coffees VALUES (?, 60)", &"Espresso".into_parameter(), None)?;

    // The new code takes over.
    let connection = Connection::adopt(old)?;
    connection.execute("INSERT INTO coffees VALUES (?, ?)", ("Mocha", 2))?;

    // A call that has not moved yet borrows the connection.
    let cups = connection.with_odbc_api(|lent| {
        let mut cups = 0_i32;
        if let Some(mut rows) = lent.execute("SELECT SUM(cups) FROM coffees", (), None)?
            && let Some(mut row) = rows.next_row()?
        {
            row.get_data(1, &mut cups)?;
        }
        Ok(cups)
    })?;
    connection.commit()?;
    println!("{cups} cups");
    Ok(())
}
