//! SQLite's transactions, which an interrupt, a full disk or `OR ROLLBACK` ends unknown to the driver.

use crate::dialect::Database;
use crate::dialect::transactions::{
    Activity, Inquiry, Reach, Status, Transactions, mentions, reach_of_lone_statement,
};
use crate::error::{ErrorKind, Result, state};
use crate::sql::{Part, quote_identifier};

pub(super) struct SqliteTransactions;

impl Transactions for SqliteTransactions {
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status> {
        match database.execute("BEGIN") {
            Err(error) if error.sql_state() == state::ACTIVE_TRANSACTION => {
                return Ok(Activity::Open.into());
            }
            begun => begun?,
        }
        // The driver takes this one for its own, and learns by ending it that none is open.
        match inquiry.manual {
            true => database.connection().end_transaction(false)?,
            false => database.execute("ROLLBACK")?,
        }
        Ok(Status { driver_missed_end: inquiry.manual, ..Activity::Idle.into() })
    }

    fn reach(&self, part: &Part, _in_transaction: bool) -> Reach {
        reach_of_lone_statement(part)
    }

    /// SQLite refuses at once when a reader cannot become a writer, but sqliteodbc 0.9998 tries
    /// again for its whole `Timeout`. The write itself cannot be stopped early: it may just be long.
    fn take_write_locks(&self, database: &mut dyn Database, part: &Part) -> Result<bool> {
        match part.target() {
            // The statement would see the count of this one.
            Some(table) if !mentions(&part.text, &["changes"]) => {
                match database.execute_unless_locked(&format!("DELETE FROM {} WHERE 0", table.sql))
                {
                    // It may be a view.
                    Err(error) if error.kind() == ErrorKind::Syntax => {}
                    taken => return taken,
                }
            }
            None if !part.is_definition() => return Ok(true),
            _ => {}
        }
        // The statement's program says which files it writes.
        let blanks = vec![""; part.markers.len()];
        for step in database.query(&format!("EXPLAIN {}", part.text), &blanks)? {
            if step.get::<&str>(1)? == "Transaction" && step.get::<i64>(3)? != 0 {
                const NAME: &str = "SELECT name FROM pragma_database_list WHERE seq = 0 + ?";
                let file = database.first(NAME, &[&step.get::<String>(2)?])?;
                let name = quote_identifier(file.get::<Option<&str>>(0)?.unwrap_or("temp"), '"')?;
                if !database
                    .execute_unless_locked(&format!("PRAGMA {name}.incremental_vacuum(1)"))?
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
