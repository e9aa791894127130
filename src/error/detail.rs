//! What particular errors and warnings carry besides their SQLSTATE.

/// A value that lost its end: JDBC's `DataTruncation`. What the driver does not say is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DataTruncation {
    /// The column or parameter, from 1.
    pub index: Option<usize>,
    /// True for a parameter, false for a column.
    pub parameter: bool,
    /// True if it happened while reading.
    pub read: bool,
    /// The bytes that should have been transferred.
    pub data_size: Option<u64>,
    /// The bytes that were transferred.
    pub transfer_size: Option<u64>,
}

impl DataTruncation {
    pub(crate) const ON_WRITE: Self =
        Self { index: None, parameter: true, read: false, data_size: None, transfer_size: None };
}

/// Why a client info property was not set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClientInfoStatus {
    /// The database refused it for another reason.
    Unknown,
    /// No property has that name.
    UnknownProperty,
    /// The value is not allowed.
    ValueInvalid,
    /// The value is too long.
    ValueTruncated,
}
