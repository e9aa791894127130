//! `odbridge_xa_resource`, and the names of its branches.

use super::boundary::{
    ConstHandle, ErrorOut, Handle, In, Kind, Object, Out, answer, entry, guard, int32, required,
    seconds, whole_seconds,
};
use super::odbridge_status;
use crate::{Result, SqlError, XaErrorCode, XaFlags, XaResource, XaVote, Xid};

/// Names one branch of a distributed transaction. Its two parts may hold any bytes.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct odbridge_xid {
    /// The scheme by which the parts were made. It is not negative.
    pub format_id: i32,
    /// The length of the global transaction id: 1 to 64.
    pub gtrid_length: i32,
    /// The length of the branch qualifier: 0 to 64.
    pub bqual_length: i32,
    /// The global transaction id, and right after it the branch qualifier.
    pub data: [u8; 128],
}

impl TryFrom<odbridge_xid> for Xid {
    type Error = SqlError;

    fn try_from(xid: odbridge_xid) -> Result<Self> {
        let parts = || {
            let (global, rest) = xid.data.split_at_checked(xid.gtrid_length.try_into().ok()?)?;
            Some((global, rest.get(..xid.bqual_length.try_into().ok()?)?))
        };
        let (global, qualifier) = parts().ok_or_else(|| {
            let (global, qualifier) = (xid.gtrid_length, xid.bqual_length);
            XaErrorCode::InvalidArgument
                .error(format!("the lengths {global} and {qualifier} do not fit an Xid"))
        })?;
        Self::new(xid.format_id, global, qualifier)
    }
}

impl odbridge_xid {
    fn of(xid: &Xid) -> Result<Self> {
        let (global, qualifier) = (xid.get_global_transaction_id(), xid.get_branch_qualifier());
        let mut data = [0; 128];
        data.iter_mut().zip(global.iter().chain(qualifier)).for_each(|(to, from)| *to = *from);
        let (gtrid_length, bqual_length) = (int32(global.len())?, int32(qualifier.len())?);
        Ok(Self { format_id: xid.get_format_id(), gtrid_length, bqual_length, data })
    }
}

/// A list of branches. It never changes.
pub struct odbridge_xid_list {
    xids: Vec<Xid>,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_xid_list {
    const KIND: Kind = Kind::XidList;
    const SHARED: bool = true;
}

/// Runs the branches of one connection, one at a time. `odbridge_error_xa_code` says what a
/// failure means for the branch.
pub struct odbridge_xa_resource {
    inner: XaResource,
}

impl From<XaResource> for odbridge_xa_resource {
    fn from(inner: XaResource) -> Self {
        Self { inner }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_xa_resource {
    const KIND: Kind = Kind::XaResource;
    const SHARED: bool = true;
}

impl Handle<odbridge_xa_resource> {
    /// The resource itself, so that a call that waits does not keep the handle from other threads.
    fn resource(self) -> Result<XaResource> {
        self.with(|it| Ok(it.inner.clone()))
    }
}

fn branch(xid: &In<odbridge_xid>) -> Result<Xid> {
    required(xid.read()?, "xid").map_err(|error| error.with_xa_code(XaErrorCode::InvalidArgument))
}

/// Makes the connection's work part of a branch: a new one with `ODBRIDGE_TMNOFLAGS`, or the one
/// that it has with `ODBRIDGE_TMJOIN` or `ODBRIDGE_TMRESUME`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_start(
    resource: Handle<odbridge_xa_resource>,
    xid: In<odbridge_xid>,
    flags: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || resource.resource()?.start(&branch(&xid)?, XaFlags::from_code(flags)))
}

/// Ends the work with `ODBRIDGE_TMSUCCESS` or `ODBRIDGE_TMFAIL`, or pauses it with
/// `ODBRIDGE_TMSUSPEND`. After an error with a rollback code, the branch still needs its rollback.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_end(
    resource: Handle<odbridge_xa_resource>,
    xid: In<odbridge_xid>,
    flags: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || resource.resource()?.end(&branch(&xid)?, XaFlags::from_code(flags)))
}

/// Makes an ended branch outlive a crash. The vote is `ODBRIDGE_XA_OK`, or `ODBRIDGE_XA_RDONLY`
/// if the branch is complete already. After an error with a rollback code, it is gone.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_prepare(
    resource: Handle<odbridge_xa_resource>,
    xid: In<odbridge_xid>,
    vote: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(vote, error, || resource.resource()?.prepare(&branch(&xid)?).map(XaVote::code))
}

/// Commits a branch that any connection prepared, or with `one_phase` this one's ended branch.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_commit(
    resource: Handle<odbridge_xa_resource>,
    xid: In<odbridge_xid>,
    one_phase: bool,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || resource.resource()?.commit(&branch(&xid)?, one_phase))
}

/// Rolls back a branch that any connection prepared, or this one's ended or suspended branch.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_rollback(
    resource: Handle<odbridge_xa_resource>,
    xid: In<odbridge_xid>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || resource.resource()?.rollback(&branch(&xid)?))
}

/// Forgets a branch that the database completed by its own choice. No supported database makes
/// that choice, so this fails with `ODBRIDGE_XAER_NOTA`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_forget(
    resource: Handle<odbridge_xa_resource>,
    xid: In<odbridge_xid>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || resource.resource()?.forget(&branch(&xid)?))
}

/// The prepared branches. `ODBRIDGE_TMSTARTRSCAN` gives them all, so the rest of a scan gives
/// none. The caller frees `*out` with `odbridge_xid_list_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_recover(
    resource: Handle<odbridge_xa_resource>,
    flags: i32,
    out: Out<Handle<odbridge_xid_list>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let xids = resource.resource()?.recover(XaFlags::from_code(flags))?;
        Handle::new(odbridge_xid_list { xids })
    })
}

/// Whether `other` can join this one's branches, which only the same connection can.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_is_same_rm(
    resource: ConstHandle<odbridge_xa_resource>,
    other: ConstHandle<odbridge_xa_resource>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Ok(resource.resource()?.is_same_rm(&other.resource()?)))
}

/// Limits the time from a later start to its prepare. 0, the default, is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_set_transaction_timeout(
    resource: Handle<odbridge_xa_resource>,
    timeout_seconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    resource.run(error, |it| {
        seconds(timeout_seconds).map(|limit| it.inner.set_transaction_timeout(limit))
    })
}

/// The transaction timeout, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_get_transaction_timeout(
    resource: ConstHandle<odbridge_xa_resource>,
    timeout_seconds: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    resource.answer(timeout_seconds, error, |it| whole_seconds(it.inner.get_transaction_timeout()))
}

/// Frees the handle. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xa_resource_free(resource: Handle<odbridge_xa_resource>) {
    resource.free();
}

/// The number of branches.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xid_list_get_count(
    list: ConstHandle<odbridge_xid_list>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    list.answer(out, error, |it| int32(it.xids.len()))
}

/// A branch.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xid_list_get(
    list: ConstHandle<odbridge_xid_list>,
    index: i32,
    out: Out<odbridge_xid>,
    error: ErrorOut,
) -> odbridge_status {
    list.answer(out, error, |it| odbridge_xid::of(entry(&it.xids, index)?))
}

/// Frees the list. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_xid_list_free(list: Handle<odbridge_xid_list>) {
    list.free();
}
