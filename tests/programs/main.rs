//! Random programs of API calls, transaction SQL, scripts, routines, batches and failures.
//!
//! Each step must have an outcome that the model of the contract allows. After each program, a
//! second connection checks two invariants:
//!
//! - what was acknowledged is stored once, unless a rollback was asked for or a call reported the loss;
//! - what failed or was rolled back is not stored, unless the error said that it may be.
//!
//! | Variable | Default | Meaning |
//! | --- | --- | --- |
//! | `ODBRIDGE_PROGRAMS` | 300, or 150 if portable | programs on each route; a single one prints its steps |
//! | `ODBRIDGE_FIRST_SEED` | 0 | the seed of the first |
//! | `ODBRIDGE_KEEP_GOING` | 0 | 1 prints and counts every program that fails |
//!
//! Under `scripts/other-drivers`, the programs run on that script's routes instead.
//!
//! Programs share connections and pools. If a seed fails only in a run, start a little before it.

mod client;
mod expected;
mod fixture;
mod generator;
mod ledger;
mod model;
mod program;
mod report;
mod route;
mod routines;
mod schema;
mod step;
#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../databases/support/mod.rs"]
mod support;

use std::process::ExitCode;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Instant;
use std::{env, thread};

use fixture::Fixture;
use libtest_mimic::{Arguments, Failed, Trial};
use report::Tally;
use route::{Dialect, OTHER_ROUTES, ROUTES, Route, Server};
use support::PATIENCE;

fn main() -> ExitCode {
    let has_other_drivers = env::var_os("ODBRIDGE_TEST_OTHER_DRIVERS").is_some();
    let routes = if has_other_drivers { OTHER_ROUTES } else { ROUTES };
    let trials = routes.iter().map(|&route| {
        Trial::test(route.name, move || check(route))
            .with_ignored_flag(route.server != Server::Sqlite)
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn setting(variable: &str, default: u32) -> u32 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{variable} is no number"));
    env::var(variable).map_or(default, parse)
}

fn check(route: Route) -> Result<(), Failed> {
    let usual = if route.dialect == Dialect::Portable { 150 } else { 300 };
    let (first, count) = (setting("ODBRIDGE_FIRST_SEED", 0), setting("ODBRIDGE_PROGRAMS", usual));
    let keep_going = setting("ODBRIDGE_KEEP_GOING", 0) != 0;
    let replay = |seed| format!("replay with ODBRIDGE_FIRST_SEED={seed} ODBRIDGE_PROGRAMS=1");
    let mut fixture = Fixture::create(route)?;
    let (name, target) = (route.name, Arc::clone(&fixture.target));

    // On a thread of their own, so that a program that hangs or panics can be named.
    let (sender, reports) = mpsc::channel();
    let begun = Arc::new(Mutex::new(Vec::new()));
    let progress = Arc::clone(&begun);
    let start = Instant::now();
    let runner = thread::spawn(move || {
        for seed in first..first + count {
            let report =
                program::run(&mut fixture, seed, &progress).expect("the observer can read");
            let stop = !report.passed() && !keep_going;
            if sender.send(report).is_err() || stop {
                break;
            }
        }
        fixture
    });
    let mut tally = Tally::default();
    for seed in first..first + count {
        let Ok(report) = reports.recv_timeout(PATIENCE) else {
            let steps: Vec<_> =
                begun.lock().unwrap().iter().map(|step| report::describe(&target, step)).collect();
            panic!("seed {seed} did not end:\n  {}\n  {}", steps.join("\n  "), replay(seed));
        };
        tally.add(&report);
        if !report.passed() || count == 1 {
            println!("{name}, {report}  {}", replay(seed));
        }
        if !report.passed() && !keep_going {
            break;
        }
    }
    println!("{name} in {:.1?}: {tally}", start.elapsed());
    drop(runner.join());
    if !tally.passed() {
        return Err(tally.into());
    }
    tally.shortfall(&route).map_or(Ok(()), |lack| Err(format!("{lack}: {tally}").into()))
}
