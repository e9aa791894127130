//! The example of a pool under tokio.

#[allow(dead_code, reason = "its main is the example's")]
#[path = "../../../examples/tokio_pool.rs"]
mod example;

use std::time::Duration;

use odbridge::Result;

use super::{fixed, pool_of};
use crate::support::Database;

on_all!(a_dropped_future_cancels_its_query);

fn a_dropped_future_cancels_its_query(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(1))?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    runtime.block_on(async {
        assert_eq!(example::give_up_and_go_on(&pool, db.endless_query()).await.unwrap(), [42]);
        // Dropped at each stage, also before the query has begun.
        for milliseconds in [0, 0, 1, 1, 2, 3] {
            let query = example::query_all::<i64>(&pool, db.endless_query());
            tokio::time::timeout(Duration::from_millis(milliseconds), query).await.unwrap_err();
            assert_eq!(example::query_all::<i64>(&pool, "SELECT 7").await.unwrap(), [7]);
        }
    });
    let all = pool.get_statistics();
    assert_eq!((all.opened, all.idle), (1, 1));
    Ok(())
}
