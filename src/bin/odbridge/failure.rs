//! How the command ends when something goes wrong.

use std::io::{self, Write};
use std::process::ExitCode;

use odbridge::{ErrorKind, SqlError};

use crate::login::PASSWORD;
use crate::output::printable;

/// What a shell reports for a program that SIGINT ended.
pub const INTERRUPTED: u8 = 130;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", describe(.0))]
    Sql(#[source] SqlError),
    /// With advice.
    #[error("cannot connect. {advice}\n{records}", advice = .1, records = describe(.0))]
    Connecting(#[source] SqlError, &'static str),
    #[error("cannot ask for the password ({0}); set ${PASSWORD}")]
    Prompt(#[source] io::Error),
    #[error("cannot read the SQL: {0}")]
    Input(#[source] io::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error(transparent)]
    Signal(#[from] ctrlc::Error),
    #[error("{0}")]
    Other(String),
    #[error("cancelled")]
    Interrupted,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<SqlError> for Failure {
    fn from(error: SqlError) -> Self {
        if error.kind() == ErrorKind::Cancelled { Self::Interrupted } else { Self::Sql(error) }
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
        let code = match &self {
            // The reader has all that it wants.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Interrupted => INTERRUPTED.into(),
            _ => ExitCode::FAILURE,
        };
        note(&format!("odbridge: {self}"));
        code
    }
}
