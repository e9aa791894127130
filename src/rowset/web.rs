//! JDBC's `WebRowSet`.

use std::io::{Read, Write};

use jiff::tz::TimeZone;

use super::{CachedRowSet, extends, xml};
use crate::error::Result;
use crate::jdbc::ResultSet;

/// A cached row set that travels as XML, in the format of the JDK's `WebRowSet`.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let (mut menu, mut copy) = (odbridge::WebRowSet::new(), odbridge::WebRowSet::new());
/// menu.populate(&mut connection.query("SELECT 'Café <noir>' AS name", ())?)?;
/// let mut xml = Vec::new();
/// menu.write_xml(&mut xml)?;
/// copy.read_xml(&xml[..])?;
/// assert_eq!(copy.to_collection()?, menu.to_collection()?);
/// # Ok(()) }
/// ```
#[derive(Debug, Default)]
pub struct WebRowSet(CachedRowSet);

extends!(WebRowSet, 0: CachedRowSet);

impl From<CachedRowSet> for WebRowSet {
    fn from(rows: CachedRowSet) -> Self {
        Self(rows)
    }
}

impl WebRowSet {
    /// A row set with no columns and no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes the properties, the columns, and all rows with their pending changes, as UTF-8.
    ///
    /// The login is never written. Text that XML cannot hold is refused with its row and column,
    /// and `out` then has only a part of the document.
    pub fn write_xml(&self, out: impl Write) -> Result<()> {
        xml::write(self, &self.get_time_zone(), out)
    }

    /// Fills the row set from `rows`, and writes it.
    pub fn write_xml_of(&mut self, rows: &mut ResultSet, out: impl Write) -> Result<()> {
        self.populate(rows).and_then(|()| self.write_xml(out))
    }

    /// Takes the rows, changes and properties of a document. If that fails, nothing has changed.
    ///
    /// A URL, data source name or table name that the row set has already wins over the document's.
    pub fn read_xml(&mut self, input: impl Read) -> Result<()> {
        let zone = self.get_time_zone();
        xml::read(self, &zone, input)
    }

    /// The format holds dates and times as instants in the zone of the JVM that reads or writes
    /// them. This names that zone. Documents that odbridge wrote are read back exactly in any.
    pub fn set_time_zone(&mut self, zone: TimeZone) {
        self.cache.time_zone = Some(zone);
    }

    /// The zone that was set, or else the system's.
    pub fn get_time_zone(&self) -> TimeZone {
        self.cache
            .time_zone
            .clone()
            .or_else(|| TimeZone::try_system().ok())
            .unwrap_or(TimeZone::UTC)
    }
}
