//! How values and statements are handed to a driver.

use std::fmt::Write;

use crate::odbc::{Binding, Data, SqlType};
use crate::rows::Argument;
use crate::sql::Part;
use crate::types::{DateTime, JdbcType, LargeValue, ValueRef, text};

/// The type that a marker is cast to in the SQL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cast {
    None,
    /// A NULL, which suits whatever cast the statement was prepared with.
    Any,
    To(&'static str),
    /// The server infers the type. If it cannot, it is told this one.
    Preferably(&'static str),
    /// A decimal of this precision and scale.
    Decimal(u8, u8),
}

impl Cast {
    /// Whether a statement that was prepared with `had` suits a value that asks for this cast.
    #[inline]
    pub fn is_served_by(self, had: Self) -> bool {
        self == had || self == Self::Any || (self, had) == (Self::None, Self::Any)
    }

    pub fn write_marker(self, sql: &mut String) {
        match self {
            Self::None | Self::Any | Self::Preferably(_) => sql.push('?'),
            // The space keeps the cast apart from a word before the marker.
            Self::To(name) => sql.extend([" CAST(? AS ", name, ")"]),
            Self::Decimal(precision, scale) => {
                let _ = write!(sql, " CAST(? AS DECIMAL({precision},{scale}))");
            }
        }
    }
}

/// Text around a statement that makes a driver run it rightly.
#[derive(Clone, Copy)]
pub(crate) struct Adaptation {
    pub prefix: &'static str,
    pub suffix: &'static str,
    /// The query for the count, where the driver's is wrong.
    pub count_query: Option<&'static str>,
    /// The suffix selects the count, as the statement's last result.
    pub selects_count: bool,
    /// In this form, the driver would leave a call's output parameters unset.
    pub drops_outputs: bool,
    /// A count follows the statement's rows, and is not the user's.
    pub trailing_status: bool,
    /// A kept plan would fail after the write, if the table gained a column meanwhile.
    pub prepare_each_time: bool,
    /// The driver takes comments before the statement.
    pub leading_comments: bool,
    /// The driver takes comments after it.
    pub trailing_comments: bool,
}

impl Adaptation {
    pub const NONE: Self = Self {
        prefix: "",
        suffix: "",
        count_query: None,
        selects_count: false,
        drops_outputs: false,
        trailing_status: false,
        prepare_each_time: false,
        leading_comments: false,
        trailing_comments: false,
    };
}

/// A query that gives only its first rows.
pub(crate) struct Limited {
    pub part: Part,
    /// The text before and after the query, if that stands inside another.
    pub around: Option<(String, String)>,
}

/// How to send a value faithfully. The string is empty, and takes any text that is needed.
pub(crate) type Bind = for<'a> fn(Argument<'a>, &'a mut String) -> Binding<'a>;

/// The value's canonical text.
pub(super) fn text_of<'a>(value: ValueRef<'a>, scratch: &'a mut String) -> &'a str {
    match value {
        ValueRef::Text(text) => text,
        ValueRef::Json(json) => json.as_str(),
        _ => {
            text::write_value(scratch, value);
            scratch
        }
    }
}

/// For drivers that take any value as text and leave the rest to the database.
#[inline(always)]
pub(super) fn untyped<'a>(value: ValueRef<'a>, scratch: &'a mut String) -> Binding<'a> {
    match value {
        ValueRef::Null => Binding::new(Data::Null, SqlType::VARCHAR),
        ValueRef::Boolean(value) => Binding::new(Data::Long(value.into()), SqlType::EXT_BIG_INT),
        ValueRef::Integer(value) => Binding::new(Data::Long(value), SqlType::EXT_BIG_INT),
        ValueRef::Real(value) => Binding::new(Data::Double(value.into()), SqlType::DOUBLE),
        ValueRef::Double(value) => Binding::new(Data::Double(value), SqlType::DOUBLE),
        ValueRef::Bytes(bytes) => Binding::new(Data::Bytes(bytes), SqlType::EXT_VAR_BINARY),
        ValueRef::Large(large) => in_pieces(large, SqlType::VARCHAR, SqlType::EXT_VAR_BINARY),
        _ => Binding::new(Data::Text(text_of(value, scratch)), SqlType::VARCHAR),
    }
}

fn in_pieces(large: &LargeValue, text: SqlType, bytes: SqlType) -> Binding<'_> {
    Binding::new(Data::Pieces(large.content()), if large.is_text() { text } else { bytes })
}

/// Above this many bytes, some drivers want a value announced as a long type.
pub(super) const LONG: usize = 4_000;

/// Uses only the conversions that ODBC requires of every driver.
pub(super) fn standard<'a>(argument: Argument<'a>, scratch: &'a mut String) -> Binding<'a> {
    let sized = |data, sql_type, size: usize, digits: usize| Binding {
        data,
        sql_type,
        size: Some((size.max(1), i16::try_from(digits).unwrap_or(i16::MAX))),
    };
    let value = argument.value;
    match value {
        ValueRef::Null => sized(Data::Null, null_type(argument.jdbc_type), 19, 0),
        ValueRef::Boolean(value) => Binding::new(Data::Int(value.into()), SqlType::EXT_BIT),
        ValueRef::Integer(number) => match i32::try_from(number) {
            Ok(small) => Binding::new(Data::Int(small), SqlType::INTEGER),
            Err(_) => big_integer(number, scratch),
        },
        ValueRef::Real(_) | ValueRef::Double(_) => untyped(value, scratch),
        ValueRef::Large(large) => {
            in_pieces(large, SqlType::EXT_W_LONG_VARCHAR, SqlType::EXT_LONG_VAR_BINARY)
        }
        ValueRef::Bytes(bytes) => {
            let long = bytes.len() > LONG;
            let sql_type =
                if long { SqlType::EXT_LONG_VAR_BINARY } else { SqlType::EXT_VAR_BINARY };
            sized(Data::Bytes(bytes), sql_type, bytes.len().max(LONG), 0)
        }
        _ => {
            let text = text_of(value, scratch);
            let fraction = || text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            let (sql_type, size, digits) = match value {
                ValueRef::Decimal(_) => {
                    (SqlType::DECIMAL, text.bytes().filter(u8::is_ascii_digit).count(), fraction())
                }
                ValueRef::Date(_) => (SqlType::DATE, text.len(), 0),
                // ODBC's own time type has no fraction.
                ValueRef::Time(_) if fraction() == 0 => (SqlType::TIME, text.len(), 0),
                ValueRef::Timestamp(_) => (SqlType::TIMESTAMP, text.len(), fraction()),
                _ if text.len() > LONG => (SqlType::EXT_W_LONG_VARCHAR, text.len(), 0),
                _ => (SqlType::EXT_W_VARCHAR, LONG, 0),
            };
            let is_text = matches!(sql_type, SqlType::EXT_W_VARCHAR | SqlType::EXT_W_LONG_VARCHAR);
            sized(
                if is_text { Data::Text(text) } else { Data::Ascii(text) },
                sql_type,
                size,
                digits,
            )
        }
    }
}

/// Not every driver has a C type of 64 bits.
pub(crate) fn big_integer(number: i64, scratch: &mut String) -> Binding<'_> {
    let data = Data::Ascii(text_of(ValueRef::Integer(number), scratch));
    Binding { data, sql_type: SqlType::DECIMAL, size: Some((19, 0)) }
}

/// It spares the driver the parsing of text.
pub(crate) fn timestamp_struct(at: DateTime) -> Binding<'static> {
    let size = match at.subsec_nanosecond() {
        0 => (19, 0),
        nanoseconds if nanoseconds % 1_000_000 == 0 => (23, 3),
        _ => (26, 6),
    };
    Binding { data: Data::Timestamp(at), sql_type: SqlType::TIMESTAMP, size: Some(size) }
}

fn null_type(jdbc_type: JdbcType) -> SqlType {
    match jdbc_type {
        JdbcType::Boolean | JdbcType::Bit => SqlType::EXT_BIT,
        JdbcType::Date => SqlType::DATE,
        JdbcType::Time => SqlType::TIME,
        JdbcType::Timestamp => SqlType::TIMESTAMP,
        _ if jdbc_type.is_binary() => SqlType::EXT_VAR_BINARY,
        _ if jdbc_type.is_numeric() => SqlType::INTEGER,
        _ => SqlType::VARCHAR,
    }
}
