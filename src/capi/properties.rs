//! `odbridge_properties`.

use std::ffi::{CString, c_char};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer, c_string, entry, int32, utf8,
};
use super::odbridge_status;
use crate::{Properties, Result};

/// An ordered list of names with values: connection properties, client info, drivers or DSNs.
#[derive(Default)]
pub struct odbridge_properties {
    pairs: Vec<(CString, CString)>,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_properties {
    const KIND: Kind = Kind::Properties;
    const SHARED: bool = true;
}

impl odbridge_properties {
    pub(super) fn list(pairs: impl IntoIterator<Item = (String, String)>) -> Result<Handle<Self>> {
        let pairs = pairs.into_iter().map(|(name, value)| Ok((c_string(name)?, c_string(value)?)));
        Handle::new(Self { pairs: pairs.collect::<Result<_>>()? })
    }

    fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let (name, value) = (c_string(name)?, c_string(value)?);
        match self.pairs.iter_mut().find(|pair| pair.0 == name) {
            Some(pair) => pair.1 = value,
            None => self.pairs.push((name, value)),
        }
        Ok(())
    }

    fn get(&self, name: &str) -> *const c_char {
        let pair = self.pairs.iter().find(|pair| pair.0.as_bytes() == name.as_bytes());
        pair.map_or(std::ptr::null(), |pair| pair.1.as_ptr())
    }
}

impl Handle<odbridge_properties> {
    pub(super) fn pairs(self) -> Result<Vec<(String, String)>> {
        let text = |text: &CString| utf8(text.as_bytes(), "properties").map(str::to_owned);
        self.with(|it| {
            it.pairs.iter().map(|(name, value)| Ok((text(name)?, text(value)?))).collect()
        })
    }

    pub(super) fn to_properties(self) -> Result<Properties> {
        Ok(self
            .pairs()?
            .into_iter()
            .fold(Properties::new(), |all, (name, value)| all.with(name, value)))
    }
}

/// Makes an empty list. The caller frees `*out` with `odbridge_properties_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_new(
    out: Out<Handle<odbridge_properties>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Handle::new(odbridge_properties::default()))
}

/// Adds a copy of the pair, or replaces the value of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_set(
    properties: Handle<odbridge_properties>,
    name: Text,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    properties.run(error, |it| it.set(name.get("name")?, value.get("value")?))
}

/// The value of `name`, or NULL if there is none. Valid until that entry is set again or the list
/// is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_get(
    properties: ConstHandle<odbridge_properties>,
    name: Text,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    properties.answer(out, error, |it| Ok(it.get(name.get("name")?)))
}

/// The number of entries.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_get_count(
    properties: ConstHandle<odbridge_properties>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    properties.answer(out, error, |it| int32(it.pairs.len()))
}

/// The name of an entry. Valid until the list is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_get_name(
    properties: ConstHandle<odbridge_properties>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    properties.answer(out, error, |it| Ok(entry(&it.pairs, index)?.0.as_ptr()))
}

/// The value of an entry. Valid until that entry is set again or the list is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_get_value(
    properties: ConstHandle<odbridge_properties>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    properties.answer(out, error, |it| Ok(entry(&it.pairs, index)?.1.as_ptr()))
}

/// Frees the list and its text. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_properties_free(properties: Handle<odbridge_properties>) {
    properties.free();
}
