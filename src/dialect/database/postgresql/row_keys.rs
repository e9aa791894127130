//! The key by which a PostgreSQL table's rows are found again.

use crate::dialect::{Database, RowKeys};
use crate::error::Result;
use crate::sql::TableName;

const COLUMNS: &str = "SELECT format('%I.%I', n.nspname, c.relname), a.attname, \
       coalesce(a.attnum = ANY (k.columns), false) \
     FROM pg_catalog.pg_class c \
     JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace \
     JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped \
     LEFT JOIN LATERAL ( \
       SELECT u.columns FROM pg_catalog.pg_index i, \
         LATERAL (SELECT (i.indkey::int2[])[0 : i.indnkeyatts - 1] AS columns) u \
       WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid \
         AND i.indpred IS NULL AND i.indexprs IS NULL \
         AND NOT EXISTS (SELECT 1 FROM pg_catalog.pg_attribute x \
           WHERE x.attrelid = c.oid AND x.attnum = ANY (u.columns) AND NOT x.attnotnull) \
       ORDER BY i.indisprimary DESC, i.indnkeyatts, i.indexrelid LIMIT 1) k ON true \
     WHERE c.oid = to_regclass(?) ORDER BY a.attnum";

/// The driver leaves only text as it is, and the server reads an untyped parameter as the column's type.
const AS_TEXT: &str = "CAST($ AS text)";

pub(super) fn find(database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
    let (mut name, mut columns) = (table.sql.clone(), Vec::new());
    for row in database.query(COLUMNS, &[&table.sql])? {
        name = row.get(0)?;
        columns.push((row.get(1)?, row.get::<bool>(2)?.then_some(AS_TEXT)));
    }
    Ok(RowKeys::new(name, columns))
}
