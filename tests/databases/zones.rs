//! A zoned value is the same instant, whatever zone the server's session is in.

use odbridge::jiff::tz::Offset;
use odbridge::{Connection, DateTime, OffsetDateTime, OffsetTime, Result, Time};

use crate::support::{Database, Failure};

on_all!(a_zoned_timestamp_keeps_its_instant);
on_servers!(an_instant_survives_a_change_of_zone, a_local_timestamp_ignores_the_zone);
on!([postgresql]:
    both_readings_of_a_repeated_hour_stay_apart,
    a_zone_changed_out_of_sight_gives_no_wrong_instant,
    an_open_result_keeps_the_zone_it_was_read_in,
    the_databases_default_zone_does_not_matter,
    a_zoned_time_keeps_its_offset,
);

const NOON_UTC: DateTime = DateTime::constant(2031, 6, 1, 12, 0, 0, 123_456_000);

fn at_offset(utc: DateTime, minutes: i32) -> OffsetDateTime {
    let local = utc + odbridge::jiff::SignedDuration::from_mins(minutes.into());
    OffsetDateTime::new(local, Offset::from_seconds(minutes * 60).unwrap())
}

fn zoned_table(db: &Database) -> Connection {
    let sql_type = db.pick("TIMESTAMP", "TIMESTAMPTZ", "TIMESTAMP(6) NULL");
    db.set_up(&[&format!("CREATE TABLE t (a {sql_type})")])
}

fn instants(connection: &Connection) -> Result<Vec<DateTime>> {
    let rows = connection.query("SELECT a FROM t ORDER BY a", ())?;
    rows.map_rows(|row| row.get::<OffsetDateTime>(1)?.to_utc()).collect()
}

/// An error is allowed where the bridge cannot know the offset; a wrong instant never is.
#[track_caller]
fn assert_right_or_refused(outcome: Result<Vec<DateTime>>, expected: &[DateTime]) {
    match outcome {
        Ok(read) => assert_eq!(read, expected),
        refusal => drop(refusal.fails_with("22")),
    }
}

fn a_zoned_timestamp_keeps_its_instant(db: &Database) -> Result<()> {
    let connection = zoned_table(db);
    for minutes in [0, 345, -210, 840] {
        connection.execute("INSERT INTO t VALUES (?)", (at_offset(NOON_UTC, minutes),))?;
    }
    assert_eq!(instants(&connection)?, [NOON_UTC; 4]);
    assert_eq!(connection.query_all::<DateTime>("SELECT a FROM t", ())?, [NOON_UTC; 4]);
    Ok(())
}

fn an_instant_survives_a_change_of_zone(db: &Database) -> Result<()> {
    let connection = zoned_table(db);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    insert.set_object(1, at_offset(NOON_UTC, 120))?;
    insert.execute_update()?;

    connection
        .execute(db.pick("", "SET TIME ZONE 'Asia/Tokyo'", "SET time_zone = '+09:00'"), ())?;
    let written = match insert.execute_update() {
        Ok(_) => 2,
        refusal => {
            refusal.fails_naming("zone");
            1
        }
    };
    let epoch = db.pick("", "EXTRACT(EPOCH FROM a)", "UNIX_TIMESTAMP(a)");
    let seconds: Vec<i64> = connection.query_all(&format!("SELECT FLOOR({epoch}) FROM t"), ())?;
    assert_eq!(seconds, vec![1_938_081_600; written]);
    assert_right_or_refused(instants(&connection), &vec![NOON_UTC; written]);
    Ok(())
}

fn a_local_timestamp_ignores_the_zone(db: &Database) -> Result<()> {
    let zone = db.pick("", "SET TIME ZONE 'Europe/Berlin'", "SET time_zone = '+01:00'");
    let connection = db.set_up(&["CREATE TABLE t (a $TIMESTAMP)", zone]);
    let skipped_in_berlin = DateTime::constant(2031, 3, 30, 2, 30, 0, 0);
    connection.execute("INSERT INTO t VALUES (?)", (skipped_in_berlin,))?;
    for reader in [connection, db.connect()] {
        assert_eq!(reader.query_one::<DateTime>("SELECT a FROM t", ())?, skipped_in_berlin);
    }
    Ok(())
}

fn both_readings_of_a_repeated_hour_stay_apart(db: &Database) -> Result<()> {
    let connection = zoned_table(db);
    connection.execute("SET TIME ZONE 'Europe/Berlin'", ())?;
    // Both are 02:30 in Berlin.
    let pair = [0, 1].map(|hour| DateTime::constant(2031, 10, 26, hour, 30, 0, 0));
    connection.execute(
        "INSERT INTO t VALUES (?), (?)",
        (at_offset(pair[0], 120), at_offset(pair[1], 60)),
    )?;
    assert_eq!(instants(&db.connect())?, pair);
    assert_right_or_refused(instants(&connection), &pair);
    Ok(())
}

fn a_zone_changed_out_of_sight_gives_no_wrong_instant(db: &Database) -> Result<()> {
    zoned_table(db).execute("INSERT INTO t VALUES (?)", (at_offset(NOON_UTC, 0),))?;
    db.set_up(&["CREATE FUNCTION travel() RETURNS text LANGUAGE sql \
                 AS $$ SELECT set_config('TimeZone', 'America/Lima', false) $$"]);
    for change in [
        "SELECT set_config('timezone', 'Asia/Kathmandu', false)",
        "SELECT travel()",
        "DO $$ BEGIN PERFORM travel(); END $$",
        "SELECT 1; SET timezone = -7",
        "SET LOCAL TIME ZONE 'Asia/Tokyo'",
        "SET TIME ZONE INTERVAL '+05:30' HOUR TO MINUTE",
    ] {
        println!("{change}");
        let connection = db.connect();
        connection.set_auto_commit(false)?;
        assert_eq!(instants(&connection)?, [NOON_UTC]);
        let statement = connection.create_statement()?;
        statement.execute(change)?;
        while statement.get_more_results()? || statement.get_update_count()?.is_some() {}
        assert_right_or_refused(instants(&connection), &[NOON_UTC]);
        connection.rollback()?;
        assert_eq!(instants(&connection)?, [NOON_UTC]);
    }
    Ok(())
}

fn an_open_result_keeps_the_zone_it_was_read_in(db: &Database) -> Result<()> {
    let connection = zoned_table(db);
    connection
        .execute("INSERT INTO t SELECT ? FROM generate_series(1, 3)", (at_offset(NOON_UTC, 0),))?;
    let statement = connection.create_statement()?;
    statement.set_fetch_size(1)?;
    let rows = statement.execute_query("SELECT a FROM t")?;
    connection.execute("SET TIME ZONE 'Asia/Tokyo'", ())?;
    assert_eq!(rows.into_rows::<DateTime>().collect::<Result<Vec<_>>>()?, [NOON_UTC; 3]);
    Ok(())
}

fn the_databases_default_zone_does_not_matter(db: &Database) -> Result<()> {
    zoned_table(db)
        .execute(&format!("ALTER DATABASE {} SET timezone = 'Asia/Tokyo'", db.name), ())?;
    let connection = db.connect();
    connection.execute("INSERT INTO t VALUES (?)", (at_offset(NOON_UTC, -300),))?;
    assert_eq!(instants(&connection)?, [NOON_UTC]);
    connection.execute("RESET ALL", ())?;
    assert_eq!(instants(&connection)?, [NOON_UTC]);
    Ok(())
}

fn a_zoned_time_keeps_its_offset(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a TIMETZ)", "SET TIME ZONE 'Asia/Tokyo'"]);
    let time = OffsetTime::new(Time::constant(1, 2, 3, 0), Offset::from_seconds(-12_600).unwrap());
    connection.execute("INSERT INTO t VALUES (?)", (time,))?;
    assert_eq!(connection.query_one::<String>("SELECT a::text FROM t", ())?, "01:02:03-03:30");
    assert_eq!(connection.query_one::<OffsetTime>("SELECT a FROM t", ())?, time);
    Ok(())
}
