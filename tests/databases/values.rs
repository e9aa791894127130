//! A value arrives intact, or is an error.

use std::fmt::Debug;

use odbridge::{
    BigDecimal, Connection, Date, DateTime, ErrorKind, FromSql, JdbcType, Result, Time, ToSql,
    Value,
};

use crate::support::{Database, Engine, Failure};

on_all!(
    text_with_a_nul_is_kept_or_refused,
    text_that_looks_like_something_else_stays_text,
    nan_and_infinities_are_kept_or_refused,
    a_number_too_large_for_its_column_is_kept_or_refused,
    a_wide_decimal_is_kept_or_refused,
    a_number_too_large_for_its_getter_is_refused,
    floats_round_trip,
    each_row_of_a_long_result_has_its_own_float,
    doubles_are_written_exactly,
    the_ends_of_the_calendar_round_trip,
    dates_past_the_calendar_are_kept_or_refused,
    every_byte_round_trips,
    null_needs_an_option,
);
on!([sqlite]: stored_bytes_that_are_not_utf8_are_refused, a_column_may_mix_types);
on!([mariadb]: values_that_only_mariadb_has);
on!([postgresql]: values_that_only_postgresql_has);

/// Stores `value` as the only row of `t`, directly and in a batch, and reads each back.
fn round_trips<T>(connection: &Connection, value: &T) -> Result<[Result<T>; 2]>
where
    T: ToSql + for<'a> FromSql<'a>,
{
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    Ok([false, true].map(|batched| {
        connection.execute("DELETE FROM t", ())?;
        insert.set_parameters((value,))?;
        if batched {
            insert.add_batch()?;
            insert.execute_batch()?;
        } else {
            insert.execute_update()?;
        }
        let mut rows = connection.query("SELECT a FROM t", ())?;
        assert!(rows.next()?);
        Ok(rows.get(1).expect("what was accepted can be read"))
    }))
}

#[track_caller]
fn assert_kept<T>(connection: &Connection, value: T)
where
    T: ToSql + for<'a> FromSql<'a> + PartialEq + Debug,
{
    for outcome in round_trips(connection, &value).unwrap() {
        assert_eq!(outcome.as_ref().ok(), Some(&value), "{outcome:?}");
    }
}

#[track_caller]
fn assert_kept_or_refused<T>(connection: &Connection, value: T)
where
    T: ToSql + for<'a> FromSql<'a> + PartialEq + Debug,
{
    for outcome in round_trips(connection, &value).unwrap() {
        match outcome {
            // NaN is not equal to itself.
            Ok(read) => assert!(
                read == value || format!("{read:?}") == format!("{value:?}"),
                "{value:?} became {read:?}"
            ),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Data, "{value:?}: {error:?}");
                assert_eq!(connection.query_one::<i64>("SELECT COUNT(*) FROM t", ()).unwrap(), 0);
            }
        }
    }
}

fn column_of(db: &Database, sql_type: &str) -> Connection {
    db.set_up(&["DROP TABLE IF EXISTS t", &format!("CREATE TABLE t (a {sql_type})")])
}

fn decimal(text: &str) -> BigDecimal {
    text.parse().unwrap()
}

fn text_with_a_nul_is_kept_or_refused(db: &Database) -> Result<()> {
    let connection = column_of(db, "$TEXT");
    for text in ["a\0b".to_owned(), "\0".to_owned(), format!("{}\0z", "a".repeat(70_000))] {
        if db.engine == Engine::Mariadb {
            assert_kept(&connection, text);
        } else {
            connection.execute("INSERT INTO t VALUES (?)", (&text,)).fails_naming("NUL");
            assert_kept_or_refused(&connection, text);
        }
    }
    Ok(())
}

fn text_that_looks_like_something_else_stays_text(db: &Database) -> Result<()> {
    let connection = column_of(db, "VARCHAR(40)");
    for text in [
        "X'41'",
        "NULL",
        "007",
        "1e3",
        "2031-01-02 03:04:05",
        "{d '2031-01-02'}",
        "?",
        ":a",
        "\\x41",
        "a\r\nb\nc\r",
        "\u{feff}a",
        "\u{fffd}",
        "\u{10ffff}",
        "e\u{301}",
        " ",
        "",
    ] {
        assert_kept(&connection, text.to_owned());
        assert_kept(&connection, Value::Text(text.to_owned()));
    }
    Ok(())
}

fn nan_and_infinities_are_kept_or_refused(db: &Database) -> Result<()> {
    let connection = column_of(db, "DOUBLE PRECISION");
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_kept_or_refused(&connection, value);
        assert_kept_or_refused(&connection, value as f32);
    }
    Ok(())
}

fn a_number_too_large_for_its_column_is_kept_or_refused(db: &Database) -> Result<()> {
    for sql_type in ["SMALLINT", "INTEGER", "BIGINT"] {
        let connection = column_of(db, sql_type);
        for value in [32_768, -32_769, 5_000_000_123, i64::MAX, i64::MIN] {
            assert_kept_or_refused(&connection, value);
        }
        assert_kept_or_refused(&connection, u64::MAX);
        assert_kept_or_refused(&connection, 1e30);
        assert_kept_or_refused(&connection, decimal("9223372036854775808"));
    }
    Ok(())
}

fn a_wide_decimal_is_kept_or_refused(db: &Database) -> Result<()> {
    let connection = column_of(db, "DECIMAL(65, 30)");
    for text in ["-0.000000000000000000000000000001", "1E+30", "1E+40", "1E+400"] {
        assert_kept_or_refused(&connection, decimal(text));
    }
    let connection = column_of(db, "VARCHAR(100)");
    let wide = decimal("12345678901234567890123456789012345.123456789012345678901");
    // The bridge cannot see that SQLite, which has no decimals, is going to keep this one as text.
    if db.engine == Engine::Sqlite {
        assert_kept_or_refused(&connection, wide);
    } else {
        assert_kept(&connection, wide);
    }
    Ok(())
}

fn a_number_too_large_for_its_getter_is_refused(db: &Database) -> Result<()> {
    let mut rows = db.connect().query("SELECT 5000000123, -1, 1e300, 9223372036854775808", ())?;
    assert!(rows.next()?);
    for outcome in [
        rows.get_int(1).map(drop),
        rows.get_short(1).map(drop),
        rows.get_byte(1).map(drop),
        rows.get::<u32>(1).map(drop),
        rows.get::<u64>(2).map(drop),
        rows.get_float(3).map(drop),
        rows.get_long(3).map(drop),
        rows.get_long(4).map(drop),
    ] {
        outcome.fails_with("22003");
    }
    assert_eq!(rows.get_long(1)?, 5_000_000_123);

    let mut query = db.connect().prepare_statement("SELECT ?")?;
    query.set_object_with(1, 70_000, JdbcType::SmallInt, None).fails_with("22003");
    Ok(())
}

fn each_row_of_a_long_result_has_its_own_float(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=2000);
    connection.execute(&format!("CREATE TABLE u (a {})", db.pick("REAL", "REAL", "FLOAT")), ())?;
    connection.execute("INSERT INTO u SELECT a + 0.125 FROM t", ())?;
    let read: Vec<f32> = connection.query_all("SELECT a FROM u ORDER BY a", ())?;
    assert_eq!(read, Vec::from_iter((1..=2000).map(|whole| whole as f32 + 0.125)));
    Ok(())
}

fn floats_round_trip(db: &Database) -> Result<()> {
    let connection = column_of(db, db.pick("REAL", "REAL", "FLOAT"));
    for value in [0.1_f32, 16_777_215.0, 1.234_567_9e-20, -3.402_823e38, f32::MIN_POSITIVE] {
        assert_kept(&connection, value);
    }
    Ok(())
}

/// Checked by the database, because SQLite's driver reads only 15 digits.
fn doubles_are_written_exactly(db: &Database) -> Result<()> {
    let connection = column_of(db, "DOUBLE PRECISION");
    for value in [0.1_f64 + 0.2, 1.0 / 3.0, 9_007_199_254_740_992.0, 1.234_567_890_123_456_7e-300] {
        connection.execute("INSERT INTO t VALUES (?)", (value,))?;
        let count =
            |of: f64| connection.query_one::<i64>("SELECT COUNT(*) FROM t WHERE a = ?", (of,));
        assert_eq!((count(value)?, count(value.next_up())?), (1, 0), "{value}");
    }
    Ok(())
}

fn the_ends_of_the_calendar_round_trip(db: &Database) -> Result<()> {
    let connection = column_of(db, "$TIMESTAMP");
    assert_kept(&connection, DateTime::constant(1, 1, 1, 0, 0, 0, 0));
    assert_kept(&connection, DateTime::constant(1582, 10, 10, 0, 0, 0, 1000));
    assert_kept(&connection, DateTime::constant(1969, 12, 31, 23, 59, 59, 999_999_000));
    assert_kept(&connection, DateTime::constant(9999, 12, 31, 23, 59, 59, 999_999_000));
    let connection = column_of(db, "DATE");
    assert_kept(&connection, Date::constant(1, 1, 1));
    assert_kept(&connection, Date::constant(99, 2, 3));
    assert_kept(&connection, Date::MAX);
    let connection = column_of(db, db.pick("TIME", "TIME(6)", "TIME(6)"));
    assert_kept(&connection, Time::midnight());
    assert_kept(&connection, Time::constant(23, 59, 59, 999_999_000));
    Ok(())
}

fn dates_past_the_calendar_are_kept_or_refused(db: &Database) -> Result<()> {
    let connection = column_of(db, "DATE");
    assert_kept_or_refused(&connection, Date::constant(0, 1, 1));
    assert_kept_or_refused(&connection, Date::constant(-44, 3, 15));
    Ok(())
}

fn every_byte_round_trips(db: &Database) -> Result<()> {
    let connection = column_of(db, "$BLOB");
    assert_kept(&connection, (0..=255).collect::<Vec<u8>>());
    for bytes in [&b"X'41'"[..], b"A", b"AB", b"\\x41", b"\0", b""] {
        assert_kept(&connection, bytes.to_vec());
    }
    Ok(())
}

fn null_needs_an_option(db: &Database) -> Result<()> {
    for sql_type in ["INTEGER", "$TEXT", "$BLOB", "$TIMESTAMP", "BOOLEAN", "DECIMAL(5, 2)"] {
        let connection = column_of(db, sql_type);
        assert_kept(&connection, None::<String>);
        assert_kept(&connection, Value::Null);
        connection.query_one::<String>("SELECT a FROM t", ()).fails_with("22002");
    }
    Ok(())
}

fn stored_bytes_that_are_not_utf8_are_refused(db: &Database) -> Result<()> {
    let connection = column_of(db, "TEXT");
    connection.execute("INSERT INTO t VALUES ('a'), (CAST(x'61ff62' AS TEXT)), ('c')", ())?;
    let mut rows = connection.query("SELECT a, rowid FROM t ORDER BY rowid", ())?;
    assert!(rows.next()?);
    assert_eq!(rows.get::<&str>(1)?, "a");
    assert!(rows.next()?);
    rows.get_string(1).fails_naming("UTF-8");
    assert_eq!(rows.get_int(2)?, 2);
    assert!(rows.next()?);
    assert_eq!(rows.get::<&str>(1)?, "c");
    Ok(())
}

fn a_column_may_mix_types(db: &Database) -> Result<()> {
    for sql_type in ["", "INTEGER", "DATE", "BOOLEAN"] {
        let connection = column_of(db, sql_type);
        connection.execute("INSERT INTO t VALUES (7), (2.5), ('abc'), (5000000123)", ())?;
        for column in ["a", "coalesce(a, 0)"] {
            let sql = format!("SELECT {column} FROM t ORDER BY rowid");
            assert_eq!(
                connection.query_all::<String>(&sql, ())?,
                ["7", "2.5", "abc", "5000000123"]
            );
        }
    }
    Ok(())
}

fn values_that_only_mariadb_has(db: &Database) -> Result<()> {
    assert_kept(&column_of(db, "BIGINT UNSIGNED"), u64::MAX);
    assert_kept(&column_of(db, "BIT(1)"), true);
    assert_kept(&column_of(db, "TINYINT(1)"), 7);
    assert_kept(&column_of(db, "YEAR"), 2031);
    assert_kept_or_refused(&column_of(db, "TEXT CHARACTER SET latin1"), "é🦀".to_owned());

    for (sql_type, text) in [("TIME", "838:59:59"), ("TIME", "-01:00:00"), ("DATE", "0000-00-00")] {
        let connection = column_of(db, sql_type);
        connection.execute(&format!("INSERT INTO t VALUES ('{text}')"), ())?;
        let mut rows = connection.query("SELECT a FROM t", ())?;
        assert!(rows.next()?);
        assert_eq!(rows.get::<&str>(1)?, text);
        rows.get_time(1).fails_as(ErrorKind::Data);
        rows.get_date(1).fails_as(ErrorKind::Data);
    }
    Ok(())
}

fn values_that_only_postgresql_has(db: &Database) -> Result<()> {
    let connection = column_of(db, "NUMERIC");
    assert_kept(&connection, decimal(&format!("{0}.{0}", "123456789".repeat(300))));
    let sql = "SELECT 'NaN'::numeric, '24:00:00'::time, 'NaN'::float8, '-Infinity'::float4";
    let mut rows = connection.query(sql, ())?;
    assert!(rows.next()?);
    rows.get_big_decimal(1).fails_as(ErrorKind::Data);
    rows.get_time(2).fails_as(ErrorKind::Data);
    rows.get_long(3).fails_as(ErrorKind::Data);
    assert_eq!((rows.get::<&str>(1)?, rows.get::<&str>(2)?), ("NaN", "24:00:00"));
    assert!(rows.get_double(3)?.is_nan());
    assert_eq!(rows.get_float(4)?, f32::NEG_INFINITY);
    Ok(())
}
