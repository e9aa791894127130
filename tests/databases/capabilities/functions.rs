//! The `{fn}` escapes that are said to work.

use odbridge::{DatabaseMetaData, ErrorKind, JdbcType, Result};

use super::runs;
use crate::support::{Database, Failure};

on_all!(listed_functions_are_those_that_run, conversions_give_the_value);

/// Each group's functions, by the arguments that they take.
const CALLS: [&[(&str, &str)]; 4] = [
    &[
        ("PI RAND", ""),
        ("ABS ACOS ASIN ATAN CEILING COS COT DEGREES EXP FLOOR LOG LOG10 RADIANS", "1"),
        ("SIGN SIN SQRT TAN", "1"),
        ("ATAN2 MOD POWER ROUND TRUNCATE", "3, 2"),
    ],
    &[
        ("ASCII BIT_LENGTH CHARACTER_LENGTH CHAR_LENGTH LCASE LENGTH LTRIM OCTET_LENGTH", "'a'"),
        ("RTRIM SOUNDEX UCASE", "'a'"),
        ("CHAR SPACE", "65"),
        ("CONCAT DIFFERENCE LOCATE", "'a', 'b'"),
        ("LEFT REPEAT RIGHT SUBSTRING", "'a', 1"),
        ("INSERT", "'a', 1, 1, 'b'"),
        ("POSITION", "'a' IN 'b'"),
        ("REPLACE", "'a', 'b', 'c'"),
    ],
    &[
        ("CURDATE CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP CURTIME NOW", ""),
        ("DAYNAME DAYOFMONTH DAYOFWEEK DAYOFYEAR HOUR MINUTE MONTH MONTHNAME", "{fn NOW}"),
        ("QUARTER SECOND WEEK YEAR", "{fn NOW}"),
        ("EXTRACT", "DAY FROM {fn NOW}"),
        ("TIMESTAMPADD", "SQL_TSI_DAY, 1, {fn NOW}"),
        ("TIMESTAMPDIFF", "SQL_TSI_DAY, {fn NOW}, {fn NOW}"),
    ],
    &[("DATABASE USER", ""), ("IFNULL", "1, 2")],
];

pub(super) fn lists(meta: &DatabaseMetaData) -> Result<[String; 4]> {
    Ok([
        meta.get_numeric_functions()?,
        meta.get_string_functions()?,
        meta.get_time_date_functions()?,
        meta.get_system_functions()?,
    ])
}

fn listed_functions_are_those_that_run(db: &Database) -> Result<()> {
    let c = &db.connect();
    for (listed, calls) in lists(&c.get_meta_data()?)?.into_iter().zip(CALLS) {
        let mut working = Vec::new();
        for (names, arguments) in calls {
            let works = |name: &&str| runs(c, &format!("SELECT {{fn {name}({arguments})}}"));
            working.extend(names.split(' ').filter(works));
        }
        working.sort_unstable();
        assert_eq!(listed, working.join(","));
    }
    Ok(())
}

fn conversions_give_the_value(db: &Database) -> Result<()> {
    use JdbcType::*;
    let c = db.connect();
    let meta = c.get_meta_data()?;
    assert!(meta.supports_convert()?);
    let all: Vec<_> = (-20..2020).filter_map(|code| JdbcType::from_code(code).ok()).collect();
    let mut tried = 0;
    for &to in &all {
        if !meta.supports_convert_between(VarChar, to)? {
            let error = c.query(&format!("SELECT {{fn CONVERT('1', {to})}}"), ()).fails();
            assert!(matches!(error.kind(), ErrorKind::FeatureNotSupported | ErrorKind::Syntax));
            continue;
        }
        for &from in &all {
            // The text of a value, and a part of it that the result must keep.
            let (text, kept) = match (from, to) {
                (TimeWithTimezone | TimestampWithTimezone, _) => continue,
                (Time, _) | (Timestamp, Time) => ("10:11:12", "10:11:12"),
                (Date | Timestamp, _) | (_, Date | Timestamp) => ("2024-02-29", "2024-02-29"),
                (_, Time) => ("10:11:12", "10:11:12"),
                _ => ("1", "1"),
            };
            if !meta.supports_convert_between(from, to)? {
                continue;
            }
            let sql = format!("SELECT {{fn CONVERT({{fn CONVERT('{text}', {from})}}, {to})}}");
            let mut rows = c.query(&sql, ()).map_err(|error| panic!("{sql}: {error}")).unwrap();
            assert!(rows.next()?);
            let result = match to {
                Binary | VarBinary | LongVarBinary | Blob => {
                    String::from_utf8(rows.get(1)?).unwrap()
                }
                _ => rows.get::<String>(1)?,
            };
            assert!(result.replace("true", "1").contains(kept), "{sql} gives {result}");
            tried += 1;
        }
    }
    assert!(tried > 500, "{tried}");
    for (from, to) in [(Date, Integer), (Integer, Date), (Date, Time), (Blob, Double)] {
        assert!(!meta.supports_convert_between(from, to)?, "{from} to {to}");
    }
    Ok(())
}
