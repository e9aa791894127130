//! JDBC's objects: connections, statements, result sets and their metadata.

mod call_state;
mod callable;
mod client_info;
mod connection;
mod database_meta_data;
mod handles;
mod large_objects;
mod lease;
#[cfg(feature = "odbc-api")]
mod odbc_api;
mod options;
mod origins;
mod parameter_meta_data;
mod parameters;
mod prepared;
mod references;
mod result_set;
mod result_set_meta_data;
mod savepoint;
mod setters;
mod sharding;
mod sharding_key;
mod shared;
mod shortcuts;
mod statement;
mod statement_core;
mod statement_settings;
mod structured;
mod transaction;
mod type_map;
mod waiting;

pub(crate) use crate::types::constants;
pub use crate::types::{
    Concurrency, CurrentResult, FetchDirection, Holdability, IsolationLevel, Nullability,
    ParameterMode, ResultSetType, RowIdLifetime, SqlStateType,
};
pub use callable::CallableStatement;
pub use connection::Connection;
pub use database_meta_data::BestRowScope;
pub use database_meta_data::DatabaseMetaData;
pub use handles::{AbortHandle, CancelHandle};
pub(crate) use lease::{Lender, Physical, WeakConnection};
pub use options::StatementOptions;
pub use parameter_meta_data::ParameterMetaData;
pub use parameters::{ParameterIndex, Parameters};
pub use prepared::PreparedStatement;
pub(crate) use result_set::Event;
pub use result_set::{ColumnIndex, FromRow, MappedRows, ResultSet, RowSetListener};
pub use result_set_meta_data::ResultSetMetaData;
pub use savepoint::Savepoint;
pub(crate) use sharding::{SHARD_OR_RESOLVER, Shard, unknown_key};
pub use sharding_key::{ShardingKey, ShardingKeyBuilder};
pub use statement::Statement;
pub use transaction::Transaction;
pub(crate) use waiting::{tell_listener, within, without_panic};

use crate::error::{SqlError, state};

#[cold]
pub(crate) fn no_such_index(what: &str, index: usize, count: usize) -> SqlError {
    let message = match count {
        0 => format!("there is no {what} {index}: there are none"),
        _ => format!("there is no {what} {index}: the range is 1 to {count}"),
    };
    SqlError::new(state::INVALID_INDEX, message)
}
