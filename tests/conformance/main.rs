//! Runs each file of `tests/cases` on each database: through Rust and through C with the database's
//! own dialect, and through Rust with the generic one.
//!
//! The tests that need a server are ignored unless `--include-ignored` is given. Under
//! `scripts/other-drivers`, the files run on that script's drivers instead.

mod known;
mod other_databases;
mod runner;
mod scratch;
mod self_check;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;

use known::Known;
use libtest_mimic::{Arguments, Failed, Trial};
use runner::{Runner, Side};
use scratch::Scratch;

/// A way to reach a database.
#[derive(Clone, Copy)]
struct Route {
    /// As [`Scratch::new`] takes it.
    source: &'static str,
    database: &'static str,
    side: Side,
    dialect: Dialect,
}

/// The text is a route's name in the list of known failures.
#[derive(Clone, Copy)]
enum Dialect {
    /// Every case passes.
    Own,
    /// Exactly the listed cases fail.
    Generic(&'static str),
    /// The database's own, behind a driver with no profile. It passes what the generic one does.
    OwnWithoutProfile(&'static str),
}

fn has_other_drivers() -> bool {
    std::env::var_os("ODBRIDGE_TEST_OTHER_DRIVERS").is_some()
}

fn routes() -> Vec<Route> {
    let route = |source, database, side, dialect| Route { source, database, side, dialect };
    if has_other_drivers() {
        return vec![
            route("psqlodbc", "postgresql", Side::Rust, Dialect::Own),
            route("myodbc_mariadb", "mariadb", Side::Rust, Dialect::Generic("ym")),
            route("myodbc_mariadb", "mariadb", Side::Rust, Dialect::OwnWithoutProfile("ym")),
            route("myodbc_mysql", "mysql", Side::Rust, Dialect::Generic("yy")),
            route("myodbc_mysql", "mysql", Side::Rust, Dialect::OwnWithoutProfile("yy")),
        ];
    }
    let mut routes = Vec::new();
    for (database, short) in [("sqlite", "sq"), ("postgresql", "pg"), ("mariadb", "ma")] {
        routes.extend(sides().map(|side| route(database, database, side, Dialect::Own)));
        routes.push(route(database, database, Side::Rust, Dialect::Generic(short)));
    }
    routes
}

fn sides() -> impl Iterator<Item = Side> {
    [Side::Rust].into_iter().chain(cfg!(feature = "capi").then_some(Side::C))
}

fn language(side: Side) -> &'static str {
    if matches!(side, Side::Rust) { "rust" } else { "c" }
}

fn main() -> std::io::Result<ExitCode> {
    let mut files = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").read_dir()? {
        files.push(entry?.path());
    }
    files.retain(|path| path.extension().is_some_and(|end| end == "case"));
    files.sort();

    let listed = files.clone();
    let mut trials = vec![Trial::test("runner::known_failures", move || known::check(&listed))];
    for side in sides() {
        let name = format!("runner::{}", language(side));
        trials.push(Trial::test(name, move || self_check::run(side)));
    }
    if has_other_drivers() {
        trials.push(Trial::test("psqlodbc_on_hsqldb", other_databases::psqlodbc_on_hsqldb));
        trials.push(Trial::test("maodbc_on_mysql", other_databases::maodbc_on_mysql));
    }
    for route in routes() {
        let is_generic = matches!(route.dialect, Dialect::Generic(_));
        let way = if is_generic { "generic" } else { language(route.side) };
        for file in &files {
            let (name, file) = (format!("{}::{}::{way}", stem(file), route.source), file.clone());
            let trial = Trial::test(name, move || run_file(file, route));
            trials.push(trial.with_ignored_flag(route.source != "sqlite"));
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().display().to_string()
}

fn run_file(file: PathBuf, route: Route) -> Result<(), Failed> {
    let Route { source, database, side, dialect } = route;
    // These cases make a database, or expect to be in the one that a new MariaDB server has.
    static TURN: Mutex<()> = Mutex::new(());
    let turn = (stem(&file) == "unusual-sql").then(|| TURN.lock());
    let scratch = Scratch::new(source)?;
    let url = if turn.is_some() && database == "mariadb" {
        scratch.url_of("test")
    } else {
        scratch.url.clone()
    };
    let (key, known) = match dialect {
        Dialect::Own => ("", Known::default()),
        Dialect::Generic(name) => (";odbridge.dialect=generic", Known::of(name, &stem(&file))?),
        Dialect::OwnWithoutProfile(name) => ("", Known::of(name, &stem(&file))?.left_out()),
    };
    let runner = Runner::new(side, &format!("{url}{key}"))?;
    // A database that is not recognised would skip cases unseen.
    if runner.database != database {
        return Err(format!("the URL for {database} leads to {}", runner.database).into());
    }
    let text = std::fs::read_to_string(file)?;
    let verdicts: Vec<_> = runner.run_except(&text, |name| known.crashes(name)).collect();
    let surprises: String = (verdicts.iter())
        .filter_map(|(name, verdict)| {
            Some(format!("{name}\n  {}\n", known.surprise(name, verdict)?))
        })
        .collect();
    match (verdicts.is_empty(), surprises.is_empty()) {
        (true, _) => Err("the file has no cases".into()),
        (_, true) => Ok(()),
        (_, false) => Err(surprises.into()),
    }
}
