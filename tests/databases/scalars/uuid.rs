use std::borrow::Cow;

use odbridge::{JdbcType, Result, Uuid, Value};

use super::{first_row, updatable};
use crate::support::{Database, Failure};

on_all!(round_trips, is_read_from_text_and_bytes, travels_in_batches, is_updated_in_a_result);
on_servers!(is_an_inout_parameter);

const TEXT: &str = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
const ID: Uuid = numbered(0xa0eebc99_9c0b_4ef8_bb6d_6bb9bd380a11);

const fn numbered(number: u128) -> Uuid {
    Uuid::from_bytes(number.to_be_bytes())
}

#[test]
fn only_whole_uuids_parse() {
    for text in [TEXT.to_uppercase(), TEXT.replace('-', "")] {
        assert_eq!(text.parse::<Uuid>().unwrap(), ID);
    }
    let wrong = [
        TEXT.replace('a', "g"),
        TEXT.replace('-', "0"),
        TEXT.replacen('a', "+", 1),
        format!("{{{TEXT}}}"),
        format!("urn:uuid:{TEXT}"),
    ];
    for text in wrong.iter().map(String::as_str).chain(["", &TEXT[1..], &"é".repeat(16)]) {
        text.parse::<Uuid>().fails_with("22018");
    }
}

fn round_trips(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a UUID, b UUID)"]);
    connection.execute("INSERT INTO t VALUES (?, ?)", (ID, None::<Uuid>))?;
    let rows = first_row(&connection, "SELECT a, b FROM t")?;
    assert_eq!((rows.get_object(1)?, rows.get_object(2)?), (Value::Uuid(ID), Value::Null));
    assert_eq!((rows.get::<Value>(1)?, rows.get::<Option<Uuid>>(2)?), (Value::Uuid(ID), None));
    assert!(matches!(rows.get_string(1)?, Some(Cow::Borrowed(TEXT))));
    assert_eq!(connection.query_one::<Uuid>("SELECT a FROM t WHERE a = ?", (ID,))?, ID);
    assert!(!connection.query_one::<bool>("SELECT ? IS NULL", (ID,))?);
    Ok(())
}

fn is_read_from_text_and_bytes(db: &Database) -> Result<()> {
    let binary = db.pick("UUID", "BYTEA", "BINARY(16)");
    let connection = db.set_up(&[&format!("CREATE TABLE t (a CHAR(36), b {binary})")]);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    insert.set_object(1, ID)?;
    insert.set_object_with(2, ID, JdbcType::Binary, None)?;
    insert.execute_update()?;
    assert_eq!(
        connection.query_one::<(Uuid, Uuid)>("SELECT a, b FROM t WHERE a = ?", (ID,))?,
        (ID, ID)
    );
    assert_eq!(first_row(&connection, "SELECT a FROM t")?.get_object(1)?, Value::from(TEXT));
    connection.query_one::<Uuid>("SELECT 'mocha'", ()).fails_naming("UUID");
    Ok(())
}

fn travels_in_batches(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (n INTEGER, a UUID)"]);
    let ids: Vec<_> = (0..300).map(|n| (n % 7 > 0).then(|| numbered(n << 100 | n))).collect();
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    for (n, id) in ids.iter().enumerate() {
        insert.set_parameters((n, id))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 300]);
    assert_eq!(connection.query_all::<Option<Uuid>>("SELECT a FROM t ORDER BY n", ())?, ids);
    Ok(())
}

fn is_updated_in_a_result(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a UUID PRIMARY KEY)"]);
    connection.execute("INSERT INTO t VALUES (?)", (numbered(1),))?;
    let mut rows = updatable(&connection, "SELECT a FROM t")?;
    rows.update_object(1, ID)?;
    assert_eq!(rows.get_object(1)?, Value::Uuid(ID));
    rows.update_row()?;
    assert_eq!(rows.get_object(1)?, Value::Uuid(ID));
    assert_eq!(connection.query_one::<Uuid>("SELECT a FROM t", ())?, ID);
    Ok(())
}

fn is_an_inout_parameter(db: &Database) -> Result<()> {
    let body = db.pick("", "LANGUAGE plpgsql AS 'BEGIN b := a; END'", "SET b = a");
    let connection = db.set_up(&[&format!("CREATE PROCEDURE p(a UUID, INOUT b UUID) {body}")]);
    let mut call = connection.prepare_call("{call p(?, ?)}")?;
    call.set_parameters((ID, numbered(1)))?;
    call.register_out_parameter(2, JdbcType::Other)?;
    call.execute()?;
    assert_eq!((call.get::<Uuid>(2)?, call.get_object(2)?), (ID, Value::Uuid(ID)));
    Ok(())
}
