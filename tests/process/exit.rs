//! No thread of the bridge's is inside a driver while the process runs its exit handlers.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};
use std::{env, fs, mem, process, thread};

use libtest_mimic::Trial;
use odbridge::{
    Connection, DataSource, DriverManager, OdbcDataSource, Pool, PoolOptions, Registry,
    ShardedDataSource,
};

use super::{child, output_of};

/// A scene's name, the setting that the driver gets, the call that it is for, and its `main`.
type Scene = (&'static str, &'static str, &'static str, fn());

const CONNECT: &str = "SQLDriverConnect";
const EXECUTE: &str = "SQLExecDirect";
const DISCONNECT: &str = "SQLDisconnect";

const SCENES: &[Scene] = &[
    ("during_the_first_connect", "SLOW", CONNECT, first_connect),
    ("from_main_which_made_no_call", "SLOW", CONNECT, from_main_which_made_no_call),
    ("from_the_thread_that_made_the_pool", "SLOW", CONNECT, from_the_thread_that_made_the_pool),
    ("from_a_thread_that_made_no_call", "SLOW", CONNECT, from_a_thread_that_made_no_call),
    ("during_a_validation", "SLOW", EXECUTE, validation),
    ("during_a_retirement", "SLOW", DISCONNECT, retirement),
    ("after_a_login_timeout", "SLOW", CONNECT, login_timeout),
    ("after_a_network_timeout", "SLOW", EXECUTE, network_timeout),
    ("while_a_worker_ends", "SLOW", "thread", worker_ends),
    ("while_an_errand_ends", "SLOW", "thread", first_connect),
    ("during_a_cancel", "SLOW", "SQLCancel", cancel),
    ("during_an_abort", "SLOW", DISCONNECT, abort),
    ("after_a_shard_timed_out", "SLOW", CONNECT, shard_timeout),
    ("with_a_silent_server", "SILENT", CONNECT, first_connect),
    ("with_a_handler_that_borrows", "SLOW", CONNECT, handler_that_borrows),
    ("in_a_child_of_fork", "SILENT", CONNECT, child_of_fork),
];
const ON_A_SERVER: &str = "with_a_registry_pool_on_postgresql";

static DRIVER: LazyLock<PathBuf> = LazyLock::new(|| {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/process/fragile_driver.c");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    fs::create_dir_all(folder).unwrap();
    let built = tempfile::NamedTempFile::new_in(folder).unwrap().into_temp_path();
    let mut cc = Command::new("cc");
    cc.args(["-Wall", "-Wextra", "-Werror", "-fPIC", "-shared", "-pthread", "-o"]).arg(&built);
    cc.arg(source).args(["-ldl", "-Wl,--no-as-needed,-z,nodelete"]);
    let wrapped = DriverManager::check_odbc_driver("SQLite3").unwrap();
    output_of(cc.arg(&wrapped).arg(format!("-Wl,-rpath,{}", wrapped.parent().unwrap().display())));
    let library = folder.join("fragile_driver.so");
    built.persist(&library).unwrap();
    library
});

pub fn trials() -> impl Iterator<Item = Trial> {
    let scenes = SCENES.iter().map(|&(scene, setting, call, _)| {
        Trial::test(format!("exit::{scene}"), move || {
            let folder = tempfile::tempdir()?;
            let mut command = child(scene);
            command.env("DRIVER", &*DRIVER).env(setting, call);
            command.envs(["ARMED", "ENTERED"].map(|name| (name, folder.path().join(name))));
            assert_eq!(output_of(&mut command), "exiting\n");
            Ok(())
        })
    });
    // Without the wait, about one run in five crashes.
    let on_a_server = Trial::test(format!("exit::{ON_A_SERVER}"), || {
        (0..50).for_each(|_| assert_eq!(output_of(&mut child(ON_A_SERVER)), "1\n"));
        Ok(())
    });
    scenes.chain([on_a_server.with_ignored_flag(true)])
}

pub fn play(scene: &str) -> bool {
    // SAFETY: it only sets a timer, which ends a child that hangs.
    unsafe { libc::alarm(60) };
    if scene == ON_A_SERVER {
        registry_pool();
        return true;
    }
    SCENES.iter().find(|(name, ..)| *name == scene).map(|(.., play)| play()).is_some()
}

fn registry_pool() {
    let url = env::var("ODBRIDGE_TEST_POSTGRESQL").expect("needs a server: run scripts/test");
    let file = format!("version = 1\n[data_sources.shop]\nurl = {url:?}\npool.min_pool_size = 10");
    Registry::load_text(&file).unwrap();
    let connection = Registry::lookup("shop").unwrap().get_connection().unwrap();
    println!("{}", connection.query_one::<i32>("SELECT 1", ()).unwrap());
}

fn url() -> String {
    let driver = env::var("DRIVER").unwrap();
    format!("jdbc:odbc:Driver={driver};Database=:memory:;odbridge.dialect=sqlite")
}

fn connect() -> Connection {
    DriverManager::get_connection(&url()).unwrap()
}

/// The pool is never closed, as one in the registry is not.
fn pool(options: PoolOptions) -> &'static Pool {
    Box::leak(Box::new(Pool::new(OdbcDataSource::new(url()), options).unwrap()))
}

fn arm() {
    fs::write(env::var_os("ARMED").unwrap(), "").unwrap();
}

fn await_slow_call() {
    let (entered, started) = (PathBuf::from(env::var_os("ENTERED").unwrap()), Instant::now());
    while !entered.exists() {
        assert!(started.elapsed() < Duration::from_secs(30), "the slow call never came");
        thread::sleep(Duration::from_millis(1));
    }
    println!("exiting");
}

fn start_filling() {
    arm();
    pool(PoolOptions::new().min_pool_size(10));
}

fn first_connect() {
    start_filling();
    await_slow_call();
}

fn from_main_which_made_no_call() {
    thread::spawn(|| {
        start_filling();
        loop {
            thread::park();
        }
    });
    await_slow_call();
}

fn from_the_thread_that_made_the_pool() {
    let exit = || {
        first_connect();
        process::exit(0)
    };
    thread::spawn(exit).join().unwrap()
}

fn from_a_thread_that_made_no_call() {
    // The bridge's first thread starts before the driver is loaded.
    pool(PoolOptions::new().initial_pool_size(1));
    start_filling();
    let exit = || {
        await_slow_call();
        process::exit(0)
    };
    thread::spawn(exit).join().unwrap()
}

fn validation() {
    let options = PoolOptions::new().initial_pool_size(1).min_pool_size(1);
    pool(options.property_cycle(Duration::from_millis(10)));
    arm();
    await_slow_call();
}

fn retirement() {
    arm();
    let options = PoolOptions::new().min_pool_size(1).max_lifetime(Duration::from_millis(20));
    pool(options.property_cycle(Duration::from_millis(10)));
    await_slow_call();
}

fn login_timeout() {
    arm();
    DriverManager::set_login_timeout(Duration::from_millis(1));
    // The call is under way whether or not this thread is quick enough to give it up.
    drop(DriverManager::get_connection(&url()));
    await_slow_call();
}

fn network_timeout() {
    let connection = connect();
    connection.set_network_timeout(Duration::from_millis(20)).unwrap();
    arm();
    drop(connection.create_statement().unwrap().execute("SELECT 1"));
    await_slow_call();
}

fn worker_ends() {
    let connection = connect();
    connection.set_network_timeout(Duration::from_secs(30)).unwrap();
    arm();
    drop(connection);
    await_slow_call();
}

/// The thread that runs the statement may still be waiting for the cancel to end.
fn cancel() {
    let statement = connect().create_statement().unwrap();
    statement.set_query_timeout(Duration::from_millis(300)).unwrap();
    arm();
    let endless =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n";
    thread::spawn(move || {
        drop(statement.execute(endless));
        mem::forget(statement);
    });
    await_slow_call();
}

fn abort() {
    let connection = connect();
    arm();
    connection.abort();
    await_slow_call();
}

fn shard_timeout() {
    let shard = Arc::new(OdbcDataSource::new(url()));
    let source = ShardedDataSource::new(|_, _| Ok(None)).with_default(shard);
    source.set_login_timeout(Duration::from_millis(1));
    arm();
    drop(source.get_connection());
    await_slow_call();
}

/// The handler runs after the wait. It needs new connections, and leaves a call under way.
fn handler_that_borrows() {
    static POOL: OnceLock<&Pool> = OnceLock::new();
    extern "C" fn borrow() {
        let pool = POOL.get().unwrap();
        let all = [(); 3].map(|()| pool.get_connection().unwrap());
        for connection in &all {
            connection.set_network_timeout(Duration::from_secs(30)).unwrap();
            assert_eq!(connection.query_one::<i32>("SELECT 1", ()).unwrap(), 1);
        }
        mem::forget(all);
        fs::remove_file(env::var_os("ENTERED").unwrap()).unwrap();
        login_timeout();
    }
    // SAFETY: there is no other thread yet, and a panic in the handler aborts.
    unsafe {
        env::set_var("ONLY_DESTRUCTOR", "1");
        assert_eq!(libc::atexit(borrow), 0);
    }
    // The first connect, which registers the wait again, must not be the handler's.
    drop(connect());
    arm();
    POOL.set(pool(PoolOptions::new().min_pool_size(10))).unwrap();
}

/// A wait sleeps, and so shows in the number of times that a process gave up its processor.
fn child_of_fork() {
    first_connect();
    // SAFETY: the other threads are asleep and hold no lock that `exit` takes. The places are valid.
    unsafe {
        let (child, mut status, mut usage) = (libc::fork(), 0, mem::zeroed());
        if child == 0 {
            libc::exit(0);
        }
        assert_eq!((libc::wait4(child, &mut status, 0, &mut usage), status), (child, 0));
        assert!(usage.ru_nvcsw < 100, "the child slept {} times", usage.ru_nvcsw);
        libc::_exit(0);
    }
}
