//! The scalar answers of `odbridge_database_meta_data`. `build.rs` declares their keys.

use std::ffi::c_char;

use super::boundary::{ErrorOut, Handle, Out, Text, int64};
use super::{odbridge_database_meta_data, odbridge_status};
use crate::{
    Concurrency, DatabaseMetaData, Holdability, IsolationLevel, JdbcType, Result, ResultSetType,
    RowIdLifetime, SqlError, SqlStateType,
};

trait Integer {
    fn integer(self) -> Result<i64>;
}

impl Integer for u64 {
    fn integer(self) -> Result<i64> {
        int64(self)
    }
}

impl Integer for u32 {
    fn integer(self) -> Result<i64> {
        Ok(self.into())
    }
}

macro_rules! integer_codes {
    ($($type:ty),*) => {$(
        impl Integer for $type {
            fn integer(self) -> Result<i64> {
                Ok(self.code().into())
            }
        }
    )*};
}

integer_codes!(Holdability, IsolationLevel, RowIdLifetime, SqlStateType);

macro_rules! scalar_answers {
    ($s:ident, $connection:ident; $($group:ident $rows:tt)*) => { $(scalar_answers!(@$group $rows);)* };
    (@boolean $rows:tt) => { scalar_answers!(@getter boolean(_none: ()) bool, Ok, $rows); };
    (@boolean_for $rows:tt) => { scalar_answers!(@getter boolean_for(code: i32) bool, Ok, $rows); };
    (@integer $rows:tt) => { scalar_answers!(@getter integer(_none: ()) i64, Integer::integer, $rows); };
    (@text $rows:tt) => { scalar_answers!(@getter text(_none: ()) Option<String>, optional, $rows); };
    (@getter $getter:ident($code:ident: $input:ty) $output:ty, $convert:path, { $(
        $(#[$doc:meta])*
        $key:literal $name:ident $(($argument:ident: $kind:ty))? $(: $type:ty)? => $answer:expr;
    )* }) => {
        fn $getter(meta: &DatabaseMetaData, key: i32, $code: $input) -> Result<$output> {
            match key {
                $($key => $convert(meta.$name($(<$kind>::from_code($code)?)?)?),)*
                _ => Err(SqlError::invalid_argument(format!(
                    "{key} is not a key of odbridge_database_meta_data_get_{}",
                    stringify!($getter)
                ))),
            }
        }
    };
}

fn optional(text: impl Into<Option<String>>) -> Result<Option<String>> {
    Ok(text.into())
}

include!("../jdbc/database_meta_data/table.rs");

/// The answer for an `ODBRIDGE_META_` key that is marked `[boolean]`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_boolean(
    meta: Handle<odbridge_database_meta_data>,
    key: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| boolean(&it.inner, key, ()))
}

/// The answer for an `ODBRIDGE_META_` key that is marked `[boolean_for]`. `constant` is the result
/// set type, holdability or isolation level that the key asks about.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_boolean_for(
    meta: Handle<odbridge_database_meta_data>,
    key: i32,
    constant: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| boolean_for(&it.inner, key, constant))
}

/// The answer for an `ODBRIDGE_META_` key that is marked `[integer]`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_integer(
    meta: Handle<odbridge_database_meta_data>,
    key: i32,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| integer(&it.inner, key, ()))
}

/// The answer for an `ODBRIDGE_META_` key that is marked `[text]`; NULL only for the user name of
/// a database without users. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_text(
    meta: Handle<odbridge_database_meta_data>,
    key: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        text(&it.inner, key, ())?.map_or(Ok(std::ptr::null()), |text| it.names.keep(&text))
    })
}

/// The pattern that matches `name` alone. It is valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_escape_pattern(
    meta: Handle<odbridge_database_meta_data>,
    name: Text,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(&it.inner.escape_pattern(name.get("name")?)))
}

/// Whether result sets can have this `ODBRIDGE_TYPE_` and `ODBRIDGE_CONCUR_` together.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_supports_result_set_concurrency(
    meta: Handle<odbridge_database_meta_data>,
    result_set_type: i32,
    concurrency: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        let kind = ResultSetType::from_code(result_set_type)?;
        it.inner.supports_result_set_concurrency(kind, Concurrency::from_code(concurrency)?)
    })
}

/// Whether `{fn CONVERT}` has a defined result between these two `ODBRIDGE_TYPES_`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_supports_convert_between(
    meta: Handle<odbridge_database_meta_data>,
    from_type: i32,
    to_type: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        let (from, to) = (JdbcType::from_code(from_type)?, JdbcType::from_code(to_type)?);
        it.inner.supports_convert_between(from, to)
    })
}
