//! A MariaDB session's settings.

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

const ROLE: &str = "CURRENT_ROLE()";
const CATALOG: &str = "DATABASE()";

pub(super) fn save(database: &mut dyn Database) -> Result<Settings> {
    let mut settings = Vec::new();
    let row = database.first(&format!("SELECT {ROLE}, {CATALOG} LIMIT 1"), &[])?;
    for (index, name) in [ROLE, CATALOG].into_iter().enumerate() {
        settings.push((name.to_owned(), row.get::<Option<String>>(index)?.unwrap_or_default()));
    }
    for row in database.query(VARIABLES, &[])? {
        settings.push((row.get(0)?, row.get(1)?));
    }
    Ok(settings)
}

pub(super) fn restore(database: &mut dyn Database, saved: &Settings) -> Result<()> {
    database.execute("UNLOCK TABLES")?;
    database.execute("SET SESSION timestamp = DEFAULT, insert_id = 0")?;
    let now = save(database)?;
    for (name, value) in saved.iter().filter(|setting| !now.contains(setting)) {
        database.execute(&match (name.as_str(), value.as_str()) {
            (ROLE, "") => "SET ROLE NONE".to_owned(),
            (ROLE, _) => format!("SET ROLE {}", quote_identifier(value, '`')?),
            (CATALOG, "") => {
                return Err(SqlError::unsupported("a chosen database cannot be unchosen"));
            }
            (CATALOG, _) => format!("USE {}", quote_identifier(value, '`')?),
            _ => format!("SET SESSION {name} = {value}"),
        })?;
    }
    Ok(())
}
