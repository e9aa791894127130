//! `odbridge_sync_resolver`.

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Object, Out, position};
use super::{odbridge_result_set, odbridge_status, odbridge_value};
use crate::{ChangeKind, SyncResolver};

/// What was to be done with a row in conflict: an update.
pub const ODBRIDGE_UPDATE_ROW_CONFLICT: i32 = 0;
/// What was to be done with a row in conflict: a delete.
pub const ODBRIDGE_DELETE_ROW_CONFLICT: i32 = 1;
/// What was to be done with a row in conflict: an insert.
pub const ODBRIDGE_INSERT_ROW_CONFLICT: i32 = 2;

/// The rows that kept a row set's changes from being written, with a cursor that starts before the
/// first. Resolve each, and accept the changes again.
pub struct odbridge_sync_resolver {
    inner: SyncResolver,
}

impl From<SyncResolver> for odbridge_sync_resolver {
    fn from(inner: SyncResolver) -> Self {
        Self { inner }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_sync_resolver {
    const KIND: Kind = Kind::SyncResolver;
    const SHARED: bool = true;
}

/// Moves to the next conflict, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_next_conflict(
    resolver: Handle<odbridge_sync_resolver>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(out, error, |it| Ok(it.inner.next_conflict()))
}

/// Moves to the conflict before, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_previous_conflict(
    resolver: Handle<odbridge_sync_resolver>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(out, error, |it| Ok(it.inner.previous_conflict()))
}

/// What we wanted to do with the row: an `ODBRIDGE_..._ROW_CONFLICT`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_get_status(
    resolver: Handle<odbridge_sync_resolver>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(out, error, |it| it.inner.get_status().map(ChangeKind::code))
}

/// A result that stands on the row as the database has it, or NULL if it is gone. The caller frees
/// `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_get_conflict_row(
    resolver: Handle<odbridge_sync_resolver>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(out, error, |it| Handle::optional(it.inner.get_conflict_row()?))
}

/// A result that stands on the row as we read it, or NULL for an insert. The caller frees `*out`
/// with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_get_original_row(
    resolver: Handle<odbridge_sync_resolver>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(out, error, |it| Handle::optional(it.inner.get_change()?.get_original()))
}

/// A result that stands on the row as we wanted it. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_get_current_row(
    resolver: Handle<odbridge_sync_resolver>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(out, error, |it| Handle::new(it.inner.get_change()?.get_current()))
}

/// Whether a column is in conflict. If so, and unless `value` is NULL, `*value` is the database's
/// value, which the caller frees with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_get_conflict_value(
    resolver: Handle<odbridge_sync_resolver>,
    column: i32,
    in_conflict: Out<bool>,
    value: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.answer(in_conflict, error, |it| {
        let Some(theirs) = it.inner.get_conflict_value(position(column)?)? else {
            return Ok(false);
        };
        if !value.is_null() {
            value.write(odbridge_value::handle(theirs)?);
        }
        Ok(true)
    })
}

/// Settles one column. The row is resolved once each of its columns in conflict is.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_set_resolved_value(
    resolver: Handle<odbridge_sync_resolver>,
    column: i32,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    resolver
        .run(error, |it| value.read(|value| it.inner.set_resolved_value(position(column)?, value)))
}

/// Lets our change win. Columns that only they changed keep their values.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_keep_ours(
    resolver: Handle<odbridge_sync_resolver>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.run(error, |it| it.inner.keep_ours())
}

/// Drops our change, and takes the row as the database has it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_keep_theirs(
    resolver: Handle<odbridge_sync_resolver>,
    error: ErrorOut,
) -> odbridge_status {
    resolver.run(error, |it| it.inner.keep_theirs())
}

/// Frees the handle. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sync_resolver_free(resolver: Handle<odbridge_sync_resolver>) {
    resolver.free();
}
