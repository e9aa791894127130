//! `odbridge_data_source`.

use std::sync::Arc;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out, Text, answer, guard, seconds,
    whole_seconds,
};
use super::{odbridge_connection, odbridge_status};
use crate::{DataSource, OdbcDataSource, Result, SqlError};

/// A source of connections, of any kind. Several threads may use it at once.
pub struct odbridge_data_source {
    inner: Arc<dyn DataSource>,
    pub(super) names: Names,
}

impl From<Arc<dyn DataSource>> for odbridge_data_source {
    fn from(inner: Arc<dyn DataSource>) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_data_source {
    const KIND: Kind = Kind::DataSource;
    const SHARED: bool = true;
}

impl Handle<odbridge_data_source> {
    pub(super) fn of(source: impl DataSource) -> Result<Self> {
        Self::new(Arc::new(source) as Arc<dyn DataSource>)
    }

    /// The source itself, so that a call that waits does not keep the handle from other threads.
    pub(super) fn source(self) -> Result<Arc<dyn DataSource>> {
        self.with(|it| Ok(Arc::clone(&it.inner)))
    }

    /// Runs `body` if the source is a `T`, which the error calls `what`.
    pub(super) fn with_source<T: DataSource, R>(
        self,
        what: &str,
        body: impl FnOnce(&T) -> Result<R>,
    ) -> Result<R> {
        let refused = || SqlError::invalid_argument(format!("the data source is not {what}"));
        body(self.source()?.downcast_ref().ok_or_else(refused)?)
    }
}

/// Makes a source that opens a new connection to `url` each time. The URL is checked on
/// connecting. The caller frees `*out` with `odbridge_data_source_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_new(
    url: Text,
    out: Out<Handle<odbridge_data_source>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Handle::of(OdbcDataSource::new(url.get("url")?)))
}

/// A connection as the source's own user. The caller frees `*out` with `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_connection(
    source: ConstHandle<odbridge_data_source>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || source.source()?.get_connection().and_then(Handle::new))
}

/// A connection as another user. The caller frees `*out` with `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_connection_as(
    source: ConstHandle<odbridge_data_source>,
    user: Text,
    password: Text,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let (user, password) = (user.get("user")?, password.get("password")?);
        source.source()?.get_connection_as(user, password).and_then(Handle::new)
    })
}

/// Limits how long getting a connection may take. 0 lifts the source's own limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_login_timeout(
    source: Handle<odbridge_data_source>,
    timeout_seconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        source.source()?.set_login_timeout(seconds(timeout_seconds)?);
        Ok(())
    })
}

/// The login timeout, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_login_timeout(
    source: ConstHandle<odbridge_data_source>,
    timeout_seconds: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(timeout_seconds, error, || whole_seconds(source.source()?.get_login_timeout()))
}

/// Frees the handle. Its connections stay open, and whatever was built on the source keeps it
/// alive. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_free(source: Handle<odbridge_data_source>) {
    source.free();
}
