//! `odbridge_parameter_meta_data`.

use std::ffi::c_char;

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out, int32, position};
use super::odbridge_status;
use crate::ParameterMetaData;

/// A description of the parameters of a prepared statement.
pub struct odbridge_parameter_meta_data {
    pub(super) inner: ParameterMetaData,
    names: Names,
}

impl From<ParameterMetaData> for odbridge_parameter_meta_data {
    fn from(inner: ParameterMetaData) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_parameter_meta_data {
    const KIND: Kind = Kind::ParameterMetaData;
    const SHARED: bool = true;
}

/// The number of parameters.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_get_parameter_count(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| int32(it.inner.get_parameter_count()))
}

/// The database's name for the parameter's type. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_get_parameter_type_name(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_parameter_type_name(position(index)?)?))
}

/// The parameter's type, an `ODBRIDGE_TYPES_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_get_parameter_type(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| Ok(it.inner.get_parameter_type(position(index)?)?.code()))
}

/// The parameter's direction, an `ODBRIDGE_PARAMETER_MODE_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_get_parameter_mode(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| Ok(it.inner.get_parameter_mode(position(index)?)?.code()))
}

/// `ODBRIDGE_PARAMETER_NO_NULLS`, `ODBRIDGE_PARAMETER_NULLABLE` or
/// `ODBRIDGE_PARAMETER_NULLABLE_UNKNOWN`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_is_nullable(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| Ok(it.inner.is_nullable(position(index)?)?.code()))
}

/// The most digits, characters or bytes that a value can have; 0 if unknown.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_get_precision(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| int32(it.inner.get_precision(position(index)?)?))
}

/// The digits after the point.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_get_scale(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_scale(position(index)?))
}

/// Whether the parameter takes signed numbers.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_is_signed(
    meta: ConstHandle<odbridge_parameter_meta_data>,
    index: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_signed(position(index)?))
}

/// Frees the description and its text. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_parameter_meta_data_free(meta: Handle<odbridge_parameter_meta_data>) {
    meta.free();
}
