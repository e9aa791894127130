//! DATALINKs: text that is checked to be an absolute URL.

use std::borrow::Cow;
use std::ffi::c_char;

use super::boundary::{ErrorOut, Handle, Out, Text, position, text_argument};
use super::{odbridge_result_set, odbridge_statement, odbridge_status};
use crate::{JdbcType, PreparedStatement};

fn with_nul(url: Option<&str>) -> Option<Cow<'static, str>> {
    url.map(|url| format!("{url}\0").into())
}

/// As `odbridge_result_set_get_string`, and fails unless the text is an absolute URL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_url(
    rows: Handle<odbridge_result_set>,
    column: i32,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(text, length, error, |it| {
        Ok(it.row.text(with_nul(it.inner.get_url(position(column)?)?)))
    })
}

/// As `odbridge_result_set_get_url`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_url_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(text, length, error, |it| {
        Ok(it.row.text(with_nul(it.inner.get_url(label.get("label")?)?)))
    })
}

/// As `odbridge_statement_get_string`, and fails unless the text is an absolute URL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_url(
    statement: Handle<odbridge_statement>,
    index: i32,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(text, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.text(with_nul(call.get_url(position(index)?)?)))
    })
}

/// As `odbridge_statement_get_url`, for the parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_url_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(text, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.text(with_nul(call.get_url(name.get("name")?)?)))
    })
}

/// As `odbridge_statement_set_string`, and fails unless the text is an absolute URL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_url(
    statement: Handle<odbridge_statement>,
    index: i32,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let url = unsafe { text_argument(text, length) }?;
        it.set_or_null(position(index)?, url, JdbcType::DataLink, PreparedStatement::set_url)
    })
}

/// As `odbridge_statement_set_url`, for the parameter of that name.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_url_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let url = unsafe { text_argument(text, length) }?;
        it.set_or_null(name.get("name")?, url, JdbcType::DataLink, PreparedStatement::set_url)
    })
}
