//! What differs between drivers and between databases. Nothing outside this module names one.
//!
//! A [`Profile`] holds what is known of a driver, and a [`Dialect`] what is known of a database.
//! The other modules are the terms in which both speak.

mod batch;
mod calls;
pub(crate) mod capabilities;
mod catalog;
mod database;
mod driver;
mod exact;
mod key_lookup;
mod overrides;
mod reading;
mod row_keys;
mod select;
mod settings;
mod transactions;
mod two_phase;
mod type_lookup;
mod vendor_types;
mod writing;
mod zoned;

pub(crate) use batch::{
    BatchPlan, BatchStatement, Counts, Joining, Means, Progress, Repetition, Transposition,
};
pub(crate) use calls::{
    DeclaredType, Mode, RoutineParameter, Signature, SignatureKind, output_bindings,
};
pub(crate) use catalog::{
    Catalog, DataType, Field, Filter, IndexColumn, Object, Parameter, Privilege, Reference, Role,
    Routine, RoutineKind, Scope, Table, TypeInfo, UserType,
};
pub(crate) use database::{
    DIALECTS, Dialect, Facts, KeyOutput, KeySource, Modes, SchemaProbe, Survival, TableColumn,
};
pub use driver::NetworkProtocol;
pub(crate) use driver::foreign::{Address, Origin, Translation, refuse_run_on};
pub(crate) use driver::{
    Cancellation, DirectRuns, Options, PROFILES, Profile, Recovery, StandardProperties, Streaming,
};
pub(crate) use exact::{ExactReads, Wrapper};
pub(crate) use key_lookup::{Identity, KeyLookup, TableKeys, UniqueKey};
pub(crate) use overrides::OVERRIDES;
pub(crate) use reading::{DOUBLE_MARK, Decode, Probe, ReadColumn, Reading};
pub(crate) use row_keys::{KeyColumn, PLAIN_READER, RowKeys, RowLock};
pub(crate) use select::{Choices, Pair, identify_database};
pub(crate) use settings::{Namespace, Settings};
pub(crate) use transactions::{
    Activity, Endings, Inquiry, Mark, Reach, Status, Transactions, mentions,
};
pub(crate) use two_phase::{TwoPhase, duplicate_branch, unknown_branch};
pub(crate) use type_lookup::{TypeId, TypeLookup};
pub(crate) use vendor_types::{VendorType, jdbc_type_of};
pub(crate) use writing::{Adaptation, Bind, Cast, Limited, big_integer, timestamp_struct};

use crate::error::Result;
use crate::odbc;
use crate::types::{FromSql, Value};

/// The connection that a dialect asks its questions on.
pub(crate) trait Database {
    fn connection(&self) -> &odbc::Connection;

    fn dialect(&self) -> &'static dyn Dialect;

    /// Runs one statement of native SQL with text parameters, and returns its rows, if any.
    fn query(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>>;

    /// Runs native SQL in one round trip, and returns the rows of each result set. It may wait
    /// for a lock, so the user can stop it. Called only where the profile has direct runs.
    fn query_each(&mut self, _sql: &str) -> Result<Vec<Vec<Row>>> {
        Err(crate::error::SqlError::unsupported("several results cannot be read here"))
    }

    /// Makes one of ODBC's catalog calls, and returns its rows.
    fn browse(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>>;

    fn execute(&mut self, sql: &str) -> Result<()> {
        self.query(sql, &[]).map(drop)
    }

    /// As `execute`, for a statement that takes no time. Returns false if it waits for a lock.
    fn execute_unless_locked(&mut self, sql: &str) -> Result<bool> {
        self.execute(sql).map(|()| true)
    }

    /// The first row of a query; one with no cells if there is none.
    fn first(&mut self, sql: &str, parameters: &[&str]) -> Result<Row> {
        Ok(self.query(sql, parameters)?.into_iter().next().unwrap_or_default())
    }
}

#[derive(Default)]
pub(crate) struct Row(pub Vec<Value>);

impl Row {
    /// The cell at `index`, from 0. A missing one is NULL.
    pub fn get<'a, T: FromSql<'a>>(&'a self, index: usize) -> Result<T> {
        T::from_sql(self.0.get(index).map_or(crate::types::ValueRef::Null, Value::as_ref))
    }
}
