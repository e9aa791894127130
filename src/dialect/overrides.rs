//! The `odbridge.` keys with which a user corrects a fact that a driver gets wrong.

use super::{Cancellation, Facts, Recovery, Streaming};

pub(crate) struct Override {
    pub key: &'static str,
    pub description: &'static str,
    /// Empty where the description says what it takes.
    pub choices: &'static [&'static str],
    /// Takes the value in lower case. Returns `None` for one that the key cannot have.
    set: fn(&mut Facts, &str) -> Option<()>,
}

/// The overrides that a user gave, whose values are known to be valid.
#[derive(Clone, Default)]
pub(crate) struct Overrides(Vec<(&'static Override, String)>);

impl Overrides {
    pub fn add(&mut self, fact: &'static Override, value: &str) -> Option<()> {
        let value = value.to_ascii_lowercase();
        (fact.set)(&mut { Facts::CAUTIOUS }, &value)?;
        self.0.push((fact, value));
        Some(())
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.iter().any(|(fact, _)| fact.key == key)
    }

    pub fn apply(&self, mut facts: Facts) -> Facts {
        for (fact, value) in &self.0 {
            (fact.set)(&mut facts, value);
        }
        facts
    }
}

macro_rules! flag {
    ($field:ident, $description:literal) => {
        Override {
            key: concat!("odbridge.", stringify!($field)),
            description: $description,
            choices: &["true", "false"],
            set: |facts, value| value.parse().ok().map(|on| facts.$field = on),
        }
    };
}

macro_rules! choice {
    ($field:ident, $description:literal, $($name:literal => $value:expr),+) => {
        Override {
            key: concat!("odbridge.", stringify!($field)),
            description: $description,
            choices: &[$($name),+],
            set: |facts, value| {
                facts.$field = match value {
                    $($name => $value,)+
                    _ => return None,
                };
                Some(())
            },
        }
    };
}

pub(crate) static OVERRIDES: &[Override] = &[
    flag!(
        exact_values,
        "Whether queries are wrapped to read the values that the driver would change"
    ),
    choice!(recovery, "How a value that did not fit its buffer is read again",
        "position" => Recovery::Position,
        "rewind" => Recovery::Rewind,
        "single_row" => Recovery::SingleRow,
        "unbound" => Recovery::Unbound),
    choice!(cancellation, "Which statement handle SQLCancel is called on",
        "running" => Cancellation::RunningStatement,
        "spare" => Cancellation::SpareStatement,
        "spare_repeatedly" => Cancellation::SpareStatementRepeatedly),
    choice!(streaming, "How a query with a fetch size is kept out of the driver's memory",
        "never" => Streaming::Never,
        "declared_cursor" => Streaming::DeclaredCursor,
        "forward_only" => Streaming::ForwardOnlyCursor),
    flag!(buffers_results, "Whether executing brings the whole result into the driver"),
    flag!(one_active_result, "Whether an open result must be read before anything else runs"),
    flag!(many_results, "Whether any statement may give several results"),
    flag!(shape_may_change, "Whether a prepared query's columns are described on each execution"),
    flag!(counts_only_writes, "Whether the driver's row count is valid only for writes"),
    flag!(describes_parameters, "Whether SQLDescribeParam can be trusted"),
    flag!(transactions, "Whether the database has transactions"),
    flag!(transactions_unprepare, "Whether the end of a transaction discards prepared statements"),
    flag!(savepoints, "Whether the database has savepoints"),
    flag!(
        statement_rollback,
        "Whether a failed statement undoes only itself where it would abort all"
    ),
    flag!(named_plans, "Whether statements are prepared on the server, which a pooler may share"),
    flag!(returning, "Whether INSERT takes a RETURNING clause"),
    flag!(update_returning, "Whether UPDATE takes a RETURNING clause"),
    flag!(enforces_read_only, "Whether the database refuses writes on a read-only connection"),
    flag!(cancels_after_pieces, "Whether a statement can be cancelled after it was sent a stream"),
    flag!(nul_in_text, "Whether text keeps a NUL character"),
    flag!(zoned_types, "Whether times are sent with their offsets, and not in UTC"),
    choice!(identifier_quote, "The character that quotes a name", "\"" => '"', "`" => '`'),
    Override {
        key: "odbridge.time_digits",
        description: "The digits of a second's fraction that can be stored, from 0 to 9",
        choices: &[],
        set: |facts, value| {
            let dropped = 9_u32.checked_sub(value.parse().ok()?)?;
            facts.time_resolution = 10_i32.pow(dropped);
            Some(())
        },
    },
    Override {
        key: "odbridge.max_parameters",
        description: "The most parameters that a statement may have, up to 32767",
        choices: &[],
        set: |facts, value| {
            let most = value.parse::<i16>().ok().and_then(|most| usize::try_from(most).ok());
            most.map(|most| facts.max_parameters = most)
        },
    },
];
