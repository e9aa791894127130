//! The order service of `driver/shop.py`, in odbridge's short forms on a default pool.

use std::fs;

use odbridge::bigdecimal::ToPrimitive;
use odbridge::{BigDecimal, DateTime, OdbcDataSource, Pool, PoolOptions};

use crate::{Outcome, Result, timed};

const CUSTOMERS: i32 = 1000;
const CATEGORIES: i32 = 200;

/// The key, the name and the price.
type Product = (i32, String, BigDecimal);

pub fn run(url: &str, arguments: &[String]) -> Result<Outcome> {
    let [orders, warm_ups, flag] = arguments else {
        return Err("usage: contenders odbridge-orders URL orders ORDERS WARM_UPS FLAG".into());
    };
    let (orders, warm_ups): (i32, i32) = (orders.parse()?, warm_ups.parse()?);
    let pool = Pool::new(OdbcDataSource::new(url), PoolOptions::new())?;
    for n in orders..orders + warm_ups {
        serve(&pool, n)?;
    }
    fs::write(flag, "")?;
    let outcome = timed(|| (0..orders).map(|n| serve(&pool, n)).sum());
    fs::remove_file(flag)?;
    outcome
}

fn serve(pool: &Pool, n: i32) -> Result<i64> {
    let (customer, products) = browse(pool, n)?;
    let updated = place(pool, n, &products[..3 + n as usize % 3])?;
    let (placed, total) = read_back(pool, n)?;
    let mut sum = customer.len() as i64 + updated + i64::from(placed.day()) + cents(&total)?;
    for (id, name, price) in &products {
        sum += i64::from(*id) + name.len() as i64 + cents(price)?;
    }
    Ok(sum)
}

fn browse(pool: &Pool, n: i32) -> Result<(String, Vec<Product>)> {
    let shop = pool.get_connection()?;
    let customer = shop.query_one("SELECT name FROM customers WHERE id = ?", (n % CUSTOMERS,))?;
    let sql = "SELECT id, name, price FROM products WHERE category = ? ORDER BY id";
    Ok((customer, shop.query_all(sql, (n % CATEGORIES,))?))
}

/// Gives the number of products whose stock changed.
fn place(pool: &Pool, n: i32, basket: &[Product]) -> Result<i64> {
    let units = 1 + n % 4;
    let total: BigDecimal = basket.iter().map(|(_, _, price)| price * units).sum();
    let placed = DateTime::new(2024, (1 + n % 12) as i8, (1 + n % 28) as i8, 12, 30, 0, 0)?;

    let shop = pool.get_connection()?.transaction()?;
    shop.execute("INSERT INTO orders VALUES (?, ?, ?, ?)", (n, n % CUSTOMERS, placed, total))?;
    let mut lines = shop.prepare_statement("INSERT INTO order_lines VALUES (?, ?, ?, ?)")?;
    for (id, _, price) in basket {
        lines.add_batch_with((n, id, units, price))?;
    }
    lines.execute_batch()?;
    let sql = "UPDATE products SET stock = stock - ? WHERE id BETWEEN ? AND ?";
    let updated = shop.execute(sql, (units, basket[0].0, basket[basket.len() - 1].0))?;
    shop.commit()?;
    Ok(updated)
}

fn read_back(pool: &Pool, n: i32) -> Result<(DateTime, BigDecimal)> {
    Ok(pool.get_connection()?.query_one("SELECT placed, total FROM orders WHERE id = ?", (n,))?)
}

fn cents(amount: &BigDecimal) -> Result<i64> {
    Ok((amount * 100_i32).to_i64().ok_or("an amount is out of range")?)
}
