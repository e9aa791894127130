//! The process's registry of data sources, and `odbridge_name_list`.

use std::ffi::{CString, c_char};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer, c_string, entry, guard, int32,
};
use super::{odbridge_data_source, odbridge_status};
use crate::{Registry, Result};

/// A list of names. It never changes.
pub struct odbridge_name_list {
    names: Vec<CString>,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_name_list {
    const KIND: Kind = Kind::NameList;
    const SHARED: bool = true;
}

/// Gives the names to a caller that wants them.
pub(super) fn give_names(names: Vec<String>, out: &Out<Handle<odbridge_name_list>>) -> Result<()> {
    if !out.is_null() {
        let names = names.into_iter().map(c_string).collect::<Result<_>>()?;
        out.write(Handle::new(odbridge_name_list { names })?);
    }
    Ok(())
}

/// Gives a source a name that is not taken. The registry keeps the source alive.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_bind(
    name: Text,
    source: ConstHandle<odbridge_data_source>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || Registry::bind(name.get("name")?, source.source()?))
}

/// As `odbridge_registry_bind`, in place of whatever has the name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_rebind(
    name: Text,
    source: ConstHandle<odbridge_data_source>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || Registry::rebind(name.get("name")?, source.source()?).map(drop))
}

/// Frees a name, if it is taken.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_unbind(name: Text, error: ErrorOut) -> odbridge_status {
    guard(error, || name.get("name").map(Registry::unbind).map(drop))
}

/// The source with a name. The caller frees `*out` with `odbridge_data_source_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_lookup(
    name: Text,
    out: Out<Handle<odbridge_data_source>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Registry::lookup(name.get("name")?).and_then(Handle::new))
}

/// The names that are taken. The caller frees `*out` with `odbridge_name_list_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_list(
    out: Out<Handle<odbridge_name_list>>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || out.check().and_then(|()| give_names(Registry::list(), &out)))
}

/// Binds all the sources of a TOML file, or none. Unless `names` is NULL, the caller frees
/// `*names` with `odbridge_name_list_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_load_file(
    path: Text,
    names: Out<Handle<odbridge_name_list>>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || give_names(Registry::load_file(path.get("path")?)?, &names))
}

/// As `odbridge_registry_load_file`, for the text of such a file. Unless `names` is NULL, the
/// caller frees `*names` with `odbridge_name_list_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_registry_load_text(
    text: Text,
    names: Out<Handle<odbridge_name_list>>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || give_names(Registry::load_text(text.get("text")?)?, &names))
}

/// The number of names.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_name_list_get_count(
    list: ConstHandle<odbridge_name_list>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    list.answer(out, error, |it| int32(it.names.len()))
}

/// A name. Valid until the list is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_name_list_get(
    list: ConstHandle<odbridge_name_list>,
    index: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    list.answer(out, error, |it| Ok(entry(&it.names, index)?.as_ptr()))
}

/// Frees the list. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_name_list_free(list: Handle<odbridge_name_list>) {
    list.free();
}
