//! `odbridge_struct`.

use std::ffi::c_char;

use super::array::values_argument;
use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out, Text, answer, entry, int32,
};
use super::{odbridge_connection, odbridge_status, odbridge_value};
use crate::{FromSql, Struct, Value};

/// A value of a structured type. It holds its attributes, so it outlives its connection. It comes
/// from a `_get_object` and goes to a `_set_object` or `_update_object` inside an `odbridge_value`.
pub struct odbridge_struct {
    inner: Struct,
    names: Names,
}

impl From<Struct> for odbridge_struct {
    fn from(inner: Struct) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_struct {
    const KIND: Kind = Kind::Struct;
    const SHARED: bool = true;
}

/// Makes a struct of the database's type `type_name`, from copies of `attributes`. A NULL attribute
/// is SQL NULL. The caller frees `*out` with `odbridge_struct_free`.
///
/// # Safety
/// `attributes` has `count` readable handles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_connection_create_struct(
    connection: Handle<odbridge_connection>,
    type_name: Text,
    attributes: *const ConstHandle<odbridge_value>,
    count: usize,
    out: Out<Handle<odbridge_struct>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let attributes = unsafe { values_argument(attributes, count, "attributes") }?;
        Handle::new(it.inner.create_struct(type_name.get("type_name")?, attributes)?)
    })
}

/// Makes a value of a struct, or NULL of NULL. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_struct(
    record: ConstHandle<odbridge_struct>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let given = (!record.is_null()).then(|| record.with(|it| Ok(it.inner.clone())));
        odbridge_value::handle(Value::from(given.transpose()?))
    })
}

/// The value as STRUCT, or NULL for NULL. The caller frees `*out` with `odbridge_struct_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_struct(
    value: ConstHandle<odbridge_value>,
    out: Out<Handle<odbridge_struct>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        Handle::optional(value.read(|it| Option::<Struct>::from_sql(it.as_ref()))?)
    })
}

/// The type's name after that of its schema. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_struct_get_sql_type_name(
    record: ConstHandle<odbridge_struct>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    record.answer(out, error, |it| it.names.keep(&it.inner.get_sql_type_name()))
}

/// The number of attributes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_struct_get_attribute_count(
    record: ConstHandle<odbridge_struct>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    record.answer(out, error, |it| int32(it.inner.get_attributes().len()))
}

/// A copy of one attribute, or NULL. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_struct_get_attribute(
    record: ConstHandle<odbridge_struct>,
    index: i32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    record.answer(out, error, |it| {
        odbridge_value::handle(entry(it.inner.get_attributes(), index)?.clone())
    })
}

/// The name of one attribute, or NULL if the type gives it none. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_struct_get_attribute_name(
    record: ConstHandle<odbridge_struct>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    record.answer(out, error, |it| {
        entry(it.inner.get_attributes(), index)?;
        let declared = entry(it.inner.declared_attributes(), index);
        declared.map_or(Ok(std::ptr::null()), |attribute| it.names.keep(&attribute.name))
    })
}

/// Frees the struct. Values that were made from it stay valid. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_struct_free(record: Handle<odbridge_struct>) {
    record.free();
}
