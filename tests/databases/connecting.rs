//! URLs, DSNs and properties.

use std::ffi::c_void;

use odbridge::{DriverManager, ErrorKind, Properties, Result};

use crate::support::{Database, Failure, assert_mentions};

on_all!(
    url_spellings_reach_the_same_database,
    properties_go_to_the_driver,
    the_bridges_own_keys_are_checked,
    a_missing_database_is_a_connection_error,
    a_database_name_may_hold_any_character,
    many_threads_connect_at_once,
);
on!([sqlite_dsn, postgresql, mariadb]: a_dsn_is_listed_and_connects, a_url_overrides_its_dsn);
on_servers!(the_login_comes_from_arguments_or_properties, arguments_win_over_the_url);
on!([sqlite]: an_explicit_driver_option_wins, no_two_connections_share_the_drivers_environment);
on!([mariadb]: an_explicit_option_mask_keeps_counts_true);

fn url_spellings_reach_the_same_database(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let plain = db.url.connection_string();
    let driver = db.url.get("Driver");
    for url in [
        format!("odbc:{plain}"),
        format!("jdbc:odbc:{plain};"),
        format!(
            "jdbc:odbc:{}",
            plain.replace("Driver=", "DRIVER=").replace("Database", "database")
        ),
        format!("jdbc:odbc:{}", plain.replace(';', "; ")),
        db.url.with("Driver", format!("{{{driver}}}")).text(),
        db.url.with("Database", format!("{{{}}}", db.url.get("Database"))).text(),
    ] {
        let connection = DriverManager::get_connection(&url).expect(&url);
        assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ()).expect(&url), 7);
    }
    Ok(())
}

fn properties_go_to_the_driver(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let properties = Properties::new().with("Database", db.url.get("Database"));
    let url = db.url.without("Database").text();
    let connection = DriverManager::get_connection_with(&url, &properties)?;
    assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 7);
    Ok(())
}

fn the_bridges_own_keys_are_checked(db: &Database) -> Result<()> {
    db.url.with("odbridge.dialect", "cobol").connect().fails_naming("cobol");
    db.url.with("odbridge.dialekt", "generic").connect().fails_naming("odbridge.dialekt");
    let odd_key = Properties::new().with("a;b", "c");
    DriverManager::get_connection_with(&db.url.text(), &odd_key).fails_naming("key");
    Ok(())
}

fn a_missing_database_is_a_connection_error(db: &Database) -> Result<()> {
    let file = db.folder().join("absent/test.db");
    let name = db.pick(file.to_str().unwrap(), "absent", "absent");
    db.url.with("Database", name).connect().fails_as(ErrorKind::NonTransientConnection);
    Ok(())
}

fn a_database_name_may_hold_any_character(db: &Database) -> Result<()> {
    let mut name = format!("{} a;b=c{{d}}'é%3B?#", db.name);
    let administrator = db.connect().create_statement()?;
    let quoted = administrator.enquote_identifier(&name, true)?;
    if db.server.is_some() {
        administrator.execute(&format!("CREATE DATABASE {quoted}"))?;
    } else {
        name = db.folder().join(name).to_str().unwrap().to_owned();
    }

    let properties = Properties::new().with("Database", name.as_str());
    let url = db.url.without("Database").text();
    let connection = DriverManager::get_connection_with(&url, &properties)?;
    let sql = db.pick(
        "SELECT file FROM pragma_database_list",
        "SELECT current_database()",
        "SELECT DATABASE()",
    );
    assert_eq!(connection.query_one::<String>(sql, ())?, name);
    connection.close()?;
    if db.server.is_some() {
        administrator.execute(&format!("DROP DATABASE {quoted}"))?;
    }
    Ok(())
}

fn many_threads_connect_at_once(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| (0..5).for_each(|_| assert_eq!(db.committed(), [7])));
        }
    });
    Ok(())
}

/// Its list of connections has no lock, so threads that open and close them would crash it.
#[allow(unsafe_code)]
fn no_two_connections_share_the_drivers_environment(db: &Database) -> Result<()> {
    const DRIVER_HENV: u16 = 4;
    unsafe extern "system" {
        fn SQLGetInfo(on: *mut c_void, key: u16, out: *mut c_void, size: i16, _: *mut i16) -> i16;
    }
    let environment = |handle| {
        let mut found = 0_usize;
        // SAFETY: the handle is a live connection's, and the answer is one pointer.
        let code = unsafe { SQLGetInfo(handle, DRIVER_HENV, (&raw mut found).cast(), 8, &mut 0) };
        assert_eq!(code, 0);
        found
    };
    let (first, second) = (db.connect(), db.connect());
    assert_ne!(first.with_raw_handle(environment)?, second.with_raw_handle(environment)?);
    Ok(())
}

fn a_dsn_is_listed_and_connects(db: &Database) -> Result<()> {
    let sources = DriverManager::get_odbc_data_sources()?;
    let source = sources.iter().find(|source| source.name == db.dsn()).expect("the DSN is listed");
    assert_eq!(source.driver, db.url.get("Driver"));

    for url in ["jdbc:odbc:#", "odbc:#", "jdbc:odbc:DSN=#", "jdbc:odbc:#;"] {
        let connection = DriverManager::get_connection(&url.replace('#', db.dsn()))?;
        // Only the right dialect knows how to write this function.
        assert_eq!(connection.query_one::<i32>("SELECT {fn LOCATE('🦀', 'é🦀')}", ())?, 2);
    }
    let error = DriverManager::get_connection("jdbc:odbc:no_such_source").fails_naming(db.dsn());
    assert_mentions(&error, "no_such_source");
    Ok(())
}

fn a_url_overrides_its_dsn(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    for prefix in ["", "DSN="] {
        let url = format!("jdbc:odbc:{prefix}{};Database={}", db.dsn(), db.url.get("Database"));
        let connection = DriverManager::get_connection(&url)?;
        assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 7);
    }
    Ok(())
}

fn the_login_comes_from_arguments_or_properties(db: &Database) -> Result<()> {
    let (url, user, password) =
        (db.url.without_login().text(), db.url.get("UID"), db.url.get("PWD"));
    let properties = Properties::new().with("user", user).with("password", password);
    for connection in [
        DriverManager::get_connection_as(&url, user, password)?,
        DriverManager::get_connection_with(&url, &properties)?,
    ] {
        assert!(connection.query_one::<String>("SELECT CURRENT_USER", ())?.starts_with(user));
    }
    Ok(())
}

fn arguments_win_over_the_url(db: &Database) -> Result<()> {
    let stale = db.url.with("UID", "someone").with("PWD", "stale").text();
    DriverManager::get_connection_as(&stale, db.url.get("UID"), db.url.get("PWD"))?.close()?;
    DriverManager::get_connection_as(&db.url.text(), db.url.get("UID"), "wrong")
        .fails_as(ErrorKind::InvalidAuthorization);
    Ok(())
}

fn an_explicit_driver_option_wins(db: &Database) -> Result<()> {
    assert!(db.connect().query_one::<bool>("PRAGMA foreign_keys", ())?);
    let unchecked = db.url.with("fksupport", 0).connect()?;
    assert!(!unchecked.query_one::<bool>("PRAGMA foreign_keys", ())?);
    Ok(())
}

fn an_explicit_option_mask_keeps_counts_true(db: &Database) -> Result<()> {
    const COMPRESS: u32 = 2048;
    db.with_numbers([1, 2]);
    let connection = db.url.with("OPTION", COMPRESS).connect()?;
    let (_, compression): (String, String) =
        connection.query_one("SHOW STATUS LIKE 'Compression'", ())?;
    assert_eq!(compression, "ON");
    assert_eq!(connection.execute("UPDATE t SET a = a", ())?, 2);
    Ok(())
}

#[test]
fn a_malformed_url_is_refused_with_its_cause() {
    for (url, cause) in [
        ("", "jdbc:odbc:"),
        ("shop.db", "jdbc:odbc:"),
        ("jdbc:acme:shop.db", "jdbc:odbc:"),
        ("jdbc:odbc:", "DSN"),
        ("jdbc:odbc:Database=:memory:", "driver"),
        ("jdbc:odbc:Driver={SQLite3;Database=:memory:", "brace"),
        ("jdbc:odbc:Driver=SQLite3;Database", "="),
        ("jdbc:odbc:Driver=SQLite3;Database=:memory:\0x", "NUL"),
    ] {
        let error = DriverManager::get_connection(url).fails_naming(cause);
        assert_eq!(error.kind(), ErrorKind::NonTransientConnection, "{url:?}: {error:?}");
    }
}

#[test]
fn an_unknown_driver_names_the_installed_ones() -> Result<()> {
    let error = DriverManager::get_connection("jdbc:odbc:Driver=Sqlight;Database=:memory:")
        .fails_as(ErrorKind::NonTransientConnection);
    assert_mentions(&error, "Sqlight");

    let drivers = DriverManager::get_odbc_drivers()?;
    drivers.iter().for_each(|driver| assert_mentions(&error, &driver.name));
    let sqlite = drivers.iter().find(|driver| driver.name == "SQLite3").expect("it is installed");
    let library = sqlite.attributes.iter().find(|(key, _)| key == "Driver").expect("a library");
    assert!(library.1.ends_with("libsqlite3odbc.so"), "{library:?}");
    Ok(())
}
