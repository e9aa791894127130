//! Row sets: results that carry their own command, and can live without a connection.

mod accept;
mod cached;
mod command;
mod compare;
mod factory;
mod filtered;
mod hash_join;
mod jdbc;
mod join;
mod meta_data;
mod offline;
mod optimistic;
mod properties;
mod provider;
mod resolver;
mod row_set;
mod table;
mod web;
mod xml;

pub use cached::CachedRowSet;
pub use factory::{RowSetFactory, RowSetProvider};
pub use filtered::{FilteredRowSet, Predicate};
pub use jdbc::JdbcRowSet;
pub use join::{JoinRowSet, JoinType};
pub use meta_data::RowSetMetaData;
pub use optimistic::OptimisticProvider;
pub use provider::{ChangeKind, RowChange, SyncProvider};
pub use resolver::SyncResolver;
pub use row_set::RowSet;
pub use web::WebRowSet;

/// Lets a type reach the methods of the one that it extends, which is its field `$field`.
macro_rules! extends {
    ($child:ty, $field:tt: $parent:ty) => {
        impl std::ops::Deref for $child {
            type Target = $parent;

            #[inline]
            fn deref(&self) -> &$parent {
                &self.$field
            }
        }

        impl std::ops::DerefMut for $child {
            #[inline]
            fn deref_mut(&mut self) -> &mut $parent {
                &mut self.$field
            }
        }
    };
}

use extends;
