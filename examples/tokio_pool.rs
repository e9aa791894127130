//! A pool under tokio, with a query that is cancelled when its future is dropped.
//!
//! `cargo run --example tokio_pool` runs it on SQLite.

use std::time::Duration;

use odbridge::{CancelHandle, FromRow, OdbcDataSource, Pool, PoolOptions};
use tokio::task::{AbortHandle, spawn_blocking};
use tokio::time::timeout;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Runs a query on tokio's threads for blocking work. Dropping the future stops the query on the
/// server, and its connection goes back to the pool.
pub async fn query_all<T: FromRow + Send + 'static>(pool: &Pool, sql: &str) -> Result<Vec<T>> {
    let (pool, sql) = (pool.clone(), sql.to_owned());
    // The statement keeps the connection borrowed.
    let mut query =
        spawn_blocking(move || pool.get_connection()?.prepare_statement(&sql)).await??;
    let statement = query.cancel_handle();
    let task = spawn_blocking(move || query.execute_query()?.into_rows().collect());
    let _guard = CancelOnDrop { statement, task: task.abort_handle() };
    let rows: odbridge::Result<_> = task.await?;
    Ok(rows?)
}

struct CancelOnDrop {
    statement: CancelHandle,
    task: AbortHandle,
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        if self.task.is_finished() {
            return;
        }
        // This stops only a task that has yet to start.
        self.task.abort();
        // A cancel never affects a later call, so it is repeated in case the query is just starting.
        // A thread does so even while the runtime shuts down.
        let (statement, task) = (self.statement.clone(), self.task.clone());
        std::thread::spawn(move || {
            while !task.is_finished() {
                statement.cancel();
                std::thread::sleep(Duration::from_millis(10));
            }
        });
    }
}

/// Gives `slow_query` up, and then needs the pool's only connection for another.
pub async fn give_up_and_go_on(pool: &Pool, slow_query: &str) -> Result<Vec<i64>> {
    match timeout(Duration::from_millis(300), query_all::<i64>(pool, slow_query)).await {
        Ok(rows) => rows,
        Err(_) => query_all(pool, "SELECT 42").await,
    }
}

fn main() -> Result<()> {
    let source = OdbcDataSource::new("jdbc:odbc:Driver=SQLite3;Database=:memory:");
    let pool = Pool::new(source, PoolOptions::new().max_pool_size(1))?;
    let endless =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT MAX(i) FROM n";
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    println!("{:?}", runtime.block_on(give_up_and_go_on(&pool, endless))?);
    Ok(())
}
