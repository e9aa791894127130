//! XML goes to the JDK's own `WebRowSet`, and comes from it.

use std::fs;
use std::process::Command;
use std::sync::Once;

use odbridge::jiff::tz::TimeZone;
use odbridge::*;

use super::{cached, delete, insert, stored, update, xml_of};
use crate::support::{Database, output_of};

on!([sqlite_dsn, postgresql, mariadb]: both_sides_read_the_same_rows_and_changes);

const ZONE: &str = "America/New_York";
const ALL: &str = "SELECT * FROM t ORDER BY a";

const LISTING: &str = "\
current|1| <Café & 😀> |true|-9223372036854775808|0.1|1.50|2031-07-03|09:30:00|2031-01-03 23:59:59.123
current|2||null|null|null|null|null|null|null
current|3|null to changed|null|null to 7|null|null|null|null|null
deleted|4|gone|null|null|null|null|null|null|null
inserted|5|new|null|null|null|null|null|null|null
";

fn jdk(db: &Database, action: &str) -> String {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/databases/java/Exchange.java");
    const CLASSES: &str = env!("CARGO_TARGET_TMPDIR");
    // The optimising compiler would take more time than these short programs do.
    const QUICK: &str = "-XX:TieredStopAtLevel=1";
    static COMPILED: Once = Once::new();
    COMPILED.call_once(|| {
        let options = [&format!("-J{QUICK}"), "-Xlint:all", "-Werror", source, "-d", CLASSES];
        output_of(Command::new("javac").args(options));
    });
    let arguments = [&format!("-Duser.timezone={ZONE}"), "Exchange", action, "rows.xml"];
    output_of(
        Command::new("java").current_dir(db.folder()).args([QUICK, "-cp", CLASSES]).args(arguments),
    )
}

/// As the Java program lists them.
fn listing(rows: &mut CachedRowSet) -> Result<String> {
    let text = |rows: &ResultSet, column: usize| -> Result<String> {
        Ok(rows.get_object(column)?.to_string().replace("NULL", "null"))
    };
    let mut listing = String::new();
    rows.set_show_deleted(true)?;
    while rows.next()? {
        let (deleted, inserted) = (rows.row_deleted()?, rows.row_inserted()?);
        listing += if deleted {
            "deleted"
        } else if inserted {
            "inserted"
        } else {
            "current"
        };
        for column in 1..=9 {
            listing += "|";
            let mut original = rows.get_original_row()?;
            if original.next()? && rows.column_updated(column)? {
                listing += &(text(&original, column)? + " to ");
            }
            listing += &text(rows, column)?;
        }
        listing += "\n";
    }
    Ok(listing)
}

fn both_sides_read_the_same_rows_and_changes(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        &format!(
            "CREATE TABLE t (a INTEGER PRIMARY KEY, b VARCHAR(20), c {}, d BIGINT, \
             e DOUBLE PRECISION, f DECIMAL(9, 2), g DATE, h TIME, i $TIMESTAMP)",
            db.pick("BOOLEAN", "BOOLEAN", "BIT")
        ),
        "INSERT INTO t VALUES (1, ' <Café & 😀> ', TRUE, -9223372036854775807 - 1, 0.1, 1.5, \
         '2031-07-03', '09:30:00', '2031-01-03 23:59:59.123')",
        "INSERT INTO t (a, b) VALUES (2, ''), (3, NULL), (4, 'gone')",
    ]);
    let (file, mut rows) =
        (db.folder().join("rows.xml"), WebRowSet::from(cached(&connection, ALL)?));
    rows.set_time_zone(TimeZone::get(ZONE).unwrap());
    rows.set_key_columns(&[1])?;
    update(&mut rows, 3, "b", "changed")?;
    update(&mut rows, 3, "d", 7)?;
    delete(&mut rows, 4)?;
    insert(&mut rows, &[&5, &"new"])?;
    fs::write(&file, xml_of(&rows)?).unwrap();
    assert_eq!(jdk(db, "read"), LISTING);

    assert_eq!(jdk(db, "write"), LISTING);
    rows.read_xml(fs::File::open(file).unwrap())?;
    assert_eq!(listing(&mut rows)?, LISTING);
    update(&mut rows, 1, "d", 0)?;
    rows.accept_changes_with(&connection)?;
    assert_eq!(stored(&connection, "SELECT a, d FROM t ORDER BY a"), "1,0 2,NULL 3,7 5,NULL");
    Ok(())
}
