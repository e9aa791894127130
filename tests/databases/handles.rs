//! How long connections, statements and result sets live, and where they may go.

use std::any::Any;
use std::thread;

use odbridge::Result;

use crate::support::{Database, Failure};

on_all!(
    handles_drop_in_any_order,
    a_result_set_keeps_its_parents_alive,
    dropping_never_commits,
    borrowed_text_outlives_a_re_execution_and_a_close,
    closed_objects_say_so,
    threads_share_one_connection,
    closing_races_with_reading,
    raw_handles_are_lent_while_open,
);
on_servers!(the_last_handle_ends_the_session, dropped_statements_are_freed_on_the_server);

fn handles_drop_in_any_order(db: &Database) -> Result<()> {
    db.with_numbers(1..=3);
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for (order, close_first) in orders.into_iter().flat_map(|order| [(order, false), (order, true)])
    {
        let connection = db.connect();
        connection.set_auto_commit(false)?;
        connection.execute("DELETE FROM t WHERE a = 3", ())?;
        let mut query = connection.prepare_statement("SELECT a FROM t")?;
        query.set_fetch_size(1)?;
        let mut rows = query.execute_query()?;
        assert!(rows.next()?);
        if close_first {
            connection.close()?;
        }
        let mut handles: [Option<Box<dyn Any>>; 3] =
            [Some(Box::new(connection)), Some(Box::new(query)), Some(Box::new(rows))];
        order.into_iter().for_each(|index| handles[index] = None);
        assert_eq!(db.committed(), [1, 2, 3]);
    }
    Ok(())
}

fn a_result_set_keeps_its_parents_alive(db: &Database) -> Result<()> {
    let statement = db.with_numbers(1..=100).create_statement()?;
    statement.set_fetch_size(7)?;
    let rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
    drop(statement);
    let connection = rows.get_statement()?.expect("a statement made it").get_connection()?;
    assert_eq!(connection.query_one::<i64>("SELECT COUNT(*) FROM t", ())?, 100);
    drop(connection);

    let description = rows.get_meta_data()?;
    let reader = thread::spawn(|| rows.into_rows::<i64>().collect::<Result<Vec<_>>>());
    assert!(reader.join().unwrap()?.into_iter().eq(1..=100));
    assert_eq!(description.get_column_label(1)?, "a");
    Ok(())
}

fn dropping_never_commits(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    drop(connection.clone());
    assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 1);
    drop(connection);
    assert_eq!(db.connect().execute("INSERT INTO t VALUES (1)", ())?, 1);
    Ok(())
}

fn the_last_handle_ends_the_session(db: &Database) -> Result<()> {
    let connection = db.connect();
    let session = db.session_of(&connection);
    let statement = connection.create_statement()?;
    let (_cancel, _abort) = (statement.cancel_handle(), connection.abort_handle());
    let rows = statement.execute_query("SELECT 1")?;
    drop((connection, statement, rows));
    db.wait_for_end_of(session);
    Ok(())
}

fn dropped_statements_are_freed_on_the_server(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    for number in 0..1000 {
        let sql = format!("SELECT a + {number} FROM t WHERE a = ?");
        assert_eq!(connection.query_one::<i64>(&sql, (1,))?, number + 1);
    }
    let open: i64 = connection.query_one(
        db.pick(
            "",
            "SELECT COUNT(*) FROM pg_prepared_statements",
            "SELECT SUM(IF(variable_name = 'COM_STMT_PREPARE', 1, -1) * variable_value) \
             FROM information_schema.session_status \
             WHERE variable_name IN ('COM_STMT_PREPARE', 'COM_STMT_CLOSE')",
        ),
        (),
    )?;
    assert!(open < 500, "{open} statements are still prepared");
    Ok(())
}

fn borrowed_text_outlives_a_re_execution_and_a_close(db: &Database) -> Result<()> {
    let connection = db.connect();
    let statement = connection.create_statement()?;
    let mut first = statement.execute_query("SELECT 'first'")?;
    assert!(first.next()?);
    let text: &str = first.get(1)?;

    let mut second = statement.execute_query("SELECT 'other'")?;
    assert!(second.next()?);
    assert_eq!((text, second.get::<&str>(1)?), ("first", "other"));
    first.get_string(1).fails_naming("closed");
    drop(second);
    connection.close()?;
    assert_eq!(text, "first");
    Ok(())
}

fn closed_objects_say_so(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    insert.set_int(1, 2)?;
    insert.close()?;
    let statement = connection.create_statement()?;
    let mut rows = statement.execute_query("SELECT a FROM t")?;
    assert!(rows.next()?);
    rows.close()?;
    for outcome in [
        insert.execute_update().map(drop),
        insert.set_int(1, 3),
        insert.add_batch(),
        insert.get_max_rows().map(drop),
        insert.get_warnings().map(drop),
        rows.next().map(drop),
        rows.get_int(1).map(drop),
        rows.was_null().map(drop),
        rows.get_meta_data().map(drop),
    ] {
        outcome.fails_naming("closed");
    }
    assert_eq!(connection.query_all::<i64>("SELECT a FROM t", ())?, [1]);

    connection.clone().close()?;
    for outcome in [
        connection.create_statement().map(drop),
        connection.prepare_statement("SELECT 1").map(drop),
        connection.native_sql("SELECT 1").map(drop),
        connection.get_auto_commit().map(drop),
        connection.set_auto_commit(false),
        connection.get_catalog().map(drop),
        connection.get_warnings().map(drop),
        connection.transaction().map(drop),
    ] {
        outcome.fails_with("08003");
    }
    statement.execute("DELETE FROM t").fails_naming("closed");
    rows.close()?;
    statement.close()?;
    connection.close()
}

fn threads_share_one_connection(db: &Database) -> Result<()> {
    let connection = &db.with_numbers([]);
    connection.set_auto_commit(false)?;
    thread::scope(|scope| {
        for start in [0, 50, 100, 150] {
            scope.spawn(move || {
                for number in start..start + 50 {
                    connection.execute("INSERT INTO t VALUES (?)", (number,)).unwrap();
                    let sql = "SELECT a FROM t WHERE a BETWEEN ? AND ? ORDER BY a";
                    let own: Vec<i64> = connection.query_all(sql, (start, number)).unwrap();
                    assert!(own.into_iter().eq(start..=number));
                }
            });
        }
    });
    connection.commit()?;
    assert!(db.committed().into_iter().eq(0..200));
    Ok(())
}

/// A close from another thread must look like an error, never like the end of the rows.
fn closing_races_with_reading(db: &Database) -> Result<()> {
    db.with_numbers(1..=2000);
    for _ in 0..10 {
        let connection = db.connect();
        let statement = connection.create_statement()?;
        statement.set_fetch_size(3)?;
        let rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
        let closer = thread::spawn(move || connection.close());
        match rows.into_rows::<i64>().collect::<Result<Vec<_>>>() {
            Ok(numbers) => assert!(numbers.into_iter().eq(1..=2000)),
            failure => drop(failure.fails_naming("closed")),
        }
        closer.join().unwrap()?;
    }
    Ok(())
}

fn raw_handles_are_lent_while_open(db: &Database) -> Result<()> {
    let connection = db.connect();
    let (statement, prepared) =
        (connection.create_statement()?, connection.prepare_statement("SELECT 1")?);
    let mut addresses = vec![
        0,
        connection.with_raw_handle(|handle| handle.addr())?,
        statement.with_raw_handle(|handle| handle.addr())?,
        prepared.with_raw_handle(|handle| handle.addr())?,
    ];
    assert_eq!(connection.clone().with_raw_handle(|handle| handle.addr())?, addresses[1]);
    addresses.sort_unstable();
    addresses.dedup();
    assert_eq!(addresses.len(), 4, "the handles are distinct and not null");

    statement.close()?;
    statement.with_raw_handle(drop).fails_naming("closed");
    connection.close()?;
    connection.with_raw_handle(drop).fails_with("08003");
    Ok(())
}
