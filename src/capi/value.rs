//! `odbridge_value`: what `get_object` gives and `set_object` takes.

use std::ffi::{c_char, c_void};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, In, Kind, Object, Out, Span, answer, bytes_argument,
    decimal_argument, text_argument,
};
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_status, odbridge_time,
    odbridge_timestamp,
};
use crate::{
    BigDecimal, Date, DateTime, DecimalRef, FromSql, OffsetDateTime, OffsetTime, Result, Time,
    Value,
};

/// A value of any SQL type. It never changes. SQL NULL is a NULL handle. Its getters convert as
/// those of a result set do.
pub struct odbridge_value {
    inner: Value,
    converted: [Option<Vec<u8>>; 3],
}

/// The places in `converted`. Each form is made once, and lasts as long as the value.
enum Form {
    String,
    Bytes,
    Decimal,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_value {
    const KIND: Kind = Kind::Value;
    const SHARED: bool = true;
}

impl odbridge_value {
    pub(super) fn handle(inner: Value) -> Result<Handle<Self>> {
        Handle::optional(
            (!inner.is_null()).then_some(Self { inner, converted: Default::default() }),
        )
    }

    fn get<'a, T: FromSql<'a>>(&'a self) -> Result<T> {
        T::from_sql(self.inner.as_ref())
    }

    fn converted(
        &mut self,
        form: Form,
        convert: impl FnOnce(&Self) -> Result<Vec<u8>>,
    ) -> Result<&[u8]> {
        let at = form as usize;
        let bytes = match self.converted[at].take() {
            Some(bytes) => bytes,
            None => convert(self)?,
        };
        Ok(self.converted[at].insert(bytes))
    }
}

impl Handle<odbridge_value> {
    pub(super) fn read<R>(self, body: impl FnOnce(&Value) -> Result<R>) -> Result<R> {
        if self.is_null() { body(&Value::Null) } else { self.with(|it| body(&it.inner)) }
    }
}

fn make(
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
    value: impl FnOnce() -> Result<Option<Value>>,
) -> odbridge_status {
    answer(out, error, || odbridge_value::handle(value()?.unwrap_or(Value::Null)))
}

/// Makes a BOOLEAN. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_boolean(
    value: bool,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(Some(Value::Boolean(value))))
}

/// Makes an integer: an INTEGER if it fits, or else a BIGINT. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_long(
    value: i64,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(Some(Value::Integer(value))))
}

/// Makes a REAL. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_float(
    value: f32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(Some(Value::Real(value))))
}

/// Makes a DOUBLE. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_double(
    value: f64,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(Some(Value::Double(value))))
}

/// Makes a value of UTF-8 text. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_value_new_string(
    text: *const c_char,
    length: usize,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || {
        // SAFETY: the caller's promise.
        let given = unsafe { text_argument(text, length) }?;
        Ok(given.map(|text| Value::Text(text.into())))
    })
}

/// Makes a value of binary data. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_value_new_bytes(
    bytes: *const c_void,
    length: usize,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || {
        // SAFETY: the caller's promise.
        let given = unsafe { bytes_argument(bytes, length) }?;
        Ok(given.map(|bytes| Value::Bytes(bytes.into())))
    })
}

/// Makes a value of an exact number, written as in "-12.50". The caller frees `*out` with
/// `odbridge_value_free`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_value_new_big_decimal(
    text: *const c_char,
    length: usize,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || {
        // SAFETY: the caller's promise.
        let given = unsafe { decimal_argument(text, length) }?;
        Ok(given.map(Value::Decimal))
    })
}

/// Makes a DATE from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_date(
    value: In<odbridge_date>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(value.read()?.map(Value::Date)))
}

/// Makes a TIME from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_time(
    value: In<odbridge_time>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(value.read()?.map(Value::Time)))
}

/// Makes a TIMESTAMP from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_timestamp(
    value: In<odbridge_timestamp>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(value.read()?.map(Value::Timestamp)))
}

/// Makes a TIME WITH TIME ZONE from a copy of `*value`. The caller frees `*out` with
/// `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_offset_time(
    value: In<odbridge_offset_time>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(value.read()?.map(Value::TimeTz)))
}

/// Makes a TIMESTAMP WITH TIME ZONE from a copy of `*value`. The caller frees `*out` with
/// `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_offset_timestamp(
    value: In<odbridge_offset_timestamp>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    make(out, error, || Ok(value.read()?.map(Value::TimestampTz)))
}

/// The type of the value, an `ODBRIDGE_TYPES_` constant: `ODBRIDGE_TYPES_NULL` for a NULL handle.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_type(
    value: ConstHandle<odbridge_value>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || value.read(|value| Ok(value.jdbc_type().code())))
}

/// The value as BOOLEAN.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_boolean(
    value: ConstHandle<odbridge_value>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as TINYINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_byte(
    value: ConstHandle<odbridge_value>,
    out: Out<i8>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as SMALLINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_short(
    value: ConstHandle<odbridge_value>,
    out: Out<i16>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as INTEGER.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_int(
    value: ConstHandle<odbridge_value>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as BIGINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_long(
    value: ConstHandle<odbridge_value>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as REAL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_float(
    value: ConstHandle<odbridge_value>,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as DOUBLE.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_double(
    value: ConstHandle<odbridge_value>,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// The value as UTF-8 text. Valid until the value is freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_string(
    value: ConstHandle<odbridge_value>,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer_span(text, length, error, |it| {
        let convert = |it: &odbridge_value| Ok((it.get::<String>()? + "\0").into_bytes());
        it.converted(Form::String, convert).map(Span::of_text_with_nul)
    })
}

/// The value as binary data. Valid until the value is freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_bytes(
    value: ConstHandle<odbridge_value>,
    bytes: Out<*const c_void>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer_span(bytes, length, error, |it| {
        it.converted(Form::Bytes, |it| it.get()).map(Span::of_bytes)
    })
}

/// The value as an exact number, written as in "-12.50". Valid until the value is freed. `length`
/// may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_big_decimal(
    value: ConstHandle<odbridge_value>,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer_span(text, length, error, |it| {
        let convert = |it: &odbridge_value| {
            Ok(format!("{}\0", DecimalRef::from(&it.get::<BigDecimal>()?)).into_bytes())
        };
        it.converted(Form::Decimal, convert).map(Span::of_text_with_nul)
    })
}

/// The value as DATE.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_date(
    value: ConstHandle<odbridge_value>,
    out: Out<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get::<Date>().map(Into::into))
}

/// The value as TIME.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_time(
    value: ConstHandle<odbridge_value>,
    out: Out<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get::<Time>().map(Into::into))
}

/// The value as TIMESTAMP.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_timestamp(
    value: ConstHandle<odbridge_value>,
    out: Out<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get::<DateTime>().map(Into::into))
}

/// The value as TIME WITH TIME ZONE.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_offset_time(
    value: ConstHandle<odbridge_value>,
    out: Out<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get::<OffsetTime>().map(Into::into))
}

/// The value as TIMESTAMP WITH TIME ZONE.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_offset_timestamp(
    value: ConstHandle<odbridge_value>,
    out: Out<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get::<OffsetDateTime>().map(Into::into))
}

/// Frees the value, with the text and bytes that it gave. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_free(value: Handle<odbridge_value>) {
    value.free();
}

/// As `odbridge_value_get_long`, but a fraction is an error, and is not dropped.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_exact_long(
    value: ConstHandle<odbridge_value>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// As `odbridge_value_get_float`, but an integer that it would round is an error.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_exact_float(
    value: ConstHandle<odbridge_value>,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}

/// As `odbridge_value_get_double`, but an integer that it would round is an error.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_exact_double(
    value: ConstHandle<odbridge_value>,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    value.answer(out, error, |it| it.get())
}
