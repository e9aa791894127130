//! MariaDB's transactions, which any routine may begin and end.

use super::errors;
use crate::dialect::Database;
use crate::dialect::transactions::{
    Activity, EndCounts, Inquiry, Reach, Status, Transactions, mentions,
};
use crate::error::{ErrorKind, Result};
use crate::sql::{Kind, Part};

pub(super) struct MariaDbTransactions;

/// It starts nothing, and keeps the warnings of the statement before it.
const STATUS: &str = "SELECT @@in_transaction, @@autocommit, @@completion_type LIMIT 1";

/// The server counts a routine's statements too. Temporary tables have counts of their own.
const END_COUNTS: &str = "SELECT \
       SUM(IF(VARIABLE_NAME REGEXP '^COM_(BEGIN|COMMIT|ALTER|CREATE|DROP|RENAME|TRUNCATE|GRANT|\
         REVOKE|LOCK|ANALYZE|CHECK$|OPTIMIZE|REPAIR|FLUSH|RESET|INSTALL|UNINSTALL)' \
         AND VARIABLE_NAME NOT LIKE '%TEMPORARY%', VARIABLE_VALUE, 0)), \
       SUM(IF(VARIABLE_NAME = 'COM_ROLLBACK', VARIABLE_VALUE, 0)), \
       SUM(IF(VARIABLE_NAME = 'HANDLER_ROLLBACK', VARIABLE_VALUE, 0)) \
     FROM information_schema.SESSION_STATUS \
     WHERE VARIABLE_NAME LIKE 'COM%' OR VARIABLE_NAME LIKE 'HANDLER_ROLLBACK' LIMIT 1";

/// What describes the last statement, which a question of ours would then be.
const DIAGNOSTICS: &[&str] =
    &["ROW_COUNT", "FOUND_ROWS", "DIAGNOSTICS", "warning_count", "error_count"];

impl Transactions for MariaDbTransactions {
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status> {
        let may_roll_back = inquiry.sole_cause.is_some_and(errors::may_roll_back);
        // A transaction that has touched no transactional table is not open either, so the answer
        // would mean nothing after an error that is known to undo only its statement.
        if let Some(error) = inquiry.sole_cause.filter(|_| !may_roll_back)
            && !(inquiry.wrote && errors::is_unclassified(error))
        {
            return Ok(Activity::Untold.into());
        }
        let row = match database.first(STATUS, &[]) {
            // MySQL has no such variable.
            Err(error) if error.kind() == ErrorKind::Syntax && !may_roll_back => {
                return Ok(Activity::Untold.into());
            }
            row => row?,
        };
        Ok(Status {
            activity: if row.get(0)? { Activity::Open } else { Activity::Idle },
            auto_commit: Some(row.get(1)?),
            completion: row.get(2)?,
        })
    }

    fn end_counts(&self, database: &mut dyn Database) -> Result<Option<EndCounts>> {
        let row = match database.first(END_COUNTS, &[]) {
            Err(error) if error.kind() == ErrorKind::Syntax => return Ok(None),
            row => row?,
        };
        Ok(Some(EndCounts { commits: row.get(0)?, rollbacks: row.get(1)?, undos: row.get(2)? }))
    }

    /// Functions and triggers may neither end a transaction nor set the mode.
    fn reach(&self, part: &Part, in_transaction: bool) -> Reach {
        let Part { shape, text, .. } = part;
        match &*shape.verb {
            _ if shape.is_plain() => Reach::None,
            _ if shape.kind == Kind::Definition && !in_transaction => Reach::None,
            // The real verb may be inside the comment.
            _ if text.starts_with("/*") => Reach::Anything,
            "INSERT" | "REPLACE" | "UPDATE" | "DELETE" => Reach::None,
            "SELECT" | "WITH" | "DO" | "GET" | "USE" | "LOAD" | "PREPARE" => Reach::None,
            "SET" if !mentions(text, &["STATEMENT"]) => Reach::State,
            "XA" => Reach::State,
            _ => Reach::Anything,
        }
    }

    /// Past a block's first semicolon, the last statement is one of its own.
    fn must_follow_directly(&self, part: &Part) -> bool {
        mentions(part.text.split(';').next().unwrap_or_default(), DIAGNOSTICS)
    }

    fn may_fail_half_way(&self, part: &Part, _in_transaction: bool) -> bool {
        let shape = &part.shape;
        match shape.kind {
            Kind::Call => true,
            Kind::Other => shape.control.is_none() && self.reach(part, true) == Reach::Anything,
            _ => false,
        }
    }

    fn bare_rollback(&self) -> &'static str {
        "ROLLBACK AND NO CHAIN NO RELEASE"
    }
}
