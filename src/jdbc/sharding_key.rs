//! JDBC's `ShardingKey` and its builder.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::error::{Result, SqlError};
use crate::types::{FromSql, JdbcType, ToSql, Value};

/// Says which shard holds some data: one or more values, each with its SQL type.
///
/// Keys are equal if their subkeys have the same types and values, in the same order. The decimals
/// 1.5 and 1.50 are one value, and so is one instant at two offsets.
///
/// ```
/// use odbridge::{JdbcType, ShardingKey};
///
/// let key = ShardingKey::builder()
///     .subkey("emea", JdbcType::VarChar)
///     .subkey(42, JdbcType::BigInt)
///     .build()?;
/// assert_eq!((key.get::<&str>(1)?, key.get::<i64>(2)?), ("emea", 42));
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ShardingKey(Arc<[Subkey]>);

#[derive(Clone)]
struct Subkey {
    jdbc_type: JdbcType,
    value: Value,
    /// The same for equal values of one kind.
    canonical: Vec<u8>,
}

impl Subkey {
    fn new(value: &dyn ToSql, jdbc_type: JdbcType) -> Result<Self> {
        let value = value.to_sql()?.value().convert(jdbc_type, None)?;
        let canonical = match &value {
            Value::Null => return Err(SqlError::invalid_argument("it cannot be NULL")),
            Value::Large(_) | Value::Array(_) | Value::Struct(_) => {
                return Err(SqlError::invalid_argument(
                    "it cannot be a large object, an array or a struct",
                ));
            }
            Value::Bytes(bytes) => bytes.clone(),
            Value::Decimal(number) => number.normalized().to_string().into(),
            // Adding zero turns -0 into 0.
            Value::Real(number) => (number + 0.0).to_string().into(),
            Value::Double(number) => (number + 0.0).to_string().into(),
            Value::TimestampTz(instant) => instant.to_utc()?.to_string().into(),
            other => other.to_string().into(),
        };
        Ok(Self { jdbc_type, value, canonical })
    }

    fn identity(&self) -> (JdbcType, JdbcType, &[u8]) {
        (self.jdbc_type, self.value.jdbc_type(), &self.canonical)
    }
}

impl PartialEq for Subkey {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Subkey {}

impl Hash for Subkey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl std::fmt::Debug for Subkey {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.jdbc_type, self.value)
    }
}

impl ShardingKey {
    /// A builder with no subkeys yet.
    pub fn builder() -> ShardingKeyBuilder {
        ShardingKeyBuilder(Ok(Vec::new()))
    }

    /// How many subkeys it has.
    pub fn get_subkey_count(&self) -> usize {
        self.0.len()
    }

    /// The value of a subkey, counted from 1.
    pub fn get<'a, T: FromSql<'a>>(&'a self, index: usize) -> Result<T> {
        T::from_sql(self.subkey(index)?.value.as_ref())
    }

    /// The type of a subkey, counted from 1.
    pub fn get_subkey_type(&self, index: usize) -> Result<JdbcType> {
        self.subkey(index).map(|subkey| subkey.jdbc_type)
    }

    fn subkey(&self, index: usize) -> Result<&Subkey> {
        let found = index.checked_sub(1).and_then(|at| self.0.get(at));
        found.ok_or_else(|| super::no_such_index("subkey", index, self.0.len()))
    }
}

/// Builds a [`ShardingKey`]. `build` reports the first bad subkey.
#[derive(Clone, Debug)]
#[must_use]
pub struct ShardingKeyBuilder(Result<Vec<Subkey>>);

impl Default for ShardingKeyBuilder {
    fn default() -> Self {
        ShardingKey::builder()
    }
}

impl ShardingKeyBuilder {
    /// Adds a subkey, converted to `jdbc_type` as `set_object_with` would.
    pub fn subkey(self, value: impl ToSql, jdbc_type: JdbcType) -> Self {
        Self(self.0.and_then(|mut subkeys| {
            let number = subkeys.len() + 1;
            let subkey = Subkey::new(&value, jdbc_type);
            subkeys.push(subkey.map_err(|error| error.at(format_args!("subkey {number}")))?);
            Ok(subkeys)
        }))
    }

    /// The key, which needs at least one subkey.
    pub fn build(self) -> Result<ShardingKey> {
        match self.0? {
            none if none.is_empty() => {
                Err(SqlError::invalid_argument("a sharding key needs at least one subkey"))
            }
            subkeys => Ok(ShardingKey(subkeys.into())),
        }
    }
}
