//! The literals of arrays and structs, such as `{1,NULL}` and `("a b",)`.

use super::{Array, Struct};
use crate::types::text::write_value;
use crate::types::{DateTime, OffsetDateTime, OffsetTime, Time, Value, ValueRef};

pub(in crate::types) fn write_array(out: &mut String, array: &Array) {
    if array.bounds().any(|(lower, _)| lower != 1) {
        for (lower, length) in array.bounds() {
            out.push_str(&format!("[{lower}:{}]", i64::from(lower) + length as i64 - 1));
        }
        out.push('=');
    }
    write_dimension(out, array);
}

fn write_dimension(out: &mut String, array: &Array) {
    let Ok(data) = array.data() else { return out.push_str("(freed)") };
    out.push('{');
    for (index, element) in data.elements.iter().enumerate() {
        out.extend((index > 0).then_some(char::from(data.base.delimiter)));
        match element {
            Value::Array(inner) if data.has_dimensions => write_dimension(out, inner),
            _ => write_part(out, element),
        }
    }
    out.push('}');
}

pub(in crate::types) fn write_struct(out: &mut String, record: &Struct) {
    out.push('(');
    for (index, attribute) in record.get_attributes().iter().enumerate() {
        out.extend((index > 0).then_some(','));
        if !attribute.is_null() {
            write_part(out, attribute);
        }
    }
    out.push(')');
}

/// Whether the value's text never needs quotes.
pub(super) fn is_bare(value: &Value) -> bool {
    use Value::{Boolean, Date, Decimal, Double, Integer, Null, Real};
    matches!(value, Null | Boolean(_) | Integer(_) | Real(_) | Double(_) | Decimal(_) | Date(_))
}

fn write_part(out: &mut String, value: &Value) {
    match value {
        _ if is_bare(value) => write_value(out, value.as_ref()),
        Value::Text(text) => write_quoted(out, text),
        _ => {
            let mut text = String::from(if value.jdbc_type().is_binary() { "\\x" } else { "" });
            write_value(&mut text, in_microseconds(value.as_ref()));
            write_quoted(out, &text);
        }
    }
}

/// Writes text as one element or attribute.
pub(crate) fn write_quoted(out: &mut String, text: &str) {
    out.push('"');
    let mut copied = 0;
    for (at, _) in text.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'"' | b'\\')) {
        out.push_str(&text[copied..at]);
        out.push('\\');
        copied = at;
    }
    out.push_str(&text[copied..]);
    out.push('"');
}

/// A literal holds no finer time. The database would round one, which could change the day.
fn in_microseconds(value: ValueRef<'_>) -> ValueRef<'_> {
    let time = |time: Time| time.with().nanosecond(0).build().unwrap_or(time);
    let stamp = |at: DateTime| DateTime::from_parts(at.date(), time(at.time()));
    match value {
        ValueRef::Time(at) => ValueRef::Time(time(at)),
        ValueRef::Timestamp(at) => ValueRef::Timestamp(stamp(at)),
        ValueRef::TimeTz(at) => ValueRef::TimeTz(OffsetTime::new(time(at.time()), at.offset())),
        ValueRef::TimestampTz(at) => {
            ValueRef::TimestampTz(OffsetDateTime::new(stamp(at.date_time()), at.offset()))
        }
        other => other,
    }
}
