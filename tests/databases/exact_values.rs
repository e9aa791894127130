//! The values that a driver would change, and the wrapper that reads them.

use odbridge::*;

use crate::support::{Database, Failure};

on!([sqlite]:
    every_double_is_read_exactly,
    other_values_in_a_loose_column_stay_as_they_are,
);
on!([postgresql]:
    dates_beyond_the_driver_are_whole_or_refused,
    a_year_before_1_round_trips,
    an_instant_is_right_in_any_zone,
    a_query_with_effects_runs_once,
    a_mistake_is_reported_in_the_users_own_text,
    a_change_of_schema_is_noticed,
    the_wrapper_can_be_turned_off,
    each_form_of_star_keeps_labels_with_their_values,
    a_column_that_became_a_date_gives_a_warning_once,
    parameters_reach_the_planner_as_they_are,
    an_expression_is_computed_once_for_each_row,
    a_query_that_fails_as_it_runs_is_not_repeated,
    a_wide_result_is_exact_or_names_the_key,
);
on!([sqlite, postgresql]:
    labels_metadata_and_order_are_the_querys_own,
    a_kept_statement_follows_its_table,
    an_updatable_result_is_exact,
);

fn connect(db: &Database, exact: bool) -> Result<Connection> {
    db.url.with("odbridge.exact_values", exact).connect()
}

fn every_double_is_read_exactly(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (id INTEGER PRIMARY KEY, a DOUBLE, b, c INTEGER)"]);
    let connection = connect(db, true)?;
    let mut random = fastrand::Rng::with_seed(7);
    let mut doubles = vec![0.1 + 0.2, f64::MAX, f64::MIN_POSITIVE, 5e-324, f64::INFINITY, 1.0];
    doubles.extend((0..5_000).map(|_| f64::from_bits(random.u64(..))).filter(|it| !it.is_nan()));
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (NULL, ?1, ?1, ?1)")?;
    for double in &doubles {
        insert.set_double(1, *double)?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    let expected = Vec::from_iter(doubles.iter().map(|&it| (it, it, it, -it)));
    for fetch_size in [0, 100] {
        let statement = connection.create_statement()?;
        statement.set_fetch_size(fetch_size)?;
        let rows = statement.execute_query("SELECT a, b, c, -a FROM t ORDER BY id")?;
        assert!(rows.into_rows::<(f64, f64, f64, f64)>().collect::<Result<Vec<_>>>()? == expected);
    }
    assert_eq!(connection.query_one::<String>("VALUES (? + 0.2)", (0.1,))?, "0.30000000000000004");
    Ok(())
}

fn other_values_in_a_loose_column_stay_as_they_are(db: &Database) -> Result<()> {
    let connection = connect(db, true)?;
    connection.execute("CREATE TABLE t (a, d DECIMAL(10,2))", ())?;
    let texts = ["\u{1}1.5", "~abcdEFGH1.5", "~", "", "1.50"].map(str::to_owned);
    let texts = Vec::from_iter(texts.into_iter().chain(["~".repeat(5 << 20)]));
    for text in &texts {
        connection.execute("INSERT INTO t VALUES (?, 7.9)", (text,))?;
    }
    let rows: Vec<(String, String)> = connection.query_all("SELECT * FROM t", ())?;
    assert!(rows.iter().map(|(text, _)| text).eq(&texts));
    assert_eq!(rows[0].1, "7.90");

    // Each mention of a merged expression would draw again, and print an integer as a double.
    let draws = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200) \
                 SELECT iif(random() > 0, 0.5, 'tails') FROM n";
    let sides: Vec<String> = connection.query_all(draws, ())?;
    assert!(sides.iter().all(|side| side == "0.5" || side == "tails"), "{sides:?}");
    Ok(())
}

fn dates_beyond_the_driver_are_whole_or_refused(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (d DATE, s TIMESTAMP, z TIMESTAMPTZ)"]);
    for (written, [date, stamp, zoned]) in [
        ("infinity", ["infinity"; 3]),
        ("-infinity", ["-infinity"; 3]),
        ("12345-06-07", ["12345-06-07", "12345-06-07 00:00:00", "12345-06-07 00:00:00+00"]),
    ] {
        connection.execute("DELETE FROM t", ())?;
        connection.execute("INSERT INTO t VALUES (?, ?, ?)", (written, written, written))?;
        for fetch_size in [0, 1] {
            let mut query = connection.prepare_statement("SELECT * FROM t FOR SHARE")?;
            let mut streamed = connection.prepare_statement("TABLE t")?;
            streamed.set_fetch_size(1)?;
            let mut rows = [&mut query, &mut streamed][fetch_size].execute_query()?;
            assert!(rows.next()?);
            assert_eq!([rows.get::<&str>(1)?, rows.get(2)?, rows.get(3)?], [date, stamp, zoned]);
            rows.get_date(1).fails_with("22");
            rows.get_timestamp(2).fails_with("22");
            rows.get::<OffsetDateTime>(3).fails_with("22");
        }
    }
    Ok(())
}

fn a_year_before_1_round_trips(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (d DATE, s TIMESTAMP, z TIMESTAMPTZ)"]);
    let moments =
        [DateTime::constant(-43, 3, 15, 11, 0, 0, 5_000), Date::constant(0, 2, 29).into()];
    let rows = moments.map(|at| (at.date(), at, OffsetDateTime::new(at, jiff::tz::Offset::UTC)));
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
    for row in rows.iter().cycle().take(100) {
        insert.set_parameters(*row)?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    let sql = "SELECT DISTINCT * FROM t ORDER BY d";
    assert_eq!(connection.query_all::<(Date, DateTime, OffsetDateTime)>(sql, ())?, rows);
    let texts: Vec<String> =
        connection.query_all("SELECT DISTINCT d::text FROM t ORDER BY 1", ())?;
    assert_eq!(texts, ["0001-02-29 BC", "0044-03-15 BC"]);
    Ok(())
}

fn an_instant_is_right_in_any_zone(db: &Database) -> Result<()> {
    let connection = db.set_up(&["SET TIME ZONE 'Europe/Berlin'"]);
    // The first two are both 02:30 there, and the last has an offset of odd seconds.
    let instants = ["2031-10-26 00:30:00", "2031-10-26 01:30:00", "1850-01-01 12:00:00"];
    for instant in instants {
        let read: OffsetDateTime =
            connection.query_one("SELECT CAST(? AS timestamptz)", (format!("{instant}Z"),))?;
        assert_eq!(read.to_utc()?, instant.parse::<DateTime>().unwrap());
    }
    Ok(())
}

fn a_query_with_effects_runs_once(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE SEQUENCE s"]);
    let sql = "SELECT DATE '2031-01-01' + CAST(nextval('s') AS integer)";
    for day in 2..5 {
        assert_eq!(connection.query_one::<Date>(sql, ())?, Date::constant(2031, 1, day));
    }
    Ok(())
}

fn a_mistake_is_reported_in_the_users_own_text(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    for sql in ["SELECT now() FROM", "SELECT b FROM t", "SELECT 1) x, (SELECT now()"] {
        let error = connection.query(sql, ()).fails_as(ErrorKind::Syntax);
        assert!(!format!("{error:?}").contains("odbridge_exact"), "{error:?}");
        connection.execute("INSERT INTO t SELECT COUNT(*) FROM t", ())?;
    }
    connection.commit()?;
    assert_eq!(db.committed(), [0, 1, 2]);
    Ok(())
}

fn a_change_of_schema_is_noticed(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE SCHEMA other",
        "CREATE TABLE t AS SELECT 'text' AS a",
        "CREATE TABLE other.t AS SELECT DATE 'infinity' AS a",
    ]);
    for (schema, value) in [("public", "text"), ("other", "infinity"), ("public", "text")] {
        connection.set_schema(schema)?;
        assert_eq!(connection.query_one::<String>("SELECT a FROM t", ())?, value);
    }
    Ok(())
}

fn each_form_of_star_keeps_labels_with_their_values(db: &Database) -> Result<()> {
    let other = db.set_up(&[
        "CREATE TABLE t AS SELECT 1 AS id, DATE 'infinity' AS d, 100 AS price, 2 AS n",
        "CREATE TABLE u AS SELECT 7 AS id",
    ]);
    let connection = db.connect();
    let picture = |connection: &Connection, sql: &str| -> Result<Vec<String>> {
        let mut rows = connection.query(sql, ())?;
        let meta = rows.get_meta_data()?;
        assert!(rows.next()?);
        let cell = |at| Ok(format!("{}={}", meta.get_column_label(at)?, rows.get::<String>(at)?));
        (1..=meta.get_column_count()).map(cell).collect()
    };
    for (change, expected) in [
        ("SELECT 1", "id=1 d=infinity price=100 n=2"),
        ("ALTER TABLE t DROP price, ADD bags int DEFAULT 5", "id=1 d=infinity n=2 bags=5"),
        ("ALTER TABLE t DROP n, ADD n int DEFAULT 3", "id=1 d=infinity bags=5 n=3"),
        ("ALTER TABLE t RENAME d TO day", "id=1 day=infinity bags=5 n=3"),
        ("ALTER TABLE t ADD more int DEFAULT 4", "id=1 day=infinity bags=5 n=3 more=4"),
        ("ALTER TABLE t DROP id", "day=infinity bags=5 n=3 more=4"),
    ] {
        other.create_statement()?.execute(change)?;
        for sql in ["SELECT * FROM t", "TABLE t", "SELECT ((SELECT t FROM t)).* ORDER BY 1"] {
            assert_eq!(picture(&connection, sql)?.join(" "), expected, "{sql}");
        }
        let joined = picture(&connection, "SELECT * FROM t, u")?.join(" ");
        assert_eq!(joined, format!("{expected} id=7"));
    }
    Ok(())
}

fn a_column_that_became_a_date_gives_a_warning_once(db: &Database) -> Result<()> {
    let other = db.set_up(&["CREATE TABLE t AS SELECT 'infinity' AS a"]);
    let statement = db.connect().create_statement()?;
    statement.execute_query("SELECT a FROM t")?;
    other.execute("ALTER TABLE t ALTER a TYPE date USING a::date", ())?;
    statement.execute_query("SELECT a FROM t")?;
    assert!(format!("{:?}", statement.get_warnings()?).contains("run the query again"));
    let mut rows = statement.execute_query("SELECT a FROM t")?;
    assert!(rows.next()? && statement.get_warnings()?.is_empty());
    assert_eq!(rows.get::<&str>(1)?, "infinity");
    Ok(())
}

fn parameters_reach_the_planner_as_they_are(db: &Database) -> Result<()> {
    let sql = "SELECT get_byte(?, 2), CAST(convert_from(?, 'UTF8') AS date)";
    let row: (u8, String) = db.connect().query_one(sql, (&b"abc"[..], &b"infinity"[..]))?;
    assert_eq!(row, (b'c', "infinity".into()));
    Ok(())
}

fn an_expression_is_computed_once_for_each_row(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE FUNCTION f(n int) RETURNS date STABLE LANGUAGE plpgsql \
         AS $$ BEGIN RAISE NOTICE 'row %', n; RETURN DATE '2031-01-01'; END $$"]);
    let statement = connection.create_statement()?;
    for items in ["f(n)", "f(n), *"] {
        statement.execute_query(&format!("SELECT {items} FROM generate_series(1, 3) n"))?;
        assert_eq!(format!("{:?}", statement.get_warnings()?).matches("row 2").count(), 1);
    }
    Ok(())
}

fn a_query_that_fails_as_it_runs_is_not_repeated(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE SEQUENCE s",
        "CREATE FUNCTION f(n int) RETURNS date LANGUAGE plpgsql AS $$ BEGIN PERFORM nextval('s'); \
         IF n > 0 THEN PERFORM isfinite(n); END IF; RETURN CURRENT_DATE; END $$",
    ]);
    // Without a plan, and then with one.
    for (runs, calls) in [(1, 2), (20, 23)] {
        for _ in 0..runs {
            connection.query("SELECT f(?)", (0,))?;
        }
        connection.query("SELECT f(?)", (1,)).fails_with("42883");
        assert_eq!(connection.query_one::<i64>("SELECT last_value FROM s", ())?, calls);
    }
    Ok(())
}

fn a_wide_result_is_exact_or_names_the_key(db: &Database) -> Result<()> {
    let connection = db.connect();
    let wide = |item| format!("SELECT * FROM (SELECT DATE 'infinity'{}) t", str::repeat(item, 900));
    for _ in 0..2 {
        let mut rows = connection.query(&wide(", 1"), ())?;
        assert!(rows.next()?);
        assert_eq!((rows.get::<&str>(1)?, rows.get_int(901)?), ("infinity", 1));
    }
    connection.query(&wide(", CURRENT_DATE"), ()).fails_naming("odbridge.exact_values=false");
    Ok(())
}

fn the_wrapper_can_be_turned_off(db: &Database) -> Result<()> {
    let sql = "SELECT current_query(), CURRENT_DATE";
    assert_eq!(connect(db, false)?.query_one::<(String, Date)>(sql, ())?.0, sql);
    assert_ne!(db.connect().query_one::<(String, Date)>(sql, ())?.0, sql);
    Ok(())
}

fn labels_metadata_and_order_are_the_querys_own(db: &Database) -> Result<()> {
    db.set_up(&[
        r#"CREATE TABLE t (id $IDENTITY, "a ""b" DOUBLE PRECISION NOT NULL, n NUMERIC(8,3),
           d DATE NOT NULL, s TIMESTAMP(3), v VARCHAR(7), b $BLOB)"#,
        "INSERT INTO t VALUES (1, 2.5, 1.5, '2031-01-10', '2031-01-02 03:04:05.5', 'x', NULL), \
         (2, 10, NULL, '2031-01-09', NULL, NULL, NULL), (3, -1, 0, '2031-02-01', NULL, '', NULL)",
    ]);
    let picture = |exact, sql| -> Result<Vec<String>> {
        let mut rows = connect(db, exact)?.query(sql, ())?;
        let (meta, mut lines) = (rows.get_meta_data()?, Vec::new());
        let columns = 1..=meta.get_column_count();
        for at in columns.clone() {
            let names = (meta.get_column_label(at)?, meta.get_column_name(at)?);
            let kind = (meta.get_column_type(at)?, meta.get_column_type_name(at)?);
            let size = (meta.get_precision(at)?, meta.get_scale(at)?);
            let origin = (meta.get_table_name(at)?, meta.is_nullable(at)?);
            lines.push(format!("{names:?} {kind:?} {size:?} {origin:?}"));
        }
        while rows.next()? {
            lines.extend(columns.clone().map(|at| format!("{:?}", rows.get_object(at))));
        }
        Ok(lines)
    };
    for sql in [
        "SELECT * FROM t ORDER BY 2 DESC",
        r#"SELECT d, d, s AS d, id + 0.5, id * 2, v AS "it's ?" FROM t ORDER BY n IS NULL, 1"#,
        "WITH w AS (SELECT * FROM t) SELECT w.d, t.* FROM w JOIN t ON t.id = w.id ORDER BY 1 LIMIT 2",
        "SELECT MAX(d), COUNT(*), AVG(id) FROM t -- a comment",
        "SELECT d, n FROM t WHERE id < 0",
        "SELECT * FROM t LEFT JOIN t u ON u.id = t.id + 1 ORDER BY 1",
    ] {
        assert_eq!(picture(true, sql)?, picture(false, sql)?, "{sql}");
    }
    Ok(())
}

fn a_kept_statement_follows_its_table(db: &Database) -> Result<()> {
    let other = db.set_up(&[
        "CREATE TABLE t (a DATE, b DOUBLE PRECISION)",
        "INSERT INTO t VALUES ('2031-01-02', 0.5)",
    ]);
    let connection = connect(db, true)?;
    let mut query = connection.prepare_statement("SELECT * FROM t")?;
    let mut row = || -> Result<String> {
        let mut rows = query.execute_query()?;
        let meta = rows.get_meta_data()?;
        assert!(rows.next()?);
        let cell = |at| Ok(format!("{}={}", meta.get_column_label(at)?, rows.get::<String>(at)?));
        Ok((1..=meta.get_column_count()).map(cell).collect::<Result<Vec<_>>>()?.join(" "))
    };
    assert_eq!(row()?, "a=2031-01-02 b=0.5");
    for (change, expected) in [
        ("ALTER TABLE t ADD c INTEGER DEFAULT 3", "a=2031-01-02 b=0.5 c=3"),
        ("ALTER TABLE t RENAME a TO z", "z=2031-01-02 b=0.5 c=3"),
        ("ALTER TABLE t DROP b; ALTER TABLE t ADD d INTEGER DEFAULT 4", "z=2031-01-02 c=3 d=4"),
        ("ALTER TABLE t DROP z; ALTER TABLE t ADD z VARCHAR(5) DEFAULT 'x'", "c=3 d=4 z=x"),
    ] {
        other.create_statement()?.execute(change)?;
        assert_eq!(row()?, expected);
    }
    Ok(())
}

fn an_updatable_result_is_exact(db: &Database) -> Result<()> {
    let (kind, value) = db.pick(("DOUBLE", "0.30000000000000004"), ("DATE", "infinity"), ("", ""));
    db.set_up(&[&format!("CREATE TABLE t (id INTEGER PRIMARY KEY, a {kind})")]);
    let connection = connect(db, true)?;
    connection.execute("INSERT INTO t VALUES (1, NULL)", ())?;
    let options = StatementOptions::new()
        .result_set_type(ResultSetType::ScrollSensitive)
        .concurrency(Concurrency::Updatable);
    let mut rows = connection.create_statement_with(options)?.execute_query("SELECT a FROM t")?;
    assert!(rows.next()?);
    rows.update_string(1, value)?;
    rows.update_row()?;
    assert_eq!(rows.get::<String>(1)?, value);
    assert_eq!(rows.get_meta_data()?.get_column_count(), 1);
    Ok(())
}
