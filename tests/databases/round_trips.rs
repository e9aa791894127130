//! The round trips of everyday work, with default settings. `docs/performance.md` has the same
//! counts beside those of hand-written ODBC.

use std::cell::Cell;

use odbridge::*;

use crate::support::{Database, Transcript, Url};

on_servers!(
    connecting_and_first_queries,
    a_known_query_takes_one,
    a_plan_is_made_once,
    writes_and_transactions,
    batches,
    long_batches,
    a_pool_adds_none,
    a_setting_that_has_its_value_sends_nothing,
    each_namespace_keeps_what_was_learnt_in_it,
);
on!([postgresql]:
    an_upsert_may_repeat_a_key,
    values_stay_out_of_the_sql_where_that_is_free,
    a_programs_own_setting_outdates_nothing,
);

const INSERT: &str = "INSERT INTO t (id, name) VALUES (?, ?)";
const UPDATE: &str = "UPDATE t SET name = ? WHERE id = ?";
const QUERIES: [&str; 3] = [
    "SELECT name, at FROM t WHERE id = ?",
    "SELECT * FROM t WHERE id = ?",
    "SELECT name FROM t WHERE id = ? AND at > '2000-01-01'",
];

fn set_up(db: &Database) -> Transcript {
    db.set_up(&[
        "CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(20), at TIMESTAMP NULL)",
        "CREATE TABLE numbered (id $IDENTITY, n INT, name VARCHAR(20))",
        "CREATE TABLE watched (id INT PRIMARY KEY, name VARCHAR(20))",
        "INSERT INTO t VALUES (1, 'a', '2020-01-01'), (2, 'b', '2020-01-01')",
        db.pick(
            "",
            "CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
             CREATE TRIGGER keep BEFORE INSERT ON watched FOR EACH ROW EXECUTE FUNCTION keep()",
            "CREATE TRIGGER keep BEFORE INSERT ON watched FOR EACH ROW SET NEW.name = NEW.name",
        ),
    ]);
    Transcript::start(db)
}

/// A relay passes for a pooler, so the second is how a direct connection behaves.
fn urls(transcript: &Transcript) -> [Url; 2] {
    [transcript.url.clone(), transcript.url.with("odbridge.named_plans", true)]
}

fn drain(mut rows: ResultSet) -> Result<()> {
    assert!(rows.next()? && rows.get_string(1)?.is_some() && !rows.next()?);
    Ok(())
}

fn literal(connection: &Connection, sql: &str) -> Result<()> {
    drain(connection.create_statement()?.execute_query(sql)?)
}

fn prepared(connection: &Connection, sql: &str) -> Result<()> {
    let mut statement = connection.prepare_statement(sql)?;
    statement.set_int(1, 1)?;
    drain(statement.execute_query()?)
}

/// A row of any width.
struct Ignored;

impl FromRow for Ignored {
    fn from_row(_: &ResultSet) -> Result<Self> {
        Ok(Self)
    }
}

struct Ids(Cell<i32>);

impl Ids {
    fn new() -> Self {
        Self(Cell::new(100))
    }

    fn next(&self) -> i32 {
        self.0.replace(self.0.get() + 1)
    }

    fn batch(&self, connection: &Connection, sql: &str, entries: i32) -> Result<()> {
        let mut statement = connection.prepare_statement(sql)?;
        for entry in 0..entries {
            match sql == UPDATE {
                true => statement.add_batch_with(("hush", self.0.get() - 1 - entry))?,
                false => statement.add_batch_with((self.next(), "hush"))?,
            }
        }
        assert_eq!(statement.execute_batch()?, vec![1; entries as usize]);
        Ok(())
    }
}

fn connecting_and_first_queries(db: &Database) -> Result<()> {
    let wire = set_up(db);
    for url in urls(&wire) {
        // The driver itself takes one less.
        assert_eq!(wire.trips(|| url.connect())?, db.pick(0, 5, 6));
        let connection = url.connect()?;
        assert!(connection.get_warnings()?.is_empty());
        for sql in ["SELECT id, name FROM t WHERE id = 1", "SELECT id, at FROM t WHERE id = 2"] {
            assert_eq!(wire.trips(|| literal(&connection, sql))?, 2, "{sql}");
        }
        for sql in QUERIES {
            assert_eq!(wire.trips(|| prepared(&connection, sql))?, 2, "{sql}");
        }
    }
    Ok(())
}

fn a_known_query_takes_one(db: &Database) -> Result<()> {
    let wire = set_up(db);
    let forms: [fn(&Connection, &str) -> Result<()>; 3] = [
        prepared,
        |it, sql| it.query_one::<Ignored>(sql, (1,)).map(drop),
        |it, sql| drain(it.query(sql, (1,))?),
    ];
    for url in urls(&wire) {
        let connection = url.connect()?;
        for sql in QUERIES {
            prepared(&connection, sql)?;
            for (turn, form) in forms.iter().cycle().take(60).enumerate() {
                assert_eq!(wire.trips(|| form(&connection, sql))?, 1, "{sql}, turn {turn}");
            }
        }
        let sql = "SELECT name, at FROM t WHERE id = 1";
        literal(&connection, sql)?;
        assert_eq!(wire.trips(|| literal(&connection, sql))?, 1);
        assert_eq!(wire.trips(|| connection.query_one::<(String, DateTime)>(sql, ()))?, 1);
    }
    Ok(())
}

fn a_plan_is_made_once(db: &Database) -> Result<()> {
    let wire = set_up(db);
    let connection = urls(&wire)[1].connect()?;
    let hundred = |run: &dyn Fn() -> Result<()>| wire.trips(|| (0..100).try_for_each(|_| run()));
    let by_name = "SELECT id FROM t WHERE name = ?";
    assert_eq!(
        hundred(&|| connection.query_one::<i32>(by_name, ("a",)).map(drop))?,
        db.pick(0, 103, 101)
    );
    assert_eq!(hundred(&|| connection.query_one::<i32>(by_name, ("a",)).map(drop))?, 100);
    // This plan could outlive the type of its column, so it is dropped and not made again.
    let by_time = "SELECT MIN(id) FROM t WHERE at = ?";
    let run = || connection.query_one::<i32>(by_time, ("2020-01-01",)).map(drop);
    assert_eq!(hundred(&run)?, db.pick(0, 104, 101));
    assert_eq!(hundred(&run)?, 100);
    Ok(())
}

fn writes_and_transactions(db: &Database) -> Result<()> {
    let (wire, ids) = (set_up(db), Ids::new());
    for url in urls(&wire) {
        let connection = url.connect()?;
        let insert = |it: &Connection| it.execute(INSERT, (ids.next(), "x"));
        assert_eq!(wire.trips(|| insert(&connection))?, db.pick(0, 1, 2));
        assert_eq!(wire.trips(|| insert(&connection))?, 1);
        // On PostgreSQL each statement after the first has a savepoint.
        for (inserts, trips) in [(1, 3), (5, db.pick(0, 11, 7))] {
            let found = wire.trips(|| {
                let transaction = connection.transaction()?;
                (0..inserts).try_for_each(|_| insert(&transaction).map(drop))?;
                transaction.commit()
            });
            assert_eq!(found?, trips, "{inserts} inserts");
        }
        assert!(connection.get_auto_commit()?);
    }
    assert_eq!(db.connect().query_one::<i64>("SELECT COUNT(*) FROM t", ())?, 18);
    Ok(())
}

fn batches(db: &Database) -> Result<()> {
    let (wire, ids) = (set_up(db), Ids::new());
    for url in urls(&wire) {
        let connection = url.connect()?;
        // In auto-commit, and then in a transaction that has written.
        for (sql, entries, on_postgresql, on_mariadb) in [
            (INSERT, 4, [3, 2], [3, 2]),
            (INSERT, 15, [3, 2], [3, 2]),
            (INSERT, 16, [3, 4], [6, 4]),
            (INSERT, 1_000, [3, 4], [6, 4]),
            (UPDATE, 1_000, [3, 2], [4, 4]),
            ("INSERT INTO numbered (n, name) VALUES (?, ?)", 1_000, [3, 4], [6, 4]),
            ("INSERT INTO watched VALUES (?, ?)", 1_000, [4, 4], [6, 6]),
        ] {
            let alone = wire.trips(|| ids.batch(&connection, sql, entries))?;
            let transaction = connection.transaction()?;
            transaction.execute("UPDATE t SET name = 'a' WHERE id = 1", ())?;
            let inside = wire.trips(|| ids.batch(&transaction, sql, entries))?;
            transaction.commit()?;
            assert_eq!(
                [alone, inside],
                db.pick([0; 2], on_postgresql, on_mariadb),
                "{entries} of {sql}"
            );
        }
        let statement = connection.create_statement()?;
        for _ in 0..100 {
            statement.add_batch(&format!("INSERT INTO t VALUES ({}, 'x', NULL)", ids.next()))?;
        }
        assert_eq!(wire.trips(|| statement.execute_batch())?, 3);
    }
    Ok(())
}

fn long_batches(db: &Database) -> Result<()> {
    let (wire, ids) = (set_up(db), Ids::new());
    let connection = wire.url.connect()?;
    for (sql, trips) in [
        (INSERT, db.pick(0, 11, 10)),
        (UPDATE, db.pick(0, 15, 21)),
        ("INSERT INTO watched VALUES (?, ?)", db.pick(0, 16, 23)),
    ] {
        assert_eq!(wire.trips(|| ids.batch(&connection, sql, 5_000))?, trips, "{sql}");
    }
    Ok(())
}

fn an_upsert_may_repeat_a_key(db: &Database) -> Result<()> {
    const UPSERT: &str = "INSERT INTO t (id, name) VALUES (?, ?) \
        ON CONFLICT (id) DO UPDATE SET name = excluded.name";
    let wire = set_up(db);
    for (statement_rollback, trips) in [(true, 8), (false, 13)] {
        let connection =
            wire.url.with("odbridge.statement_rollback", statement_rollback).connect()?;
        let mut upsert = connection.prepare_statement(UPSERT)?;
        let stored = || {
            let sql = "SELECT count(*), (SELECT name FROM t WHERE id = 1100) FROM t";
            connection.query_one::<(i64, String)>(sql, ())
        };
        for last in ["fits", "is too long for its column"] {
            connection.execute("DELETE FROM t", ())?;
            for id in 0..1_200 {
                upsert.add_batch_with((id, "first"))?;
            }
            upsert.add_batch_with((1_100, "second"))?;
            upsert.add_batch_with((1_200, last))?;
            if last == "fits" {
                assert_eq!(wire.trips(|| upsert.execute_batch())?, trips);
                assert_eq!(stored()?, (1_201, "second".into()));
            } else {
                let error = upsert.execute_batch().unwrap_err();
                assert_eq!(error.sql_state(), "22001");
                assert_eq!(error.update_counts(), Some(&[1; 1_201][..]));
                assert_eq!(stored()?, (1_200, "second".into()));
            }
        }
    }
    Ok(())
}

/// The trips of one borrow, once there has been another like it.
fn borrowing(
    wire: &Transcript,
    pool: &Pool,
    work: impl Fn(&Connection) -> Result<()>,
) -> Result<usize> {
    work(&pool.get_connection()?)?;
    wire.trips(|| work(&pool.get_connection()?))
}

fn pool_at(url: &Url) -> Result<Pool> {
    // By default a connection is tested after a pause, which a busy machine can make at any time.
    let options = PoolOptions::new().max_pool_size(1).validate_after(std::time::Duration::MAX);
    Pool::new(OdbcDataSource::new(url.text()), options)
}

fn a_pool_adds_none(db: &Database) -> Result<()> {
    let (wire, ids) = (set_up(db), Ids::new());
    for url in urls(&wire) {
        let pool = pool_at(&url)?;
        for sql in QUERIES {
            assert_eq!(borrowing(&wire, &pool, |it| drain(it.query(sql, (1,))?))?, 1, "{sql}");
        }
        let trips = borrowing(&wire, &pool, |it| {
            it.set_auto_commit(false)?;
            it.execute(INSERT, (ids.next(), "x"))?;
            it.commit()
        });
        assert_eq!(trips?, db.pick(0, 3, 4));
        let read_only =
            |it: &Connection| it.set_read_only(true).and_then(|()| prepared(it, QUERIES[0]));
        assert_eq!(borrowing(&wire, &pool, read_only)?, 3);
    }
    Ok(())
}

fn set_namespace(db: &Database, connection: &Connection, name: &str) -> Result<()> {
    db.pick(
        Connection::set_schema as fn(&_, &_) -> _,
        Connection::set_schema,
        Connection::set_catalog,
    )(connection, name)
}

fn a_setting_that_has_its_value_sends_nothing(db: &Database) -> Result<()> {
    let wire = set_up(db);
    let connection = wire.url.connect()?;
    let set_all = |it: &Connection| {
        it.set_auto_commit(true)?;
        it.set_read_only(false)?;
        it.set_transaction_isolation(IsolationLevel::Serializable)?;
        it.set_catalog(&db.name)?;
        it.set_schema("public")?;
        it.set_client_info("ApplicationName", Some("shop"))
    };
    set_all(&connection)?;
    assert_eq!(wire.trips(|| set_all(&connection))?, 0);

    // After SQL, or a rollback, it may have another.
    let (other, current) = db.pick(
        ("", ""),
        ("pg_catalog", "SELECT current_schema()"),
        ("mysql", "SELECT DATABASE()"),
    );
    let own = db.pick("", "public", &db.name);
    connection.execute(&(db.pick("", "SET search_path = ", "USE ").to_owned() + other), ())?;
    connection.execute(
        db.pick(
            "",
            "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ COMMITTED",
            "SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED",
        ),
        (),
    )?;
    set_all(&connection)?;
    assert_eq!(connection.query_one::<String>(current, ())?, own);
    assert_eq!(connection.get_transaction_isolation()?, IsolationLevel::Serializable);
    let transaction = connection.transaction()?;
    transaction.execute(INSERT, (3, "c"))?;
    set_namespace(db, &transaction, other)?;
    transaction.rollback()?;
    set_namespace(db, &connection, other)?;
    assert_eq!(connection.query_one::<String>(current, ())?, other);

    let usual = db.connect().get_transaction_isolation()?;
    let trips = borrowing(&wire, &pool_at(&wire.url)?, |it| {
        it.set_transaction_isolation(usual)?;
        it.set_catalog(&db.name)
    });
    assert_eq!(trips?, 0);
    Ok(())
}

fn each_namespace_keeps_what_was_learnt_in_it(db: &Database) -> Result<()> {
    let (wire, other, owner) = (set_up(db), format!("{}_2", db.name), db.connect());
    owner.execute(&format!("CREATE SCHEMA {other}"), ())?;
    owner.execute(
        &format!("CREATE TABLE {other}.t AS SELECT 1 AS id, DATE '2024-02-29' AS name"),
        (),
    )?;
    let sql = "SELECT name FROM t WHERE id = ?";
    for url in urls(&wire) {
        let pool = pool_at(&url)?;
        for turn in 0..3 {
            let at_home = wire.trips(|| {
                assert_eq!(pool.get_connection()?.query_one::<Value>(sql, (1,))?, "a".into());
                Ok(())
            });
            let away = wire.trips(|| {
                let connection = pool.get_connection()?;
                set_namespace(db, &connection, &other)?;
                let found = connection.query_one::<Value>(sql, (1,))?;
                assert_eq!(found, Value::Date("2024-02-29".parse().unwrap()));
                Ok(())
            });
            assert!(
                turn == 0 || [at_home.clone()?, away.clone()?] == [1, 3],
                "{at_home:?}, {away:?}"
            );
        }
    }
    owner.execute(&format!("DROP TABLE {other}.t; DROP SCHEMA {other}"), ()).map(drop)
}

fn values_stay_out_of_the_sql_where_that_is_free(db: &Database) -> Result<()> {
    let (wire, ids) = (set_up(db), Ids::new());
    for arrays in [true, false] {
        let connection = wire.url.with("odbridge.parameter_arrays", arrays).connect()?;
        for (sql, entries, is_pasted) in
            [(INSERT, 16, false), (INSERT, 5, true), (UPDATE, 16, true)]
        {
            wire.new_sql();
            ids.batch(&connection, sql, entries)?;
            assert_eq!(wire.new_sql().contains("hush"), is_pasted && arrays, "{entries} of {sql}");
        }
    }
    Ok(())
}

fn a_programs_own_setting_outdates_nothing(db: &Database) -> Result<()> {
    let wire = set_up(db);
    let connection = wire.url.connect()?;
    prepared(&connection, QUERIES[0])?;
    for (name, trips) in [("app.tenant", 1), ("search_path", 2)] {
        connection.query(&format!("SELECT set_config('{name}', ?, false)"), ("public",))?;
        assert_eq!(wire.trips(|| prepared(&connection, QUERIES[0]))?, trips, "{name}");
    }
    Ok(())
}
