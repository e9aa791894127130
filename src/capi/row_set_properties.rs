//! The properties of an `odbridge_row_set`.

use std::ffi::c_char;

use super::boundary::{
    ErrorOut, Handle, Out, Text, answer, guard, int32, int64, seconds, unsigned, whole_seconds,
};
use super::{odbridge_row_set, odbridge_status};
use crate::{Concurrency, IsolationLevel, ResultSetType};

/// Sets the query, and clears the parameters.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_command(
    rows: Handle<odbridge_row_set>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_command(value.get("value")?);
            Ok(())
        })
    })
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_command(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.any(|it| Ok(it.get_command().map(Into::into)))?))
}

/// Connects by URL, in place of a data source name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_url(
    rows: Handle<odbridge_row_set>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_url(value.get("value")?);
            Ok(())
        })
    })
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_url(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.any(|it| Ok(it.get_url().map(Into::into)))?))
}

/// Connects through a source in the registry, in place of a URL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_data_source_name(
    rows: Handle<odbridge_row_set>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_data_source_name(value.get("value")?);
            Ok(())
        })
    })
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_data_source_name(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.any(|it| Ok(it.get_data_source_name().map(Into::into)))?))
}

/// Logs in as this user.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_username(
    rows: Handle<odbridge_row_set>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_username(value.get("value")?);
            Ok(())
        })
    })
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_username(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.any(|it| Ok(it.get_username().map(Into::into)))?))
}

/// Sets the password, which is never written to XML.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_password(
    rows: Handle<odbridge_row_set>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_password(value.get("value")?);
            Ok(())
        })
    })
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_password(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.any(|it| Ok(it.get_password().map(Into::into)))?))
}

/// Turns the translation of escapes off or on, for a command without parameters.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_escape_processing(
    rows: Handle<odbridge_row_set>,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_escape_processing(value);
            Ok(())
        })
    })
}

/// What was set; true at first.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_escape_processing(
    rows: Handle<odbridge_row_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.any(|it| Ok(it.get_escape_processing())))
}

/// Cuts text and bytes to this length on executing. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_max_field_size(
    rows: Handle<odbridge_row_set>,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_max_field_size(unsigned(value, "value")?);
            Ok(())
        })
    })
}

/// What was set, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_max_field_size(
    rows: Handle<odbridge_row_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.any(|it| int32(it.get_max_field_size())))
}

/// Limits the rows that it takes. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_max_rows(
    rows: Handle<odbridge_row_set>,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_max_rows(unsigned(value, "value")?);
            Ok(())
        })
    })
}

/// What was set, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_max_rows(
    rows: Handle<odbridge_row_set>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.any(|it| int64(it.get_max_rows())))
}

/// Limits each statement that it runs, in seconds. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_query_timeout(
    rows: Handle<odbridge_row_set>,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_query_timeout(seconds(value)?);
            Ok(())
        })
    })
}

/// What was set, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_query_timeout(
    rows: Handle<odbridge_row_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.any(|it| whole_seconds(it.get_query_timeout())))
}

/// Sets the `ODBRIDGE_TRANSACTION_` level of the connections that it opens.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_transaction_isolation(
    rows: Handle<odbridge_row_set>,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_transaction_isolation(IsolationLevel::from_code(value)?);
            Ok(())
        })
    })
}

/// What was set, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_transaction_isolation(
    rows: Handle<odbridge_row_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        rows.any(|it| Ok(it.get_transaction_isolation().map_or(0, IsolationLevel::code)))
    })
}

/// Sets an `ODBRIDGE_TYPE_`. A connected row set takes it when it is next executed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_type(
    rows: Handle<odbridge_row_set>,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_type(ResultSetType::from_code(value)?);
            Ok(())
        })
    })
}

/// Sets an `ODBRIDGE_CONCUR_`. A connected row set takes it when it is next executed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_concurrency(
    rows: Handle<odbridge_row_set>,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_concurrency(Concurrency::from_code(value)?);
            Ok(())
        })
    })
}

/// Another way to set the concurrency.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_read_only(
    rows: Handle<odbridge_row_set>,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.set_read_only(value);
            Ok(())
        })
    })
}

/// Whether the concurrency is set to read-only.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_is_read_only(
    rows: Handle<odbridge_row_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.any(|it| Ok(it.is_read_only())))
}

/// Names the table that a cached row set writes to, as SQL would. It is needed unless the query
/// read one table.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_table_name(
    rows: Handle<odbridge_row_set>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.cached(|it| {
            it.set_table_name(value.get("value")?);
            Ok(())
        })
    })
}

/// The table that was named, or the one that the rows came from, or NULL. Valid until the handle is
/// freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_table_name(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.cached(|it| Ok(it.get_table_name().map(Into::into)))?))
}

/// Shows so many rows of a cached row set at a time, from the next filling on. 0 shows all.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_page_size(
    rows: Handle<odbridge_row_set>,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.cached(|it| {
            it.set_page_size(unsigned(value, "value")?);
            Ok(())
        })
    })
}

/// The page size, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_page_size(
    rows: Handle<odbridge_row_set>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| int64(it.get_page_size())))
}
