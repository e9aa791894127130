//! Streams and large objects as parameters, columns, OUT values and updates.

use std::io::Read;

use super::{
    CallableStatement, ColumnIndex, Connection, ParameterIndex, PreparedStatement, ResultSet,
};
use crate::error::Result;
use crate::types::{Blob, Clob, LobReader, SqlXml, ToSql};

impl Connection {
    /// An empty [`Blob`].
    pub fn create_blob(&self) -> Result<Blob> {
        self.with(|_| Ok(Blob::new()))
    }

    /// An empty [`Clob`], which serves as an NClob too.
    pub fn create_clob(&self) -> Result<Clob> {
        self.with(|_| Ok(Clob::new()))
    }

    /// A [`SqlXml`] that has no value yet.
    pub fn create_sql_xml(&self) -> Result<SqlXml> {
        self.with(|_| Ok(SqlXml::new()))
    }
}

impl PreparedStatement {
    /// Sets a parameter to all the bytes of `reader`.
    ///
    /// It is read now, into a temporary file if it is long, and goes to the driver in pieces. If it
    /// fails, the parameter is left unset.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
    /// # connection.execute("CREATE TABLE photos (image BLOB)", ())?;
    /// # let (file, mut copy) = (&b"\x89PNG"[..], Vec::new());
    /// let mut insert = connection.prepare_statement("INSERT INTO photos VALUES (?)")?;
    /// insert.set_binary_stream(1, file)?;
    /// insert.execute_update()?;
    ///
    /// let mut rows = connection.create_statement()?.execute_query("SELECT image FROM photos")?;
    /// while rows.next()? {
    ///     if let Some(mut image) = rows.get_binary_stream("image")? {
    ///         std::io::copy(&mut image, &mut copy)?;
    ///     }
    /// }
    /// # assert_eq!(copy, file);
    /// # Ok(()) }
    /// ```
    pub fn set_binary_stream(
        &mut self,
        index: impl ParameterIndex,
        reader: impl Read,
    ) -> Result<()> {
        self.set_spooled(index, || Blob::from_reader(reader, None))
    }

    /// As [`set_binary_stream`](Self::set_binary_stream), with exactly `length` bytes.
    pub fn set_binary_stream_with(
        &mut self,
        index: impl ParameterIndex,
        reader: impl Read,
        length: u64,
    ) -> Result<()> {
        self.set_spooled(index, || Blob::from_reader(reader, Some(length)))
    }

    /// As [`set_binary_stream`](Self::set_binary_stream), for text in UTF-8.
    pub fn set_character_stream(
        &mut self,
        index: impl ParameterIndex,
        reader: impl Read,
    ) -> Result<()> {
        self.set_spooled(index, || Clob::from_reader(reader, None))
    }

    /// As [`set_character_stream`](Self::set_character_stream), with exactly `length` characters.
    pub fn set_character_stream_with(
        &mut self,
        index: impl ParameterIndex,
        reader: impl Read,
        length: u64,
    ) -> Result<()> {
        self.set_spooled(index, || Clob::from_reader(reader, Some(length)))
    }

    /// Unsets the parameter first, so that a failure cannot leave the previous row's value.
    pub(crate) fn set_spooled<T: ToSql>(
        &mut self,
        index: impl ParameterIndex,
        spool: impl FnOnce() -> Result<T>,
    ) -> Result<()> {
        let number = self.unset(&index)? + 1;
        let value = spool().map_err(|error| error.at(format_args!("parameter {number}")))?;
        self.set_object(index, value)
    }
}

impl ResultSet {
    /// Sets a column to all the bytes of `reader`, which is read now. If that fails, nothing changes.
    pub fn update_binary_stream(
        &mut self,
        column: impl ColumnIndex,
        reader: impl Read,
    ) -> Result<()> {
        self.update_spooled(column, || Blob::from_reader(reader, None))
    }

    /// As [`update_binary_stream`](Self::update_binary_stream), with exactly `length` bytes.
    pub fn update_binary_stream_with(
        &mut self,
        column: impl ColumnIndex,
        reader: impl Read,
        length: u64,
    ) -> Result<()> {
        self.update_spooled(column, || Blob::from_reader(reader, Some(length)))
    }

    /// As [`update_binary_stream`](Self::update_binary_stream), for text in UTF-8.
    pub fn update_character_stream(
        &mut self,
        column: impl ColumnIndex,
        reader: impl Read,
    ) -> Result<()> {
        self.update_spooled(column, || Clob::from_reader(reader, None))
    }

    /// As [`update_character_stream`](Self::update_character_stream), with exactly `length`
    /// characters.
    pub fn update_character_stream_with(
        &mut self,
        column: impl ColumnIndex,
        reader: impl Read,
        length: u64,
    ) -> Result<()> {
        self.update_spooled(column, || Clob::from_reader(reader, Some(length)))
    }

    /// A result that cannot be updated leaves the reader unread.
    pub(crate) fn update_spooled<T: ToSql>(
        &mut self,
        column: impl ColumnIndex,
        spool: impl FnOnce() -> Result<T>,
    ) -> Result<()> {
        self.ensure_updatable()?;
        self.update_object(column, spool()?)
    }
}

macro_rules! objects {
    ($($type:ident: $get:ident, $set:ident, $update:ident;)+) => {
        impl PreparedStatement {$(
            #[doc = concat!("Sets a parameter to what a [`", stringify!($type), "`] holds now.")]
            pub fn $set(&mut self, index: impl ParameterIndex, value: &$type) -> Result<()> {
                self.set_spooled(index, || Ok(value))
            }
        )+}

        impl ResultSet {$(
            #[doc = concat!("Reads a column as a [`", stringify!($type), "`], which outlives the row.")]
            pub fn $get(&self, column: impl ColumnIndex) -> Result<Option<$type>> {
                self.get(column)
            }

            #[doc = concat!("Sets a column to what a [`", stringify!($type), "`] holds now.")]
            pub fn $update(&mut self, column: impl ColumnIndex, value: &$type) -> Result<()> {
                self.update_object(column, value)
            }
        )+}

        impl CallableStatement {$(
            #[doc = concat!("Reads an OUT value as a [`", stringify!($type), "`].")]
            pub fn $get(&self, index: impl ParameterIndex) -> Result<Option<$type>> {
                self.get(index)
            }
        )+}
    };
}

objects! {
    Blob: get_blob, set_blob, update_blob;
    Clob: get_clob, set_clob, update_clob;
    SqlXml: get_sql_xml, set_sql_xml, update_sql_xml;
}

macro_rules! streams {
    ($($owner:ident, $index:ident;)+) => {$(
        impl $owner {
            /// Reads a value's bytes in pieces; text gives its UTF-8. The stream outlives the row.
            pub fn get_binary_stream(&self, index: impl $index) -> Result<Option<LobReader>> {
                self.get_blob(index)?.map(|blob| blob.get_binary_stream()).transpose()
            }

            /// Reads what `get_string` gives in pieces, as UTF-8. The stream outlives the row.
            pub fn get_character_stream(&self, index: impl $index) -> Result<Option<LobReader>> {
                self.get_clob(index)?.map(|clob| clob.get_character_stream()).transpose()
            }
        }
    )+};
}

streams! {
    ResultSet, ColumnIndex;
    CallableStatement, ParameterIndex;
}
