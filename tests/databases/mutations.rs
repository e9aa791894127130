//! Damaged input for each parser. It is refused, or read as something that reads back the same.
//!
//! `ODBRIDGE_MUTATIONS` sets the number of inputs for each parser, for a longer search.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use odbridge::*;

use crate::support::Database;

on_all!(damaged_sql_is_translated_or_refused, long_sql_is_translated_and_deep_sql_refused);

const PIECES: &str = "' \" ` \\ { } ( ) [ ] ? : ; , . - + = < > & $$ /* */ -- # \n \0 \t é 😀 \u{301} \
                      0 9 e E 99999999999999999999 2147483648 -1 NULL";

/// A sample after a few cuts, insertions, and splices from another.
fn mutate(random: &mut Rng, samples: &[&str]) -> String {
    let mut text: Vec<char> = random.choice(samples).unwrap().chars().collect();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=text.len());
        let end = text.len().min(start + random.choice([0, 0, 1, 1, 3, 30]).unwrap());
        let new: Vec<char> = match random.u8(..4) {
            0 => Vec::new(),
            1 => {
                let other = random.choice(samples).unwrap();
                other.chars().skip(random.usize(..other.len())).take(random.usize(..30)).collect()
            }
            _ => random.choice(Vec::from_iter(PIECES.split(' '))).unwrap().chars().collect(),
        };
        text.splice(start..end, new);
    }
    String::from_iter(text)
}

/// `accepts` asserts what holds of an input, and says whether the parser took it.
fn search(samples: &[&str], usual_count: u64, mut accepts: impl FnMut(&str) -> bool) {
    let count = std::env::var("ODBRIDGE_MUTATIONS").map_or(usual_count, |it| it.parse().unwrap());
    let mut taken = 0;
    for seed in 0..count {
        let input = mutate(&mut Rng::with_seed(seed), samples);
        let outcome = catch_unwind(AssertUnwindSafe(|| accepts(&input)));
        taken += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}: {input:?}")));
    }
    assert!(0 < taken && taken < count, "{taken} of {count} inputs were taken");
}

fn damaged_sql_is_translated_or_refused(db: &Database) -> Result<()> {
    let samples = [
        "SELECT {fn UCASE({fn SUBSTRING(a, ?, 2)})}, 'it''s', \"b\" FROM t /* ? */ {limit 2 offset 1}",
        "SELECT {d '2031-03-01'}, {t '10:00:00'}, {ts '2031-03-01 10:00:00.5'} -- :no",
        "SELECT {fn TIMESTAMPADD(SQL_TSI_DAY, :n, a)}, {fn CONVERT(:n, SQL_INTEGER)}, a::text",
        "SELECT * FROM {oj a LEFT OUTER JOIN b ON a.x = b.x} WHERE a LIKE ? {escape '\\'}",
        "{? = call s.f(?, 'x', {fn POSITION('a' IN ?)}, {fn EXTRACT(YEAR FROM a)})}",
        "WITH w AS (SELECT $a$;$a$) INSERT INTO t (a) VALUES (?), (E'\\'') RETURNING *; SELECT 1",
        "CREATE TRIGGER g AFTER INSERT ON t BEGIN IF a THEN SELECT CASE WHEN 1 THEN 2 END; END IF; END",
        "UPDATE [t] SET `a` = ?1 WHERE CURRENT OF c",
    ];
    let connection = db.connect();
    search(&samples, 20_000, |sql| match connection.native_sql(sql) {
        Ok(_) => true,
        Err(error) => {
            assert!(["42", "22", "07", "0A"].contains(&&error.sql_state()[..2]), "{error:?}");
            false
        }
    });
    Ok(())
}

fn long_sql_is_translated_and_deep_sql_refused(db: &Database) -> Result<()> {
    let connection = db.connect();
    let item = format!("{{fn ABS(?)}}, '{}'", "?".repeat(330));
    let native = connection.native_sql(&format!("SELECT {}", vec![item; 30_000].join(",")))?;
    assert_eq!(native.matches('?').count(), 30_000 * 331);
    assert!(!native.contains('{'));

    let deep = format!("SELECT {}1{}", "{fn ABS(".repeat(1_000_000), ")}".repeat(1_000_000));
    let refusal = connection.native_sql(&deep).unwrap_err();
    assert!(refusal.message().contains("nest"), "{refusal}");
    Ok(())
}

fn read<T: for<'a> FromSql<'a>>(text: &str) -> Result<T> {
    T::from_sql(ValueRef::Text(text))
}

/// What is read from `text` must be read again from its own text.
fn reads_back<T>(text: &str) -> bool
where
    T: for<'a> FromSql<'a> + Into<Value> + Clone + PartialEq + Debug,
{
    let Ok(first) = read::<T>(text) else { return false };
    let written = String::from_sql(first.clone().into().as_ref()).unwrap();
    assert_eq!(read::<T>(&written).unwrap(), first);
    true
}

#[test]
fn damaged_numbers_are_read_as_the_standard_library_reads_them() {
    let samples = ["0", "-12.50", "9223372036854775807", "1.7976931348623157e308", "+.5E-323"];
    search(&samples, 20_000, |text| {
        if let Ok(number) = text.parse::<i64>() {
            assert_eq!(read::<i64>(text).unwrap(), number);
        }
        if let Ok(number) = read::<f64>(text) {
            assert_eq!(text.trim().parse(), Ok(number));
        }
        reads_back::<i64>(text) | reads_back::<f64>(text) | reads_back::<BigDecimal>(text)
    });
}

#[test]
fn damaged_dates_read_back() {
    let samples =
        ["2031-03-01", "23:59:59.999999999-14:00", "9999-12-31T23:59:59Z", "0001-01-01 00:00+0530"];
    search(&samples, 20_000, |text| {
        reads_back::<Date>(text)
            | reads_back::<Time>(text)
            | reads_back::<DateTime>(text)
            | reads_back::<OffsetTime>(text)
            | reads_back::<OffsetDateTime>(text)
    });
}

#[test]
fn damaged_array_literals_read_back() {
    let samples =
        [r#"{a,NULL,"NULL","\"\\"," b ",""}"#, "[0:1][-1:0]={{1,2},{3,4}}", "{(1,2);(3,4)}"];
    search(&samples, 20_000, reads_back::<Array>);
    assert!(read::<Array>(&"{".repeat(1_000_000)).is_err());
}

#[test]
fn damaged_urls_never_show_the_password() {
    let samples = ["Driver={A;B}}};Server=x;UID=me", "shop;user=me", "DSN=shop; odbridge.a = b;;"];
    search(&samples, 20_000, |settings| {
        let (mut rows, mut xml) = (WebRowSet::new(), Vec::new());
        rows.set_url(&format!("jdbc:odbc:{settings};PWD=swordfish"));
        let shown = match rows.write_xml(&mut xml) {
            Ok(()) => String::from_utf8(xml).unwrap(),
            Err(error) => format!("{error:?}"),
        };
        assert!(!shown.contains("swordfish"), "{shown}");
        shown.contains("jdbc:odbc:")
    });
}

#[test]
fn damaged_row_sets_read_back() {
    let rewritten = |xml: &[u8]| -> Result<String> {
        let (mut rows, mut out) = (WebRowSet::new(), Vec::new());
        rows.read_xml(xml)?;
        rows.write_xml(&mut out).unwrap();
        Ok(String::from_utf8(out).unwrap())
    };
    search(&[include_str!("../stored/web_row_set_1.xml")], 2_000, |xml| {
        let Ok(first) = rewritten(xml.as_bytes()) else { return false };
        assert_eq!(rewritten(first.as_bytes()).unwrap(), first);
        true
    });
}
