//! Runs each file of `tests/cases` on each database, through Rust and through C.
//!
//! The tests that need a server are ignored unless `--include-ignored` is given.

mod runner;
mod scratch;
mod self_check;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use runner::{Runner, Side, Verdict};
use scratch::Scratch;

fn main() -> std::io::Result<ExitCode> {
    let mut files = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").read_dir()? {
        files.push(entry?.path());
    }
    files.retain(|path| path.extension().is_some_and(|end| end == "case"));
    files.sort();

    let mut trials = Vec::new();
    let c = cfg!(feature = "capi").then_some(("c", Side::C));
    for (language, side) in [("rust", Side::Rust)].into_iter().chain(c) {
        trials.push(Trial::test(format!("runner::{language}"), move || self_check::run(side)));
        for database in ["sqlite", "postgresql", "mariadb"] {
            for file in &files {
                let stem = file.file_stem().unwrap_or_default().display();
                let (name, file) = (format!("{stem}::{database}::{language}"), file.clone());
                let trial = Trial::test(name, move || run_file(file, database, side));
                trials.push(trial.with_ignored_flag(database != "sqlite"));
            }
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn run_file(file: PathBuf, database: &str, side: Side) -> Result<(), Failed> {
    let scratch = Scratch::new(database)?;
    let runner = Runner::new(side, &scratch.url)?;
    // A database that is not recognised would skip cases unseen.
    if runner.database != database {
        return Err(format!("the URL for {database} leads to {}", runner.database).into());
    }
    let text = std::fs::read_to_string(file)?;
    let verdicts: Vec<_> = runner.run(&text).collect();
    let failures = verdicts.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Fail(_)));
    let failures: String =
        failures.map(|(name, verdict)| format!("{name}\n  {verdict}\n")).collect();
    match (verdicts.is_empty(), failures.is_empty()) {
        (true, _) => Err("the file has no cases".into()),
        (_, true) => Ok(()),
        (_, false) => Err(failures.into()),
    }
}
