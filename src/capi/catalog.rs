//! The calls of `odbridge_database_meta_data` that list schemas, tables and columns.

use super::boundary::{ErrorOut, Handle, Out, Text, slice_argument};
use super::{odbridge_database_meta_data, odbridge_result_set, odbridge_status};
use crate::Result;

/// The catalogs that the connection can use. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_catalogs(
    meta: Handle<odbridge_database_meta_data>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_catalogs().and_then(Handle::new))
}

/// All schemas. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_schemas(
    meta: Handle<odbridge_database_meta_data>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_schemas().and_then(Handle::new))
}

/// The schemas of a catalog whose names match a pattern. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_schemas_with(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_schemas_with(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The values that `TABLE_TYPE` can have. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_table_types(
    meta: Handle<odbridge_database_meta_data>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_table_types().and_then(Handle::new))
}

/// The tables and views of the given types, or of all if `types` is NULL. Here and in the other
/// catalog calls, a NULL catalog, schema or pattern does not narrow the search, and an empty one
/// finds what has none. In a pattern `%` is any text, `_` is one character, and a backslash makes
/// either stand for itself. The caller frees `*out` with `odbridge_result_set_free`.
///
/// # Safety
/// `types` is NULL or has `count` readable strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_database_meta_data_get_tables(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    table_pattern: Text,
    types: *const Text,
    count: usize,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let types = unsafe { slice_argument(types, count) }?;
        let types =
            types.map(|all| all.iter().map(|name| name.get("types[]")).collect::<Result<Vec<_>>>());
        let types = types.transpose()?;
        it.inner
            .get_tables(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                table_pattern.optional("table_pattern")?,
                types.as_deref(),
            )
            .and_then(Handle::new)
    })
}

/// The columns of tables and views. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_columns(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    table_pattern: Text,
    column_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_columns(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                table_pattern.optional("table_pattern")?,
                column_pattern.optional("column_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The columns that can be selected only by name. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_pseudo_columns(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    table_pattern: Text,
    column_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_pseudo_columns(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                table_pattern.optional("table_pattern")?,
                column_pattern.optional("column_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The tables that inherit from others. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_super_tables(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    table_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_super_tables(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                table_pattern.optional("table_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The privileges that were granted on tables. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_table_privileges(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema_pattern: Text,
    table_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_table_privileges(
                catalog.optional("catalog")?,
                schema_pattern.optional("schema_pattern")?,
                table_pattern.optional("table_pattern")?,
            )
            .and_then(Handle::new)
    })
}

/// The privileges on a table's columns. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_column_privileges(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    column_pattern: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_column_privileges(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
                column_pattern.optional("column_pattern")?,
            )
            .and_then(Handle::new)
    })
}
