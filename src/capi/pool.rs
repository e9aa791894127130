//! `odbridge_pool_options`, and the functions of a data source that is a pool.

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer, guard, int64, millis, unsigned,
};
use super::{odbridge_data_source, odbridge_status};
use crate::{Pool, PoolOptions, Result, SqlError};

/// The settings of a pool. `odbridge_pool_new` checks them.
pub struct odbridge_pool_options {
    inner: PoolOptions,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_pool_options {
    const KIND: Kind = Kind::PoolOptions;
    const SHARED: bool = true;
}

impl Handle<odbridge_pool_options> {
    fn set<T>(
        self,
        error: ErrorOut,
        setter: impl FnOnce(PoolOptions, T) -> PoolOptions,
        value: Result<T>,
    ) -> odbridge_status {
        self.run(error, |it| value.map(|value| it.inner = setter(it.inner.clone(), value)))
    }
}

/// Makes the default options. The caller frees `*out` with `odbridge_pool_options_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_new(
    out: Out<Handle<odbridge_pool_options>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Handle::new(odbridge_pool_options { inner: PoolOptions::new() }))
}

/// Names the pool in errors.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_name(
    options: Handle<odbridge_pool_options>,
    name: Text,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::name, name.get("name"))
}

/// The connections that `odbridge_pool_new` opens; it fails if one does. Default: 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_initial_pool_size(
    options: Handle<odbridge_pool_options>,
    count: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::initial_pool_size, unsigned(count, "count"))
}

/// The connections that the pool keeps open. Default: 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_min_pool_size(
    options: Handle<odbridge_pool_options>,
    count: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::min_pool_size, unsigned(count, "count"))
}

/// The most connections, up to 10,000; 0 stands for that many. Default: 10.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_max_pool_size(
    options: Handle<odbridge_pool_options>,
    count: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::max_pool_size, unsigned(count, "count"))
}

/// The closed prepared statements that the whole pool keeps for reuse; 0 keeps none. By default
/// each connection keeps what a plain one does.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_max_statements(
    options: Handle<odbridge_pool_options>,
    count: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::max_statements, unsigned(count, "count"))
}

/// Closes a connection above the minimum that was idle for so long; 0 never does. Default: 10 min.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_max_idle_time(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::max_idle_time, millis(milliseconds))
}

/// Replaces a connection of this age, once it is idle; 0 never does. Default: 30 min.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_max_lifetime(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::max_lifetime, millis(milliseconds))
}

/// How often idle connections are validated, or closed if their time is up. Default: 30 s.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_property_cycle(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::property_cycle, millis(milliseconds))
}

/// How long a borrower waits; 0 lifts the limit. Default: 30 s.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_borrow_timeout(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::borrow_timeout, millis(milliseconds))
}

/// When an attempt to connect and set up is given up for a new one. Default: 20 s.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_connect_timeout(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::connect_timeout, millis(milliseconds))
}

/// Validates a connection that was idle for so long before lending it. Default: 500 ms.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_validate_after(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::validate_after, millis(milliseconds))
}

/// How long the server may take when a connection is validated, reset or closed. Default: 5 s.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_validation_timeout(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::validation_timeout, millis(milliseconds))
}

/// Counts a connection that is kept for so long as a leak. Default: 0, which never does.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_set_leak_threshold(
    options: Handle<odbridge_pool_options>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::leak_threshold, millis(milliseconds))
}

/// Adds a statement that runs on each new connection. Its work is committed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_add_set_up_sql(
    options: Handle<odbridge_pool_options>,
    sql: Text,
    error: ErrorOut,
) -> odbridge_status {
    options.set(error, PoolOptions::set_up_sql, sql.get("sql"))
}

/// Frees the options. Pools made with them are not affected. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_options_free(options: Handle<odbridge_pool_options>) {
    options.free();
}

/// Makes a pool of `source`'s connections; NULL options are the defaults. The pool is a data
/// source, and closing or freeing one of its connections gives that back. The caller frees `*out`
/// with `odbridge_data_source_free`, which closes a pool that nothing else uses.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_new(
    source: ConstHandle<odbridge_data_source>,
    options: ConstHandle<odbridge_pool_options>,
    out: Out<Handle<odbridge_data_source>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let given = (!options.is_null()).then(|| options.with(|it| Ok(it.inner.clone())));
        Handle::of(Pool::new(source.source()?, given.transpose()?.unwrap_or_default())?)
    })
}

/// Fails those who wait, and closes the idle connections. A borrowed connection stays usable, and
/// is closed when it comes back.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_close(
    pool: Handle<odbridge_data_source>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || pool.with_source("a pool", |pool: &Pool| Ok(pool.clone())).map(|it| it.close()))
}

/// Whether the pool was closed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_is_closed(
    pool: ConstHandle<odbridge_data_source>,
    closed: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(closed, error, || pool.with_source("a pool", |pool: &Pool| Ok(pool.is_closed())))
}

/// The open connections: active, idle, or being validated.
pub const ODBRIDGE_POOL_TOTAL: i32 = 1;
/// The connections that are borrowed.
pub const ODBRIDGE_POOL_ACTIVE: i32 = 2;
/// The connections that wait for a borrower.
pub const ODBRIDGE_POOL_IDLE: i32 = 3;
/// The connections that are being opened.
pub const ODBRIDGE_POOL_CONNECTING: i32 = 4;
/// The borrowers that wait for a connection.
pub const ODBRIDGE_POOL_WAITING: i32 = 5;
/// The borrows that got a connection.
pub const ODBRIDGE_POOL_BORROWS: i32 = 6;
/// The borrows that had to queue, and have left the queue.
pub const ODBRIDGE_POOL_WAITS: i32 = 7;
/// How long those waited, in all.
pub const ODBRIDGE_POOL_WAIT_MICROSECONDS: i32 = 8;
/// The borrows that ran out of time.
pub const ODBRIDGE_POOL_TIMEOUTS: i32 = 9;
/// The connections that were opened.
pub const ODBRIDGE_POOL_OPENED: i32 = 10;
/// The attempts to connect that failed.
pub const ODBRIDGE_POOL_CONNECT_FAILURES: i32 = 11;
/// The connections that were lost or aborted, or failed a validation or a reset.
pub const ODBRIDGE_POOL_EVICTED: i32 = 12;
/// The connections that were closed for their age or idleness, or with the pool.
pub const ODBRIDGE_POOL_RETIRED: i32 = 13;
/// The borrows that passed the leak threshold.
pub const ODBRIDGE_POOL_LEAKS: i32 = 14;

/// One of the pool's statistics, by its `ODBRIDGE_POOL_` key.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pool_get_statistic(
    pool: ConstHandle<odbridge_data_source>,
    key: i32,
    value: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    answer(value, error, || {
        let all = pool.with_source("a pool", |pool: &Pool| Ok(pool.get_statistics()))?;
        int64(match key {
            ODBRIDGE_POOL_TOTAL => all.total as u64,
            ODBRIDGE_POOL_ACTIVE => all.active as u64,
            ODBRIDGE_POOL_IDLE => all.idle as u64,
            ODBRIDGE_POOL_CONNECTING => all.connecting as u64,
            ODBRIDGE_POOL_WAITING => all.waiting as u64,
            ODBRIDGE_POOL_BORROWS => all.borrows,
            ODBRIDGE_POOL_WAITS => all.waits,
            ODBRIDGE_POOL_WAIT_MICROSECONDS => all.wait_time.as_micros() as u64,
            ODBRIDGE_POOL_TIMEOUTS => all.timeouts,
            ODBRIDGE_POOL_OPENED => all.opened,
            ODBRIDGE_POOL_CONNECT_FAILURES => all.connect_failures,
            ODBRIDGE_POOL_EVICTED => all.evicted,
            ODBRIDGE_POOL_RETIRED => all.retired,
            ODBRIDGE_POOL_LEAKS => all.leaks,
            _ => return Err(SqlError::invalid_argument(format!("{key} is not a pool statistic"))),
        })
    })
}
