//! Statements and connections of many kinds, which end in many ways. Each answer is checked.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use odbridge::*;

use crate::support::{Database, Failure, PATIENCE};

const BRIEF: Duration = Duration::from_millis(5);

pub struct Statements<'a> {
    db: &'a Database,
    connection: Connection,
    plain: Statement,
    lookup: PreparedStatement,
    insert: PreparedStatement,
}

impl<'a> Statements<'a> {
    pub fn new(db: &'a Database) -> Result<Self> {
        db.set_up(&["CREATE TABLE notes (id $IDENTITY, note $TEXT, data $BLOB)"]);
        let connection = db.with_numbers(0..100);
        Ok(Self {
            db,
            plain: connection.create_statement()?,
            lookup: connection.prepare_statement("SELECT a FROM t WHERE a = ?")?,
            insert: connection.prepare_statement("INSERT INTO notes (note) VALUES (?)")?,
            connection,
        })
    }

    /// Gives the number of statements that it ran, counting a batch as one.
    pub fn round(&mut self, number: i64) -> Result<usize> {
        let slow = if number % 10 == 0 { self.interrupt()? + self.move_long_values()? } else { 0 };
        Ok(slow + self.read(number)? + self.write()? + self.fail()?)
    }

    fn read(&mut self, round: i64) -> Result<usize> {
        for key in 0..60 {
            self.lookup.set_long(1, key)?;
            let mut rows = self.lookup.execute_query()?;
            assert!(rows.next()? && rows.get_long(1)? == key);
        }
        // No text comes twice, so a cache without a bound would grow.
        for key in 0..10 {
            let sql = format!("SELECT {{fn ABS(a + {round})}} FROM t WHERE a = :k{key}");
            assert_eq!(self.connection.query_one::<i64>(&sql, (key,))?, key + round);
            let mut rows = self.plain.execute_query(&format!("SELECT 'é{round}', {key}"))?;
            assert!(rows.next()? && rows.get::<&str>(1)? == format!("é{round}"));
        }
        let mut unfinished = self.connection.query("SELECT a FROM t ORDER BY a", ())?;
        assert!(unfinished.next()?);
        assert_eq!(self.connection.query_all::<i64>("SELECT a FROM t", ())?.len(), 100);
        assert!(self.plain.execute("SELECT 1; SELECT 2")?);
        Ok(83)
    }

    fn write(&mut self) -> Result<usize> {
        self.connection.set_auto_commit(false)?;
        for note in ["a", "bb", "ccc"].repeat(8) {
            self.insert.set_string(1, note)?;
            self.insert.add_batch()?;
        }
        assert_eq!(self.insert.execute_batch()?, [1; 24]);
        let savepoint = self.connection.set_savepoint()?;
        let sql = "INSERT INTO notes (note) VALUES ('key')";
        self.plain.execute_update_with(sql, GeneratedKeys::Automatic)?;
        assert!(self.plain.get_generated_keys()?.next()?);
        self.connection.rollback_to(&savepoint)?;
        assert_eq!(self.plain.execute_update("DELETE FROM notes")?, 24);
        self.connection.commit()?;
        self.connection.set_auto_commit(true)?;
        Ok(3)
    }

    fn fail(&mut self) -> Result<usize> {
        self.plain.execute("SELEC 1").unwrap_err();
        self.plain.execute("SELECT {fn ABS(").unwrap_err();
        self.connection.query("SELECT a FROM missing WHERE a = ?", (1,)).fails_naming("missing");
        let duplicate = self.connection.execute("INSERT INTO t VALUES (?)", (1,)).unwrap_err();
        assert!(duplicate.sql_state().starts_with("23"), "{duplicate:?}");
        let mut missing = self.connection.prepare_statement("SELECT a FROM missing WHERE a = ?")?;
        missing.get_meta_data().fails_naming("missing");
        missing.set_fetch_size(10)?;
        missing.set_int(1, 1)?;
        missing.execute_query().fails_naming("missing");
        Ok(5)
    }

    fn interrupt(&mut self) -> Result<usize> {
        let statement = self.connection.create_statement()?;
        let (cancel, ended) = (statement.cancel_handle(), AtomicBool::new(false));
        let outcome = thread::scope(|scope| {
            scope.spawn(|| {
                while !ended.load(Ordering::Relaxed) {
                    thread::sleep(BRIEF);
                    cancel.cancel();
                }
            });
            let outcome = statement.execute_query(self.db.endless_query());
            ended.store(true, Ordering::Relaxed);
            outcome
        });
        outcome.fails_as(ErrorKind::Cancelled);
        statement.set_query_timeout(BRIEF)?;
        statement.execute_query(self.db.endless_query()).fails_as(ErrorKind::Timeout);
        Ok(2)
    }

    fn move_long_values(&mut self) -> Result<usize> {
        let (note, data) = ("é".repeat(40_000), vec![7_u8; 100_000]);
        self.connection.execute("INSERT INTO notes (note, data) VALUES (?, ?)", (&note, &data))?;
        let options = StatementOptions::new()
            .result_set_type(ResultSetType::ScrollInsensitive)
            .concurrency(Concurrency::Updatable);
        let statement = self.connection.create_statement_with(options)?;
        let mut rows = statement.execute_query("SELECT note, data FROM notes")?;
        assert!(rows.last()? && rows.get::<&str>(1)? == note && rows.get::<Vec<u8>>(2)? == data);
        rows.delete_row()?;
        let catalog = self.connection.get_meta_data()?;
        assert!(catalog.get_columns(None, None, Some("notes"), None)?.next()?);
        Ok(4)
    }
}

/// Gives the number of connections that it made or tried to. Table `t` must have 100 rows.
pub fn connections(db: &Database) -> Result<usize> {
    const COUNT: &str = "SELECT COUNT(*) FROM t";
    db.connect().close()?;
    assert!(db.connect().is_valid(PATIENCE));
    db.url.with("Database", db.folder().join("no/such").display()).connect().unwrap_err();

    let dropped = db.connect();
    dropped.set_auto_commit(false)?;
    dropped.execute("DELETE FROM t WHERE a = 1", ())?;
    let mut rows = dropped.query("SELECT a FROM t", ())?;
    assert!(rows.next()?);
    drop((dropped, rows));

    let closed = db.connect();
    let mut outliving = closed.prepare_statement(COUNT)?.execute_query()?;
    closed.close()?;
    outliving.next().fails_naming("closed");

    let aborted = db.connect();
    let statement = aborted.create_statement()?;
    aborted.abort_handle().abort();
    statement.execute(COUNT).unwrap_err();

    let on_a_worker = db.connect();
    on_a_worker.set_network_timeout(PATIENCE)?;
    assert_eq!(on_a_worker.query_one::<i64>(COUNT, ())?, 100);

    let timed_out = db.connect().create_statement()?;
    timed_out.set_query_timeout(BRIEF)?;
    timed_out.execute_query(db.endless_query()).fails_as(ErrorKind::Timeout);

    let options = PoolOptions::new().max_pool_size(2).max_statements(4);
    let pool = Pool::new(OdbcDataSource::new(db.url.text()), options)?;
    for _ in 0..2 {
        for borrowed in [pool.get_connection()?, pool.get_connection()?] {
            assert_eq!(borrowed.query_one::<i64>(COUNT, ())?, 100);
        }
    }
    Ok(10)
}
