//! What SQLite can do. Its limits are those that it was compiled with.

use crate::dialect::Database;
use crate::dialect::capabilities::{
    Capabilities, Case, Ddl, Level, Limits, Names, NullOrder, Storage, Syntax, version_numbers,
};
use crate::error::Result;

/// SQL has no way to list them. Those of SQL:2003 are left out.
pub(super) const KEYWORDS: &str = "ABORT ANALYZE ATTACH AUTOINCREMENT CONFLICT DATABASE DETACH DO \
    EXCLUSIVE EXPLAIN FAIL GLOB GROUPS IF IGNORE INDEX INDEXED INSTEAD ISNULL LIMIT MATERIALIZED \
    NOTHING NOTNULL OFFSET PLAN PRAGMA QUERY RAISE REGEXP REINDEX RENAME REPLACE RETURNING TEMP \
    VACUUM VIRTUAL";

pub(super) fn read(database: &mut dyn Database) -> Result<Capabilities> {
    let version: String = database.first("SELECT sqlite_version()", &[])?.get(0)?;
    let foreign_keys = database.first("PRAGMA foreign_keys", &[])?.get::<Option<bool>>(0)?;
    let options = database.query("PRAGMA compile_options", &[])?;
    let compiled = |prefix: &str, default: u64| {
        let mut texts = options.iter().filter_map(|row| row.get::<&str>(0).ok());
        texts.find_map(|text| text.strip_prefix(prefix)?.parse().ok()).unwrap_or(default)
    };
    let columns = compiled("MAX_COLUMN=", 2000);
    let length = compiled("MAX_LENGTH=", 1_000_000_000);
    let release = version_numbers(&version);
    Ok(Capabilities {
        product: "SQLite".into(),
        version,
        all_procedures_callable: true,
        all_tables_selectable: true,
        storage: Storage::File,
        null_order: Some(NullOrder::Low),
        ddl: Some(Ddl::Transactional),
        concurrent_transactions: true,
        default_isolation: super::SERIALIZABLE,
        isolation_levels: super::SERIALIZABLE,
        names: Names::tested(Case::Kept, Case::Kept),
        syntax: Syntax {
            // The higher levels need GRANT, ALL and ANY.
            odbc_grammar: Level::Entry,
            sql92: Level::Partial,
            quantified_subqueries: false,
            drop_column: release >= (3, 35),
            full_outer_joins: release >= (3, 39),
            constraints: foreign_keys == Some(true),
            ..Syntax::USUAL
        },
        limits: Limits {
            table_columns: columns,
            index_columns: columns,
            select_columns: columns,
            group_by_columns: columns,
            order_by_columns: columns,
            joined_tables: 64,
            row_size: length,
            row_size_includes_blobs: true,
            value_size: length,
            statement_size: compiled("MAX_SQL_LENGTH=", 1_000_000_000),
            ..Limits::default()
        },
        ..Capabilities::default()
    })
}
