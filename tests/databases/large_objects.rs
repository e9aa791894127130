//! Streams and large objects, at sizes that take them through the temporary file and in pieces.

use std::io::{self, Read};
use std::time::Duration;

use odbridge::{
    Blob, Clob, Concurrency, Connection, JdbcType, LobReader, Result, ResultSet, ResultSetType,
    StatementOptions, Value,
};

use crate::support::{Database, Engine, Failure, PATIENCE, interrupted};

on_all!(
    long_streams_come_back_whole,
    a_statement_alternates_between_long_and_short_values,
    a_long_value_after_a_short_one_spares_the_other_parameters,
    a_bad_reader_writes_no_row,
    a_batch_holds_long_values,
    a_cancel_never_leaves_part_of_a_value,
    a_scrollable_result_keeps_and_updates_long_values,
    long_values_pass_other_encodings_and_the_worker,
    long_text_with_a_nul_is_never_cut,
    a_function_takes_and_gives_a_long_value,
);
on_servers!(a_timeout_ends_a_wait_with_a_long_value, a_procedure_takes_and_gives_long_values);
on!([sqlite]: long_cells_of_any_type_in_any_column);

/// Above this a parameter is sent in pieces, and above `READ` a column is read in pieces.
const SENT: usize = 1_200_000;
const READ: usize = 4_400_000;
const QUERY: &str = "SELECT id, bytes, words FROM t ORDER BY id";
const INSERT: &str = "INSERT INTO t VALUES (?, ?, ?)";

/// Of about `size` bytes. The period is odd, so the characters straddle every kind of boundary.
fn text(seed: usize, size: usize) -> String {
    format!("{seed:04}é茶😀").repeat(size / 13)
}

fn bytes(seed: usize, size: usize) -> Vec<u8> {
    Vec::from_iter((0..251).map(|at| (seed + at * 3) as u8)).repeat(size / 251)
}

fn table(db: &Database) -> Connection {
    db.set_up(&["CREATE TABLE t (id INTEGER PRIMARY KEY, bytes $BLOB, words $TEXT)"])
}

fn drain(reader: Option<LobReader>) -> Vec<u8> {
    let mut all = Vec::new();
    reader.unwrap().read_to_end(&mut all).unwrap();
    all
}

fn insert_all(connection: &Connection, sizes: &[usize]) -> Result<()> {
    let mut insert = connection.prepare_statement(INSERT)?;
    for (id, &size) in sizes.iter().enumerate() {
        insert.set_int(1, id as i32)?;
        insert.set_binary_stream(2, &bytes(id, size)[..])?;
        insert.set_character_stream(3, text(id, size).as_bytes())?;
        assert_eq!(insert.execute_update()?, 1);
    }
    Ok(())
}

#[track_caller]
fn assert_row(rows: &ResultSet, seed: usize, size: usize) -> Result<()> {
    assert!(drain(rows.get_binary_stream(2)?) == bytes(seed, size), "bytes of {seed}");
    assert!(drain(rows.get_character_stream(3)?) == text(seed, size).as_bytes(), "text of {seed}");
    Ok(())
}

fn assert_table(connection: &Connection, sizes: &[usize]) -> Result<()> {
    let mut rows = connection.create_statement()?.execute_query(QUERY)?;
    for (id, &size) in sizes.iter().enumerate() {
        assert!(rows.next()?);
        assert_row(&rows, id, size)?;
    }
    assert!(!rows.next()?);
    Ok(())
}

fn long_streams_come_back_whole(db: &Database) -> Result<()> {
    let (connection, size) = (table(db), 2 * READ);
    insert_all(&connection, &[size])?;
    let mut rows = connection.create_statement()?.execute_query(QUERY)?;
    assert!(rows.next()?);
    assert_row(&rows, 0, size)?;
    assert!(rows.get::<&str>(3)? == text(0, size));
    assert!(rows.get_object(2)? == Value::Bytes(bytes(0, size)));
    let (clob, text_as_blob) = (rows.get::<Clob>(3)?, rows.get::<Blob>(3)?);
    connection.close()?;
    assert_eq!(clob.length()?, size as u64 / 13 * 7);
    assert_eq!(clob.get_sub_string(7 * 500_000 + 5, 3)?, "é茶😀");
    assert_eq!(text_as_blob.get_bytes(13 * 500_000 + 5, 2)?, "é".as_bytes());
    Ok(())
}

fn a_statement_alternates_between_long_and_short_values(db: &Database) -> Result<()> {
    let (connection, sizes) = (table(db), [SENT, 300, SENT + 70_000, SENT, 0, 100_000]);
    insert_all(&connection, &sizes)?;
    assert_table(&connection, &sizes)?;
    let mut find = connection.prepare_statement("SELECT id FROM t WHERE bytes = ? AND id < ?")?;
    find.set_binary_stream(1, &bytes(3, SENT)[..])?;
    for (below, found) in [(9, true), (3, false), (4, true)] {
        find.set_int(2, below)?;
        assert_eq!(find.execute_query()?.next()?, found);
    }
    Ok(())
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the tape snapped"))
    }
}

fn a_long_value_after_a_short_one_spares_the_other_parameters(db: &Database) -> Result<()> {
    let connection = table(db);
    let mut insert =
        connection.prepare_statement("INSERT INTO t (bytes, words, id) VALUES (?, ?, ?)")?;
    let sizes = [(300, 30), (SENT, 30), (300, SENT), (SENT, SENT), (300, 30), (300, SENT)];
    let mut expected = Vec::new();
    for batched in [false, true] {
        for (binary, textual) in sizes {
            let id = expected.len();
            let (bytes, words) = (bytes(id, binary), text(id, textual));
            insert.set_binary_stream(1, &bytes[..])?;
            insert.set_character_stream(2, words.as_bytes())?;
            insert.set_object(3, id)?;
            if batched { insert.add_batch() } else { insert.execute_update().map(drop) }?;
            expected.push((id, bytes, words));
        }
    }
    insert.execute_batch()?;
    let stored: Vec<(usize, Vec<u8>, String)> = connection.query_all(QUERY, ())?;
    assert!(stored == expected);
    Ok(())
}

fn a_bad_reader_writes_no_row(db: &Database) -> Result<()> {
    let (connection, long) = (table(db), text(0, SENT));
    let mut insert = connection.prepare_statement(INSERT)?;
    insert.set_parameters((0, bytes(0, 300), "earlier"))?;
    insert.set_character_stream(3, long.as_bytes().chain(Broken)).fails_naming("the tape snapped");
    insert.execute_update().fails_naming("parameter 3 is not set");
    insert.set_character_stream(3, &long.as_bytes()[..long.len() - 1]).fails_with("22021");
    insert.set_character_stream(3, &b"a\xffb"[..]).fails_naming("at byte 1");
    insert.set_character_stream_with(3, "чай".as_bytes(), 6).fails_with("22026");
    insert.set_binary_stream_with(2, long.as_bytes(), 1 << 40).fails_with("22026");
    insert.execute_update().fails_with("07002");
    insert_all(&connection, &[SENT])?;
    insert_all(&connection, &[SENT]).fails_with("23");
    assert_table(&connection, &[SENT])
}

fn a_batch_holds_long_values(db: &Database) -> Result<()> {
    let connection = table(db);
    let sizes: Vec<_> = (0..40).map(|id| if id % 18 == 1 { SENT } else { 300 }).collect();
    let mut insert = connection.prepare_statement(INSERT)?;
    for (id, &size) in sizes.iter().enumerate() {
        let blob = Blob::from_reader(&bytes(id, size)[..], None)?;
        insert.set_parameters((
            id as i32,
            blob,
            Clob::from_reader(text(id, size).as_bytes(), None)?,
        ))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 40]);
    assert_table(&connection, &sizes)
}

fn a_cancel_never_leaves_part_of_a_value(db: &Database) -> Result<()> {
    let (connection, value) = (table(db), bytes(0, 2 * SENT));
    let mut insert = connection.prepare_statement(INSERT)?;
    insert.set_parameters((0, Blob::from_reader(&value[..], None)?, ""))?;
    let cancel = insert.cancel_handle();
    let stop = interrupted(
        // The pieces take a small part of each round, and a cancel after the last one comes too late.
        || {
            for _ in 0..100 {
                cancel.cancel();
                std::thread::sleep(Duration::from_millis(1));
            }
        },
        || {
            (1..2_000).find_map(|id| {
                insert.set_int(1, id).unwrap();
                let outcome = insert.execute_update();
                let _ = connection.execute("DELETE FROM t WHERE LENGTH(bytes) = ?", (value.len(),));
                outcome.err()
            })
        },
    );
    assert_eq!(stop.unwrap().sql_state(), "HY008");
    insert.set_int(1, 0)?;
    insert.execute_update()?;
    let lengths: Vec<usize> = connection.query_all("SELECT LENGTH(bytes) FROM t", ())?;
    assert!(!lengths.is_empty() && lengths.iter().all(|&it| it == value.len()), "{lengths:?}");
    Ok(())
}

fn a_scrollable_result_keeps_and_updates_long_values(db: &Database) -> Result<()> {
    let mut sizes = [300; 24];
    (sizes[1], sizes[20]) = (READ, READ);
    insert_all(&table(db), &sizes)?;
    let connection = db.url.with("odbridge.memory_budget", 0).connect()?;
    let options = StatementOptions::new()
        .result_set_type(ResultSetType::ScrollInsensitive)
        .concurrency(Concurrency::Updatable);
    let mut rows = connection.create_statement_with(options)?.execute_query(QUERY)?;
    for id in [23, 20, 1, 0] {
        assert!(rows.absolute(id as i64 + 1)?);
        assert_row(&rows, id, sizes[id])?;
    }
    sizes[0] = SENT;
    rows.update_binary_stream("bytes", &bytes(0, SENT)[..])?;
    rows.update_character_stream("words", text(0, SENT).as_bytes())?;
    rows.update_character_stream("words", Broken).fails_with("58030");
    assert_row(&rows, 0, SENT)?;
    rows.update_row()?;
    assert_row(&rows, 0, SENT)?;
    assert_table(&connection, &sizes)
}

fn long_values_pass_other_encodings_and_the_worker(db: &Database) -> Result<()> {
    let plain = table(db);
    let connection = db.url.with("odbridge.dialect", "generic").connect()?;
    connection.set_network_timeout(Duration::from_secs(60))?;
    insert_all(&connection, &[READ])?;
    assert_table(&connection, &[READ])?;
    if db.engine == Engine::Mariadb {
        let (wide, long) = (db.url.with("odbridge.charset", "utf-16").connect()?, text(0, READ));
        wide.execute("UPDATE t SET words = ?", (Clob::from_reader(long.as_bytes(), None)?,))?;
        // In UTF-16 the driver would count a surrogate pair as one unit, and run out of room.
        assert!(wide.query_one::<String>("SELECT words FROM t", ())? == long);
        let read: Clob = wide.query_one("SELECT REPLACE(words, ?, '') FROM t", ("😀",))?;
        assert!(drain(read.get_character_stream().ok()) == long.replace('😀', "").as_bytes());
    }
    assert_table(&plain, &[READ])
}

fn long_text_with_a_nul_is_never_cut(db: &Database) -> Result<()> {
    let (connection, long) = (table(db), text(0, READ) + "\0end");
    let (blob, clob) =
        (Blob::from_reader(long.as_bytes(), None)?, Clob::from_reader(long.as_bytes(), None)?);
    let outcome = connection.execute(INSERT, (0, blob, clob));
    if db.engine == Engine::Mariadb {
        outcome?;
        assert!(connection.query_one::<String>("SELECT words FROM t", ())? == long);
    } else {
        outcome.fails_naming("NUL");
    }
    Ok(())
}

fn a_function_takes_and_gives_a_long_value(db: &Database) -> Result<()> {
    let mut call = db.connect().prepare_call("{? = call upper(?)}")?;
    call.register_out_parameter(1, JdbcType::Clob)?;
    call.set_character_stream(2, io::repeat(b'a').take(READ as u64))?;
    call.execute()?;
    assert!(drain(call.get_character_stream(1)?) == vec![b'A'; READ]);
    Ok(())
}

fn a_timeout_ends_a_wait_with_a_long_value(db: &Database) -> Result<()> {
    let (holder, waiter) = (table(db), db.connect());
    holder.set_auto_commit(false)?;
    insert_all(&holder, &[300])?;
    let mut insert = waiter.prepare_statement(INSERT)?;
    insert.set_query_timeout(Duration::from_millis(500))?;
    insert.set_int(1, 0)?;
    insert.set_binary_stream(2, &bytes(0, SENT)[..])?;
    insert.set_character_stream(3, text(0, SENT).as_bytes())?;
    insert.execute_update().fails_naming("timeout");
    holder.rollback()?;
    insert.set_query_timeout(PATIENCE)?;
    insert.execute_update()?;
    assert_table(&waiter, &[SENT])
}

fn a_procedure_takes_and_gives_long_values(db: &Database) -> Result<()> {
    let postgresql = "CREATE PROCEDURE twice(INOUT b bytea, OUT c text) LANGUAGE plpgsql \
        AS $$ BEGIN b := b || b; c := repeat('é', 2200000); END $$";
    let mariadb = "CREATE PROCEDURE twice(INOUT b LONGBLOB, OUT c LONGTEXT) \
        BEGIN SET b = CONCAT(b, b), c = REPEAT('é', 2200000); END";
    let connection = db.set_up(&[db.pick("", postgresql, mariadb)]);
    let mut call = connection.prepare_call("{call twice(?, ?)}")?;
    call.register_out_parameter(1, JdbcType::Blob)?;
    call.register_out_parameter(2, JdbcType::Clob)?;
    for value in [bytes(0, 2 * SENT), bytes(1, 300), Vec::new()] {
        call.set_binary_stream(1, &value[..])?;
        call.execute()?;
        assert!(drain(call.get_binary_stream(1)?) == value.repeat(2));
        assert!(call.get_object(1)? == Value::Bytes(value.repeat(2)));
        assert_eq!(call.get_clob(2)?.unwrap().get_sub_string(2_200_000, 9)?, "é");
    }
    Ok(())
}

fn long_cells_of_any_type_in_any_column(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (untyped, bytes BLOB, words TEXT)"]);
    let (blob, words) = (bytes(0, READ), text(0, READ));
    connection.execute(
        "INSERT INTO t VALUES (NULL, NULL, NULL), (?, ?, CAST(? AS TEXT))",
        (&blob, &words, vec![0xff_u8; READ]),
    )?;
    let mut rows =
        connection.create_statement()?.execute_query("SELECT * FROM t ORDER BY rowid")?;
    assert!(rows.next()? && rows.next()?);
    assert!(drain(rows.get_binary_stream(1)?) == blob);
    assert!(drain(rows.get_character_stream(2)?) == words.as_bytes());
    rows.get_clob(3).fails_with("22021");
    assert!(drain(rows.get_binary_stream(3)?) == vec![0xff; READ]);
    Ok(())
}
