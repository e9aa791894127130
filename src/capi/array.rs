//! `odbridge_array`.

use std::ffi::c_char;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out, Text, answer, int64, required,
    slice_argument, unsigned,
};
use super::{odbridge_connection, odbridge_result_set, odbridge_status, odbridge_value};
use crate::{Array, FromSql, Result, Value};

/// A SQL array. It holds its elements, so it outlives its result set and its connection. Each
/// further dimension is an element that is itself an array.
pub struct odbridge_array {
    inner: Array,
    names: Names,
}

impl From<Array> for odbridge_array {
    fn from(inner: Array) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_array {
    const KIND: Kind = Kind::Array;
    const SHARED: bool = true;
}

impl Handle<odbridge_array> {
    /// `None` for a NULL handle.
    pub(super) fn cloned(self) -> Result<Option<Array>> {
        (!self.is_null()).then(|| self.with(|it| Ok(it.inner.clone()))).transpose()
    }
}

/// Copies a list of values, which may be NULL if it is empty.
///
/// # Safety
/// `start` is NULL, or `count` handles can be read there.
pub(super) unsafe fn values_argument(
    start: *const ConstHandle<odbridge_value>,
    count: usize,
    name: &str,
) -> Result<Vec<Value>> {
    // SAFETY: the caller's promise.
    let handles = unsafe { slice_argument(start, count) }?.or((count == 0).then_some(&[]));
    let copy = |(number, handle): (usize, &ConstHandle<odbridge_value>)| {
        let value = handle.read(|value| Ok(value.clone()));
        value.map_err(|error| error.at(format_args!("entry {number} of `{name}`")))
    };
    (1..).zip(required(handles, name)?).map(copy).collect()
}

/// Makes an array of the database's type `type_name`, from copies of `elements`. A NULL element is
/// SQL NULL. The caller frees `*out` with `odbridge_array_free`.
///
/// # Safety
/// `elements` has `count` readable handles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_connection_create_array_of(
    connection: Handle<odbridge_connection>,
    type_name: Text,
    elements: *const ConstHandle<odbridge_value>,
    count: usize,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let elements = unsafe { values_argument(elements, count, "elements") }?;
        Handle::new(it.inner.create_array_of(type_name.get("type_name")?, elements)?)
    })
}

/// As `odbridge_connection_create_array_of`, with no connection: the elements' type is its base
/// type. The caller frees `*out` with `odbridge_array_free`.
///
/// # Safety
/// `elements` has `count` readable handles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_array_new(
    elements: *const ConstHandle<odbridge_value>,
    count: usize,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        // SAFETY: the caller's promise.
        let elements = unsafe { values_argument(elements, count, "elements") }?;
        Handle::new(Array::from_slice(&elements)?)
    })
}

/// Makes a value of an array, or NULL of NULL. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_array(
    array: ConstHandle<odbridge_array>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || odbridge_value::handle(array.cloned()?.into()))
}

/// The value as ARRAY, or NULL for NULL. The caller frees `*out` with `odbridge_array_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_array(
    value: ConstHandle<odbridge_value>,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        Handle::optional(value.read(|it| Option::<Array>::from_sql(it.as_ref()))?)
    })
}

/// The type of the elements of the last dimension, an `ODBRIDGE_TYPES_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_base_type(
    array: ConstHandle<odbridge_array>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| Ok(it.inner.get_base_type()?.code()))
}

/// The database's name for that type. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_base_type_name(
    array: ConstHandle<odbridge_array>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| it.names.keep(it.inner.get_base_type_name()?))
}

/// The number of elements in the first dimension.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_length(
    array: ConstHandle<odbridge_array>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| int64(it.inner.get_array()?.len() as u64))
}

/// The subscript that the first element has in SQL. The functions here count from 1 all the same.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_lower_bound(
    array: ConstHandle<odbridge_array>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| it.inner.lower_bound())
}

/// A copy of one element, or NULL. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_element(
    array: ConstHandle<odbridge_array>,
    index: i64,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| {
        odbridge_value::handle(it.inner.element(unsigned(index, "index")?)?.clone())
    })
}

/// An array of up to `count` elements from `index` on. The caller frees `*out` with
/// `odbridge_array_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_slice(
    array: ConstHandle<odbridge_array>,
    index: i64,
    count: i32,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| {
        Handle::new(it.inner.slice(unsigned(index, "index")?, unsigned(count, "count")?)?)
    })
}

/// A row for each element, with its index and its value. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_result_set(
    array: ConstHandle<odbridge_array>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| Handle::new(it.inner.get_result_set()?))
}

/// As `odbridge_array_get_result_set`, for up to `count` elements from `index` on. The caller frees
/// `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_get_result_set_with(
    array: ConstHandle<odbridge_array>,
    index: i64,
    count: i32,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    array.answer(out, error, |it| {
        let (index, count) = (unsigned(index, "index")?, unsigned(count, "count")?);
        Handle::new(it.inner.get_result_set_with(index, count)?)
    })
}

/// JDBC's `free`: lets go of the elements, after which other calls on the handle fail.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_close(
    array: Handle<odbridge_array>,
    error: ErrorOut,
) -> odbridge_status {
    array.run(error, |it| {
        it.inner.free();
        Ok(())
    })
}

/// Frees the array. Values and results that were made from it stay valid. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_array_free(array: Handle<odbridge_array>) {
    array.free();
}
