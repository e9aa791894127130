//! `accept_changes` where others have written too.

use std::thread;
use std::time::Duration;

use odbridge::*;

use super::{MENU, cached, delete, insert, shop, shown, stored, update};
use crate::support::{Database, Failure};

on_all!(
    each_kind_is_reported_and_resolved,
    a_new_key_resolves_an_insert,
    every_type_is_compared_exactly,
    a_change_that_races_with_the_check_is_found,
    no_increment_is_lost,
);
on!([sqlite]: the_generic_dialect_locks_by_writing);

fn conflicts_of(rows: &mut CachedRowSet, connection: &Connection) -> SyncResolver {
    rows.accept_changes_with(connection).fails_as(ErrorKind::SyncConflict);
    rows.get_sync_resolver().unwrap()
}

fn each_kind_is_reported_and_resolved(db: &Database) -> Result<()> {
    type Resolve = fn(&mut SyncResolver) -> Result<()>;
    let by_column: Resolve = |it| match it.get_conflict_row()? {
        None => it.set_resolved_value("name", "back"),
        Some(_) => (1..=3).try_for_each(|column| match it.get_conflict_value(column)? {
            Some(theirs) => it.set_resolved_value(column, theirs),
            None => Ok(()),
        }),
    };
    for (resolve, expected) in [
        (SyncResolver::keep_ours as Resolve, "1,NULL,11 3,NULL,33 4,ours,4 5,calm,7"),
        (SyncResolver::keep_theirs, "1,NULL,10 2,Java,0 4,theirs,4 5,calm,7"),
        (by_column, "1,NULL,11 3,back,33 4,theirs,4 5,calm,7"),
    ] {
        let connection = shop(db);
        let mut rows = cached(&connection, MENU)?;
        update(&mut rows, 1, "bags", 11)?;
        update(&mut rows, 3, "bags", 33)?;
        delete(&mut rows, 2)?;
        insert(&mut rows, &[&4, &"ours"])?;
        insert(&mut rows, &[&5, &"calm"])?;
        db.set_up(&[
            "UPDATE coffees SET name = NULL WHERE id = 1",
            "UPDATE coffees SET bags = 0 WHERE id = 2",
            "DELETE FROM coffees WHERE id = 3",
            "INSERT INTO coffees VALUES (4, 'theirs', 4)",
        ]);
        conflicts_of(&mut rows, &connection);
        let (mut conflicts, mut kinds) = (conflicts_of(&mut rows, &connection), Vec::new());
        assert_eq!(stored(&connection, MENU), "1,NULL,10 2,Java,0 4,theirs,4");
        conflicts.get_status().fails_naming("next_conflict");
        assert!(conflicts.next_conflict());
        assert_eq!(conflicts.get_conflict_value("name")?, Some(Value::Null));
        assert_eq!(conflicts.get_conflict_value("bags")?, None);
        assert!(!conflicts.previous_conflict());
        while conflicts.next_conflict() {
            kinds.push(conflicts.get_status()?);
            resolve(&mut conflicts)?;
        }
        use ChangeKind::*;
        assert_eq!(kinds, [Update, Update, Delete, Insert]);
        rows.accept_changes_with(&connection)?;
        assert!(rows.get_sync_resolver().is_none());
        assert_eq!([stored(&connection, MENU), shown(&mut rows)], [expected; 2]);
        connection.execute("DROP TABLE coffees", ())?;
    }
    Ok(())
}

fn a_new_key_resolves_an_insert(db: &Database) -> Result<()> {
    let connection = shop(db);
    let mut rows = cached(&connection, MENU)?;
    insert(&mut rows, &[&1, &"ours"])?;
    let mut conflicts = conflicts_of(&mut rows, &connection);
    conflicts.next_conflict();
    conflicts.set_resolved_value("name", "Kona")?;
    conflicts.set_resolved_value("id", 4)?;
    rows.accept_changes_with(&connection)?;
    assert_eq!(stored(&connection, MENU), "1,Mocha,10 2,Java,20 3,NULL,NULL 4,Kona,7");
    Ok(())
}

fn every_type_is_compared_exactly(db: &Database) -> Result<()> {
    let float = db.pick("REAL", "REAL", "FLOAT");
    for (number, (declared, before, after)) in (1..).zip([
        ("DOUBLE PRECISION", "1e0 / 3", "0.333333333333"),
        ("DOUBLE PRECISION", db.pick("9e999", "'NaN'", "1e308"), "0"),
        (float, "0.1", "0.10001"),
        ("DECIMAL(9, 2)", "1.1", "1.11"),
        ("VARCHAR(9)", "'a'", "'A'"),
        ("VARCHAR(9)", "'a'", "'a '"),
        ("VARCHAR(9)", "NULL", "''"),
        ("CHAR(9)", "'a'", "NULL"),
        ("BOOLEAN", "TRUE", "FALSE"),
        ("$BLOB", "'ab'", "'ac'"),
        ("$TIMESTAMP", "'2031-03-03 09:30:00.000001'", "'2031-03-03 09:30:00.000002'"),
        ("JSON", "'[1]'", "'[2]'"),
    ]) {
        let connection = db.set_up(&[
            &format!("CREATE TABLE t{number} (id INTEGER PRIMARY KEY, n INTEGER, v {declared})"),
            &format!("INSERT INTO t{number} VALUES (1, 0, {before})"),
        ]);
        let mut rows = cached(&connection, &format!("SELECT * FROM t{number}"))?;
        update(&mut rows, 1, "n", 1)?;
        rows.accept_changes_with(&connection).expect(declared);
        connection.execute(&format!("UPDATE t{number} SET v = {after}"), ())?;
        update(&mut rows, 1, "n", 2)?;
        rows.accept_changes_with(&connection).expect_err(declared);
        assert!(rows.get_sync_resolver().is_some(), "{declared}");
    }
    Ok(())
}

/// Their write is not committed when the check begins.
fn race(db: &Database, connection: &Connection) -> Result<()> {
    let other = shop(db);
    type Change = fn(&mut ResultSet) -> Result<()>;
    let changes: [(Change, _); 2] = [
        (|rows| update(rows, 1, "bags", 11), "UPDATE coffees SET bags = 12 WHERE id = 1"),
        (|rows| insert(rows, &[&4]), "INSERT INTO coffees VALUES (4, 'theirs', 4)"),
    ];
    for (ours, theirs) in changes {
        let mut rows = cached(connection, MENU)?;
        ours(&mut rows)?;
        let open = other.transaction()?;
        open.execute(theirs, ())?;
        thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(Duration::from_millis(300));
                open.commit().unwrap();
            });
            conflicts_of(&mut rows, connection);
        });
    }
    assert_eq!(stored(connection, MENU), "1,Mocha,12 2,Java,20 3,NULL,NULL 4,theirs,4");
    Ok(())
}

fn a_change_that_races_with_the_check_is_found(db: &Database) -> Result<()> {
    race(db, &db.connect())
}

fn the_generic_dialect_locks_by_writing(db: &Database) -> Result<()> {
    race(db, &db.url.with("odbridge.dialect", "generic").connect()?)
}

fn no_increment_is_lost(db: &Database) -> Result<()> {
    let observer = shop(db);
    let count = || -> Result<()> {
        let (connection, mut done) = (db.connect(), 0);
        while done < 15 {
            let mut rows = cached(&connection, MENU)?;
            rows.first()?;
            let more = rows.get_int("bags")? + 1;
            update(&mut rows, 1, "bags", more)?;
            match rows.accept_changes_with(&connection) {
                Err(error) if error.kind() == ErrorKind::SyncConflict => {}
                outcome => outcome.map(|()| done += 1)?,
            }
        }
        Ok(())
    };
    thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(count)).into_iter().try_for_each(|it| it.join().unwrap())
    })?;
    assert_eq!(stored(&observer, "SELECT bags FROM coffees WHERE id = 1"), "70");
    Ok(())
}
