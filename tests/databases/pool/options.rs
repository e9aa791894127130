//! What each option does.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use odbridge::{DataSource, PoolOptions, Result};

use super::{HOUR, MOMENT, borrow, fixed, pool_of, wait_for};
use crate::support::{Database, Failure, wait_until};

on_all!(
    idle_connections_go_down_to_the_minimum,
    an_old_connection_is_replaced_once_it_is_back,
    set_up_is_committed_and_its_settings_come_back,
    a_failed_set_up_names_its_statement,
);
on!([sqlite]: contradictions_are_refused, a_leak_is_logged_once, no_maximum_lets_the_pool_grow);
on!([postgresql]: max_statements_is_shared_out);

fn contradictions_are_refused(db: &Database) -> Result<()> {
    let (new, zero) = (PoolOptions::new, Duration::ZERO);
    for (options, cause) in [
        (new().min_pool_size(11), "min_pool_size (11) is above max_pool_size (10)"),
        (new().initial_pool_size(3).max_pool_size(2), "initial_pool_size (3)"),
        (new().max_pool_size(usize::MAX), "max_pool_size"),
        (new().max_pool_size(0).max_statements(5), "max_statements"),
        (new().property_cycle(zero), "property_cycle"),
        (new().connect_timeout(zero), "connect_timeout"),
        (new().validation_timeout(zero), "validation_timeout"),
    ] {
        assert_eq!(pool_of(&db.url, options).fails_naming(cause).sql_state(), "HY024");
    }

    let ever = Duration::MAX;
    let options = new().max_idle_time(ever).max_lifetime(ever).property_cycle(ever);
    let options = options.borrow_timeout(ever).connect_timeout(ever).leak_threshold(ever);
    let pool = pool_of(&db.url, options.validation_timeout(ever).validate_after(ever))?;
    pool.get_connection()?.close()
}

fn no_maximum_lets_the_pool_grow(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, PoolOptions::new().max_pool_size(0))?;
    let _held = borrow(&pool, 40)?;
    assert_eq!(pool.get_statistics().total, 40);
    Ok(())
}

fn idle_connections_go_down_to_the_minimum(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, PoolOptions::new().min_pool_size(2))?;
    wait_for(&pool, "it fills by itself", |all| all.idle == 2);

    let options = PoolOptions::new().initial_pool_size(4).min_pool_size(2).property_cycle(MOMENT);
    let patient = pool_of(&db.url, options.clone().max_idle_time(Duration::ZERO))?;
    assert_eq!(patient.get_statistics().total, 4);
    let pool = pool_of(&db.url, options.max_idle_time(3 * MOMENT))?;
    wait_for(&pool, "it shrinks", |all| all.total == 2);
    thread::sleep(5 * MOMENT);
    let all = pool.get_statistics();
    assert_eq!((all.total, all.opened, all.retired), (2, 4, 2));
    assert_eq!(patient.get_statistics().total, 4);
    Ok(())
}

fn an_old_connection_is_replaced_once_it_is_back(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(1).max_lifetime(MOMENT))?;
    let held = pool.get_connection()?;
    held.execute("CREATE TEMPORARY TABLE mark (a INTEGER)", ())?;
    thread::sleep(2 * MOMENT);
    held.execute("INSERT INTO mark VALUES (1)", ())?;
    drop(held);
    pool.get_connection()?.execute("INSERT INTO mark VALUES (1)", ()).fails_with("42");

    let unused = pool_of(&db.url, fixed(1).max_lifetime(MOMENT).property_cycle(MOMENT))?;
    wait_for(&unused, "it is renewed", |all| all.retired >= 2 && all.opened >= 3);
    Ok(())
}

fn set_up_is_committed_and_its_settings_come_back(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let set =
        db.pick("PRAGMA cache_size = #", "SET extra_float_digits = #", "SET max_error_count = #");
    let show = db.pick("PRAGMA cache_size", "SHOW extra_float_digits", "SELECT @@max_error_count");
    let options = fixed(1).set_up_sql(set.replace('#', "3")).set_up_sql("INSERT INTO t VALUES (1)");
    let pool = pool_of(&db.url, options)?;
    assert_eq!(db.committed(), [1]);
    for _ in 0..2 {
        let connection = pool.get_connection()?;
        assert_eq!(connection.query_one::<i64>(show, ())?, 3);
        connection.create_statement()?.execute(&set.replace('#', "1"))?;
    }
    assert_eq!(pool.get_statistics().opened, 1);
    Ok(())
}

fn a_failed_set_up_names_its_statement(db: &Database) -> Result<()> {
    let options = fixed(2).set_up_sql("SELECT 1").set_up_sql("SELECT * FROM missing");
    pool_of(&db.url, options).fails_naming("set-up statement 2");
    Ok(())
}

fn max_statements_is_shared_out(db: &Database) -> Result<()> {
    for (max_statements, kept) in [(0, 0), (1, 1), (6, 3)] {
        let pool = pool_of(
            &db.url.with("odbridge.runs_before_plan", 0),
            fixed(2).max_statements(max_statements),
        )?;
        let connection = pool.get_connection()?;
        for number in 0..5 {
            let sql = format!("SELECT CAST(? AS integer) + {number} AS pooled");
            let mut statement = connection.prepare_statement(&sql)?;
            for _ in 0..3 {
                statement.set_int(1, 1)?;
                statement.execute_query()?;
            }
        }
        let count = "SELECT COUNT(*) FROM pg_prepared_statements WHERE statement LIKE '% pooled'";
        let mut rows = connection.create_statement()?.execute_query(count)?;
        assert!(rows.next()?);
        assert_eq!(rows.get_int(1)?, kept);
    }
    Ok(())
}

struct Warnings(Mutex<Vec<String>>);

impl log::Log for Warnings {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        self.0.lock().unwrap().push(record.args().to_string());
    }

    fn flush(&self) {}
}

fn a_leak_is_logged_once(db: &Database) -> Result<()> {
    static WARNINGS: Warnings = Warnings(Mutex::new(Vec::new()));
    log::set_logger(&WARNINGS).unwrap();
    log::set_max_level(log::LevelFilter::Warn);
    let patient = pool_of(&db.url, fixed(1).leak_threshold(HOUR))?;
    let pool = pool_of(&db.url, fixed(2).name("leaky").leak_threshold(3 * MOMENT))?;
    let source: Arc<dyn DataSource> = Arc::new(pool.clone());

    let (_leaked, line) = (source.get_connection()?, line!());
    let _kept = patient.get_connection()?;
    drop(pool.get_connection()?);
    let place =
        format!("\"leaky\" may have a leak: the connection borrowed at {}:{line}:", file!());
    wait_until("it is logged", || WARNINGS.0.lock().unwrap().iter().any(|it| it.contains(&place)));
    thread::sleep(5 * MOMENT);
    assert_eq!((pool.get_statistics().leaks, patient.get_statistics().leaks), (1, 0));
    Ok(())
}
