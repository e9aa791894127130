//! The keys of other clients.

use std::fs;

use odbridge::{DriverManager, ErrorKind, Result};

use super::{assert_reaches, connect};
use crate::support::{Database, Engine, Failure, Proxy, in_child};

on_all!(pasted_strings_reach_the_database, an_unknown_key_is_named, settings_take_effect);
on_servers!(a_timeout_in_the_string_holds);
on!([sqlite]: quotes_are_no_part_of_a_files_name);

fn pasted_strings_reach_the_database(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let texts: &[&str] = db.pick(
        &["Data Source=$Database;Version=3;", "Filename='$Database';Cache=Default"],
        &[
            "Host=$Server:$Port;Database=$Database;Username=$UID;Password=$PWD;SSL Mode=Prefer",
            "Data Source=$Server,$Port;Initial Catalog=$Database;User ID=$UID;Password=\"$PWD\"",
            "host=$Server port=$Port dbname='$Database' user=$UID password=$PWD",
            "host=$Server;port=$Port;dbname=$Database;user=$UID;password=$PWD;keepalives_idle=30",
        ],
        &[
            "Server=$Server;Port=$Port;Database=$Database;User ID=$UID;Password=$PWD;SslMode=None",
            "Data Source=$Server:$Port;Initial Catalog=$Database;Username=$UID;Pwd='$PWD'",
            "host=$Server;port=$Port;dbname=$Database;user=$UID;passwd=$PWD;Character Set=utf8",
        ],
    );
    for text in texts {
        assert_reaches(connect(&db.url, &format!("jdbc:odbc:Driver=\"$Driver\";{text}")), text);
    }
    Ok(())
}

fn an_unknown_key_is_named(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let url = db.url.with("Max Pool Size", "{hush;}").with("Initial Catalog", "hush");
    let connection = url.connect()?;
    let warnings = connection.get_warnings()?;
    assert_eq!(warnings.len(), 2, "{warnings:?}");
    for (warning, key) in warnings.iter().zip(["Max Pool Size", "Initial Catalog"]) {
        assert!(warning.message().contains(key) && !warning.message().contains("hush"));
        assert_eq!(warning.sql_state(), "01S00");
    }
    assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 7);
    Ok(())
}

fn settings_take_effect(db: &Database) -> Result<()> {
    let cases: &[(&str, &str, &str)] = db.pick(
        &[
            ("Foreign Keys=False", "PRAGMA foreign_keys", "0"),
            ("Journal Mode=WAL", "PRAGMA journal_mode", "wal"),
            ("Synchronous=Full", "PRAGMA synchronous", "2"),
        ],
        &[
            ("Application Name=it's a\\b", "SHOW application_name", "it's a\\b"),
            ("Search Path=a, b -c x.y=1", "SELECT 'refused'", ""),
            ("currentSchema=a, \"b c\"", "SHOW search_path", "a, \"b c\""),
            ("options=-c lock_timeout=3s;schema=a", "SHOW lock_timeout", "3s"),
            ("targetServerType=primary", "SHOW transaction_read_only", "off"),
        ],
        &[
            ("sessionVariables=wait_timeout=77,@a=1", "SELECT @@wait_timeout", "77"),
            ("init_command=SET @a=5", "SELECT @a", "5"),
        ],
    );
    for (settings, sql, expected) in cases {
        let outcome = DriverManager::get_connection(&format!("{};{settings}", db.url.text()));
        if expected.is_empty() {
            // The text stayed one value, which is no list of names.
            outcome.fails_naming("search_path");
        } else {
            assert_eq!(outcome?.query_one::<String>(sql, ())?, *expected);
        }
    }
    Ok(())
}

fn a_timeout_in_the_string_holds(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    proxy.fall_silent();
    let (key, value) = db.pick(("", 0), ("connect_timeout", 1), ("connectTimeout", 200));
    proxy.url.with(key, value).connect().fails_as(ErrorKind::Timeout);
    Ok(())
}

fn quotes_are_no_part_of_a_files_name(db: &Database) -> Result<()> {
    let folder = db.folder().display();
    for (written, name) in [("\"#/a b\"", "a b"), ("'#/it''s;c=d'", "it's;c=d"), ("#/'e'", "'e'")] {
        let url = db.url.with("Database", written.replace('#', &folder.to_string()));
        url.connect()?.execute("CREATE TABLE t (a)", ())?;
        assert!(db.folder().join(name).exists(), "{name}");
    }
    Ok(())
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn a_data_source_may_have_them_too() -> Result<()> {
    let test = "connection_strings::keys::a_data_source_may_have_them_too";
    let Some(folder) = in_child(test, "export ODBCINI=$TMPDIR/odbc.ini") else { return Ok(()) };
    for engine in [Engine::Postgresql, Engine::Mariadb] {
        let db = Database::create(engine);
        db.with_numbers([7]);
        let lines = db.url.connection_string().replace(';', "\n").replace("Server=", "Servername=");
        let (name, lines) = (&db.name, lines.replace("Database=", "dbname="));
        let lines = lines.replace("UID=", "User ID=").replace("PWD=", "Password=");
        let text =
            format!("[{name}]\n{lines}\nTrace=No\n[{name}_tls]\n{lines}\nSSL Mode=Require\n");
        fs::write(folder.join("odbc.ini"), text).unwrap();
        assert_reaches(DriverManager::get_connection(&format!("odbc:{name}")), name);
        DriverManager::get_connection(&format!("odbc:{name}_tls")).fails_naming("SSL");
        let overridden = format!("odbc:{name}_tls;sslmode=disable");
        assert_reaches(DriverManager::get_connection(&overridden), name);
    }
    Ok(())
}
