//! The errors of conversions. Each shows the start of the value and names the target.

use super::ValueRef;
use crate::error::{SqlError, state};

const SHOWN_CHARACTERS: usize = 40;

impl ValueRef<'_> {
    /// The conversion table has no entry for this pair, or the text does not spell a `target`.
    #[cold]
    pub(crate) fn cannot_convert(self, target: &str) -> SqlError {
        if self.is_null() {
            let message = format!("NULL cannot be converted to {target}; read it as an Option");
            return SqlError::new(state::NULL_NOT_ALLOWED, message);
        }
        self.failure(state::INVALID_CAST, "cannot be converted to", target)
    }

    #[cold]
    pub(super) fn out_of_range(self, target: &str) -> SqlError {
        self.failure(state::OUT_OF_RANGE, "is out of range for", target)
    }

    #[cold]
    pub(super) fn inexact(self, target: &str) -> SqlError {
        self.failure(state::OUT_OF_RANGE, "cannot be held exactly by", target)
    }

    /// Like [`cannot_convert`](Self::cannot_convert), for a date or time `target`.
    #[cold]
    pub(super) fn not_temporal(self, target: &str) -> SqlError {
        match self {
            Self::Text(_) => self.failure(state::INVALID_DATETIME, "is not a valid", target),
            _ => self.cannot_convert(target),
        }
    }

    fn failure(self, sql_state: &str, problem: &str, target: &str) -> SqlError {
        let (source, shown) = (self.jdbc_type(), self.excerpt());
        SqlError::new(sql_state, format!("the {source} value {shown} {problem} {target}"))
    }

    fn excerpt(self) -> String {
        let start = |text: &str| match text.char_indices().nth(SHOWN_CHARACTERS) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text.to_owned(),
        };
        match self {
            Self::Text(text) => format!("{:?}", start(text)),
            Self::Large(large) => format!("{large:?}"),
            Self::Bytes(bytes) => {
                start(&ValueRef::Bytes(&bytes[..bytes.len().min(SHOWN_CHARACTERS)]).to_string())
            }
            _ => start(&self.to_string()),
        }
    }
}
