//! An outcome that the contract allows.

use std::fmt;

use odbridge::SqlError;

use crate::step::{Outcome, Reply};

/// The one phrase that may stand in any record of the chain.
pub const MAY_HAVE_TAKEN_EFFECT: &str = "may have taken effect";
pub const ABORTED: &str = "aborted until a rollback";
pub const NOT_UNDONE: &str = "were not undone";
pub const ROLLED_BACK: &str = "rolled back";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Failure {
    /// SQLSTATEs or their classes. With none, any state of a statement's own will do.
    pub states: Vec<&'static str>,
    pub phrases: Vec<&'static str>,
    pub update_counts: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expected {
    Success(Reply),
    Failure(Failure),
}

/// Whether an error is about one statement, rather than the transaction or the connection.
pub fn is_plain(error: &SqlError) -> bool {
    !["40", "08", "25P02"].iter().any(|state| error.sql_state().starts_with(state))
}

impl Failure {
    fn has_state_of(&self, error: &SqlError) -> bool {
        if self.states.is_empty() {
            return is_plain(error);
        }
        self.states.iter().any(|state| error.sql_state().starts_with(state))
    }

    fn has_counts_of(&self, error: &SqlError) -> bool {
        self.update_counts.is_none_or(|count| count == error.update_counts().map_or(0, <[_]>::len))
    }

    fn has_phrases_of(&self, error: &SqlError) -> bool {
        self.phrases.iter().all(|&phrase| {
            let records = if phrase == MAY_HAVE_TAKEN_EFFECT { usize::MAX } else { 1 };
            error.chain().take(records).any(|record| record.message().contains(phrase))
        })
    }
}

impl Expected {
    pub fn matches(&self, outcome: &Outcome) -> bool {
        match (self, outcome) {
            (Self::Success(expected), Ok(reply)) => expected == reply,
            (Self::Failure(failure), Err(error)) => {
                failure.has_state_of(error)
                    && failure.has_counts_of(error)
                    && failure.has_phrases_of(error)
            }
            _ => false,
        }
    }

    /// Whether the outcome is this failure, but perhaps for its wording.
    pub fn resembles(&self, outcome: &Outcome) -> bool {
        match (self, outcome) {
            (Self::Failure(failure), Err(error)) => {
                failure.has_counts_of(error) && failure.has_state_of(error)
            }
            _ => false,
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failure = match self {
            Self::Success(reply) => return write!(out, "{reply:?}"),
            Self::Failure(failure) => failure,
        };
        match &failure.states[..] {
            [] => write!(out, "a plain error")?,
            states => write!(out, "error {}", states.join("/"))?,
        }
        failure.phrases.iter().try_for_each(|phrase| write!(out, " saying {phrase:?}"))?;
        failure.update_counts.map_or(Ok(()), |count| write!(out, " with {count} update counts"))
    }
}
