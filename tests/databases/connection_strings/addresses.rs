//! A database's own URL.

use std::fs;

use odbridge::{DataSource, DriverManager, OdbcDataSource, Properties, Registry, Result};

use super::{assert_reaches, connect, fill};
use crate::support::{Database, Failure, in_child};

on_all!(each_spelling_reaches_the_database, sources_and_pools_take_one);
on_servers!(the_login_may_be_encoded_or_given_apart, a_list_of_hosts_fails_over);
on!([sqlite]: a_file_can_be_opened_read_only);
on!([mariadb]: a_socket_is_a_parameter);

fn usual(db: &Database) -> String {
    let place = "://$UID:$PWD@$Server:$Port/$Database";
    let text =
        db.pick("sqlite:$Database".into(), format!("postgres{place}"), format!("mysql{place}"));
    fill(&db.url, &text)
}

fn each_spelling_reaches_the_database(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let texts: &[&str] = db.pick(
        &[
            "sqlite://$Database",
            "sqlite:///$Database",
            "jdbc:sqlite:$Database?journal_mode=truncate&busy_timeout=500",
            "jdbc:sqlite:file:$Database?cache=private",
            "sqlite3:$Database?odbridge.exact_values=true",
        ],
        &[
            " postgres://$UID:$PWD@$Server:$Port/$Database\n",
            "postgresql+psycopg2://$UID:$PWD@$Server:$Port/$Database?connect_timeout=20",
            "postgresql:///$Database?host=$Server&port=$Port&user=$UID&password=$PWD",
            "jdbc:postgresql://$Server:$Port/$Database?user=$UID&password=$PWD&ssl=false",
            "postgres://$UID:$PWD@[::ffff:$Server]:$Port/$Database?odbridge.dialect=generic",
        ],
        &[
            "mariadb://$UID:$PWD@$Server:$Port/$Database",
            "mysql2://$UID:$PWD@$Server:$Port/$Database?encoding=utf8mb4",
            "mysql+pymysql://$UID:$PWD@$Server:$Port/$Database?charset=utf8mb4",
            "jdbc:mysql://$Server:$Port/$Database?user=$UID&password=$PWD&useSSL=false",
            "jdbc:mariadb://[::ffff:$Server]:$Port/$Database?user=$UID&password=$PWD",
        ],
    );
    for text in texts {
        let shown = assert_reaches(connect(&db.url, text), text).get_meta_data()?.get_url()?;
        let expected = text.trim().replace(":$PWD", "").replace("&password=$PWD", "");
        assert_eq!(shown, fill(&db.url, &expected));
    }
    Ok(())
}

fn sources_and_pools_take_one(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let (name, url) = (&db.name, usual(db));
    Registry::load_text(&format!(
        "version = 1\n[data_sources.{name}]\nurl = '{url}'\n[data_sources.{name}.pool]"
    ))?;
    assert_reaches(Registry::lookup(name)?.get_connection(), "a pool");
    Registry::unbind(name);

    let database = db.url.get("Database");
    let source = OdbcDataSource::new(url.replace(database, &format!("{database}_other")));
    source.set_database_name(Some(database));
    let shown = assert_reaches(source.get_connection(), "a source").get_meta_data()?.get_url()?;
    assert!(
        shown.contains(&format!("Database={database}")) && !shown.contains("_other"),
        "{shown}"
    );

    #[cfg(feature = "cli")]
    {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_odbridge"));
        command.args(["query", &format!("{url}?Pooling=true"), "SELECT a * 6 FROM t"]);
        let output = command.env_remove("ODBRIDGE_PASSWORD").output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("42"), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("Pooling"), "{output:?}");
    }
    Ok(())
}

fn the_login_may_be_encoded_or_given_apart(db: &Database) -> Result<()> {
    const PASSWORD: &str = "a@b/c?d#e:f+g%;é";
    let user = &db.name;
    let clause = db.pick("", "PASSWORD", "IDENTIFIED BY");
    let grant = db.pick("", "GRANT ALL ON t TO #", "GRANT ALL ON #.* TO #").replace('#', user);
    db.with_numbers([7]);
    db.set_up(&[&format!("CREATE USER {user} {clause} '{PASSWORD}'"), &grant]);
    let with_login = |login: &str| usual(db).replace(&fill(&db.url, "$UID:$PWD"), login);
    let properties = Properties::new().with("User ID", user).with("Password", PASSWORD);
    for outcome in [
        DriverManager::get_connection(&with_login(&format!("{user}:a@b%2Fc%3Fd#e:f+g%25;%C3%A9"))),
        DriverManager::get_connection_as(&usual(db), user, PASSWORD),
        DriverManager::get_connection_with(&format!("{}?user=nobody", usual(db)), &properties),
    ] {
        let name: String = assert_reaches(outcome, user).query_one("SELECT CURRENT_USER", ())?;
        assert!(name.starts_with(user), "{name}");
    }
    Ok(())
}

fn a_list_of_hosts_fails_over(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    // The port stays the test's own, and nothing listens on it.
    let (_listener, closed) = {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let client = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let address = client.local_addr().unwrap();
        ((listener, client), address)
    };
    let url = usual(db).replace('@', &format!("@{closed},"));
    assert_reaches(DriverManager::get_connection(&url), "two hosts");
    Ok(())
}

fn a_file_can_be_opened_read_only(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    for text in [
        "sqlite://$Database?mode=ro",
        "jdbc:sqlite:$Database?open_mode=1",
        "odbc:Driver=SQLite3;Data Source=$Database;Mode=ReadOnly",
        "odbc:Driver=SQLite3;Data Source=$Database;Version=3;Read Only=True;",
    ] {
        let connection = assert_reaches(connect(&db.url, text), text);
        connection.execute("INSERT INTO t VALUES (8)", ()).fails_naming("readonly");
    }
    connect(&db.url, "sqlite:$Database.absent?mode=rw").fails_naming("cannot open");
    for text in ["sqlite::memory:", "sqlite:///:memory:", "sqlite:$Database?mode=memory"] {
        connect(&db.url, text)?.execute("CREATE TABLE t (a)", ())?;
    }
    assert_eq!(fs::read_dir(db.folder()).unwrap().count(), 1);
    Ok(())
}

fn a_socket_is_a_parameter(db: &Database) -> Result<()> {
    let (folder, socket): (String, String) =
        db.with_numbers([7]).query_one("SELECT @@datadir, @@socket", ())?;
    let text = format!("{}?unix_socket={folder}{socket}", usual(db));
    let client: String =
        assert_reaches(connect(&db.url, &text), "socket").query_one("SELECT USER()", ())?;
    assert!(client.ends_with("@localhost"), "{client}");
    Ok(())
}

#[test]
fn the_driver_is_found_by_its_library_or_its_package_is_named() -> Result<()> {
    let test =
        "connection_strings::addresses::the_driver_is_found_by_its_library_or_its_package_is_named";
    let Some(folder) = in_child(test, "export ODBCSYSINI=$TMPDIR; cd $TMPDIR") else {
        return Ok(());
    };
    let entries = "[Gone]\nDriver=/absent/libsqlite3odbc.so\n[Mine]\nDriver=libsqlite3odbc.so\n";
    fs::write(folder.join("odbcinst.ini"), entries).unwrap();
    DriverManager::get_connection("sqlite:near.db")?.execute("CREATE TABLE t (a)", ())?;
    assert!(folder.join("near.db").exists());
    DriverManager::get_connection("postgres://%2Fabsent/shop").fails_naming("odbc-postgresql");
    DriverManager::get_connection("mysql://%2Fabsent/shop").fails_naming("odbc-mariadb");
    Ok(())
}
