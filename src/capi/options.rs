//! `odbridge_statement_options`.

use super::boundary::{
    ErrorOut, Handle, Kind, Object, Out, Text, answer, position, required, slice_argument,
};
use super::{ODBRIDGE_NO_GENERATED_KEYS, ODBRIDGE_RETURN_GENERATED_KEYS, odbridge_status};
use crate::{
    Concurrency, GeneratedKeys, Holdability, Result, ResultSetType, SqlError, StatementOptions,
};

/// How a statement is to be made. What is not set keeps the connection's default.
pub struct odbridge_statement_options {
    settings: StatementOptions,
    keys: GeneratedKeys,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_statement_options {
    const KIND: Kind = Kind::Options;
    const SHARED: bool = true;
}

impl odbridge_statement_options {
    fn change(&mut self, change: impl FnOnce(StatementOptions) -> StatementOptions) {
        self.settings = change(self.settings.clone());
    }
}

impl Handle<odbridge_statement_options> {
    pub(super) fn settings(self) -> Result<StatementOptions> {
        self.with(|it| Ok(it.settings.clone().generated_keys(it.keys.clone())))
    }

    pub(super) fn keys(self) -> Result<GeneratedKeys> {
        self.with(|it| Ok(it.keys.clone()))
    }

    fn set_keys(
        self,
        error: ErrorOut,
        keys: impl FnOnce() -> Result<GeneratedKeys>,
    ) -> odbridge_status {
        self.run(error, |it| keys().map(|keys| it.keys = keys))
    }
}

/// Makes options with nothing set. The caller frees `*out` with `odbridge_statement_options_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_options_new(
    out: Out<Handle<odbridge_statement_options>>,
    error: ErrorOut,
) -> odbridge_status {
    let options =
        odbridge_statement_options { settings: StatementOptions::new(), keys: GeneratedKeys::None };
    answer(out, error, || Handle::new(options))
}

/// Sets the result set type: an `ODBRIDGE_TYPE_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_options_set_result_set_type(
    options: Handle<odbridge_statement_options>,
    result_set_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.run(error, |it| {
        ResultSetType::from_code(result_set_type)
            .map(|value| it.change(|old| old.result_set_type(value)))
    })
}

/// Sets the concurrency: an `ODBRIDGE_CONCUR_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_options_set_concurrency(
    options: Handle<odbridge_statement_options>,
    concurrency: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.run(error, |it| {
        Concurrency::from_code(concurrency).map(|value| it.change(|old| old.concurrency(value)))
    })
}

/// Sets the holdability: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_options_set_holdability(
    options: Handle<odbridge_statement_options>,
    holdability: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.run(error, |it| {
        Holdability::from_code(holdability).map(|value| it.change(|old| old.holdability(value)))
    })
}

/// Says whether generated keys are kept: `ODBRIDGE_RETURN_GENERATED_KEYS` or
/// `ODBRIDGE_NO_GENERATED_KEYS`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_options_set_generated_keys(
    options: Handle<odbridge_statement_options>,
    flag: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set_keys(error, || match flag {
        ODBRIDGE_RETURN_GENERATED_KEYS => Ok(GeneratedKeys::Automatic),
        ODBRIDGE_NO_GENERATED_KEYS => Ok(GeneratedKeys::None),
        _ => Err(SqlError::invalid_argument(format!("{flag} is not a generated keys flag"))),
    })
}

/// Asks for the columns with these names as the generated keys.
///
/// # Safety
/// `names` is NULL or has `count` readable strings, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_options_set_generated_key_names(
    options: Handle<odbridge_statement_options>,
    names: *const Text,
    count: usize,
    error: ErrorOut,
) -> odbridge_status {
    options.set_keys(error, || {
        // SAFETY: the caller's promise.
        let names = required(unsafe { slice_argument(names, count) }?, "names")?;
        let names = names.iter().map(|name| name.get("names[]").map(str::to_owned));
        names.collect::<Result<_>>().map(GeneratedKeys::Names)
    })
}

/// Asks for the columns at these places in the table as the generated keys.
///
/// # Safety
/// `indexes` is NULL or has `count` readable numbers, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_options_set_generated_key_indexes(
    options: Handle<odbridge_statement_options>,
    indexes: *const i32,
    count: usize,
    error: ErrorOut,
) -> odbridge_status {
    options.set_keys(error, || {
        // SAFETY: the caller's promise.
        let indexes = required(unsafe { slice_argument(indexes, count) }?, "indexes")?;
        indexes.iter().copied().map(position).collect::<Result<_>>().map(GeneratedKeys::Indexes)
    })
}

/// Frees the options. Statements made with them are not affected. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_options_free(options: Handle<odbridge_statement_options>) {
    options.free();
}
