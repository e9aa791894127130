//! No option of a driver's, and no name of its file, changes an answer.

use std::fs;

use odbridge::{Connection, DriverManager, Result, ResultSet, Value};

use crate::support::{Database, Engine, Failure, in_child};

on_all!(a_renamed_driver_keeps_its_dialect);
on!([postgresql]: a_known_driver_serves_the_generic_dialect, a_revoked_version_hides_nothing);
on!([mariadb]: the_drivers_statement_cache_is_off);

const SQLITE: &[&str] = &["ShortNames=1", "LongNames=0", "BigInt=1", "JDConv=1", "NoWCHAR=1"];
const POSTGRESQL: &[&str] = &[
    "TrueIsMinus1=1",
    "BoolsAsChar=1",
    "BI=8",
    "BI=4",
    "NumericAs=8",
    "ByteaAsLongVarBinary=0",
    "TextAsLongVarchar=0",
    "UnknownsAsLongVarchar=1",
    "UnknownSizes=2",
    "MaxVarcharSize=3",
    "MaxLongVarcharSize=3",
    "LFConversion=1",
    "LowerCaseIdentifier=1",
    "Parse=1",
    "RowVersioning=1",
    "ShowOidColumn=1",
    "AB=e",
    "C6=1",
    "CX=1c01a802bb",
];
const MARIADB: &[&str] = &["OPTION=8388608", "OPTION=64", "OPTION=16384", "CHARSET=latin1"];

fn cells(mut rows: ResultSet) -> Result<String> {
    let (columns, mut seen) = (rows.get_meta_data()?, String::new());
    let count = columns.get_column_count();
    for at in 1..=count {
        let (label, kind) = (columns.get_column_label(at)?, columns.get_column_type(at)?);
        seen += &format!("{label} {kind:?} {}\n", columns.get_precision(at)?);
    }
    while rows.next()? {
        for at in 1..=count {
            seen += &format!("{:?}\n", rows.get::<Value>(at)?);
        }
    }
    Ok(seen)
}

fn answers(db: &Database, connection: &Connection) -> Result<String> {
    let dotted = connection.quote_identifier("a.b")?;
    let meta_data = connection.get_meta_data()?;
    let qualifier = db.pick("main", "public", &db.name);
    let results = [
        connection.query(&format!("SELECT t.*, 1 AS {dotted} FROM {qualifier}.t"), ())?,
        connection.query(&format!("SELECT {qualifier}.t.a FROM t WHERE g > ?"), ("2001-01-01",))?,
        meta_data.get_columns(None, None, Some("t"), None)?,
        meta_data.get_primary_keys(None, None, "t")?,
        meta_data.get_index_info(None, None, "t", false, false)?,
    ];
    results.into_iter().map(cells).collect()
}

fn check_options(engine: Engine, options: &[&str], file: &std::path::Path) -> Result<()> {
    let db = Database::create(engine);
    let connection = db.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY, b BOOLEAN NOT NULL, \
        c DECIMAL(20,2), d VARCHAR(300), e $TEXT, f $BLOB, g $TIMESTAMP)"]);
    let row = (
        i64::MAX,
        true,
        "1234567890.12",
        "é\n語",
        "one\ntwo",
        vec![0_u8, 255],
        "2031-01-02 03:04:05",
    );
    connection.execute("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?)", row)?;
    let expected = answers(&db, &connection)?;
    assert!(expected.contains(&i64::MAX.to_string()));
    for (number, option) in options.iter().enumerate() {
        let (name, driver) = (format!("{}_{number}", db.name), db.url.get("Driver"));
        fs::write(file, format!("[{name}]\nDriver={driver}\n{option}\n")).unwrap();
        let rest = db.url.without("Driver").connection_string();
        for url in [format!("odbc:DSN={name};{rest}"), format!("{};{option}", db.url.text())] {
            let seen = answers(&db, &DriverManager::get_connection(&url)?);
            assert_eq!(seen.expect(option), expected, "{option}");
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn options_in_a_data_source_or_a_url_change_no_answer() -> Result<()> {
    let test = "driver_options::options_in_a_data_source_or_a_url_change_no_answer";
    let Some(folder) = in_child(test, "export ODBCINI=$TMPDIR/odbc.ini") else { return Ok(()) };
    let file = folder.join("odbc.ini");
    check_options(Engine::Sqlite, SQLITE, &file)?;
    check_options(Engine::Postgresql, POSTGRESQL, &file)?;
    check_options(Engine::Mariadb, MARIADB, &file)
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn a_setting_that_is_not_utf8_is_an_error_where_it_is_needed() -> Result<()> {
    let test = "driver_options::a_setting_that_is_not_utf8_is_an_error_where_it_is_needed";
    let Some(folder) = in_child(test, "export ODBCINI=$TMPDIR/odbc.ini") else { return Ok(()) };
    let file = [
        &b"[caf\xe9]\nDriver=SQLite3\n"[..],
        b"[settings]\nDriver=PostgreSQL Unicode\nConnSettings=SET x.y TO 'secr\xe9t'\n",
        b"[escaped]\nDriver=PostgreSQL Unicode\nConnSettings=SET+x.y+TO+'secr%E9t'\n",
        b"[path]\nDriver=SQLite3\nDatabase=file:caf\xe9?mode=memory\n",
    ];
    fs::write(folder.join("odbc.ini"), file.concat()).unwrap();
    DriverManager::get_odbc_data_sources().fails_naming(r"caf\xe9");
    for source in ["odbc:settings", "odbc:escaped"] {
        let error = DriverManager::get_connection(source).fails_naming("not UTF-8");
        assert!(error.message().contains("ConnSettings") && !format!("{error:?}").contains("secr"));
    }
    // Only the driver reads this one.
    assert_eq!(DriverManager::get_connection("odbc:path")?.query_one::<i32>("SELECT 7", ())?, 7);
    Ok(())
}

fn a_renamed_driver_keeps_its_dialect(db: &Database) -> Result<()> {
    let drivers = DriverManager::get_odbc_drivers()?;
    let driver = drivers.iter().find(|it| it.name == db.url.get("Driver")).unwrap();
    let (_, library) = driver.attributes.iter().find(|(key, _)| key == "Driver").unwrap();
    for name in ["libplain.so", db.pick("psqlodbcw.so", "libmaodbc.so", "libsqora.so")] {
        let link = db.folder().join(name);
        std::os::unix::fs::symlink(library, &link).unwrap();
        let connection = db.url.with("Driver", link.display()).connect()?;
        let located: i32 = connection.query_one("SELECT {fn LOCATE('🦀', 'é🦀')}", ())?;
        assert!(located == 2 && connection.get_meta_data()?.supports_savepoints()?, "{name}");
    }
    Ok(())
}

fn a_known_driver_serves_the_generic_dialect(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let url = db.url.with("odbridge.driver", "psqlodbc").with("odbridge.dialect", "generic");
    let connection = url.connect()?;
    assert!(!connection.get_meta_data()?.supports_get_generated_keys()?);
    assert_eq!(connection.query_one::<Value>("SELECT true", ())?, Value::Boolean(true));
    connection.execute("COPY t FROM STDIN", ()).fails_with("0A000");
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (?)", (1,))?;
    connection.execute("INSERT INTO t VALUES (?)", (1,)).fails_with("40000");
    connection.commit().fails_with("40000");
    db.assert_nothing_committed();
    Ok(())
}

fn a_revoked_version_hides_nothing(db: &Database) -> Result<()> {
    db.set_up(&[
        "REVOKE EXECUTE ON FUNCTION pg_catalog.version() FROM PUBLIC",
        &format!("CREATE USER {} PASSWORD 'pen'", db.name),
    ]);
    let connection = db.url.with("UID", &db.name).with("PWD", "pen").connect()?;
    connection.query_one::<String>("SELECT version()", ()).fails_with("42501");
    connection.set_auto_commit(false)?;
    connection.set_savepoint().map(drop)
}

/// With it, Connector/ODBC 3.2 writes rows of stray memory after a batch.
fn the_drivers_statement_cache_is_off(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = db.url.with("PSCACHESIZE", 250).connect()?;
    let warnings = connection.get_warnings()?;
    assert!(warnings[0].message().starts_with("PSCACHESIZE was changed to 0"), "{warnings:?}");
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for number in 1..=100 {
        insert.set_int(1, number)?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    drop(insert);
    assert_eq!(connection.execute("INSERT INTO t VALUES (?)", (101,))?, 1);
    assert!(db.committed().into_iter().eq(1..=101));
    Ok(())
}
