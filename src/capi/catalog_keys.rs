//! The calls of `odbridge_database_meta_data` that list keys and indexes.

use super::boundary::{ErrorOut, Handle, Out, Text};
use super::{odbridge_database_meta_data, odbridge_result_set, odbridge_status};
use crate::BestRowScope;

/// The columns of a table's primary key, by name. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_primary_keys(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_primary_keys(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
            )
            .and_then(Handle::new)
    })
}

/// The columns of a table's foreign keys. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_imported_keys(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_imported_keys(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
            )
            .and_then(Handle::new)
    })
}

/// The columns of the foreign keys that refer to a table. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_exported_keys(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_exported_keys(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
            )
            .and_then(Handle::new)
    })
}

/// The columns of the foreign keys by which one table refers to another. The caller frees `*out`
/// with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_cross_reference(
    meta: Handle<odbridge_database_meta_data>,
    parent_catalog: Text,
    parent_schema: Text,
    parent_table: Text,
    foreign_catalog: Text,
    foreign_schema: Text,
    foreign_table: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_cross_reference(
                parent_catalog.optional("parent_catalog")?,
                parent_schema.optional("parent_schema")?,
                parent_table.get("parent_table")?,
                foreign_catalog.optional("foreign_catalog")?,
                foreign_schema.optional("foreign_schema")?,
                foreign_table.get("foreign_table")?,
            )
            .and_then(Handle::new)
    })
}

/// The key columns of a table's indexes. Statistics are always the last estimates. The caller frees
/// `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_index_info(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    unique: bool,
    approximate: bool,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_index_info(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
                unique,
                approximate,
            )
            .and_then(Handle::new)
    })
}

/// The columns that identify a row. `scope` is an `ODBRIDGE_BEST_ROW_` constant. The caller frees
/// `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_best_row_identifier(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    scope: i32,
    nullable: bool,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_best_row_identifier(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
                BestRowScope::from_code(scope)?,
                nullable,
            )
            .and_then(Handle::new)
    })
}

/// The columns that change by themselves when a row is updated. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_version_columns(
    meta: Handle<odbridge_database_meta_data>,
    catalog: Text,
    schema: Text,
    table: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| {
        it.inner
            .get_version_columns(
                catalog.optional("catalog")?,
                schema.optional("schema")?,
                table.get("table")?,
            )
            .and_then(Handle::new)
    })
}
