//! The XA statements.

use super::MariaDb;
use crate::dialect::two_phase::{TwoPhase, busy_branch, duplicate_branch, unknown_branch, verb};
use crate::dialect::{Database, Row};
use crate::error::Result;
use crate::types::Xid;

pub(super) struct XaStatements(pub MariaDb);

const UNKNOWN_XID: i32 = 1397;
const DUPLICATE_XID: i32 = 1440;
const ROLLED_BACK: i32 = 1402;
const TIMED_OUT: i32 = 1613;
const DEADLOCKED: i32 = 1614;

fn statement(action: &str, xid: &Xid) -> String {
    let (global, qualifier) =
        (hex::encode(xid.get_global_transaction_id()), hex::encode(xid.get_branch_qualifier()));
    format!("XA {action} X'{global}', X'{qualifier}', {}", xid.get_format_id())
}

fn xid_of(server: MariaDb, row: &Row) -> Result<Option<Xid>> {
    let data: Vec<u8> = match server {
        MariaDb::MariaDb => row.get(3)?,
        MariaDb::MySql => {
            hex::decode(row.get::<&str>(3)?.trim_start_matches("0x")).unwrap_or_default()
        }
    };
    let parts = data.split_at_checked(row.get::<u32>(1)? as usize);
    let format_id = row.get(0)?;
    Ok(parts.and_then(|(global, qualifier)| Xid::new(format_id, global, qualifier).ok()))
}

impl TwoPhase for XaStatements {
    fn start(&self, database: &mut dyn Database, xid: &Xid, read_only: bool) -> Result<String> {
        // That takes a privilege on MySQL, and a driver that can leave it unprepared. Without it a
        // branch could be neither rolled back safely nor recovered.
        if self.0 == MariaDb::MySql {
            self.prepared(database).map_err(|error| error.at("XA RECOVER"))?;
        }
        if read_only {
            database.execute("SET TRANSACTION READ ONLY")?;
        }
        match database.execute(&statement("START", xid)) {
            Err(error) if error.vendor_code() == DUPLICATE_XID => Err(duplicate_branch(xid)),
            outcome => outcome.map(|()| String::new()),
        }
    }

    fn end(&self, database: &mut dyn Database, xid: &Xid, _stamp: &str) -> Result<()> {
        database.execute(&statement("END", xid))
    }

    fn prepare(&self, database: &mut dyn Database, xid: &Xid) -> Result<()> {
        database.execute(&statement("PREPARE", xid))
    }

    fn commit_one_phase(&self, database: &mut dyn Database, xid: &Xid) -> Result<()> {
        database.execute(&(statement("COMMIT", xid) + " ONE PHASE"))
    }

    fn discard(&self, database: &mut dyn Database, xid: &Xid) -> Result<()> {
        // If that fails the branch was ended already, or is gone, and its name may be another's.
        if self.end(database, xid, "").is_err() && self.prepared(database)?.contains(xid) {
            return Err(busy_branch(xid));
        }
        match database.execute(&statement("ROLLBACK", xid)) {
            Err(error) => match error.vendor_code() {
                UNKNOWN_XID | ROLLED_BACK | TIMED_OUT | DEADLOCKED => Ok(()),
                _ => Err(error),
            },
            done => done,
        }
    }

    fn keeps_prepared(&self) -> bool {
        true
    }

    fn finish_own(&self, database: &mut dyn Database, xid: &Xid, commit: bool) -> Result<()> {
        database.execute(&statement(verb(commit), xid))
    }

    /// The server ignores the format id, and calls a branch unknown while its connection lives.
    fn finish(&self, database: &mut dyn Database, xid: &Xid, commit: bool) -> Result<()> {
        if !self.prepared(database)?.contains(xid) {
            return Err(unknown_branch(xid));
        }
        match self.finish_own(database, xid, commit) {
            Err(error) if error.vendor_code() == UNKNOWN_XID => Err(busy_branch(xid)),
            // So it answers for a branch that wrote nothing, which loses nothing either.
            Err(error) if error.vendor_code() == ROLLED_BACK => Ok(()),
            outcome => outcome,
        }
    }

    fn prepared(&self, database: &mut dyn Database) -> Result<Vec<Xid>> {
        // MySQL calls the bytes text, unless it writes them in hexadecimal.
        let sql = if self.0 == MariaDb::MySql { "XA RECOVER CONVERT XID" } else { "XA RECOVER" };
        let rows = database.query(sql, &[])?;
        rows.iter().filter_map(|row| xid_of(self.0, row).transpose()).collect()
    }

    fn hold_token(&self, database: &mut dyn Database, token: i64) -> Result<()> {
        database.execute(&format!("DO GET_LOCK('odbridge_xa_{token}', 0)"))
    }

    fn is_token_held(&self, database: &mut dyn Database, token: i64) -> Result<bool> {
        let sql = format!("SELECT IS_USED_LOCK('odbridge_xa_{token}') IS NOT NULL");
        database.first(&sql, &[])?.get(0)
    }
}
