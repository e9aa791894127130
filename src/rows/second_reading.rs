//! Columns whose cells also stand for a value of another type.

use jiff::Timestamp;
use jiff::tz::Offset;

use crate::types::{BigDecimal, Value, ValueRef};

/// What a getter tries when it cannot convert the cell itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SecondReading {
    /// Text such as `-$1,234.50`, in the server's locale.
    Money,
    /// Bytes that are one number, with the highest first.
    Bits,
    /// A whole number in a date column, counted from 1970 in UTC.
    Milliseconds,
}

/// A smaller count may as well be of seconds. As milliseconds this is in 1973.
const FEWEST_MILLISECONDS: u64 = 100_000_000_000;

impl SecondReading {
    /// `None` for a cell that is not of that form, or is ambiguous.
    pub fn of(self, cell: ValueRef<'_>) -> Option<Value> {
        match (self, cell) {
            (Self::Money, ValueRef::Text(text)) => money(text).map(Value::from),
            (Self::Bits, ValueRef::Bytes(bytes)) if bytes.len() <= 8 => {
                let number = bytes.iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte));
                Some(
                    i64::try_from(number)
                        .map_or_else(|_| BigDecimal::from(number).into(), Value::from),
                )
            }
            (Self::Milliseconds, ValueRef::Text(_) | ValueRef::Integer(_)) => {
                let count: i64 = cell.to_text().ok()?.parse().ok()?;
                let at = Timestamp::from_millisecond(count).ok()?;
                (count == 0 || count.unsigned_abs() >= FEWEST_MILLISECONDS)
                    .then(|| Offset::UTC.to_datetime(at).into())
            }
            _ => None,
        }
    }
}

fn money(text: &str) -> Option<BigDecimal> {
    let is_digit = |c: char| c.is_ascii_digit();
    let number = text.trim_matches(|c| !is_digit(c));
    let signs: Vec<_> = number.match_indices(|c| !is_digit(c)).collect();
    let scale = match signs[..] {
        [] => 0,
        [.., (at, sign)] if number.len() - at - sign.len() != 3 => number.len() - at - sign.len(),
        [.., (_, sign)] if !matches!(sign, "." | ",") => 0,
        [.., (_, before), (_, last)] => 3 * usize::from(before != last),
        // 1,234 is a thousand yen, or one dinar.
        [_] => return None,
    };
    let digits: i128 = number.replace(|c| !is_digit(c), "").parse().ok()?;
    let signed = if text.contains(['-', '(']) { -digits } else { digits };
    Some(BigDecimal::new(signed.into(), scale as i64))
}

#[cfg(test)]
mod tests {
    use super::money;

    #[test]
    fn money_is_read_in_any_locale_unless_its_point_is_ambiguous() {
        for (text, expected) in [
            ("-$92,233,720,368,547,758.08", Some("-92233720368547758.08")),
            ("($12.50)", Some("-12.50")),
            ("1.234,50 €", Some("1234.50")),
            ("kr. 1\u{202f}234,50", Some("1234.50")),
            ("￥1,234,567", Some("1234567")),
            ("￥12", Some("12")),
            ("KD 1,234.500", Some("1234.500")),
            ("￥1,234", None),
        ] {
            assert_eq!(money(text).map(|it| it.to_string()).as_deref(), expected, "{text}");
        }
    }
}
