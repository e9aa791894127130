//! The methods of `DatabaseMetaData` that give one value. Most are rows of `table.rs`.

use super::DatabaseMetaData;
use crate::dialect::capabilities::{Capabilities, Case, Ddl, Level, NullOrder, Storage};
use crate::error::Result;
use crate::jdbc::{
    Concurrency, Holdability, IsolationLevel, ResultSetType, RowIdLifetime, SqlStateType,
};
use crate::session::Session;
use crate::sql::{FunctionGroup, Target};
use crate::types::JdbcType;

macro_rules! scalar_answers {
    ($s:ident, $connection:ident; $($group:ident { $(
        $(#[$doc:meta])*
        $key:literal $name:ident $(($argument:ident: $kind:ty))? $(: $type:ty)? => $answer:expr;
    )* })*) => {
        #[allow(unused_variables, reason = "some answers are the same everywhere")]
        impl DatabaseMetaData {$($(
            $(#[$doc])*
            pub fn $name(&self $(, $argument: $kind)?) -> Result<or_bool!($($type)?)> {
                let $connection = &self.connection;
                self.answer(&|$s| Ok($answer))
            }
        )*)*}
    };
}

macro_rules! or_bool {
    () => {
        bool
    };
    ($type:ty) => {
        $type
    };
}

include!("table.rs");

impl DatabaseMetaData {
    /// It is compiled once for each type, and not for each of the many answers.
    #[inline(never)]
    fn answer<T>(&self, answer: &dyn Fn(&mut Session) -> Result<T>) -> Result<T> {
        self.connection.with(|state| answer(&mut state.session))
    }

    /// Whether result sets can have this type and concurrency together.
    ///
    /// A query without a table's key is downgraded, with a warning.
    pub fn supports_result_set_concurrency(
        &self,
        kind: ResultSetType,
        concurrency: Concurrency,
    ) -> Result<bool> {
        match concurrency {
            Concurrency::ReadOnly | Concurrency::Updatable => self.supports_result_set_type(kind),
        }
    }

    /// Whether `{fn CONVERT}` has a defined result for a value of type `from` and the type `to`.
    pub fn supports_convert_between(&self, from: JdbcType, to: JdbcType) -> Result<bool> {
        let from = match from {
            JdbcType::TimeWithTimezone => JdbcType::Time,
            JdbcType::TimestampWithTimezone => JdbcType::Timestamp,
            other => other,
        };
        self.answer(&|session| {
            let (Some(from), Some(to)) = (Target::named(from.name()), Target::named(to.name()))
            else {
                return Ok(false);
            };
            let translated = session.dialect.grammar().converts_to(to);
            Ok(match &db(session)?.driver_functions {
                Some(driver) => translated && driver.converts(from, to),
                None => translated && from.converts_to(to),
            })
        })
    }
}

fn db(session: &mut Session) -> Result<&Capabilities> {
    session.capabilities()
}

fn has_isolation(session: &mut Session, level: IsolationLevel) -> Result<bool> {
    Ok(match level {
        IsolationLevel::None => !session.facts.transactions,
        _ => db(session)?.isolation_levels & level.code() != 0,
    })
}

fn shows_own_inserts(session: &Session, kind: ResultSetType) -> bool {
    kind != ResultSetType::ForwardOnly
        && (session.facts.returning || session.dialect.key_lookup().is_some())
}

fn functions(session: &mut Session, group: FunctionGroup) -> Result<String> {
    let mut names = session.dialect.grammar().function_names(group);
    if let Some(driver) = &db(session)?.driver_functions {
        names.retain(|name| driver.computes(group, name));
    }
    Ok(names.join(","))
}
