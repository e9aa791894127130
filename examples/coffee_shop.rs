//! A coffee shop's week: a batch, a transaction that commits, one that rolls back, and a report.
//!
//! `cargo run --example coffee_shop [URL]` prints the same on every database.
//! It creates the table `coffees`, and drops it at the end.

use odbridge::{Connection, DateTime, DriverManager, ErrorKind, Result};

const MENU: [(&str, f64, i32); 4] = [
    ("Colombian", 7.99, 200),
    ("Espresso", 9.99, 80),
    ("French Roast", 8.99, 150),
    ("Café de Olla ☕", 10.49, 40),
];

fn main() -> Result<()> {
    let url = std::env::args().nth(1);
    let url = url.as_deref().unwrap_or("jdbc:odbc:Driver=SQLite3;Database=:memory:");
    let connection = DriverManager::get_connection(url)?;

    stock_the_shelves(&connection)?;
    let monday = DateTime::constant(2031, 3, 3, 9, 30, 0, 0);
    let friday = DateTime::constant(2031, 3, 7, 16, 5, 0, 0);
    sell(&connection, monday, &[("Colombian", 175), ("Café de Olla ☕", 12)])?;
    sell(&connection, friday, &[("French Roast", 20), ("Espresso", 500)])?;
    sell(&connection, friday, &[("Espresso", 60)])?;
    report(&connection)?;

    connection.execute("DROP TABLE coffees", ())?;
    connection.close()
}

fn stock_the_shelves(connection: &Connection) -> Result<()> {
    connection.create_statement()?.execute_update(
        "CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, price DECIMAL(10, 2) NOT NULL,
         stock INTEGER NOT NULL CHECK (stock >= 0), sold INTEGER NOT NULL, last_sale TIMESTAMP NULL)",
    )?;
    let mut insert =
        connection.prepare_statement("INSERT INTO coffees VALUES (?, ?, ?, 0, NULL)")?;
    for (name, price, stock) in MENU {
        insert.set_string(1, name)?;
        insert.set_double(2, price)?;
        insert.set_int(3, stock)?;
        insert.add_batch()?;
    }
    println!("Stocked {} coffees.", insert.execute_batch()?.iter().sum::<i64>());
    Ok(())
}

/// Fills the whole order or none of it.
fn sell(connection: &Connection, when: DateTime, order: &[(&str, i32)]) -> Result<()> {
    let transaction = connection.transaction()?;
    let mut update = transaction.prepare_statement(
        "UPDATE coffees SET stock = stock - :bags, sold = sold + :bags, last_sale = :now
         WHERE name = :name",
    )?;
    update.set_timestamp("now", when)?;
    for &(name, bags) in order {
        update.set_string("name", name)?;
        update.set_int("bags", bags)?;
        match update.execute_update() {
            Err(error) if error.kind() == ErrorKind::IntegrityConstraintViolation => {
                println!("Not enough {name} for {bags} bags: the order is rolled back.");
                return transaction.rollback();
            }
            outcome => outcome?,
        };
    }
    transaction.commit()?;
    println!("Sold {} bags.", order.iter().map(|(_, bags)| bags).sum::<i32>());
    Ok(())
}

fn report(connection: &Connection) -> Result<()> {
    println!("\nPrice  Stock  Sold  Last sale         Coffee");
    let mut rows = connection.query("SELECT * FROM coffees ORDER BY price", ())?;
    while rows.next()? {
        let last_sale = match rows.get_timestamp("last_sale")? {
            Some(when) => when.strftime("%Y-%m-%d %H:%M").to_string(),
            None => "never".to_owned(),
        };
        println!(
            "{:5.2}  {:5}  {:4}  {last_sale:16}  {}",
            rows.get_double("price")?,
            rows.get_int("stock")?,
            rows.get_int("sold")?,
            rows.get::<&str>("name")?,
        );
    }
    let takings: f64 = connection.query_one("SELECT SUM(price * sold) FROM coffees", ())?;
    println!("\nTakings: {takings:.2}");
    Ok(())
}
