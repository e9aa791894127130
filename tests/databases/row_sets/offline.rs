//! A cached row set away from its database: edits, undoing, pages, copies and filters.

use std::thread;

use odbridge::*;

use super::{MENU, cached, delete, insert, rest, shop, shown, stored, update};
use crate::support::{Database, Failure};

on_all!(
    edits_are_seen_and_undone,
    pages_keep_their_changes,
    any_result_can_fill_it,
    a_filter_hides_and_refuses,
);
on!([sqlite]: copies_part_and_shared_views_do_not, random_edits_follow_a_model);
on!([postgresql]: structured_values_need_no_connection);

const ORIGINAL: &str = "1,Mocha,10 2,Java,20 3,NULL,NULL";

fn edits_are_seen_and_undone(db: &Database) -> Result<()> {
    let mut rows = cached(&shop(db), MENU)?;
    update(&mut rows, 1, "name", "Kona")?;
    assert!(rows.row_updated()? && rows.column_updated("name")? && !rows.column_updated(3)?);
    assert_eq!(rest(&mut rows.get_original_row()?), "1,Mocha,10");
    insert(&mut rows, &[&4])?;
    delete(&mut rows, 2)?;
    assert!(rows.row_deleted()?);
    rows.undo_delete()?;
    assert_eq!((rows.get_row()?, rows.get_int("id")?), (2, 2));
    rows.delete_row()?;
    assert_eq!(shown(&mut rows), "1,Kona,10 3,NULL,NULL 4,NULL,NULL");
    assert_eq!((rows.size()?, rest(&mut rows.get_original()?)), (3, ORIGINAL.into()));
    assert_eq!(rows.to_collection_of("id")?, [1, 3, 4].map(Value::from));

    rows.absolute(2)?;
    rows.set_show_deleted(true)?;
    assert!(rows.get_row()? == 3 && rows.previous()? && rows.row_deleted()?);
    rows.delete_row().fails_naming("deleted");
    rows.undo_insert().fails_naming("no pending insert");
    assert!(rows.last()? && rows.row_inserted()?);
    rows.undo_update().fails_naming("no pending update");
    rows.undo_insert()?;
    rows.first()?;
    rows.undo_update()?;
    assert!(!rows.row_updated()? && rows.get::<&str>(2)? == "Mocha");
    update(&mut rows, 3, "bags", 1)?;
    rows.set_original_row()?;
    rows.restore_original()?;
    assert_eq!(rest(&mut rows), "1,Mocha,10 2,Java,20 3,NULL,1");
    rows.release()?;
    assert_eq!((rows.size()?, rows.find_column("bags")?), (0, 3));
    Ok(())
}

fn pages_keep_their_changes(db: &Database) -> Result<()> {
    let (connection, mut rows) = (db.with_numbers(1..=5), CachedRowSet::new());
    rows.next_page().fails_naming("no pages");
    rows.set_page_size(2);
    rows.set_command("SELECT a FROM t ORDER BY a");
    rows.execute_with(&connection)?;
    connection.execute("INSERT INTO t VALUES (0)", ())?;
    assert!(!rows.previous_page()?);
    delete(&mut rows, 1)?;
    assert!(rows.next_page()?);
    insert(&mut rows, &[&9])?;
    assert_eq!(shown(&mut rows), "3 4 9");
    assert!(rows.next_page()? && !rows.next_page()?);
    assert_eq!(rest(&mut rows), "5");
    assert!(rows.previous_page()? && rows.size()? == 3 && rows.previous_page()?);
    assert_eq!(rest(&mut rows), "2");
    rows.accept_changes_with(&connection)?;
    assert_eq!(db.committed(), [0, 2, 3, 4, 5, 9]);
    Ok(())
}

fn any_result_can_fill_it(db: &Database) -> Result<()> {
    let (connection, mut rows) = (shop(db), CachedRowSet::new());
    let updatable = StatementOptions::new().concurrency(Concurrency::Updatable);
    for (bags, options) in [(1, StatementOptions::new()), (2, updatable)] {
        let statement = connection.create_statement_with(options)?;
        statement.set_fetch_size(1)?;
        statement.set_max_rows(2)?;
        let mut source =
            statement.execute_query("SELECT *, id + 1 AS more FROM coffees ORDER BY id")?;
        source.next()?;
        rows.populate(&mut source)?;
        update(&mut rows, 1, "bags", bags)?;
        rows.accept_changes_with(&connection)?;
        assert_eq!(shown(&mut rows), format!("2,Java,{bags},3"));
        source.close()?;
        rows.populate(&mut source).fails_naming("closed");
        assert_eq!(rows.size()?, 1);
    }
    rows.populate(&mut connection.get_meta_data()?.get_table_types()?)?;
    assert!(shown(&mut rows).contains("TABLE") && rows.get_table_name().is_none());
    Ok(())
}

fn a_filter_hides_and_refuses(db: &Database) -> Result<()> {
    let (connection, mut rows) = (shop(db), FilteredRowSet::new());
    rows.set_filter(|row| Ok(row.get_int("bags")? < 15))?;
    rows.set_command(MENU);
    rows.execute_with(&connection)?;
    assert_eq!((shown(&mut rows).as_str(), rows.size()?), ("1,Mocha,10 3,NULL,NULL", 2));
    update(&mut rows, 2, "bags", 15).fails_with("44000");
    rows.update_int("bags", 14)?;
    rows.update_row()?;
    insert(&mut rows, &[&4, &"Kona", &99]).fails_with("44000");
    insert(&mut rows, &[&4, &"Kona", &1])?;
    rows.set_filter(|row| row.get::<i32>("nothing").map(|_| true)).fails_naming("nothing");
    rows.set_filter(|_| panic!("on purpose")).fails_naming("the filter panicked");
    assert_eq!(shown(&mut rows), "1,Mocha,10 3,NULL,14 4,Kona,1");

    rows.set_filter(|row| Ok(row.get::<i32>("bags")? < 15))?;
    rows.absolute(2)?;
    rows.undo_update().fails_with("22002");
    assert_eq!(shown(&mut rows), "1,Mocha,10 4,Kona,1");
    rows.clear_filter()?;
    update(&mut rows, 3, "bags", 14)?;

    rows.set_filter(|row| Ok(row.get_int("id")? == 2))?;
    rows.accept_changes_with(&connection)?;
    rows.clear_filter()?;
    assert_eq!(stored(&connection, MENU), "1,Mocha,10 2,Java,20 3,NULL,14 4,Kona,1");
    assert_eq!(stored(&connection, MENU), rest(&mut rows));
    Ok(())
}

fn copies_part_and_shared_views_do_not(db: &Database) -> Result<()> {
    let mut rows = cached(&shop(db), MENU)?;
    rows.set_key_columns(&["name"])?;
    rows.set_key_columns(&[4]).fails_naming("no column 4");
    update(&mut rows, 3, "bags", 0)?;
    let (mut copy, mut shared) = (rows.create_copy()?, rows.create_shared()?);
    thread::spawn(move || delete(&mut shared, 1)).join().unwrap()?;
    assert_eq!(rows.size()?, 2);
    assert!(rows.previous()? && rows.get_row()? == 1 && rows.get_int(1)? == 2);
    assert_eq!(shown(&mut copy), "1,Mocha,10 2,Java,20 3,NULL,0");
    assert!(copy.last()? && copy.row_updated()? && copy.get_key_columns() == [2]);

    rows.set_read_only(true);
    let (schema, free) = (rows.create_copy_schema()?, rows.create_copy_no_constraints()?);
    assert_eq!((schema.size()?, schema.get_table_name()), (0, Some("coffees")));
    assert!(schema.is_read_only() && !free.is_read_only() && free.get_key_columns().is_empty());
    Ok(())
}

/// Two views of one set of rows, one of them filtered.
fn random_edits_follow_a_model(db: &Database) -> Result<()> {
    let connection = db.with_numbers(0..300);
    for seed in 0..10 {
        let mut random = fastrand::Rng::with_seed(seed);
        let all = cached(&connection, "SELECT a FROM t ORDER BY a")?;
        let mut views = [all.create_shared()?, all].map(FilteredRowSet::from);
        views[1].set_filter(|row| Ok(row.get_long(1)? % 3 != 0))?;
        let mut model = Vec::from_iter(0..300_i64);
        for _ in 0..600 {
            let (which, number) = (random.usize(..2), random.i64(0..1000));
            let (rows, admits) = (&mut views[which], |it: i64| which == 0 || it % 3 != 0);
            let seen = Vec::from_iter((0..model.len()).filter(|&at| admits(model[at])));
            assert_eq!(rows.size()?, seen.len() as u64, "seed {seed}");
            let row = random.usize(..seen.len());
            assert!(rows.absolute(row as i64 + 1)? && rows.get_long(1)? == model[seen[row]]);
            match random.u8(..4) {
                0 => rows.delete_row().map(|()| model.remove(seen[row])).map(drop)?,
                1 if insert(rows, &[&number]).is_ok() => model.push(number),
                2 if update(rows, row as i64 + 1, "a", number).is_ok() => model[seen[row]] = number,
                3 => rows.delete_row().and_then(|()| rows.undo_delete())?,
                _ => assert!(!admits(number)),
            }
        }
        assert_eq!(
            views[0].to_collection_of(1)?,
            Vec::from_iter(model.into_iter().map(Value::from))
        );
    }
    Ok(())
}

fn structured_values_need_no_connection(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TYPE cup AS (size integer, name text)",
        "CREATE TABLE t (id uuid PRIMARY KEY, sizes integer[], cup cup, note jsonb)",
        r#"INSERT INTO t VALUES (gen_random_uuid(), '{1,2}', '(3,tall)', '{"a": 1}')"#,
    ]);
    let mut rows = cached(&db.connect(), "SELECT * FROM t")?;
    rows.first()?;
    assert_eq!(rows.get::<Vec<i32>>("sizes")?, [1, 2]);
    assert_eq!(rows.get::<Struct>("cup")?.get_attributes()[1], "tall".into());
    assert!(matches!(rows.get_object("id")?, Value::Uuid(_)));
    update(&mut rows, 1, "sizes", vec![Some(4), None])?;
    rows.accept_changes_with(&connection)?;
    assert_eq!(stored(&connection, "SELECT sizes FROM t"), "{4,NULL}");
    Ok(())
}
