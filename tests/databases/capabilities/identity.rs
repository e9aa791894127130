//! Which database this is, and who is connected to it.

use odbridge::{DriverManager, IsolationLevel, JdbcType, Result};

use super::functions::lists;
use super::runs;
use crate::support::{Database, Failure};

on_all!(product_and_user, the_url_has_no_password, read_only, an_unknown_driver_is_asked);
on_servers!(a_user_without_rights);

fn product_and_user(db: &Database) -> Result<()> {
    let c = db.connect();
    let meta = c.get_meta_data()?;
    let sql = db.pick("SELECT sqlite_version()", "SELECT version()", "SELECT VERSION()");
    let (banner, version): (String, _) =
        (c.query_one(sql, ())?, meta.get_database_product_version()?);
    let (major, minor) = (meta.get_database_major_version()?, meta.get_database_minor_version()?);
    assert!(banner.contains(&version) && version.starts_with(&format!("{major}.{minor}")));
    agree! { meta;
        get_database_product_name() => db.pick("SQLite", "PostgreSQL", "MariaDB"),
        get_user_name() => c.query_one::<String>("SELECT {fn USER}", ()).ok(),
        uses_local_files() => db.folder().join("test.db").exists(),
        uses_local_file_per_table() => false,
        get_default_transaction_isolation() => c.get_transaction_isolation()?,
        get_result_set_holdability() => c.get_holdability()?,
    }
    c.close()?;
    meta.get_database_product_name().fails_with("08003");
    c.get_meta_data().fails_with("08003");
    Ok(())
}

fn the_url_has_no_password(db: &Database) -> Result<()> {
    let plain = db.url.without("PWD");
    let password = if db.server.is_some() { db.url.get("PWD") } else { "s3cr3t" };
    for key in ["PWD", "password"] {
        let c = plain.with(key, format!("{{{password}}}")).connect()?;
        assert_eq!(c.get_meta_data()?.get_url()?, plain.text());
    }
    let (url, user) = (db.url.without_login().text(), db.server.as_ref().map(|it| it.get("UID")));
    let c = DriverManager::get_connection_as(&url, user.unwrap_or("nobody"), password)?;
    assert_eq!(c.get_meta_data()?.get_url()?, url);
    assert_eq!(c.get_meta_data()?.get_user_name()?.as_deref(), user);
    Ok(())
}

fn read_only(db: &Database) -> Result<()> {
    let c = &db.with_numbers([1]);
    let meta = c.get_meta_data()?;
    for on in [false, true, false] {
        c.set_read_only(on)?;
        agree! { meta; is_read_only() => !runs(c, "UPDATE t SET a = a + 1"), }
    }
    Ok(())
}

fn a_user_without_rights(db: &Database) -> Result<()> {
    let create = db.pick("", "CREATE USER # PASSWORD 'p'", "CREATE USER # IDENTIFIED BY 'p'");
    db.set_up(&[
        "CREATE TABLE t (a INTEGER)",
        &create.replace('#', &db.name),
        &format!("GRANT INSERT ON t TO {}", db.name),
    ]);
    let c = &db.url.with("UID", &db.name).with("PWD", "p").connect()?;
    agree! { c.get_meta_data()?;
        get_user_name() => Some(db.name.clone()),
        all_tables_are_selectable() => runs(c, "SELECT a FROM t"),
    }
    Ok(())
}

fn an_unknown_driver_is_asked(db: &Database) -> Result<()> {
    let known = db.connect().get_meta_data()?;
    let c = db.url.with("odbridge.dialect", "generic").connect()?;
    let meta = c.get_meta_data()?;
    c.set_auto_commit(false)?;
    agree! { meta;
        get_database_product_name() => known.get_database_product_name()?,
        get_database_major_version() => known.get_database_major_version()?,
        get_identifier_quote_string() => known.get_identifier_quote_string()?,
        supports_transactions() => true,
        supports_transaction_isolation_level(IsolationLevel::Serializable) => true,
        supports_savepoints() => c.set_savepoint().is_ok(),
        supports_get_generated_keys() => false,
        supports_convert_between(JdbcType::Array, JdbcType::Integer) => false,
    }
    // SQLite's driver claims no functions, and translates none.
    let [numeric, ..] = lists(&meta)?;
    assert_eq!(numeric.contains("ABS,"), db.server.is_some(), "{numeric}");
    Ok(())
}
