//! The tables and procedures, and the text of each statement.

use std::ops::Range;

use odbridge::{Connection, Result, Value};

use crate::routines::{Routine, routines_of};
use crate::step::{Id, Row, Sql};
use crate::support::{Database, Engine};

/// The rows that `update_row` writes an id to, each once in a program.
pub const SLOTS: i64 = 3;

pub const INSERT: &str = "INSERT INTO t (id, n) VALUES (?, ?)";

/// Table `t` holds id 0, for duplicates.
pub fn create(database: &Database, connection: &Connection) -> Result<()> {
    let deferred = "REFERENCES numbers (n) DEFERRABLE INITIALLY DEFERRED";
    let checked = format!("CHECK (typeof(n) <> 'text') {deferred}");
    let constraints = database.pick(checked.as_str(), deferred, "");
    let rows = |count, row: fn(i64) -> String| (1..=count).map(row).collect::<Vec<_>>().join(", ");
    let mut statements = vec![
        "CREATE TABLE numbers (n INTEGER PRIMARY KEY)".to_owned(),
        format!("INSERT INTO numbers VALUES {}", rows(12, |n| format!("({n})"))),
        "CREATE TABLE slots (slot INTEGER PRIMARY KEY, id BIGINT)".to_owned(),
        format!("INSERT INTO slots VALUES {}", rows(SLOTS, |slot| format!("({slot}, 0)"))),
        format!("CREATE TABLE t (id BIGINT PRIMARY KEY, n INTEGER {constraints})"),
        "INSERT INTO t (id) VALUES (0)".to_owned(),
    ];
    for (index, routine) in routines_of(database.engine).iter().enumerate() {
        let body = routine.text("first_id");
        statements.push(format!(
            "CREATE PROCEDURE p{index}(first_id BIGINT) {}",
            match database.engine {
                Engine::Postgresql => format!("LANGUAGE plpgsql AS $$ BEGIN {body}END $$"),
                _ => format!("BEGIN {body}END"),
            }
        ));
    }
    let statement = connection.create_statement()?;
    if database.engine == Engine::Sqlite {
        // Only with a write-ahead log are rows computed as they are fetched.
        statement.execute("PRAGMA journal_mode = WAL")?;
    }
    statements.iter().try_for_each(|sql| statement.execute(sql).map(drop))
}

pub fn stored(observer: &Connection, ids: &Range<Id>) -> Result<Vec<Id>> {
    let range = format!("id >= {} AND id < {}", ids.start, ids.end);
    let sql =
        format!("SELECT id FROM t WHERE {range} UNION ALL SELECT id FROM slots WHERE {range}");
    observer.create_statement()?.execute_query(&sql)?.into_rows().collect()
}

/// Overflows in the tenth row.
pub fn failing_query(engine: Engine) -> &'static str {
    match engine {
        Engine::Sqlite => "SELECT abs(-9223372036854775807 - n / 10) FROM numbers",
        _ => "SELECT 9223372036854775798 + n FROM numbers",
    }
}

pub fn block(engine: Engine, routine: &Routine, first: Id) -> String {
    let body = routine.text(&first.to_string());
    match engine {
        Engine::Postgresql => format!("DO $$ BEGIN {body}END $$"),
        _ => format!("BEGIN NOT ATOMIC {body}END"),
    }
}

fn second_column(row: Row) -> Option<&'static str> {
    match row {
        Row::Orphan => Some("99"),
        Row::BadValue => Some("abc"),
        Row::Truncated => Some("12abc"),
        _ => None,
    }
}

/// The parameters of [`INSERT`].
pub fn insert_parameters(id: Id, row: Row) -> (Id, Option<&'static str>) {
    (if row == Row::Duplicate { 0 } else { id }, second_column(row))
}

/// Joins statements into one text. With `markers`, their values become parameters.
pub fn render(statements: &[Sql], markers: bool) -> (String, Vec<Value>) {
    let mut parameters = Vec::new();
    let mut value = |value: Value, literal: String| {
        if !markers {
            return literal;
        }
        parameters.push(value);
        "?".to_owned()
    };
    let texts: Vec<_> = statements.iter().map(|sql| text(*sql, &mut value)).collect();
    (texts.join("; "), parameters)
}

fn text(sql: Sql, value: &mut impl FnMut(Value, String) -> String) -> String {
    match sql {
        Sql::Insert(id, row) => {
            let id = value(id.into(), id.to_string());
            let n =
                second_column(row).map_or("NULL".to_owned(), |n| value(n.into(), format!("'{n}'")));
            // The first row of a failing statement is good, so that there is something to undo.
            let (conflict, tail) = match row {
                Row::Duplicate => ("", ", (0, NULL)"),
                Row::OrRollback => (" OR ROLLBACK", ", (0, NULL)"),
                Row::BadSyntax => ("", " oops"),
                _ => ("", ""),
            };
            format!("INSERT{conflict} INTO t (id, n) VALUES ({id}, {n}){tail}")
        }
        Sql::Select => "SELECT id FROM t WHERE id = 0".to_owned(),
        // These change nothing, which keeps them cheap. MariaDB commits before them all the same.
        Sql::Ddl => "DROP TABLE IF EXISTS missing".to_owned(),
        Sql::FailingDdl => "DROP TABLE missing".to_owned(),
        Sql::Begin => "BEGIN".to_owned(),
        Sql::Commit => "COMMIT".to_owned(),
        Sql::CommitAndChain => "COMMIT AND CHAIN".to_owned(),
        Sql::Rollback => "ROLLBACK".to_owned(),
        Sql::RollbackAndChain => "ROLLBACK AND CHAIN".to_owned(),
        Sql::SetTransaction => "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ".to_owned(),
        Sql::Savepoint(name) => format!("SAVEPOINT {name}"),
        Sql::Release(name) => format!("RELEASE SAVEPOINT {name}"),
        Sql::RollbackTo(name) => format!("ROLLBACK TO SAVEPOINT {name}"),
        Sql::SetAutocommit(on) => format!("SET autocommit = {}", u8::from(on)),
        // The names of branches are shared by the whole server.
        Sql::XaStart => format!("XA START 'programs_{:x}'", fastrand::u64(..)),
        Sql::SetCompletionType(kind) => format!("SET completion_type = {kind}"),
    }
}
