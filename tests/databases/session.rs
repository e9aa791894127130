//! The settings and warnings of a connection.

use std::time::Duration;

use odbridge::{ClientInfoStatus, ErrorKind, Holdability, IsolationLevel, Result};

use crate::support::{Database, Engine, Failure};

on_all!(
    a_new_connection_reports_its_real_settings,
    isolation_is_never_weaker_than_asked,
    changing_a_setting_never_commits,
    holdability_is_inherited_by_new_statements,
    a_savepoint_belongs_to_one_transaction,
    a_savepoint_name_may_be_used_again,
    client_info_is_kept_and_cleared,
    unknown_client_info_is_named,
    native_sql_rewrites_escapes_only,
);
on_servers!(statement_warnings_are_kept_until_the_next_execution);
on!([mariadb]: the_catalog_is_the_current_database);
on!([sqlite, postgresql]: a_fixed_catalog_does_not_pretend_to_change);
on!([postgresql]: the_schema_decides_where_names_lead, the_application_name_reaches_the_server);

fn a_new_connection_reports_its_real_settings(db: &Database) -> Result<()> {
    use IsolationLevel::{ReadCommitted, RepeatableRead, Serializable};
    let connection = db.connect();
    assert!(connection.get_auto_commit()? && !connection.is_read_only()?);
    let isolation = db.pick(Serializable, ReadCommitted, RepeatableRead);
    assert_eq!(connection.get_transaction_isolation()?, isolation);
    assert_eq!(connection.get_catalog()?, db.server.as_ref().map(|_| db.name.clone()));
    assert_eq!(connection.get_schema()?.as_deref(), db.pick(None, Some("public"), None));
    assert!(connection.get_warnings()?.is_empty());
    Ok(())
}

fn isolation_is_never_weaker_than_asked(db: &Database) -> Result<()> {
    use IsolationLevel::{ReadCommitted, ReadUncommitted, RepeatableRead, Serializable};
    let connection = db.connect();
    for (level, name) in [
        (Serializable, "serializable"),
        (ReadUncommitted, "read uncommitted"),
        (RepeatableRead, "repeatable read"),
        (ReadCommitted, "read committed"),
    ] {
        connection.set_transaction_isolation(level)?;
        assert_eq!(connection.get_transaction_isolation()?, db.pick(Serializable, level, level));
        let sql = db.pick(None, Some("SHOW transaction_isolation"), Some("SELECT @@tx_isolation"));
        if let Some(sql) = sql {
            let actual: String = connection.query_one(sql, ())?;
            assert_eq!(actual.to_lowercase().replace('-', " "), name);
        }
    }
    connection.set_transaction_isolation(IsolationLevel::None).fails();
    Ok(())
}

fn changing_a_setting_never_commits(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    connection.set_read_only(true).fails_with("25");
    if db.engine != Engine::Sqlite {
        connection.set_transaction_isolation(IsolationLevel::Serializable).fails_with("25");
    }
    connection.set_client_info("ApplicationName", Some("till"))?;
    connection.set_network_timeout(Duration::from_secs(60))?;
    connection.get_catalog()?;
    connection.get_schema()?;
    assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 1);
    connection.rollback()?;
    db.assert_nothing_committed();
    Ok(())
}

fn holdability_is_inherited_by_new_statements(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    connection.set_auto_commit(false)?;
    for holdability in [Holdability::CloseCursorsAtCommit, Holdability::HoldCursorsOverCommit] {
        connection.set_holdability(holdability)?;
        assert_eq!(connection.get_holdability()?, holdability);
        let rows = connection.query("SELECT a FROM t", ())?;
        assert_eq!(rows.get_holdability()?, holdability);
        connection.commit()?;
        assert_eq!(rows.is_closed(), holdability == Holdability::CloseCursorsAtCommit);
    }
    Ok(())
}

fn a_savepoint_belongs_to_one_transaction(db: &Database) -> Result<()> {
    let (connection, other) = (db.with_numbers([]), db.connect());
    connection.set_auto_commit(false)?;
    other.set_auto_commit(false)?;
    let (ended, foreign) = (connection.set_savepoint()?, other.set_savepoint()?);
    connection.commit()?;
    let current = connection.set_savepoint()?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    for savepoint in [&ended, &foreign] {
        connection.rollback_to(savepoint).fails_with("3B");
        connection.release_savepoint(savepoint).fails_with("3B");
    }
    connection.release_savepoint(&current)?;
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_savepoint_name_may_be_used_again(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    let name = "it's \"a\" `name` 🦀".repeat(10);
    let first = connection.set_savepoint_named(&name)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    connection.set_savepoint_named(&name)?;
    for _ in 0..2 {
        connection.execute("INSERT INTO t VALUES (2)", ())?;
        connection.rollback_to(&first)?;
    }
    connection.commit()?;
    db.assert_nothing_committed();
    Ok(())
}

fn client_info_is_kept_and_cleared(db: &Database) -> Result<()> {
    let connection = db.connect();
    connection.set_client_info("ApplicationName", Some("till 'one'"))?;
    assert_eq!(connection.get_client_info("ApplicationName")?.as_deref(), Some("till 'one'"));
    connection.set_client_info_all(&[("ClientUser", "barista")])?;
    assert_eq!(connection.get_client_info_all()?, [("ClientUser".into(), "barista".into())]);
    connection.set_client_info("ClientUser", None)?;
    assert_eq!(connection.get_client_info("ClientUser")?, None);

    connection.close()?;
    connection.set_client_info("ApplicationName", Some("late")).fails_as(ErrorKind::ClientInfo);
    Ok(())
}

/// JDBC asks for a warning here, and `ClientInfoStatus` provides for an error. Silence is wrong.
fn unknown_client_info_is_named(db: &Database) -> Result<()> {
    let connection = db.connect();
    match connection.set_client_info("Flavour", Some("mocha")) {
        Ok(()) => {
            assert!(connection.get_warnings()?[0].message().contains("Flavour"));
            connection.clear_warnings()?;
            assert!(connection.get_warnings()?.is_empty());
        }
        Err(error) => {
            let expected = [("Flavour".to_owned(), ClientInfoStatus::UnknownProperty)];
            assert_eq!(error.failed_properties(), Some(&expected[..]));
        }
    }
    assert_eq!(connection.get_client_info("Flavour")?, None);
    Ok(())
}

fn the_application_name_reaches_the_server(db: &Database) -> Result<()> {
    let connection = db.connect();
    let on_server = || connection.query_one::<String>("SHOW application_name", ());
    connection.set_client_info("ApplicationName", Some("till '1'; \\"))?;
    assert_eq!(on_server()?, "till '1'; \\");

    let error = connection.set_client_info("ApplicationName", Some("a\0b")).fails();
    let expected = [("ApplicationName".to_owned(), ClientInfoStatus::ValueInvalid)];
    assert_eq!(error.failed_properties(), Some(&expected[..]));

    // PostgreSQL undoes a setting with the transaction that made it.
    connection.set_auto_commit(false)?;
    connection.set_client_info("ApplicationName", Some("till 2"))?;
    connection.rollback()?;
    assert_eq!(connection.get_client_info("ApplicationName")?, Some(on_server()?));
    Ok(())
}

fn native_sql_rewrites_escapes_only(db: &Database) -> Result<()> {
    let connection = db.connect();
    let native = connection.native_sql("SELECT {fn LTRIM(' {fn x}')} {limit 1}")?;
    assert!(native.contains("{fn x}'") && native.matches('{').count() == 1, "{native}");
    let statement = connection.create_statement()?;
    statement.set_escape_processing(false)?;
    let mut rows = statement.execute_query(&native)?;
    assert!(rows.next()?);
    assert_eq!(rows.get::<&str>(1)?, "{fn x}");
    connection.native_sql("SELECT {fn UCASE('a')").fails_as(ErrorKind::Syntax);
    Ok(())
}

fn statement_warnings_are_kept_until_the_next_execution(db: &Database) -> Result<()> {
    let statement = db.connect().create_statement()?;
    for clear_by_executing in [false, true] {
        statement.execute("DROP TABLE IF EXISTS absent")?;
        let warnings = statement.get_warnings()?;
        // Other work on the connection replaces the warnings that the server holds.
        statement.get_connection()?.execute("DROP TABLE IF EXISTS other", ())?;
        assert!(matches!(&warnings[..], [one] if one.message().contains("absent")), "{warnings:?}");
        assert_eq!(statement.get_warnings()?.len(), 1);
        if clear_by_executing {
            statement.execute("SELECT 1 FROM (SELECT 1) AS one")?;
        } else {
            statement.clear_warnings()?;
        }
        assert!(statement.get_warnings()?.is_empty());
    }
    Ok(())
}

fn the_catalog_is_the_current_database(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let connection = db.server.as_ref().unwrap().without("Database").connect()?;
    assert_eq!(connection.get_catalog()?, None);
    connection.set_catalog(&db.name)?;
    assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 7);
    connection.set_catalog("absent`; DROP TABLE t").fails_naming("absent");
    assert_eq!(connection.get_catalog()?.as_ref(), Some(&db.name));
    connection.create_statement()?.execute("USE information_schema")?;
    assert_eq!(connection.get_catalog()?.as_deref(), Some("information_schema"));
    Ok(())
}

/// JDBC has a database without catalogs ignore the request.
fn a_fixed_catalog_does_not_pretend_to_change(db: &Database) -> Result<()> {
    let connection = db.connect();
    let before = connection.get_catalog()?;
    match &before {
        Some(current) => {
            connection.set_catalog(current)?;
            connection.set_catalog("other").fails_as(ErrorKind::FeatureNotSupported);
        }
        None => connection.set_catalog("other")?,
    }
    assert_eq!(connection.get_catalog()?, before);
    Ok(())
}

fn the_schema_decides_where_names_lead(db: &Database) -> Result<()> {
    db.with_numbers([1]);
    let connection = db.set_up(&[
        r#"CREATE SCHEMA "It's, ""odd""""#,
        r#"CREATE TABLE "It's, ""odd""".t AS SELECT 2 AS a"#,
    ]);
    for (schema, number) in [("It's, \"odd\"", 2), ("public", 1)] {
        connection.set_schema(schema)?;
        assert_eq!(connection.get_schema()?.as_deref(), Some(schema));
        assert_eq!(connection.query_one::<i32>("SELECT a FROM t", ())?, number);
    }
    Ok(())
}
