//! The `odbridge.` keys that correct what a driver says of itself.

use odbridge::*;

use crate::support::Script;

#[test]
fn a_driver_that_claims_several_active_results_is_held_to_one() -> Result<()> {
    let script = Script::new("active=1;info.1=0;odbridge.one_active_result=TRUE");
    let connection = script.connect()?;
    let count = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100) \
                 SELECT i FROM n";
    for number in connection.query(count, ())?.into_rows::<i32>() {
        let number = number?;
        assert_eq!(connection.query_one::<i32>("SELECT ?", (number,))?, number);
    }
    Ok(())
}

#[test]
fn features_that_odbc_cannot_tell_of_are_turned_on() -> Result<()> {
    let script =
        Script::new("odbridge.savepoints=true;odbridge.returning=true;odbridge.time_digits=3");
    let connection = script.connect()?;
    let meta_data = connection.get_meta_data()?;
    assert!(meta_data.supports_savepoints()? && meta_data.supports_get_generated_keys()?);
    connection.execute("CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT)", ())?;
    connection.set_auto_commit(false)?;
    let savepoint = connection.set_savepoint()?;
    let keys = StatementOptions::new().generated_keys(GeneratedKeys::Automatic);
    let mut insert = connection.prepare_statement_with("INSERT INTO t (a) VALUES (?)", keys)?;
    insert.set_object(1, Time::constant(1, 2, 3, 456_789_000))?;
    insert.execute_update()?;
    assert_eq!(insert.get_generated_keys()?.into_rows().collect::<Result<Vec<i32>>>()?, [1]);
    assert_eq!(connection.query_one::<String>("SELECT a FROM t", ())?, "01:02:03.456");
    connection.rollback_to(&savepoint)?;
    assert_eq!(connection.query_one::<i32>("SELECT COUNT(*) FROM t", ())?, 0);
    Ok(())
}

#[test]
fn each_key_takes_its_choices_and_names_itself_otherwise() -> Result<()> {
    let url = Script::new("").url();
    let keys = OdbcDriver.get_property_info(&url, &Properties::new())?;
    let manual = include_str!("../../docs/dialects.md").to_owned();
    let manual = manual + include_str!("../../docs/connecting.md");
    for key in keys.iter().filter(|key| key.name.starts_with("odbridge.")) {
        assert!(manual.contains(&format!("`{}`", key.name)), "{} is not in the docs", key.name);
        let error = Script::new(&format!("{}=-7", key.name)).connect().unwrap_err();
        assert!(error.message().starts_with(&key.name), "{error}");
        let is_another_product = matches!(&*key.name, "odbridge.dialect" | "odbridge.driver");
        for choice in key.choices.iter().filter(|_| !is_another_product) {
            Script::new(&format!("{}={choice}", key.name)).connect()?;
        }
    }
    Ok(())
}
