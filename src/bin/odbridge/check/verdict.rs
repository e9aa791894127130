//! What a check found.

use odbridge::{ErrorKind, Result, SqlError};

#[derive(Clone, PartialEq)]
pub enum Verdict {
    Passed,
    /// The database lacks it, and says so.
    Absent(String),
    /// It falls short, and the user is told each time.
    Limited(String),
    Failed(String),
}

impl Verdict {
    pub fn of(holds: bool, otherwise: &str) -> Result<Self> {
        Ok(if holds { Self::Passed } else { Self::Failed(otherwise.into()) })
    }

    /// The inverse of [`Self::word`] and [`Self::reason`].
    pub fn parse(word: &str, reason: String) -> Self {
        match word {
            "ok" => Self::Passed,
            "absent" => Self::Absent(reason),
            "limited" => Self::Limited(reason),
            _ => Self::Failed(reason),
        }
    }

    pub fn word(&self) -> &'static str {
        match self {
            Self::Passed => "ok",
            Self::Absent(_) => "absent",
            Self::Limited(_) => "limited",
            Self::Failed(_) => "FAILED",
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Passed => None,
            Self::Absent(reason) | Self::Limited(reason) | Self::Failed(reason) => Some(reason),
        }
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Failed(_))
    }

    /// A greater one is better.
    pub fn rank(&self) -> u8 {
        match self {
            Self::Failed(_) => 0,
            Self::Absent(_) => 1,
            Self::Limited(_) => 2,
            Self::Passed => 3,
        }
    }

    /// The first of the worst. A failure ends the search.
    pub fn worst(verdicts: impl IntoIterator<Item = Result<Self>>) -> Result<Self> {
        let mut worst = Self::Passed;
        for verdict in verdicts {
            worst = std::cmp::min_by_key(worst, verdict?, Self::rank);
            if worst.is_failure() {
                break;
            }
        }
        Ok(worst)
    }
}

impl From<SqlError> for Verdict {
    fn from(error: SqlError) -> Self {
        match error.kind() {
            ErrorKind::FeatureNotSupported => Self::Absent(error.message().into()),
            _ => Self::Failed(format!("{} (SQLSTATE {})", error.message(), error.sql_state())),
        }
    }
}
