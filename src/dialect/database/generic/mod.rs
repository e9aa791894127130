//! Any other database, relying only on what ODBC guarantees and what its driver says of it.

pub(super) mod batch;
pub(super) mod capabilities;
pub(super) mod catalog;
mod functions;
mod grammar;
pub(super) mod routines;
pub(super) mod table;

pub(crate) use functions::DriverFunctions;
pub(super) use grammar::GenericGrammar;

use super::mariadb::conditions;
use super::{Dialect, Facts, Survival};
use crate::dialect::{Activity, Database, Inquiry, Status, Transactions, mentions};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::odbc::{self, info};
use crate::sql::Lexis;

pub(in crate::dialect) struct Generic;

/// Unlike a bracket, these seldom mean anything else. A body must not be split at its `;`.
pub(super) const GRAMMAR: GenericGrammar =
    GenericGrammar(Lexis { backticks: true, dollar_quotes: true, ..Lexis::STANDARD });

impl Dialect for Generic {
    fn name(&self) -> &'static str {
        "generic"
    }

    fn recognizes(&self, _product: &str, _database: &mut dyn Database) -> Result<bool> {
        Ok(true)
    }

    fn facts(&self, connection: &odbc::Connection) -> Facts {
        Facts { survival: Survival::Unknown, ..facts(connection) }
    }
}

pub(super) fn facts(connection: &odbc::Connection) -> Facts {
    let quote = connection.info_text(info::IDENTIFIER_QUOTE_CHAR).unwrap_or_default();
    Facts {
        transactions: !matches!(connection.info_u16(info::TXN_CAPABLE), Ok(0)),
        identifier_quote: quote.trim().chars().next().unwrap_or('"'),
        ..Facts::GENERIC
    }
}

/// No query is valid everywhere, but a server that rejects one has answered.
pub(super) fn ping(database: &mut dyn Database) -> Result<()> {
    match database.execute("SELECT 1") {
        Err(error) if error.kind() == ErrorKind::Recoverable => Err(error),
        _ if database.connection().is_dead() => {
            Err(SqlError::new(state::CONNECTION_LOST, "the driver reports a dead connection"))
        }
        _ => Ok(()),
    }
}

impl Transactions for Generic {
    /// Some databases refuse all work after an error, and some tell the next statement of the loss.
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status> {
        let is_refusal = |error: SqlError| matches!(error.sql_state().get(..2), Some("25" | "40"));
        let refused = inquiry.after_failure && database.execute("SELECT 1").is_err_and(is_refusal);
        Ok(if refused { Activity::Aborted } else { Activity::Untold }.into())
    }

    /// MySQL and its kin warn of a table that cannot undo, and their drivers do not pass that on.
    fn rollback_left_rows(&self, database: &mut dyn Database) -> Result<bool> {
        let names = [info::DBMS_NAME, info::DBMS_VER].map(|it| database.connection().info_text(it));
        let is = |product| names.iter().flatten().any(|name| mentions(name, &[product]));
        let warnings = if is("MariaDB") {
            conditions::warnings(database)?
        } else if is("MySQL") {
            conditions::copied_warnings(database)?
        } else {
            return Ok(false);
        };
        Ok(conditions::left_rows(&warnings))
    }
}
