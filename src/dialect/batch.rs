//! The ways to run many entries of a batch at once, from which a dialect chooses.

use std::ops::{Range, RangeInclusive};

use crate::error::SqlError;
use crate::odbc::ARRAY_SETS;
use crate::rows::Argument;
use crate::sql::{self, Grammar, Name, ParseOptions, Plain, TableName, TokenKind};

/// The write of a batch.
pub(crate) struct BatchStatement<'a> {
    pub part: Plain<'a>,
    pub table: &'a TableName,
    pub grammar: &'static dyn Grammar,
    /// Each entry must fare as if it were committed alone, so no check may wait for the commit.
    pub auto_commit: bool,
    /// The driver's profile allows [`Means::Arrays`].
    pub parameter_arrays: bool,
}

/// How entries can run together with the effect of running one by one.
pub(crate) struct BatchPlan {
    pub means: Means,
    /// A chunk that fails is not sure to leave nothing behind.
    pub needs_savepoint: bool,
    /// The most data to send at once.
    pub bytes: usize,
    /// The fewest entries that are worth sending together, and the most that go at once.
    pub entries: RangeInclusive<usize>,
    /// An entry with a value of more bytes runs by itself.
    pub longest_value: usize,
    /// The server remembers something of the last statement, so the last entry gets its own.
    pub last_alone: bool,
    /// It goes before the statement of an array.
    pub guard: &'static str,
}

impl BatchPlan {
    pub(super) fn new(means: Means) -> Self {
        Self {
            means,
            needs_savepoint: true,
            bytes: 1 << 20,
            entries: 8..=ARRAY_SETS,
            longest_value: usize::MAX,
            last_alone: false,
            guard: "",
        }
    }

    /// For a chunk that is one step, and so is undone if it fails.
    pub(super) fn in_one_step(means: Means) -> Self {
        Self { needs_savepoint: false, entries: 2..=ARRAY_SETS, ..Self::new(means) }
    }

    /// Each entry stays a statement of its own.
    pub fn keeps_entries_apart(&self) -> bool {
        matches!(self.means, Means::Joined(_) | Means::Arrays(Counts::Results))
    }

    /// Present if the entries before a failing one are kept.
    pub fn progress(&self) -> Option<&'static Progress> {
        if let Means::Joined(joining) = self.means { joining.progress.as_ref() } else { None }
    }
}

pub(crate) enum Means {
    /// One by one, but in auto-commit many may share a transaction.
    Loop,
    Repeat(Repetition),
    /// One statement in which each parameter holds a whole column.
    Columns(Box<dyn Transposition>),
    /// ODBC's parameter arrays.
    Arrays(Counts),
    Joined(&'static Joining),
}

/// A text of whole statements, which the server runs in turn until one fails.
pub(crate) struct Joining {
    /// It gives one result, unless there is a `progress`.
    pub head: &'static str,
    /// It follows each statement, and may start with what ends a comment.
    pub ending: &'static str,
    pub tail: &'static str,
    /// Without it, the driver gives each statement's count.
    pub progress: Option<Progress>,
}

/// The counts are listed between spaces in one text, which the tail selects.
pub(crate) struct Progress {
    /// After a failure, it gives the list so far, or NULL if nothing has run.
    pub query: &'static str,
    /// It then makes that NULL again.
    pub reset: &'static str,
    /// Whether a limit ran out that is meant for each statement, and was applied to all.
    pub is_shared_limit: fn(&SqlError) -> bool,
}

/// Where the counts of a chunk's entries come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counts {
    /// Each is 1, which the total confirms.
    Total,
    /// Each is 1 if the statement succeeds. The driver gives no total.
    Implied,
    /// The driver gives one result for each entry.
    Results,
    /// Each is 1, which the sum of the driver's results confirms. The arrays are on trial, as
    /// nothing is known of the table and little of the driver.
    Summed,
    /// As `Summed`, but a sum that differs, as triggers and `NOCOUNT` make it, only leaves the
    /// counts unknown.
    OnesOrNone,
}

/// An `INSERT` that repeats the user's tuple for each entry.
pub(crate) struct Repetition {
    pub head: String,
    /// The piece of the user's text, which holds all its markers.
    pub item: Range<usize>,
    pub tail: String,
    /// The most entries in one statement.
    pub entries: usize,
    pub counts: Counts,
}

pub(crate) trait Transposition: Send + Sync {
    /// The statement for columns of values like `samples`, one for each marker.
    fn statement(&self, samples: &[Argument<'_>]) -> String;

    /// Writes every `step`th of `values` as one parameter.
    fn write_column(&self, values: &[Argument<'_>], step: usize, out: &mut String);
}

/// `INSERT INTO name [(columns)] VALUES (?, ...)`, and then clauses without markers.
pub(super) struct MarkerInsert<'a> {
    /// Up to the tuple.
    pub head: &'a str,
    pub tuple: Range<usize>,
    pub columns: Vec<Name>,
    pub tail: &'a str,
    /// The words and punctuation of the tail.
    pub clauses: Vec<String>,
}

impl MarkerInsert<'_> {
    /// It has no further clause, or only returns columns.
    pub fn is_plain(&self) -> bool {
        self.clauses.first().is_none_or(|word| word == "RETURNING") && !has(&self.clauses, &["("])
    }

    /// Multi-row VALUES, of at most `entries` tuples.
    pub fn tuples(&self, prefix: &str, entries: usize, counts: Counts) -> Means {
        // Batches tend to be a power of two long, and then leave no remainder.
        let Some(power @ 2..) = entries.checked_ilog2() else { return Means::Loop };
        Means::Repeat(Repetition {
            head: format!("{prefix}{}", self.head),
            item: self.tuple.clone(),
            tail: self.tail.to_owned(),
            entries: 1 << power,
            counts,
        })
    }
}

pub(super) fn has(words: &[String], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.contains(&word.as_str()))
}

impl BatchStatement<'_> {
    /// Whether its entries could become the rows of one statement.
    pub fn may_merge(&self) -> bool {
        self.marker_insert().is_some()
    }

    pub(super) fn marker_insert(&self) -> Option<MarkerInsert<'_>> {
        let (text, markers) = (&self.part.text, &self.part.markers);
        let last = markers.last()?.offset;
        let (insert, tail) = text.split_at(last + text[last..].find(')')? + 1);
        let options =
            ParseOptions { lexis: self.grammar.lexis(), escapes: false, parameters: true };
        let parsed = sql::parse(insert, self.grammar, options).ok()?.parts.pop()?;
        let values = parsed.write()?.values.clone().filter(|_| *parsed.text == *insert)?;
        Some(MarkerInsert {
            head: &insert[..values.tuple_start],
            tuple: values.tuple_start..insert.len(),
            columns: values.columns,
            tail,
            clauses: self.words(tail)?,
        })
    }

    /// The tokens of `text` that carry meaning, in upper case. None if a comment may carry some.
    pub(super) fn words(&self, text: &str) -> Option<Vec<String>> {
        let mut words = Vec::new();
        for token in sql::tokens(text, self.grammar.lexis()) {
            let token = token.ok().filter(|token| token.kind != TokenKind::Hint)?;
            if !matches!(token.kind, TokenKind::Space | TokenKind::Comment) {
                words.push(text[token.range].to_ascii_uppercase());
            }
        }
        Some(words)
    }
}
