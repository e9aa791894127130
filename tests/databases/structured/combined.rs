//! Arrays and structs together with large objects, UUIDs, JSON, users' types and other results.

use odbridge::*;

use super::{first_row, pair, with_types};
use crate::support::{Database, Failure};

on!([postgresql]:
    an_arrays_result_gives_the_elements_themselves,
    elements_of_another_type_are_refused,
    uuids_and_json_keep_their_types_in_arrays,
    a_users_type_holds_every_kind,
    a_function_returns_each_kind,
    an_anonymous_record_has_no_bytes,
    every_kind_of_result_finds_its_types,
    rare_element_types_go_back_unchanged,
    long_parts_come_back_whole,
);
#[cfg(feature = "arrow")]
on!([postgresql]: arrow_gives_literals_and_long_values);

#[derive(Clone, Debug, PartialEq)]
struct Pair {
    n: i32,
    s: String,
}

#[derive(Clone, Debug, PartialEq)]
struct Parcel {
    id: Uuid,
    note: Option<Json>,
    scans: Vec<Option<Vec<u8>>>,
    pairs: Vec<Pair>,
}

#[derive(Debug, PartialEq)]
struct Seal {
    mark: Option<Vec<u8>>,
}

sql_data!(Pair = "pair" { n, s });
sql_data!(Parcel = "parcel" { id, note, scans, pairs });
sql_data!(Seal = "seal" { mark });

const PARCEL: &str = "CREATE TYPE parcel AS (id uuid, note json, scans bytea[], pairs pair[])";

fn id() -> Uuid {
    Uuid::from_bytes([0xab; 16])
}

fn note() -> Json {
    r#"{"a": ["\"\\", null]}"#.parse().unwrap()
}

fn parcel(n: i32) -> Parcel {
    let pairs = vec![Pair { n, s: "(\"{,\\ ".into() }; n as usize % 3];
    let scans = vec![Some(vec![0, b'"', b'\\', n as u8]), None, Some(Vec::new())];
    Parcel { id: id(), note: (n != 1).then(note), scans, pairs }
}

fn an_arrays_result_gives_the_elements_themselves(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let mut arrays = vec![Array::from_slice(&[parcel(2)])?, Array::from_slice(&[[id()]])?];
    for element in ["gen_random_uuid()", "'[1]'::json", "'(0,1)'::tid", r"'\x00'::bytea", "1.50"] {
        arrays.push(connection.query_one(&format!("SELECT ARRAY[NULL, {element}]"), ())?);
    }
    for array in arrays {
        let mut rows = array.get_result_set()?;
        for element in array.get_array()? {
            assert!(rows.next()?);
            assert_eq!(
                (&rows.get_object("VALUE")?, rows.was_null()?),
                (element, element.is_null())
            );
        }
    }
    Ok(())
}

fn elements_of_another_type_are_refused(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let (wide, narrow): (Array, Array) =
        connection.query_one("SELECT ARRAY[0.123456789012::float8], ARRAY[1::float4]", ())?;
    Array::from_slice(&[&wide, &narrow]).fails_naming("element 2");
    Array::from_slice(&[&narrow, &wide]).fails_naming("element 2");
    let known = Value::from(connection.create_struct("pair", [Value::from(1), "x".into()])?);
    let other = Struct::new("other", vec![1.into(), "x".into()])?.into();
    Array::from_slice(&[known.clone(), other]).fails_naming("other is not a pair");
    let sent: String = connection.query_one("SELECT ?", ([known, pair(2, "y")],))?;
    assert_eq!(sent, r#"{"(1,x)","(2,y)"}"#);
    Ok(())
}

fn uuids_and_json_keep_their_types_in_arrays(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (ids uuid[], notes json[], texts text[])"]);
    let (ids, notes) = (vec![None, Some(id())], vec![note()]);
    connection.execute("INSERT INTO t VALUES (?, ?, ?)", (&ids, &notes, &ids))?;
    assert_eq!(
        connection.query_one::<(_, _, _)>("SELECT * FROM t", ())?,
        (ids.clone(), notes.clone(), ids)
    );
    let found = "SELECT count(*) FROM t WHERE ids[2] IN (SELECT * FROM unnest(?))";
    assert_eq!(connection.query_one::<i32>(found, ([id()],))?, 1);
    assert_eq!(connection.query_one::<String>("SELECT pg_typeof(?)::text", (&notes,))?, "jsonb[]");
    let places: Vec<RowId> = connection.query_one("SELECT array_agg(ctid) FROM t", ())?;
    assert_eq!(connection.execute("DELETE FROM t WHERE ctid = ANY (?)", (places,))?, 1);
    Ok(())
}

fn a_users_type_holds_every_kind(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.execute(PARCEL, ())?;
    connection.execute("CREATE TABLE post (n int PRIMARY KEY, one parcel, many parcel[])", ())?;
    let many = |n| Vec::from_iter((0..n % 4).map(parcel));
    let mut insert = connection.prepare_statement("INSERT INTO post VALUES (?, ?, ?)")?;
    for n in 0..60 {
        insert.set_parameters((n, (n != 5).then(|| parcel(n)), many(n)))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 60]);
    let options = StatementOptions::new().concurrency(Concurrency::Updatable);
    let query = "SELECT one, many FROM post ORDER BY n";
    let mut rows = connection.create_statement_with(options)?.execute_query(query)?;
    for n in 0..60 {
        assert!(rows.next()?);
        assert_eq!((rows.get(1)?, rows.get(2)?), ((n != 5).then(|| parcel(n)), many(n)));
    }
    rows.update_object(2, many(2))?;
    assert_eq!(rows.get::<Vec<Parcel>>(2)?, many(2));
    rows.update_row()?;
    assert_eq!(rows.get::<Vec<Parcel>>(2)?, many(2));
    Ok(())
}

fn a_function_returns_each_kind(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.execute(PARCEL, ())?;
    let echo = |name: &str, jdbc_type, value: &dyn ToSql| {
        let sql = format!("CREATE FUNCTION echo(x {name}) RETURNS {name} RETURN x");
        connection.execute(&sql, ())?;
        let mut call = connection.prepare_call("{? = call echo(?)}")?;
        call.register_out_parameter(1, jdbc_type)?;
        call.set_object(2, value)?;
        call.execute().map(|_| call)
    };
    let mut map = TypeMap::new();
    map.insert::<Parcel>();
    connection.set_type_map(map)?;
    let call = echo("parcel", JdbcType::Struct, &parcel(2))?;
    assert_eq!((call.get(1)?, call.get_mapped(1)?.downcast()?), (parcel(2), parcel(2)));
    let call = echo("parcel[]", JdbcType::Array, &[parcel(1)])?;
    assert_eq!(call.get::<Vec<Parcel>>(1)?, [parcel(1)]);
    assert!(matches!(call.get_mapped(1)?, Mapped::Array(all) if all.len() == 1));
    let call = echo("bytea[]", JdbcType::Array, &[vec![0_u8, 255]])?;
    assert_eq!(call.get::<Vec<Vec<u8>>>(1)?, [[0, 255]]);
    Ok(())
}

fn an_anonymous_record_has_no_bytes(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TYPE seal AS (mark bytea)"]);
    let rows = first_row(&connection, r"SELECT ROW('\x01'::bytea), ROW(NULL), ROW('\x01')::seal")?;
    rows.get::<Seal>(1).fails_naming("cast the record");
    assert_eq!((rows.get(2)?, rows.get(3)?), (Seal { mark: None }, Seal { mark: Some(vec![1]) }));
    Ok(())
}

fn every_kind_of_result_finds_its_types(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let check = |mut rows: ResultSet, count| {
        for _ in 0..count {
            assert!(rows.next()?);
            assert_eq!(rows.get_object("p")?, pair(1, "x"));
        }
        rows.next().map(|more| assert!(!more))
    };
    let options = StatementOptions::new().generated_keys(GeneratedKeys::Names(vec!["p".into()]));
    let mut insert =
        connection.prepare_statement_with("INSERT INTO t VALUES (?, NULL, ?)", options)?;
    insert.set_parameters((0, pair(1, "x")))?;
    insert.execute_update()?;
    check(insert.get_generated_keys()?, 1)?;
    for id in 1..600 {
        insert.set_int(1, id)?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    check(insert.get_generated_keys()?, 599)?;

    let statement = connection.create_statement()?;
    statement.execute("SELECT ARRAY[1] AS p; SELECT (1, 'x')::pair AS p")?;
    assert!(statement.get_more_results()?);
    check(statement.get_result_set()?.unwrap(), 1)?;
    statement.set_fetch_size(50)?;
    for auto_commit in [true, false] {
        connection.set_auto_commit(auto_commit)?;
        check(statement.execute_query("SELECT coalesce(p) AS p FROM t")?, 600)?;
    }
    Ok(())
}

fn rare_element_types_go_back_unchanged(db: &Database) -> Result<()> {
    let connection = db.connect();
    let samples = r#"B'1'|B'0'::varbit|'a'::"char"|12.5::money|'<a b="c"/>'::xml|'24:00'::time
        |'infinity'::date|'0044-03-15 BC'::date|'12345-01-01'::timestamp|'-0'::float8|'NaN'::float4
        |'1800-01-01 00:00+05'::timestamptz|'1 2'::int2vector|'pg_type'::regclass|'7'::xid|'x'::name
        |1e-30::numeric|'-Infinity'::numeric|'null'::json|'a:1 b'::tsvector|'01:02:03+05:30:15'::timetz"#;
    for sample in samples.split('|') {
        let rows =
            first_row(&connection, &format!("SELECT ARRAY[{sample}], ARRAY[{sample}]::text"))?;
        let array: Array = rows.get(1)?;
        let made = connection
            .create_array_of(&format!("{:?}", array.get_base_type_name()?), array.get_array()?)?;
        for array in [array, made] {
            let sent: String = connection.query_one("SELECT CAST(? AS text)", (array,))?;
            assert_eq!(sent, rows.get::<&str>(2)?, "{sample}");
        }
    }
    Ok(())
}

fn long_parts_come_back_whole(db: &Database) -> Result<()> {
    let (connection, bytes) = (db.connect(), [0_u8, b'\\', 255].repeat(750_000));
    let blobs: Vec<Blob> =
        connection.query_one("SELECT ?", ([Blob::from_reader(&bytes[..], None)?],))?;
    assert!(blobs[0].get_bytes(1, usize::MAX)? == bytes);
    Ok(())
}

#[cfg(feature = "arrow")]
fn arrow_gives_literals_and_long_values(db: &Database) -> Result<()> {
    use odbridge::arrow::arrow_array::cast::AsArray;

    let sql = "SELECT ARRAY[1, NULL], (1, 'x')::pair, '[1]'::jsonb, repeat('é', 2200000)";
    let batch = with_types(db).query(sql, ())?.into_arrow()?.next_batch()?.unwrap();
    let cells = batch.columns().iter().map(|it| it.as_string::<i32>().value(0));
    assert!(cells.eq(["{1,NULL}", "(1,x)", "[1]", &"é".repeat(2_200_000)]));
    Ok(())
}
