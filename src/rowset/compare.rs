//! When two values are the same, for conflicts and for joins.

use bigdecimal::ToPrimitive;

use crate::error::Result;
use crate::rows::Block;
use crate::types::ValueRef;

/// How the values of two columns are made comparable.
#[derive(Clone, Copy, Default)]
pub(super) struct Rule {
    /// One side has floating-point numbers, so all numbers are taken as doubles.
    pub floating: bool,
    /// One side is `CHAR`, so spaces at the end do not count.
    pub padded: bool,
}

pub(super) fn is_floating(value: ValueRef<'_>) -> bool {
    matches!(value, ValueRef::Real(_) | ValueRef::Double(_))
}

/// Appends bytes that are equal exactly for equal values, and that start no other value's.
pub(super) fn encode(value: ValueRef<'_>, rule: Rule, out: &mut Vec<u8>) -> Result<()> {
    let mut put = |tag: u8, bytes: &[u8]| {
        out.push(tag);
        if tag.is_ascii_uppercase() {
            out.extend((bytes.len() as u32).to_le_bytes());
        }
        out.extend(bytes);
    };
    // Adding zero turns -0 into 0.
    let bits = |number: f64| (if number.is_nan() { f64::NAN } else { number + 0.0 }).to_le_bytes();
    match value {
        ValueRef::Null => put(b'n', &[]),
        ValueRef::Boolean(flag) => return encode(ValueRef::Integer(flag.into()), rule, out),
        ValueRef::Real(number) => put(b'f', &bits(number.into())),
        ValueRef::Double(number) => put(b'f', &bits(number)),
        ValueRef::Integer(number) if rule.floating => put(b'f', &bits(number as f64)),
        ValueRef::Decimal(_) if rule.floating => put(b'f', &bits(value.to_f64()?)),
        ValueRef::Integer(number) => put(b'i', &number.to_le_bytes()),
        ValueRef::Decimal(number) => {
            let number = number.to_big_decimal().normalized();
            match number.is_integer().then(|| number.to_i64()).flatten() {
                Some(whole) => put(b'i', &whole.to_le_bytes()),
                None => put(b'D', number.to_string().as_bytes()),
            }
        }
        ValueRef::Text(text) if rule.padded => put(b'T', text.trim_end_matches(' ').as_bytes()),
        ValueRef::Bytes(bytes) => put(b'B', bytes),
        ValueRef::Date(_) | ValueRef::Timestamp(_) | ValueRef::TimestampTz(_) => {
            put(b'S', ValueRef::Timestamp(value.to_timestamp()?).to_text()?.as_bytes());
        }
        ValueRef::Time(_) | ValueRef::TimeTz(_) => put(b'C', value.to_text()?.as_bytes()),
        _ => put(b'T', value.to_text()?.as_bytes()),
    }
    Ok(())
}

/// Whether two blocks of one row have the same value in a column. NULL is the same as NULL.
pub(super) fn is_same_cell(one: &Block, other: &Block, column: usize) -> Result<bool> {
    let (ours, theirs) = match (one.value(column), other.value(column)) {
        (Ok(ours), Ok(theirs)) => (ours, theirs),
        (Err(error), _) if one.large(column).is_some() => return Err(error),
        (_, Err(error)) if other.large(column).is_some() => return Err(error),
        _ => return Ok(one.flawed(column) == other.flawed(column)),
    };
    if ours == theirs || ours.is_null() || theirs.is_null() {
        return Ok(ours == theirs);
    }
    if let (text @ ValueRef::Text(_), timed) | (timed, text @ ValueRef::Text(_)) = (ours, theirs)
        && matches!(timed, ValueRef::TimeTz(_) | ValueRef::Timestamp(_) | ValueRef::TimestampTz(_))
    {
        return Ok(text.convert(timed.jdbc_type(), None).is_ok_and(|it| it.as_ref() == timed));
    }
    if matches!(ours, ValueRef::Text(_)) || matches!(theirs, ValueRef::Text(_)) {
        return Ok(ours.to_string() == theirs.to_string());
    }
    let rule = Rule { floating: is_floating(ours) || is_floating(theirs), padded: false };
    let (mut left, mut right) = (Vec::new(), Vec::new());
    encode(ours, rule, &mut left).and(encode(theirs, rule, &mut right)).map(|()| left == right)
}
