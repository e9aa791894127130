//! How the command ends when something goes wrong.

use std::io::{self, Write};
use std::process::ExitCode;

use odbridge::{ErrorKind, SqlError};

use crate::output::printable;

/// What a shell reports for a program that SIGINT ended.
pub const INTERRUPTED: u8 = 130;

pub enum Failure {
    Sql(SqlError),
    /// With advice.
    Connecting(SqlError, &'static str),
    Output(io::Error),
    Other(String),
    Interrupted,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<SqlError> for Failure {
    fn from(error: SqlError) -> Self {
        if error.kind() == ErrorKind::Cancelled { Self::Interrupted } else { Self::Sql(error) }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Writes to standard error, which may be a terminal, or closed.
pub fn note(text: &str) {
    for line in text.lines() {
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
}

pub fn describe(error: &SqlError) -> String {
    let records = error.chain().map(|it| format!("{} (SQLSTATE {})", it.message(), it.sql_state()));
    Vec::from_iter(records).join("\n")
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let message = match self {
            // The reader has all that it wants.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Interrupted => {
                note("odbridge: cancelled");
                return INTERRUPTED.into();
            }
            Self::Output(error) => format!("cannot write the output: {error}"),
            Self::Sql(error) => describe(&error),
            Self::Connecting(error, advice) => {
                format!("cannot connect. {advice}\n{}", describe(&error))
            }
            Self::Other(message) => message,
        };
        note(&format!("odbridge: {message}"));
        ExitCode::FAILURE
    }
}
