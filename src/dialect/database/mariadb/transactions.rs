//! Transactions, which any routine may begin and end.

mod state;

use super::grammar::MariaDbGrammar;
use super::{MariaDb, conditions, errors};
use crate::dialect::Database;
use crate::dialect::transactions::{
    Activity, Endings, Inquiry, Mark, Reach, Status, Transactions, is_any, mentions,
    release_if_kept, words,
};
use crate::error::{ErrorKind, Result};
use crate::sql::{Grammar, Hint, Part};

const MARK: &str = "SAVEPOINT odbridge_mark";

impl Transactions for MariaDb {
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status> {
        let may_roll_back = inquiry.sole_cause.is_some_and(errors::may_roll_back);
        // A transaction that has touched no transactional table is not open either, so the answer
        // would mean nothing after an error that is known to undo only its statement.
        if let Some(error) = inquiry.sole_cause.filter(|_| !may_roll_back)
            && !(inquiry.wrote && errors::is_unclassified(error))
        {
            return Ok(Activity::Untold.into());
        }
        match state::status(*self, database) {
            // A server that only passes for one of the two may lack the variable.
            Err(error) if error.kind() == ErrorKind::Syntax && !may_roll_back => {
                Ok(Activity::Untold.into())
            }
            status => status,
        }
    }

    fn mark(&self, database: &mut dyn Database) -> Result<Option<Mark>> {
        match database.execute(MARK).and_then(|()| state::counts(*self, database)) {
            // Such a server may lack the counters too, and some engines have no savepoints.
            Err(error)
                if error.kind() == ErrorKind::Syntax || error.sql_state().starts_with("XA") =>
            {
                Ok(None)
            }
            counts => counts.map(Some),
        }
    }

    fn endings_since(&self, database: &mut dyn Database, mark: Mark) -> Result<Endings> {
        let now = state::counts(*self, database)?;
        let [mut committed, mut rolled_back, used_savepoints, undid] =
            std::array::from_fn(|at| now.0[at] > mark.0[at]);
        // A handler may have hidden a deadlock, and a statement that commits is counted even if it
        // fails before that. Only the loss of the savepoint shows that the transaction has ended.
        if (undid || committed) && !(rolled_back || used_savepoints) {
            let ended = !release_if_kept(database, &format!("RELEASE {MARK}"))?;
            (committed, rolled_back) = (ended && committed, ended && !committed);
        }
        Ok(Endings { committed, rolled_back, is_mark_kept: now == mark })
    }

    /// Functions and triggers may neither end a transaction nor set the mode.
    fn reach(&self, part: &Part, in_transaction: bool) -> Reach {
        match &*part.verb {
            _ if part.is_about_rows() => Reach::None,
            _ if part.is_definition() && !in_transaction => Reach::None,
            "INSERT" | "REPLACE" | "UPDATE" | "DELETE" => Reach::None,
            "SELECT" | "WITH" | "DO" | "GET" | "USE" | "LOAD" | "PREPARE" => Reach::None,
            "SET" if !mentions(&part.text, &["STATEMENT"]) => Reach::State,
            "XA" => Reach::State,
            _ => Reach::Anything,
        }
    }

    /// Past a block's first semicolon, the last statement is one of its own.
    fn must_follow_directly(&self, part: &Part) -> bool {
        if !mentions(&part.text, &["_COUNT", "FOUND_ROWS", "DIAGNOSTICS", "WARNINGS", "ERRORS"]) {
            return false;
        }
        let first: Vec<_> =
            words(&part.text, MariaDbGrammar.lexis()).take_while(|it| *it != ";").collect();
        let is_variable = |pair: &[&str]| matches!(pair, ["@", "@"] | [_, "."]);
        matches!(&*part.verb, "GET" | "SHOW")
            || first.windows(3).any(|three| {
                is_any(three[1], &["ROW_COUNT", "FOUND_ROWS"]) && three[2] == "("
                    || is_any(three[2], &["warning_count", "error_count"])
                        && is_variable(&three[..2])
            })
    }

    fn may_fail_half_way(&self, part: &Part, _in_transaction: bool) -> bool {
        match part.hint() {
            Some(Hint::Call) => true,
            Some(Hint::Unknown) => self.reach(part, true) == Reach::Anything,
            _ => false,
        }
    }

    /// On MySQL, no entry runs that a rollback is not known to undo.
    fn rollback_left_rows(&self, database: &mut dyn Database) -> Result<bool> {
        Ok(*self == Self::MariaDb && conditions::left_rows(&conditions::warnings(database)?))
    }

    /// Its drivers follow the server's own word on the mode.
    fn committing_switch(&self) -> Option<&'static str> {
        Some("SET autocommit = 1")
    }

    fn bare_rollback(&self) -> &'static str {
        "ROLLBACK AND NO CHAIN NO RELEASE"
    }
}
