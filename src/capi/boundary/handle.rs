//! Typed handles: what C sees as a pointer to an opaque struct.

use std::any::Any;
use std::ptr;
use std::sync::Arc;

use super::slab::{self, Claim, Refusal};
use super::{ErrorOut, Out, Span, answer, catch, guard};
use crate::capi::odbridge_status;
use crate::error::{Result, SqlError, state};

/// Stops an object's current call from another thread.
pub type Interrupt = Arc<dyn Fn() + Send + Sync>;

macro_rules! kinds {
    ($($kind:ident $name:literal,)*) => {
        /// The C type of a handle. No two objects share one.
        #[derive(Clone, Copy)]
        pub enum Kind { $($kind,)* }
        const KIND_NAMES: &[&str] = &[$($name,)*];
    };
}

kinds! {
    Array "odbridge_array",
    Blob "odbridge_blob",
    Clob "odbridge_clob",
    Connection "odbridge_connection",
    ConnectionBuilder "odbridge_connection_builder",
    Coordinator "odbridge_coordinator",
    DataSource "odbridge_data_source",
    DatabaseMetaData "odbridge_database_meta_data",
    Error "odbridge_error",
    GlobalTransaction "odbridge_global_transaction",
    NameList "odbridge_name_list",
    Options "odbridge_statement_options",
    ParameterMetaData "odbridge_parameter_meta_data",
    PoolOptions "odbridge_pool_options",
    PooledConnection "odbridge_pooled_connection",
    Properties "odbridge_properties",
    PropertyInfo "odbridge_property_info",
    Reply "odbridge_reply",
    ResultSet "odbridge_result_set",
    ResultSetMetaData "odbridge_result_set_meta_data",
    RowSetMetaData "odbridge_row_set_meta_data",
    Savepoint "odbridge_savepoint",
    ShardingKey "odbridge_sharding_key",
    ShardingKeyBuilder "odbridge_sharding_key_builder",
    SqlXml "odbridge_sql_xml",
    Statement "odbridge_statement",
    Stream "odbridge_stream",
    Struct "odbridge_struct",
    SyncResolver "odbridge_sync_resolver",
    Transaction "odbridge_transaction",
    Value "odbridge_value",
    XaConnection "odbridge_xa_connection",
    XaResource "odbridge_xa_resource",
    XidList "odbridge_xid_list",
}

impl Kind {
    const fn tag(self) -> u8 {
        self as u8 + 1
    }

    fn name(self) -> &'static str {
        KIND_NAMES[self as usize]
    }
}

/// What a handle can stand for.
///
/// # Safety
///
/// No two types may have the same `KIND`: a handle's kind is all that is checked before its object
/// is cast to the type.
pub unsafe trait Object: Any + Send {
    /// Its C type.
    const KIND: Kind;
    /// True for plain data, whose calls never block: a second thread waits instead of failing.
    const SHARED: bool;

    /// How to stop its current call.
    fn interrupt(&self) -> Option<Interrupt> {
        None
    }
}

/// `T *` in C. It is a number in the slab and never an address, so any value is safe to pass.
#[repr(transparent)]
pub struct Handle<T>(*mut T);

/// `const T *` in C.
pub type ConstHandle<T> = Handle<T>;

// SAFETY: the pointer is never followed, and the slab gives the object to one thread at a time.
unsafe impl<T: Send> Send for Handle<T> {}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T> Default for Handle<T> {
    fn default() -> Self {
        Self::NULL
    }
}

impl<T> Handle<T> {
    /// C's `NULL`.
    pub const NULL: Self = Self(ptr::null_mut());

    /// Whether this is C's `NULL`.
    pub fn is_null(self) -> bool {
        self.0.is_null()
    }
}

impl<T: Object> Handle<T> {
    pub(crate) fn new(object: impl Into<T>) -> Result<Self> {
        let object = object.into();
        let interrupt = object.interrupt();
        match slab::insert(T::KIND.tag(), Box::new(object), interrupt) {
            Some(bits) => Ok(Self(ptr::without_provenance_mut(bits))),
            None => Err(SqlError::new(state::LIMIT_EXCEEDED, "too many handles are open")),
        }
    }

    pub(crate) fn optional(object: Option<impl Into<T>>) -> Result<Self> {
        object.map_or(Ok(Self::NULL), Self::new)
    }

    /// Gives `body` the object, which no other call can use or drop meanwhile.
    #[inline]
    pub(crate) fn with<R>(self, body: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let mut claim = match self.claim() {
            Ok(claim) => claim,
            Err(refusal) => self.wait(refusal)?,
        };
        let object = claim.object().ok_or_else(|| self.refused(Refusal::Stale))?;
        // SAFETY: the slot's state equalled this handle, whose kind `Object` promises is only `T`'s.
        body(unsafe { &mut *ptr::from_mut(object).cast::<T>() })
    }

    /// A whole C call that has no result.
    #[inline]
    pub(crate) fn run(
        self,
        error: ErrorOut,
        body: impl FnOnce(&mut T) -> Result<()>,
    ) -> odbridge_status {
        guard(error, || self.with(body))
    }

    /// A whole C call that has one result.
    #[inline]
    pub(crate) fn answer<R>(
        self,
        out: Out<R>,
        error: ErrorOut,
        body: impl FnOnce(&mut T) -> Result<R>,
    ) -> odbridge_status {
        answer(out, error, || self.with(body))
    }

    /// A whole C call whose result is a pointer, and a length that the caller may not want.
    #[inline]
    pub(crate) fn answer_span<E>(
        self,
        out: Out<*const E>,
        length: Out<usize>,
        error: ErrorOut,
        body: impl FnOnce(&mut T) -> Result<Span<E>>,
    ) -> odbridge_status {
        self.answer(out, error, |object| {
            let span = body(object)?;
            length.write(span.length);
            Ok(span.start)
        })
    }

    /// A whole C call that has no way to fail: a bad handle gives `None`.
    pub(crate) fn peek<R>(self, body: impl FnOnce(&T) -> R) -> Option<R> {
        catch(|| self.with(|object| Ok(body(object)))).ok()
    }

    /// A whole C call that stops the object's current call.
    pub(crate) fn interrupt(self, error: ErrorOut) -> odbridge_status {
        guard(error, || {
            let interrupt = self.bits().and_then(slab::interrupt);
            interrupt.map(|interrupt| interrupt()).ok_or_else(|| self.refused(Refusal::Stale))
        })
    }

    /// A whole `_free`. It has no way to report a bad handle, and ignores it.
    pub(crate) fn free(self) {
        guard(Out::NULL, || {
            self.bits().into_iter().for_each(slab::free);
            Ok(())
        });
    }

    #[inline]
    fn bits(self) -> Option<usize> {
        Some(self.0.addr()).filter(|&bits| slab::kind_of(bits) == T::KIND.tag())
    }

    #[inline]
    fn claim(self) -> Result<Claim, Refusal> {
        slab::claim(self.bits().ok_or(Refusal::Stale)?)
    }

    #[cold]
    fn wait(self, mut refusal: Refusal) -> Result<Claim> {
        while T::SHARED && refusal == Refusal::Busy {
            std::thread::yield_now();
            match self.claim() {
                Ok(claim) => return Ok(claim),
                Err(again) => refusal = again,
            }
        }
        Err(self.refused(refusal))
    }

    #[cold]
    fn refused(self, refusal: Refusal) -> SqlError {
        let wanted = T::KIND.name();
        let tag = usize::from(slab::kind_of(self.0.addr()));
        let (sql_state, problem) = match tag.checked_sub(1).and_then(|at| KIND_NAMES.get(at)) {
            _ if self.is_null() => (state::NULL_POINTER, "is NULL".into()),
            _ if refusal == Refusal::Busy => (state::WRONG_SEQUENCE, refusal.to_string()),
            Some(&given) if given == wanted => (state::INVALID_ARGUMENT, refusal.to_string()),
            Some(given) => (state::INVALID_ARGUMENT, format!("is of another type, {given}")),
            None => (state::INVALID_ARGUMENT, "was not made by this library".into()),
        };
        SqlError::new(sql_state, format!("the {wanted} handle {problem}"))
    }
}
