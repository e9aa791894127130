//! The same mistake has the same kind everywhere, and costs nothing but its own statement.

use odbridge::ErrorKind::{self, Data, IntegrityConstraintViolation as Integrity, Syntax};
use odbridge::{Connection, Result};

use crate::support::{Database, Engine, Failure, assert_mentions};

on_all!(
    mistakes_have_the_same_kind,
    each_constraint_has_one_state,
    a_mistake_spares_the_work_before_it,
    an_error_carries_the_databases_own_words,
    a_write_on_a_read_only_connection_has_one_state,
    a_lock_that_is_not_given_up_is_a_timeout,
    an_index_out_of_range_is_named,
    an_unset_parameter_is_named,
    malformed_sql_text_writes_nothing,
    a_failed_batch_has_counts_and_the_kind_of_its_entry,
);
on_servers!(a_value_that_does_not_fit_is_a_data_error, a_missing_privilege_is_class_42);
on!([postgresql]: a_long_message_is_whole);

const MISTAKES: [(&str, ErrorKind); 17] = [
    ("SELEC 1", Syntax),
    ("SELECT (1", Syntax),
    ("SELECT a FROM absent", Syntax),
    ("SELECT absent FROM t", Syntax),
    ("SELECT absent(1)", Syntax),
    ("SELECT a FROM t, u", Syntax),
    ("CREATE TABLE t (a INTEGER)", Syntax),
    ("CREATE TABLE v (a INTEGER, a INTEGER)", Syntax),
    ("DROP TABLE absent", Syntax),
    ("INSERT INTO t (absent) VALUES (1)", Syntax),
    ("INSERT INTO t (a) VALUES (1, 2)", Syntax),
    ("INSERT INTO t VALUES (1, 1)", Integrity),
    ("INSERT INTO t VALUES (2, NULL)", Integrity),
    ("INSERT INTO t (a) VALUES (2)", Integrity),
    ("INSERT INTO t VALUES (2, -1)", Integrity),
    ("INSERT INTO u VALUES (9)", Integrity),
    ("DELETE FROM t", Integrity),
];

/// Reports every mismatch at once, run directly and prepared.
fn assert_kinds(connection: &Connection, mistakes: &[(&str, ErrorKind)]) -> Result<()> {
    let mut wrong = Vec::new();
    for &(sql, kind) in mistakes {
        for outcome in [
            connection.create_statement()?.execute(sql),
            connection.prepare_statement(sql).and_then(|mut prepared| prepared.execute()),
        ] {
            if !outcome.as_ref().is_err_and(|error| error.kind() == kind) {
                wrong.push(format!("{sql}: expected {kind:?}, got {outcome:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    Ok(())
}

fn with_constraints(db: &Database) -> Connection {
    db.set_up(&[
        "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER NOT NULL CHECK (b > 0))",
        "CREATE TABLE u (a INTEGER, FOREIGN KEY (a) REFERENCES t (a))",
        "INSERT INTO t VALUES (1, 1)",
        "INSERT INTO u VALUES (1)",
    ])
}

fn mistakes_have_the_same_kind(db: &Database) -> Result<()> {
    let connection = with_constraints(db);
    assert_kinds(&connection, &MISTAKES)?;
    assert_kinds(&connection, &[("SELECT ABS(-9223372036854775807 - 1)", Data)])?;
    connection.set_auto_commit(false)?;
    assert_kinds(&connection, &MISTAKES)
}

fn a_mistake_spares_the_work_before_it(db: &Database) -> Result<()> {
    let connection = with_constraints(db);
    connection.set_auto_commit(false)?;
    let mut losses = Vec::new();
    for (key, (sql, _)) in (100_i64..).zip(MISTAKES) {
        for (key, prepared) in [(key, false), (key + 100, true)] {
            connection.execute("INSERT INTO t VALUES (?, 1)", (key,))?;
            match prepared {
                true => connection.prepare_statement(sql).and_then(|mut it| it.execute()).fails(),
                false => connection.create_statement()?.execute(sql).fails(),
            };
            connection.commit()?;
            if !db.committed().contains(&key) {
                losses.push(format!("{sql} (prepared: {prepared})"));
            }
        }
    }
    assert!(losses.is_empty(), "commit succeeded, and the work is gone, after {losses:#?}");
    Ok(())
}

fn a_value_that_does_not_fit_is_a_data_error(db: &Database) -> Result<()> {
    let connection =
        db.set_up(&["CREATE TABLE t (a SMALLINT, b VARCHAR(3), c DATE, d DECIMAL(4, 2))"]);
    assert_kinds(
        &connection,
        &[
            ("INSERT INTO t (a) VALUES (70000)", Data),
            ("INSERT INTO t (a) VALUES ('abc')", Data),
            ("INSERT INTO t (a) VALUES ('1abc')", Data),
            ("INSERT INTO t (a) VALUES (1 / 0)", Data),
            ("INSERT INTO t (c) VALUES ('2031-02-30')", Data),
            ("INSERT INTO t (d) VALUES (100)", Data),
        ],
    )?;
    let error = connection.execute("INSERT INTO t (b) VALUES (?)", ("abcd",)).fails_with("22001");
    assert!(!error.data_truncation().expect("it is a truncation").read);
    db.assert_nothing_committed();
    Ok(())
}

fn each_constraint_has_one_state(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER NOT NULL CHECK (b > 0))",
        "CREATE TABLE u (a INTEGER, FOREIGN KEY (a) REFERENCES t (a))",
        "INSERT INTO t VALUES (1, 1)",
        "INSERT INTO u VALUES (1)",
    ]);
    for (sql, state) in [
        ("INSERT INTO t VALUES (2, NULL)", "23502"),
        ("INSERT INTO u VALUES (9)", "23503"),
        ("DELETE FROM t", "23503"),
        ("INSERT INTO t VALUES (1, 1)", "23505"),
        ("UPDATE t SET b = 0", "23514"),
    ] {
        connection.execute(sql, ()).fails_with(state);
    }
    Ok(())
}

fn a_missing_privilege_is_class_42(db: &Database) -> Result<()> {
    db.with_numbers([1]);
    let user = &db.name;
    let clause = db.pick("", "PASSWORD", "IDENTIFIED BY");
    db.set_up(&[
        &format!("CREATE USER {user} {clause} 'reader'"),
        &format!("GRANT SELECT ON t TO {user}"),
    ]);
    let reader = db.url.with("UID", user).with("PWD", "reader").connect()?;
    reader.execute("DELETE FROM t", ()).fails_with("42");
    assert_eq!(reader.query_one::<i64>("SELECT a FROM t", ())?, 1);
    Ok(())
}

fn an_error_carries_the_databases_own_words(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    connection.query("SELECT a FROM таблица", ()).fails_naming("таблица");
    let error = connection.execute("INSERT INTO t VALUES (1)", ()).fails_with("23");
    assert_mentions(&error, db.pick("UNIQUE", "t_pkey", "Duplicate"));
    assert!(!error.message().contains("Error while"), "{error}");
    // PostgreSQL has no numbers for its errors.
    assert_eq!(error.vendor_code(), db.pick(19, 0, 1062));
    assert!(error.kind().is_non_transient());
    Ok(())
}

fn a_long_message_is_whole(db: &Database) -> Result<()> {
    let sql = "DO $$ BEGIN RAISE EXCEPTION '<%>', repeat('é', 1500); END $$";
    db.connect().execute(sql, ()).fails_naming(&format!("<{}>", "é".repeat(1500)));
    Ok(())
}

fn a_write_on_a_read_only_connection_has_one_state(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_read_only(true)?;
    connection.execute("INSERT INTO t VALUES (1)", ()).fails_with("25006");
    db.assert_nothing_committed();
    Ok(())
}

fn a_lock_that_is_not_given_up_is_a_timeout(db: &Database) -> Result<()> {
    let holder = db.with_numbers([1]);
    holder.set_auto_commit(false)?;
    holder.execute("UPDATE t SET a = 2", ())?;
    let waiter = match db.engine {
        Engine::Sqlite => db.url.with("Timeout", 100).connect()?,
        Engine::Postgresql => db.set_up(&["SET lock_timeout = 100"]),
        Engine::Mariadb => db.set_up(&["SET innodb_lock_wait_timeout = 1"]),
    };
    waiter.execute("DELETE FROM t", ()).fails_as(ErrorKind::Timeout);
    holder.commit()?;
    assert_eq!(waiter.execute("DELETE FROM t", ())?, 1);
    Ok(())
}

fn an_index_out_of_range_is_named(db: &Database) -> Result<()> {
    let mut query = db.with_numbers([7]).prepare_statement("SELECT a FROM t WHERE a = ?")?;
    query.set_int(1, 7)?;
    let mut rows = query.execute_query()?;
    assert!(rows.next()?);
    // 65537 is 1 when cut to ODBC's 16 bits.
    for index in [0, 2, 65_537, usize::MAX] {
        for outcome in [
            query.set_int(index, 8),
            query.get_parameter_meta_data()?.get_parameter_type(index).map(drop),
            rows.get_int(index).map(drop),
            rows.get_meta_data()?.get_column_label(index).map(drop),
        ] {
            assert_mentions(&outcome.fails_with("07009"), &index.to_string());
        }
    }
    rows.get_int("absent").fails_naming("absent");
    assert_eq!(rows.get_int(1)?, 7);
    assert!(query.execute_query()?.next()?);
    Ok(())
}

fn an_unset_parameter_is_named(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a INTEGER, b INTEGER, c INTEGER)"]);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
    insert.set_int(1, 1)?;
    insert.set_int(3, 1)?;
    assert_mentions(&insert.execute_update().fails_with("07"), "2");
    assert_mentions(&insert.add_batch().fails_with("07"), "2");
    assert!(insert.execute_batch()?.is_empty());
    connection.create_statement()?.execute("INSERT INTO t VALUES (?, 1, 1)").fails();
    db.assert_nothing_committed();
    Ok(())
}

fn malformed_sql_text_writes_nothing(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2]);
    let statement = connection.create_statement()?;
    let nested = format!("DELETE FROM t WHERE a = {}", "{fn ABS(".repeat(100_000));
    for (sql, cause) in [
        ("DELETE FROM t WHERE a = {fn ABS(1)", "{"),
        ("DELETE FROM t WHERE a = 1}", "}"),
        ("DELETE FROM t WHERE {d '2031-02-30'} IS NOT NULL", "2031-02-30"),
        ("DELETE FROM t\0 WHERE a = 3", "NUL"),
        (&nested, ""),
    ] {
        statement.execute(sql).fails_naming(cause);
        connection.execute(sql, ()).fails_naming(cause);
    }
    assert_eq!(statement.execute_update("UPDATE t SET a = a")?, 2);
    Ok(())
}

fn a_failed_batch_has_counts_and_the_kind_of_its_entry(db: &Database) -> Result<()> {
    let connection = db.with_numbers([700]);
    for auto_commit in [true, false] {
        connection.execute("DELETE FROM t WHERE a <> 700", ())?;
        connection.set_auto_commit(auto_commit)?;
        let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
        for number in 1..=1000 {
            insert.set_int(1, number)?;
            insert.add_batch()?;
        }
        let error = insert.execute_batch().fails_as(Integrity);
        assert_eq!(error.update_counts(), Some(&[1; 699][..]));
        assert!(insert.execute_batch()?.is_empty());
        connection.set_auto_commit(true)?;
        assert!(db.committed().into_iter().eq(1..=700));
    }
    Ok(())
}
