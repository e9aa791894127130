//! `odbridge_database_meta_data`.

use super::boundary::{ErrorOut, Handle, Kind, Names, Object, Out};
use super::{odbridge_connection, odbridge_status};
use crate::DatabaseMetaData;

/// What a database holds, and what can be done with it through this library. It keeps its
/// connection open, and serves one call at a time.
pub struct odbridge_database_meta_data {
    pub(super) inner: DatabaseMetaData,
    pub(super) names: Names,
}

impl From<DatabaseMetaData> for odbridge_database_meta_data {
    fn from(inner: DatabaseMetaData) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_database_meta_data {
    const KIND: Kind = Kind::DatabaseMetaData;
    const SHARED: bool = false;
}

/// A description of the database. The caller frees `*out` with `odbridge_database_meta_data_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_meta_data(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_database_meta_data>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.get_meta_data().and_then(Handle::new))
}

/// A new handle to the connection. The caller frees `*out` with `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_get_connection(
    meta: Handle<odbridge_database_meta_data>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| Handle::new(it.inner.get_connection()))
}

/// Frees the handle. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_database_meta_data_free(meta: Handle<odbridge_database_meta_data>) {
    meta.free();
}
