//! Assertions about calls that must fail.

use odbridge::{ErrorKind, SqlError};

/// Like `unwrap_err`, with a check of the error, and for results that are not `Debug`.
pub trait Failure: Sized {
    fn fails(self) -> SqlError;

    #[track_caller]
    fn fails_as(self, kind: ErrorKind) -> SqlError {
        let error = self.fails();
        assert_eq!(error.kind(), kind, "{error:?}");
        error
    }

    /// `state` is a whole SQLSTATE or its class.
    #[track_caller]
    fn fails_with(self, state: &str) -> SqlError {
        let error = self.fails();
        assert!(error.sql_state().starts_with(state), "expected SQLSTATE {state}: {error:?}");
        error
    }

    #[track_caller]
    fn fails_naming(self, cause: &str) -> SqlError {
        let error = self.fails();
        assert_mentions(&error, cause);
        error
    }
}

impl<T> Failure for odbridge::Result<T> {
    #[track_caller]
    fn fails(self) -> SqlError {
        match self {
            Ok(_) => panic!("the call succeeded, and should have failed"),
            Err(error) => error,
        }
    }
}

#[track_caller]
pub fn assert_mentions(error: &SqlError, words: &str) {
    let found = error.message().to_lowercase().contains(&words.to_lowercase());
    assert!(found, "expected a mention of {words:?}: {error:?}");
}
