//! Access files, as the SQL engine of MDBTools reads them.

use super::{Dialect, Facts, generic};
use crate::dialect::{Database, Signature};
use crate::error::Result;
use crate::odbc;
use crate::sql::Call;

pub(super) struct MdbTools;

impl Dialect for MdbTools {
    fn name(&self) -> &'static str {
        "mdbtools"
    }

    fn recognizes(&self, product: &str, _database: &mut dyn Database) -> Result<bool> {
        Ok(product.eq_ignore_ascii_case("MDBTools"))
    }

    fn facts(&self, connection: &odbc::Connection) -> Facts {
        Facts { transactions: false, ..generic::facts(connection) }
    }

    fn routines(&self, _database: &mut dyn Database, _call: &Call) -> Result<Vec<Signature>> {
        Ok(Vec::new())
    }

    /// JDBC has a database without schemas ignore this.
    fn set_schema(&self, _database: &mut dyn Database, _name: &str) -> Result<()> {
        Ok(())
    }

    /// There is no server to ask, and MDBTools 1.0.0 prints each query that it rejects.
    fn ping(&self, _database: &mut dyn Database) -> Result<()> {
        Ok(())
    }
}
