//! `accept_changes` where nobody interferes.

use std::sync::{Arc, Mutex};

use odbridge::*;

use super::{MENU, cached, delete, insert, shop, shown, stored, update};
use crate::support::{Database, Failure};

on_all!(
    all_changes_are_written_or_none,
    rows_show_what_was_stored,
    changes_join_an_open_transaction,
    aliases_and_odd_names_reach_the_right_column,
    a_table_without_a_key_is_matched_by_its_values,
    a_query_of_several_tables_needs_a_table_name,
    described_columns_are_inserted,
    long_values_are_written,
    a_transaction_is_followed_whoever_ends_it,
    a_change_waits_for_the_one_that_makes_room,
    a_second_copy_of_the_table_is_not_written,
);
on!([sqlite]: a_provider_of_ones_own_gets_the_changes);

fn all_changes_are_written_or_none(db: &Database) -> Result<()> {
    let (connection, mut rows) = (shop(db), CachedRowSet::new());
    connection.execute("CREATE UNIQUE INDEX one_name ON coffees (name)", ())?;
    let before = stored(&connection, MENU);
    rows.set_url(&db.url.text());
    rows.set_command(MENU);
    rows.execute()?;
    delete(&mut rows, 1)?;
    update(&mut rows, 1, "id", 1)?;
    insert(&mut rows, &[&2, &"Java"])?;
    rows.accept_changes().fails_as(ErrorKind::IntegrityConstraintViolation);
    assert_eq!(stored(&connection, MENU), before);
    rows.last()?;
    rows.update_string("name", "'); --")?;
    rows.accept_changes().fails_naming("update_row");
    rows.update_row()?;
    insert(&mut rows, &[&9])?;
    delete(&mut rows, -1)?;
    for _ in 0..2 {
        rows.accept_changes()?;
        assert_eq!(stored(&connection, MENU), "1,Java,20 2,'); --,7 3,NULL,NULL");
    }
    assert!(rows.last()? && !rows.row_inserted()?);
    Ok(())
}

fn rows_show_what_was_stored(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (price DECIMAL(9, 2), day DATE, since $TIMESTAMP, id $IDENTITY)",
    ]);
    let mut rows = cached(&connection, "SELECT * FROM t")?;
    insert(&mut rows, &[&"1.5", &"2031-03-03"])?;
    insert(&mut rows, &[])?;
    rows.accept_changes_with(&connection)?;
    assert_eq!(shown(&mut rows), "1.50,2031-03-03,NULL,1 NULL,NULL,NULL,2");
    update(&mut rows, 1, "price", 2)?;
    delete(&mut rows, 2)?;
    rows.accept_changes_with(&connection)?;
    assert_eq!(stored(&connection, "SELECT * FROM t"), "2.00,2031-03-03,NULL,1");
    Ok(())
}

fn changes_join_an_open_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2]);
    let mut rows = cached(&connection, "SELECT a FROM t ORDER BY a")?;
    connection.set_auto_commit(false)?;
    update(&mut rows, 1, "a", 3)?;
    delete(&mut rows, 2)?;
    rows.accept_changes_with(&connection)?;
    update(&mut rows, 1, "a", 4)?;
    insert(&mut rows, &[&5])?;
    rows.accept_changes_with(&connection)?;
    rows.rollback()?;
    assert_eq!((db.committed(), shown(&mut rows)), (vec![1, 2], "4 5".into()));

    connection.execute("INSERT INTO t VALUES (5)", ())?;
    rows.accept_changes_with(&connection).fails_as(ErrorKind::SyncConflict);
    update(&mut rows, 2, "a", 6)?;
    rows.accept_changes_with(&connection)?;
    rows.commit()?;
    assert_eq!(db.committed(), [4, 5, 6]);
    Ok(())
}

fn aliases_and_odd_names_reach_the_right_column(db: &Database) -> Result<()> {
    let sql = |text: &str| text.replace('"', db.pick("\"", "\"", "`"));
    let connection = db.set_up(&[
        &sql(r#"CREATE TABLE "Odd ? {t}" (id INTEGER PRIMARY KEY, a INTEGER, b INTEGER, "é:x" INTEGER)"#),
        &sql(r#"INSERT INTO "Odd ? {t}" VALUES (1, 5, 5, 5)"#),
    ]);
    let query = sql(r#"SELECT o.ID, a AS b, b AS a, "é:x", a + 0 AS id2 FROM "Odd ? {t}" o"#);
    let mut rows = cached(&connection, &query)?;
    update(&mut rows, 1, "b", 6)?;
    update(&mut rows, 1, "é:x", 8)?;
    rows.accept_changes_with(&connection)?;
    rows.set_table_name("Odd ? {t}");
    update(&mut rows, 1, "a", 7)?;
    rows.accept_changes_with(&connection)?;
    update(&mut rows, 1, "id2", 9)?;
    rows.accept_changes_with(&connection).fails_naming("column 5 (id2) is not a column");
    rows.set_table_name(&sql(r#""Odd ? {t}"; DROP TABLE "Odd ? {t}""#));
    rows.accept_changes_with(&connection).fails_with("42");
    assert_eq!(stored(&connection, &sql(r#"SELECT * FROM "Odd ? {t}""#)), "1,6,7,8");
    Ok(())
}

fn a_table_without_a_key_is_matched_by_its_values(db: &Database) -> Result<()> {
    const ALL: &str = "SELECT * FROM t ORDER BY n, name";
    let connection = db.set_up(&[
        "CREATE TABLE t (n INTEGER, name VARCHAR(9), weight DOUBLE PRECISION)",
        "INSERT INTO t VALUES (1, NULL, 0.1), (2, 'twin', 1), (2, 'twin', 1)",
    ]);
    let mut rows = cached(&connection, ALL)?;
    update(&mut rows, 1, "weight", 0.25)?;
    rows.accept_changes_with(&connection)?;
    delete(&mut rows, 2)?;
    rows.accept_changes_with(&connection).fails_with("21000");
    assert_eq!(stored(&connection, ALL), "1,NULL,0.25 2,twin,1 2,twin,1");

    rows.restore_original()?;
    update(&mut rows, 1, "weight", 0.5)?;
    connection.execute("UPDATE t SET n = 0 WHERE n = 1", ())?;
    rows.accept_changes_with(&connection).fails_as(ErrorKind::SyncConflict);
    let mut conflicts = rows.get_sync_resolver().unwrap();
    conflicts.next_conflict();
    conflicts.keep_ours().fails_naming("without its key");

    let statement = connection.create_statement()?;
    statement.set_max_field_size(2)?;
    rows.populate(&mut statement.execute_query(ALL)?)?;
    delete(&mut rows, 1)?;
    rows.accept_changes_with(&connection).fails_naming("maximum field size");
    Ok(())
}

fn a_query_of_several_tables_needs_a_table_name(db: &Database) -> Result<()> {
    let connection = shop(db);
    db.set_up(&[
        "CREATE TABLE sales (coffee INTEGER, bags INTEGER)",
        "INSERT INTO sales VALUES (2, 99)",
    ]);
    let query = "SELECT c.id, c.name, s.bags FROM coffees c JOIN sales s ON s.coffee = c.id";
    let mut rows = cached(&connection, query)?;
    update(&mut rows, 1, "name", "Kona")?;
    rows.accept_changes_with(&connection).fails_naming("set_table_name");
    rows.set_table_name("coffees");
    rows.accept_changes_with(&connection)?;
    update(&mut rows, 1, "bags", 0)?;
    rows.accept_changes_with(&connection).fails_naming("not a column");
    assert_eq!(stored(&connection, MENU), "1,Mocha,10 2,Kona,20 3,NULL,NULL");
    Ok(())
}

fn described_columns_are_inserted(db: &Database) -> Result<()> {
    let (connection, mut rows, mut columns) =
        (shop(db), CachedRowSet::new(), RowSetMetaData::new());
    insert(&mut rows, &[]).fails_naming("no columns");
    columns.set_column_count(1)?;
    columns.set_column_name(1, "NAME")?;
    columns.set_column_label(1, "coffee")?;
    columns.set_precision(2, 9).fails_naming("no column 2");
    let id = columns.add_column("id", JdbcType::Integer);
    columns.set_nullable(id, Nullability::NoNulls)?;
    rows.set_meta_data(&columns)?;
    let meta = rows.get_meta_data()?;
    assert_eq!((meta.get_column_label(1)?, meta.is_nullable(2)?), ("coffee", Nullability::NoNulls));
    insert(&mut rows, &[&"Kona", &4])?;
    rows.set_table_name("coffees");
    rows.accept_changes_with(&connection)?;
    assert!(stored(&connection, MENU).ends_with(" 4,Kona,7"));
    Ok(())
}

fn a_transaction_is_followed_whoever_ends_it(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a INTEGER, id $IDENTITY)"]);
    let mut rows = cached(&connection, "SELECT * FROM t")?;
    let first = connection.transaction()?;
    insert(&mut rows, &[&1])?;
    rows.accept_changes_with(&first)?;
    rows.accept_changes_with(&db.connect()).fails_naming("another transaction");
    first.commit()?;

    let second = connection.transaction()?;
    insert(&mut rows, &[&2])?;
    rows.accept_changes_with(&second)?;
    update(&mut rows, 2, "a", 3)?;
    drop(second);
    connection.execute("INSERT INTO t (a) VALUES (4)", ())?;
    rows.commit().fails_with("40000");
    rows.accept_changes_with(&connection)?;
    assert_eq!(db.committed(), [1, 3, 4]);
    Ok(())
}

fn a_change_waits_for_the_one_that_makes_room(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=4);
    let mut rows = cached(&connection, "SELECT a FROM t ORDER BY a")?;
    insert(&mut rows, &[&1])?;
    (1..=4).try_for_each(|row| update(&mut rows, row, "a", row + 1))?;
    rows.accept_changes_with(&connection)?;
    assert_eq!(db.committed(), [1, 2, 3, 4, 5]);
    Ok(())
}

fn a_second_copy_of_the_table_is_not_written(db: &Database) -> Result<()> {
    let connection = shop(db);
    let sql =
        "SELECT a.id, a.name, b.name FROM coffees a JOIN coffees b ON b.id = a.id + 1 ORDER BY 1";
    let mut rows = cached(&connection, sql)?;
    rows.set_table_name("coffees");
    rows.first()?;
    rows.update_string(3, "Kona")?;
    rows.update_row()?;
    rows.accept_changes_with(&connection).fails_naming("column 3");
    Ok(())
}

fn long_values_are_written(db: &Database) -> Result<()> {
    let connection =
        db.set_up(&["CREATE TABLE t (id INTEGER PRIMARY KEY, photo $BLOB, story $TEXT)"]);
    let (photo, story) = (Vec::from_iter((0..=255_u8).cycle().take(3 << 20)), "☕".repeat(1 << 20));
    let mut rows = cached(&connection, "SELECT * FROM t")?;
    insert(&mut rows, &[&1, &Blob::from_reader(&mut &photo[..], None)?, &story])?;
    rows.accept_changes_with(&connection)?;
    update(&mut rows, 1, "id", 2)?;
    rows.accept_changes_with(&connection)?;
    assert!(
        connection.query_one::<(i32, Vec<u8>, String)>("SELECT * FROM t", ())? == (2, photo, story)
    );
    Ok(())
}

/// Keeps one number, which it stores doubled.
struct Doubler(Mutex<i64>);

impl SyncProvider for Doubler {
    fn get_provider_id(&self) -> &str {
        "doubler"
    }

    fn read_data(&self, _: &RowSet, _: Option<&Connection>) -> Result<ResultSet> {
        let (mut rows, mut columns) = (CachedRowSet::new(), RowSetMetaData::new());
        columns.add_column("n", JdbcType::BigInt);
        rows.set_meta_data(&columns)?;
        insert(&mut rows, &[&*self.0.lock().unwrap()])?;
        rows.to_result_set()
    }

    fn write_data(
        &self,
        _: &CachedRowSet,
        changes: &mut [RowChange],
        _: Option<&Connection>,
    ) -> Result<()> {
        let ([change], mut number) = (changes, self.0.lock().unwrap()) else { panic!("one row") };
        assert_eq!(
            (change.get_kind(), change.get_updated_columns()),
            (ChangeKind::Update, vec![1])
        );
        if change.get_original().unwrap().get_long(1)? != *number {
            return change.set_conflict(Some(&[(*number).into()]));
        }
        *number = 2 * change.get_current().get_long(1)?;
        change.set_stored(&[(*number).into()])
    }
}

fn a_provider_of_ones_own_gets_the_changes(_: &Database) -> Result<()> {
    let factory = RowSetProvider::new_factory_with(Arc::new(Doubler(Mutex::new(1))));
    let [mut first, mut second] = [(); 2].map(|()| factory.create_cached_row_set());
    for rows in [&mut first, &mut second] {
        rows.execute()?;
        update(rows, 1, "n", 5)?;
    }
    first.accept_changes()?;
    second.accept_changes().fails_as(ErrorKind::SyncConflict);
    let mut conflicts = second.get_sync_resolver().unwrap();
    assert!(conflicts.next_conflict() && conflicts.get_conflict_value(1)? == Some(10.into()));
    conflicts.set_resolved_value(1, 6)?;
    second.accept_changes()?;
    assert_eq!([shown(&mut first), shown(&mut second)], ["10", "12"]);
    insert(&mut first, &[&1])?;
    first.accept_changes().fails_naming("the sync provider panicked");
    Ok(())
}
