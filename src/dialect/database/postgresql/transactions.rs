//! PostgreSQL's transactions.

use super::grammar::PostgresGrammar;
use crate::dialect::Database;
use crate::dialect::transactions::{
    Activity, Endings, Inquiry, Mark, Reach, Status, Transactions, is_any, mentions,
    reach_of_lone_statement, words,
};
use crate::error::{Result, SqlError, state};
use crate::sql::{Grammar, Name, Part};

pub(super) struct PostgresTransactions;

const CHARACTERISTICS: &[&str] =
    &["transaction_isolation", "transaction_read_only", "transaction_deferrable"];

impl Transactions for PostgresTransactions {
    /// The two times are equal only in a transaction's first statement.
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status> {
        const GOES_ON: &str = "SELECT pg_catalog.now() <> pg_catalog.statement_timestamp()";
        let activity = match database.first(GOES_ON, &[]).and_then(|row| row.get(0)) {
            Ok(true) => Activity::Open,
            Ok(false) => Activity::Idle,
            Err(error) if error.sql_state() == state::TRANSACTION_ABORTED => Activity::Aborted,
            Err(error) => return Err(error),
        };
        if activity == Activity::Idle && inquiry.manual {
            // The driver began one for the question.
            database.connection().end_transaction(false)?;
        }
        Ok(activity.into())
    }

    /// Only a transaction that has written has a number.
    fn mark(&self, database: &mut dyn Database) -> Result<Option<Mark>> {
        let row = database.first("SELECT pg_catalog.txid_current_if_assigned()", &[])?;
        Ok(row.get::<Option<i64>>(0)?.map(|number| Mark([number, 0, 0, 0])))
    }

    fn endings_since(&self, database: &mut dyn Database, mark: Mark) -> Result<Endings> {
        let row = database.first(&format!("SELECT pg_catalog.txid_status({})", mark.0[0]), &[])?;
        let fate: &str = row.get(0)?;
        let (committed, rolled_back) = (fate == "committed", fate == "aborted");
        Ok(Endings { committed, rolled_back, is_mark_kept: false })
    }

    /// A routine cannot end its caller's transaction, nor leave one of its own open.
    fn reach(&self, part: &Part, _in_transaction: bool) -> Reach {
        const BEGIN_NONE: [&str; 4] = ["VACUUM", "REINDEX", "CLUSTER", "CHECKPOINT"];
        if BEGIN_NONE.contains(&&*part.verb) && part.text.starts_with(char::is_alphabetic) {
            return Reach::Outside;
        }
        reach_of_lone_statement(part)
    }

    /// The question takes the transaction's snapshot, which these must come before.
    fn must_follow_directly(&self, part: &Part) -> bool {
        matches!(&*part.verb, "SET" | "LOCK")
    }

    fn may_fail_half_way(&self, part: &Part, in_transaction: bool) -> bool {
        !in_transaction && matches!(&*part.verb, "CALL" | "DO")
    }

    fn needs_top_level(&self, part: &Part) -> bool {
        let (text, lexis) = (&*part.text, PostgresGrammar.lexis());
        match &*part.verb {
            "BEGIN" | "START" => true,
            "SET" | "RESET" => {
                let mut rest = words(text, lexis).skip(1);
                let name = rest.find(|word| !is_any(word, &["LOCAL", "SESSION"]));
                name.is_some_and(|it| is_any(it, &["TRANSACTION"]) || mentions(it, CHARACTERISTICS))
            }
            "COPY" => words(text, lexis).any(|word| is_any(word, &["FREEZE"])),
            // The end of a subtransaction would make it writable again, without a word.
            "SELECT" if text.contains("set_config") => text.contains("transaction_read_only"),
            "SELECT" => text.contains("pg_export_snapshot"),
            _ => false,
        }
    }

    fn is_nesting_error(&self, error: &SqlError) -> bool {
        error.sql_state() == state::ACTIVE_TRANSACTION && error.message().contains("subtransaction")
    }

    fn must_run_alone(&self, part: &Part, error: &SqlError) -> bool {
        const VERBS: [&str; 6] = ["VACUUM", "REINDEX", "CLUSTER", "DISCARD", "COMMIT", "ROLLBACK"];
        error.sql_state() == state::ACTIVE_TRANSACTION
            && (part.is_definition() || VERBS.contains(&&*part.verb))
    }

    /// The server answers the COMMIT of an aborted transaction with a silent rollback.
    fn checked_commit(&self) -> Option<&'static str> {
        Some("SELECT 1; COMMIT")
    }

    fn is_same_savepoint(&self, one: &Name, other: &Name) -> bool {
        let folded = |name: &Name| match name.quoted {
            true => name.text.clone(),
            false => name.text.to_ascii_lowercase(),
        };
        one.text.eq_ignore_ascii_case(&other.text) && folded(one) == folded(other)
    }
}
