//! What the bridge finds out about a driver that it has never met, and what it does with that.

mod asking;
mod batches;
mod commits;
mod reading;

use odbridge::{Connection, Result};

use crate::support::Script;

const NO_SAVEPOINTS: &str = "rewrite_savepoints={SAVEPOINT=>UNHEARD OF}";

/// A script whose driver is probed, on a database that `schema` has filled.
fn stranger(keys: &str, schema: &str) -> Result<(Script, Connection)> {
    let script = Script::new(&format!("odbridge.probes=true;{keys}"));
    script.connect_plainly()?.create_statement()?.execute(schema)?;
    let connection = script.connect()?;
    Ok((script, connection))
}

fn stored(script: &Script) -> Result<Vec<i64>> {
    script.connect_plainly()?.query_all("SELECT a FROM t ORDER BY rowid", ())
}
