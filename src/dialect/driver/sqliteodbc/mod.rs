//! sqliteodbc. Each workaround is for version 0.9998.

mod columns;
mod exact;
mod keys;
#[cfg(test)]
mod tests;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::options::refused;
use super::{
    Cancellation, MAX_STATEMENTS, Options, Profile, Recovery, StandardProperties, Streaming,
};
use crate::dialect::database::sqlite::{Sqlite, errors::classify};
use crate::dialect::{Adaptation, Database, Dialect, writing};
use crate::error::{Result, SqlError, state};
use crate::odbc::{self, Encoding};
use crate::sql::Part;

pub(super) const PROFILE: Profile = Profile {
    name: "sqliteodbc",
    library: Some("sqlite3odbc"),
    picked_with: Some("sqlite"),
    is_stranger: false,
    keeps_timeouts: false,
    amend: |profile, connection, dialect| {
        if dialect.name() == Sqlite.name() {
            let version = connection.info_text(odbc::info::DBMS_VER).unwrap_or_default();
            profile.exact_reads = Some(exact::ExactDoubles::for_version(&version));
            profile.exact_values = true;
            // At SQL_ATTR_MAX_ROWS it leaves a statement running, to go on in its next execution.
            profile.limits_in_sql = true;
            // The dialect's probe shows any change of the schema.
            (profile.max_statements, profile.keeps_old_columns) = (MAX_STATEMENTS, false);
        }
    },
    encoding: Encoding::Utf8,
    own_environment: true,
    vocabulary: Some(&keys::VOCABULARY),
    map_properties,
    add_options,
    quote_option,
    // These undo the rest of what LongNames does.
    set_up: &["PRAGMA full_column_names = 0", "PRAGMA short_column_names = 1"],
    vet,
    classify_connecting,
    adapt,
    is_stale_plan,
    counts_only_writes: true,
    cancellation: Cancellation::SpareStatementRepeatedly,
    transactions_unprepare: false,
    readers_wait_in_vain: true,
    bind: |argument, scratch| writing::untyped(argument.value, scratch),
    describes_parameters: false,
    read_column: columns::read_column,
    recovery: Recovery::Rewind,
    streaming: Streaming::ForwardOnlyCursor,
    buffers_results: true,
    one_active_result: false,
    shape_may_change: false,
    describes_once: true,
    ..Profile::GENERIC
};

/// The driver copies the path into a buffer of this size, and cuts the rest.
const PATH_LIMIT: usize = 511;
const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn map_properties(
    properties: &StandardProperties,
    settings: &mut odbc::ConnectionString,
) -> Result<()> {
    properties.allow_only(&["database_name"], "has no meaning for SQLite")?;
    if let Some(path) = &properties.database_name {
        settings.set("Database", path);
    }
    Ok(())
}

fn add_options(options: &mut Options<'_>) -> Result<()> {
    options.prefer("FKSupport", "1");
    let cut_labels = "a label would lose what comes before a dot";
    options.require("LongNames", "1", cut_labels);
    options.require("ShortNames", "0", cut_labels);
    // It streams only forward-only cursors, which are asked for only with a fetch size.
    options.prefer("StepAPI", "1");
    options.require("NoTXN", "0", "a rollback would undo nothing");
    let Some(path) = options.settings.get("Database") else { return Ok(()) };
    let path = match path.strip_prefix("file:") {
        _ if !path.contains(';') => path.to_owned(),
        Some(uri) => format!("file:{}", uri.replace(';', "%3B")),
        None => format!("file:{}", utf8_percent_encode(path, ESCAPED_IN_PATH)),
    };
    if path.len() > PATH_LIMIT {
        return Err(refused("Database", &format!("is longer than {PATH_LIMIT} bytes")));
    }
    options.settings.set("Database", path);
    Ok(())
}

fn quote_option(key: &str, value: &str) -> Result<String, &'static str> {
    match value.contains(';') {
        true => Err("holds a semicolon"),
        // The driver manager would read on to a closing brace.
        false if value.starts_with('{') && key.eq_ignore_ascii_case("Database") => {
            Ok(format!("./{value}"))
        }
        false if value.starts_with('{') => Err("starts with a brace"),
        false => Ok(value.to_owned()),
    }
}

/// The driver notices only after running the statement, so a write must not be tried again.
fn is_stale_plan(part: &Part, error: &SqlError) -> bool {
    part.reads() && error.message().starts_with("broken result set")
}

/// The driver takes a statement for a query, or not, by its first word.
fn adapt(part: &Part) -> Adaptation {
    let (writes, returning) = (part.write().is_some(), part.is_returning());
    let adaptation = match part.verb.as_str() {
        "VALUES" if part.query().is_some() => {
            Adaptation { prefix: "SELECT * FROM (", suffix: ")", ..Adaptation::NONE }
        }
        "WITH" if writes => {
            Adaptation { count_query: Some("SELECT changes()"), ..Adaptation::NONE }
        }
        _ if returning => {
            Adaptation { prefix: "WITH odbridge_rows AS (SELECT 1) ", ..Adaptation::NONE }
        }
        _ => Adaptation::NONE,
    };
    Adaptation { prepare_each_time: returning && part.text.contains('*'), ..adaptation }
}

fn classify_connecting(error: SqlError) -> SqlError {
    match error.vendor_code() {
        14 => error.with_sql_state(state::CONNECTION_REJECTED).at("cannot open the database file"),
        26 => error.with_sql_state(state::CONNECTION_REJECTED).at("the file is not a database"),
        _ => classify(error),
    }
}

/// With `NoTXN=1` the driver neither begins nor ends transactions, and reports success for both.
fn vet(database: &mut dyn Database) -> Result<()> {
    let auto_commit = database.connection().auto_commit()?;
    database.connection().set_auto_commit(false)?;
    if database.execute("BEGIN").is_ok() {
        database.execute("ROLLBACK")?;
        let message =
            "the driver keeps no transaction, as with NoTXN=1, so a rollback would undo nothing";
        return Err(SqlError::unsupported(message));
    }
    database.connection().set_auto_commit(auto_commit)
}
