//! What pasted settings become, where connecting would need a default port or a file of the system's.

use std::time::Duration;

use super::{Address, Origin, Translation};
use crate::dialect::{PROFILES, StandardProperties};
use crate::error::{Result, SqlError};
use crate::odbc::ConnectionString;

/// `text` is a URL, or a connection string.
fn translate(driver: &str, text: &str) -> Result<Translation> {
    let (settings, origin) = match Address::parse(text)? {
        Some(address) => (address.settings, address.origin),
        None => (ConnectionString::parse(text)?, Origin::Odbc),
    };
    let driver = PROFILES.iter().find(|it| it.name == driver).unwrap();
    Translation::new(driver, &settings, origin, &StandardProperties::default(), Duration::ZERO)
}

/// Each expected text lists some of the settings. An empty value means that there is none.
#[track_caller]
fn assert_translations(driver: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let own = translate(driver, text).unwrap_or_else(|error| panic!("{text}: {error}"));
        for (key, value) in ConnectionString::parse(expected).unwrap().iter() {
            assert_eq!(own.settings.get(key).unwrap_or("").trim(), value, "{key} of {text}");
        }
        assert!(own.warnings.is_empty(), "{text}: {:?}", own.warnings);
    }
}

#[test]
fn postgresql_settings() {
    let cases = [
        ("postgres://h", "Server=h;Port=;Database=;UID=;PWD="),
        ("postgresql://", "Server=;Port="),
        ("jdbc:postgresql:shop", "Server=localhost;Database=shop"),
        (
            "POSTGRES://a%40b:p@s:s#+%2F@[::1]:7/d%3Bb",
            "UID=a@b;PWD=p@s:s#+/;Server=::1;Port=7;Database={d;b}",
        ),
        ("postgresql+psycopg://%2Frun%2Fpg:7/d", "Server=/run/pg;Port=7"),
        ("postgres://h:7/d?host=/sql/a:b:c&user=u", "Server=/sql/a:b:c;Port=7;UID=u"),
        ("postgres://a:1,[::1],c:3/d", "Server=a,::1,c;Port=1,,3"),
        ("Host=a:1,b;Port=2", "Server=a,b;Port=1,2"),
        ("Data Source=tcp:a,7;Initial Catalog='d'", "Server=a;Port=7;Database=d"),
        ("Server=fe80::1%eth0", "Server=fe80::1%eth0;SSLmode="),
        (r"host=h password='a \' b' dbname = d", "Server=h;PWD=a ' b;Database=d"),
        ("password=a b=c", "PWD=a b=c"),
        ("Server=h;SSLmode=vf", "SSLmode=verify-full"),
        ("Server=h;SSLmode=disable;SSL Mode=Require", "SSLmode=require"),
        ("Server=h;SSL Mode=Disable;SSL Mode=Require", "SSLmode=require"),
        ("host=h sslmode=require sslmode=disable", "SSLmode=require"),
        ("postgres://h?sslmode=require&sslmode=disable", "SSLmode=require"),
        (r"host=h password='a;b=\';' user=u;Port=7", "Server=h;PWD={a;b=';};UID=u;Port=7"),
        ("password='a;b' host=h", "Server=h;PWD={a;b}"),
        ("jdbc:postgresql://h/?password=a%2Bb+c", "PWD=a+b c"),
        ("postgresql+psycopg://u:a+b@h/?user=c+d", "PWD=a+b;UID=c d"),
        ("postgres://h?password=a%2Bb+c?d=e", "PWD=a+b+c?d=e"),
        ("postgres://h?options=-c+a%3Db", "pqopt=options='-c a=b'"),
        ("postgres://h?options=-c%20a%3D+1", "pqopt=options='-c a=+1'"),
        ("Server=h;pqopt=sslmode=require", "SSLmode=require"),
        ("postgres://h?ssl=true", "SSLmode=require"),
        ("jdbc:postgresql://h/?ssl", "SSLmode=verify-full"),
        ("jdbc:postgresql://h/?ssl=true&sslmode=require", "SSLmode=require"),
        ("postgres://h?sslrootcert=a'b", r"SSLmode=verify-ca;pqopt=sslrootcert='a\'b'"),
        ("postgres://a,b?connect_timeout=3", "pqopt=connect_timeout='3'"),
    ];
    assert_translations("psqlodbc", &cases);
}

#[test]
fn mariadb_settings() {
    let cases = [
        ("mysql://localhost/d", "Server=localhost;Port=;TCPIP=1;FORCETLS=1;SSLVERIFY=0"),
        ("mysql2://u@localhost/d?socket=/run/m", "SOCKET=/run/m;TCPIP="),
        ("mysql://u:p@tcp(h:7)/d", "Server=h;Port=7;PWD=p"),
        ("jdbc:mariadb://a:1,[::1]:2,c/d", "Server=a:1,[::1]:2,c;Port="),
        ("Server=/run/m", "Server=localhost;SOCKET=/run/m;FORCETLS="),
        ("Server=h;SslMode=None;SslCa=a", "FORCETLS=0;SSLCA="),
        ("Server=h;Tls Version=TLSv1.3", "FORCETLS=1"),
        ("Server=h;UID=u;PWD=p", "FORCETLS="),
        ("Server=h;User ID=u", "FORCETLS=1;SSLVERIFY=0"),
        ("jdbc:mysql://h/?password=a%2Bb+c", "PWD=a+b c"),
        ("mariadb://h/?password=a%2Bb+c", "PWD=a+b c"),
        ("jdbc:mariadb://h/?password=a+b", "PWD=a+b"),
        ("mysql2://h/?password=a+b", "PWD=a+b"),
        ("mysql://h/?sessionVariables=a=1,b=2", "INITSTMT=SET a=1,b=2"),
        ("Server=h;TLSVERSION=0", "FORCETLS="),
        ("Server=h;FORCETLS=0;SSLCA=a", "FORCETLS=1;SSLCA=a"),
        ("jdbc:mysql://h/?useUnicode=true&characterEncoding=UTF-8", "Server=h"),
    ];
    assert_translations("maodbc", &cases);
    for (text, seconds) in [("connectTimeout=2000", 2), ("Connect Timeout=3", 3)] {
        assert_eq!(translate("maodbc", text).unwrap().login_timeout.as_secs(), seconds);
    }
}

#[test]
fn only_a_preference_for_tls_gives_way_to_a_failed_handshake() {
    let failure = SqlError::new("08001", "handshake failure").with_vendor_code(2026);
    for (text, last) in [("User ID=u", "0"), ("User ID=u;SslMode=Required", "1")] {
        let mut own = translate("maodbc", text).unwrap();
        while own.fall_back(&failure, Duration::ZERO) {}
        assert_eq!(own.settings.get("FORCETLS"), Some(last), "{text}");
    }
}

#[test]
fn sqlite_settings() {
    let cases = [
        ("sqlite://", "Database=:memory:"),
        ("jdbc:sqlite:", "Database=:memory:"),
        ("sqlite:\"a b.db\"", "Database=a b.db"),
        ("Data Source=;Mode=Memory", "Database=file:%3Amemory%3A?mode=memory"),
        ("Database=runs/year=1/a n=2.db", "Database=runs/year=1/a n=2.db"),
        ("Database={a.db Mode=b}", "Database=a.db Mode=b"),
        ("sqlite:a%20b.db", "Database=a b.db"),
        ("jdbc:sqlite:a%20b.db", "Database=a%20b.db"),
        ("sqlite://db/a.db", "Database=db/a.db"),
        ("sqlite:///./a.db", "Database=./a.db"),
        ("sqlite:///a.db", "Database=/a.db"),
        ("sqlite+aiosqlite:///a.db", "Database=a.db"),
        ("sqlite3:////a.db", "Database=/a.db"),
        ("Data Source=a?b;Cache=Shared;Mode=ReadWrite", "Database=file:a%3Fb?mode=rw&cache=shared"),
        ("Filename=a;Default Timeout=3;Version=3", "Database=a;Timeout=1500"),
        ("Filename=a;Default Timeout=0", "Timeout=1000000"),
        ("Database=a;Timeout=300", "Timeout=300"),
        ("jdbc:sqlite:a?busy_timeout=1500", "Timeout=750"),
        ("sqlite+pysqlite:///a?timeout=3", "Timeout=1500"),
        ("sqlite:///a?timeout=0.5", "Timeout=250"),
        ("sqlite3:a?timeout=5000", "Timeout=2500"),
    ];
    assert_translations("sqliteodbc", &cases);
}

#[test]
fn an_unknown_driver_gets_what_was_written() {
    let cases = [
        ("user=a;PWD=\"b\";Host=c;SSL Mode=x", "UID=a;PWD=\"b\";Host=c;SSL Mode=x"),
        ("Extended Properties=\"a;b=c\"", "Extended Properties={\"a};b=c\""),
        ("PWD='a;b'", "PWD={a;b}"),
    ];
    assert_translations("generic", &cases);
}

#[test]
fn a_mistake_is_named_and_its_password_is_not() {
    for (text, cause) in [
        ("postgres://u:hush/x@h/d", "%2F"),
        ("postgres://u:12/hush@h/d", "%2F"),
        ("postgres://u:12?hush@h/d", "%3F"),
        ("postgres://u:hush?x@h/d", "%3F"),
        ("postgres://u:hush/d", "Port"),
        ("postgres://u:hush:h/d", "host"),
        ("postgres:/u:hush@h/d", "//"),
        ("postgres://u:hush%ff@h/d", "UTF-8"),
        ("postgres://h/d;password=hush", "&"),
        ("postgres://h/d?user=u;password=hush", "&"),
        ("postgres://h/d?user=u?sslmode=require", "&"),
        ("postgres://h/d?a%3Bb=hush", "key=value"),
        ("postgres://h/d&sslmode=require", "?"),
        ("postgres://h:65536/d", "Port"),
        ("postgres://h/d?sslmode=hush", "verify-full"),
        ("postgres://h/d?sslmod=require", "sslmod"),
        ("postgres://h/d?sslmode=require&trustStore=hush", "trustStore"),
        ("postgres://%2Frun/d?sslmode=require", "socket"),
        ("postgres://h/d?connect_timeout=hush", "connect_timeout"),
        ("Server=h;Pooling=true SSL Mode=Require", "semicolon"),
        ("Server=h;Pooling=true Encrypt=true", "semicolon"),
        ("postgres://h/d;ssl=true", "?"),
        ("postgres://h/d?password=hush?ssl=true", "&"),
        ("postgres://h/d?sslkey=hush?sslmode=verify-full", "&"),
        ("postgres://h/d?options=-c%20a=b?ssl", "&"),
        ("postgres://h/d?pool=5?readOnly=true", "&"),
        ("UID=ada PWD hush", "semicolon"),
        ("User ID=ada Password hush", "semicolon"),
        ("pqopt=password=top hush", "pqopt"),
        ("service=shop", "sslmode"),
    ] {
        let error = translate("psqlodbc", text).err().unwrap_or_else(|| panic!("{text}"));
        assert!(error.message().contains(cause), "{text}: {error}");
        assert!(!format!("{error:?}").contains("hush"), "{error:?}");
    }
    assert_eq!(translate("psqlodbc", "accessLevel=3").unwrap().warnings.len(), 1);
}

#[test]
fn no_text_makes_a_translation_panic() {
    let pieces = [
        "/", "//", ":", "@", "?", "&", "=", ";", ",", " ", "%", "%ff", "[", "]", "'", "\"", "\\",
        "{", "é", "İ", "1", "host", "ssl", "mode", "pwd", "tcp:", "file:", "options", "port",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut translated = 0;
    for _ in 0..2_000 {
        let text =
            String::from_iter((0..random.usize(..9)).map(|_| random.choice(pieces).unwrap()));
        for (driver, start) in [
            ("psqlodbc", "postgres://"),
            ("psqlodbc", "host="),
            ("maodbc", "mysql://h?"),
            ("sqliteodbc", "sqlite:"),
            ("generic", "a="),
        ] {
            translated += usize::from(translate(driver, &format!("{start}{text}")).is_ok());
        }
    }
    assert!(translated > 2_000);
}
