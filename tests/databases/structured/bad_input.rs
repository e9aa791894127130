//! Each mistake with an array or a struct is an error that names it.

use odbridge::{Array, FromSql, Result, Struct, Value, ValueRef};

use super::{first_row, pair, with_types};
use crate::support::{Database, Failure};

on!([postgresql]: mistakes_are_named, a_type_name_is_only_text);
on!([sqlite, mariadb]: other_databases_have_none);

fn mistakes_are_named(db: &Database) -> Result<()> {
    let connection = with_types(db);
    connection.create_struct("pair", [1]).fails_naming("2 attributes (n, s), but the value has 1");
    connection.create_struct("pair", ["one", "x"]).fails_naming("attribute n of pair");
    connection.create_struct("mood", [1]).fails_naming("not a structured type");
    connection.create_struct("nothing", [1]).fails_naming("no type named \"nothing\"");
    connection.create_array_of("integer", [1.0, 1.5]).fails_naming("element 2");
    connection.create_array_of("int[]", [1]).fails_naming("the type of the elements");
    connection.create_array_of("t", [pair(1, "x")]).fails_naming("pair is not a t");
    connection.create_array_of("pair", ["(1,x"]).fails_naming("malformed record");
    let wide = format!("({})", ",".repeat(32_767));
    connection.create_array_of("pair", [wide]).fails_naming("more than 32767 attributes");
    connection.query("SELECT ?", (Struct::new("pair", vec![])?,)).fails_naming("2 attributes");
    connection.query("SELECT ?", (["a\0b"],)).fails_naming("NUL");
    connection.query("SELECT ?", (vec![vec![1], vec![2, 3]],)).fails_naming("rectangle");
    first_row(&connection, "SELECT 1")?.get_array(1).fails_naming("ARRAY");
    first_row(&connection, "SELECT '{}'::json")?.get::<Struct>(1).fails_naming("STRUCT");
    Ok(())
}

fn a_type_name_is_only_text(db: &Database) -> Result<()> {
    let name = r#""a ""b""? {d} ') --""#;
    let connection = db.set_up(&[&format!("CREATE TYPE {name} AS (n INTEGER)")]);
    let array = connection.create_array_of(name, [connection.create_struct(name, [7])?])?;
    let read: Array = connection.query_one("SELECT ?", (&array,))?;
    assert_eq!((read.get_base_type_name()?, &read), (r#"a "b"? {d} ') --"#, &array));
    Ok(())
}

fn other_databases_have_none(db: &Database) -> Result<()> {
    let connection = db.connect();
    connection.create_array_of("integer", [1]).fails_with("0A000");
    connection.create_struct("pair", [1]).fails_with("0A000");
    connection.query("SELECT ?", ([1, 2],)).fails_with("0A000");
    first_row(&connection, "SELECT '{1}'")?.get_array(1).fails_with("0A000");
    Ok(())
}

#[test]
fn malformed_literals_are_refused() {
    let literals =
        r#"|1|{|{1|{1,}|{,}|{"a}|{"a"b}|{"é\|{1}x|{a"b"}|[1:2]={1}|[a]={1}|[1:1]{1}|[2:0]={}"#;
    for literal in literals.split('|') {
        Array::from_sql(ValueRef::Text(literal)).fails_naming("malformed array");
    }
    Array::from_sql(ValueRef::Text("{{1},2}")).fails_naming("rectangle");
}

#[test]
fn the_delimiter_of_an_untyped_literal_is_found() {
    for (literal, written) in [
        (r#"{a,"{NULL;"}"#, r#"{"a","{NULL;"}"#),
        (r#"{{NULL};{"a"}}"#, r#"{{NULL};{"a"}}"#),
        ("{(a,b}", r#"{"(a","b"}"#),
        ("{(1,2),(0,0);NULL}", r#"{"(1,2),(0,0)";NULL}"#),
    ] {
        let array = Value::from(Array::from_sql(ValueRef::Text(literal)).unwrap());
        assert_eq!(String::from_sql(array.as_ref()).unwrap(), written);
    }
}

#[test]
fn nesting_is_bounded() {
    Array::from_sql(ValueRef::Text(&"[1:1]".repeat(33))).fails_naming("32 levels");
    Array::from_sql(ValueRef::Text(&"{".repeat(1_000_000))).fails_naming("32 levels");
    let nest = |wrap: fn(Value) -> Result<Value>| (0..99).try_fold(1.into(), |it, _| wrap(it));
    nest(|inner| Array::from_slice(&[inner]).map(Value::from)).fails_naming("32 levels");
    nest(|inner| Struct::new("s", vec![inner]).map(Value::from)).fails_naming("quotes");
}
