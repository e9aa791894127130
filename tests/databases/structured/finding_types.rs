//! The types that the driver hides are found, and finding them changes nothing.

use odbridge::{JdbcType, Result, Struct, Value};

use super::{first_row, pair, with_types};
use crate::support::{Database, Failure};

on!([postgresql]:
    meta_data_agrees_with_the_catalog,
    no_statement_runs_twice,
    a_failed_question_keeps_the_transaction,
    an_altered_type_is_seen,
    only_hidden_types_are_asked_for,
);

fn meta_data_agrees_with_the_catalog(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let types = "int[] pair pair[] mood json jsonb interval timetz tid xml refcursor text varbit";
    let columns = Vec::from_iter(types.split(' ').enumerate().map(|(n, it)| format!("c{n} {it}")));
    connection.execute(&format!("CREATE TABLE u ({})", columns.join(", ")), ())?;
    let sql = "SELECT * FROM u UNION ALL SELECT * FROM u";
    let prepared = connection.prepare_statement(sql)?.get_meta_data()?.unwrap();
    for shown in [prepared, connection.query("TABLE u", ())?.get_meta_data()?] {
        let mut listed = connection.get_meta_data()?.get_columns(None, None, Some("u"), None)?;
        for number in 1..=columns.len() {
            assert!(listed.next()?);
            assert_eq!(
                (shown.get_column_type(number)?.code(), shown.get_column_type_name(number)?),
                (listed.get("DATA_TYPE")?, listed.get("TYPE_NAME")?)
            );
        }
    }
    let shown = first_row(&connection, "SELECT '{1}'::numbers")?.get_meta_data()?;
    assert_eq!(
        (shown.get_column_type(1)?, shown.get_column_type_name(1)?),
        (JdbcType::Array, "_int4")
    );
    Ok(())
}

fn no_statement_runs_twice(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.execute("CREATE SEQUENCE runs", ())?;
    let (count, made) = ("nextval('runs')", "(1, ?)::pair");
    let insert = format!("INSERT INTO t VALUES ({count}, NULL, {made})");
    let statements = [
        format!("SELECT {made} AS x, {count} AS x -- twice the same label"),
        format!("WITH w AS MATERIALIZED (SELECT {count}) SELECT {made} FROM w"),
        format!("VALUES ({made}, {count})"),
        format!("{insert} RETURNING p"),
        format!("{insert} RETURNING coalesce(p, p), id"),
        format!("WITH w (q) AS ({insert} RETURNING p) SELECT coalesce(q) FROM w"),
        format!("WITH w AS (SELECT 1) {insert} RETURNING coalesce(p)"),
    ];
    let mut runs = 0;
    for (auto_commit, fetch_size) in [(true, 0), (true, 5), (false, 0), (false, 5)] {
        connection.set_auto_commit(auto_commit)?;
        for sql in &statements {
            let mut statement = connection.prepare_statement(sql)?;
            statement.set_fetch_size(fetch_size)?;
            statement.set_string(1, "x")?;
            let mut rows = statement.execute_query()?;
            assert!(rows.next()?);
            assert_eq!(rows.get_object(1)?, pair(1, "x"), "{sql}");
            runs += 1;
            assert_eq!(connection.query_one::<i32>("SELECT last_value FROM runs", ())?, runs);
        }
    }
    Ok(())
}

fn a_failed_question_keeps_the_transaction(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.set_auto_commit(false)?;
    connection.execute("CREATE TABLE gone (n INTEGER)", ())?;
    let query = first_row(&connection, "SELECT ARRAY[count(*)] FROM gone")?;
    let write = first_row(&connection, "INSERT INTO gone VALUES (0) RETURNING ARRAY[n]")?;
    connection.execute("DROP TABLE gone", ())?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    for rows in [query, write] {
        assert_eq!((rows.get_object(1)?, rows.get::<Vec<i32>>(1)?), ("{0}".into(), vec![0]));
    }
    connection.create_array_of("int); DROP TABLE t; --", [1]).fails_with("42704");
    connection.commit()?;
    assert_eq!(db.connect().query_one::<i32>("SELECT count(*) FROM t", ())?, 1);
    Ok(())
}

fn an_altered_type_is_seen(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.execute("INSERT INTO t VALUES (1, NULL, ?)", (pair(1, "x"),))?;
    let mut query = connection.prepare_statement("SELECT p FROM t")?;
    let mut read = || {
        let mut rows = query.execute_query()?;
        rows.next().and_then(|_| rows.get::<Struct>(1))
    };
    assert_eq!(read()?.get_sql_type_name(), "public.pair");
    db.connect().execute("ALTER TYPE pair DROP ATTRIBUTE n, ADD ATTRIBUTE day DATE", ())?;
    assert_eq!(read()?.attribute("day"), Some(&Value::Null));
    let made = connection.create_struct("pair", ["y", "2024-02-29"])?;
    assert_eq!(connection.query_one::<String>("SELECT ?", (made,))?, "(y,2024-02-29)");
    Ok(())
}

fn only_hidden_types_are_asked_for(db: &Database) -> Result<()> {
    let (connection, watcher) = (with_types(db), db.connect());
    let session = db.session_of(&connection);
    let last = "SELECT query FROM pg_stat_activity WHERE pid = ?";
    let asked = || watcher.query_one::<String>(last, (session,)).map(|it| !it.contains("probe"));
    let mut query = connection.prepare_statement("SELECT 'probe'::varchar, ARRAY[1]")?;
    // The second run makes a plan, which vouches for the types from then on.
    for is_new in [true, true, false] {
        let mut rows = query.execute_query()?;
        assert!(rows.next()?);
        assert_eq!((rows.get_object(1)?, rows.get::<&str>(2)?), ("probe".into(), "{1}"));
        assert!(!asked()?);
        assert_eq!(rows.get_array(2)?.unwrap().get_base_type_name()?, "int4");
        assert_eq!(asked()?, is_new);
    }
    Ok(())
}
