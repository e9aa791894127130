//! What PostgreSQL can do.

use crate::dialect::Database;
use crate::dialect::capabilities::{
    Capabilities, Case, Ddl, EVERY_ISOLATION, Level, Limits, Names, NullOrder, Syntax, Usage,
};
use crate::dialect::database::isolation_level;
use crate::error::Result;

const SETTINGS: &str = "SELECT current_setting('server_version'), session_user, \
       pg_is_in_recovery(), current_setting('is_superuser') = 'on', \
       current_setting('max_identifier_length'), current_setting('max_index_keys'), \
       current_setting('max_connections'), reset_val \
     FROM pg_catalog.pg_settings WHERE name = 'default_transaction_isolation'";

/// What a query selects, sorts by and groups by shares one list.
const TARGET_LIST: u64 = 1664;

pub(super) fn read(database: &mut dyn Database) -> Result<Capabilities> {
    let row = database.first(SETTINGS, &[])?;
    let (superuser, name) = (row.get(3)?, row.get(4)?);
    Ok(Capabilities {
        product: "PostgreSQL".into(),
        version: row.get(0)?,
        user: row.get(1)?,
        read_only: row.get(2)?,
        all_procedures_callable: superuser,
        all_tables_selectable: superuser,
        null_order: Some(NullOrder::High),
        ddl: Some(Ddl::Transactional),
        concurrent_transactions: true,
        default_isolation: isolation_level(row.get(7)?)?,
        isolation_levels: EVERY_ISOLATION,
        procedures: true,
        named_parameters: true,
        ref_cursors: true,
        names: Names {
            catalog_term: "database".into(),
            schema_term: "schema".into(),
            procedure_term: "procedure".into(),
            schemas: Usage::EVERYWHERE,
            ..Names::tested(Case::Lower, Case::Sensitive)
        },
        syntax: Syntax { odbc_grammar: Level::Middle, ..Syntax::USUAL },
        limits: Limits {
            catalog_name: name,
            schema_name: name,
            table_name: name,
            column_name: name,
            procedure_name: name,
            user_name: name,
            table_columns: 1600,
            index_columns: row.get(5)?,
            select_columns: TARGET_LIST,
            group_by_columns: TARGET_LIST,
            order_by_columns: TARGET_LIST,
            // The largest allocation, less a value's header.
            value_size: (1 << 30) - 1 - 4,
            connections: row.get(6)?,
            ..Limits::default()
        },
        ..Capabilities::default()
    })
}

pub(super) fn keywords(database: &mut dyn Database) -> Result<Vec<String>> {
    let rows = database.query("SELECT word FROM pg_catalog.pg_get_keywords()", &[])?;
    rows.iter().map(|row| row.get(0)).collect()
}
