//! An order service on a pool: many threads order at once, and nothing is sold twice.
//!
//! `cargo run --example order_service URL` needs PostgreSQL. It creates four tables, and leaves them.

use std::thread;
use std::time::Duration;

use odbridge::jiff::Timestamp;
use odbridge::{BigDecimal, Connection, ErrorKind, IsolationLevel, OdbcDataSource, Pool};
use odbridge::{PoolOptions, Result};

const SCHEMA: [&str; 4] = [
    "CREATE TABLE customers (id BIGSERIAL PRIMARY KEY, name TEXT NOT NULL UNIQUE)",
    "CREATE TABLE stock (item TEXT PRIMARY KEY, price NUMERIC(12, 2) NOT NULL,
     units INTEGER NOT NULL CHECK (units >= 0))",
    "CREATE TABLE orders (id BIGSERIAL PRIMARY KEY, customer BIGINT NOT NULL REFERENCES customers,
     placed TIMESTAMPTZ NOT NULL)",
    "CREATE TABLE order_lines (order_id BIGINT REFERENCES orders, item TEXT REFERENCES stock,
     units INTEGER NOT NULL CHECK (units > 0), price NUMERIC(12, 2) NOT NULL,
     PRIMARY KEY (order_id, item))",
];

/// What the customer is told. A failure that is not the customer's stays an error.
#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// The key of the new order.
    Placed(i64),
    /// Too little is left of this item.
    SoldOut(String),
    /// The shop has no such item.
    UnknownItem(String),
    /// No customer has that key.
    UnknownCustomer,
    /// No lines, an item twice, fewer than one unit, or text that cannot be stored.
    BadLines,
}

/// Creates and stocks the tables. The initial connection finds a bad URL at once.
pub fn open_shop(url: &str) -> Result<Pool> {
    let options = PoolOptions::new().initial_pool_size(1).max_pool_size(4).max_statements(32);
    let pool = Pool::new(OdbcDataSource::new(url), options)?;
    let shop = pool.get_connection()?.transaction()?;
    for sql in SCHEMA {
        shop.execute(sql, ())?;
    }
    for (item, price, units) in [("Café ☕", "7.90", 10), ("Filter", "0.10", 100)] {
        let price: BigDecimal = price.parse().expect("a decimal");
        shop.execute("INSERT INTO stock VALUES (?, ?, ?)", (item, price, units))?;
    }
    shop.commit()?;
    Ok(pool)
}

/// Gives the generated key.
pub fn add_customer(pool: &Pool, name: &str) -> Result<i64> {
    pool.get_connection()?
        .query_one("INSERT INTO customers (name) VALUES (?) RETURNING id", (name,))
}

/// Fills the whole order or none of it.
pub fn place_order(pool: &Pool, customer: i64, lines: &[(&str, i32)]) -> Result<Outcome> {
    let connection = pool.get_connection()?;
    connection.set_transaction_isolation(IsolationLevel::Serializable)?;
    let mut attempts = 0;
    loop {
        attempts += 1;
        let error = match try_order(&connection, customer, lines) {
            Ok(outcome) => return Ok(outcome),
            Err(error) => error,
        };
        match (error.kind(), error.sql_state()) {
            // A deadlock or a serialization failure. Nothing was written, so it is safe to repeat,
            // which it would not be after a lost connection.
            (ErrorKind::TransactionRollback, _) if attempts < 50 => {
                thread::sleep(Duration::from_millis(5 * attempts));
            }
            // A foreign key, on every database.
            (ErrorKind::IntegrityConstraintViolation, "23503") => {
                return Ok(Outcome::UnknownCustomer);
            }
            (ErrorKind::IntegrityConstraintViolation | ErrorKind::Data, _) => {
                return Ok(Outcome::BadLines);
            }
            _ => return Err(error),
        }
    }
}

/// Each early return drops the transaction, which rolls it back.
fn try_order(connection: &Connection, customer: i64, lines: &[(&str, i32)]) -> Result<Outcome> {
    if lines.is_empty() {
        return Ok(Outcome::BadLines);
    }
    let transaction = connection.transaction()?;
    let sql = "INSERT INTO orders (customer, placed) VALUES (?, ?) RETURNING id";
    let order: i64 = transaction.query_one(sql, (customer, Timestamp::now()))?;

    let mut insert =
        transaction.prepare_statement("INSERT INTO order_lines VALUES (?, ?, ?, ?)")?;
    for &(item, units) in lines {
        // Reading and then writing is safe because the transaction is serializable.
        let sql = "SELECT price, units FROM stock WHERE item = ?";
        let found: Option<(BigDecimal, i32)> = transaction.query_optional(sql, (item,))?;
        let Some((price, left)) = found else { return Ok(Outcome::UnknownItem(item.into())) };
        if left < units {
            return Ok(Outcome::SoldOut(item.into()));
        }
        transaction.execute("UPDATE stock SET units = units - ? WHERE item = ?", (units, item))?;
        insert.add_batch_with((order, item, units, price))?;
    }
    insert.execute_batch()?;
    transaction.commit()?;
    Ok(Outcome::Placed(order))
}

/// Each customer's orders since an instant: how many, their total, and the time of the last.
pub fn report(pool: &Pool, since: Timestamp) -> Result<Vec<(String, i64, BigDecimal, Timestamp)>> {
    pool.get_connection()?.query_all(
        "SELECT c.name, COUNT(DISTINCT o.id), SUM(l.units * l.price), MAX(o.placed)
         FROM customers c JOIN orders o ON o.customer = c.id JOIN order_lines l ON l.order_id = o.id
         WHERE o.placed >= ? GROUP BY c.name ORDER BY c.name",
        (since,),
    )
}

/// Eight threads want sixteen bags of the ten. Half name the items in reverse, which can deadlock.
pub fn rush(pool: &Pool, customers: [i64; 2]) -> Result<Vec<Outcome>> {
    let baskets = [[("Café ☕", 2), ("Filter", 3)], [("Filter", 3), ("Café ☕", 2)]];
    thread::scope(|scope| {
        let buyers: Vec<_> = (0..8)
            .map(|n| scope.spawn(move || place_order(pool, customers[n % 2], &baskets[n % 2])))
            .collect();
        buyers.into_iter().map(|buyer| buyer.join().expect("no buyer panics")).collect()
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = std::env::args().nth(1).ok_or("usage: order_service POSTGRESQL_URL")?;
    let opened = Timestamp::now();
    let pool = open_shop(&url)?;
    let customers = [add_customer(&pool, "O'Brien")?, add_customer(&pool, "Zoë 🦀")?];
    for outcome in rush(&pool, customers)? {
        println!("{outcome:?}");
    }
    for (name, orders, total, last) in report(&pool, opened)? {
        println!("{name}: {orders} orders for {total}, the last at {last}");
    }
    Ok(())
}
