//! Runs `.case` files through the Rust API or the C ABI. `tests/cases/README.md` has the format.

#[cfg(feature = "capi")]
#[macro_use]
mod c;
#[macro_use]
mod table;
mod classes;
mod database;
mod datum;
mod methods;
pub mod parse;
mod problem;
mod rust;
mod script;
mod streams;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use datum::Datum;
use problem::{Outcome, fault};
use script::Script;
pub use table::Side;

const LEFTOVERS: [&str; 8] = [
    "VIEW v",
    "TABLE u",
    "TABLE t",
    "PROCEDURE p",
    "FUNCTION f",
    "TYPE outer_type",
    "TYPE inner_type",
    "DOMAIN money_type",
];

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Pass,
    Skip,
    Fail(String),
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pass => f.write_str("pass"),
            Self::Skip => f.write_str("skip"),
            Self::Fail(why) => {
                write!(f, "FAIL {}", why.split_whitespace().collect::<Vec<_>>().join(" "))
            }
        }
    }
}

pub struct Runner {
    side: Side,
    url: String,
    /// As `only` lines name it.
    pub database: &'static str,
    /// Another database, whose cases are run too.
    also: Option<String>,
}

impl Runner {
    pub fn new(side: Side, url: &str) -> Outcome<Self> {
        let connection = side.connect(url)?;
        let database = database::identify(side, &connection);
        side.call(&connection, "close", &[])?;
        Ok(Self { side, url: url.into(), database, also: None })
    }

    /// Also runs the cases that are only for `database`.
    pub fn also_as(self, database: &str) -> Self {
        Self { also: Some(database.into()), ..self }
    }

    /// Runs the cases of a file one by one, as their names and verdicts are asked for.
    pub fn run(&self, file: &str) -> impl Iterator<Item = (String, Verdict)> {
        parse::cases(file).into_iter().map(|case| (case.name.into(), self.verdict(&case)))
    }

    fn verdict(&self, case: &parse::Case) -> Verdict {
        let is_ours = |name: &&str| *name == self.database || Some(*name) == self.also.as_deref();
        if case.only.as_ref().is_some_and(|only| !only.iter().any(is_ours)) {
            return Verdict::Skip;
        }
        let mut line = String::from("(connecting)");
        let outcome = catch_unwind(AssertUnwindSafe(|| self.run_case(case, &mut line)));
        match outcome.unwrap_or_else(|_| fault("panicked")) {
            Ok(()) => Verdict::Pass,
            Err(problem) => Verdict::Fail(format!("{line} :: {problem}")),
        }
    }

    /// Leaves the line that failed in `current`.
    fn run_case(&self, case: &parse::Case, current: &mut String) -> Outcome<()> {
        self.drop_leftovers()?;
        let connections = [self.side.connect(&self.url)?, self.side.connect(&self.url)?];
        let mut script = Script::new(self.side, connections.clone());
        let outcome = case.lines.iter().try_for_each(|line| {
            *current = database::expand(self.database, line);
            script.step(current)
        });
        let closed = connections.map(|connection| self.finish(&connection));
        outcome?;
        *current = "(closing)".into();
        closed.into_iter().collect()
    }

    fn drop_leftovers(&self) -> Outcome<()> {
        let connection = self.side.connect(&self.url)?;
        for leftover in LEFTOVERS {
            let _fails_if_absent = self.side.execute(&connection, &format!("DROP {leftover}"));
        }
        self.finish(&connection)
    }

    fn finish(&self, connection: &Datum) -> Outcome<()> {
        let _fails_in_auto_commit = self.side.call(connection, "rollback", &[]);
        self.side.call(connection, "close", &[]).map(drop)
    }
}
