//! Values that an unknown driver would change, where its own answers show the risk.

use odbridge::{DateTime, JdbcType, OffsetDateTime, Result};

use crate::checks::Failure;
use crate::support::Script;

#[test]
fn a_timestamp_whose_type_has_a_zone_needs_its_offset() -> Result<()> {
    let script = Script::new("");
    let connection = script.connect()?;
    connection.execute("CREATE TABLE t (a TIMESTAMP WITH TIME ZONE, b TIMESTAMP_NTZ)", ())?;
    connection
        .execute("INSERT INTO t VALUES ('2031-06-01 12:00:00', '2031-06-01 12:00:00')", ())?;
    connection.query_one::<DateTime>("SELECT a FROM t", ()).fails_with("22009");
    let noon = DateTime::constant(2031, 6, 1, 12, 0, 0, 0);
    assert_eq!(connection.query_one::<DateTime>("SELECT b FROM t", ())?, noon);
    connection.execute("UPDATE t SET a = '2031-06-01 14:00:00+02:00'", ())?;
    assert_eq!(connection.query_one::<OffsetDateTime>("SELECT a FROM t", ())?.to_utc()?, noon);
    Ok(())
}

#[test]
fn the_dropped_rows_of_returning_are_an_error() -> Result<()> {
    let script = Script::new("rewrite={ RETURNING a=>}");
    let statement = script.connect()?.create_statement()?;
    statement.execute("CREATE TABLE t (a INT)")?;
    statement.execute("DELETE FROM t RETURNING a")?;
    statement.execute("INSERT INTO t VALUES (1) RETURNING a").fails_naming("dropped the rows");
    Ok(())
}

#[test]
fn narrow_text_in_a_wide_output_is_an_error() -> Result<()> {
    let text = |keys| {
        let script = Script::new(&format!(
            "{keys};rewrite={{CALL p(?)=>INSERT INTO t VALUES ('text') RETURNING a INTO ?}}"
        ));
        let connection = script.connect()?;
        connection.execute("CREATE TABLE t (a VARCHAR(9))", ())?;
        let mut call = connection.prepare_call("CALL p(?)")?;
        call.register_out_parameter(1, JdbcType::VarChar)?;
        call.execute()?;
        call.get::<String>(1)
    };
    assert_eq!(text("narrow_outputs=0")?, "text");
    text("narrow_outputs=1").fails_naming("odbridge.charset=utf-8");
    Ok(())
}
