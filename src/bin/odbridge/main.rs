//! The `odbridge` command. It uses the library's public API alone.

mod check;
mod drivers;
mod failure;
mod login;
mod output;
mod query;
mod tables;

use std::process::ExitCode;

use clap::Parser;

use failure::Failure;

/// Looks at ODBC drivers and the databases behind them.
#[derive(Parser)]
#[command(name = "odbridge", version)]
enum Command {
    /// List the installed drivers and DSNs, and whether each library loads
    Drivers,
    /// Connect, and try what the driver really does on a temporary table
    Check(check::Check),
    /// Do one job of `check`, which comes on standard input
    #[command(hide = true)]
    RunCheck,
    /// Run SQL, and print its rows
    Query(query::Query),
    /// List the tables, or the columns of one
    Tables(tables::Tables),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Drivers => drivers::run(),
        Command::Check(check) => check.run(),
        Command::RunCheck => check::serve(),
        Command::Query(query) => query.run(),
        Command::Tables(tables) => tables.run(),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
