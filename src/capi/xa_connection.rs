//! `odbridge_xa_connection`.

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer, guard};
use super::{
    odbridge_connection, odbridge_data_source, odbridge_pooled_connection, odbridge_status,
    odbridge_xa_resource,
};
use crate::{PooledConnection, Result, XaConnection, XaDataSource};

/// A physical connection that can take part in distributed transactions.
pub struct odbridge_xa_connection {
    inner: XaConnection,
}

impl From<XaConnection> for odbridge_xa_connection {
    fn from(inner: XaConnection) -> Self {
        Self { inner }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_xa_connection {
    const KIND: Kind = Kind::XaConnection;
    const SHARED: bool = true;
}

impl Handle<odbridge_xa_connection> {
    fn pooled(self) -> Result<PooledConnection> {
        self.with(|it| Ok(PooledConnection::clone(&it.inner)))
    }
}

/// A new connection as the source's own user. The source must not be a pool, and a database
/// without XA gives 0A000. The caller frees `*out` with `odbridge_xa_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_xa_connection(
    source: ConstHandle<odbridge_data_source>,
    out: Out<Handle<odbridge_xa_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Handle::new(XaDataSource::new(source.source()?).get_xa_connection()?))
}

/// As `odbridge_data_source_get_xa_connection`, for another user. The caller frees `*out` with
/// `odbridge_xa_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_xa_connection_as(
    source: ConstHandle<odbridge_data_source>,
    user: Text,
    password: Text,
    out: Out<Handle<odbridge_xa_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let (user, password) = (user.get("user")?, password.get("password")?);
        Handle::new(XaDataSource::new(source.source()?).get_xa_connection_as(user, password)?)
    })
}

/// A logical connection, in place of the one before it. The caller frees `*out` with
/// `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_connection_get_connection(
    xa: ConstHandle<odbridge_xa_connection>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || xa.pooled()?.get_connection().and_then(Handle::new))
}

/// The same physical connection, for its listeners and its statement pool. The caller frees
/// `*out` with `odbridge_pooled_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_connection_get_pooled_connection(
    xa: ConstHandle<odbridge_xa_connection>,
    out: Out<Handle<odbridge_pooled_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || xa.pooled().and_then(Handle::new))
}

/// What a transaction manager calls. The caller frees `*out` with `odbridge_xa_resource_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_connection_get_xa_resource(
    xa: ConstHandle<odbridge_xa_connection>,
    out: Out<Handle<odbridge_xa_resource>>,
    error: ErrorOut,
) -> odbridge_status {
    xa.answer(out, error, |it| Handle::new(it.inner.get_xa_resource()))
}

/// Closes the physical connection. That rolls back a branch that is not prepared, and leaves a
/// prepared one on the server.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_connection_close(
    xa: Handle<odbridge_xa_connection>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || xa.pooled()?.close())
}

/// Frees the handle. The connection closes with the last handle that came from it. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_connection_free(xa: Handle<odbridge_xa_connection>) {
    xa.free();
}
