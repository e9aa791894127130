//! Long runs leave nothing behind, and long input takes linear time.
//!
//! `scripts/soak` sets `ODBRIDGE_SOAK` for the full length. Without it a short run checks the same
//! workload for handles, threads and descriptors.

#[macro_use]
#[allow(dead_code, unused_imports, unused_macros, reason = "it serves the larger suite too")]
#[path = "../databases/support/mod.rs"]
mod support;

mod gauges;
mod leaks;
mod scaling;
mod workload;

use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use support::{Database, Engine};

type Body = Box<dyn FnOnce(&Database) -> odbridge::Result<()> + Send>;

fn main() -> ExitCode {
    let full = std::env::var_os("ODBRIDGE_SOAK").is_some();
    let (statements, connections) = if full { (1_000_000, 10_000) } else { (2_000, 40) };
    let mut trials = Vec::new();
    for engine in [Engine::Sqlite, Engine::Postgresql, Engine::Mariadb] {
        let mut add = |name: &str, body: Body| {
            let name = format!("{name}::{engine:?}").to_lowercase();
            let trial = Trial::test(name, move || Ok(body(&Database::create(engine))?));
            trials.push(trial.with_ignored_flag(engine != Engine::Sqlite));
        };
        add("leaks::statements", Box::new(move |db| leaks::statements(db, statements)));
        add("leaks::connections", Box::new(move |db| leaks::connections(db, connections)));
        if engine == Engine::Sqlite {
            add("leaks::are_noticed", Box::new(leaks::are_noticed));
        }
        if full {
            add("scaling::sql", Box::new(scaling::sql));
            add("scaling::parameters", Box::new(scaling::parameters));
        }
        if full && engine == Engine::Postgresql {
            add("scaling::values", Box::new(scaling::values));
            add("scaling::refusals", Box::new(scaling::refusals));
        }
    }
    // The gauges measure the whole process.
    let arguments = Arguments { test_threads: Some(1), ..Arguments::from_args() };
    libtest_mimic::run(&arguments, trials).exit_code()
}
