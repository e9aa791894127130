//! The tables and procedures, and the text of each statement.

use std::ops::Range;

use odbridge::{Connection, Result, Value};

use crate::route::{Dialect, Route, Server, Target};
use crate::routines::{Routine, routines_of};
use crate::step::{Id, Row, Sql};

/// The rows that `update_row` writes an id to, each once in a program.
pub const SLOTS: i64 = 3;

/// The table holds id 0, for duplicates. `unique_name` is for a database that is shared.
pub fn create(route: Route, unique_name: &str, connection: &Connection) -> Result<Target> {
    if route.server == Server::Sqlite {
        // Only with a write-ahead log are rows computed as they are fetched.
        connection.create_statement()?.execute("PRAGMA journal_mode = WAL")?;
    }
    if route.dialect == Dialect::Portable {
        return create_portable(route, unique_name, connection);
    }
    let deferred = "REFERENCES numbers (n) DEFERRABLE INITIALLY DEFERRED";
    let constraints = match route.dialect {
        Dialect::Sqlite => &format!("CHECK (typeof(n) <> 'text') {deferred}"),
        Dialect::Postgresql => deferred,
        _ => "",
    };
    let rows = |count, row: fn(i64) -> String| (1..=count).map(row).collect::<Vec<_>>().join(", ");
    let mut statements = vec![
        "CREATE TABLE numbers (n INTEGER PRIMARY KEY)".to_owned(),
        format!("INSERT INTO numbers VALUES {}", rows(12, |n| format!("({n})"))),
        "CREATE TABLE slots (slot INTEGER PRIMARY KEY, id BIGINT)".to_owned(),
        format!("INSERT INTO slots VALUES {}", rows(SLOTS, |slot| format!("({slot}, 0)"))),
        format!("CREATE TABLE t (id BIGINT PRIMARY KEY, n INTEGER {constraints})"),
        "INSERT INTO t (id) VALUES (0)".to_owned(),
    ];
    for (index, routine) in routines_of(route.dialect).iter().enumerate() {
        let body = routine.text("first_id");
        statements.push(format!(
            "CREATE PROCEDURE p{index}(first_id BIGINT) {}",
            match route.dialect {
                Dialect::Postgresql => format!("LANGUAGE plpgsql AS $$ BEGIN {body}END $$"),
                _ => format!("BEGIN {body}END"),
            }
        ));
    }
    let statement = connection.create_statement()?;
    statements.iter().try_for_each(|sql| statement.execute(sql).map(drop))?;
    let failing_query = Some(format!("SELECT {} FROM numbers", failing_expression(route.server)));
    Ok(Target { route, table: "t".into(), savepoints: true, bad_rows: Vec::new(), failing_query })
}

/// One table, whose ids from -12 to -1 stand for the numbers of the failing query.
fn create_portable(route: Route, table: &str, connection: &Connection) -> Result<Target> {
    let run = |sql: &str| connection.create_statement()?.execute(sql);
    let create =
        |key| run(&format!("CREATE TABLE {table} (id BIGINT NOT NULL{key}, n INTEGER NOT NULL)"));
    create(" PRIMARY KEY").or_else(|_| create(""))?;
    for n in 0..=12 {
        run(&format!("INSERT INTO {table} (id, n) VALUES ({}, {n})", n - 13 * i32::from(n > 0)))?;
    }
    let expression = failing_expression(route.server);
    let query = format!("SELECT {expression} FROM {table} WHERE id BETWEEN -12 AND -1");
    let read = |mut rows: odbridge::ResultSet| {
        while rows.next()? {}
        Ok(())
    };
    let failing_query = connection.query(&query, ()).and_then(read).is_err().then_some(query);
    let mut target = Target {
        route,
        table: table.into(),
        savepoints: false,
        bad_rows: Vec::new(),
        failing_query,
    };

    let count = || connection.query_one::<i64>(&format!("SELECT COUNT(*) FROM {table}"), ());
    let rows = [Row::Null, Row::Duplicate, Row::BadSyntax, Row::BadValue, Row::Truncated];
    for (id, row) in (-100..).step_by(2).zip(rows) {
        // A driver may convert a parameter whose literal the database refuses.
        let (before, mut accepted) = (count()?, 0);
        for (id, markers) in [(id, false), (id + 1, true)] {
            let (sql, parameters) = render(&target, &[Sql::Insert(id, row)], markers);
            accepted += i64::from(connection.execute(&sql, &parameters[..]).is_ok());
        }
        assert_eq!(count()? - before, accepted, "rows stored by {row:?}");
        if accepted == 0 {
            target.bad_rows.push(row);
        }
    }
    let is_data = |row: &Row| *row != Row::BadSyntax;
    assert!(target.bad_rows.iter().any(is_data), "the database refuses no row");
    Ok(target)
}

/// In order.
pub fn stored(target: &Target, observer: &Connection, ids: &Range<Id>) -> Result<Vec<Id>> {
    let range = format!("id >= {} AND id < {}", ids.start, ids.end);
    let mut sql = format!("SELECT id FROM {} WHERE {range}", target.table);
    if !target.is_portable() {
        sql += &format!(" UNION ALL SELECT id FROM slots WHERE {range}");
    }
    let rows = observer.create_statement()?.execute_query(&sql)?.into_rows();
    let mut stored: Vec<Id> = rows.collect::<Result<_>>()?;
    stored.sort_unstable();
    Ok(stored)
}

/// Fails where `n` is 10.
fn failing_expression(server: Server) -> &'static str {
    match server {
        Server::Sqlite => "abs(-9223372036854775807 - n / 10)",
        Server::Stranger(_) => "100 / (10 - n)",
        _ => "9223372036854775798 + n",
    }
}

pub fn block(dialect: Dialect, routine: &Routine, first: Id) -> String {
    let body = routine.text(&first.to_string());
    match dialect {
        Dialect::Postgresql => format!("DO $$ BEGIN {body}END $$"),
        _ => format!("BEGIN NOT ATOMIC {body}END"),
    }
}

/// With its literal.
fn second_column(target: &Target, row: Row) -> Option<(Value, String)> {
    let text = |text: &str| Some((text.into(), format!("'{text}'")));
    match row {
        Row::Orphan => text("99"),
        Row::BadValue => text("abc"),
        Row::Truncated => text("12abc"),
        _ if target.is_portable() && row != Row::Null => Some((1.into(), "1".to_owned())),
        _ => None,
    }
}

pub fn insert(target: &Target) -> String {
    format!("INSERT INTO {} (id, n) VALUES (?, ?)", target.table)
}

/// The parameters of [`insert`].
pub fn insert_parameters(target: &Target, id: Id, row: Row) -> (Id, Value) {
    let n = second_column(target, row).map_or(Value::Null, |(n, _)| n);
    (if row == Row::Duplicate { 0 } else { id }, n)
}

/// Joins statements into one text. With `markers`, their values become parameters.
pub fn render(target: &Target, statements: &[Sql], markers: bool) -> (String, Vec<Value>) {
    let mut parameters = Vec::new();
    let mut value = |value: Value, literal: String| {
        if !markers {
            return literal;
        }
        parameters.push(value);
        "?".to_owned()
    };
    let texts: Vec<_> = statements.iter().map(|sql| text(target, *sql, &mut value)).collect();
    (texts.join("; "), parameters)
}

fn text(target: &Target, sql: Sql, value: &mut impl FnMut(Value, String) -> String) -> String {
    let table = &target.table;
    match sql {
        Sql::Insert(id, row) => {
            // The first row of a failing statement is good, so that there is something to undo.
            // Portable SQL inserts one row at a time.
            let (conflict, id, tail) = match row {
                Row::Duplicate if target.is_portable() => ("", 0, ""),
                Row::Duplicate => ("", id, ", (0, NULL)"),
                Row::OrRollback => (" OR ROLLBACK", id, ", (0, NULL)"),
                Row::BadSyntax if target.is_portable() => ("", id, ")"),
                Row::BadSyntax => ("", id, " oops"),
                _ => ("", id, ""),
            };
            let id = value(id.into(), id.to_string());
            let n = second_column(target, row).map_or("NULL".to_owned(), |(n, it)| value(n, it));
            format!("INSERT{conflict} INTO {table} (id, n) VALUES ({id}, {n}){tail}")
        }
        Sql::Select => format!("SELECT id FROM {table} WHERE id = 0"),
        Sql::FailingSelect => format!("SELECT missing FROM {table}"),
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
