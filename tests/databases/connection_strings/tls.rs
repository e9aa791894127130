//! A request for TLS is met, or is an error.

use std::path::Path;
use std::process::Command;

use odbridge::{Connection, DriverManager, Properties, Result};

use super::{connect, fill};
use crate::support::{Database, Engine, Failure, Server, output_of};

on_servers!(a_server_without_tls_gets_no_login, the_manuals_recipe_works_and_checks_are_made);

const MANUAL: &str = include_str!("../../../docs/connecting.md");

/// A name for 127.0.0.1 that needs no name service, and that a certificate can have by itself.
const HOST: &str = "127.1";

/// Ways to ask for TLS with any certificate.
fn requests(db: &Database) -> Vec<&'static str> {
    let common =
        ["SSL Mode=Require", "SSLmode=Require", "sslmode=require", "ssl=true", "Encrypt=yes"];
    let repeated =
        ["SSL Mode=Disable;SSL Mode=Require", "SslMode=Required;SslMode=None", "ssl=0;ssl=1"];
    let own: &[&str] = db.pick(
        &[],
        &["CA=r", "requiressl=1", "pqopt={sslmode=require}"],
        &["FORCETLS=1", "ssl-mode=REQUIRED", "useSSL=true;requireSSL=true", "SSLCIPHER=HIGH"],
    );
    [&common[..], &repeated, own].concat()
}

fn a_server_without_tls_gets_no_login(db: &Database) -> Result<()> {
    // A server that was sent this login would refuse it in other words.
    let url = db.url.with("PWD", "wrong").text();
    let checked = ["SslMode=VerifyCA", "sslmode=verify-full", "SSLVERIFY=true", "ssl-ca=/absent"];
    let generic = ["odbridge.dialect=generic;SSL Mode=Require"];
    for request in requests(db).into_iter().chain(checked).chain(generic) {
        DriverManager::get_connection(&format!("{url};{request}")).fails_naming("does not support");
    }
    let properties = Properties::new().with("sslMode", "require");
    DriverManager::get_connection_with(&format!("{url};SSLmode=disable"), &properties)
        .fails_with("08001");
    let scheme = db.pick("", "postgres", "mysql");
    connect(&db.url, &format!("{scheme}://$UID:$PWD@$Server:$Port/$Database?sslmode=require"))
        .fails_naming("does not support");
    let address = format!("{scheme}://$UID:$PWD@$Server:$Port/$Database");
    connect(&db.url, &format!("{address}?sslmode=require&sslmode=disable"))
        .fails_naming("does not support");
    for request in ["ssl-mode=REQUIRED", "ssl_mode=required", "ssl=true", "useSSL=true", "ssl_ca=a"]
    {
        for start in ["?charset=utf8mb4?", "?charset=utf8mb4;", "?pool=5?", "?pool=5,", ";", "&"] {
            connect(&db.url, &format!("{address}{start}{request}")).fails_naming("&");
        }
    }
    if db.engine == Engine::Postgresql {
        for both in
            ["SSLmode=disable;pqopt={sslmode=require}", "SSLmode=require;pqopt={sslmode=disable}"]
        {
            DriverManager::get_connection(&format!("{};{both}", db.url.text())).fails_naming("ssl");
        }
    }
    Ok(())
}

fn make_certificates(folder: &Path) {
    let recipe = MANUAL.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    std::fs::create_dir(folder).unwrap();
    let script = recipe.replace("db.example.com", HOST);
    output_of(Command::new("sh").args(["-ec", &script]).current_dir(folder));
}

fn has_tls(engine: Engine, connection: &Connection) -> Result<bool> {
    if engine == Engine::Postgresql {
        return connection
            .query_one("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()", ());
    }
    let (_, cipher): (String, String) =
        connection.query_one("SHOW SESSION STATUS LIKE 'Ssl_cipher'", ())?;
    Ok(!cipher.is_empty())
}

fn the_manuals_recipe_works_and_checks_are_made(db: &Database) -> Result<()> {
    let (ours, theirs) = (db.folder().join("ours"), db.folder().join("theirs"));
    make_certificates(&ours);
    make_certificates(&theirs);
    let server = Server::create_with_tls(db.engine, &ours);
    let [ours, theirs] = [ours, theirs].map(|it| it.join("ca.crt").display().to_string());
    let (scheme, port) = db.pick(("", ""), ("postgres", "5432"), ("mariadb", "3306"));
    let assert_tls = |text: &str, expected| {
        let connection = connect(&server.url, text).expect(text);
        assert_eq!(has_tls(db.engine, &connection).unwrap(), expected, "{text}");
    };
    let assert_refused = |text: &str| {
        let error = connect(&server.url, text).fails_naming("certificate");
        assert!(error.sql_state().starts_with("08"), "{text}: {error}");
    };

    let in_manual = |line: &&str| line.starts_with(scheme) && line.contains("sslrootcert");
    let recipe =
        (MANUAL.lines().find(in_manual).unwrap()).replace("/etc/shop/ca.crt", &ours).replace(
            &format!("ada@db.example.com:{port}/shop"),
            &format!("$UID:$PWD@{HOST}:$Port/$Database"),
        );
    assert_tls(&recipe, true);
    assert_refused(&recipe.replace(&ours, &theirs));
    let other_name = recipe.replace(HOST, "$Server");
    assert_refused(&other_name);
    assert_tls(&other_name.replace("verify-full", "verify-ca"), true);
    assert_refused(&other_name.replace("verify-full", "verify-ca").replace(&ours, &theirs));

    let plain = server.url.text();
    assert_tls(&plain, false);
    for key in ["User ID=", "Username=", "User="] {
        assert_tls(&plain.replace("UID=", key), true);
    }
    assert_tls(&plain.replace("PWD=", "Password="), true);
    if db.engine == Engine::Mariadb {
        let absent = format!("{ours}.absent");
        for keys in [format!("SslCa={absent}"), format!("sslcert={absent};sslkey={absent}")] {
            connect(&server.url, &format!("{plain};{keys}")).fails_naming(&absent);
        }
    }
    for request in requests(db) {
        assert_tls(&format!("{plain};{request}"), true);
    }
    assert_tls(&format!("{plain};SslCa={ours}"), true);
    for check in [
        format!("SslCa={theirs}"),
        format!("SSL Mode=VerifyFull;Root Certificate={ours}"),
        format!("SSLVERIFY=true;ssl-ca={ours}"),
        format!("Encrypt=true;TrustServerCertificate=false;SslCa={ours}"),
        "SslMode=VerifyCA".to_owned(),
    ] {
        assert_refused(&format!("{plain};{check}"));
    }

    let scheme = db.pick("", "postgresql", "mariadb");
    let url = fill(&server.url, &format!("jdbc:{scheme}://$UID:$PWD@$Server:$Port/$Database"));
    assert_tls(&url, true);
    assert_tls(&format!("{url}?sslmode=disable"), false);
    assert_refused(&format!("{url}?ssl=true&sslrootcert={ours}"));
    assert_tls(&format!("{url}?ssl=true&trustServerCertificate=true"), true);
    Ok(())
}
