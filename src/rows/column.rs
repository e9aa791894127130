//! What is known about the columns of a result.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, OnceLock};

use super::{Meaning, SecondReading};
use crate::error::{Result, SqlError, state};
use crate::types::{JdbcType, RowIdForm, TypeDefinition};

/// What every execution learns about a column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub label: String,
    pub jdbc_type: JdbcType,
    /// Digits, characters or bytes; 0 if there is no bound.
    pub precision: u32,
    pub scale: i32,
    /// The database's name for the type, where it is not the driver's.
    pub type_name: Option<String>,
    /// The driver shows the values as text, and only the database can tell their type.
    pub hidden_type: bool,
    /// The scale of this time or timestamp is the most that it can be, and only its table knows it.
    pub hidden_fraction: bool,
    /// The driver writes a blob here as the text `X'..'`, which could also be real text.
    pub hex_blobs: bool,
    /// The values are instants, shown without an offset in a zone that is not UTC.
    pub local_instants: bool,
    /// The declared type does not bind the values.
    pub loose: bool,
    /// Empty if only the table's definition can tell, and it was not asked yet.
    pub meaning: OnceLock<Meaning>,
    pub second_reading: Option<SecondReading>,
    /// Those of the database, here so that a getter needs no lock.
    pub row_ids: RowIdForm,
    /// The least precision that the driver makes up for a decimal that was declared without one.
    pub made_up_precision: Option<u32>,
}

impl Column {
    pub fn new(label: impl Into<String>, jdbc_type: JdbcType) -> Self {
        Self {
            label: label.into(),
            jdbc_type,
            precision: 0,
            scale: 0,
            type_name: None,
            hidden_type: false,
            hidden_fraction: false,
            hex_blobs: false,
            local_instants: false,
            loose: false,
            meaning: Meaning::Plain.into(),
            second_reading: None,
            row_ids: RowIdForm::None,
            made_up_precision: None,
        }
    }

    /// Describes a time or a timestamp that has so many digits after its seconds.
    pub fn set_fraction_digits(&mut self, digits: u8) {
        let whole = if self.jdbc_type == JdbcType::Time { 8 } else { 19 };
        self.precision = whole + u32::from(digits) + u32::from(digits > 0);
        self.scale = digits.into();
    }
}

/// What is asked only when wanted, because some drivers query the catalog for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub name: String,
    pub table: String,
    pub schema: String,
    pub catalog: String,
    pub type_name: String,
    /// The precision in the table's definition, where the driver looks that up.
    #[cfg(feature = "arrow")]
    pub precision: Option<i64>,
    pub nullable: Option<bool>,
    pub auto_increment: bool,
    pub case_sensitive: bool,
    pub currency: bool,
    pub unsigned: bool,
    pub unsearchable: bool,
}

/// The type of each column, where it was found. Empty if none was.
pub(crate) type ColumnTypes = Arc<[Option<Arc<TypeDefinition>>]>;

#[derive(Debug, Default)]
pub(crate) struct Columns {
    pub list: Vec<Column>,
    pub origins: OnceLock<Vec<Origin>>,
    /// How many of the user's metadata objects may yet ask for the origins.
    pub origin_askers: AtomicUsize,
    /// For each, the driver's column that describes it. Empty if that is the same one.
    pub described_at: Vec<usize>,
    /// The SQL that gave the columns.
    pub source: OnceLock<String>,
    /// The database's numbers for those types, once they were asked for.
    pub type_ids: OnceLock<Vec<i64>>,
    /// The types themselves, if no statement can alter any of them.
    pub fixed_types: OnceLock<ColumnTypes>,
    /// The columns that the database numbers though the driver does not say so, once asked for.
    pub identities: OnceLock<Vec<usize>>,
    /// The places and the digits of the hidden fractions that were found, once asked for.
    pub fractions: OnceLock<Vec<(usize, u8)>>,
    /// A row set's values were cut to a maximum field size, and so are not the table's.
    pub cut: bool,
}

impl Columns {
    pub fn new(list: Vec<Column>) -> Self {
        Self { list, ..Self::default() }
    }

    /// The driver's column that describes the one at `index`.
    pub fn place(&self, index: usize) -> usize {
        self.described_at.get(index).copied().unwrap_or(index)
    }

    /// The first `count` columns alone.
    pub fn first(&self, count: usize) -> Self {
        let origins = self.origins.get().map(|origins| origins[..count].to_vec());
        Self {
            list: self.list[..count].to_vec(),
            origins: origins.map_or_else(OnceLock::new, OnceLock::from),
            described_at: self.described_at.clone(),
            source: self.source.clone(),
            ..Self::default()
        }
    }

    /// ODBC counts columns in 16 bits.
    pub fn check_count(count: usize) -> Result<()> {
        let refused = |_| SqlError::new(state::LIMIT_EXCEEDED, "32,767 columns are the most");
        i16::try_from(count).map(drop).map_err(refused)
    }

    /// The name that each column would have in `table`; `None` for one that is computed, or is
    /// another table's while some are that one's.
    pub fn names_in(&self, table: &str) -> Vec<Option<&str>> {
        let origins = self.origins.get().map_or(&[][..], Vec::as_slice);
        let is_its =
            |origin: &Origin| !table.is_empty() && origin.table.eq_ignore_ascii_case(table);
        let is_stored = |origin: &Origin| !origin.table.is_empty();
        let (some_its, some_stored) = (origins.iter().any(is_its), origins.iter().any(is_stored));
        let names = self.list.iter().enumerate().map(|(index, column)| match origins.get(index) {
            Some(origin) if some_its && !is_its(origin) || some_stored && !is_stored(origin) => {
                None
            }
            Some(origin) if !origin.name.is_empty() => Some(origin.name.as_str()),
            _ => Some(column.label.as_str()),
        });
        names.collect()
    }

    pub fn hides_types(&self) -> bool {
        self.list.iter().any(|column| column.hidden_type)
    }

    /// The first column with that label, in any case, from 0.
    pub fn find(&self, label: &str) -> Option<usize> {
        if label.is_ascii() {
            return self.list.iter().position(|column| column.label.eq_ignore_ascii_case(label));
        }
        let wanted = || label.chars().flat_map(char::to_lowercase);
        self.list
            .iter()
            .position(|column| column.label.chars().flat_map(char::to_lowercase).eq(wanted()))
    }
}
