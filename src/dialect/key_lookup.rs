//! What it takes to find inserted rows again, on a database whose `INSERT` returns nothing.

use super::Database;
use crate::error::Result;
use crate::sql::{Part, TableName};

/// The session's numbering of rows.
#[derive(Clone, Copy)]
pub(crate) struct Identity {
    /// The first number that the last insert to number a row gave out, or 0.
    pub first: u64,
    /// From one row's number to the next's.
    pub step: u64,
}

pub(crate) struct UniqueKey {
    pub columns: Vec<String>,
    /// What follows the table's name in a query, so that it reads and locks by this key alone.
    pub hint: String,
    /// It is of whole columns, and no trigger changes them.
    pub finds_rows: bool,
}

pub(crate) struct TableKeys {
    /// Those that an `INSERT` without a list of columns gives, in order.
    pub columns: Vec<String>,
    pub identity: Option<String>,
    /// An insert of listed rows numbers them without gaps, whatever other sessions do.
    pub numbers_in_order: bool,
    /// The primary key is first.
    pub unique: Vec<UniqueKey>,
}

pub(crate) trait KeyLookup: Sync {
    fn identity(&self, database: &mut dyn Database) -> Result<Identity>;

    /// Whether the statement may set [`Identity::first`] to a value of its own.
    fn sets_identity(&self, part: &Part) -> bool;

    fn table(&self, database: &mut dyn Database, table: &TableName) -> Result<TableKeys>;

    /// Ends a query that reads the newest rows, and leaves the transaction's snapshot alone.
    fn current_read(&self) -> &'static str;
}
