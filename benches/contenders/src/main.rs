//! The workloads from Rust. `contenders LIBRARY ADDRESS MODE [NUMBER]` prints the mode, the seconds
//! and the checksum, as `raw_odbc.c` does. The inserts expect an empty table.

mod batches;
mod with_arrow_odbc;
mod with_bounded_memory;
mod with_odbc_api;
mod with_odbridge;
mod with_orders;
mod with_pool;
mod with_row_sets;

use std::time::{Duration, Instant};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SELECT: &str = "SELECT id, qty, price, name, created FROM bench";
const LOOKUP: &str = "SELECT id, qty, price, name, created FROM bench WHERE id = ?";
const INSERT: &str = "INSERT INTO bench VALUES (?, ?, ?, ?, ?)";
const BATCH: usize = 1024;
/// A VARCHAR(40) in UTF-8.
const NAME_BYTES: usize = 160;

struct Outcome {
    elapsed: Duration,
    checksum: i64,
}

fn timed(work: impl FnOnce() -> Result<i64>) -> Result<Outcome> {
    let start = Instant::now();
    let checksum = work()?;
    Ok(Outcome { elapsed: start.elapsed(), checksum })
}

fn unknown_mode<T>(mode: &str) -> Result<T> {
    Err(format!("unknown mode {mode}").into())
}

/// The values of one inserted row. It is reused, so that making a name allocates nothing.
#[derive(Default)]
struct Row {
    id: i64,
    qty: i32,
    price: f64,
    name: String,
    /// The month, day, hour, minute and second, in 2024.
    created: [u8; 5],
}

impl Row {
    fn fill(&mut self, n: usize) -> Result<()> {
        use std::fmt::Write;
        (self.id, self.qty, self.price) = (n as i64, (n % 1000) as i32, n as f64 * 0.25);
        self.created = [1 + n % 12, 1 + n % 28, n % 24, n % 60, n % 60].map(|part| part as u8);
        self.name.clear();
        Ok(write!(self.name, "customer number {n}")?)
    }
}

fn digest(id: i64, qty: i32, price: f64, name_bytes: usize, day: impl Into<i64>) -> i64 {
    id + i64::from(qty) + price as i64 + name_bytes as i64 + day.into()
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, library, address, mode, rest @ ..] = arguments.as_slice() else {
        return Err("usage: contenders LIBRARY ADDRESS MODE [NUMBER]".into());
    };
    let number = rest.first().map_or(Ok(0), |text| text.parse())?;
    let Outcome { elapsed, checksum } = match library.as_str() {
        "odbridge" => with_odbridge::run(address, mode, number)?,
        "odbridge-memory" => with_bounded_memory::run(address, mode, number)?,
        "odbridge-orders" => with_orders::run(address, rest)?,
        "odbridge-pool" => with_pool::run(address, mode, number)?,
        "odbridge-row-sets" => with_row_sets::run(address, mode)?,
        "odbc-api" => with_odbc_api::run(address, mode, number)?,
        "arrow-odbc" => with_arrow_odbc::run(address, mode)?,
        _ => return Err(format!("unknown library {library}").into()),
    };
    println!("{mode} {:.6} {checksum}", elapsed.as_secs_f64());
    Ok(())
}
