//! The calls of `odbridge_database_meta_data` that list routines and types.

use super::boundary::{ErrorOut, Handle, Out, Text, slice_argument};
use super::{odbridge_database_meta_data, odbridge_result_set, odbridge_status};
use crate::{JdbcType, Result};

/// The stored procedures. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_procedures(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    procedure_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_procedures(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                procedure_pattern.optional("procedure_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The parameters of procedures. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_procedure_columns(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    procedure_pattern: Text,
    column_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_procedure_columns(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                procedure_pattern.optional("procedure_pattern")?,
                column_pattern.optional("column_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The functions. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_functions(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    function_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_functions(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                function_pattern.optional("function_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The return values, parameters and result columns of functions. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_function_columns(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    function_pattern: Text,
    column_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_function_columns(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                function_pattern.optional("function_pattern")?,
                column_pattern.optional("column_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The database's built-in types. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_type_info(
    meta: Handle<odbridge_database_meta_data>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_type_info().and_then(Handle::new))
}

/// The user-defined types with the given type codes, or all if `types` is NULL. The caller frees
/// `*out` with `odbridge_result_set_free`.
///
/// # Safety
/// `types` is NULL or has `count` readable numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_database_meta_data_get_udts(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    type_pattern: Text,
    types: *const i32,
    count: usize,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let types = unsafe { slice_argument(types, count) }?;
        let types = types.map(|all| {
            all.iter().map(|&code| JdbcType::from_code(code)).collect::<Result<Vec<_>>>()
        });
        let types = types.transpose()?;
        it.inner
            .get_udts(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                type_pattern.optional("type_pattern")?,
                types.as_deref(),
            )
            .and_then(Handle::new)
    })
}

/// The types that inherit from others. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_super_types(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    type_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_super_types(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                type_pattern.optional("type_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The attributes of structured types. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_attributes(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    type_pattern: Text,
    attribute_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_attributes(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                type_pattern.optional("type_pattern")?,
                attribute_pattern.optional("attribute_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The names of client info. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_client_info_properties(
    meta: Handle<odbridge_database_meta_data>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_client_info_properties().and_then(Handle::new))
}
