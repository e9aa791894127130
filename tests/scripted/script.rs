//! The driver follows its script, so that the other tests mean what they say.

use odbridge::Result;

use crate::support::{Calls, Script};

#[test]
fn sql_and_parameters_are_logged_and_rewritten() -> Result<()> {
    for calls in [Calls::Narrow, Calls::Wide, Calls::Both] {
        let script = Script::with_calls(calls, "dbms_name=Acme;rewrite1={twice(=>2 * (}");
        let connection = script.connect()?;
        assert_eq!(connection.get_meta_data()?.get_database_product_name()?, "Acme");
        assert_eq!(connection.query_one::<String>("SELECT (twice(?)) || ?", (4, "Ж"))?, "8Ж");
        assert_eq!(script.logged("sql"), ["SELECT (twice(?)) || ?"]);
        assert_eq!(script.logged("parameter")[0], "1 c=-16 sql=4 size=0 digits=0 value=4");
        assert!(script.logged("parameter")[1].ends_with("value='Ж'"));
        assert!(script.live_handles() > 0);
    }
    Ok(())
}

#[test]
fn a_rewritten_text_gives_several_results_and_any_type() -> Result<()> {
    let script = Script::new("rewrite={RUN=>INSERT INTO t VALUES (1, 'x'); SELECT b FROM t}");
    let connection = script.connect()?;
    let statement = connection.create_statement()?;
    statement.execute("CREATE TABLE t (a INT PRIMARY KEY, b ODBC_TEXT(-9, 34))")?;
    assert!(!statement.execute("RUN")?);
    assert_eq!(statement.get_update_count()?, Some(1));
    assert!(statement.get_more_results()?);
    let rows = statement.get_result_set()?.unwrap();
    assert_eq!(rows.get_meta_data()?.get_precision(1)?, 34);
    let mut keys = connection.get_meta_data()?.get_primary_keys(None, None, "t")?;
    assert!(keys.next()?);
    assert_eq!(keys.get::<String>("COLUMN_NAME")?, "a");
    let mut columns = connection.get_meta_data()?.get_columns(None, None, Some("t"), Some("b"))?;
    assert!(columns.next()?);
    assert_eq!(columns.get_int("COLUMN_SIZE")?, 34);
    Ok(())
}
