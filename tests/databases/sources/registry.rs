//! Logical names, and the file that defines them. Each test uses names of its own.

use std::fs;
use std::sync::Arc;
use std::time::Duration;

use odbridge::{DataSource, ErrorKind, OdbcDataSource, Pool, Registry, Result};

use super::{SECRET, assert_no_secret, change_password, create_user, user_of};
use crate::support::{Database, Failure, assert_mentions};

on_all!(a_file_defines_a_pool, a_pool_that_cannot_start_undoes_the_file);
on_servers!(a_password_file_rotates);
on!([postgresql]: the_guides_file_loads);

const MEMORY: &str = "jdbc:odbc:Driver=SQLite3;Database=:memory:";

#[test]
fn names_are_bound_in_code() -> Result<()> {
    let [first, second] =
        [(); 2].map(|()| Arc::new(OdbcDataSource::new(MEMORY)) as Arc<dyn DataSource>);
    Registry::bind("jdbc/code", Arc::clone(&first))?;
    Registry::bind("jdbc/code", Arc::clone(&second)).fails_naming("already has");
    Registry::bind("", Arc::clone(&second)).fails_naming("empty");
    assert!(Arc::ptr_eq(&Registry::lookup("jdbc/code")?, &first));
    assert!(Registry::list().contains(&"jdbc/code".to_owned()));
    assert_mentions(&Registry::lookup("absent").fails_with("IM002"), "jdbc/code");
    assert_no_secret(&Registry::lookup(&format!("jdbc:odbc:shop;PWD={SECRET}")).fails());

    assert!(Arc::ptr_eq(&Registry::rebind("jdbc/code", Arc::clone(&second))?.unwrap(), &first));
    assert!(Arc::ptr_eq(&Registry::unbind("jdbc/code").unwrap(), &second));
    assert!(Registry::unbind("jdbc/code").is_none());
    Registry::lookup("jdbc/code").fails_with("IM002");
    Ok(())
}

fn a_file_defines_a_pool(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let (name, url) = (&db.name, db.url.without("Database").text());
    let text = format!(
        "\u{FEFF}version = 1
         [data_sources.{name}]
         url = '{url}'
         database_name = '{}'
         [data_sources.{name}.pool]
         initial_pool_size = 1
         max_pool_size = 1
         borrow_timeout = '1m 30s'
         max_lifetime = 0
         set_up_sql = ['INSERT INTO t VALUES (1)', \"\"\"
             INSERT INTO t VALUES (LENGTH('a\nb'))\"\"\"]
         [data_sources.'jdbc/{name}']
         url = '{MEMORY}'
         description = 'Café'
         login_timeout = '2.5s'
         properties = {{ odbridge.dialect = 'generic', odbridge.rewrite_batches = false }}",
        db.url.get("Database")
    );
    let path = db.folder().join("sources.toml");
    fs::write(&path, text.replace('\n', "\r\n")).unwrap();
    assert_eq!(Registry::load_file(&path)?, [name.clone(), format!("jdbc/{name}")]);
    assert_eq!(db.committed(), [1, 3]);
    Registry::load_file(&path).fails_naming("sources.toml, line 2: the registry already has");

    let pooled = Registry::unbind(name).unwrap();
    let pool: &Pool = pooled.downcast_ref().unwrap();
    assert_eq!((pool.get_name(), pool.get_login_timeout()), (&**name, Duration::from_secs(90)));
    assert_eq!(pooled.get_connection()?.query_one::<i64>("SELECT SUM(a) FROM t", ())?, 4);

    let plain = Registry::unbind(&format!("jdbc/{name}")).unwrap();
    let source: &OdbcDataSource = plain.downcast_ref().unwrap();
    assert_eq!(source.get_description().as_deref(), Some("Café"));
    assert_eq!(source.get_login_timeout(), Duration::from_millis(2500));
    assert!(
        !source.get_connection()?.get_meta_data()?.supports_get_generated_keys()?,
        "it is generic"
    );
    Ok(())
}

fn a_pool_that_cannot_start_undoes_the_file(db: &Database) -> Result<()> {
    let (name, url) = (&db.name, db.url.text());
    let text = format!(
        "version = 1
         data_sources.{name} = {{ url = '{url}', pool.initial_pool_size = 1 }}
         [data_sources.{name}_2]
         url = '{url}'
         pool = {{ initial_pool_size = 1, set_up_sql = 'DELETE FROM absent' }}"
    );
    assert_mentions(&Registry::load_text(&text).fails_as(ErrorKind::Syntax), "line 3: pool of");
    Registry::lookup(name).fails_with("IM002");
    Ok(())
}

fn a_password_file_rotates(db: &Database) -> Result<()> {
    create_user(db, "first")?;
    let (name, url) = (&db.name, db.url.without_login().text());
    let (path, secret) = (db.folder().join("sources.toml"), db.folder().join("secret"));
    let table = format!("url = '{url}'\nuser = '{name}'\npassword_file = 'secret'");
    fs::write(&path, format!("version = 1\n[data_sources.{name}]\n{table}")).unwrap();
    Registry::load_file(&path).fails_naming("line 5: password_file cannot be read");
    fs::write(&secret, "first\n").unwrap();
    Registry::load_file(&path)?;
    let source = Registry::unbind(name).unwrap();
    assert_eq!(&user_of(source.get_connection()?)?, name);

    change_password(db, "second")?;
    source.get_connection().fails_as(ErrorKind::InvalidAuthorization);
    fs::write(&secret, "\u{FEFF}second\r\n").unwrap();
    assert_eq!(&user_of(source.get_connection()?)?, name);
    Ok(())
}

fn the_guides_file_loads(db: &Database) -> Result<()> {
    let guide = include_str!("../../../docs/data-sources.md");
    let (text, _) = guide.split_once("```toml\n").unwrap().1.split_once("```").unwrap();
    let text = text.replace("db.example.com", db.url.get("Server"));
    let text = text.replace("5432", db.url.get("Port")).replace("\"require\"", "\"prefer\"");
    let text = text.replace("\"shop\"", &format!("{:?}", db.name));
    let text = text.replace("\"barista\"", &format!("{:?}", db.url.get("UID")));
    fs::write(db.folder().join("shop.password"), db.url.get("PWD")).unwrap();
    fs::write(db.folder().join("sources.toml"), text).unwrap();
    let names = Registry::load_file(db.folder().join("sources.toml"))?;
    let sources: Vec<_> = names.iter().filter_map(|name| Registry::unbind(name)).collect();
    assert_eq!(sources[0].get_connection()?.query_one::<String>("SHOW lock_timeout", ())?, "1s");
    Ok(())
}

#[test]
fn a_stored_file_of_version_1_opens() -> Result<()> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/data_sources_1.toml");
    let sources =
        Vec::from_iter(Registry::load_file(file)?.iter().filter_map(|it| Registry::unbind(it)));
    assert_eq!(sources.len(), 4);
    let pool: &Pool = sources[0].downcast_ref().unwrap();
    assert_eq!((pool.get_name(), pool.get_login_timeout()), ("till", Duration::from_secs(90)));
    let connection = pool.get_connection()?;
    assert_eq!(connection.query_one::<i32>("SELECT a FROM t", ())?, 7);
    assert!(!connection.get_meta_data()?.supports_get_generated_keys()?, "it is generic");

    let [server, by_name] = [1, 2].map(|at| sources[at].downcast_ref::<OdbcDataSource>().unwrap());
    let names = [server.get_server_name(), server.get_database_name(), server.get_role_name()];
    assert_eq!(names.map(Option::unwrap), ["db.example.com", "shop", "staff"]);
    let texts = [server.get_user(), server.get_description(), by_name.get_data_source_name()];
    assert_eq!(texts.map(Option::unwrap), ["barista", "Café", "warehouse"]);
    assert_eq!(server.get_port_number(), Some(5433));
    assert_eq!(server.get_network_protocol(), Some(odbridge::NetworkProtocol::Tcp));
    assert_eq!(server.get_login_timeout(), Duration::from_secs(10));
    Ok(())
}

#[test]
fn a_mistake_has_its_line_and_binds_nothing() {
    let start = format!(
        "version = 1\n[data_sources.sound]\nurl = '{MEMORY}'\n[data_sources.faulty]\n# Line 5\n"
    );
    let (sqlite, absent) = (format!("url = '{MEMORY}'"), "url = 'jdbc:odbc:Driver=Absent;PWD=#'");
    for (rest, line, words) in [
        ("", 4, "a url or a data_source_name"),
        ("pasword = '#'", 6, "\"pasword\" is not a key of a data source"),
        ("password = #", 6, "not valid TOML"),
        ("password = \"#", 6, "not valid TOML"),
        ("password = \"#\\q\"", 6, "not valid TOML"),
        ("password = '#'\npassword = '#'", 7, "duplicate"),
        ("password = ['#']", 6, "password must be text"),
        ("password = '#'\npassword_env = 'PATH'", 7, "only one of"),
        ("password_env = '#'", 6, "environment variable"),
        ("password_file = '#'", 6, "cannot be read"),
        ("url = 'acme://ada:#@host/shop'", 6, "jdbc:odbc:"),
        ("user = 'ada'\nurl = 'jdbc:odbc:Driver=Absent;PWD={#'", 7, "brace"),
        (&format!("{absent}\ndata_source_name = 'shop'"), 7, "cannot be combined"),
        (&format!("{sqlite}\nserver_name = 'host'"), 7, "no meaning"),
        ("database_name = ''", 6, "database_name is empty"),
        ("port_number = 65536", 6, "from 1 to 65535"),
        ("port_number = 0", 6, "from 1 to 65535"),
        ("port_number = '#'", 6, "without quotes"),
        ("network_protocol = '#'", 6, "tcp or unix"),
        ("login_timeout = '#'", 6, "with its unit"),
        ("login_timeout = 30", 6, "with its unit"),
        ("login_timeout = '-1s'", 6, "with its unit"),
        ("login_timeout = '1,000ms'", 6, "with its unit"),
        ("attributes.102 = 0", 6, "set by the bridge"),
        ("attributes.token = '#'", 6, "an attribute's number"),
        ("properties.FKSupport = true", 6, "text in quotes, or a whole number"),
        ("properties.pwd = '#'\nproperties.PWD = '#'", 7, "twice"),
        (&format!("{sqlite}\nproperties.odbridge.dialect = 'x'"), 7, "It takes"),
        (&format!("{sqlite}\nproperties.odbridge.dialekt = 'x'"), 7, "not a setting"),
        ("pool = true", 6, "a table"),
        ("pool.size = 3", 6, "not a key of a pool"),
        ("pool.max_pool_size = -1", 6, "whole number"),
        ("pool.max_pool_size = 99999999999999999999", 6, "whole number"),
        ("pool.max_pool_size = 2\npool.min_pool_size = 3", 7, "above max_pool_size"),
        ("pool.set_up_sql = [\n'#',\n3]", 8, "must be text"),
        (&format!("{sqlite}\n[data_sources.'']\n{sqlite}"), 7, "empty"),
        (&format!("{sqlite}\n[pool]"), 7, "not a key of the file"),
    ] {
        let text = format!("{start}{}", rest.replace('#', SECRET));
        for text in [text.replace('\n', "\r\n"), text] {
            let error = Registry::load_text(&text).fails_naming(words);
            assert!(error.message().starts_with(&format!("line {line}: ")), "{rest}: {error}");
            assert_no_secret(&error);
            Registry::lookup("sound").fails_with("IM002");
        }
    }
}

#[test]
fn the_version_is_checked_first() {
    Registry::load_text("").fails_naming("line 1: the file must start with version = 1");
    Registry::load_text("new_key = 1\nversion = 2").fails_naming("line 2: version must be 1");
    assert!(Registry::load_text("version = 1").unwrap().is_empty());
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sources.toml");
    Registry::load_file(&path).fails_naming("sources.toml cannot be read");
    for (bytes, words) in [
        (b"version = 1\n# caf\xE9".to_vec(), "line 2 is not UTF-8"),
        (b"\xFF\xFEv\0".to_vec(), "UTF-16"),
        (vec![b'\n'; 5 << 20], "larger than 4 MiB"),
    ] {
        fs::write(&path, bytes).unwrap();
        Registry::load_file(&path).fails_naming(words);
    }
    let deep = format!("version = 1\ndata_sources.deep.properties.{}a = 1", "a.".repeat(100_000));
    Registry::load_text(&deep).fails_naming("not valid TOML");
}
