//! `odbridge_error`: errors and warnings.

use std::ffi::{CString, c_char};
use std::ptr;

use super::boundary::{ConstHandle, Handle, Kind, Object, Out, entry};
use crate::{
    ClientInfoStatus, DataTruncation, ErrorKind, Result, SqlError, SqlWarning, XaErrorCode,
};

/// What a function returns: `ODBRIDGE_OK`, or any other value for a failure.
pub type odbridge_status = i32;

/// The call succeeded.
pub const ODBRIDGE_OK: odbridge_status = 0;
/// The call failed.
pub const ODBRIDGE_ERROR: odbridge_status = 1;

/// Kind of error: anything not listed here; see the SQLSTATE.
pub const ODBRIDGE_KIND_OTHER: i32 = 0;
/// Kind of error: the database lacks the feature.
pub const ODBRIDGE_KIND_FEATURE_NOT_SUPPORTED: i32 = 1;
/// Kind of error: a value is malformed, out of range or too long.
pub const ODBRIDGE_KIND_DATA: i32 = 2;
/// Kind of error: a key, check or NOT NULL constraint was broken.
pub const ODBRIDGE_KIND_INTEGRITY_CONSTRAINT_VIOLATION: i32 = 3;
/// Kind of error: the user or password was refused.
pub const ODBRIDGE_KIND_INVALID_AUTHORIZATION: i32 = 4;
/// Kind of error: the SQL is malformed, or names something that is missing or forbidden.
pub const ODBRIDGE_KIND_SYNTAX: i32 = 5;
/// Kind of error: the connection is closed, or cannot be made as it is configured.
pub const ODBRIDGE_KIND_NON_TRANSIENT_CONNECTION: i32 = 6;
/// Kind of error: the server could not be reached; a later attempt may succeed.
pub const ODBRIDGE_KIND_TRANSIENT_CONNECTION: i32 = 7;
/// Kind of error: the transaction lost a deadlock or a conflict and was rolled back.
pub const ODBRIDGE_KIND_TRANSACTION_ROLLBACK: i32 = 8;
/// Kind of error: a time limit or a wait for a lock ran out.
pub const ODBRIDGE_KIND_TIMEOUT: i32 = 9;
/// Kind of error: the connection was lost; the work can be done again on a new one.
pub const ODBRIDGE_KIND_RECOVERABLE: i32 = 10;
/// Kind of error: the call was cancelled.
pub const ODBRIDGE_KIND_CANCELLED: i32 = 11;
/// Kind of error: client info could not be set.
pub const ODBRIDGE_KIND_CLIENT_INFO: i32 = 12;
/// Kind of error: others have changed the rows that a row set wanted to write.
pub const ODBRIDGE_KIND_SYNC_CONFLICT: i32 = 13;

/// Why client info was not set: the database refused it for another reason.
pub const ODBRIDGE_REASON_UNKNOWN: i32 = 0;
/// Why client info was not set: no property has that name.
pub const ODBRIDGE_REASON_UNKNOWN_PROPERTY: i32 = 1;
/// Why client info was not set: the value is not allowed.
pub const ODBRIDGE_REASON_VALUE_INVALID: i32 = 2;
/// Why client info was not set: the value is too long.
pub const ODBRIDGE_REASON_VALUE_TRUNCATED: i32 = 3;

/// A value that lost its end. A number that the driver did not give is -1.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct odbridge_data_truncation {
    /// The bytes that should have been transferred.
    pub data_size: i64,
    /// The bytes that were transferred.
    pub transfer_size: i64,
    /// The column or parameter.
    pub index: i32,
    /// True for a parameter, false for a column.
    pub parameter: bool,
    /// True if it happened while reading.
    pub read: bool,
}

impl From<DataTruncation> for odbridge_data_truncation {
    fn from(cut: DataTruncation) -> Self {
        let size = |size: Option<u64>| size.and_then(|size| size.try_into().ok()).unwrap_or(-1);
        Self {
            data_size: size(cut.data_size),
            transfer_size: size(cut.transfer_size),
            index: cut.index.and_then(|index| index.try_into().ok()).unwrap_or(-1),
            parameter: cut.parameter,
            read: cut.read,
        }
    }
}

/// An error or a warning, with the records that follow it. It never changes. Given a NULL or freed
/// handle, its functions return 0, false or NULL, or a fixed message and SQLSTATE.
pub struct odbridge_error {
    message: CString,
    sql_state: CString,
    vendor_code: i32,
    xa_code: i32,
    kind: ErrorKind,
    update_counts: Option<Vec<i64>>,
    truncation: Option<DataTruncation>,
    failed_properties: Vec<(CString, ClientInfoStatus)>,
    next: Handle<Self>,
    /// Only the first record has these, so that freeing a long chain needs no recursion.
    _following: Vec<Follower>,
}

struct Follower(Handle<odbridge_error>);

impl Drop for Follower {
    fn drop(&mut self) {
        self.0.free();
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_error {
    const KIND: Kind = Kind::Error;
    const SHARED: bool = true;
}

impl odbridge_error {
    /// NULL if there are no records.
    pub(super) fn chain<'a>(records: impl Iterator<Item = &'a SqlError>) -> Result<Handle<Self>> {
        let records: Vec<_> = records.collect();
        let Some((first, rest)) = records.split_first() else { return Ok(Handle::NULL) };
        let (mut next, mut following) = (Handle::NULL, Vec::new());
        for record in rest.iter().rev() {
            next = Handle::new(Self::record(record, next))?;
            following.push(Follower(next));
        }
        Handle::new(Self { _following: following, ..Self::record(first, next) })
    }

    pub(super) fn warnings(warnings: Vec<SqlWarning>) -> Result<Handle<Self>> {
        Self::chain(warnings.iter().map(|warning| &warning.0))
    }

    fn record(error: &SqlError, next: Handle<Self>) -> Self {
        let text = |text: &str| CString::new(text.replace('\0', "\\0")).unwrap_or_default();
        let failed = error.failed_properties().unwrap_or_default();
        Self {
            message: text(error.message()),
            sql_state: text(error.sql_state()),
            vendor_code: error.vendor_code(),
            xa_code: error.xa_code().map_or(0, XaErrorCode::code),
            kind: error.kind(),
            update_counts: error.update_counts().map(<[i64]>::to_vec),
            truncation: error.data_truncation(),
            failed_properties: failed.iter().map(|(name, why)| (text(name), *why)).collect(),
            next,
            _following: Vec::new(),
        }
    }
}

/// What went wrong. Never NULL; valid until the error is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_message(error: ConstHandle<odbridge_error>) -> *const c_char {
    let bad_handle = c"the odbridge_error handle is NULL, freed or of another type";
    error.peek(|it| it.message.as_ptr()).unwrap_or(bad_handle.as_ptr())
}

/// The five-character SQLSTATE. Never NULL; valid until the error is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_sql_state(error: ConstHandle<odbridge_error>) -> *const c_char {
    error.peek(|it| it.sql_state.as_ptr()).unwrap_or(c"HY024".as_ptr())
}

/// The database's own number for the error, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_vendor_code(error: ConstHandle<odbridge_error>) -> i32 {
    error.peek(|it| it.vendor_code).unwrap_or(0)
}

/// For a failed XA call, an `ODBRIDGE_XA_` or `ODBRIDGE_XAER_` constant; otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_xa_code(error: ConstHandle<odbridge_error>) -> i32 {
    error.peek(|it| it.xa_code).unwrap_or(0)
}

/// An `ODBRIDGE_KIND_` constant. The same mistake has the same kind on every database.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_kind(error: ConstHandle<odbridge_error>) -> i32 {
    match error.peek(|it| it.kind).unwrap_or(ErrorKind::Other) {
        ErrorKind::FeatureNotSupported => ODBRIDGE_KIND_FEATURE_NOT_SUPPORTED,
        ErrorKind::Data => ODBRIDGE_KIND_DATA,
        ErrorKind::IntegrityConstraintViolation => ODBRIDGE_KIND_INTEGRITY_CONSTRAINT_VIOLATION,
        ErrorKind::InvalidAuthorization => ODBRIDGE_KIND_INVALID_AUTHORIZATION,
        ErrorKind::Syntax => ODBRIDGE_KIND_SYNTAX,
        ErrorKind::NonTransientConnection => ODBRIDGE_KIND_NON_TRANSIENT_CONNECTION,
        ErrorKind::TransientConnection => ODBRIDGE_KIND_TRANSIENT_CONNECTION,
        ErrorKind::TransactionRollback => ODBRIDGE_KIND_TRANSACTION_ROLLBACK,
        ErrorKind::Timeout => ODBRIDGE_KIND_TIMEOUT,
        ErrorKind::Recoverable => ODBRIDGE_KIND_RECOVERABLE,
        ErrorKind::Cancelled => ODBRIDGE_KIND_CANCELLED,
        ErrorKind::ClientInfo => ODBRIDGE_KIND_CLIENT_INFO,
        ErrorKind::SyncConflict => ODBRIDGE_KIND_SYNC_CONFLICT,
        ErrorKind::Other => ODBRIDGE_KIND_OTHER,
    }
}

/// Whether the same call may succeed later with nothing changed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_is_transient(error: ConstHandle<odbridge_error>) -> bool {
    error.peek(|it| it.kind.is_transient()).unwrap_or(false)
}

/// Whether the call fails again until its cause is fixed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_is_non_transient(error: ConstHandle<odbridge_error>) -> bool {
    error.peek(|it| it.kind.is_non_transient()).unwrap_or(false)
}

/// Whether the work may succeed on a new connection.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_is_recoverable(error: ConstHandle<odbridge_error>) -> bool {
    error.peek(|it| it.kind.is_recoverable()).unwrap_or(false)
}

/// The next record of the chain, or NULL. It belongs to the first record, and is freed with it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_next(
    error: ConstHandle<odbridge_error>,
) -> ConstHandle<odbridge_error> {
    error.peek(|it| it.next).unwrap_or(Handle::NULL)
}

/// For a failed batch, the counts of the entries that took effect; NULL for any other error.
/// Valid until the error is freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_update_counts(
    error: ConstHandle<odbridge_error>,
    length: Out<usize>,
) -> *const i64 {
    let counts = error.peek(|it| it.update_counts.as_ref().map(|all| (all.as_ptr(), all.len())));
    let (start, count) = counts.flatten().unwrap_or((ptr::null(), 0));
    length.write(count);
    start
}

/// Whether the record is about a value that was too long. If so it fills `out`, which may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_data_truncation(
    error: ConstHandle<odbridge_error>,
    out: Out<odbridge_data_truncation>,
) -> bool {
    error.peek(|it| it.truncation).flatten().map(|cut| out.write(cut.into())).is_some()
}

/// The name of a client info property that was not set, or NULL past the last one. Valid until the
/// error is freed. `reason`, which may be NULL, gets an `ODBRIDGE_REASON_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_failed_property(
    error: ConstHandle<odbridge_error>,
    index: i32,
    reason: Out<i32>,
) -> *const c_char {
    let found = error.peek(|it| {
        entry(&it.failed_properties, index).ok().map(|(name, why)| (name.as_ptr(), *why))
    });
    let Some((name, why)) = found.flatten() else { return ptr::null() };
    reason.write(match why {
        ClientInfoStatus::Unknown => ODBRIDGE_REASON_UNKNOWN,
        ClientInfoStatus::UnknownProperty => ODBRIDGE_REASON_UNKNOWN_PROPERTY,
        ClientInfoStatus::ValueInvalid => ODBRIDGE_REASON_VALUE_INVALID,
        ClientInfoStatus::ValueTruncated => ODBRIDGE_REASON_VALUE_TRUNCATED,
    });
    name
}

/// Frees the error and the records that follow it. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_error_free(error: Handle<odbridge_error>) {
    error.free();
}
