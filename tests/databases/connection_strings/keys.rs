//! The keys of other clients.

use std::fs;

use odbridge::{DataSource, DriverManager, ErrorKind, Registry, Result};

use super::{assert_reaches, connect};
use crate::support::{Database, Engine, Failure, Proxy, in_child};

on_all!(
    pasted_strings_reach_the_database,
    an_unknown_key_is_named,
    settings_take_effect,
    read_only_refuses_every_write
);
on_servers!(a_timeout_in_the_string_holds, an_overridden_time_zone_leaves_a_warning);
on!([sqlite]:
    quotes_are_no_part_of_a_files_name,
    what_sqlite_ignores_leaves_a_warning,
    a_file_that_cannot_be_opened_is_named,
);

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

fn read_only_refuses_every_write(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let writes: &[&str] = db.pick(
        &["DELETE FROM t"],
        &["TRUNCATE t", "WITH gone AS (DELETE FROM t RETURNING a) SELECT * FROM gone"],
        &["TRUNCATE t"],
    );
    for (key, value) in [("readOnly", "true"), ("ReadOnly", "1"), ("Read Only", "Yes")] {
        let connection = assert_reaches(db.url.with(key, value).connect(), key);
        assert!(connection.is_read_only()?);
        for sql in writes.iter().chain(&["INSERT INTO t VALUES (8)"]) {
            connection.create_statement()?.execute(sql).fails_with("25006");
        }
    }
    let (name, url) = (&db.name, db.url.with("readOnly", true).text());
    Registry::load_text(&format!(
        "version = 1\n[data_sources.{name}]\nurl = '{url}'\n[data_sources.{name}.pool]"
    ))?;
    Registry::lookup(name)?.get_connection()?.set_read_only(false)?;
    Registry::lookup(name)?.get_connection()?.execute("DELETE FROM t", ()).fails_with("25006");
    Registry::unbind(name);
    assert_eq!(db.url.with("readOnly", false).connect()?.execute("DELETE FROM t", ())?, 1);
    Ok(())
}

fn an_overridden_time_zone_leaves_a_warning(db: &Database) -> Result<()> {
    let requests: &[&str] = db.pick(
        &[],
        &[
            "options=-c%20timezone%3D#",
            "ConnSettings=SET%20TIME%20ZONE%20'#'",
            "pqopt=options='-cTimeZone=#'",
        ],
        &["sessionVariables=time_zone='#'", "init_command=SET+time_zone%3D'#'"],
    );
    let (scheme, other, utc) =
        db.pick(("", "", ""), ("postgres", "Asia/Tokyo", "UTC"), ("mysql", "%2B09:00", "%2B00:00"));
    for request in requests {
        let url = format!("{scheme}://$UID:$PWD@$Server:$Port/$Database?{request}");
        let warnings = connect(&db.url, &url.replace('#', other))?.get_warnings()?;
        assert!(warnings.len() == 1 && warnings[0].message().contains("UTC"), "{warnings:?}");
        assert_eq!(warnings[0].sql_state(), "01S02");
        assert!(connect(&db.url, &url.replace('#', utc))?.get_warnings()?.is_empty(), "{request}");
    }
    Ok(())
}

fn what_sqlite_ignores_leaves_a_warning(db: &Database) -> Result<()> {
    let text = db.url.text();
    for (outcome, said) in [
        (db.url.with("Password", "hush").connect(), "not encrypted"),
        (DriverManager::get_connection_as(&text, "ada", "hush"), "not encrypted"),
        (db.url.with("Journal Mode", "hush").connect(), "Journal Mode"),
        (db.url.with("Synchronous", "hush").connect(), "Synchronous"),
        (db.url.with("Foreign Keys", "hush").connect(), "Foreign Keys"),
    ] {
        let shown = format!("{:?}", outcome?.get_warnings()?);
        assert!(shown.contains(said) && !shown.contains("hush"), "{shown}");
    }
    assert!(DriverManager::get_connection_as(&text, "ada", "")?.get_warnings()?.is_empty());
    Ok(())
}

fn a_file_that_cannot_be_opened_is_named(db: &Database) -> Result<()> {
    let path = db.folder().join("absent/a b.db").display().to_string();
    db.url.with("Database", &path).connect().fails_naming(&path);
    db.url.with("Database", &path).with("Mode", "ReadOnly").connect().fails_naming(&path);
    let uri = format!("file:{path}?hexkey=hush");
    let error = db.url.with("Database", uri).connect().fails_naming(&path);
    assert!(!format!("{error:?}").contains("hush"), "{error:?}");
    Ok(())
}

#[test]
fn a_mistake_creates_no_file() -> Result<()> {
    let test = "connection_strings::keys::a_mistake_creates_no_file";
    let set_up = "export ODBCINI=$TMPDIR/odbc.ini; mkdir $TMPDIR/here; cd $TMPDIR/here";
    let Some(folder) = in_child(test, set_up) else { return Ok(()) };
    let sources = "[none]\nDriver=SQLite3\nDatabase=\n[some]\nDriver=SQLite3\nDatabase=:memory:\n";
    fs::write(folder.join("odbc.ini"), sources).unwrap();
    for (text, cause) in [
        ("odbc:Driver=SQLite3;Data Source=;Password=hush", "empty"),
        ("odbc:Driver=SQLite3;Data Source=\"\"", "empty"),
        ("odbc:Driver=SQLite3;Database=", "empty"),
        ("odbc:Driver=SQLite3;Database=;odbridge.dialect=generic", "empty"),
        ("odbc:none", "empty"),
        ("sqlite:", "empty"),
        ("odbc:Driver=SQLite3;Data Source=a Mode=ReadOnly", "semicolon"),
        ("odbc:Driver=SQLite3;Data Source=a.db, Max Pool Size=5", "semicolon"),
        ("odbc:Driver=SQLite3;Data Source=|DataDirectory|a.db", "DataDirectory"),
        ("sqlite:a.db;Mode=ReadOnly", "?"),
        ("sqlite:\"a.db?cache=shared\"", "quotes"),
    ] {
        let error = DriverManager::get_connection_as(text, "ada", "hush").fails_naming(cause);
        assert!(!format!("{error:?}").contains("hush"), "{error:?}");
    }
    DriverManager::get_connection("odbc:some;Database=")?.execute("CREATE TABLE t (a)", ())?;
    assert_eq!(fs::read_dir(".").unwrap().count(), 0);
    fs::write("a mode=b", "").unwrap();
    DriverManager::get_connection("odbc:Driver=SQLite3;Database=a mode=b")?.close()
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
        let text = format!("{text}[{name}_read]\n{lines}\nReadOnly=1\n");
        fs::write(folder.join("odbc.ini"), text).unwrap();
        assert_reaches(DriverManager::get_connection(&format!("odbc:{name}")), name);
        DriverManager::get_connection(&format!("odbc:{name}_tls")).fails_naming("SSL");
        let reader = DriverManager::get_connection(&format!("odbc:{name}_read"))?;
        reader.execute("TRUNCATE t", ()).fails_with("25006");
        DriverManager::get_connection(&format!("odbc:{name}_read;ReadOnly=0"))?
            .execute("UPDATE t SET a = 7", ())?;
        let overridden = format!("odbc:{name}_tls;sslmode=disable");
        assert_reaches(DriverManager::get_connection(&overridden), name);
    }
    Ok(())
}
