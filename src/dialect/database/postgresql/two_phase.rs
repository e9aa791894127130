//! XA on PostgreSQL's prepared transactions.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::dialect::Database;
use crate::dialect::two_phase::{TwoPhase, busy_branch, duplicate_branch, unknown_branch, verb};
use crate::error::{Result, SqlError, state};
use crate::types::Xid;

pub(super) struct PreparedTransactions;

/// When the transaction began, in a form that no setting changes.
const STAMP: &str = "CAST(CAST(extract(epoch FROM pg_catalog.now()) * 1000000 AS bigint) AS text)";

/// The form that the JDBC driver uses too, so that each can recover the other's branches.
fn name_of(xid: &Xid) -> String {
    let global = BASE64_STANDARD.encode(xid.get_global_transaction_id());
    let qualifier = BASE64_STANDARD.encode(xid.get_branch_qualifier());
    format!("{}_{global}_{qualifier}", xid.get_format_id())
}

/// `None` for a transaction that was not prepared through XA.
fn xid_of(name: &str) -> Option<Xid> {
    let mut parts = name.split('_');
    let format_id = parts.next()?.parse().ok()?;
    let mut bytes = || BASE64_STANDARD.decode(parts.next()?).ok();
    Xid::new(format_id, bytes()?, bytes()?).ok().filter(|xid| name_of(xid) == name)
}

impl TwoPhase for PreparedTransactions {
    /// The server learns the name only on preparing, so a lock on it finds a duplicate now.
    fn start(&self, database: &mut dyn Database, xid: &Xid, read_only: bool) -> Result<String> {
        if read_only {
            database.execute("SET TRANSACTION READ ONLY")?;
        }
        let name = name_of(xid);
        let sql =
            format!("SELECT pg_try_advisory_xact_lock(hashtextextended('{name}', 0)), {STAMP}");
        let row = database.first(&sql, &[])?;
        if row.get(0)? { row.get(1) } else { Err(duplicate_branch(xid)) }
    }

    /// The server answers PREPARE and COMMIT of a failed transaction with a silent rollback, and
    /// after a rollback of its own the driver begins a new one.
    fn end(&self, database: &mut dyn Database, _xid: &Xid, stamp: &str) -> Result<()> {
        if database.first(&format!("SELECT {STAMP}"), &[])?.get::<&str>(0)? == stamp {
            return Ok(());
        }
        Err(SqlError::new(state::ROLLED_BACK, "the branch's transaction has ended early"))
    }

    fn prepare(&self, database: &mut dyn Database, xid: &Xid) -> Result<()> {
        database.execute(&format!("PREPARE TRANSACTION '{}'", name_of(xid)))
    }

    fn commit_one_phase(&self, database: &mut dyn Database, _xid: &Xid) -> Result<()> {
        database.connection().end_transaction(true)
    }

    fn discard(&self, database: &mut dyn Database, _xid: &Xid) -> Result<()> {
        database.connection().end_transaction(false)
    }

    fn finish(&self, database: &mut dyn Database, xid: &Xid, commit: bool) -> Result<()> {
        let sql = format!("{} PREPARED '{}'", verb(commit), name_of(xid));
        database.execute(&sql).map_err(|error| match error.sql_state() {
            "42704" => unknown_branch(xid),
            "55000" => busy_branch(xid).with_next(error),
            _ => error,
        })
    }

    fn prepared(&self, database: &mut dyn Database) -> Result<Vec<Xid>> {
        const NAMES: &str =
            "SELECT gid FROM pg_catalog.pg_prepared_xacts WHERE database = current_database()";
        let rows = database.query(NAMES, &[])?;
        rows.iter().filter_map(|row| row.get(0).map(xid_of).transpose()).collect()
    }

    fn hold_token(&self, database: &mut dyn Database, token: i64) -> Result<()> {
        database.execute(&format!("SELECT 1 FROM pg_advisory_lock({token})"))
    }

    fn is_token_held(&self, database: &mut dyn Database, token: i64) -> Result<bool> {
        let sql = format!("SELECT NOT pg_try_advisory_xact_lock_shared({token})");
        database.first(&sql, &[])?.get(0)
    }
}
