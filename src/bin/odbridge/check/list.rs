//! The checks, and the keys that may mend or speed up what they try.

use odbridge::{Connection, JdbcType, Result};

use super::scratch::{LONG_TEXT, TEXT};
use super::verdict::Verdict;
use super::{interrupts, reading, transactions, values};

pub type Key = (&'static str, &'static str);

pub struct Check {
    pub name: &'static str,
    pub run: fn(&Connection) -> Result<Verdict>,
    /// Sets of keys to try if it fails, the likeliest or the least costly first.
    pub remedies: &'static [&'static [Key]],
    /// Keys to try if it is limited, where the limit may be only the bridge's caution.
    pub relief: Option<&'static [Key]>,
}

/// Keys that may make reading faster, but are wrong for some drivers.
pub struct Shortcut {
    pub keys: &'static [Key],
    /// The types of the column to time, and its size.
    pub column: (&'static [JdbcType], &'static str),
    /// The checks that would show it wrong. Each must pass.
    pub vouched_by: &'static [&'static str],
}

const UTF_8: &[Key] = &[("odbridge.charset", "utf-8")];
const UTF_16: &[Key] = &[("odbridge.charset", "utf-16")];
const SINGLE_ROW: &[Key] = &[("odbridge.recovery", "single_row")];
const UNBOUND: &[Key] = &[("odbridge.recovery", "unbound")];
const ASK_AFTER_ERRORS: &[Key] = &[("odbridge.errors_keep_transaction", "false")];
const OWN_TIMEOUTS: &[Key] = &[("odbridge.keeps_timeouts", "false")];
const NEVER: &[Key] = &[("odbridge.cancellation", "never")];
const SPARE: &[Key] = &[("odbridge.cancellation", "spare")];
const SPARE_REPEATEDLY: &[Key] = &[("odbridge.cancellation", "spare_repeatedly")];
const NO_ARRAYS: &[Key] = &[("odbridge.parameter_arrays", "false")];
const ONE_BY_ONE: &[Key] = &[("odbridge.rewrite_batches", "false")];

const CHARSETS: &[&[Key]] = &[UTF_8, UTF_16];
const CAREFUL_READING: &[&[Key]] = &[SINGLE_ROW, UNBOUND];
/// Its rows are written by a batch.
const CAREFUL_BOTH_WAYS: &[&[Key]] = &[SINGLE_ROW, UNBOUND, NO_ARRAYS];
const CAREFUL_BATCHES: &[&[Key]] = &[NO_ARRAYS, ONE_BY_ONE];
const TIME_DIGITS: &[&[Key]] = &[
    &[("odbridge.time_digits", "7")],
    &[("odbridge.time_digits", "6")],
    &[("odbridge.time_digits", "4")],
    &[("odbridge.time_digits", "3")],
    &[("odbridge.time_digits", "0")],
];

const fn check(
    name: &'static str,
    run: fn(&Connection) -> Result<Verdict>,
    remedies: &'static [&'static [Key]],
) -> Check {
    Check { name, run, remedies, relief: None }
}

/// The last two may leave the server busy.
pub const CHECKS: &[Check] = &[
    check("text", values::text, CHARSETS),
    check("non-Latin text", values::non_latin_text, CHARSETS),
    check("NULL and empty text", values::empty_text, &[]),
    Check {
        relief: Some(&[("odbridge.nul_in_text", "true")]),
        ..check("NUL in text", values::nul_in_text, &[&[("odbridge.nul_in_text", "false")]])
    },
    check("long text", values::long_text, &[UNBOUND, UTF_8, UTF_16]),
    check("long bytes", values::long_bytes, &[UNBOUND]),
    check("long values in blocks", reading::long_values, CAREFUL_BOTH_WAYS),
    check("values beyond their declared size", reading::oversized_values, CAREFUL_READING),
    check("32-bit integers", values::integers, &[]),
    check("64-bit integers", values::long_integers, &[]),
    check("decimals", values::decimals, &[&[("odbridge.decimal_comma", "true")]]),
    check("fractions of a second", values::fractions, TIME_DIGITS),
    check("timestamps", values::timestamps, &[]),
    check("batches", transactions::batches, CAREFUL_BATCHES),
    check("a failing batch", transactions::failing_batch, CAREFUL_BATCHES),
    check("rollback", transactions::rollback, &[]),
    check("an error in a transaction", transactions::errors, &[ASK_AFTER_ERRORS]),
    check("cancel", interrupts::cancel, &[NEVER, SPARE, SPARE_REPEATEDLY]),
    check("query timeout", interrupts::timeout, &[NEVER, SPARE, SPARE_REPEATEDLY, OWN_TIMEOUTS]),
];

const READING: &[&str] =
    &["long values in blocks", "values beyond their declared size", "long text", "long bytes"];

pub const SHORTCUTS: &[Shortcut] = &[
    Shortcut {
        keys: UTF_8,
        column: (TEXT, "(40)"),
        vouched_by: &["text", "non-Latin text", "long text"],
    },
    Shortcut {
        keys: &[("odbridge.recovery", "position")],
        column: (LONG_TEXT, ""),
        vouched_by: READING,
    },
    Shortcut {
        keys: &[("odbridge.recovery", "rewind"), ("odbridge.buffers_results", "true")],
        column: (LONG_TEXT, ""),
        vouched_by: READING,
    },
];
