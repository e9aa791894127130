//! The `odbridge.` keys with which a user corrects a fact of a driver or a database.

use super::{Cancellation, Pair, Recovery, Streaming, Survival};

pub(crate) struct Override {
    pub key: &'static str,
    pub description: &'static str,
    /// Empty where the description says what it takes.
    pub choices: &'static [&'static str],
    /// Takes the value in lower case. Returns `None` for one that the key cannot have.
    set: fn(&mut Pair, &str) -> Option<()>,
}

/// The overrides that a user gave, whose values are known to be valid.
#[derive(Clone, Default)]
pub(crate) struct Overrides(Vec<(&'static Override, String)>);

impl Overrides {
    pub fn add(&mut self, fact: &'static Override, value: &str) -> Option<()> {
        let value = value.to_ascii_lowercase();
        (fact.set)(&mut { Pair::GENERIC }, &value)?;
        self.0.push((fact, value));
        Some(())
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.iter().any(|(fact, _)| fact.key == key)
    }

    pub fn apply(&self, mut pair: Pair) -> Pair {
        for (fact, value) in &self.0 {
            (fact.set)(&mut pair, value);
        }
        pair
    }
}

macro_rules! flag {
    ($key:literal, $part:ident.$field:ident, $description:literal) => {
        Override {
            key: $key,
            description: $description,
            choices: &["true", "false"],
            set: |pair, value| value.parse().ok().map(|on| pair.$part.$field = on),
        }
    };
}

macro_rules! choice {
    ($key:literal, $part:ident.$field:ident, $description:literal, $($name:literal => $value:expr),+) => {
        Override {
            key: $key,
            description: $description,
            choices: &[$($name),+],
            set: |pair, value| {
                pair.$part.$field = match value {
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
        "odbridge.probes",
        driver.probes,
        "Whether an unknown driver or database is probed for what it can do"
    ),
    flag!(
        "odbridge.exact_values",
        driver.exact_values,
        "Whether queries are wrapped to read the values that the driver would change"
    ),
    choice!("odbridge.recovery", driver.recovery, "How a value that did not fit its buffer is read again",
        "position" => Recovery::Position,
        "rewind" => Recovery::Rewind,
        "single_row" => Recovery::SingleRow,
        "unbound" => Recovery::Unbound),
    choice!("odbridge.cancellation", driver.cancellation, "Which statement handle SQLCancel is called on",
        "running" => Cancellation::RunningStatement,
        "spare" => Cancellation::SpareStatement,
        "spare_repeatedly" => Cancellation::SpareStatementRepeatedly,
        "never" => Cancellation::Never),
    flag!(
        "odbridge.keeps_timeouts",
        driver.keeps_timeouts,
        "Whether the driver is given the query timeout, before any SQLCancel"
    ),
    flag!(
        "odbridge.parameter_arrays",
        driver.parameter_arrays,
        "Whether a batch may be sent as parameter arrays"
    ),
    choice!("odbridge.streaming", driver.streaming, "How a query with a fetch size is kept out of the driver's memory",
        "never" => Streaming::Never,
        "declared_cursor" => Streaming::DeclaredCursor,
        "forward_only" => Streaming::ForwardOnlyCursor),
    flag!(
        "odbridge.limits_in_sql",
        driver.limits_in_sql,
        "Whether a query is given a LIMIT for set_max_rows and query_one"
    ),
    flag!(
        "odbridge.buffers_results",
        driver.buffers_results,
        "Whether executing brings the whole result into the driver"
    ),
    flag!(
        "odbridge.one_active_result",
        driver.one_active_result,
        "Whether an open result must be read before anything else runs"
    ),
    flag!(
        "odbridge.many_results",
        facts.many_results,
        "Whether any statement may give several results"
    ),
    flag!(
        "odbridge.shape_may_change",
        driver.shape_may_change,
        "Whether a prepared query's columns are described on each execution"
    ),
    flag!(
        "odbridge.counts_only_writes",
        driver.counts_only_writes,
        "Whether the driver's row count is valid only for writes"
    ),
    flag!(
        "odbridge.describes_parameters",
        driver.describes_parameters,
        "Whether SQLDescribeParam can be trusted"
    ),
    flag!("odbridge.transactions", facts.transactions, "Whether the database has transactions"),
    flag!(
        "odbridge.transactions_unprepare",
        driver.transactions_unprepare,
        "Whether the end of a transaction discards prepared statements"
    ),
    flag!("odbridge.savepoints", facts.savepoints, "Whether the database has savepoints"),
    choice!("odbridge.errors_keep_transaction", facts.survival, "Whether a transaction's work outlives an error that does not say otherwise",
        "true" => Survival::Known,
        "false" => Survival::Unknown),
    flag!(
        "odbridge.statement_rollback",
        facts.statement_rollback,
        "Whether a failed statement undoes only itself where it would abort all"
    ),
    flag!(
        "odbridge.named_plans",
        driver.named_plans,
        "Whether statements are prepared on the server, which a pooler may share"
    ),
    Override {
        key: "odbridge.runs_before_plan",
        description: "How often a statement runs unprepared, where it can, before it is prepared",
        choices: &[],
        set: |pair, value| value.parse().ok().map(|runs| pair.driver.runs_before_plan = runs),
    },
    Override {
        key: "odbridge.max_statements",
        description: "The closed prepared statements that a connection keeps for reuse",
        choices: &[],
        set: |pair, value| value.parse().ok().map(|count| pair.driver.max_statements = count),
    },
    flag!("odbridge.returning", facts.returning, "Whether INSERT takes a RETURNING clause"),
    flag!(
        "odbridge.update_returning",
        facts.update_returning,
        "Whether UPDATE takes a RETURNING clause"
    ),
    flag!(
        "odbridge.enforces_read_only",
        facts.enforces_read_only,
        "Whether the database refuses writes on a read-only connection"
    ),
    flag!(
        "odbridge.cancels_after_pieces",
        driver.cancels_after_pieces,
        "Whether a statement can be cancelled after it was sent a stream"
    ),
    flag!("odbridge.nul_in_text", driver.nul_in_text, "Whether text keeps a NUL character"),
    flag!(
        "odbridge.decimal_comma",
        driver.decimal_comma,
        "Whether a comma in a number is its decimal point"
    ),
    flag!(
        "odbridge.zoned_types",
        facts.zoned_types,
        "Whether times are sent with their offsets, and not in UTC"
    ),
    choice!("odbridge.identifier_quote", facts.identifier_quote, "The character that quotes a name", "\"" => '"', "`" => '`'),
    Override {
        key: "odbridge.time_digits",
        description: "The digits of a second's fraction that can be stored, from 0 to 9",
        choices: &[],
        set: |pair, value| {
            let dropped = 9_u32.checked_sub(value.parse().ok()?)?;
            pair.facts.time_resolution = 10_i32.pow(dropped);
            Some(())
        },
    },
    Override {
        key: "odbridge.max_parameters",
        description: "The most parameters that a statement may have, up to 32767",
        choices: &[],
        set: |pair, value| {
            let most = value.parse::<i16>().ok().and_then(|most| usize::try_from(most).ok());
            most.map(|most| pair.facts.max_parameters = most)
        },
    },
];
