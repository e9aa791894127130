//! `odbridge check`: tries what a driver really does, each time in a process that it may crash.

mod advice;
mod child;
mod interrupts;
mod list;
mod protocol;
mod reading;
mod runner;
mod scratch;
mod transactions;
mod values;
mod verdict;

use std::io::{self, Write};
use std::time::Duration;

pub use child::serve;

use crate::failure::{Failure, Result};
use crate::login::Login;
use crate::output::printable;
use list::CHECKS;
use runner::Runner;

#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    login: Login,
    /// End a check that takes longer, and count it as failed
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
}

impl Check {
    pub fn run(&self) -> Result<()> {
        let runner =
            Runner::new(self.login.source()?, Duration::from_secs(self.time_limit.into()))?;
        let mut out = io::stdout();
        let product = runner.identify()?;
        writeln!(out, "Connected to {}.\n", printable(&product))?;

        let mut verdicts = Vec::new();
        for check in CHECKS {
            let verdict = runner.check(check, &[])?;
            write!(out, "{:7} {}", verdict.word(), check.name)?;
            match verdict.reason() {
                Some(reason) => writeln!(out, ": {}", printable(reason))?,
                None => writeln!(out)?,
            }
            verdicts.push(verdict);
        }

        let advice = advice::find(&runner, &verdicts)?;
        match advice.is_empty() {
            true => writeln!(out, "\nNo key was found that makes this driver safer or faster.")?,
            false => writeln!(out, "\nPut these keys in the DSN or the URL:\n")?,
        }
        for advice in advice {
            writeln!(out, "; {}", advice.reason)?;
            for (key, value) in advice.keys {
                writeln!(out, "{key}={value}")?;
            }
        }
        match verdicts.iter().filter(|verdict| verdict.is_failure()).count() {
            0 => Ok(()),
            failures => {
                Err(Failure::Other(format!("{failures} of {} checks failed", CHECKS.len())))
            }
        }
    }
}
