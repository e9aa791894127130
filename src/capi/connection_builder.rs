//! `odbridge_connection_builder`.

use std::sync::Arc;

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer};
use super::{odbridge_connection, odbridge_data_source, odbridge_sharding_key, odbridge_status};
use crate::{DataSource, ShardingKey};

/// Asks a data source for connections, with what it was told step by step.
#[derive(Clone)]
pub struct odbridge_connection_builder {
    source: Arc<dyn DataSource>,
    user: Option<String>,
    password: Option<String>,
    key: Option<ShardingKey>,
    super_key: Option<ShardingKey>,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_connection_builder {
    const KIND: Kind = Kind::ConnectionBuilder;
    const SHARED: bool = true;
}

/// Makes a builder. The caller frees `*out` with `odbridge_connection_builder_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_create_connection_builder(
    source: ConstHandle<odbridge_data_source>,
    out: Out<Handle<odbridge_connection_builder>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let (source, user, password, key, super_key) = (source.source()?, None, None, None, None);
        Handle::new(odbridge_connection_builder { source, user, password, key, super_key })
    })
}

/// Logs in as another user, with an empty password unless one is given. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_builder_user(
    builder: Handle<odbridge_connection_builder>,
    user: Text,
    error: ErrorOut,
) -> odbridge_status {
    builder.run(error, |it| user.optional("user").map(|user| it.user = user.map(Into::into)))
}

/// The password of that user. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_builder_password(
    builder: Handle<odbridge_connection_builder>,
    password: Text,
    error: ErrorOut,
) -> odbridge_status {
    builder.run(error, |it| {
        password.optional("password").map(|password| it.password = password.map(Into::into))
    })
}

/// Connects to the shard that has this key. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_builder_sharding_key(
    builder: Handle<odbridge_connection_builder>,
    key: ConstHandle<odbridge_sharding_key>,
    error: ErrorOut,
) -> odbridge_status {
    builder.run(error, |it| key.optional_key().map(|key| it.key = key))
}

/// Names the group of shards in which to look for the key. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_builder_super_sharding_key(
    builder: Handle<odbridge_connection_builder>,
    key: ConstHandle<odbridge_sharding_key>,
    error: ErrorOut,
) -> odbridge_status {
    builder.run(error, |it| key.optional_key().map(|key| it.super_key = key))
}

/// Gets a connection; the builder can be used again. The caller frees `*out` with
/// `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_builder_build(
    builder: ConstHandle<odbridge_connection_builder>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let it = builder.with(|it| Ok(it.clone()))?;
        let builder = it.source.create_connection_builder();
        let builder = it.user.iter().fold(builder, |builder, user| builder.user(user));
        let builder = it.password.iter().fold(builder, |builder, text| builder.password(text));
        let builder = it.key.iter().fold(builder, |builder, key| builder.sharding_key(key));
        let builder = it.super_key.iter().fold(builder, |it, key| it.super_sharding_key(key));
        builder.build().and_then(Handle::new)
    })
}

/// Frees the builder. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_builder_free(builder: Handle<odbridge_connection_builder>) {
    builder.free();
}
