//! Which queries can be updated, and that a write finds its own row and column.

use odbridge::ResultSetType::{ScrollInsensitive, ScrollSensitive};
use odbridge::{Concurrency, Result};

use super::{PAIRS, TYPES, edit, edit_as, pairs, updatable};
use crate::support::{Database, Failure};

on_all!(
    awkward_names_are_only_names,
    a_star_tells_a_dotted_name_from_its_last_part,
    aliases_lead_to_their_columns,
    every_spelling_of_a_plain_query_is_updatable,
    a_prepared_query_is_updatable_each_time,
    other_queries_are_downgraded_with_a_reason,
    a_temporary_table_hides_its_namesake,
    a_hidden_key_cannot_be_seen,
);
on!([postgresql]: a_partitioned_table_is_updatable);
on!([postgresql]: a_spread_composite_is_not_updatable);

fn awkward_names_are_only_names(db: &Database) -> Result<()> {
    let connection = db.connect();
    let statement = connection.create_statement()?;
    let quote = |name: &str| {
        let mark = db.pick("\"", "\"", "`");
        format!("{mark}{}{mark}", name.replace(mark, &mark.repeat(2)))
    };
    for name in
        ["Mixed Case", "select", "咖啡", "Имя", "a\"b`c", "it's; --", "a.b", "?{d}:x", "a%_\\"]
    {
        let [table, key, column] = ["", " key", " value"].map(|end| quote(&format!("{name}{end}")));
        statement
            .execute(&format!("CREATE TABLE {table} ({key} INT PRIMARY KEY, {column} INT)"))?;
        statement.execute(&format!("INSERT INTO {table} VALUES (1, 1), (2, 2)"))?;
        for list in ["*".to_owned(), format!("{key}, {column}"), format!("0, {column}")] {
            let sql = format!("SELECT {list} FROM {table} ORDER BY {key}");
            let mut rows = edit_as(&connection, ScrollSensitive, &sql)?;
            rows.update_int(2, rows.get_int(2)? + 10)?;
            rows.update_row()?;
        }
        let all = format!("SELECT * FROM {table} ORDER BY 1");
        let mut rows = edit(&connection, &all)?;
        rows.last()?;
        rows.delete_row()?;
        rows.move_to_insert_row()?;
        rows.update_int(1, 3)?;
        rows.update_int(2, 3)?;
        rows.insert_row()?;
        assert_eq!(connection.query_all::<(i32, i32)>(&all, ())?, [(1, 31), (3, 3)], "{name}");
    }
    Ok(())
}

fn a_star_tells_a_dotted_name_from_its_last_part(db: &Database) -> Result<()> {
    let dotted = db.pick("\"x.b\"", "\"x.b\"", "`x.b`");
    let connection = db.set_up(&PAIRS);
    connection.execute(&format!("ALTER TABLE t ADD {dotted} INTEGER"), ())?;
    let mut rows = edit(&connection, "SELECT * FROM t WHERE a = 1")?;
    rows.update_int(3, 5)?;
    rows.update_row()?;
    assert_eq!(rows.row::<(i32, i32, i32)>()?, (1, 10, 5));
    Ok(())
}

/// Its fields have the names of the table's columns, and are not those columns.
fn a_spread_composite_is_not_updatable(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    connection.execute("CREATE TABLE u (a INTEGER PRIMARY KEY, b t)", ())?;
    let statement = connection.create_statement_with(updatable(ScrollInsensitive))?;
    let rows = statement.execute_query("SELECT (b).* FROM u")?;
    assert_eq!(rows.get_concurrency()?, Concurrency::ReadOnly);
    Ok(())
}

fn aliases_lead_to_their_columns(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let sql =
        "SELECT x.b AS a, a b, b + 1 AS e, (SELECT MAX(b) FROM t) AS m FROM t x WHERE x.a = 2";
    let mut rows = edit(&connection, sql)?;
    rows.update_int("a", 50)?;
    for expression in ["e", "m"] {
        rows.update_int(expression, 0).fails();
    }
    rows.update_row()?;
    assert_eq!(rows.row::<(i32, i32, i32, i32)>()?, (50, 2, 51, 50));
    assert_eq!(pairs(&connection)?, [(1, 10), (2, 50), (3, 30)]);
    Ok(())
}

fn every_spelling_of_a_plain_query_is_updatable(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let qualified = format!("SELECT b FROM {}.t WHERE a = 2", db.pick("main", "public", &db.name));
    let queries = [
        "select B from t where A = 2;",
        "/* FROM u */ SELECT ALL b -- , c\nFROM t AS x WHERE a = 2 -- JOIN",
        "SELECT t.b, t.* FROM t WHERE a = 2",
        "SELECT b FROM t ORDER BY 1 LIMIT 1 OFFSET 1",
        "SELECT b FROM t WHERE a > 1 ORDER BY a {limit 1}",
        "SELECT b, b AS a FROM t WHERE t.a = 2 ORDER BY a",
        "SELECT b, a FROM t WHERE a > 1 ORDER BY a",
        "SELECT b, 'FROM u, v' FROM t WHERE a IN (SELECT MAX(a) - 1 FROM t GROUP BY a > 0)",
        "SELECT b, {fn ABS(a)}, COALESCE(a, b) FROM t WHERE a = 2",
        "SELECT b FROM t WHERE a = 2 FOR UPDATE",
        "SELECT b FROM t WHERE a = 2 FOR UPDATE OF b",
        &qualified,
    ];
    for (index, sql) in queries.into_iter().enumerate() {
        for kind in TYPES {
            let value = 11 + index as i32;
            connection.execute("UPDATE t SET b = 29 WHERE a = 2", ())?;
            let mut rows = edit_as(&connection, kind, sql)?;
            rows.update_int(1, value)?;
            rows.update_row()?;
            assert_eq!(rows.get_int(1)?, value, "{sql}");
            assert_eq!(pairs(&connection)?, [(1, 10), (2, value), (3, 30)], "{sql}");
        }
    }
    Ok(())
}

fn a_prepared_query_is_updatable_each_time(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let sql = "SELECT b, b + ? FROM t WHERE a = ?";
    let mut query = connection.prepare_statement_with(sql, updatable(ScrollSensitive))?;
    assert_eq!(query.get_meta_data()?.unwrap().get_column_count(), 2);
    for key in [1, 3] {
        query.set_parameters((100 * key, key))?;
        let mut rows = query.execute_query()?;
        query.set_parameters((0, 2))?;
        assert!(rows.next()?);
        rows.update_int(1, key)?;
        rows.update_row()?;
        assert_eq!(rows.row::<(i32, i32)>()?, (key, 101 * key));
    }
    assert_eq!(pairs(&connection)?, [(1, 1), (2, 20), (3, 3)]);
    Ok(())
}

fn other_queries_are_downgraded_with_a_reason(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    db.set_up(&[
        "CREATE VIEW v AS SELECT a, b FROM t",
        "CREATE TABLE u (a INTEGER UNIQUE, b INTEGER NOT NULL)",
        "CREATE INDEX not_unique ON u (b)",
        "INSERT INTO u VALUES (1, 1)",
    ]);
    if db.pick(true, true, false) {
        connection.execute("CREATE UNIQUE INDEX partly ON u (b) WHERE a > 5", ())?;
        connection.execute("CREATE UNIQUE INDEX computed ON u (b, (a + 1))", ())?;
    }
    let statement = connection.create_statement_with(updatable(ScrollSensitive))?;
    for (sql, reason) in [
        ("SELECT t.a FROM t JOIN u ON t.a = u.a", "join"),
        ("SELECT t.a FROM t, u", "join"),
        ("SELECT x.a FROM t x LEFT JOIN t y ON x.a = y.b", "join"),
        ("SELECT COUNT(*) FROM t", "aggregate"),
        ("SELECT 1 + MAX(b) FROM t", "aggregate"),
        ("SELECT ABS(SUM(b)) FROM t", "aggregate"),
        (
            db.pick("SELECT total(b) FROM t", "SELECT bit_or(b) FROM t", "SELECT STD(b) FROM t"),
            "aggregate",
        ),
        ("SELECT b FROM t GROUP BY b", "group"),
        ("SELECT DISTINCT b FROM t", "distinct"),
        ("SELECT a FROM t UNION SELECT a FROM t", "set operation"),
        ("SELECT a FROM t EXCEPT SELECT a FROM u", "set operation"),
        ("SELECT a FROM (SELECT a FROM t) t", "plain"),
        ("WITH t AS (SELECT 9 AS a, 9 AS b) SELECT a, b FROM t", "plain"),
        ("SELECT 1", "table"),
        ("SELECT a FROM v", "key"),
        ("SELECT b FROM u", "key"),
    ] {
        let mut rows = statement.execute_query(sql)?;
        let found = (rows.get_type()?, rows.get_concurrency()?);
        assert_eq!(found, (ScrollInsensitive, Concurrency::ReadOnly), "{sql}");
        for warnings in [statement.get_warnings()?, rows.get_warnings()?] {
            let [warning] = &warnings[..] else { panic!("{sql}: {warnings:?}") };
            assert_eq!(warning.sql_state(), "01S02");
            assert!(warning.message().to_lowercase().contains(reason), "{sql}: {warning:?}");
        }
        assert!(rows.last()?, "{sql}");
        rows.update_int(1, 0).fails();
        rows.delete_row().fails();
    }
    Ok(())
}

fn a_temporary_table_hides_its_namesake(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    connection.execute("CREATE TEMPORARY TABLE t (a INTEGER, b INTEGER PRIMARY KEY)", ())?;
    connection.execute("INSERT INTO t VALUES (1, 1), (1, 2)", ())?;
    edit(&connection, "SELECT a FROM t ORDER BY b")?.delete_row()?;
    assert_eq!(pairs(&connection)?, [(1, 2)]);
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn a_hidden_key_cannot_be_seen(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let mut rows = edit(&connection, "SELECT b FROM t ORDER BY a")?;
    let columns = rows.get_meta_data()?;
    assert_eq!(columns.get_column_count(), 1);
    assert_eq!(columns.get_table_name(1)?, "t");
    rows.get_int(2).fails_with("07009");
    rows.update_int(2, 0).fails_with("07009");
    rows.find_column("a").fails();
    #[cfg(feature = "arrow")]
    {
        rows.update_int(1, 11)?;
        rows.update_row()?;
        rows.next()?;
        rows.delete_row()?;
        rows.before_first()?;
        let mut values = Vec::<i64>::new();
        for batch in rows.into_arrow()?.map(std::result::Result::unwrap) {
            use arrow_array::cast::AsArray;
            use arrow_array::types::{Int32Type, Int64Type};
            let [column] = batch.columns() else { panic!("{batch:?}") };
            match column.as_primitive_opt::<Int32Type>() {
                Some(narrow) => values.extend(narrow.values().iter().map(|&n| i64::from(n))),
                None => values.extend(column.as_primitive::<Int64Type>().values()),
            }
        }
        assert_eq!(values, [11, 30]);
    }
    Ok(())
}

fn a_partitioned_table_is_updatable(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER) PARTITION BY RANGE (a)",
        "CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (10)",
        "CREATE TABLE high PARTITION OF t DEFAULT",
        "INSERT INTO t VALUES (1, 1)",
    ]);
    let mut rows = edit(&connection, "SELECT a FROM t")?;
    rows.update_int(1, 50)?;
    rows.update_row()?;
    assert_eq!(pairs(&connection)?, [(50, 1)]);
    Ok(())
}
