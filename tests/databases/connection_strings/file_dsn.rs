//! `FILEDSN=`.

use std::fs;

use odbridge::{DataSource, DriverManager, OdbcDataSource, Result};

use super::assert_reaches;
use crate::support::{Database, Failure, in_child};

on_all!(a_file_connects_and_the_url_wins_over_it);
on!([sqlite]: a_bad_file_is_named);

fn a_file_connects_and_the_url_wins_over_it(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let file = db.folder().join("my shop.dsn");
    let lines = db.url.with("Driver", format!("{{{}}}", db.url.get("Driver"))).connection_string();
    let text = format!("[Other]\nDatabase=x\n[odbc]\n; A note\n{}\n", lines.replace(';', "\n"));
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let windows = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    let (path, stem) = (file.display(), file.with_extension(""));
    for (bytes, name) in [
        (text.as_bytes(), path.to_string()),
        (text.as_bytes(), format!("\"{path}\"")),
        (&windows[..], stem.display().to_string()),
    ] {
        fs::write(&file, bytes).unwrap();
        let outcome = DriverManager::get_connection(&format!("jdbc:odbc:FILEDSN={name}"));
        // Only the right profile and dialect give this.
        let connection = assert_reaches(outcome, &name);
        assert_eq!(connection.query_one::<i32>("SELECT {fn LOCATE('🦀', 'é🦀')}", ())?, 2);
    }
    let database = db.url.get("Database");
    fs::write(&file, text.replace(database, &format!("{database}_other"))).unwrap();
    let url = format!("odbc:FileDSN={path}");
    assert_reaches(DriverManager::get_connection(&format!("{url};dbname={database}")), "the URL");
    let source = OdbcDataSource::new(&url);
    source.set_database_name(Some(database));
    assert_reaches(source.get_connection(), "a source");

    fs::write(&file, format!("{text}SSL Mode=Require\n")).unwrap();
    DriverManager::get_connection(&url).fails_naming("SSL");
    Ok(())
}

fn a_bad_file_is_named(db: &Database) -> Result<()> {
    let file = db.folder().join("bad.dsn");
    let connect = || DriverManager::get_connection(&format!("odbc:FILEDSN={}", file.display()));
    assert_eq!(connect().fails_naming("bad.dsn\" does not exist").sql_state(), "IM002");
    assert!(!file.exists());
    for (bytes, cause) in [
        (&b"Driver=SQLite3\n"[..], "[ODBC]"),
        (b"[ODBC]\nDriver=SQLite3\nPWD hush\n", "line 3"),
        (b"[ODBC]\nPWD=hush\xe9\n", "UTF-8"),
        (b"[ODBC]\nPWD=hush\n", "Driver"),
        (b"[ODBC]\nDriver=SQLite3 PWD=hush\n", "SQLite3"),
    ] {
        fs::write(&file, bytes).unwrap();
        assert!(!format!("{:?}", connect().fails_naming(cause)).contains("hush"));
    }
    Ok(())
}

#[test]
fn a_relative_name_is_in_the_managers_folder_or_the_working_one() -> Result<()> {
    let test = "connection_strings::file_dsn::a_relative_name_is_in_the_managers_folder_or_the_working_one";
    let Some(folder) = in_child(test, "export ODBCSYSINI=$TMPDIR; cd $TMPDIR") else {
        return Ok(());
    };
    fs::create_dir(folder.join("ODBCDataSources")).unwrap();
    for (file, name) in [("ODBCDataSources/kept.dsn", "kept"), ("near.dsn", "./near.dsn")] {
        fs::write(folder.join(file), "[ODBC]\nDRIVER=libsqlite3odbc.so\nDatabase=:memory:")
            .unwrap();
        let connection = DriverManager::get_connection(&format!("odbc:FILEDSN={name}"))?;
        assert_eq!(connection.query_one::<i32>("SELECT 7", ())?, 7);
    }
    Ok(())
}
