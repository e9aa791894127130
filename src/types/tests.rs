use jiff::civil::date;
use jiff::tz::offset;

use super::text::*;
use super::*;
use crate::error::Result;

use JdbcType as Type;
use ValueRef::{Double, Integer, Real, Text};

fn decimal(text: &str) -> ValueRef<'_> {
    assert!(is_decimal(text.as_bytes()), "{text}");
    ValueRef::Decimal(DecimalRef::from_checked_text(text))
}

/// The value as text, or the SQLSTATE after `!`.
fn shown(result: Result<impl ToString>) -> String {
    result.map_or_else(|error| format!("!{}", error.sql_state()), |value| value.to_string())
}

#[track_caller]
fn check(target: JdbcType, cases: &[(ValueRef<'_>, &str)]) {
    for (source, expected) in cases {
        assert_eq!(shown(source.convert(target, None)), *expected, "{source:?} to {target}");
    }
}

#[test]
fn every_source_meets_every_target() {
    let stamp = date(2024, 2, 29).at(23, 59, 58, 0);
    let one = BigDecimal::from(1);
    // Columns: boolean or number, text, bytes, date, time, timestamp.
    let table = [
        (ValueRef::Boolean(true), "xx...."),
        (Integer(1), "xx...."),
        (Real(1.0), "xx...."),
        (Double(1.0), "xx...."),
        (decimal("1"), "xx...."),
        (ValueRef::Decimal((&one).into()), "xx...."),
        (Text("1"), "xxx..."),
        (Text("2024-02-29 23:59:58"), ".xxxxx"),
        (ValueRef::Bytes(b"1"), ".xx..."),
        (ValueRef::Date(stamp.date()), ".x.x.x"),
        (ValueRef::Time(stamp.time()), ".x..xx"),
        (ValueRef::Timestamp(stamp), ".x.xxx"),
        (ValueRef::TimeTz(OffsetTime::new(stamp.time(), offset(2))), ".x..xx"),
        (ValueRef::TimestampTz(OffsetDateTime::new(stamp, offset(2))), ".x.xxx"),
    ];
    let targets: Vec<_> = (-20..2100).filter_map(|code| Type::from_code(code).ok()).collect();
    assert_eq!(targets.len(), 39);
    for target in targets {
        assert_eq!(Type::from_code(target.code()).unwrap(), target);
        assert_eq!(ValueRef::Null.convert(target, Some(2)).unwrap(), Value::Null);
        for (source, row) in table {
            let result = source.convert(target, None);
            let column = match target {
                Type::Bit | Type::Boolean => 0,
                _ if target.is_numeric() => 0,
                _ if target.is_text() => 1,
                Type::RowId if matches!(source, Integer(_) | Text("1") | ValueRef::Bytes(_)) => 1,
                Type::RowId | Type::DataLink => {
                    assert_eq!(shown(result), "!22018", "{source:?} to {target}");
                    continue;
                }
                _ if target.is_binary() => 2,
                Type::Date => 3,
                Type::Time | Type::TimeWithTimezone => 4,
                Type::Timestamp | Type::TimestampWithTimezone => 5,
                Type::Other | Type::JavaObject | Type::Distinct => {
                    assert_eq!(result.unwrap().as_ref(), source);
                    continue;
                }
                _ => {
                    assert_eq!(
                        shown(result),
                        if target == Type::Null { "!22018" } else { "!0A000" }
                    );
                    continue;
                }
            };
            if row.as_bytes()[column] == b'.' {
                let state =
                    if column > 2 && matches!(source, Text(_)) { "!22007" } else { "!22018" };
                assert_eq!(shown(result), state, "{source:?} to {target}");
            } else if column == 0 {
                assert_eq!(shown(result), if target.is_numeric() { "1" } else { "true" });
            } else {
                assert!(result.is_ok(), "{source:?} to {target}");
            }
        }
    }
}

#[test]
fn integers_drop_fractions_and_never_wrap() {
    check(
        Type::BigInt,
        &[
            (decimal("7.99"), "7"),
            (Double(-7.99), "-7"),
            (Text(" +1.5e2 "), "150"),
            (decimal("-.5"), "0"),
            (decimal("-9223372036854775808.9"), "-9223372036854775808"),
            (decimal("9223372036854775808"), "!22003"),
            (Double(9_223_372_036_854_775_808.0), "!22003"),
            (Double(f64::NAN), "!22003"),
            (Text("NaN"), "!22003"),
            (Text("1e999999999"), "!22003"),
            (Text("1e-99999999999999999999999"), "0"),
            (Text(""), "!22018"),
            (Text("1e"), "!22018"),
            (Text("1_0"), "!22018"),
            (Text("."), "!22018"),
        ],
    );
    check(Type::TinyInt, &[(Integer(-128), "-128"), (Integer(128), "!22003")]);
}

#[test]
fn floats_are_shortest_and_never_saturate() {
    check(
        Type::Double,
        &[
            (Double(0.1 + 0.2), "0.30000000000000004"),
            (Text("1.7E+300"), "1.7e300"),
            (Double(1e15), "1000000000000000"),
            (Double(1e16), "1e16"),
            (Double(1e-5), "0.00001"),
            (Double(1e-6), "1e-6"),
            (Double(-0.0), "-0"),
            (Text("-Inf"), "-Infinity"),
            (Text("nan"), "NaN"),
            (Text("1e999"), "!22003"),
            (decimal("1e-999"), "!22003"),
            (Text("0e5"), "0"),
            (Text("abc"), "!22018"),
        ],
    );
    check(
        Type::Real,
        &[
            (Double(0.1), "0.1"),
            (Real(1e15), "1000000000000000"),
            (Real(1e-6), "1e-6"),
            (Double(1e39), "!22003"),
            (Double(1e-60), "!22003"),
            (Double(f64::INFINITY), "Infinity"),
            (Text("1e39"), "!22003"),
        ],
    );
}

#[test]
fn booleans_come_from_numbers_and_words() {
    check(
        Type::Boolean,
        &[
            (Text(" Yes "), "true"),
            (Text("OFF"), "false"),
            (Text("maybe"), "!22018"),
            (decimal("0.001"), "true"),
            (decimal("-0.00"), "false"),
            (Integer(-2), "true"),
            (Double(f64::NAN), "!22003"),
        ],
    );
}

#[test]
fn decimals_keep_their_digits_and_scale() {
    let long = "-12345678901234567890123456789012345678901234567890.50";
    let cases = [
        ("0.50", "0.50"),
        (".5", "0.5"),
        ("5.", "5"),
        ("+007.10", "7.10"),
        ("-0.00", "0.00"),
        ("1.5e3", "1500"),
        ("-1.50E-3", "-0.00150"),
        ("0e3", "0"),
        ("0.012e2", "1.2"),
        (long, long),
    ];
    for (text, plain) in cases {
        check(Type::VarChar, &[(decimal(text), plain)]);
        check(Type::Decimal, &[(decimal(text), plain), (Text(text), plain)]);
    }
    check(
        Type::Decimal,
        &[(Double(0.1), "0.1"), (Real(0.1), "0.1"), (Double(f64::INFINITY), "!22003")],
    );
    for (text, rounded) in [
        ("2.345", "2.35"),
        ("-2.345", "-2.35"),
        ("9.999", "10.00"),
        ("0.005", "0.01"),
        ("0.0005", "0.00"),
        ("0", "0.00"),
    ] {
        assert_eq!(shown(Text(text).convert(Type::Numeric, Some(2))), rounded);
    }
}

#[test]
fn a_huge_decimal_is_refused_unexpanded() {
    assert!(is_decimal(format!("{}.{}", "9".repeat(131_072), "9".repeat(16_383)).as_bytes()));
    assert!(is_decimal(b"1e199999") && !is_decimal(b"1e200000") && !is_decimal(b"1e-999999999"));
    check(Type::Decimal, &[(Text("1e999999999"), "!22003")]);
    assert_eq!(shown(Integer(1).convert(Type::Decimal, Some(u32::MAX))), "!22003");
    for scale in [-999_999_999, i64::MIN] {
        let huge = Value::from(BigDecimal::new(1.into(), scale));
        assert_eq!(huge.to_string(), format!("1e{}", scale.unsigned_abs()));
        assert_eq!(huge.to_sql().unwrap_err().sql_state(), "22003");
        for target in [Type::VarChar, Type::Decimal, Type::BigInt, Type::Double, Type::Other] {
            check(target, &[(huge.as_ref(), "!22003")]);
        }
    }
}

#[test]
fn temporal_text_is_read_and_never_bent() {
    let zoned = Text("2024-03-01T01:30:00.125000+02");
    check(
        Type::Date,
        &[(zoned, "2024-02-29"), (Text("-0044-03-15"), "-0044-03-15"), (Text("12:00"), "!22007")],
    );
    check(
        Type::Time,
        &[(zoned, "23:30:00.125"), (Text("00:30+01"), "23:30:00"), (Text("2024-02-29"), "!22007")],
    );
    check(
        Type::TimeWithTimezone,
        &[(zoned, "01:30:00.125+02:00"), (Text("01:02:03-00:19:32"), "01:02:03-00:19:32")],
    );
    check(Type::TimestampWithTimezone, &[(Text("2024-02-29 12:00"), "2024-02-29 12:00:00+00:00")]);
    check(
        Type::Timestamp,
        &[
            (Text(" 0001-01-01 "), "0001-01-01 00:00:00"),
            (Text("01:02:03.000000004Z"), "1970-01-01 01:02:03.000000004"),
            (Text("9999-12-31 23:59:59-01"), "!22008"),
        ],
    );
    for bad in [
        "0000-00-00",
        "2023-02-29",
        "2024-02-30 00:00:00",
        "23:59:60",
        "24:00",
        "24:00:00",
        "12:00:00.",
        "12:00:00.1234567891",
        "12:00+01:60",
        "2024-02-29T",
        "2024-2-9",
        "2024-02-29 12:00:00 BC",
        "",
        "-",
    ] {
        check(Type::Timestamp, &[(Text(bad), "!22007")]);
    }
}

#[test]
fn the_strict_parsers_take_only_fixed_forms() {
    for number in [0, 7, -7, i64::MIN, i64::MAX] {
        assert_eq!(parse_i64(number.to_string().as_bytes()), Some(number));
    }
    for bad in [
        "",
        "-",
        "+1",
        "01",
        "-0",
        " 1",
        "1.0",
        "9223372036854775808",
        "-9223372036854775809",
        "99999999999999999999",
    ] {
        assert_eq!(parse_i64(bad.as_bytes()), None, "{bad}");
    }
    let stamp = date(2024, 2, 29).at(23, 59, 58, 125_000_000);
    assert_eq!(parse_date(b"2024-02-29"), Some(stamp.date()));
    assert_eq!(parse_time(b"23:59:58.125"), Some(stamp.time()));
    assert_eq!(parse_timestamp(b"2024-02-29 23:59:58.125"), Some(stamp));
    assert_eq!(parse_time_tz(b"23:59:58.125-03"), Some(OffsetTime::new(stamp.time(), offset(-3))));
    assert_eq!(
        parse_timestamp_tz(b"2024-02-29 23:59:58.125+02:00"),
        Some(OffsetDateTime::new(stamp, offset(2)))
    );
    assert_eq!(parse_timestamp(b"2024-02-29T23:59:58"), None);
    assert_eq!(parse_timestamp_tz(b"2024-02-29 23:59:58"), None);
    assert_eq!(parse_time(b"23:59"), None);
}

#[test]
fn rust_types_refuse_what_they_cannot_hold() {
    assert_eq!(shown(i32::from_sql(decimal("7.00"))), "7");
    assert_eq!(shown(i32::from_sql(decimal("7.01"))), "!22003");
    assert_eq!(shown(u8::from_sql(Integer(-1))), "!22003");
    assert_eq!(shown(f64::from_sql(Integer(i64::MAX))), "!22003");
    assert_eq!(shown(f32::from_sql(Integer(16_777_217))), "!22003");
    assert_eq!(shown(f32::from_sql(Integer(16_777_216))), "16777216");
    assert_eq!(shown(String::from_sql(ValueRef::Null)), "!22002");
    assert_eq!(shown(Date::from_sql(ValueRef::Null)), "!22002");
    assert_eq!(shown(String::from_sql(ValueRef::Bytes(&[0, 0xab]))), "00ab");
    assert_eq!(shown(char::from_sql(Text("ab"))), "!22018");
    assert!(<[u8; 2]>::from_sql(ValueRef::Bytes(b"abc")).is_err());
    const { assert!(Option::<jiff::Timestamp>::IS_INSTANT && !Option::<DateTime>::IS_INSTANT) };
}

#[test]
fn rust_types_round_trip_with_their_natural_type() {
    fn round_trip<T>(value: T, expected: JdbcType)
    where
        T: ToSql + for<'a> FromSql<'a> + PartialEq + std::fmt::Debug,
    {
        let argument = (&value as &dyn ToSql).to_sql().unwrap();
        assert_eq!(argument.jdbc_type(), expected);
        assert_eq!(T::from_sql(argument.value()).unwrap(), value);
    }
    round_trip(1_i64, Type::BigInt);
    round_trip(255_u8, Type::SmallInt);
    round_trip(1_usize, Type::BigInt);
    round_trip(u128::MAX, Type::Decimal);
    round_trip(i128::MIN, Type::Decimal);
    round_trip('é', Type::VarChar);
    round_trip([1_u8, 2], Type::VarBinary);
    round_trip(None::<i32>, Type::Null);
    round_trip(Value::Integer(1), Type::Integer);
    round_trip(Value::Integer(1 << 31), Type::BigInt);
    round_trip(jiff::Timestamp::MAX, Type::TimestampWithTimezone);
}

#[test]
fn an_error_shows_only_the_start_of_a_value() {
    let error = Text(&"語".repeat(1000)).to_i32().unwrap_err();
    let expected =
        format!("the VARCHAR value \"{}...\" cannot be converted to INTEGER", "語".repeat(40));
    assert_eq!(error.message(), expected);
}

#[test]
fn long_bytes_are_whole_in_hex() {
    let bytes = Vec::from_iter((0..=255).chain(0..3));
    let expected = String::from_iter(bytes.iter().map(|byte: &u8| format!("{byte:02x}")));
    assert_eq!(ValueRef::Bytes(&bytes).to_string(), expected);
}
