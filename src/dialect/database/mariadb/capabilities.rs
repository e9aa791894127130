//! What the server can do. The limits of a table are those of the default storage engine.

use super::MariaDb;
use crate::dialect::Database;
use crate::dialect::capabilities::{
    Capabilities, Case, Ddl, EVERY_ISOLATION, Level, Limits, Names, NullOrder, Syntax, Usage,
};
use crate::dialect::database::{generic, isolation_level};
use crate::error::{ErrorKind, Result};

const SETTINGS: &str = "SELECT VERSION(), USER(), CAST(@@read_only AS CHAR) IN ('ON', '1'), \
       @@lower_case_table_names, @@max_allowed_packet, @@max_connections, \
       @@default_storage_engine = 'InnoDB', CONCAT('a', NULL) IS NULL, \
       (SELECT character_maximum_length FROM information_schema.columns \
        WHERE table_schema = 'information_schema' AND table_name = 'PROCESSLIST' \
        AND column_name = 'USER')";

/// The variable's name depends on the server's version.
const DEFAULT_ISOLATION: &str =
    "SHOW GLOBAL VARIABLES WHERE Variable_name IN ('tx_isolation', 'transaction_isolation')";

const NAME: u64 = 64;

pub(super) fn read(server: MariaDb, database: &mut dyn Database) -> Result<Capabilities> {
    let row = database.first(SETTINGS, &[])?;
    let (account, packet, innodb): (&str, u64, bool) = (row.get(1)?, row.get(4)?, row.get(6)?);
    let case = match row.get::<i32>(3)? {
        0 => Case::Sensitive,
        1 => Case::Lower,
        _ => Case::Kept,
    };
    Ok(Capabilities {
        product: server.product().into(),
        version: row.get(0)?,
        user: account.rsplit_once('@').map(|(user, _host)| user.to_owned()),
        read_only: row.get(2)?,
        null_order: Some(NullOrder::Low),
        ddl: Some(Ddl::Commits),
        concurrent_transactions: true,
        default_isolation: isolation_level(database.first(DEFAULT_ISOLATION, &[])?.get(1)?)?,
        isolation_levels: EVERY_ISOLATION,
        procedures: true,
        named_parameters: true,
        names: Names {
            quote: '`',
            catalog_term: "database".into(),
            procedure_term: "procedure".into(),
            catalogs: Usage::EVERYWHERE,
            ..Names::tested(case, case)
        },
        syntax: Syntax {
            odbc_grammar: Level::Entry,
            sql92: Level::Partial,
            full_outer_joins: false,
            concatenation_keeps_null: row.get(7)?,
            ..Syntax::USUAL
        },
        limits: Limits {
            catalog_name: NAME,
            table_name: NAME,
            column_name: NAME,
            procedure_name: NAME,
            user_name: if server == MariaDb::MySql {
                32
            } else {
                row.get::<Option<u64>>(8)?.unwrap_or(0)
            },
            table_columns: if innodb { 1017 } else { 0 },
            index_columns: if server == MariaDb::MariaDb { 32 } else { 16 },
            joined_tables: 61,
            index_size: if innodb { 3072 } else { 0 },
            row_size: 65_535,
            value_size: packet,
            // A packet starts with a command's byte, and must stay below the limit.
            statement_size: packet.saturating_sub(2),
            connections: row.get(5)?,
            ..Limits::default()
        },
        ..Capabilities::default()
    })
}

pub(super) fn keywords(database: &mut dyn Database) -> Result<Vec<String>> {
    match database.query("SELECT word FROM information_schema.keywords", &[]) {
        Ok(rows) => rows.iter().map(|row| row.get(0)).collect(),
        // Older servers lack the table.
        Err(error) if error.kind() == ErrorKind::Syntax => {
            generic::capabilities::keywords(database)
        }
        Err(error) => Err(error),
    }
}
