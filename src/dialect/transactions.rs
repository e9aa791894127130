//! How to ask a database about its transaction, and which statements can change that.

use super::Database;
use crate::error::{Result, SqlError, state};
use crate::sql::{Hint, Lexis, Name, Part, SavepointAction, TokenKind, tokens};

/// What a database says of its transaction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Activity {
    Idle,
    Open,
    /// It is open, and takes nothing but a rollback.
    Aborted,
    /// The database has no way to say.
    #[default]
    Untold,
}

#[derive(Default)]
pub(crate) struct Status {
    pub activity: Activity,
    /// Present where SQL can change it.
    pub auto_commit: Option<bool>,
    /// The settings that say what else a `COMMIT` does, for comparing.
    pub completion: String,
    /// The driver missed the transaction's end, so each statement since has committed by itself.
    pub driver_missed_end: bool,
    /// Tells the open transaction from any other, where the database can.
    pub id: Option<i64>,
    /// How many levels are open, where transactions nest.
    pub depth: u32,
    /// A setting makes any statement begin a transaction, in auto-commit too.
    pub begins_implicitly: bool,
}

impl From<Activity> for Status {
    fn from(activity: Activity) -> Self {
        Self { activity, ..Self::default() }
    }
}

/// Why the database is asked.
#[derive(Clone, Copy)]
pub(crate) struct Inquiry<'a> {
    /// The driver's auto-commit is off.
    pub manual: bool,
    /// A statement has failed, or may have unseen.
    pub after_failure: bool,
    /// Present if nothing but this failure can have changed the transaction.
    pub sole_cause: Option<&'a SqlError>,
    pub wrote: bool,
}

/// A moment in a transaction, which only the dialect that noted it understands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark(pub(super) [i64; 4]);

/// What has ended the transaction since a [`Mark`], even if another has begun. It is not known in
/// which order.
#[derive(Clone, Copy)]
pub(crate) struct Endings {
    pub committed: bool,
    pub rolled_back: bool,
    /// The mark can serve again.
    pub is_mark_kept: bool,
}

/// What a statement, other than the transaction SQL that the scanner reads, can do to a transaction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Nothing, unless it fails.
    None,
    /// The driver runs it outside a transaction, if none is open.
    Outside,
    /// Begin or end one, or change the auto-commit mode.
    State,
    /// Any of that, any number of times.
    Anything,
}

/// The default methods rely only on what ODBC guarantees.
pub(crate) trait Transactions: Sync {
    /// It leaves the transaction as it finds it.
    fn status(&self, database: &mut dyn Database, inquiry: Inquiry<'_>) -> Result<Status>;

    /// Notes the moment before a statement that can reach anything. `None` where that cannot be done.
    fn mark(&self, _database: &mut dyn Database) -> Result<Option<Mark>> {
        Ok(None)
    }

    /// No savepoint was set or ended since `mark`, except by such statements.
    fn endings_since(&self, _database: &mut dyn Database, _mark: Mark) -> Result<Endings> {
        Ok(Endings { committed: false, rolled_back: false, is_mark_kept: false })
    }

    /// The ways in which a statement that is not plain could end a transaction, where the database
    /// tells that one has ended, and not how.
    fn possible_endings(&self, _part: &Part) -> Option<Endings> {
        None
    }

    fn reach(&self, part: &Part, _in_transaction: bool) -> Reach {
        if part.is_about_rows() { Reach::None } else { Reach::Anything }
    }

    /// Whether the statement looks at what the one before it left, so that no question may come
    /// between them.
    fn must_follow_directly(&self, _part: &Part) -> bool {
        false
    }

    /// Whether a statement that failed may have done some of its work for good.
    fn may_fail_half_way(&self, part: &Part, _in_transaction: bool) -> bool {
        matches!(part.hint(), Some(Hint::Call))
    }

    /// Whether even a plain write may have gone on after this error.
    fn may_outlive(&self, _error: &SqlError) -> bool {
        false
    }

    /// Whether the statement fails, or has no lasting effect, under a savepoint.
    fn needs_top_level(&self, _part: &Part) -> bool {
        false
    }

    /// Whether a statement failed only because it ran under a savepoint.
    fn is_nesting_error(&self, _error: &SqlError) -> bool {
        false
    }

    /// Whether a statement failed, with nothing done, only because a transaction was open.
    fn must_run_alone(&self, _part: &Part, _error: &SqlError) -> bool {
        false
    }

    /// Whether the rollback that has just run left rows that it could not undo.
    fn rollback_left_rows(&self, _database: &mut dyn Database) -> Result<bool> {
        Ok(false)
    }

    /// Present where the driver's own commit can succeed and keep nothing.
    fn checked_commit(&self) -> Option<&'static str> {
        None
    }

    /// The statement that both commits and turns auto-commit on, where each takes a round trip.
    fn committing_switch(&self) -> Option<&'static str> {
        None
    }

    /// Rolls back, and does nothing more whatever the settings.
    fn bare_rollback(&self) -> &'static str {
        "ROLLBACK"
    }

    /// Where transactions nest, it leaves only the outermost for a commit to end.
    fn end_inner_levels(&self) -> Option<&'static str> {
        None
    }

    /// `None` for an action that the database neither has nor needs.
    fn savepoint_sql(&self, action: SavepointAction, name: &str) -> Option<String> {
        Some(action.standard_sql(name))
    }

    fn is_same_savepoint(&self, one: &Name, other: &Name) -> bool {
        one.text.eq_ignore_ascii_case(&other.text)
    }

    /// Takes a write's locks and changes nothing, in a transaction that has read. Returns false if
    /// others have them. Called only where [`readers_wait_in_vain`](super::Profile).
    fn take_write_locks(&self, _database: &mut dyn Database, _part: &Part) -> Result<bool> {
        Ok(true)
    }
}

/// For a database on which only transaction SQL begins and ends transactions. A text with a
/// semicolon may hold some that the scanner missed.
pub(super) fn reach_of_lone_statement(part: &Part) -> Reach {
    let is_lone = part.is_about_rows() || part.control().is_none() && !part.text.contains(';');
    if is_lone { Reach::None } else { Reach::State }
}

/// Whether `text` holds one of `words`, in any case and anywhere.
pub(crate) fn mentions(text: &str, words: &[&str]) -> bool {
    let holds = |word: &&str| {
        text.as_bytes().windows(word.len()).any(|it| it.eq_ignore_ascii_case(word.as_bytes()))
    };
    words.iter().any(holds)
}

/// The tokens of `text` that carry meaning.
pub(super) fn words(text: &str, lexis: Lexis) -> impl Iterator<Item = &str> {
    let ignored = [TokenKind::Space, TokenKind::Comment, TokenKind::Hint];
    let all = tokens(text, lexis).map_while(Result::ok);
    all.filter(move |token| !ignored.contains(&token.kind)).map(|token| &text[token.range])
}

pub(super) fn is_any(word: &str, known: &[&str]) -> bool {
    known.iter().any(|it| it.eq_ignore_ascii_case(word))
}

/// Runs the SQL that releases a savepoint. Returns false if that was gone.
pub(super) fn release_if_kept(database: &mut dyn Database, sql: &str) -> Result<bool> {
    match database.execute(sql) {
        Err(error) if error.sql_state() == state::INVALID_SAVEPOINT => Ok(false),
        released => released.map(|()| true),
    }
}

/// Whether it is a call, or a text that was left whole with a semicolon in it.
pub(super) fn may_run_several(part: &Part) -> bool {
    matches!(part.hint(), Some(Hint::Call)) || part.hint().is_some() && part.text.contains(';')
}
