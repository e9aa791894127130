//! Checks the values of `{d}`, `{t}` and `{ts}`.

use std::ops::RangeInclusive;

use jiff::civil::{Date, Time};

use super::Temporal;

impl Temporal {
    /// `value` with leading zeros and without trailing ones, or none if it is not of this kind.
    pub(super) fn canonical(self, value: &str) -> Option<String> {
        let value = value.trim_ascii();
        match self {
            Self::Date => date(value),
            Self::Time => time(value),
            Self::Timestamp => {
                let (day, clock) = value.split_once(' ')?;
                Some(format!("{} {}", date(day)?, time(clock.trim_ascii())?))
            }
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Date => "date (yyyy-mm-dd)",
            Self::Time => "time (hh:mm:ss)",
            Self::Timestamp => "timestamp (yyyy-mm-dd hh:mm:ss[.f...])",
        }
    }
}

fn date(text: &str) -> Option<String> {
    let [year, month, day] = fields(text, '-')?;
    let year = digits(year, 4..=4)?.parse().ok().filter(|&year| year > 0)?;
    Some(Date::new(year, small(month)?, small(day)?).ok()?.to_string())
}

fn time(text: &str) -> Option<String> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let [hour, minute, second] = fields(whole, ':')?;
    let nanoseconds = format!("{:0<9}", digits(fraction, 1..=9)?).parse().ok()?;
    Some(Time::new(small(hour)?, small(minute)?, small(second)?, nanoseconds).ok()?.to_string())
}

fn fields(text: &str, separator: char) -> Option<[&str; 3]> {
    let mut fields = text.splitn(3, separator);
    Some([fields.next()?, fields.next()?, fields.next()?])
}

fn digits(text: &str, count: RangeInclusive<usize>) -> Option<&str> {
    (count.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())).then_some(text)
}

fn small(text: &str) -> Option<i8> {
    digits(text, 1..=2)?.parse().ok()
}
