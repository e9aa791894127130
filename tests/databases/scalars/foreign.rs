//! Other crates' types: exact, or an error.

#![cfg(all(
    feature = "chrono",
    feature = "rust_decimal",
    feature = "serde_json",
    feature = "time",
    feature = "uuid"
))]

use chrono::{FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use odbridge::{FromSql, Json, Result, ToSql, ValueRef};
use rust_decimal::Decimal;
use serde_json::json;

use crate::support::{Database, Failure};

on_all!(chrono_round_trips, time_round_trips, decimals_uuids_and_json_round_trip);

const MOMENTS: &str = "SELECT d, t, s, z FROM t";

fn read<'a, T: FromSql<'a>>(text: &'a str) -> Result<T> {
    T::from_sql(ValueRef::Text(text))
}

fn sent(value: impl ToSql) -> Result<String> {
    Ok(value.to_sql()?.value().to_string())
}

fn with_moments(db: &Database) -> odbridge::Connection {
    let zoned = db.pick("TIMESTAMP", "TIMESTAMPTZ", "DATETIME(6)");
    db.set_up(&[&format!("CREATE TABLE t (d DATE, t TIME(6), s $TIMESTAMP, z {zoned})")])
}

fn chrono_round_trips(db: &Database) -> Result<()> {
    let stamp =
        NaiveDate::from_ymd_opt(2024, 2, 29).unwrap().and_hms_micro_opt(1, 2, 3, 4).unwrap();
    let zoned = stamp.and_local_timezone(FixedOffset::east_opt(19_800).unwrap()).unwrap();
    assert_eq!(sent(zoned)?, "2024-02-29 01:02:03.000004+05:30");
    assert_eq!(read::<chrono::DateTime<FixedOffset>>(&sent(zoned)?)?.naive_local(), stamp);
    let (connection, row) = (with_moments(db), (stamp.date(), stamp.time(), stamp, zoned));
    connection.execute("INSERT INTO t VALUES (?, ?, ?, ?)", row)?;
    let found: (NaiveDate, NaiveTime, NaiveDateTime, chrono::DateTime<Utc>) =
        connection.query_one(MOMENTS, ())?;
    assert_eq!(found, (row.0, row.1, stamp, zoned.to_utc()));
    Ok(())
}

#[test]
fn chrono_values_that_do_not_fit_are_refused() {
    let leap = NaiveTime::from_hms_milli_opt(23, 59, 59, 1_500).unwrap();
    sent(leap).fails_naming("leap second");
    sent(NaiveDate::default().and_time(leap).and_utc()).fails_naming("leap second");
    sent(NaiveDate::from_ymd_opt(10_000, 1, 1).unwrap()).fails_with("22008");
    sent(NaiveDate::from_ymd_opt(65_536 + 2024, 1, 1).unwrap()).fails_with("22008");
    let ahead = FixedOffset::east_opt(3_600).unwrap();
    sent(chrono::DateTime::<Utc>::MAX_UTC.with_timezone(&ahead)).fails_with("22008");
    read::<chrono::DateTime<FixedOffset>>("2024-01-01 00:00:00+25:00").fails_with("22008");
}

fn time_round_trips(db: &Database) -> Result<()> {
    let date = time::Date::from_calendar_date(2024, time::Month::February, 29).unwrap();
    let stamp = date.with_hms_micro(1, 2, 3, 4).unwrap();
    let zoned = stamp.assume_offset(time::UtcOffset::from_hms(-3, -30, 0).unwrap());
    assert_eq!(sent(zoned)?, "2024-02-29 01:02:03.000004-03:30");
    assert_eq!(read::<time::OffsetDateTime>(&sent(zoned)?)?.offset(), zoned.offset());
    assert_eq!(
        sent(read::<time::UtcDateTime>(&sent(zoned)?)?)?,
        "2024-02-29 04:32:03.000004+00:00"
    );
    read::<time::UtcDateTime>("9999-12-31 23:00:00-02").fails_with("22008");
    let (connection, row) = (with_moments(db), (date, stamp.time(), stamp, zoned));
    connection.execute("INSERT INTO t VALUES (?, ?, ?, ?)", row)?;
    assert_eq!(row, connection.query_one(MOMENTS, ())?);
    Ok(())
}

fn decimals_uuids_and_json_round_trip(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (d DECIMAL(10,2), u UUID, j JSON, n JSON)"]);
    let id = uuid::Uuid::from_u128(0xa0eebc99_9c0b_4ef8_bb6d_6bb9bd380a11);
    assert_eq!(sent(id)?, id.to_string());
    let row = (Decimal::new(-750, 2), id, json!({"a": [0.1, u64::MAX, "☕"]}), json!(null));
    connection.execute("INSERT INTO t VALUES (?, ?, ?, ?)", row.clone())?;
    assert_eq!(row, connection.query_one("SELECT * FROM t", ())?);
    Ok(())
}

#[test]
fn a_decimal_loses_only_zeros() -> Result<()> {
    for text in ["7.50", "-79228162514264337593543950335", "0.0000000000000000000000000001"] {
        assert_eq!(sent(read::<Decimal>(text)?)?, text);
    }
    assert_eq!(sent(read::<Decimal>(&format!("100.5{}", "0".repeat(40)))?)?, "100.5");
    assert_eq!(sent(read::<Decimal>("1e3")?)?, "1000");
    for text in ["79228162514264337593543950336", "1e-29", "1e40", "9.9999999999999999999999999999"]
    {
        read::<Decimal>(text).fails_with("22003");
    }
    Ok(())
}

#[test]
fn a_json_tree_loses_nothing() -> Result<()> {
    let tree = read::<serde_json::Value>;
    assert_eq!(tree("[1.10, 1E2, 0.30000000000000004]")?, json!([1.1, 100.0, 0.1 + 0.2]));
    for text in ["[18446744073709551617]", "0.1234567890123456789", "1e999", "1e-999"] {
        tree(text).fails_with("22003");
        assert_eq!(read::<Json>(text)?.as_str(), text);
    }
    tree(r#"[{"a": 1, "\u0061": 2}]"#).fails_naming("repeats a key");
    read::<serde_json::Value>(&("[".repeat(500) + &"]".repeat(500))).fails_with("22032");
    Ok(())
}
