//! Runs one test body on several databases, each time in a database of its own.

mod checks;
mod database;
mod proxy;
mod server;
mod transcript;

use std::env;
use std::path::PathBuf;
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{PoisonError, RwLock};
use std::thread;
use std::time::{Duration, Instant};

pub use checks::{Failure, assert_mentions};
pub use database::{Database, Engine, Url};
pub use proxy::{Direction, Fault, Proxy, Trap};
pub use server::Server;
pub use transcript::Transcript;

/// Makes each named `fn(&Database) -> Result<()>` a test on the listed databases.
macro_rules! on {
    ($engines:tt: $($body:ident),+ $(,)?) => { $(on!(@module $body $engines);)+ };
    (@module $body:ident [$($engine:ident),+]) => {
        mod $body {
            $(on!(@test $engine $body);)+
        }
    };
    (@test sqlite $body:ident) => { on!(@function sqlite Sqlite $body); };
    (@test sqlite_dsn $body:ident) => {
        on!(@function #[ignore = "needs a DSN: run scripts/test"] sqlite Sqlite $body);
    };
    (@test postgresql $body:ident) => {
        on!(@function #[ignore = "needs a server: run scripts/test"] postgresql Postgresql $body);
    };
    (@test mariadb $body:ident) => {
        on!(@function #[ignore = "needs a server: run scripts/test"] mariadb Mariadb $body);
    };
    (@function $(#[$attribute:meta])? $name:ident $engine:ident $body:ident) => {
        #[test]
        $(#[$attribute])?
        fn $name() {
            $crate::support::run($crate::support::Engine::$engine, super::$body);
        }
    };
}

macro_rules! on_all {
    ($($body:ident),+ $(,)?) => { on!([sqlite, postgresql, mariadb]: $($body),+); };
}

macro_rules! on_servers {
    ($($body:ident),+ $(,)?) => { on!([postgresql, mariadb]: $($body),+); };
}

/// Long enough for a busy machine: it tells a hang from a wait, and measures nothing.
pub const PATIENCE: Duration = Duration::from_secs(30);

pub type Body = fn(&Database) -> odbridge::Result<()>;

static PROCESS_SETTINGS: RwLock<()> = RwLock::new(());

pub fn run(engine: Engine, body: Body) {
    let _shared = PROCESS_SETTINGS.read().unwrap_or_else(PoisonError::into_inner);
    run_with_deadline(engine, body);
}

/// For a body that changes a setting of the whole process.
pub fn run_alone(engine: Engine, body: Body) {
    let _alone = PROCESS_SETTINGS.write().unwrap_or_else(PoisonError::into_inner);
    run_with_deadline(engine, body);
}

/// A hang fails its own test, instead of stopping the whole run.
fn run_with_deadline(engine: Engine, body: Body) {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let outcome = body(&Database::create(engine));
        sender.send(outcome).ok();
    });
    match receiver.recv_timeout(10 * PATIENCE) {
        Ok(Ok(())) => {}
        Ok(Err(error)) => panic!("unexpected {error:?}"),
        Err(RecvTimeoutError::Timeout) => panic!("the test hangs"),
        Err(RecvTimeoutError::Disconnected) => panic!("the body panicked"),
    }
}

/// Polls until `condition` holds.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

/// Runs `work`, and calls `interrupt` from another thread until it ends. An interrupt that comes
/// before the work has started does nothing, so a single one would be a race.
pub fn interrupted<T>(interrupt: impl Fn() + Send, work: impl FnOnce() -> T) -> T {
    let (working, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            while ended.recv_timeout(Duration::from_millis(300)) == Err(RecvTimeoutError::Timeout) {
                interrupt();
            }
        });
        let _working = working;
        work()
    })
}

/// The standard output of a program that must succeed.
#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    let program = command.get_program().to_owned();
    let output = command.output().unwrap_or_else(|error| panic!("{program:?}: {error}"));
    let text = String::from_utf8(output.stdout).unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program:?}: {}\n{text}{errors}", output.status);
    text
}

/// Runs the named test again in a process with a temporary directory of its own, after `limits`.
/// Returns that directory in the child, and `None` once the child has passed.
pub fn in_child(test: &str, limits: &str) -> Option<PathBuf> {
    const MARK: &str = "ODBRIDGE_TEST_CHILD";
    if env::var_os(MARK).is_some() {
        return Some(env::temp_dir());
    }
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new("sh");
    child.args(["-c", &format!("{limits}\nexec \"$@\""), "sh"]).arg(env::current_exe().unwrap());
    child.args(["--include-ignored", "--exact", test]);
    let report = output_of(child.env(MARK, "1").env("TMPDIR", folder.path()));
    assert!(report.contains("1 passed"), "{report}");
    None
}
