use std::borrow::Cow;

use odbridge::{JdbcType, Json, Result, Value};

use super::{first_row, updatable};
use crate::support::{Database, Failure};

on_all!(round_trips_as_written, travels_in_batches, is_updated_in_a_result, may_be_long);
on_servers!(is_an_inout_parameter);
on!([sqlite]: a_lone_number_is_never_changed, what_is_not_json_stays_text);
on!([postgresql]: is_jsonb_where_the_server_cannot_tell);

const DOCUMENT: &str = r#"{"b":  [1.10, 12345678901234567890123], "a": "\\ \" {,} ☕😀"}"#;

#[test]
fn only_valid_json_is_taken() {
    let deep = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
    let valid = [DOCUMENT, " null\n", "-0.0e+1", r#""\u00e9\/""#, "[ ]", r#"{"a":{},"b":[[],1]}"#];
    for text in valid.into_iter().chain([deep.as_str()]) {
        assert_eq!(Json::new(text).unwrap().as_str(), text);
    }
    let invalid = r#"|[|]|[1,]|[,]|[1}|{"a"}|{"a":}|{a:1}|{"a":1,}|{1}|01|1.|.5|+1|-|1e|1 2|nul|NaN|'a'|"a|"\x"|"\u12"|"\|[]]|é"#;
    for text in invalid.split('|').chain(["\"\n\"", "\"\0\"", &deep[1..]]) {
        Json::new(text).fails_with("22032");
    }
    Json::new("[1 2]").fails_naming("a comma or a closing bracket at byte 4");
}

fn round_trips_as_written(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a JSON, b $TEXT)"]);
    for text in [DOCUMENT, "null", "\"7\"", "7", "0.5", "true"] {
        let json = Json::new(text)?;
        connection.execute("DELETE FROM t", ())?;
        connection.execute("INSERT INTO t VALUES (?, ?)", (&json, &json))?;
        let rows = first_row(&connection, "SELECT a AS renamed, b FROM t AS other")?;
        assert!(matches!(rows.get_string(1)?, Some(Cow::Borrowed(found)) if found == text));
        assert_eq!((&rows.get::<Json>(1)?, &rows.get::<Json>(2)?), (&json, &json));
        assert_eq!((rows.get_object(1)?, rows.get_object(2)?), (json.into(), text.into()));
    }
    connection.query_one::<Json>("SELECT 'mocha'", ()).fails_with("22032");
    Ok(())
}

fn travels_in_batches(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (n INTEGER, a JSON)"]);
    let document =
        |n| Json::new(if n % 2 > 0 { format!("[{n}, {DOCUMENT}]") } else { "null".into() });
    let all: Vec<_> = (0..300).map(|n| document(n).ok().filter(|_| n % 7 > 0)).collect();
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    for (n, json) in all.iter().enumerate() {
        insert.set_parameters((n, json))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 300]);
    assert_eq!(connection.query_all::<Option<Json>>("SELECT a FROM t ORDER BY n", ())?, all);
    Ok(())
}

fn may_be_long(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a JSON)"]);
    let json = Json::new(format!("[\"{}\"]", "é".repeat(3_000_000)))?;
    connection.execute("INSERT INTO t VALUES (?)", (&json,))?;
    let rows = first_row(&connection, "SELECT a FROM t")?;
    assert!(rows.get::<Json>(1)? == json && rows.get_object(1)? == Value::Json(json));
    Ok(())
}

fn is_updated_in_a_result(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (n INTEGER PRIMARY KEY, a JSON)",
        "INSERT INTO t VALUES (1, '[]')",
    ]);
    let (mut rows, json) = (updatable(&connection, "SELECT a FROM t")?, Json::new(DOCUMENT)?);
    rows.update_object(1, &json)?;
    rows.update_row()?;
    assert_eq!(connection.query_one::<Json>("SELECT a FROM t", ())?, json);
    assert_eq!(rows.get_object(1)?, Value::Json(json));
    Ok(())
}

fn is_an_inout_parameter(db: &Database) -> Result<()> {
    let body = db.pick("", "LANGUAGE plpgsql AS 'BEGIN b := a; END'", "SET b = a");
    let connection = db.set_up(&[&format!("CREATE PROCEDURE p(a JSON, INOUT b JSON) {body}")]);
    let (mut call, json) = (connection.prepare_call("{call p(?, ?)}")?, Json::new(DOCUMENT)?);
    call.set_parameters((&json, Json::new("[]")?))?;
    call.register_out_parameter(2, JdbcType::Other)?;
    call.execute()?;
    assert_eq!(call.get::<Json>(2)?, json);
    Ok(())
}

fn a_lone_number_is_never_changed(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a JSON)"]);
    let store = |text| {
        connection.query_one::<Json>("INSERT INTO t VALUES (?) RETURNING a", (Json::new(text)?,))
    };
    for text in
        ["12345678901234567890123", "0.12345678901234567", "1e999", "1e-999", "1.23456789012345e18"]
    {
        store(text).fails_with("22003");
    }
    assert_eq!(store("9223372036854775807")?.as_str(), "9223372036854775807");
    Ok(())
}

fn what_is_not_json_stays_text(db: &Database) -> Result<()> {
    let connection =
        db.set_up(&["CREATE TABLE t (a JSON, b UUID)", "INSERT INTO t VALUES ('{', 'x')"]);
    let rows = first_row(&connection, "SELECT a, b FROM t")?;
    assert_eq!((rows.get_object(1)?, rows.get_object(2)?), ("{".into(), "x".into()));
    Ok(())
}

fn is_jsonb_where_the_server_cannot_tell(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a JSONB)"]);
    let json = Json::new(r#"{"a":1}"#)?;
    connection.execute("INSERT INTO t VALUES (?)", (&json,))?;
    let stored: Value = connection.query_one("SELECT a FROM t WHERE a @> ?", (&json,))?;
    assert_eq!(stored, Value::Json(Json::new(r#"{"a": 1}"#)?));
    assert_eq!(connection.query_one::<i32>("SELECT ? ->> 'a'", (&json,))?, 1);
    // Text does not inherit the cast.
    let mut wrap = connection.prepare_statement("SELECT to_json(?)")?;
    for (value, expected) in [(Value::Json(Json::new("1")?), "1"), ("1".into(), "\"1\"")] {
        wrap.set_object(1, value)?;
        let mut rows = wrap.execute_query()?;
        assert!(rows.next()?);
        assert_eq!(rows.get::<&str>(1)?, expected);
    }
    Ok(())
}
