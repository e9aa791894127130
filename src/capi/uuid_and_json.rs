//! UUID and JSON as an `odbridge_value`. Both have the type `ODBRIDGE_TYPES_OTHER`.

use std::ffi::c_char;

use super::boundary::{ConstHandle, ErrorOut, Handle, In, Out, answer, text_argument};
use super::{odbridge_status, odbridge_value};
use crate::{FromSql, Json, Result, SqlError, Uuid, Value};

/// A UUID.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct odbridge_uuid {
    /// In the order of its text.
    pub bytes: [u8; 16],
}

impl TryFrom<odbridge_uuid> for Uuid {
    type Error = SqlError;

    fn try_from(id: odbridge_uuid) -> Result<Self> {
        Ok(Self::from_bytes(id.bytes))
    }
}

/// Makes a UUID from a copy of `*value`. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_uuid(
    value: In<odbridge_uuid>,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || odbridge_value::handle(value.read::<Uuid>()?.into()))
}

/// Makes JSON from UTF-8 text, which must be valid JSON. `odbridge_value_get_string` gives it
/// back. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_value_new_json(
    text: *const c_char,
    length: usize,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        // SAFETY: the caller's promise.
        let given = unsafe { text_argument(text, length) }?;
        odbridge_value::handle(given.map(Json::new).transpose()?.into())
    })
}

/// The value as a UUID, which may also be its text or its sixteen bytes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_get_uuid(
    value: ConstHandle<odbridge_value>,
    out: Out<odbridge_uuid>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let id = value.read(|value| Uuid::from_sql(value.as_ref()))?;
        Ok(odbridge_uuid { bytes: *id.as_bytes() })
    })
}

/// Whether the value is of the type UUID.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_is_uuid(
    value: ConstHandle<odbridge_value>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || value.read(|value| Ok(matches!(value, Value::Uuid(_)))))
}

/// Whether the value is of the type JSON.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_is_json(
    value: ConstHandle<odbridge_value>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || value.read(|value| Ok(matches!(value, Value::Json(_)))))
}
