//! A password may hold any character, and is never shown.

use odbridge::{DriverManager, ErrorKind, OdbcDataSource, Properties, Result, SqlError};

use crate::support::{Database, Engine, Failure};

on_servers!(
    any_password_logs_in,
    a_refused_password_is_not_shown,
    a_user_name_is_only_text,
    debug_output_has_no_password,
    a_mistyped_string_does_not_show_its_password,
    a_password_in_the_users_name_is_not_shown,
    a_message_is_the_same_whatever_the_password,
    quotes_round_a_password_may_be_part_of_it,
);

const SECRET: &str = "s3cr3t";

#[track_caller]
fn assert_hides(error: &SqlError, secret: &str) {
    let shown = format!("{error} {error:?}");
    assert!(!shown.contains(secret), "the password is in {shown}");
}

fn any_password_logs_in(db: &Database) -> Result<()> {
    let administrator = db.connect().create_statement()?;
    let user = &db.name;
    administrator.execute(&format!("CREATE USER {user}"))?;
    let grant = db.pick("", "GRANT ALL ON DATABASE # TO #", "GRANT ALL ON #.* TO #");
    administrator.execute(&grant.replace('#', user))?;

    let url = db.url.without_login();
    let every_sign: String = ('!'..='~').collect();
    let mut refused = Vec::new();
    for password in [
        "a;b",
        "a=b",
        "{ab}",
        "{ab",
        "a}b",
        "a}}b",
        "a};b",
        "ab}",
        " a b ",
        "a'b\"c",
        "a\\b\\",
        "a%3Bb+c%",
        "пароль🦀",
        "x;Database=absent",
        &every_sign,
    ] {
        let clause = db.pick("", "PASSWORD", "IDENTIFIED BY");
        let literal = administrator.enquote_literal(password)?;
        administrator.execute(&format!("ALTER USER {user} {clause} {literal}"))?;

        let braced = format!("{{{}}}", password.replace('}', "}}"));
        for (way, outcome) in [
            ("argument", DriverManager::get_connection_as(&url.text(), user, password)),
            ("URL", url.with("UID", user).with("PWD", braced).connect()),
        ] {
            // MariaDB's driver trims a value, even one in braces.
            if db.engine == Engine::Mariadb && password != password.trim() {
                outcome.fails_naming("white space");
            } else if let Err(error) = outcome {
                refused.push(format!("{password:?} by {way}: {error}"));
            }
        }
    }
    assert!(refused.is_empty(), "{refused:#?}");
    Ok(())
}

fn a_refused_password_is_not_shown(db: &Database) -> Result<()> {
    let (url, user) = (db.url.without_login().text(), db.url.get("UID"));
    for password in [SECRET.to_owned(), format!("x}};{SECRET}={SECRET}")] {
        let error = DriverManager::get_connection_as(&url, user, &password)
            .fails_as(ErrorKind::InvalidAuthorization);
        assert_hides(&error, SECRET);
    }
    let with_nul = format!("{}\0{SECRET}", db.url.get("PWD"));
    let error = DriverManager::get_connection_as(&url, user, &with_nul).fails_naming("password");
    assert_hides(&error, SECRET);
    Ok(())
}

fn a_user_name_is_only_text(db: &Database) -> Result<()> {
    let (url, password) = (db.url.without_login().text(), db.url.get("PWD"));
    let real = db.url.get("UID");
    for user in [format!("{real};x=y"), format!("x;UID={real}"), format!("{{{real}}}")] {
        assert_hides(&DriverManager::get_connection_as(&url, &user, password).fails(), password);
    }
    Ok(())
}

fn a_mistyped_string_does_not_show_its_password(db: &Database) -> Result<()> {
    let base = db.url.without_login();
    let whole = base.with("UID", "ada").with("PWD", SECRET).connection_string();
    let mut texts = Vec::new();
    for separator in [" ", ",", ", ", ":", "&", "\n", ""] {
        texts.push(whole.replace(';', separator));
        for key in ["Server", "Port", "Database", "UID", "odbridge.dialect", "sslmode"] {
            for password in ["PWD=", "Password = "] {
                let value = format!("1{separator}{password}{SECRET}");
                texts.push(base.with(key, value).connection_string());
            }
        }
    }
    let (dsn, base) = (db.dsn(), base.connection_string());
    texts.extend([
        format!("{dsn} ada {SECRET}"),
        format!("ada/{SECRET}@{dsn}"),
        format!("DSN={dsn} UID=ada PWD={SECRET}"),
        format!("FILEDSN=absent PWD={SECRET}"),
        format!("{base};UID=ada PWD:{SECRET}"),
        format!("{base};UID={{ada PWD={SECRET}}}"),
        format!("{base};UID=ada;PWD {SECRET} SSLmode=require"),
        format!("Server=x://ada:{SECRET}@127.0.0.1;{base}"),
    ]);
    for text in texts {
        assert_hides(&DriverManager::get_connection(&format!("odbc:{text}")).fails(), SECRET);
    }
    let connection =
        db.url.with(&format!("PWD {SECRET} Pooling"), 1).with("Pasword", SECRET).connect()?;
    let (warnings, url) = (connection.get_warnings()?, connection.get_meta_data()?.get_url()?);
    assert!(warnings.len() == 2 && !format!("{warnings:?} {url}").contains(SECRET), "{warnings:?}");
    Ok(())
}

fn a_password_in_the_users_name_is_not_shown(db: &Database) -> Result<()> {
    let (scheme, base) = (db.pick("", "postgres", "mysql"), db.url.without_login());
    let place = format!("{}:{}/{}", base.get("Server"), base.get("Port"), base.get("Database"));
    let mut urls = Vec::from_iter(
        ["%3A", ";", "@"].map(|sign| format!("{scheme}://ada{sign}{SECRET}@{place}?password=x")),
    );
    urls.push(format!("{scheme}://{place}?user=ada:{SECRET}&password=x"));
    // Servers cut a long name, and may change a rare character.
    for user in ["ada:#", "ada Password: #", "ada #", "ada/🦀#", &format!("ada:{}", "#".repeat(40))]
    {
        urls.push(base.with("UID", user.replace('#', SECRET)).with("PWD", "x").text());
    }
    for url in urls {
        assert_hides(&DriverManager::get_connection(&url).fails_naming("ada..."), SECRET);
        let shown = format!("{:?}", OdbcDataSource::new(&url));
        assert!(!shown.contains(SECRET), "{shown}");
    }

    let name = format!("{}: x@y", db.name);
    let (administrator, clause) = (db.connect(), db.pick("", "PASSWORD", "IDENTIFIED BY"));
    let user = administrator.quote_identifier(&name)?;
    administrator.execute(&format!("CREATE USER {user} {clause} 'pen'"), ())?;
    let url = base.with("Database", db.pick("", base.get("Database"), "information_schema"));
    let connection = DriverManager::get_connection_as(&url.text(), &name, "pen")?;
    assert!(connection.query_one::<String>("SELECT CURRENT_USER", ())?.starts_with(&name));
    administrator.execute(&format!("DROP USER {user}"), ()).map(drop)
}

fn a_message_is_the_same_whatever_the_password(db: &Database) -> Result<()> {
    let (url, user) = (db.url.without_login().text(), db.url.get("UID"));
    let message = |password| {
        DriverManager::get_connection_as(&url, user, password).fails().message().to_owned()
    };
    let expected = message(SECRET);
    for password in ["e", "for", "user", "password", "1", user] {
        assert_eq!(message(password), expected);
    }
    let absent = format!("{}_dev", db.url.get("PWD"));
    db.url.with("Database", &absent).connect().fails_naming(&absent);
    db.url.with("UID", "app_user1").with("PWD", "app_user1").connect().fails_naming("app_user1");
    Ok(())
}

fn quotes_round_a_password_may_be_part_of_it(db: &Database) -> Result<()> {
    let (administrator, user) = (db.connect().create_statement()?, &db.name);
    administrator.execute(&format!("CREATE USER {user}"))?;
    let grant = db.pick("", "GRANT ALL ON DATABASE # TO #", "GRANT ALL ON #.* TO #");
    administrator.execute(&grant.replace('#', user))?;
    let url = db.url.without_login().with("UID", user);
    for (password, written) in [("a", "'a'"), ("\"a\"", "\"a\""), ("a;b=\"", "\"a;b=\"\"\"")] {
        let clause = db.pick("", "PASSWORD", "IDENTIFIED BY");
        let literal = administrator.enquote_literal(password)?;
        administrator.execute(&format!("ALTER USER {user} {clause} {literal}"))?;
        for key in ["PWD", "Password"] {
            let name: String =
                url.with(key, written).connect()?.query_one("SELECT CURRENT_USER", ())?;
            assert!(name.starts_with(user));
        }
    }
    url.with("PWD", "'b'").connect().fails_as(ErrorKind::InvalidAuthorization);
    Ok(())
}

fn debug_output_has_no_password(db: &Database) -> Result<()> {
    let connection = db.connect();
    let statement = connection.create_statement()?;
    let prepared = connection.prepare_statement("SELECT 1")?;
    let rows = statement.execute_query("SELECT 1")?;
    let shown = format!("{connection:?} {statement:?} {prepared:?} {rows:?}");
    assert!(shown.contains("Connection") && !shown.contains(db.url.get("PWD")), "{shown}");
    Ok(())
}

#[test]
fn a_bad_url_is_reported_without_its_password() {
    for url in [
        "jdbc:odbc:Driver=Absent;PWD=#",
        "jdbc:odbc:absent;password=#",
        "jdbc:odbc:Driver=SQLite3;PWD={#",
        "jdbc:odbc:Driver=SQLite3;PWD={#}#",
        "jdbc:odbc:Driver=Absent;PWD=half;#",
        "jdbc:odbc:Driver=SQLite3;PWD=#\0",
        "jdbc:unknown://user:#@host/shop",
        "jdbc:odbc://user:#@host/shop",
        "Driver=SQLite3;PWD=#",
        "jdbc:odbc:Driver=SQLite3;Database=:memory: PWD=#",
        "jdbc:odbc:postgres://user:#@host/shop?sslmode=require",
        "sqlite://user:#@host/shop",
    ] {
        assert_hides(&DriverManager::get_connection(&url.replace('#', SECRET)).fails(), SECRET);
    }
}

#[test]
fn properties_are_shown_without_passwords() {
    for key in ["password", "PWD", "Password"] {
        let properties = Properties::new().with("user", "barista").with(key, SECRET);
        assert_eq!(properties.get(key), Some(SECRET));
        let shown = format!("{properties:?}");
        assert!(shown.contains("user") && !shown.contains(SECRET), "{shown}");
    }
}
