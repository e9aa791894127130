//! The driver of MDBTools 1.0.0, which claims more than it does.

use super::Profile;
use crate::error::{Result, SqlError};
use crate::odbc::Encoding;
use crate::sql::Part;

pub(super) const PROFILE: Profile = Profile {
    name: "mdbodbc",
    library: Some("mdbodbc"),
    picked_with: Some("mdbtools"),
    is_stranger: false,
    keeps_timeouts: false,
    // With the wide calls, a literal that is not ASCII matches nothing.
    encoding: Encoding::Utf8,
    admit,
    describes_parameters: false,
    ..Profile::GENERIC
};

/// The driver would call each of these a syntax error.
fn admit(part: &Part) -> Result<()> {
    if !part.markers.is_empty() {
        return Err(SqlError::unsupported("MDBTools takes no parameters"));
    }
    if part.write().is_some() || part.is_definition() {
        return Err(SqlError::unsupported("MDBTools only reads"));
    }
    Ok(())
}
