//! A pooled connection's logical handles, and what its listeners hear.

use std::sync::{Arc, Mutex};
use std::thread;

use odbridge::*;

use super::{MOMENT, run};
use crate::support::{Database, Failure, interrupted, wait_until};

on_all!(
    handles_die_with_their_logical_connection,
    old_handles_cannot_stop_the_next_user,
    listeners_hear_of_each_close,
    an_abort_is_heard_as_an_error,
    a_request_ends_with_a_rollback,
);
on_servers!(a_lost_connection_is_heard_of_once, another_user_gets_a_pooled_connection);
on!([sqlite]: a_listener_may_panic_or_borrow, threads_may_take_the_connection_from_each_other);

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl Log {
    fn of(pooled: &PooledConnection) -> Arc<Self> {
        let log = Arc::new(Self::default());
        pooled.add_connection_event_listener(log.clone());
        pooled.add_statement_event_listener(log.clone());
        log
    }

    fn note(&self, what: &str, error: Option<&SqlError>) {
        let class = error.map_or("closed", |error| &error.sql_state()[..2]);
        self.0.lock().unwrap().push(format!("{what}: {class}"));
    }

    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

impl ConnectionEventListener for Log {
    fn connection_closed(&self, _: &ConnectionEvent<'_>) {
        self.note("connection", None);
    }

    fn connection_error_occurred(&self, event: &ConnectionEvent<'_>) {
        self.note("connection", Some(event.error.unwrap()));
        event.source.close().unwrap();
    }
}

impl StatementEventListener for Log {
    fn statement_closed(&self, event: &StatementEvent<'_>) {
        self.note(event.sql, None);
    }

    fn statement_error_occurred(&self, event: &StatementEvent<'_>) {
        self.note(event.sql, Some(event.error.unwrap()));
    }
}

fn handles_die_with_their_logical_connection(db: &Database) -> Result<()> {
    let original = db.with_numbers(1..=100);
    let pooled = PooledConnection::new(original.clone())?;
    original.create_statement().fails_with("08003");
    pooled.set_max_statements(4)?;
    type End<'a> = &'a dyn Fn(&Connection) -> Result<()>;
    let ends: [End<'_>; 3] =
        [&|it| it.close(), &|_| pooled.get_connection().map(drop), &|_| pooled.close()];
    for end in ends {
        let connection = pooled.get_connection()?;
        let (plain, meta) = (connection.create_statement()?, connection.get_meta_data()?);
        let mut tables = meta.get_table_types()?;
        let mut prepared = connection.prepare_statement("SELECT a FROM t ORDER BY a")?;
        let mut rows = prepared.execute_query()?;
        assert!(rows.next()?);
        let transaction = connection.transaction()?;
        transaction.execute("INSERT INTO t VALUES (0)", ())?;
        end(&connection)?;

        let next = pooled.get_connection();
        assert!(connection.is_closed() && plain.is_closed() && rows.is_closed());
        assert!(!connection.is_valid(MOMENT));
        rows.get_long(1).fails();
        rows.next().fails();
        tables.next().fails();
        plain.execute("DELETE FROM t").fails_with("08003");
        prepared.execute_query().fails_with("08003");
        prepared.get_connection().fails_with("08003");
        meta.get_table_types().fails_with("08003");
        meta.get_connection().commit().fails_with("08003");
        transaction.commit().fails_with("08003");
        // Letting go of them must not touch the next user's statement, which has their place.
        if let Ok(next) = next {
            let mut theirs = next.query("SELECT a FROM t ORDER BY a", ())?;
            drop((rows, prepared, plain, tables));
            connection.close()?;
            assert!(theirs.next()? && theirs.get_long(1)? == 1);
            assert_eq!(theirs.into_rows::<i64>().count(), 99);
        }
    }
    pooled.get_connection().fails_with("08003");
    assert!(db.committed().into_iter().eq(1..=100));
    Ok(())
}

fn old_handles_cannot_stop_the_next_user(db: &Database) -> Result<()> {
    let pooled = PooledConnection::new(db.connect())?;
    pooled.set_max_statements(4)?;
    let first = pooled.get_connection()?;
    let mut old = first.prepare_statement(db.endless_query())?;
    let (cancel, abort) = (old.cancel_handle(), first.abort_handle());
    interrupted(|| cancel.cancel(), || old.execute_query()).fails_as(ErrorKind::Cancelled);
    first.close()?;

    let second = pooled.get_connection()?;
    let mut query = second.prepare_statement(db.endless_query())?;
    query.set_query_timeout(8 * MOMENT)?;
    let stop = || {
        cancel.cancel();
        abort.abort();
        first.abort();
    };
    interrupted(stop, || query.execute_query()).fails_as(ErrorKind::Timeout);
    assert_eq!(second.query_one::<i64>("SELECT 7", ())?, 7);
    Ok(())
}

fn listeners_hear_of_each_close(db: &Database) -> Result<()> {
    let pooled = ConnectionPoolDataSource::new(OdbcDataSource::new(db.url.text()))
        .get_pooled_connection()?;
    let log = Log::of(&pooled);
    let connection = pooled.get_connection()?;
    run(&connection, "SELECT 0")?;
    run(&connection, "SELECT * FROM missing").fails_with("42");
    connection.prepare_statement("SELECT 1")?.close()?;
    let _open = connection.prepare_statement("SELECT 2")?;
    connection.close()?;
    connection.close()?;
    assert_eq!(log.take(), ["SELECT 1: closed", "connection: closed", "SELECT 2: closed"]);

    // Taking a connection from its user is no event.
    let _replaced = pooled.get_connection()?;
    drop(pooled.get_connection()?);
    assert_eq!(log.take(), ["connection: closed"]);

    pooled.remove_connection_event_listener(&(log.clone() as _));
    pooled.get_connection()?.prepare_statement("SELECT 3")?;
    assert_eq!(log.take(), ["SELECT 3: closed"]);
    pooled.remove_statement_event_listener(&(log.clone() as _));
    pooled.get_connection()?.prepare_statement("SELECT 4")?;
    assert!(log.take().is_empty());
    Ok(())
}

fn an_abort_is_heard_as_an_error(db: &Database) -> Result<()> {
    let pooled = PooledConnection::new(db.connect())?;
    let log = Log::of(&pooled);
    pooled.get_connection()?.abort();
    wait_until("the listeners are let go", || Arc::strong_count(&log) == 1);
    assert_eq!(log.take(), ["connection: 08"]);
    pooled.get_connection().fails_with("08");
    Ok(())
}

fn a_lost_connection_is_heard_of_once(db: &Database) -> Result<()> {
    let pooled = PooledConnection::new(db.connect())?;
    let connection = pooled.get_connection()?;
    db.kill(db.session_of(&connection));
    let log = Log::of(&pooled);
    let mut query = connection.prepare_statement("SELECT 1")?;
    query.execute_query().fails_with("08");
    query.execute_query().fails_with("08");
    drop((query, connection));
    assert_eq!(log.take(), ["SELECT 1: 08", "connection: 08", "SELECT 1: closed"]);
    pooled.get_connection().fails_with("08");
    Ok(())
}

fn another_user_gets_a_pooled_connection(db: &Database) -> Result<()> {
    let source = ConnectionPoolDataSource::new(OdbcDataSource::new(db.url.without_login().text()));
    let (user, password) = (db.url.get("UID"), db.url.get("PWD"));
    source.get_pooled_connection_as(user, "wrong").fails_as(ErrorKind::InvalidAuthorization);
    let pooled = source.get_pooled_connection_as(user, password)?;
    let session = db.session_of(&pooled.get_connection()?);
    assert_eq!(db.session_of(&pooled.get_connection()?), session);
    pooled.close()?;
    db.wait_for_end_of(session);
    Ok(())
}

#[derive(Default)]
struct Eager(Mutex<Option<Connection>>);

impl ConnectionEventListener for Eager {
    fn connection_closed(&self, event: &ConnectionEvent<'_>) {
        *self.0.lock().unwrap() = event.source.get_connection().ok();
        panic!("as planned");
    }

    fn connection_error_occurred(&self, _: &ConnectionEvent<'_>) {}
}

fn a_listener_may_panic_or_borrow(db: &Database) -> Result<()> {
    let pooled = PooledConnection::new(db.connect())?;
    let eager = Arc::new(Eager::default());
    pooled.add_connection_event_listener(eager.clone());
    let log = Log::of(&pooled);
    drop(pooled.get_connection()?);
    assert_eq!(log.take(), ["connection: closed"]);
    let borrowed = eager.0.lock().unwrap().take().unwrap();
    assert_eq!(borrowed.query_one::<i64>("SELECT 7", ())?, 7);
    pooled.close()
}

fn threads_may_take_the_connection_from_each_other(db: &Database) -> Result<()> {
    let pooled = PooledConnection::new(db.with_numbers([]))?;
    let work = || {
        for _ in 0..300 {
            let connection = pooled.get_connection().unwrap();
            let outcome = connection.set_auto_commit(false).and_then(|()| {
                pooled.set_max_statements(2)?;
                connection.execute("INSERT INTO t VALUES (1)", ())
            });
            if outcome.is_err() {
                outcome.fails_with("08003");
            }
        }
    };
    thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(work))));
    db.assert_nothing_committed();
    Ok(())
}

fn a_request_ends_with_a_rollback(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    connection.end_request()?;
    connection.commit()?;

    connection.begin_request()?;
    connection.execute("INSERT INTO t VALUES (2)", ())?;
    connection.begin_request()?;
    connection.set_client_info("Unknown", Some("x"))?;
    assert_eq!(connection.get_warnings()?.len(), 1);
    connection.end_request()?;
    assert!(connection.get_warnings()?.is_empty());
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    connection.close()?;
    connection.begin_request().fails_with("08003");
    Ok(())
}
