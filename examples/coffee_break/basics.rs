//! Tables, queries, prepared statements, transactions and savepoints.

use odbridge::bigdecimal::RoundingMode;
use odbridge::{BigDecimal, Connection, Result};

use super::Say;

pub fn create_tables(connection: &Connection, say: Say<'_>) -> Result<()> {
    let statement = connection.create_statement()?;
    statement.execute_update(
        "CREATE TABLE suppliers (id INTEGER PRIMARY KEY, company VARCHAR(40), city VARCHAR(20))",
    )?;
    statement.execute_update(
        "CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, supplier INTEGER REFERENCES suppliers (id),
         price DECIMAL(10, 2) NOT NULL, stock INTEGER DEFAULT 100, sold INTEGER DEFAULT 0)",
    )?;
    statement.add_batch(
        "INSERT INTO suppliers VALUES (1, 'Highland Co-op', 'Nairobi'), (2, 'Harbour Beans', 'Hamburg')",
    )?;
    statement.add_batch(
        "INSERT INTO coffees (name, supplier, price) VALUES
         ('Antigua', 1, 7.90), ('Mocha', 2, 9.50), ('Santos', 2, 6.20), ('Yirgacheffe', 1, 10.40)",
    )?;
    let counts = statement.execute_batch()?;
    say(format!("Tables: {} suppliers and {} coffees.", counts[0], counts[1]));
    Ok(())
}

pub fn query(connection: &Connection, say: Say<'_>) -> Result<()> {
    let statement = connection.create_statement()?;
    let mut suppliers = statement.execute_query("SELECT id, company FROM suppliers ORDER BY id")?;
    while suppliers.next()? {
        let sql = "SELECT name, price FROM coffees WHERE supplier = ? ORDER BY name";
        let coffees: Vec<(String, BigDecimal)> =
            connection.query_all(sql, (suppliers.get_int("id")?,))?;
        let offers: Vec<_> =
            coffees.iter().map(|(name, price)| format!("{name} at {price}")).collect();
        say(format!("Query: {} sends {}", suppliers.get::<&str>("company")?, offers.join(", ")));
    }
    Ok(())
}

/// The week's figures go in together, or not at all.
pub fn record_sales(connection: &Connection, say: Say<'_>) -> Result<()> {
    let transaction = connection.transaction()?;
    let mut sell = transaction.prepare_statement(
        "UPDATE coffees SET stock = stock - :bags, sold = sold + :bags WHERE name = :name",
    )?;
    for (name, bags) in [("Antigua", 50), ("Mocha", 70), ("Santos", 21), ("Yirgacheffe", 30)] {
        sell.set_string("name", name)?;
        sell.set_int("bags", bags)?;
        sell.execute_update()?;
    }
    transaction.commit()?;
    let total: f64 = connection.query_one("SELECT SUM(price * sold) FROM coffees", ())?;
    say(format!("Prepared statement: the week's sales came to {total:.2}."));
    Ok(())
}

/// A savepoint undoes one step, and keeps the rest of the transaction.
pub fn raise_prices(connection: &Connection, say: Say<'_>) -> Result<()> {
    const PRICE: &str = "SELECT price FROM coffees WHERE name = ?";
    connection.set_auto_commit(false)?;
    for name in ["Mocha", "Santos"] {
        let before = connection.set_savepoint()?;
        let old: BigDecimal = connection.query_one(PRICE, (name,))?;
        let new = (&old * BigDecimal::from(5) / BigDecimal::from(4))
            .with_scale_round(2, RoundingMode::HalfUp);
        connection.execute("UPDATE coffees SET price = ? WHERE name = ?", (&new, name))?;
        if new > 11 {
            connection.rollback_to(&before)?;
            let price: BigDecimal = connection.query_one(PRICE, (name,))?;
            say(format!("Savepoint: {name} at {new} would be too dear, so it stays at {price}."));
        } else {
            say(format!("Savepoint: {name} goes up to {new}."));
        }
    }
    connection.commit()?;
    connection.set_auto_commit(true)
}
