//! How each server is asked whether a transaction is open, and how many have ended.

use crate::dialect::Database;
use crate::dialect::database::mariadb::errors::ONLY_OUTSIDE_TRANSACTION;
use crate::dialect::database::mariadb::{MariaDb, show_all};
use crate::dialect::transactions::{Activity, Mark, Status};
use crate::error::Result;

/// MySQL has no `@@in_transaction`, but refuses to set this variable in one. Any user may.
const IDLE_ONLY: &str = "SET SESSION session_track_gtids = @@session.session_track_gtids";

/// The counters of the statements that commit.
const COMMITTING: &str = "^COM_(BEGIN|COMMIT|ALTER|CREATE|DROP|RENAME|TRUNCATE|GRANT|REVOKE|LOCK|\
     ANALYZE|CHECK$|OPTIMIZE|REPAIR|FLUSH|RESET|INSTALL|UNINSTALL)";

/// It starts nothing. On MariaDB it also keeps the warnings of the statement before it.
pub(super) fn status(server: MariaDb, database: &mut dyn Database) -> Result<Status> {
    let is_open = match server {
        MariaDb::MariaDb => "@@in_transaction",
        MariaDb::MySql => match database.execute(IDLE_ONLY) {
            Err(error) if error.vendor_code() == ONLY_OUTSIDE_TRANSACTION => "1",
            set => set.map(|()| "0")?,
        },
    };
    let sql = format!("SELECT {is_open}, @@autocommit, @@completion_type LIMIT 1");
    let row = database.first(&sql, &[])?;
    Ok(Status {
        activity: if row.get(0)? { Activity::Open } else { Activity::Idle },
        auto_commit: Some(row.get(1)?),
        completion: row.get(2)?,
        ..Status::default()
    })
}

/// The session's statements that commit, its rollbacks, its savepoint statements, and the times
/// that the server undid work. Those inside routines count too.
pub(super) fn counts(server: MariaDb, database: &mut dyn Database) -> Result<Mark> {
    let kinds = [
        format!("VARIABLE_NAME REGEXP '{COMMITTING}' AND VARIABLE_NAME NOT LIKE '%TEMPORARY%'"),
        "VARIABLE_NAME = 'COM_ROLLBACK'".into(),
        "VARIABLE_NAME LIKE 'COM%SAVEPOINT'".into(),
        "VARIABLE_NAME = 'HANDLER_ROLLBACK'".into(),
    ];
    if server == MariaDb::MySql {
        return shown_counts(database, &kinds.join(" OR "));
    }
    let sql = format!(
        "SELECT {} FROM information_schema.SESSION_STATUS \
         WHERE VARIABLE_NAME LIKE 'COM%' OR VARIABLE_NAME LIKE 'HANDLER_ROLLBACK' LIMIT 1",
        kinds.map(|kind| format!("SUM(IF({kind}, VARIABLE_VALUE, 0))")).join(", ")
    );
    let row = database.first(&sql, &[])?;
    Ok(Mark([row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?]))
}

/// No table of MySQL's has the counters of statements.
fn shown_counts(database: &mut dyn Database, wanted: &str) -> Result<Mark> {
    let mut counts = [0; 4];
    let sql = format!("SHOW SESSION STATUS WHERE {wanted}");
    for row in show_all(database, &sql)? {
        let kind = match row.get(0)? {
            "Com_rollback" => 1,
            name if str::ends_with(name, "savepoint") => 2,
            "Handler_rollback" => 3,
            _ => 0,
        };
        counts[kind] += row.get::<i64>(1)?;
    }
    Ok(Mark(counts))
}
