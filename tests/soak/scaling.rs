//! The time for long input against the time for a quarter of it, and the cost of a refusal.

use std::io::Read;

use odbridge::*;

use crate::gauges::cost;
use crate::support::{Database, Failure};

const SIZE: usize = 10_000_000;
/// Linear work gives 4, and quadratic work 16.
const WORST_RATIO: f64 = 9.0;
const XML: &str = include_str!("../stored/web_row_set_1.xml");

/// Runs `work` on a quarter of `size` and on all of it. Gives `name` if that was not linear.
fn compare<I>(
    name: &str,
    size: usize,
    input: impl Fn(usize) -> I,
    work: impl Fn(&I) -> Result<()>,
) -> Result<Option<String>> {
    let measure = |size| {
        let input = input(size);
        let (outcome, time, bytes) = cost(|| work(&input));
        outcome.map(|()| (time.as_secs_f64(), bytes >> 20))
    };
    let ((quarter, _), (whole, megabytes)) = (measure(size / 4)?, measure(size)?);
    println!("  {name:28} {whole:6.3} s  x{:<4.1} {megabytes:4} MiB", whole / quarter);
    // So short a time is mostly noise.
    Ok((whole > 0.05 && whole / quarter > WORST_RATIO).then(|| name.to_owned()))
}

/// The pattern's parts between `|`: the second, and the fourth if there is one, are repeated until
/// the text has about `size` bytes.
fn stretched(pattern: &str, size: usize) -> String {
    let parts = Vec::from_iter(pattern.split('|'));
    let times = size / parts.iter().skip(1).step_by(2).map(|part| part.len()).sum::<usize>();
    let stretch = |(at, part): (usize, &&str)| part.repeat(if at % 2 == 1 { times } else { 1 });
    parts.iter().enumerate().map(stretch).collect()
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(",")
}

pub fn sql(db: &Database) -> Result<()> {
    let (connection, mut slow) = (db.connect(), Vec::new());
    let translate = |sql: &String| connection.native_sql(sql).map(drop);
    println!();
    for (name, pattern) in [
        ("statements", "|INSERT INTO t VALUES (1, 'a');|"),
        ("comments", "SELECT |/* a */ -- b\n|1"),
        ("literals", "SELECT |'it''s', \"a\", |1"),
        ("escapes", "SELECT |{fn ABS({fn LENGTH(a)})}, {d '2031-03-01'}, |1"),
        ("nested parentheses", "SELECT |(|1|)|"),
        ("select list", "SELECT |a.b AS c, |1 FROM t FOR UPDATE OF a"),
        ("nested calls", "SELECT |MAX(|1|, 2)| FROM t FOR UPDATE OF a"),
        ("common tables", "WITH |w AS (SELECT 1), |v AS (SELECT 1) SELECT 1"),
        (
            "blocks",
            "CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW |BEGIN NOT ATOMIC |SELECT 1;| END;|",
        ),
    ] {
        slow.extend(compare(name, SIZE, |size| stretched(pattern, size), translate)?);
    }
    let named = |size| format!("SELECT {}", numbered(size / 50, |at| format!(":p{at:047}")));
    slow.extend(compare("named parameters", SIZE, named, translate)?);
    assert_eq!(slow, [""; 0]);
    Ok(())
}

/// The time includes the driver's, but not a server's.
pub fn parameters(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a BIGINT)"]);
    let mut slow = Vec::new();
    println!();
    for (name, named) in [("30,000 by position", false), ("30,000 by name", true)] {
        let row = |at| if named { format!("(:p{at})") } else { "(?)".to_owned() };
        let input = |count| (count, format!("INSERT INTO t VALUES {}", numbered(count, row)));
        slow.extend(compare(name, 30_000, input, |(count, sql)| {
            let mut insert = connection.prepare_statement(sql)?;
            for at in 0..*count {
                match named {
                    true => insert.set_long(&format!("p{at}"), at as i64)?,
                    false => insert.set_long(at + 1, at as i64)?,
                }
            }
            assert_eq!(insert.execute_update()?, *count as i64);
            let sum: usize = connection.query_one("SELECT SUM(a) FROM t", ())?;
            assert_eq!(sum, count * (count - 1) / 2);
            connection.execute("DELETE FROM t", ()).map(drop)
        })?);
    }
    assert_eq!(slow, [""; 0]);
    Ok(())
}

fn read<T: for<'a> FromSql<'a>>(text: &str) -> Result<()> {
    T::from_sql(ValueRef::Text(text)).map(drop)
}

fn read_xml(xml: impl Read) -> Result<()> {
    WebRowSet::new().read_xml(xml)
}

fn show_url(url: &str) -> Result<()> {
    let mut rows = WebRowSet::new();
    rows.set_url(url);
    rows.write_xml(std::io::sink())
}

pub fn values(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TYPE pair AS (n INTEGER, s TEXT)"]);
    let row =
        format!("<currentRow>{}</currentRow>", "<columnValue><null/></columnValue>".repeat(4));
    let rows = XML.replace("<data>", &format!("<data>|{row}|"));
    let entities = XML.replace("<command>", "<command>|a&amp;|");
    let record = |text: &str| connection.create_array_of("pair", [text]).map(drop);
    let mut slow = Vec::new();
    println!();
    for (name, pattern, work) in [
        ("URL", "jdbc:odbc:a={|b=c;}}|}", &show_url as &dyn Fn(&str) -> Result<()>),
        ("array elements", "{|abc,NULL,|a}", &read::<Array>),
        ("array escapes", r#"{"|a\"|"}"#, &read::<Array>),
        ("record escapes", r#"(1,"|a""|")"#, &record),
        ("double", "0.|3|", &read::<f64>),
        ("integer", "|0|1", &read::<i64>),
        ("XML rows", &rows, &|xml| read_xml(xml.as_bytes())),
        ("XML entities", &entities, &|xml| read_xml(xml.as_bytes())),
    ] {
        slow.extend(compare(name, SIZE, |size| stretched(pattern, size), |text| work(text))?);
    }
    // Changing the base is not linear, which is why decimals have a limit.
    compare("200,000 digits", 200_000, |size| "7".repeat(size), |it| read::<BigDecimal>(it))?;
    assert_eq!(slow, [""; 0]);
    Ok(())
}

/// However long the input is, a refusal takes little memory beside the text's own.
pub fn refusals(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TYPE pair AS (n INTEGER, s TEXT)"]);
    let sql = |text: &str| connection.native_sql(text).map(drop);
    let connect = |url: &str| DriverManager::get_connection(url).map(drop);
    let record = |text: &str| connection.create_array_of("pair", [text]).map(drop);
    let xml = |xml: &str| read_xml(xml.as_bytes());
    let embedded = DriverManager::get_connection("jdbc:odbc:Driver=SQLite3;Database=:memory:")?;
    let doubling = |text: &str| embedded.native_sql(text).map(drop);
    let deep = "<webRowSet><properties><x>|<a>|";
    let long = "<webRowSet><properties><command>|aaaaaaaa|";
    println!();
    for (cause, pattern, size, work) in [
        ("256 MiB", "|SELECT 1 |", 30 * SIZE, &sql as &dyn Fn(&str) -> Result<()>),
        ("1000000 statements", "|a;|", SIZE, &sql),
        ("250000 parameter markers", "|?,|", SIZE, &sql),
        ("more than 64", "|{fn ABS(|", SIZE, &sql),
        ("too much SQL", "CREATE VIEW v AS SELECT |{fn INSERT(|a|,1,1,b)}|", 1_000, &doubling),
        ("1000 settings", "jdbc:odbc:|a=b;|", SIZE, &connect),
        ("32 levels", "|{|", SIZE, &read::<Array>),
        ("32767 attributes", "(|,|)", SIZE, &record),
        ("DECIMAL", "|7|", SIZE, &read::<BigDecimal>),
        ("DATE", "2031-03-01 10:00:00.|7|", SIZE, &read::<Date>),
        ("deeper than 32", deep, SIZE, &xml),
        ("1 MiB", "<webRowSet |a='b' |>", SIZE, &xml),
        ("64 MiB", long, 30 * SIZE, &xml),
    ] {
        let input = stretched(pattern, size);
        let (outcome, time, bytes) = cost(|| work(&input));
        println!("  {cause:28} {:6.3} s {:4} MiB", time.as_secs_f64(), bytes >> 20);
        outcome.fails_naming(cause);
        assert!(bytes < 256 << 20);
    }
    Ok(())
}
