//! What `WebRowSet` writes, it reads back.

use odbridge::jiff::tz::{Offset, TimeZone};
use odbridge::*;

use super::{MENU, cached, delete, from_xml, insert, shop, shown, stored, update, xml_of};
use crate::support::{Database, Failure};

on_all!(pending_changes_travel, the_databases_values_travel, the_password_stays_behind);
on!([sqlite]: every_value_travels_in_every_column, what_xml_cannot_hold_is_refused);

fn pending_changes_travel(db: &Database) -> Result<()> {
    let connection = shop(db);
    let mut rows = WebRowSet::from(cached(&connection, MENU)?);
    rows.set_key_columns(&[1])?;
    rows.set_max_rows(9);
    delete(&mut rows, 2)?;
    update(&mut rows, 1, "id", 2)?;
    update(&mut rows, 1, "name", None::<&str>)?;
    update(&mut rows, 2, "name", "")?;
    insert(&mut rows, &[&1])?;
    insert(&mut rows, &[&5, &"", &None::<i32>])?;
    let mut copy = from_xml(xml_of(&rows)?)?;
    assert_eq!(shown(&mut copy), shown(&mut rows));
    assert_eq!(shown(&mut copy.get_original()?), shown(&mut rows.get_original()?));
    assert_eq!((copy.get_key_columns(), copy.get_max_rows()), (&[1][..], 9));
    copy.accept_changes_with(&connection)?;
    assert_eq!(stored(&connection, MENU), "1,NULL,7 2,NULL,10 3,,NULL 5,,NULL");
    Ok(())
}

fn the_databases_values_travel(db: &Database) -> Result<()> {
    let (more, values) = db.pick(
        ("u UUID, j JSON, loose", "'123e4567-e89b-12d3-a456-426614174000', '[1]', X'00ff'"),
        (
            "u uuid, j jsonb, z timestamptz, y timetz, x xml, p interval",
            "gen_random_uuid(), '[1]', now(), '09:30+02', '<a/>', '1 day'",
        ),
        ("u UUID, j JSON, y BIGINT UNSIGNED, x BIT(9)", "UUID(), '[1]', 18446744073709551615, 257"),
    );
    let connection = db.set_up(&[
        &format!(
            "CREATE TABLE t (id INTEGER PRIMARY KEY, a BOOLEAN, b SMALLINT, c BIGINT, d REAL, \
             e DOUBLE PRECISION, f DECIMAL(12, 4), g CHAR(3), h $TEXT, i $BLOB, k DATE, l TIME(6), \
             m $TIMESTAMP, {more})"
        ),
        &format!(
            "INSERT INTO t VALUES (1, TRUE, -1, 9007199254740993, 0.1, 1e-300, 1.5, 'a', ' <é> ', \
             'ab', '0001-01-01', '23:59:59.999999', '9999-12-31 23:59:59.999999', {values})"
        ),
        "INSERT INTO t (id) VALUES (2)",
    ]);
    let rows = WebRowSet::from(cached(&connection, "SELECT * FROM t ORDER BY id")?);
    let mut copy = from_xml(xml_of(&rows)?)?;
    assert_eq!(copy.to_collection()?, rows.to_collection()?);
    assert_eq!(xml_of(&copy)?, xml_of(&rows)?);
    update(&mut copy, 1, "b", 5)?;
    delete(&mut copy, 2)?;
    copy.accept_changes_with(&connection)?;
    assert_eq!(stored(&connection, "SELECT b FROM t"), "5");
    Ok(())
}

fn the_password_stays_behind(db: &Database) -> Result<()> {
    let (connection, mut rows) = (shop(db), WebRowSet::new());
    rows.set_password("hush-1");
    for url in [db.url.with("PWD", "{hush;2}").text(), "jdbc:other://me:hush-3@host".into()] {
        rows.set_url(&url);
        rows.set_command(MENU);
        rows.execute_with(&connection)?;
        assert!(!xml_of(&rows)?.contains("hush"));
    }
    rows.set_url("jdbc:odbc:elsewhere");
    delete(&mut rows, 1)?;
    let mut server = WebRowSet::new();
    server.set_url(&db.url.text());
    server.read_xml(xml_of(&rows)?.as_bytes())?;
    server.accept_changes()?;
    assert_eq!(stored(&connection, MENU), "2,Java,20 3,NULL,NULL");
    assert_eq!(from_xml(xml_of(&rows)?)?.get_url(), Some("jdbc:odbc:elsewhere"));
    Ok(())
}

fn one_column(jdbc_type: JdbcType, values: &[Value]) -> Result<WebRowSet> {
    let (mut rows, mut columns) = (WebRowSet::new(), RowSetMetaData::new());
    columns.add_column("a & <b>", jdbc_type);
    rows.set_meta_data(&columns)?;
    values.iter().try_for_each(|value| insert(&mut rows, &[value])).map(|()| rows)
}

fn every_value_travels_in_every_column(_: &Database) -> Result<()> {
    // New York skips the first of these hours, and has the second twice.
    let (gap, fold) =
        (Date::constant(2031, 3, 9).at(2, 30, 0, 1), Date::constant(2031, 11, 2).at(1, 30, 0, 0));
    let offset = Offset::from_seconds(-3661).unwrap();
    let texts = ["", " ", "\r\n\r\t", "<null/>]]>&amp;\"'", "\u{85}\u{2028}\u{feff}😀", "NULL"];
    let mut values = Vec::from_iter(texts.map(Value::from));
    values.extend([Value::Null, true.into(), i64::MIN.into(), u64::MAX.into(), 0.1_f32.into()]);
    values.extend([f64::NAN, f64::NEG_INFINITY, -0.0, 5e-324, 0.1 + 0.2].map(Value::from));
    values.extend([
        Value::Decimal("-1.500".parse().unwrap()),
        vec![0_u8, 255].into(),
        Value::Bytes(vec![]),
    ]);
    values.extend(
        [gap, fold, Date::constant(1, 1, 1).at(0, 0, 0, 0), DateTime::MAX].map(Value::from),
    );
    values.extend([
        gap.date().into(),
        gap.time().into(),
        OffsetTime::new(gap.time(), offset).into(),
    ]);
    values.push(OffsetDateTime::new(gap, offset).into());
    for jdbc_type in (-16..2015).filter_map(|code| JdbcType::from_code(code).ok()) {
        let mut rows = one_column(jdbc_type, &values)?;
        rows.set_time_zone(TimeZone::posix("EST5EDT,M3.2.0,M11.1.0").unwrap());
        let copy = from_xml(xml_of(&rows)?)?;
        let meta = copy.get_meta_data()?;
        assert_eq!((meta.get_column_label(1)?, meta.get_column_type(1)?), ("a & <b>", jdbc_type));
        assert_eq!(format!("{:?}", copy.to_collection()?), format!("{:?}", rows.to_collection()?));
    }
    Ok(())
}

fn what_xml_cannot_hold_is_refused(_: &Database) -> Result<()> {
    for (text, name) in [("a\0", "U+0000"), ("\u{1b}", "U+001B"), ("\u{ffff}", "U+FFFF")] {
        let error = xml_of(&one_column(JdbcType::VarChar, &["fine".into(), text.into()])?)
            .fails_naming(name);
        assert!(error.message().starts_with("row 2: column 1 (a & <b>)"), "{error}");
    }
    one_column(JdbcType::VarChar, &[])?.write_xml(&mut [0; 100][..]).fails_naming("not be written");
    Ok(())
}
