//! `odbridge_reply`, through which a callback gives the library a value.

use std::ffi::c_void;
use std::sync::Arc;

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text};
use super::{ODBRIDGE_ERROR, ODBRIDGE_OK, odbridge_data_source, odbridge_status, odbridge_value};
use crate::{CallbackError, Credentials, DataSource, Value};

/// Takes a callback's answer, and copies it. It is the library's, and is valid during the call.
#[derive(Default)]
pub struct odbridge_reply {
    pub(super) credentials: Option<Credentials>,
    pub(super) value: Option<Value>,
    pub(super) shard: Option<Arc<dyn DataSource>>,
    failure: Option<String>,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_reply {
    const KIND: Kind = Kind::Reply;
    const SHARED: bool = true;
}

/// Answers through `reply`, and returns `ODBRIDGE_OK`, or what `odbridge_reply_fail` returns. It
/// may run on any thread, and on several at once, and must return normally.
pub type odbridge_reply_callback = Option<
    unsafe extern "C" fn(context: *mut c_void, reply: Handle<odbridge_reply>) -> odbridge_status,
>;

/// Is called once, on any thread, when no callback can be given `context` any more. That is at
/// once if the function that was given it fails. It may be NULL.
pub type odbridge_release_callback = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// A caller's pointer, released when this is dropped.
pub(super) struct Context {
    pointer: *mut c_void,
    release: odbridge_release_callback,
}

// SAFETY: the promise of `new`.
unsafe impl Send for Context {}
// SAFETY: the promise of `new`.
unsafe impl Sync for Context {}

impl Context {
    /// # Safety
    /// Any threads may use `pointer` at once, until one of them gives it to `release`.
    pub unsafe fn new(pointer: *mut c_void, release: odbridge_release_callback) -> Self {
        Self { pointer, release }
    }

    pub fn pointer(&self) -> *mut c_void {
        self.pointer
    }

    /// Makes a call into C, and collects its reply.
    pub fn ask(
        &self,
        call: impl FnOnce(*mut c_void, Handle<odbridge_reply>) -> odbridge_status,
    ) -> Result<odbridge_reply, CallbackError> {
        let handle = Handle::new(odbridge_reply::default())?;
        let status = call(self.pointer(), handle);
        let reply: crate::Result<odbridge_reply> = handle.with(|it| Ok(std::mem::take(it)));
        handle.free();
        match reply? {
            odbridge_reply { failure: Some(message), .. } => Err(message.into()),
            _ if status != ODBRIDGE_OK => Err(format!("it returned {status}").into()),
            reply => Ok(reply),
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the promise of `new`, and this is the pointer's last use.
            unsafe { release(self.pointer) }
        }
    }
}

/// Answers a credentials callback. A NULL `user` means the source's own.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_reply_set_credentials(
    reply: Handle<odbridge_reply>,
    user: Text,
    password: Text,
    error: ErrorOut,
) -> odbridge_status {
    reply.run(error, |it| {
        let password = password.get("password")?;
        it.credentials = Some(match user.optional("user")? {
            Some(user) => Credentials::new(user, password),
            None => Credentials::password(password),
        });
        Ok(())
    })
}

/// Answers an attribute callback with a copy of `value`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_reply_set_value(
    reply: Handle<odbridge_reply>,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    reply.run(error, |it| value.read(|value| Ok(value.clone())).map(|copy| it.value = Some(copy)))
}

/// Answers a shard resolver. Two answers are one shard if they are handles of one data source.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_reply_set_shard(
    reply: Handle<odbridge_reply>,
    shard: ConstHandle<odbridge_data_source>,
    error: ErrorOut,
) -> odbridge_status {
    reply.run(error, |it| shard.source().map(|source| it.shard = Some(source)))
}

/// Says why the callback failed, and returns the status for it to return. `message` becomes part
/// of the error, so keep secrets out of it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_reply_fail(
    reply: Handle<odbridge_reply>,
    message: Text,
) -> odbridge_status {
    reply.run(Out::NULL, |it| message.get("message").map(|text| it.failure = Some(text.into())));
    ODBRIDGE_ERROR
}
