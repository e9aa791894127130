//! The standard properties, and the builder of connections.

use std::time::Duration;

use odbridge::{DataSource, ErrorKind, NetworkProtocol, OdbcDataSource, Pool, PoolOptions, Result};

use super::{SECRET, assert_no_secret, create_user, user_of};
use crate::support::{Database, Engine, Failure, Proxy};

on_all!(properties_alone_reach_the_database, properties_win_over_the_url, bad_properties_are_named);
on!([sqlite_dsn, postgresql, mariadb]: properties_win_over_the_dsn);
on_servers!(
    a_builder_logs_in_as_another_user,
    each_connection_starts_in_the_role,
    the_port_wins_and_the_login_timeout_holds,
);
on!([mariadb]: a_socket_is_a_server_name);

fn only_the_driver(db: &Database) -> OdbcDataSource {
    OdbcDataSource::new(format!("jdbc:odbc:Driver={}", db.url.get("Driver")))
}

fn number_in(source: &impl DataSource) -> Result<i64> {
    source.get_connection()?.query_one("SELECT a FROM t", ())
}

fn properties_alone_reach_the_database(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let source = only_the_driver(db);
    source.set_database_name(Some(db.url.get("Database")));
    if db.engine != Engine::Sqlite {
        source.set_server_name(Some(db.url.get("Server")));
        source.set_port_number(db.url.get("Port").parse().ok());
        source.set_network_protocol(Some(NetworkProtocol::Tcp));
        source.set_user(Some(db.url.get("UID")));
        source.set_password(Some(db.url.get("PWD")));
        assert!(!format!("{source:?}").contains(db.url.get("PWD")));
    }
    assert_eq!(number_in(&source)?, 7);
    assert_eq!(source.get_database_name().as_deref(), Some(db.url.get("Database")));
    Ok(())
}

fn properties_win_over_the_url(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let mut url = db.url.with("Database", db.folder().join("in_url").display());
    if db.engine != Engine::Sqlite {
        url = url.with("UID", "nobody").with("PWD", SECRET);
    }
    let source = OdbcDataSource::new(url.text());
    source.set_property("database", db.url.get("Database"));
    if db.engine != Engine::Sqlite {
        source.set_property("user", "nobody_either");
        source.set_user(Some(db.url.get("UID")));
        source.set_password(Some(db.url.get("PWD")));
    }
    assert_eq!(number_in(&source)?, 7);
    source.set_property("Database", &db.folder().join("in_property").to_string_lossy());
    source.set_database_name(Some(db.url.get("Database")));
    assert_eq!(number_in(&source)?, 7);

    let shown = format!("{:?}", source.get_connection()?.get_meta_data()?.get_url()?);
    assert!(shown.contains(&format!("Database={}", db.url.get("Database"))), "{shown}");
    assert!(!shown.contains("in_url") && !shown.contains("PWD"), "{shown}");
    Ok(())
}

fn properties_win_over_the_dsn(db: &Database) -> Result<()> {
    db.with_numbers([7]);
    let source = OdbcDataSource::new("jdbc:odbc:");
    source.set_data_source_name(Some(db.dsn()));
    source.set_database_name(Some(db.url.get("Database")));
    assert_eq!(number_in(&source)?, 7);
    if db.engine != Engine::Sqlite {
        create_user(db, "own")?;
        assert_eq!(user_of(source.get_connection_as(&db.name, "own")?)?, db.name);
        let proxy = Proxy::start(db);
        source.set_port_number(proxy.url.get("Port").parse().ok());
        assert_eq!(number_in(&source)?, 7);
        proxy.refuse();
        source.get_connection().fails_with("08");
    }
    Ok(())
}

fn bad_properties_are_named(db: &Database) -> Result<()> {
    let refused = |set: &dyn Fn(&OdbcDataSource), words| {
        let source = OdbcDataSource::new(db.url.text());
        set(&source);
        assert_no_secret(&source.get_connection().fails_naming(words));
    };
    refused(&|it| it.set_port_number(Some(0)), "port_number");
    refused(&|it| it.set_database_name(Some("")), "database_name is empty");
    refused(&|it| it.set_data_source_name(Some("shop")), "data_source_name");
    refused(&|it| it.set_network_protocol(Some(NetworkProtocol::Unix)), "network_protocol");
    refused(&|it| it.set_role_name(Some("absent")), "role_name");
    refused(&|it| it.set_password(Some(&format!("{SECRET}\0"))), "password");
    refused(&|it| it.set_property("a;b", SECRET), "key");
    let generic = OdbcDataSource::new(db.url.with("odbridge.dialect", "generic").text());
    generic.set_database_name(Some("shop"));
    generic.get_connection().fails_as(ErrorKind::FeatureNotSupported);
    Ok(())
}

fn a_builder_logs_in_as_another_user(db: &Database) -> Result<()> {
    create_user(db, SECRET)?;
    let source = OdbcDataSource::new(db.url.text());
    let builder = || source.create_connection_builder();
    assert_eq!(user_of(builder().build()?)?, db.url.get("UID"));
    let other = builder().user(&db.name).password(SECRET);
    assert!(!format!("{other:?}").contains(SECRET));
    assert_eq!(user_of(other.build()?)?, db.name);
    builder().password(SECRET).build().fails_naming("without a user");
    // The source's own password is not lent to a user who gives none.
    builder().user(db.url.get("UID")).build().fails_as(ErrorKind::InvalidAuthorization);
    Ok(())
}

fn each_connection_starts_in_the_role(db: &Database) -> Result<()> {
    let role = format!("{}'s Role", db.name);
    let administrator = db.connect().create_statement()?;
    let quoted = administrator.enquote_identifier(&role, true)?;
    administrator.execute(&format!("CREATE ROLE {quoted}"))?;
    let source = OdbcDataSource::new(db.url.text());
    source.set_role_name(Some(&role));
    let pool = Pool::new(source, PoolOptions::new().max_pool_size(1))?;
    for _ in 0..2 {
        let connection = pool.get_connection()?;
        assert_eq!(connection.query_one::<String>("SELECT CURRENT_ROLE", ())?, role);
        connection.execute("SET ROLE NONE", ())?;
    }
    pool.close();
    administrator.execute(&format!("DROP ROLE {quoted}")).map(drop)
}

fn the_port_wins_and_the_login_timeout_holds(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    let source = OdbcDataSource::new(db.url.text());
    source.set_port_number(proxy.url.get("Port").parse().ok());
    source.set_login_timeout(Duration::from_millis(200));
    proxy.fall_silent();
    source.get_connection().fails_as(ErrorKind::Timeout);
    Ok(())
}

fn a_socket_is_a_server_name(db: &Database) -> Result<()> {
    let (folder, socket): (String, String) =
        db.connect().query_one("SELECT @@datadir, @@socket", ())?;
    let source = OdbcDataSource::new(db.url.text());
    source.set_server_name(std::path::Path::new(&folder).join(socket).to_str());
    let client: String = source.get_connection()?.query_one("SELECT USER()", ())?;
    assert!(client.ends_with("@localhost"), "{client}");
    source.set_network_protocol(Some(NetworkProtocol::Tcp));
    source.get_connection().fails_naming("needs a host");
    Ok(())
}
