//! Reading the current row.

use std::borrow::Cow;

use super::{ColumnIndex, ResultSet};
use crate::error::{Result, SqlError, state};
use crate::jdbc::no_such_index;
use crate::types::{
    BigDecimal, Date, DateTime, FromSql, JdbcType, LargeValue, Time, Value, ValueRef, text,
};

impl ResultSet {
    /// The column's position from 0, if it can be read now.
    #[inline(always)]
    pub(super) fn readable_index(&self, column: impl ColumnIndex) -> Result<usize> {
        let number = column.number(self)?;
        let index = number.wrapping_sub(1);
        if index < self.readable && !self.closed.is_set() {
            Ok(index)
        } else {
            Err(self.unreadable(number))
        }
    }

    #[cold]
    fn unreadable(&self, number: usize) -> SqlError {
        let count = self.columns.list.len();
        let position = match self.ensure_open() {
            Err(closed) => return closed,
            _ if !(1..=count).contains(&number) => return no_such_index("column", number, count),
            _ if self.after_last => "the cursor is after the last row",
            _ if matches!(self.row_deleted(), Ok(true)) => "it was deleted",
            _ => "call next first",
        };
        SqlError::new(state::INVALID_CURSOR_STATE, format!("there is no current row: {position}"))
    }

    #[inline(always)]
    pub(super) fn convert<'a, T>(
        &'a self,
        index: usize,
        convert: impl FnOnce(ValueRef<'a>) -> Result<T>,
    ) -> Result<T> {
        let outcome = self.block.value(self.first_cell + index).and_then(|value| {
            self.was_null.set(value.is_null());
            convert(value)
        });
        outcome.map_err(|error| self.in_column(index, error))
    }

    #[cold]
    fn in_column(&self, index: usize, error: SqlError) -> SqlError {
        error.at(format_args!("column {} ({})", index + 1, self.columns.list[index].label))
    }

    /// Tries `same`, for a cell that needs no conversion, and only then the whole table.
    #[inline(always)]
    fn quickly<'a, T>(
        &'a self,
        column: impl ColumnIndex,
        same: impl FnOnce(ValueRef<'a>) -> Option<T>,
        otherwise: impl FnOnce(usize) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let index = self.readable_index(column)?;
        match self.block.plain(self.first_cell + index).and_then(same) {
            Some(value) => {
                self.was_null.set(false);
                Ok(Some(value))
            }
            None => otherwise(index),
        }
    }

    /// As `converted`, and then with the column's second reading.
    #[inline(never)]
    fn converted_either_way<T>(
        &self,
        index: usize,
        convert: impl Fn(ValueRef<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.converted(index, &convert).or_else(|error| match self.second_value(index) {
            Some(value) => {
                convert(value.as_ref()).map(Some).map_err(|it| self.in_column(index, it))
            }
            None => Err(error),
        })
    }

    /// Reads a column as text, borrowed where it is text already.
    #[inline]
    pub fn get_string(&self, column: impl ColumnIndex) -> Result<Option<Cow<'_, str>>> {
        let same = |value| if let ValueRef::Text(text) = value { Some(text.into()) } else { None };
        self.quickly(column, same, |index| self.converted(index, ValueRef::to_text))
    }

    #[inline(never)]
    fn converted<'a, T>(
        &'a self,
        index: usize,
        convert: impl FnOnce(ValueRef<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.convert(
            index,
            |value| if value.is_null() { Ok(None) } else { convert(value).map(Some) },
        )
    }

    /// The bytes of a text cell that is not to be taken as its UTF-8.
    fn hidden_bytes(&self, index: usize) -> Option<Cow<'_, [u8]>> {
        let at = self.first_cell + index;
        let bytes = match self.block.value(at) {
            Ok(ValueRef::Text(written)) if self.columns.list[index].hex_blobs => {
                text::parse_blob_literal(written)?.into()
            }
            _ => self.block.undecodable(at)?.into(),
        };
        self.was_null.set(false);
        Some(bytes)
    }

    /// The large object of a cell that is on disk, which stays there.
    fn large_object<'a, T: FromSql<'a>>(&'a self, index: usize) -> Option<Result<T>> {
        let large = self.block.large(self.first_cell + index)?;
        self.was_null.set(false);
        if T::IS_BINARY && large.is_text() && self.columns.list[index].hex_blobs {
            match large
                .content()
                .parse_blob_literal()
                .and_then(|it| it.map(LargeValue::new).transpose())
            {
                Ok(None) => {}
                Ok(Some(blob)) => return T::from_owned(Value::Large(blob)),
                Err(error) => return Some(Err(error)),
            }
        }
        Some(T::from_sql(ValueRef::Large(large)))
    }

    /// Reads a column as any Rust type. NULL is an error unless the type is an `Option`, and so is
    /// a fraction that an integer would lose.
    #[inline]
    pub fn get<'a, T: FromSql<'a>>(&'a self, column: impl ColumnIndex) -> Result<T> {
        let index = self.readable_index(column)?;
        if T::IS_LARGE
            && let Some(value) = self.large_object(index)
        {
            return value.map_err(|error| self.in_column(index, error));
        }
        if T::IS_BINARY
            && let Some(value) = self
                .hidden_bytes(index)
                .and_then(|bytes| T::from_owned(Value::Bytes(bytes.into_owned())))
        {
            return value;
        }
        if T::IS_STRUCTURED
            && let Some(value) = self.hidden_value(index)?.as_ref().and_then(T::from_structured)
        {
            return value.map_err(|error| self.in_column(index, error));
        }
        self.convert(index, |value| {
            if T::IS_INSTANT && self.columns.list[index].local_instants && !value.is_null() {
                let message = "the session's time zone is not UTC, so the instant is not known";
                return Err(SqlError::new(state::INVALID_TIME_ZONE, message));
            }
            T::from_sql(if T::IS_ANY { self.meaning(index)?.of(value) } else { value }).or_else(
                |error| self.unborrowed_second_value(index).map_or(Err(error), T::from_sql),
            )
        })
    }

    /// A decimal would borrow its digits, so it is the double that has the same, if one does.
    #[cold]
    fn unborrowed_second_value(&self, index: usize) -> Option<ValueRef<'static>> {
        let value = self.second_value(index)?;
        match value.as_ref() {
            ValueRef::Integer(number) => Some(ValueRef::Integer(number)),
            ValueRef::Timestamp(at) => Some(ValueRef::Timestamp(at)),
            decimal => {
                let double = ValueRef::Double(decimal.to_f64().ok()?);
                (double.to_decimal().ok()? == decimal.to_decimal().ok()?).then_some(double)
            }
        }
    }

    /// Whether the last column read was NULL.
    #[inline]
    pub fn was_null(&self) -> Result<bool> {
        self.ensure_open().map(|()| self.was_null.get())
    }

    /// Reads a column as bytes; text gives its UTF-8.
    pub fn get_bytes(&self, column: impl ColumnIndex) -> Result<Option<Cow<'_, [u8]>>> {
        let index = self.readable_index(column)?;
        match self.hidden_bytes(index) {
            Some(bytes) => Ok(Some(bytes)),
            None => self.converted(index, ValueRef::to_bytes),
        }
    }

    /// Reads a column as the value that its type maps to.
    pub fn get_object(&self, column: impl ColumnIndex) -> Result<Value> {
        let index = self.readable_index(column)?;
        if let Some(value) = self.hidden_value(index)? {
            return Ok(value);
        }
        self.convert(index, |value| {
            let value = self.meaning(index)?.of(value);
            let typed = match (value, self.columns.list[index].jdbc_type) {
                // A database that keeps times as text may hold them in another spelling.
                (ValueRef::Text(_), declared @ (JdbcType::Time | JdbcType::Timestamp)) => {
                    value.convert(declared, None).ok()
                }
                _ => None,
            };
            let typed = typed.or_else(|| match (value, self.columns.list[index].jdbc_type) {
                (ValueRef::Text(_), JdbcType::Date) => {
                    self.second_value(index)?.as_ref().to_date().ok().map(Value::from)
                }
                (ValueRef::Text(_), _) => self.second_value(index),
                _ => None,
            });
            Ok(typed.unwrap_or_else(|| value.to_value()))
        })
    }

    /// Reads a column as a row id. Fails with 0A000 if the database has none.
    pub fn get_row_id(&self, column: impl ColumnIndex) -> Result<Option<crate::types::RowId>> {
        let (index, form) = (self.readable_index(column)?, self.row_id_form()?);
        form.require()?;
        self.converted(index, |value| form.read(value))
    }

    /// Reads a DATALINK: the text as it is stored. Fails with 22018 unless that is an absolute URL.
    pub fn get_url(&self, column: impl ColumnIndex) -> Result<Option<&str>> {
        self.converted(self.readable_index(column)?, ValueRef::to_url)
    }

    /// As `get_string`, with a NUL as the last character.
    #[cfg(feature = "capi")]
    #[inline]
    pub(crate) fn text_with_nul(&self, column: impl ColumnIndex) -> Result<Option<Cow<'_, str>>> {
        let index = self.readable_index(column)?;
        if let Some(text) = self.block.text_with_nul(self.first_cell + index) {
            self.was_null.set(false);
            return Ok(Some(Cow::Borrowed(text)));
        }
        Ok(self.get_string(index + 1)?.map(|text| Cow::Owned(text.into_owned() + "\0")))
    }
}

/// The value in that variant, if the getter's type holds it as it is.
macro_rules! same {
    ($variant:ident) => {
        |value| match value {
            ValueRef::$variant(inner) => inner.try_into().ok(),
            _ => None,
        }
    };
}

macro_rules! either_way {
    ($rows:ident, $convert:expr) => {
        |index| $rows.converted_either_way(index, $convert)
    };
}

#[cfg(feature = "capi")]
fn exactly<T: for<'a> FromSql<'a>>(value: ValueRef<'_>) -> Result<T> {
    T::from_sql(value)
}

#[cfg(feature = "capi")]
impl ResultSet {
    /// As `get_long`, but a fraction is an error.
    #[inline]
    pub(crate) fn exact_long(&self, column: impl ColumnIndex) -> Result<i64> {
        self.quickly(column, same!(Integer), either_way!(self, exactly))
            .map(Option::unwrap_or_default)
    }

    /// As `get_float`, but an integer that would be rounded is an error.
    #[inline]
    pub(crate) fn exact_float(&self, column: impl ColumnIndex) -> Result<f32> {
        self.quickly(column, same!(Real), either_way!(self, exactly)).map(Option::unwrap_or_default)
    }

    /// As `get_double`, but an integer that would be rounded is an error.
    #[inline]
    pub(crate) fn exact_double(&self, column: impl ColumnIndex) -> Result<f64> {
        self.quickly(column, same!(Double), either_way!(self, exactly))
            .map(Option::unwrap_or_default)
    }
}

macro_rules! getters {
    (primitive { $($(#[$doc:meta])* $name:ident -> $type:ty = $convert:ident, $variant:ident;)+ }
     object { $($(#[$object_doc:meta])* $object_name:ident -> $object:ty = $object_convert:ident, $object_variant:ident;)+ }) => {
        impl ResultSet {
            $($(#[$doc])*
            #[inline]
            pub fn $name(&self, column: impl ColumnIndex) -> Result<$type> {
                self.quickly(column, same!($variant), either_way!(self, |it| it.$convert())).map(Option::unwrap_or_default)
            })+

            $($(#[$object_doc])*
            #[inline]
            pub fn $object_name(&self, column: impl ColumnIndex) -> Result<Option<$object>> {
                self.quickly(column, same!($object_variant), either_way!(self, |it| it.$object_convert()))
            })+
        }
    };
}

getters! {
    primitive {
        /// Reads a column as a boolean; NULL is false.
        get_boolean -> bool = to_bool, Boolean;
        /// Reads a column as 8 bits; NULL is 0. A fraction is dropped, and overflow is an error.
        get_byte -> i8 = to_i8, Integer;
        /// Reads a column as 16 bits; NULL is 0. A fraction is dropped, and overflow is an error.
        get_short -> i16 = to_i16, Integer;
        /// Reads a column as 32 bits; NULL is 0. A fraction is dropped, and overflow is an error.
        get_int -> i32 = to_i32, Integer;
        /// Reads a column as 64 bits; NULL is 0. A fraction is dropped, and overflow is an error.
        get_long -> i64 = to_i64, Integer;
        /// Reads a column as the nearest `f32`; NULL is 0.
        get_float -> f32 = to_f32, Real;
        /// Reads a column as the nearest `f64`; NULL is 0.
        get_double -> f64 = to_f64, Double;
    }
    object {
        /// Reads a column as an exact decimal.
        get_big_decimal -> BigDecimal = to_decimal, Integer;
        /// Reads a column as a date. A zoned value gives its date in UTC.
        get_date -> Date = to_date, Date;
        /// Reads a column as a time of day. A zoned value gives its time in UTC.
        get_time -> Time = to_time, Time;
        /// Reads a column as a date and time. A zoned value gives its instant in UTC.
        get_timestamp -> DateTime = to_timestamp, Timestamp;
    }
}
