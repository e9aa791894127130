//! What a type map makes of a value.

use std::any::{Any, type_name};
use std::fmt;

use super::SqlData;
use crate::error::{Result, SqlError, state};
use crate::types::Value;

/// A value that has been through a [`TypeMap`](crate::TypeMap).
#[derive(Debug)]
#[non_exhaustive]
pub enum Mapped {
    /// NULL, or a value whose type is not in the map.
    Value(Value),
    /// A value whose type is in the map.
    Object(CustomObject),
    /// The elements of an array whose base type is in the map. Each further dimension is another.
    Array(Vec<Mapped>),
}

/// A value of some [`SqlData`] type. [`Mapped::downcast`] gives it back its type.
pub struct CustomObject {
    object: Box<dyn Any + Send>,
    rust_name: &'static str,
}

impl CustomObject {
    pub(super) fn new<T: Any + Send>(object: T) -> Self {
        Self { object: Box::new(object), rust_name: type_name::<T>() }
    }
}

impl fmt::Debug for CustomObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.rust_name)
    }
}

impl Mapped {
    /// Whether this is SQL NULL.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Value(Value::Null))
    }

    /// The object, if the map made a `T`.
    pub fn downcast_ref<T: SqlData + 'static>(&self) -> Option<&T> {
        match self {
            Self::Object(custom) => custom.object.downcast_ref(),
            _ => None,
        }
    }

    /// The `T` that the map made, or an error that says what there is instead.
    pub fn downcast<T: SqlData + 'static>(self) -> Result<T> {
        let found = match self {
            Self::Object(CustomObject { object, rust_name }) => match object.downcast() {
                Ok(object) => return Ok(*object),
                Err(_) => format!("the type map made a {rust_name}"),
            },
            Self::Array(_) => "the value is an array".to_owned(),
            Self::Value(Value::Null) => {
                let message = format!("NULL is not a {}; ask is_null first", type_name::<T>());
                return Err(SqlError::new(state::NULL_NOT_ALLOWED, message));
            }
            Self::Value(Value::Struct(record)) => {
                format!("the type map has no entry for {}", record.get_sql_type_name())
            }
            Self::Value(other) => {
                format!("the type map has no entry for this {} value", other.jdbc_type())
            }
        };
        Err(SqlError::new(state::WRONG_TYPE, format!("{found}, so it is no {}", type_name::<T>())))
    }
}
