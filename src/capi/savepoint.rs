//! `odbridge_savepoint`.

use std::ffi::c_char;

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out};
use super::odbridge_status;
use crate::{Result, Savepoint};

/// A point in a transaction that can be rolled back to.
pub struct odbridge_savepoint {
    pub(super) inner: Savepoint,
    names: Names,
}

impl From<Savepoint> for odbridge_savepoint {
    fn from(inner: Savepoint) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_savepoint {
    const KIND: Kind = Kind::Savepoint;
    const SHARED: bool = true;
}

impl Handle<odbridge_savepoint> {
    pub(super) fn cloned(self) -> Result<Savepoint> {
        self.with(|it| Ok(it.inner.clone()))
    }
}

/// The number of a savepoint that has no name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_savepoint_get_savepoint_id(
    savepoint: ConstHandle<odbridge_savepoint>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    savepoint.answer(out, error, |it| it.inner.get_savepoint_id())
}

/// The name of a named savepoint. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_savepoint_get_savepoint_name(
    savepoint: ConstHandle<odbridge_savepoint>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    savepoint.answer(out, error, |it| it.names.keep(it.inner.get_savepoint_name()?))
}

/// Frees the handle. The savepoint itself lasts until its transaction ends. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_savepoint_free(savepoint: Handle<odbridge_savepoint>) {
    savepoint.free();
}
