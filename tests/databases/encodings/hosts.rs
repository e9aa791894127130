//! The host's locale and time zone change no value, and connecting does not change them.
#![allow(unsafe_code, reason = "only the C library can set a locale")]

use std::ffi::{CStr, c_char};
use std::process::Command;
use std::{env, ptr, thread};

use odbridge::jiff::tz::Offset;
use odbridge::{BigDecimal, Connection, Date, DateTime, OffsetDateTime, Result, Time, Value};

use crate::support::{Database, Engine, Url, output_of};

const URLS: &str = "ODBRIDGE_TEST_HOST_URLS";
/// The decimal point that the child must have once it has taken its locale from the environment.
const POINT: &str = "ODBRIDGE_TEST_HOST_POINT";

/// The locale, the decimal point if the host activates that locale, and the time zone.
const HOSTS: [(&str, Option<&str>, &str); 4] = [
    ("C", Some("."), "UTC0"),
    ("de_DE.UTF-8", Some(","), "NST3:30NDT,M3.2.0,M11.1.0"),
    ("ru_RU.CP1251", Some(","), "CHAST-12:45CHADT,M9.5.0/2:45,M4.1.0/3:45"),
    ("ru_RU.CP1251", None, "LINT-14"),
];

type Row = (f64, f32, BigDecimal, String, Date, Time, DateTime, OffsetDateTime);

fn rows() -> [Row; 3] {
    let row = |double, float, decimal: &str, at: DateTime| {
        let zoned = OffsetDateTime::new(at, Offset::UTC);
        let text = "1,5 é я 茶".to_owned();
        (double, float, decimal.parse().unwrap(), text, at.date(), at.time(), at, zoned)
    };
    // The first time is one that the second host's zone skips, and the next one that it repeats.
    [
        row(1234.5, 0.25, "1234.5678", DateTime::constant(2031, 3, 9, 2, 30, 0, 500_000_000)),
        row(-1.25e-7, -1.5e10, "-0.0001", DateTime::constant(2031, 11, 2, 1, 30, 0, 0)),
        row(6.02214076e23, 3.0, "1000000", DateTime::constant(1969, 12, 31, 23, 59, 59, 0)),
    ]
}

fn write(connection: &Connection, table: &str) -> Result<()> {
    let sql = format!("INSERT INTO {table} VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)");
    let mut insert = connection.prepare_statement(&sql)?;
    // The first three go singly, and the rest as a batch that is long enough to be combined.
    for (number, (a, b, c, d, e, f, g, h)) in rows().into_iter().cycle().take(30).enumerate() {
        insert.set_parameters((a, b, c, d, e, f, g, h, number as i32))?;
        if number < 3 { insert.execute_update().map(drop) } else { insert.add_batch() }?;
    }
    insert.execute_batch().map(drop)
}

fn assert_holds_rows(connection: &Connection, table: &str, context: &str) -> Result<()> {
    let sql = format!("SELECT a, b, c, d, e, f, g, h FROM {table} ORDER BY n");
    let expected = Vec::from_iter(rows().into_iter().cycle().take(30));
    assert_eq!(connection.query_all::<Row>(&sql, ())?, expected, "{context}");
    Ok(())
}

/// Every cell with its type and as text, in a form that two processes can compare.
fn describe(connection: &Connection) -> Result<String> {
    let sql =
        "SELECT a, b, c, d, e, f, g, h, a * 2, c + 0.5, 2.5 FROM given WHERE n < 3 ORDER BY n";
    let (mut rows, mut cells) = (connection.query(sql, ())?, Vec::new());
    while rows.next()? {
        for column in 1..=11 {
            cells.push((rows.get::<Value>(column)?, rows.get::<String>(column)?));
        }
    }
    Ok(format!("{cells:?}"))
}

fn both_dialects(db: &Database) -> [Url; 2] {
    [db.url.clone(), db.url.with("odbridge.dialect", "generic")]
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn any_locale_and_time_zone_give_the_same_values() -> Result<()> {
    if let Ok(urls) = env::var(URLS) {
        return act_as_host(&urls);
    }
    let locales = tempfile::tempdir().unwrap();
    for (name, ..) in HOSTS.iter().filter(|host| host.1 == Some(",")) {
        let (language, charset) = name.split_once('.').unwrap();
        let mut localedef = Command::new("localedef");
        output_of(localedef.args(["-i", language, "-f", charset]).arg(locales.path().join(name)));
    }
    let databases = [Engine::Sqlite, Engine::Postgresql, Engine::Mariadb].map(Database::create);
    for db in &databases {
        let (time, zoned) =
            (db.pick("TIME", "TIME", "TIME(6)"), db.pick("TIMESTAMP", "TIMESTAMPTZ", "$TIMESTAMP"));
        let columns = format!(
            "(a DOUBLE PRECISION, b {}, c DECIMAL(12,4), d VARCHAR(20), e DATE, f {time}, \
             g $TIMESTAMP, h {zoned}, n INTEGER)",
            db.pick("REAL", "REAL", "FLOAT")
        );
        let tables =
            ["given", "written0", "written1"].map(|it| format!("CREATE TABLE {it} {columns}"));
        write(&db.set_up(&tables.each_ref().map(String::as_str)), "given")?;
    }
    let urls = Vec::from_iter(databases.iter().flat_map(both_dialects));
    let seen_here = urls.iter().map(|url| describe(&url.connect()?)).collect::<Result<Vec<_>>>()?;
    for (locale, point, zone) in HOSTS {
        let mut child = Command::new(env::current_exe().unwrap());
        let name = "encodings::hosts::any_locale_and_time_zone_give_the_same_values";
        child.args(["--exact", name, "--ignored", "--nocapture"]).envs(point.map(|it| (POINT, it)));
        child.env(URLS, Vec::from_iter(urls.iter().map(Url::text)).join("\n"));
        println!("in {locale} and {zone}");
        let report =
            output_of(child.env("LOCPATH", locales.path()).env("LC_ALL", locale).env("TZ", zone));
        let seen_there = report.lines().filter_map(|line| Some(line.split_once("seen: ")?.1));
        assert_eq!(Vec::from_iter(seen_there), seen_here);
        for (db, table) in databases.iter().flat_map(|db| [(db, "written0"), (db, "written1")]) {
            let connection = db.connect();
            assert_holds_rows(&connection, table, &format!("{:?}, {table}", db.engine))?;
            connection.execute(&format!("DELETE FROM {table}"), ())?;
        }
    }
    Ok(())
}

fn act_as_host(urls: &str) -> Result<()> {
    if let Ok(point) = env::var(POINT) {
        set_locale(c"".as_ptr());
        // SAFETY: the C library's answer is terminated, and no other thread changes the locale.
        let active = unsafe { CStr::from_ptr(libc::nl_langinfo(libc::RADIXCHAR)) };
        assert_eq!(active.to_str().unwrap(), point, "the locale is not active");
    }
    let before = set_locale(ptr::null());
    let urls = Vec::from_iter(urls.lines().map(Url::parse));
    for (position, url) in urls.iter().enumerate() {
        let context = format!("{}, dialect {}", url.get("Driver"), position % 2);
        let connection = url.connect()?;
        assert_eq!(set_locale(ptr::null()), before, "{context}");
        assert_holds_rows(&connection, "given", &context)?;
        write(&connection, &format!("written{}", position % 2))?;
        println!("seen: {}", describe(&connection)?);
    }
    thread::scope(|scope| {
        for url in urls.iter().chain(&urls) {
            scope.spawn(|| (0..2).for_each(|_| drop(url.connect().unwrap())));
        }
    });
    assert_eq!(set_locale(ptr::null()), before, "after connecting on several threads");
    Ok(())
}

/// Returns the locale's name. With a null `name` it only asks.
fn set_locale(name: *const c_char) -> String {
    // SAFETY: each caller's `name` is null or terminated, and no other thread runs meanwhile.
    unsafe {
        let name = libc::setlocale(libc::LC_ALL, name);
        assert!(!name.is_null(), "the locale is missing");
        CStr::from_ptr(name).to_str().unwrap().to_owned()
    }
}
