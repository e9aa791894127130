//! A session's settings.

use super::{MariaDb, show_all};
use crate::dialect::{Database, Settings};
use crate::error::{Result, SqlError};
use crate::sql::quote_identifier;

/// Each value as SQL: text in hexadecimal, which means the same in every SQL mode. The variables
/// that are left out change by themselves, or are the driver's.
const VARIABLES: &str = "SELECT VARIABLE_NAME, CASE \
       WHEN SESSION_VALUE = '' AND VARIABLE_TYPE <> 'SET' THEN 'DEFAULT' \
       WHEN VARIABLE_TYPE REGEXP 'INT|DOUBLE' THEN SESSION_VALUE \
       ELSE CONCAT('_utf8mb4 X''', HEX(SESSION_VALUE), '''') END \
     FROM information_schema.SYSTEM_VARIABLES \
     WHERE VARIABLE_SCOPE <> 'GLOBAL' AND READ_ONLY = 'NO' AND SESSION_VALUE IS NOT NULL \
       AND VARIABLE_NAME NOT IN ('AUTOCOMMIT', 'TIMESTAMP', 'IDENTITY', 'INSERT_ID', \
         'LAST_INSERT_ID', 'RAND_SEED1', 'RAND_SEED2', 'GTID_SEQ_NO', 'WSREP_GTID_SEQ_NO', \
         'CHARACTER_SET_DATABASE', 'COLLATION_DATABASE') \
     ORDER BY VARIABLE_NAME LIMIT 100000";

/// MySQL has those in a table only with its performance schema. This also lists the global ones.
const SHOWN_VARIABLES: &str = "SHOW SESSION VARIABLES WHERE Variable_name NOT IN ('autocommit', \
       'timestamp', 'identity', 'insert_id', 'last_insert_id', 'rand_seed1', 'rand_seed2', \
       'character_set_database', 'collation_database', 'statement_id', 'warning_count', \
       'error_count', 'gtid_executed', 'gtid_owned', 'gtid_purged', 'sql_select_limit')";

const GLOBAL_ONLY: i32 = 1229;
const READ_ONLY: i32 = 1238;
const SESSION_READ_ONLY: i32 = 1621;

const SELECT_LIMIT: &str = "sql_select_limit";
const ROLE: &str = "CURRENT_ROLE()";
const CATALOG: &str = "DATABASE()";

pub(super) fn save(server: MariaDb, database: &mut dyn Database) -> Result<Settings> {
    let mut settings = Vec::new();
    let row = database.first(&format!("SELECT {ROLE}, {CATALOG} LIMIT 1"), &[])?;
    for (index, name) in [ROLE, CATALOG].into_iter().enumerate() {
        settings.push((name.to_owned(), row.get::<Option<String>>(index)?.unwrap_or_default()));
    }
    if server == MariaDb::MariaDb {
        for row in database.query(VARIABLES, &[])? {
            settings.push((row.get(0)?, row.get(1)?));
        }
        return Ok(settings);
    }
    // The list may be read with this one changed.
    let limit = database.first(&format!("SELECT @@{SELECT_LIMIT} LIMIT 1"), &[])?;
    settings.push((SELECT_LIMIT.into(), limit.get(0)?));
    for row in show_all(database, SHOWN_VARIABLES)? {
        let name: String = row.get(0)?;
        let value = as_sql(&name, row.get::<Option<&str>>(1)?.unwrap_or_default());
        settings.push((name, value));
    }
    Ok(settings)
}

/// `SHOW` gives no types, and gives NULL as empty text.
fn as_sql(name: &str, shown: &str) -> String {
    let is_set = matches!(name, "sql_mode" | "session_track_system_variables");
    if shown.is_empty() && !is_set {
        "DEFAULT".into()
    } else if shown.parse::<f64>().is_ok_and(f64::is_finite) && !shown.starts_with('+') {
        shown.into()
    } else {
        format!("_utf8mb4 X'{}'", hex::encode(shown))
    }
}

pub(super) fn restore(
    server: MariaDb,
    database: &mut dyn Database,
    saved: &Settings,
) -> Result<()> {
    database.execute("UNLOCK TABLES")?;
    database.execute("SET SESSION timestamp = DEFAULT, insert_id = 0")?;
    let now = save(server, database)?;
    for (name, value) in saved.iter().filter(|setting| !now.contains(setting)) {
        let restored = database.execute(&match (name.as_str(), value.as_str()) {
            (ROLE, "") => "SET ROLE NONE".to_owned(),
            // It lists its roles as SQL.
            (ROLE, _) if server == MariaDb::MySql => format!("SET ROLE {value}"),
            (ROLE, _) => format!("SET ROLE {}", quote_identifier(value, '`')?),
            (CATALOG, "") => {
                return Err(SqlError::unsupported("a chosen database cannot be unchosen"));
            }
            (CATALOG, _) => super::use_catalog(value)?,
            _ => format!("SET SESSION {name} = {value}"),
        });
        match restored {
            // The server's administrator has changed it.
            Err(error)
                if matches!(error.vendor_code(), GLOBAL_ONLY | READ_ONLY | SESSION_READ_ONLY) => {}
            restored => restored?,
        }
    }
    Ok(())
}
