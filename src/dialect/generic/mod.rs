//! Any other driver, relying only on what ODBC guarantees and what the driver says of itself.

pub(super) mod capabilities;
mod catalog;
mod functions;
mod grammar;
mod routines;
mod table;

pub(crate) use functions::DriverFunctions;
pub(super) use grammar::GenericGrammar;

use super::{Activity, Database, Dialect, Facts, Inquiry, Recovery, Status, Transactions};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::odbc::{self, Encoding, info};
use crate::sql::{Grammar, Lexis};

pub(super) struct Generic;

const GET_DATA_ANY_COLUMN_AND_BOUND: u32 = 0x1 | 0x8;
const CURSORS_DELETED: u16 = 0;
const CURSORS_PRESERVED: u16 = 2;

impl Dialect for Generic {
    fn name(&self) -> &'static str {
        "generic"
    }

    fn driver_names(&self) -> &'static [&'static str] {
        &[]
    }

    fn grammar(&self) -> &'static dyn Grammar {
        // Unlike a bracket, these seldom mean anything else. A body must not be split at its `;`.
        &GenericGrammar(Lexis { backticks: true, dollar_quotes: true, ..Lexis::STANDARD })
    }

    fn transactions(&self) -> &dyn super::Transactions {
        self
    }

    fn objects(&self) -> &'static dyn super::Catalog {
        &catalog::OdbcCatalog
    }

    /// A question that the driver does not answer gets the cautious answer.
    fn facts(&self, connection: &odbc::Connection) -> Facts {
        let get_data = connection.info_u32(info::GETDATA_EXTENSIONS).unwrap_or(0);
        let rereads = get_data & GET_DATA_ANY_COLUMN_AND_BOUND == GET_DATA_ANY_COLUMN_AND_BOUND;
        let cursors = [info::CURSOR_COMMIT_BEHAVIOR, info::CURSOR_ROLLBACK_BEHAVIOR]
            .map(|key| connection.info_u16(key).unwrap_or(CURSORS_DELETED));
        let activities = connection.info_u16(info::MAX_CONCURRENT_ACTIVITIES).unwrap_or(1);
        let quote = connection.info_text(info::IDENTIFIER_QUOTE_CHAR).unwrap_or_default();
        Facts {
            recovery: if rereads { Recovery::SingleRow } else { Recovery::Unbound },
            one_active_result: activities != 0 || cursors != [CURSORS_PRESERVED; 2],
            transactions_unprepare: cursors.contains(&CURSORS_DELETED),
            transactions: !matches!(connection.info_u16(info::TXN_CAPABLE), Ok(0)),
            identifier_quote: quote.trim().chars().next().unwrap_or('"'),
            ..Facts::CAUTIOUS
        }
    }

    /// Only the wide calls promise Unicode.
    fn encoding(&self) -> Encoding {
        Encoding::Wide
    }

    fn routines(
        &self,
        database: &mut dyn Database,
        call: &crate::sql::Call,
    ) -> Result<Vec<super::Signature>> {
        Ok(routines::signature(database, call)?.into_iter().collect())
    }

    fn table_columns(
        &self,
        database: &mut dyn Database,
        table: &crate::sql::TableName,
    ) -> Result<Vec<super::TableColumn>> {
        table::columns(database, table)
    }

    /// No query is valid everywhere, but a server that rejects one has answered.
    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        match database.execute("SELECT 1") {
            Err(error) if error.kind() == ErrorKind::Recoverable => Err(error),
            _ if database.connection().is_dead() => {
                Err(SqlError::new(state::CONNECTION_LOST, "the driver reports a dead connection"))
            }
            _ => Ok(()),
        }
    }

    fn set_schema(&self, _database: &mut dyn Database, _name: &str) -> Result<()> {
        Err(SqlError::unsupported("ODBC has no portable way to set the schema"))
    }
}

impl Transactions for Generic {
    /// Some databases refuse all work after an error, and then take a commit for a rollback.
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status> {
        let refused = inquiry.after_failure
            && database.execute("SELECT 1").is_err_and(|error| error.sql_state().starts_with("25"));
        Ok(if refused { Activity::Aborted } else { Activity::Untold }.into())
    }
}
