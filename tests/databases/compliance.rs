//! The claims of `docs/compliance.md` that no other test shows.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use odbridge::{
    Concurrency, Connection, ConnectionEvent, ConnectionEventListener, ConnectionPoolDataSource,
    CurrentResult, DataSource, Driver, DriverManager, ErrorKind, GeneratedKeys, IsolationLevel,
    JdbcType, Nullability, OdbcDataSource, OdbcDriver, ParameterMode, Pool, PoolOptions, Result,
    RowSetProvider, ShardedDataSource, ShardingKey, StatementOptions, Value, XaDataSource,
};

use crate::support::{Database, Engine, Failure, PATIENCE, Proxy, Url, interrupted};

on_all!(
    the_common_part_of_entry_level_sql_runs,
    the_gaps_in_standard_sql_are_as_listed,
    the_grammar_answers_are_as_listed,
    the_functions_of_java_ee_run,
    result_meta_data_answers_every_question,
    parameter_meta_data_has_types_where_they_are_inferred,
    database_meta_data_knows_the_bridge,
    a_connection_has_its_settings,
    a_data_source_connects_pools_and_shards,
    a_pooled_connection_is_lent_again,
    a_missing_feature_is_refused_as_such,
    several_results_stay_open,
    cancel_ends_a_query,
    large_objects_are_updated_in_a_result,
    each_kind_of_row_set_works,
);
on_servers!(every_statement_calls_a_procedure, a_network_timeout_frees_a_call);

/// The database under its own dialect, and then under the generic one.
fn both_dialects(db: &Database) -> [Url; 2] {
    [db.url.clone(), db.url.with("odbridge.dialect", "generic")]
}

fn run(connection: &Connection, sql: &str) -> Result<bool> {
    connection.create_statement()?.execute(sql)
}

#[test]
fn the_bridge_is_registered_and_claims_no_compliance() -> Result<()> {
    assert!(!DriverManager::get_driver("jdbc:odbc:shop")?.jdbc_compliant());
    assert!(!OdbcDriver.jdbc_compliant());
    Ok(())
}

fn the_common_part_of_entry_level_sql_runs(db: &Database) -> Result<()> {
    const STEPS: [&str; 8] = [
        "CREATE TABLE t (a INTEGER NOT NULL PRIMARY KEY, b CHARACTER(1) DEFAULT 'z', \
         c SMALLINT CHECK (c > 0), d NUMERIC(5,2), e DECIMAL(5,2), f FLOAT, g REAL, \
         h DOUBLE PRECISION, UNIQUE (a, b))",
        "CREATE TABLE u (a INTEGER, FOREIGN KEY (a) REFERENCES t (a))",
        "CREATE VIEW v AS SELECT a FROM t WHERE c IS NULL",
        "INSERT INTO t (a, b, c) VALUES (1, 'x', 5)",
        "INSERT INTO t (a) VALUES (2)",
        "INSERT INTO u SELECT a FROM t",
        "UPDATE t SET c = c * 2 - 1 WHERE a BETWEEN 0 AND 1",
        "DELETE FROM u WHERE NOT a IN (2, 3)",
    ];
    const QUERIES: [(&str, &[i64]); 7] = [
        ("SELECT a FROM v", &[2]),
        ("SELECT DISTINCT x.a FROM t x, t y ORDER BY 1 DESC", &[2, 1]),
        ("SELECT a FROM t WHERE b LIKE '_' AND b NOT LIKE 'x%'", &[2]),
        ("SELECT SUM(c) FROM t GROUP BY b HAVING COUNT(c) > 0", &[9]),
        ("SELECT a FROM t WHERE a = (SELECT MAX(a) FROM u)", &[2]),
        ("SELECT a FROM t WHERE NOT EXISTS (SELECT * FROM u WHERE u.a = t.a)", &[1]),
        ("SELECT a FROM t UNION SELECT a FROM u ORDER BY 1", &[1, 2]),
    ];
    for url in both_dialects(db) {
        let connection = url.connect()?;
        for sql in STEPS {
            run(&connection, sql)?;
        }
        for (sql, numbers) in QUERIES {
            assert_eq!(connection.query_all::<i64>(sql, ())?, numbers, "{sql}");
        }
        for sql in ["DROP VIEW v", "DROP TABLE u", "DROP TABLE t"] {
            run(&connection, sql)?;
        }
        connection.query("SELECT a FROM t", ()).fails();
    }
    Ok(())
}

fn the_gaps_in_standard_sql_are_as_listed(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER UNIQUE, b INTEGER, c CHARACTER(3))",
        "INSERT INTO t VALUES (1, 10, 'x'), (2, 20, 'y')",
        "CREATE INDEX i ON t (b)",
    ]);
    let runs = |sql: &str| run(&connection, sql).is_ok();
    let gives = |sql: &str, number| connection.query_one::<i64>(sql, ()).ok() == Some(number);
    let user = &db.name;
    assert_eq!(runs(&format!("CREATE USER {user}")), db.server.is_some());
    let seen = [
        ("ALL", gives("SELECT a FROM t WHERE a >= ALL (SELECT a FROM t)", 2), [false, true, true]),
        ("GRANT", runs(&format!("GRANT SELECT ON t TO {user}")), [false, true, true]),
        ("REVOKE", runs(&format!("REVOKE SELECT ON t FROM {user}")), [false, true, true]),
        ("check", runs("CREATE VIEW v AS SELECT a FROM t WITH CHECK OPTION"), [false, true, true]),
        ("padding", gives("SELECT a FROM t WHERE c = 'x  '", 1), [false, true, true]),
        ("USER", runs("SELECT USER FROM t"), [false, true, false]),
        ("schema", runs("CREATE SCHEMA s CREATE TABLE w (a INTEGER)"), [false, true, false]),
        ("quotes", gives("SELECT \"b\" FROM t WHERE a = 1", 10), [true, true, false]),
        ("backslash", runs("SELECT '\\' FROM t"), [true, true, false]),
        ("upper case", gives("SELECT \"B\" FROM t WHERE a = 1", 10), [true, false, false]),
        ("unique", runs("UPDATE t SET a = 3 - a"), [false, false, false]),
        (
            "old values",
            runs("UPDATE t SET a = b, b = a") && gives("SELECT SUM(b) FROM t", 3),
            [true, true, false],
        ),
        ("DROP INDEX", runs("DROP INDEX i"), [true, true, false]),
        ("types", runs("CREATE TABLE u (a TINYINT, b VARBINARY(3))"), [true, false, true]),
    ];
    for (what, works, [sqlite, postgresql, mariadb]) in seen {
        assert_eq!(works, db.pick(sqlite, postgresql, mariadb), "{what}");
    }
    Ok(())
}

fn the_grammar_answers_are_as_listed(db: &Database) -> Result<()> {
    let own = db.pick("minimum", "minimum core entry", "minimum");
    let of_the_driver =
        db.pick("minimum entry", "minimum core entry", "minimum core entry intermediate");
    for (url, expected) in both_dialects(db).into_iter().zip([own, of_the_driver]) {
        let meta = url.connect()?.get_meta_data()?;
        let levels = [
            meta.supports_minimum_sql_grammar()?.then_some("minimum"),
            meta.supports_core_sql_grammar()?.then_some("core"),
            meta.supports_extended_sql_grammar()?.then_some("extended"),
            meta.supports_ansi92_entry_level_sql()?.then_some("entry"),
            meta.supports_ansi92_intermediate_sql()?.then_some("intermediate"),
            meta.supports_ansi92_full_sql()?.then_some("full"),
        ];
        assert_eq!(levels.into_iter().flatten().collect::<Vec<_>>().join(" "), expected);
    }
    Ok(())
}

fn the_functions_of_java_ee_run(db: &Database) -> Result<()> {
    let connection = db.connect();
    for (call, expected) in [
        ("ABS(-3)", "3"),
        ("MOD(7, 4)", "3"),
        ("SQRT(9)", "3"),
        ("LENGTH('tea')", "3"),
        ("LOCATE('a', 'tea')", "3"),
        ("CONCAT('t', 'ea')", "tea"),
        ("LCASE('TEA')", "tea"),
        ("UCASE('tea')", "TEA"),
        ("LTRIM(' tea ')", "tea "),
        ("RTRIM(' tea ')", " tea"),
        ("SUBSTRING('steam', 2, 3)", "tea"),
    ] {
        let found: String = connection.query_one(&format!("SELECT {{fn {call}}}"), ())?;
        assert_eq!(found, expected, "{call}");
    }
    Ok(())
}

fn every_statement_calls_a_procedure(db: &Database) -> Result<()> {
    const WRITE: &str = "{call p()}";
    const READ: &str = "{call q()}";
    let connection = db.set_up(&["CREATE TABLE t (a INTEGER)"]);
    let (writer, reader) = match db.engine {
        // Only a function gives rows there.
        Engine::Postgresql => (
            "CREATE PROCEDURE p() LANGUAGE sql AS 'INSERT INTO t VALUES (1)'",
            "CREATE FUNCTION q() RETURNS SETOF INTEGER LANGUAGE sql AS 'SELECT a FROM t'",
        ),
        _ => (
            "CREATE PROCEDURE p() INSERT INTO t VALUES (1)",
            "CREATE PROCEDURE q() SELECT a FROM t",
        ),
    };
    run(&connection, writer)?;
    run(&connection, reader)?;

    let statement = connection.create_statement()?;
    statement.execute_update(WRITE)?;
    connection.prepare_statement(WRITE)?.execute_update()?;
    connection.prepare_call(WRITE)?.execute_update()?;
    assert!(!statement.execute(WRITE)?);
    assert!(!connection.prepare_statement(WRITE)?.execute()?);
    assert!(!connection.prepare_call(WRITE)?.execute()?);
    for rows in [
        statement.execute_query(READ)?,
        connection.prepare_statement(READ)?.execute_query()?,
        connection.prepare_call(READ)?.execute_query()?,
    ] {
        assert_eq!(rows.into_rows().collect::<Result<Vec<i32>>>()?, [1; 6]);
    }
    Ok(())
}

fn result_meta_data_answers_every_question(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER NOT NULL PRIMARY KEY, b VARCHAR(9))"]);
    for url in both_dialects(db) {
        let options = StatementOptions::new().concurrency(Concurrency::Updatable);
        let statement = url.connect()?.create_statement_with(options)?;
        let meta = statement.execute_query("SELECT a, b, a + 1 AS c FROM t")?.get_meta_data()?;
        assert_eq!((meta.get_column_count(), meta.get_column_label(3)?), (3, "c"));
        assert_eq!((meta.get_table_name(2)?, meta.get_column_name(2)?), ("t", "b"));
        assert_eq!(meta.get_schema_name(2)?, db.pick("", "public", ""));
        assert_eq!(meta.get_catalog_name(2)?, db.pick("main", &db.name, &db.name));
        assert_eq!(meta.get_column_type(1)?, JdbcType::Integer);
        assert!(meta.get_column_type_name(2)?.to_lowercase().starts_with("varchar"));
        assert_eq!((meta.get_precision(2)?, meta.get_scale(1)?), (9, 0));
        assert_eq!(meta.get_column_display_size(2)?, 9);
        assert_eq!(meta.is_nullable(2)?, Nullability::Nullable);
        assert_eq!((meta.is_signed(1)?, meta.is_signed(2)?), (true, false));
        assert!(!meta.is_case_sensitive(1)? && !meta.is_currency(1)?);
        assert!(meta.is_searchable(1)? && !meta.is_auto_increment(2)?);
        assert!(meta.is_writable(2)? && !meta.is_definitely_writable(2)? && meta.is_read_only(3)?);
    }
    Ok(())
}

fn parameter_meta_data_has_types_where_they_are_inferred(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER, b VARCHAR(9))"]);
    // Two of the drivers call every parameter text, which only the generic dialect passes on.
    let own = db.pick(None, Some(JdbcType::Integer), None);
    for (url, expected) in both_dialects(db).into_iter().zip([own, own.or(Some(JdbcType::VarChar))])
    {
        let insert = url.connect()?.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
        let meta = insert.get_parameter_meta_data()?;
        assert_eq!(meta.get_parameter_count(), 2);
        assert_eq!(meta.get_parameter_mode(2)?, ParameterMode::In);
        assert_eq!(meta.is_nullable(2)?, Nullability::Unknown);
        let Some(expected) = expected else {
            meta.get_parameter_type(1).fails_with("0A000");
            meta.get_parameter_type_name(1).fails_with("0A000");
            meta.get_precision(1).fails_with("0A000");
            meta.get_scale(1).fails_with("0A000");
            meta.is_signed(1).fails_with("0A000");
            continue;
        };
        assert_eq!(meta.get_parameter_type(1)?, expected);
        let name = if url.text().contains("generic") { expected.name() } else { "int4" };
        assert_eq!(meta.get_parameter_type_name(1)?, name);
        assert_eq!((meta.is_signed(1)?, meta.get_scale(1)?), (expected == JdbcType::Integer, 0));
    }
    Ok(())
}

fn database_meta_data_knows_the_bridge(db: &Database) -> Result<()> {
    for url in both_dialects(db) {
        let meta = url.connect()?.get_meta_data()?;
        assert_eq!(meta.get_driver_version()?, env!("CARGO_PKG_VERSION"));
        assert_eq!(meta.get_driver_major_version()?, OdbcDriver.get_major_version());
        assert_eq!(meta.get_driver_minor_version()?, OdbcDriver.get_minor_version());
        assert_eq!((meta.get_jdbc_major_version()?, meta.get_jdbc_minor_version()?), (4, 3));
    }
    Ok(())
}

fn a_connection_has_its_settings(db: &Database) -> Result<()> {
    for url in both_dialects(db) {
        let connection = url.connect()?;
        connection.set_network_timeout(PATIENCE)?;
        assert_eq!(connection.get_network_timeout()?, PATIENCE);
        assert!(connection.is_valid(PATIENCE));
        connection.set_client_info("ClientUser", Some("ada"))?;
        assert_eq!(connection.get_client_info("ClientUser")?.as_deref(), Some("ada"));
        assert_eq!(connection.get_catalog()?.is_some_and(|it| it == db.name), db.server.is_some());
        assert_eq!(connection.native_sql("SELECT :a")?, "SELECT ?");
        connection.set_transaction_isolation(IsolationLevel::Serializable)?;
        assert_eq!(connection.get_transaction_isolation()?, IsolationLevel::Serializable);
        assert!(connection.with_raw_handle(|handle| !handle.is_null())?);
        connection.abort();
        assert!(connection.is_closed() && !connection.is_valid(PATIENCE));
    }
    Ok(())
}

fn a_data_source_connects_pools_and_shards(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let read = |connection: Connection| connection.query_one::<i32>("SELECT a FROM t", ());
    for url in both_dialects(db) {
        let source: Arc<dyn DataSource> = Arc::new(OdbcDataSource::new(url.text()));
        assert!(source.downcast_ref::<OdbcDataSource>().is_some());
        assert!(source.downcast_ref::<Pool>().is_none());
        assert_eq!(source.get_login_timeout(), Duration::ZERO);
        source.set_login_timeout(PATIENCE);
        assert_eq!(source.get_login_timeout(), PATIENCE);
        assert_eq!(read(source.get_connection()?)?, 7);

        let pool: Arc<dyn DataSource> = Arc::new(Pool::new(source, PoolOptions::new())?);
        let borrowed = pool.get_connection()?;
        borrowed.set_auto_commit(false)?;
        borrowed.execute("DELETE FROM t", ())?;
        borrowed.close()?;
        assert_eq!(read(pool.get_connection()?)?, 7);

        let shards = ShardedDataSource::new(move |_, _| Ok(Some(Arc::clone(&pool))));
        let key = ShardingKey::builder().subkey(1, JdbcType::Integer).build()?;
        assert_eq!(read(shards.create_connection_builder().sharding_key(&key).build()?)?, 7);
    }
    Ok(())
}

/// Counts the logical connections that were closed.
#[derive(Default)]
struct Returns(AtomicUsize);

impl ConnectionEventListener for Returns {
    fn connection_closed(&self, _: &ConnectionEvent<'_>) {
        self.0.fetch_add(1, SeqCst);
    }

    fn connection_error_occurred(&self, event: &ConnectionEvent<'_>) {
        panic!("the connection failed: {:?}", event.error);
    }
}

fn a_pooled_connection_is_lent_again(db: &Database) -> Result<()> {
    db.with_numbers([1, 2]);
    for url in both_dialects(db) {
        let source = ConnectionPoolDataSource::new(OdbcDataSource::new(url.text()));
        let (physical, returns) = (source.get_pooled_connection()?, Arc::new(Returns::default()));
        physical.add_connection_event_listener(returns.clone());
        physical.set_max_statements(4)?;
        for number in [1, 2] {
            let logical = physical.get_connection()?;
            assert!(logical.get_meta_data()?.supports_statement_pooling()?);
            let mut query = logical.prepare_statement("SELECT a FROM t WHERE a = ?")?;
            query.execute_query().fails_with("07002");
            query.set_int(1, number)?;
            assert_eq!(query.execute_query()?.into_rows().collect::<Result<Vec<i32>>>()?, [number]);
            logical.close()?;
        }
        assert_eq!(returns.0.load(SeqCst), 2);
    }
    Ok(())
}

fn a_network_timeout_frees_a_call(db: &Database) -> Result<()> {
    for url in both_dialects(db) {
        let proxy = Proxy::start(db);
        let connection = url.with("Port", proxy.url.get("Port")).connect()?;
        connection.set_network_timeout(Duration::from_secs(1))?;
        proxy.fall_silent();
        connection.query("SELECT 1", ()).fails_with("08");
        assert!(connection.is_closed());
        proxy.resume();
    }
    Ok(())
}

fn a_missing_feature_is_refused_as_such(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (id $IDENTITY, a INTEGER)"]);
    let row_id = db.pick("rowid", "ctid", "id");
    for (url, is_own) in both_dialects(db).into_iter().zip([true, false]) {
        let connection = url.connect()?;
        connection.execute("INSERT INTO t (a) VALUES (1)", ())?;
        let mut rows = connection.query(&format!("SELECT {row_id} FROM t"), ())?;
        assert!(rows.next()?);
        let statement = connection.create_statement()?;
        let keys = statement.execute_with("INSERT INTO t (a) VALUES (2)", GeneratedKeys::Automatic);
        let schema = connection.set_schema("public");
        let xa = XaDataSource::new(OdbcDataSource::new(url.text())).get_xa_connection();
        let cursor = connection
            .prepare_call("{? = call abs(1)}")
            .and_then(|mut call| call.register_out_parameter(1, JdbcType::RefCursor));
        let on_postgresql = db.engine == Engine::Postgresql;
        for (what, failure, is_there) in [
            ("keys", keys.err(), true),
            ("schema", schema.err(), true),
            ("XA", xa.err(), db.engine != Engine::Sqlite),
            ("row id", rows.get_row_id(1).err(), db.engine != Engine::Mariadb),
            ("array", connection.create_array_of("integer", [Value::from(1)]).err(), on_postgresql),
            ("cursor", cursor.err(), on_postgresql),
        ] {
            let expected = (!(is_own && is_there)).then_some(ErrorKind::FeatureNotSupported);
            assert_eq!(failure.map(|it| it.kind()), expected, "{what}, own dialect: {is_own}");
        }
        connection.close()?;
    }
    Ok(())
}

fn several_results_stay_open(db: &Database) -> Result<()> {
    for url in both_dialects(db) {
        let statement = url.connect()?.create_statement()?;
        assert!(statement.execute("SELECT 1; SELECT 2")?);
        let mut first = statement.get_result_set()?.unwrap();
        assert!(statement.get_more_results_with(CurrentResult::Keep)?);
        let mut second = statement.get_result_set()?.unwrap();
        assert!(first.next()? && second.next()?);
        assert_eq!((first.get_int(1)?, second.get_int(1)?), (1, 2));
        statement.get_result_set().fails_with("HY010");
        assert!(!statement.get_more_results_with(CurrentResult::CloseAll)?);
        assert!(first.is_closed() && second.is_closed());
    }
    Ok(())
}

fn cancel_ends_a_query(db: &Database) -> Result<()> {
    for url in both_dialects(db) {
        let statement = url.connect()?.create_statement()?;
        let handle = statement.cancel_handle();
        interrupted(|| handle.cancel(), || statement.execute_query(db.endless_query()))
            .fails_as(ErrorKind::Cancelled);
        assert!(statement.execute_query("SELECT 1")?.next()?);
    }
    Ok(())
}

fn large_objects_are_updated_in_a_result(db: &Database) -> Result<()> {
    let observer =
        db.set_up(&["CREATE TABLE t (id INTEGER PRIMARY KEY, a $BLOB, b $TEXT, c $TEXT)"]);
    for url in both_dialects(db) {
        observer.execute("INSERT INTO t (id) VALUES (1)", ())?;
        let connection = url.connect()?;
        let (mut blob, mut clob) = (connection.create_blob()?, connection.create_clob()?);
        let mut xml = connection.create_sql_xml()?;
        blob.set_bytes(1, &[0, 255])?;
        clob.set_string(1, "thé")?;
        xml.set_string("<tea/>")?;
        let options = StatementOptions::new().concurrency(Concurrency::Updatable);
        let mut rows =
            connection.create_statement_with(options)?.execute_query("SELECT * FROM t")?;
        assert!(rows.next()?);
        rows.update_blob("a", &blob)?;
        rows.update_clob("b", &clob)?;
        rows.update_sql_xml("c", &xml)?;
        rows.update_row()?;
        connection.close()?;
        let stored: (Vec<u8>, String, String) = observer.query_one("SELECT a, b, c FROM t", ())?;
        assert_eq!(stored, (vec![0, 255], "thé".into(), "<tea/>".into()));
        observer.execute("DELETE FROM t", ())?;
    }
    Ok(())
}

fn each_kind_of_row_set_works(db: &Database) -> Result<()> {
    let observer = db.set_up(&["CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER)"]);
    observer.execute("INSERT INTO t VALUES (1, 0), (2, 0)", ())?;
    let factory = RowSetProvider::new_factory();
    for url in both_dialects(db) {
        observer.execute("UPDATE t SET a = 0", ())?;
        let mut connected = factory.create_jdbc_row_set();
        connected.set_url(&url.text());
        connected.set_command("SELECT id, a FROM t ORDER BY id");
        connected.execute()?;
        assert!(connected.last()?);
        connected.update_int("a", 20)?;
        connected.update_row()?;

        let mut cached = factory.create_cached_row_set();
        cached.set_url(&url.text());
        cached.set_command(connected.get_command().unwrap());
        cached.execute()?;
        assert!(cached.first()?);
        cached.update_int("a", 10)?;
        cached.update_row()?;
        cached.accept_changes()?;
        assert_eq!(db.committed(), [10, 20]);

        let (mut web, mut xml) = (factory.create_web_row_set(), Vec::new());
        web.populate(&mut url.connect()?.query("SELECT id, a AS b FROM t", ())?)?;
        web.write_xml(&mut xml)?;
        let mut filtered = factory.create_filtered_row_set();
        filtered.read_xml(&xml[..])?;
        filtered.set_filter(|row| Ok(row.get::<i32>("b")? > 10))?;

        let mut join = factory.create_join_row_set();
        join.add_row_set_on(&cached, &["id"])?;
        join.add_row_set_on(&filtered, &["id"])?;
        assert!(join.next()?);
        assert_eq!(join.row::<(i32, i32, i32)>()?, (2, 20, 20));
        assert!(!join.next()?);
    }
    Ok(())
}
