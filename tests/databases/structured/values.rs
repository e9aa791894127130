//! Arrays and structs on each way in and out.

use odbridge::{Array, Concurrency, JdbcType, Result, StatementOptions, Struct, Value};

use super::{first_row, pair, with_types};
use crate::support::{Database, Failure};

on!([postgresql]:
    every_element_type_reads_as_its_column_would,
    vectors_are_arrays,
    bounds_and_delimiters_survive,
    an_array_has_slices_and_a_result_set,
    batches_take_them,
    updatable_results_take_them,
    calls_return_them,
);

fn every_element_type_reads_as_its_column_would(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let samples = r#"true|7::int2|7|5000000000|0.1::float4|0.1::float8|'NaN'::numeric|1.50|'a "b'::text
        |'a'::char(3)|'\x005c22'::bytea|date '2024-02-29'|time '01:02:03.5'|timetz '01:02:03+05:30'
        |timestamp '2024-02-29 01:02:03.000004'|timestamptz '2024-02-29 01:02:03+02'|interval '1 day'
        |'calm'::mood|'{"a": [1]}'::jsonb|'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid|B'101'
        |inet '10.0.0.1'|box '(1,1),(0,0)'|point '(1,2)'|int4range(1, 5)|(1, 'x')::pair
        |'{1,2}'::numbers|4000000000::oid"#;
    for sample in samples.split('|') {
        let sql = format!("SELECT {sample}, ARRAY[{sample}, {sample}]");
        let rows = first_row(&connection, &sql)?;
        let (alone, array) = (rows.get_object(1)?, rows.get_array(2)?.unwrap());
        assert_eq!(array.get_array()?, [alone.clone(), alone], "{sample}");
        let made = connection.create_array_of(array.get_base_type_name()?, array.get_array()?)?;
        for array in [&array, &made] {
            let sent: String = connection.query_one("SELECT CAST(? AS text)", (array,))?;
            assert_eq!(sent, rows.get::<&str>(2)?);
        }
    }
    connection.execute("SET bytea_output = escape", ())?;
    let bytes: Vec<Vec<u8>> = connection.query_one(r"SELECT ARRAY['\x005c41ff'::bytea]", ())?;
    assert_eq!(bytes, [[0, b'\\', b'A', 255]]);
    let record: Struct = connection.query_one("SELECT ROW(1, NULL, '')", ())?;
    assert_eq!(record.get_attributes(), ["1".into(), Value::Null, "".into()]);
    Ok(())
}

fn vectors_are_arrays(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let grid = vec![vec![Some(1), None], vec![Some(3), Some(4)]];
    assert_eq!(connection.query_one::<Vec<Vec<Option<i32>>>>("SELECT ?", (&grid,))?, grid);
    let words = ["a,b", "say \"hi\"", "NULL", "", " {\\} ", "é"];
    assert_eq!(connection.query_one::<Vec<String>>("SELECT ?", (&words[..],))?, words);
    let count = "SELECT count(*) FROM unnest(?)";
    assert_eq!(connection.query_one::<i32>(count, (words,))?, 6);
    assert_eq!(connection.query_one::<i32>(count, (Vec::<i64>::new(),))?, 0);
    assert!(connection.query_one::<bool>("SELECT 'wild'::mood = ANY (?)", (["wild"],))?);
    let type_of = "SELECT pg_typeof(?)::text";
    assert_eq!(connection.query_one::<String>(type_of, (vec![1u8],))?, "bytea");
    assert_eq!(connection.query_one::<String>(type_of, (vec![vec![1u8]],))?, "bytea[]");
    assert_eq!(connection.query_one::<String>(type_of, ([pair(1, "x")],))?, "pair[]");
    assert_eq!(connection.query_one::<Option<Vec<i32>>>("SELECT NULL::int[]", ())?, None);
    connection.query_one::<Vec<i32>>("SELECT ARRAY[1, NULL]", ()).fails_naming("element 2");
    Ok(())
}

fn bounds_and_delimiters_survive(db: &Database) -> Result<()> {
    let connection = db.connect();
    let literal = "[0:1][-2:-2]={{1},{2}}";
    let array: Array = connection.query_one("SELECT CAST(? AS int[])", (literal,))?;
    assert_eq!((array.lower_bound()?, array.get_array()?.len()), (0, 2));
    assert_eq!(connection.query_one::<String>("SELECT ?", (&array,))?, literal);
    let boxes = "SELECT '{(1,1),(0,0);NULL}'::box[]";
    for sql in [boxes, &format!("{boxes}::text")] {
        let read: Vec<Option<String>> = connection.query_one(sql, ())?;
        assert_eq!(read, [Some("(1,1),(0,0)".into()), None]);
    }
    Ok(())
}

fn an_array_has_slices_and_a_result_set(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let mut array =
        connection.create_array_of("pair", [pair(1, "a"), Value::Null, pair(3, "c")])?;
    assert_eq!((array.get_base_type()?, array.get_base_type_name()?), (JdbcType::Struct, "pair"));
    assert_eq!(array.get_array_with(3, 9)?, [pair(3, "c")]);
    array.get_array_with(0, 1).fails_naming("no element 0");
    let mut rows = array.get_result_set_with(2, 2)?;
    assert!(rows.last()?);
    assert_eq!((rows.get_int("INDEX")?, rows.get_object("VALUE")?), (3, pair(3, "c")));
    assert_eq!(rows.get::<Struct>(2)?.attribute("s"), Some(&"c".into()));
    let mut rows = Array::from_slice(&[[1, 2], [3, 4]])?.get_result_set()?;
    assert!(rows.next()?);
    assert_eq!(rows.get::<Vec<i32>>(2)?, [1, 2]);
    assert!(!Array::from_slice::<i32>(&[])?.get_result_set()?.next()?);
    array.free();
    array.get_array().fails_naming("freed");
    connection.prepare_statement("SELECT ?")?.set_array(1, &array).fails_naming("freed");
    Ok(())
}

fn batches_take_them(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let update = "UPDATE t SET a = ?, p = ? WHERE id = ?";
    for (sql, text) in [("INSERT INTO t (a, p, id) VALUES (?, ?, ?)", "\"\\"), (update, "a, b")] {
        let mut statement = connection.prepare_statement(sql)?;
        let numbers = |id: i32| (id != 7).then(|| vec![id; id as usize % 3 + text.len()]);
        for id in 0..50 {
            statement.set_parameters((numbers(id), pair(id, text), id))?;
            statement.add_batch()?;
        }
        assert_eq!(statement.execute_batch()?, [1; 50]);
        let mut rows = connection.query("SELECT a, p FROM t ORDER BY id", ())?;
        for id in 0..50 {
            assert!(rows.next()?);
            assert_eq!((rows.get(1)?, rows.get_object(2)?), (numbers(id), pair(id, text)));
        }
    }
    Ok(())
}

fn updatable_results_take_them(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    let options = StatementOptions::new().concurrency(Concurrency::Updatable);
    let mut rows =
        connection.create_statement_with(options)?.execute_query("SELECT a, p FROM t")?;
    assert!(rows.next()?);
    rows.update_array(1, &connection.create_array_of("integer", [4, 5])?)?;
    rows.update_object(2, pair(6, "x y"))?;
    assert_eq!(rows.get_object(2)?, pair(6, "x y"));
    rows.update_row()?;
    assert_eq!(rows.get::<Vec<i32>>(1)?, [4, 5]);
    let stored: (String, String) = connection.query_one("SELECT a, p FROM t", ())?;
    assert_eq!(stored, ("{4,5}".into(), "(6,\"x y\")".into()));
    Ok(())
}

fn calls_return_them(db: &Database) -> Result<()> {
    let connection = with_types(db);
    let body = "(INOUT a int[], OUT p pair) LANGUAGE plpgsql AS $$ BEGIN a := a || 9; p := (1, 'x'); END $$";
    for (kind, name) in [("PROCEDURE", "one"), ("FUNCTION", "other")] {
        connection.execute(&format!("CREATE {kind} {name}{body}"), ())?;
        let mut call = connection.prepare_call(&format!("{{call {name}(?, ?)}}"))?;
        call.set_object(1, [8])?;
        call.register_out_parameter(1, JdbcType::Array)?;
        call.register_out_parameter(2, JdbcType::Struct)?;
        call.execute()?;
        assert_eq!(call.get_array(1)?.unwrap().get_array()?, [8.into(), 9.into()], "{kind}");
        assert_eq!(call.get_object(2)?, pair(1, "x"), "{kind}");
    }
    Ok(())
}
