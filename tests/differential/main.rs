//! Runs each kind of statement through the bridge and through the database's own JDBC driver, and
//! compares what they give. `docs/testing.md` describes the corpus and how to run a part of it.

mod bridge;
mod client;
mod corpus;
mod coverage;
mod engine;
mod known;
mod outcome;
mod report;
mod selection;
mod twins;

use corpus::Corpus;
use coverage::Coverage;
use engine::Engine;
use report::Report;
use selection::Selection;
use twins::Twins;

#[test]
#[ignore = "needs a JDBC driver: run scripts/test"]
fn sqlite() {
    compare(Engine::Sqlite);
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn postgresql() {
    compare(Engine::Postgresql);
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn mariadb() {
    compare(Engine::Mariadb);
}

fn compare(engine: Engine) {
    if bridge::is_this_process() {
        return bridge::serve();
    }
    let corpus = Corpus::read(engine);
    let selection = Selection::from_environment();
    let runs = selection.runs(engine, &corpus);
    if runs.is_empty() {
        return;
    }
    let mut twins = Twins::start(engine, &corpus);
    let mut report = Report::new(engine, &corpus);
    let mut coverage = Coverage::new(engine);
    for (group, mode) in runs {
        let (expected, counters) = twins.run_on_judge(group, mode, coverage.counter_query());
        coverage.count(&counters);
        let found = twins.run_on_bridge(group, mode);
        report.compare(group, mode, &expected, &found);
        if !twins.server_is_up() {
            report.server_died(group, mode, &found);
            break;
        }
        twins.clean_up();
    }
    if selection.has_every_group() && twins.server_is_up() {
        report.add_missing_kinds(coverage.missing_kinds(&corpus));
    }
    report.finish();
}
