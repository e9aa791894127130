//! Date arithmetic on SQLite's canonical text.
//!
//! The built-in functions round to milliseconds, which can even change the day. So they get whole
//! seconds, and the fraction is carried beside them.

use crate::sql::Interval;

const MICROSECONDS: i64 = 1_000_000;

/// `value` without its fraction, but with any zone that follows it.
fn whole_seconds(value: &str) -> String {
    format!("substr({value}, 1, 19) || ltrim(substr({value}, 20), '.0123456789')")
}

fn microseconds(value: &str) -> String {
    let fraction = format!("'0' || substr({value}, instr({value} || '.', '.'), 7)");
    format!("CAST(round(({fraction}) * {MICROSECONDS}) AS INTEGER)")
}

/// The canonical text of a fraction: nothing for 0.
fn fraction_text(microseconds: &str) -> String {
    format!("rtrim(rtrim(printf('.%06d', {microseconds}), '0'), '.')")
}

fn number(format: char, value: &str) -> String {
    format!("CAST(strftime('%{format}', {}) AS INTEGER)", whole_seconds(value))
}

/// The field of `$1` that a `strftime` format names.
pub(super) fn field(format: char) -> String {
    number(format, "$1")
}

pub(super) fn day_name() -> String {
    name_of(&field('w'), 0, "Sunday Monday Tuesday Wednesday Thursday Friday Saturday")
}

pub(super) fn month_name() -> String {
    let names =
        "January February March April May June July August September October November December";
    name_of(&field('m'), 1, names)
}

fn name_of(number: &str, first: u8, names: &str) -> String {
    let arms = (first..).zip(names.split(' ')).map(|(n, name)| format!("WHEN {n} THEN '{name}'"));
    format!("(CASE {number} {} END)", arms.collect::<Vec<_>>().join(" "))
}

/// A week belongs to the year of its Thursday.
pub(super) fn iso_week() -> String {
    format!("((strftime('%j', {}, '-3 days', 'weekday 4') + 6) / 7)", whole_seconds("$1"))
}

/// `$2` moved by `count` units.
pub(super) fn add(unit: Interval, count: &str) -> String {
    const LOCAL: &str = "substr($2, 1, 19)";
    const FRACTION: &str = "substr($2, 20)";
    match (unit.months(), unit.seconds()) {
        (Some(months), _) => {
            // The 31st overflows into the next month, where the last day is wanted.
            let moved = format!("({count} * {months}) || ' months'");
            let last_day = format!("date({LOCAL}, 'start of month', {moved}, '1 month', '-1 day')");
            format!(
                "(min(date({LOCAL}, {moved}), {last_day}) || ' ' || time({LOCAL}) || {FRACTION})"
            )
        }
        (_, Some(seconds)) => {
            format!("(datetime({LOCAL}, ({count} * {seconds}) || ' seconds') || {FRACTION})")
        }
        _ => {
            let total = format!("({} + {count} / 1000)", microseconds("$2"));
            let rest = format!("({total} % {MICROSECONDS} + {MICROSECONDS}) % {MICROSECONDS}");
            let seconds = format!("(({total} - {rest}) / {MICROSECONDS}) || ' seconds'");
            format!("(datetime({}, {seconds}) || {})", whole_seconds("$2"), fraction_text(&rest))
        }
    }
}

/// The whole units from `$1` to `$2`.
pub(super) fn difference(unit: Interval) -> String {
    /// Longer than any month, so that a month's position never reaches into the next.
    const MONTH: i64 = 32 * 86_400 * MICROSECONDS;
    let instant = |value: &str| {
        let seconds = number('s', value);
        if unit.months().is_none() {
            return format!("{seconds} * {MICROSECONDS} + {}", microseconds(value));
        }
        let month = format!("({} * 12 + {})", number('Y', value), number('m', value));
        let start = format!("strftime('%s', {}, 'start of month')", whole_seconds(value));
        let within = format!("({seconds} - {start}) * {MICROSECONDS} + {}", microseconds(value));
        format!("{month} * {MONTH} + {within}")
    };
    let elapsed = format!("({} - ({}))", instant("$2"), instant("$1"));
    match (unit.months(), unit.seconds()) {
        (Some(months), _) => format!("({elapsed} / {})", i64::from(months) * MONTH),
        (_, Some(seconds)) => format!("({elapsed} / {})", i64::from(seconds) * MICROSECONDS),
        _ => format!("({elapsed} * 1000)"),
    }
}

pub(super) fn to_date() -> String {
    format!("date({})", whole_seconds("$1"))
}

pub(super) fn to_time() -> String {
    format!("(time({}) || {})", whole_seconds("$1"), fraction_text(&microseconds("$1")))
}

/// A time of day gets today's date.
pub(super) fn to_timestamp() -> String {
    let date = format!("iif(substr($1, 3, 1) = ':', date('now'), {})", to_date());
    format!("({date} || ' ' || {})", to_time())
}
