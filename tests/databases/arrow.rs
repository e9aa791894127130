//! Results as Arrow record batches: every value exact, or an error that says where.
#![cfg(feature = "arrow")]

use odbridge::arrow::arrow_array::cast::AsArray;
use odbridge::arrow::arrow_array::types::Int64Type;
use odbridge::arrow::arrow_array::*;
use odbridge::arrow::arrow_buffer::i256;
use odbridge::arrow::arrow_schema::{ArrowError, DataType, Field, Schema, TimeUnit};
use odbridge::arrow::{ArrowOptions, ArrowReader};
use odbridge::{Connection, Result, SqlError};

use crate::support::{Database, Failure, assert_mentions};

on_all!(
    columns_map_to_exact_types,
    batches_end_at_the_row_limit,
    batches_end_at_the_byte_limit,
    an_empty_result_has_a_schema_and_no_batch,
    a_schema_converts_exactly_or_fails,
    bad_options_are_refused,
    a_closed_statement_is_an_error_not_an_end,
);
on_servers!(wide_decimals_stay_exact);
on!([sqlite]: a_misfit_names_its_cell_and_the_way_round, nanoseconds_are_kept_or_refused);
on!([postgresql]: a_numeric_without_a_precision_is_text, zoned_timestamps_are_in_utc);
on!([mariadb]: unsigned_integers_keep_their_range);
#[cfg(feature = "capi")]
on!([sqlite_dsn, postgresql, mariadb]: pyarrow_reads_the_c_stream);

/// 2024-02-29 23:59:58.123456, in microseconds since 1970.
const LEAP_NIGHT: i64 = 1_709_251_198_123_456;

fn batches(mut reader: ArrowReader) -> Result<Vec<RecordBatch>> {
    std::iter::from_fn(|| reader.next_batch().transpose()).collect()
}

fn only_batch(connection: &Connection, sql: &str) -> Result<RecordBatch> {
    let [batch] = batches(connection.query(sql, ())?.into_arrow()?)?.try_into().unwrap();
    Ok(batch)
}

fn one_field(data_type: DataType, nullable: bool) -> ArrowOptions {
    ArrowOptions::default().schema(Schema::new(vec![Field::new("v", data_type, nullable)]))
}

fn read_as(connection: &Connection, sql: &str, data_type: &DataType) -> Result<ArrayRef> {
    let reader = connection.query(sql, ())?.into_arrow_with(one_field(data_type.clone(), true))?;
    Ok(batches(reader)?[0].column(0).clone())
}

#[track_caller]
fn assert_column(batch: &RecordBatch, name: &str, expected: impl Array) {
    assert_eq!(batch[name].to_data(), expected.to_data(), "{name}");
}

fn decimals(values: &[Option<i128>], precision: u8, scale: i8) -> Decimal128Array {
    Decimal128Array::from(values.to_vec()).with_precision_and_scale(precision, scale).unwrap()
}

fn every_type(db: &Database) -> Result<Connection> {
    let connection = db.set_up(&[
        "CREATE TABLE t (id INTEGER, big BIGINT, ratio DOUBLE PRECISION, price DECIMAL(10,2), \
         name VARCHAR(20), data $BLOB, day DATE, clock TIME(6), stamp $TIMESTAMP, flag BOOLEAN)",
        "INSERT INTO t VALUES (1, -9223372036854775807, 0.1, -7.9, 'Café ☕', NULL, '1969-12-31', \
         '23:59:58.123456', '2024-02-29 23:59:58.123456', TRUE)",
        "INSERT INTO t (id) VALUES (2)",
    ]);
    connection.execute("UPDATE t SET data = ? WHERE id = 1", (vec![0_u8, 255],))?;
    Ok(connection)
}

fn columns_map_to_exact_types(db: &Database) -> Result<()> {
    let batch = only_batch(&every_type(db)?, "SELECT * FROM t ORDER BY id")?;
    assert_eq!(
        batch["id"].data_type(),
        &db.pick(DataType::Int64, DataType::Int32, DataType::Int32)
    );
    assert_column(&batch, "big", Int64Array::from(vec![Some(-i64::MAX), None]));
    assert_column(&batch, "ratio", Float64Array::from(vec![Some(0.1), None]));
    assert_column(&batch, "price", decimals(&[Some(-790), None], 10, 2));
    assert_column(&batch, "name", StringArray::from(vec![Some("Café ☕"), None]));
    assert_column(&batch, "data", BinaryArray::from(vec![Some(&[0, 255][..]), None]));
    assert_column(&batch, "day", Date32Array::from(vec![Some(-1), None]));
    assert_column(&batch, "clock", Time64MicrosecondArray::from(vec![Some(86_398_123_456), None]));
    assert_column(&batch, "stamp", TimestampMicrosecondArray::from(vec![Some(LEAP_NIGHT), None]));
    let flags = read_as(&db.connect(), "SELECT flag FROM t ORDER BY id", &DataType::Boolean)?;
    assert_eq!(flags.as_boolean(), &BooleanArray::from(vec![Some(true), None]));
    Ok(())
}

fn batches_end_at_the_row_limit(db: &Database) -> Result<()> {
    let mut rows = db.with_numbers(0..1001).query("SELECT a FROM t ORDER BY a", ())?;
    assert!(rows.next()?);
    let reader: Box<dyn RecordBatchReader + Send> =
        Box::new(rows.into_arrow_with(ArrowOptions::default().rows_per_batch(300))?);
    let read = std::thread::spawn(|| reader.map(Result::unwrap).collect::<Vec<_>>());
    let read = read.join().unwrap();
    assert_eq!(read.iter().map(RecordBatch::num_rows).collect::<Vec<_>>(), [300, 300, 300, 100]);
    let numbers = read.iter().flat_map(|batch| batch["a"].as_primitive::<Int64Type>());
    assert!(numbers.eq((1..1001).map(Some)));
    Ok(())
}

fn batches_end_at_the_byte_limit(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (id INTEGER, a $TEXT)"]);
    for (id, length) in (0..).zip([400, 400, 400, 5000, 0, 400]) {
        connection.execute("INSERT INTO t VALUES (?, ?)", (id, "x".repeat(length)))?;
    }
    let rows = connection.query("SELECT a FROM t ORDER BY id", ())?;
    let read = batches(rows.into_arrow_with(ArrowOptions::default().bytes_per_batch(1000))?)?;
    let lengths = |batch: &RecordBatch| -> Vec<_> {
        batch["a"].as_string::<i32>().iter().flatten().map(str::len).collect()
    };
    let expected: [&[usize]; 4] = [&[400, 400], &[400], &[5000], &[0, 400]];
    assert_eq!(read.iter().map(lengths).collect::<Vec<_>>(), expected);
    Ok(())
}

fn an_empty_result_has_a_schema_and_no_batch(db: &Database) -> Result<()> {
    let reader = db.with_numbers([]).query("SELECT a FROM t", ())?.into_arrow()?;
    assert_eq!(*reader.schema(), Schema::new(vec![Field::new("a", DataType::Int64, true)]));
    assert_eq!(reader.count(), 0);
    Ok(())
}

fn a_schema_converts_exactly_or_fails(db: &Database) -> Result<()> {
    let connection = every_type(db)?;
    let read = |what: &str, data_type: &DataType| {
        read_as(&connection, &format!("SELECT {what} FROM t WHERE id = 1"), data_type)
    };
    let exact: [(&str, &dyn Array); 12] = [
        ("id", &UInt8Array::from(vec![1])),
        ("id", &decimals(&[Some(100)], 3, 2)),
        ("price", &decimals(&[Some(-79)], 2, 1)),
        ("price", &Float64Array::from(vec![-7.9])),
        ("price", &LargeStringArray::from(vec!["-7.90"])),
        ("ratio", &decimals(&[Some(1)], 1, 1)),
        ("ratio", &Float32Array::from(vec![0.1])),
        ("'1.5e3'", &decimals(&[Some(1500)], 4, 0)),
        ("data", &StringArray::from(vec!["00ff"])),
        ("day", &TimestampSecondArray::from(vec![-86_400])),
        ("stamp", &TimestampNanosecondArray::from(vec![LEAP_NIGHT * 1000])),
        ("'1969-12-31 23:59:59.5'", &TimestampMillisecondArray::from(vec![-500])),
    ];
    for (what, expected) in exact {
        assert_eq!(&*read(what, expected.data_type())?, expected, "{what}");
    }
    let nanoseconds = DataType::Timestamp(TimeUnit::Nanosecond, None);
    for (what, data_type, state) in [
        ("big", DataType::Int32, "22003"),
        ("big", DataType::UInt64, "22003"),
        ("big", DataType::Float64, "22003"),
        ("big", DataType::Boolean, "22003"),
        ("price", DataType::Int64, "22003"),
        ("price", DataType::Decimal128(10, 0), "22003"),
        ("price", DataType::Decimal128(2, 2), "22003"),
        ("'0.12345678901234567890'", DataType::Float64, "22003"),
        ("name", DataType::Decimal128(10, 2), "22018"),
        ("stamp", DataType::Date32, "22008"),
        ("stamp", DataType::Time64(TimeUnit::Microsecond), "22008"),
        ("stamp", DataType::Timestamp(TimeUnit::Millisecond, None), "22008"),
        ("clock", DataType::Time32(TimeUnit::Second), "22008"),
        ("clock", nanoseconds.clone(), "22018"),
        ("'9999-12-31 00:00:00'", nanoseconds, "22008"),
    ] {
        assert_mentions(&read(what, &data_type).fails_with(state), "row 1");
    }
    let rows = connection.query("SELECT big FROM t ORDER BY id", ())?;
    let reader = rows.into_arrow_with(one_field(DataType::Int64, false))?;
    assert_mentions(&batches(reader).fails_with("22002"), "(big), row 2");
    Ok(())
}

fn bad_options_are_refused(db: &Database) -> Result<()> {
    let connection = db.connect();
    let open = |options| connection.query("SELECT 1", ())?.into_arrow_with(options);
    open(ArrowOptions::default().rows_per_batch(0)).fails_with("HY024");
    open(ArrowOptions::default().bytes_per_batch(0)).fails_with("HY024");
    open(ArrowOptions::default().schema(Schema::empty())).fails_naming("0 fields");
    open(one_field(DataType::Float16, true)).fails_with("0A000");
    open(one_field(DataType::Decimal128(39, 0), true)).fails_with("0A000");
    Ok(())
}

fn a_closed_statement_is_an_error_not_an_end(db: &Database) -> Result<()> {
    let statement = db.with_numbers(0..10).create_statement()?;
    let rows = statement.execute_query("SELECT a FROM t")?;
    let mut reader = rows.into_arrow_with(ArrowOptions::default().rows_per_batch(2))?;
    assert!(reader.next_batch()?.is_some());
    statement.close()?;
    reader.next_batch().fails_with("24000");
    Ok(())
}

fn wide_decimals_stay_exact(db: &Database) -> Result<()> {
    let (narrow, wide) = ("9".repeat(28), "9".repeat(35));
    let connection = db.set_up(&[
        "CREATE TABLE t (a DECIMAL(38,10), b DECIMAL(65,30))",
        &format!("INSERT INTO t VALUES ({narrow}.9999999999, -{wide}.5)"),
    ]);
    let batch = only_batch(&connection, "SELECT a, b FROM t")?;
    assert_column(&batch, "a", decimals(&[Some(10_i128.pow(38) - 1)], 38, 10));
    let unscaled = i256::from_string(&format!("-{wide}5{}", "0".repeat(29))).unwrap();
    let expected = Decimal256Array::from(vec![unscaled]).with_precision_and_scale(65, 30);
    assert_column(&batch, "b", expected.unwrap());
    Ok(())
}

fn a_misfit_names_its_cell_and_the_way_round(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (id INTEGER, a INTEGER, note TEXT)",
        "INSERT INTO t WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n \
         WHERE i < 700) SELECT i, i << 32, '' FROM n",
        "UPDATE t SET a = 'many', note = X'00' WHERE id = 600",
    ]);
    let mut reader = connection.query("SELECT id, a FROM t ORDER BY id", ())?.into_arrow()?;
    let Some(Err(ArrowError::ExternalError(error))) = reader.next() else { panic!("no error") };
    let error = error.downcast_ref::<SqlError>().unwrap();
    for words in ["column 2 (a), row 600", "many", "Int64", "Utf8"] {
        assert_mentions(error, words);
    }
    assert!(reader.next().is_none());

    let texts = read_as(&connection, "SELECT a FROM t ORDER BY id", &DataType::Utf8)?;
    assert_eq!([0, 599].map(|row| texts.as_string::<i32>().value(row)), ["4294967296", "many"]);
    Ok(())
}

fn nanoseconds_are_kept_or_refused(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a TIMESTAMP)",
        "INSERT INTO t VALUES ('2024-02-29 23:59:58.123456789')",
    ]);
    only_batch(&connection, "SELECT a FROM t").fails_with("22008");
    let expected: &dyn Array = &TimestampNanosecondArray::from(vec![LEAP_NIGHT * 1000 + 789]);
    assert_eq!(&*read_as(&connection, "SELECT a FROM t", expected.data_type())?, expected);
    Ok(())
}

fn a_numeric_without_a_precision_is_text(db: &Database) -> Result<()> {
    let connection =
        db.set_up(&["CREATE TABLE t (a NUMERIC)", "INSERT INTO t VALUES (0.123456789), (1e25)"]);
    let batch = only_batch(&connection, "SELECT a, a * 100000 AS b FROM t ORDER BY a")?;
    let power = |zeros| format!("1{}", "0".repeat(zeros));
    assert_column(&batch, "a", StringArray::from(vec!["0.123456789", &power(25)]));
    assert_column(&batch, "b", StringArray::from(vec!["12345.678900000", &power(30)]));

    connection.execute("INSERT INTO t VALUES (1e40)", ())?;
    let batch = only_batch(&connection, "SELECT a FROM t ORDER BY a")?;
    assert_column(&batch, "a", StringArray::from(vec!["0.123456789", &power(25), &power(40)]));
    Ok(())
}

fn zoned_timestamps_are_in_utc(db: &Database) -> Result<()> {
    let connection = db.set_up(&["SET TIME ZONE 'Asia/Tokyo'"]);
    let batch = only_batch(&connection, "SELECT TIMESTAMPTZ '2024-03-01 01:59:58.123456+02' AS a")?;
    let expected = TimestampMicrosecondArray::from(vec![LEAP_NIGHT]).with_timezone("UTC");
    assert_column(&batch, "a", expected);
    Ok(())
}

fn unsigned_integers_keep_their_range(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a BIGINT UNSIGNED, b INT UNSIGNED, c TINYINT UNSIGNED, d TINYINT)",
        "INSERT INTO t VALUES (18446744073709551615, 4294967295, 255, -128)",
    ]);
    let batch = only_batch(&connection, "SELECT * FROM t")?;
    assert_column(&batch, "a", UInt64Array::from(vec![u64::MAX]));
    assert_column(&batch, "b", UInt32Array::from(vec![u32::MAX]));
    assert_column(&batch, "c", UInt8Array::from(vec![u8::MAX]));
    assert_column(&batch, "d", Int8Array::from(vec![i8::MIN]));
    Ok(())
}

#[cfg(feature = "capi")]
fn pyarrow_reads_the_c_stream(db: &Database) -> Result<()> {
    every_type(db)?;
    let python = std::env::var_os("ODBRIDGE_TEST_PYTHON").expect("run this through scripts/test");
    let printed = crate::support::output_of(
        std::process::Command::new(python)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/databases/python/read_arrow.py"))
            .arg(std::env::current_exe().unwrap().with_file_name("libodbridge.so"))
            .arg(db.url.text()),
    );
    assert_eq!(printed, "ok\n");
    Ok(())
}
