//! `odbridge_sharding_key`, its builder, and the data source that routes by it.

use std::ffi::c_void;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Object, Out, answer, int32, position, required, seconds,
};
use super::reply::Context;
use super::{
    odbridge_connection, odbridge_data_source, odbridge_release_callback, odbridge_reply,
    odbridge_status, odbridge_value,
};
use crate::{JdbcType, Result, ShardedDataSource, ShardingKey, ShardingKeyBuilder};

/// Says which shard holds some data: one or more values, each with its SQL type. It never changes.
pub struct odbridge_sharding_key {
    inner: ShardingKey,
}

impl From<ShardingKey> for odbridge_sharding_key {
    fn from(inner: ShardingKey) -> Self {
        Self { inner }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_sharding_key {
    const KIND: Kind = Kind::ShardingKey;
    const SHARED: bool = true;
}

impl Handle<odbridge_sharding_key> {
    fn key(self) -> Result<ShardingKey> {
        self.with(|it| Ok(it.inner.clone()))
    }

    pub(super) fn optional_key(self) -> Result<Option<ShardingKey>> {
        (!self.is_null()).then(|| self.key()).transpose()
    }
}

/// Builds an `odbridge_sharding_key`.
pub struct odbridge_sharding_key_builder {
    inner: ShardingKeyBuilder,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_sharding_key_builder {
    const KIND: Kind = Kind::ShardingKeyBuilder;
    const SHARED: bool = true;
}

/// Finds the shard of a key, and gives it to `odbridge_reply_set_shard`; with no such call the key
/// is unknown. The keys are the library's, and `super_key` may be NULL. The rest is as for an
/// `odbridge_reply_callback`.
pub type odbridge_shard_resolver = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        key: ConstHandle<odbridge_sharding_key>,
        super_key: ConstHandle<odbridge_sharding_key>,
        reply: Handle<odbridge_reply>,
    ) -> odbridge_status,
>;

/// Makes a source that routes each connection to the source that `resolver` picks for its key.
/// Connections without a key go to `default_shard`, or are refused if that is NULL. The caller
/// frees `*out` with `odbridge_data_source_free`.
///
/// # Safety
/// Any threads may call `resolver` with `context` until `release` is called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_sharded_data_source_new(
    resolver: odbridge_shard_resolver,
    context: *mut c_void,
    release: odbridge_release_callback,
    default_shard: ConstHandle<odbridge_data_source>,
    out: Out<Handle<odbridge_data_source>>,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let context = unsafe { Context::new(context, release) };
    answer(out, error, || {
        let resolver = required(resolver, "resolver")?;
        let source = ShardedDataSource::new(move |key, super_key| {
            let key = Handle::new(key.clone())?;
            let super_key = Handle::optional(super_key.cloned()).inspect_err(|_| key.free())?;
            // SAFETY: the caller's promise.
            let reply = context.ask(|it, reply| unsafe { resolver(it, key, super_key, reply) });
            key.free();
            super_key.free();
            Ok(reply?.shard)
        });
        Handle::of(match default_shard.is_null() {
            true => source,
            false => source.with_default(default_shard.source()?),
        })
    })
}

/// Makes a builder with no subkeys. The caller frees `*out` with
/// `odbridge_sharding_key_builder_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_builder_new(
    out: Out<Handle<odbridge_sharding_key_builder>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        Handle::new(odbridge_sharding_key_builder { inner: ShardingKey::builder() })
    })
}

/// Adds a subkey, converted to `sql_type`, an `ODBRIDGE_TYPES_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_builder_subkey(
    builder: Handle<odbridge_sharding_key_builder>,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    builder.run(error, |it| {
        let sql_type = JdbcType::from_code(sql_type)?;
        let longer = value.read(|value| Ok(it.inner.clone().subkey(value, sql_type)))?;
        longer.clone().build().map(|_| it.inner = longer)
    })
}

/// The key, which needs a subkey. The caller frees `*out` with `odbridge_sharding_key_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_builder_build(
    builder: ConstHandle<odbridge_sharding_key_builder>,
    out: Out<Handle<odbridge_sharding_key>>,
    error: ErrorOut,
) -> odbridge_status {
    builder.answer(out, error, |it| it.inner.clone().build().and_then(Handle::new))
}

/// Frees the builder. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_builder_free(
    builder: Handle<odbridge_sharding_key_builder>,
) {
    builder.free();
}

/// How many subkeys the key has.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_get_subkey_count(
    key: ConstHandle<odbridge_sharding_key>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    key.answer(out, error, |it| int32(it.inner.get_subkey_count()))
}

/// The value of a subkey. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_get_subkey(
    key: ConstHandle<odbridge_sharding_key>,
    index: i32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    key.answer(out, error, |it| odbridge_value::handle(it.inner.get(position(index)?)?))
}

/// The type of a subkey, as an `ODBRIDGE_TYPES_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_get_subkey_type(
    key: ConstHandle<odbridge_sharding_key>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    key.answer(out, error, |it| it.inner.get_subkey_type(position(index)?).map(JdbcType::code))
}

/// Whether two keys have subkeys of the same types and values, in the same order.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_equals(
    key: ConstHandle<odbridge_sharding_key>,
    other: ConstHandle<odbridge_sharding_key>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Ok(key.key()? == other.key()?))
}

/// Frees the key. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sharding_key_free(key: Handle<odbridge_sharding_key>) {
    key.free();
}

/// Moves the connection to the shard of `key`, and closes its statements if that is another one.
/// `super_key` may be NULL. It is refused inside a transaction.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_sharding_key(
    connection: Handle<odbridge_connection>,
    key: ConstHandle<odbridge_sharding_key>,
    super_key: ConstHandle<odbridge_sharding_key>,
    error: ErrorOut,
) -> odbridge_status {
    connection
        .run(error, |it| it.inner.set_sharding_key(&key.key()?, super_key.optional_key()?.as_ref()))
}

/// As `odbridge_connection_set_sharding_key`, but gives false for an unknown key, and for a shard
/// that does not answer in time. A timeout of 0 is none.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_sharding_key_if_valid(
    connection: Handle<odbridge_connection>,
    key: ConstHandle<odbridge_sharding_key>,
    super_key: ConstHandle<odbridge_sharding_key>,
    timeout_seconds: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        let (key, super_key) = (key.key()?, super_key.optional_key()?);
        it.inner.set_sharding_key_if_valid(&key, super_key.as_ref(), seconds(timeout_seconds)?)
    })
}
