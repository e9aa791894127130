//! Access files through MDBTools, whose driver claims more than it does.

use super::generic::Generic;
use super::{Catalog, Database, Dialect, Facts, TableColumn};
use crate::error::{Result, SqlError};
use crate::odbc::{self, Encoding};
use crate::sql::{Grammar, Kind, Part, TableName};

pub(super) struct MdbTools;

impl Dialect for MdbTools {
    fn name(&self) -> &'static str {
        "mdbtools"
    }

    fn driver_names(&self) -> &'static [&'static str] {
        &["mdbodbc"]
    }

    fn grammar(&self) -> &'static dyn Grammar {
        Generic.grammar()
    }

    fn transactions(&self) -> &dyn super::Transactions {
        super::GENERIC.transactions()
    }

    fn objects(&self) -> &'static dyn Catalog {
        Generic.objects()
    }

    fn facts(&self, connection: &odbc::Connection) -> Facts {
        Facts { transactions: false, describes_parameters: false, ..Generic.facts(connection) }
    }

    /// With the wide calls, a literal that is not ASCII matches nothing.
    fn encoding(&self) -> Encoding {
        Encoding::Utf8
    }

    /// The driver would call each of these a syntax error.
    fn admit(&self, part: &Part) -> Result<()> {
        if !part.markers.is_empty() {
            return Err(SqlError::unsupported("MDBTools takes no parameters"));
        }
        if matches!(part.shape.kind, Kind::Insert | Kind::Update | Kind::Delete | Kind::Definition)
        {
            return Err(SqlError::unsupported("MDBTools only reads"));
        }
        Ok(())
    }

    fn table_columns(
        &self,
        database: &mut dyn Database,
        table: &TableName,
    ) -> Result<Vec<TableColumn>> {
        Generic.table_columns(database, table)
    }

    /// There is no server to ask, and the driver prints each query that it rejects.
    fn ping(&self, _database: &mut dyn Database) -> Result<()> {
        Ok(())
    }
}
