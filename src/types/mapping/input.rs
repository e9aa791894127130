//! JDBC's `SQLInput`.

use std::any::type_name;
use std::borrow::Cow;
use std::sync::Arc;

use super::name::{TypeName, lineage};
use super::scope::{InForce, Level};
use super::{Mapped, SqlData};
use crate::error::{Result, SqlError, state};
use crate::types::{Attribute, BigDecimal, Date, DateTime, Form, FromSql, Time};
use crate::types::{TypeDefinition, Value, ValueRef};

/// The attributes of one value, which [`SqlData::read_sql`] takes in order.
///
/// A DISTINCT value has one. Reading past the last, or leaving one unread, is an error (07006).
pub struct SqlInput<'a> {
    values: &'a [Value],
    declared: &'a [Attribute],
    /// `None` for a DISTINCT value whose type the database did not tell.
    definition: Option<&'a Arc<TypeDefinition>>,
    is_distinct: bool,
    expected: &'static str,
    reader: &'static str,
    taken: usize,
    was_null: bool,
}

/// Refuses a struct of another type than `T` names, though its attributes may fit.
pub(super) fn read_checked<T: SqlData>(value: ValueRef<'_>) -> Result<T> {
    if let (ValueRef::Struct(record), false) = (value, T::IS_DISTINCT) {
        let wanted = TypeName::spelled(T::SQL_TYPE_NAME);
        let fits = |it: &Arc<TypeDefinition>| {
            matches!(it.form, Form::Record) || wanted.fit(&TypeName::of(it)).is_some()
        };
        if !lineage(record.definition()).any(fits) {
            let (found, reader) = (record.get_sql_type_name(), type_name::<T>());
            let message =
                format!("the value is of type {found}, but {reader} reads {}", T::SQL_TYPE_NAME);
            return Err(SqlError::new(state::WRONG_TYPE, message));
        }
    }
    read(value, None)
}

pub(super) fn read<T: SqlData>(
    value: ValueRef<'_>,
    definition: Option<&Arc<TypeDefinition>>,
) -> Result<T> {
    let _level = Level::enter(T::SQL_TYPE_NAME)?;
    let lone;
    let (values, declared, definition) = match value {
        _ if T::IS_DISTINCT && !value.is_null() => {
            lone = [value.to_value()];
            (&lone[..], &[][..], definition)
        }
        ValueRef::Struct(record) => {
            let definition = definition.unwrap_or(record.definition());
            (record.get_attributes(), record.declared_attributes(), Some(definition))
        }
        _ => return Err(value.cannot_convert(T::SQL_TYPE_NAME)),
    };
    let mut input = SqlInput {
        values,
        declared,
        definition,
        is_distinct: T::IS_DISTINCT,
        expected: T::SQL_TYPE_NAME,
        reader: type_name::<T>(),
        taken: 0,
        was_null: false,
    };
    let object = T::read_sql(&mut input)?;
    if input.taken < values.len() {
        return Err(input.miscounted(&format!("only {}", input.taken)));
    }
    Ok(object)
}

impl<'a> SqlInput<'a> {
    /// The type of the value that is being read, such as `public.person`.
    pub fn get_sql_type_name(&self) -> String {
        self.definition.map_or_else(|| self.expected.to_owned(), |it| it.qualified_name())
    }

    /// Reads the next attribute as any Rust type, another [`SqlData`] included. It is as strict as
    /// [`FromSql`]: NULL needs an `Option`.
    pub fn read_object<T: FromSql<'a>>(&mut self) -> Result<T> {
        let refused = T::IS_BINARY && self.is_anonymous();
        self.take(|value, _| match value {
            Value::Text(_) if refused => Err(not_bytes(value.as_ref())),
            _ => T::from_sql(value.as_ref()),
        })
    }

    /// Reads the next attribute as `get_bytes` reads a column.
    pub fn read_bytes(&mut self) -> Result<Option<Cow<'a, [u8]>>> {
        match self.is_anonymous() {
            true => self.optional(|value| Err(not_bytes(value))),
            false => self.optional(ValueRef::to_bytes),
        }
    }

    fn is_anonymous(&self) -> bool {
        !self.is_distinct && self.definition.is_some_and(|it| it.form == Form::Record)
    }

    /// Reads the next attribute through the type map of the call that started this read.
    ///
    /// A read that `get` started has no map.
    pub fn read_mapped(&mut self) -> Result<Mapped> {
        self.take(|value, declared| InForce::current().apply(value, declared))
    }

    /// Whether the last attribute read was NULL.
    pub fn was_null(&self) -> bool {
        self.was_null
    }

    fn take<T>(
        &mut self,
        convert: impl FnOnce(&'a Value, Option<&'a Arc<TypeDefinition>>) -> Result<T>,
    ) -> Result<T> {
        let value = self.values.get(self.taken).ok_or_else(|| self.miscounted("more"))?;
        let attribute = self.declared.get(self.taken);
        (self.taken, self.was_null) = (self.taken + 1, value.is_null());
        let declared = match self.definition.map(|it| &it.form) {
            Some(Form::Distinct(base)) if self.is_distinct => Some(base),
            _ => attribute.map(|it| &it.definition),
        };
        convert(value, declared).map_err(|error| {
            let (number, owner) = (self.taken, self.get_sql_type_name());
            match attribute {
                Some(it) => error.at(format_args!("attribute {number} ({}) of {owner}", it.name)),
                None if self.is_distinct => error.at(owner),
                None => error.at(format_args!("attribute {number} of {owner}")),
            }
        })
    }

    fn optional<T>(&mut self, convert: fn(ValueRef<'a>) -> Result<T>) -> Result<Option<T>> {
        self.take(|value, _| (!value.is_null()).then(|| convert(value.as_ref())).transpose())
    }

    #[cold]
    fn miscounted(&self, read: &str) -> SqlError {
        let (name, count) = (self.get_sql_type_name(), self.values.len());
        let noun = if count == 1 { "attribute" } else { "attributes" };
        let message = format!("{name} has {count} {noun}, but {} reads {read}", self.reader);
        SqlError::new(state::WRONG_TYPE, message)
    }
}

/// The text of an anonymous record's attribute may be the bytes, or their hex digits.
fn not_bytes(value: ValueRef<'_>) -> SqlError {
    value.cannot_convert("bytes, since its type is not known; cast the record to its type")
}

/// Shows no value, since one may be a secret.
impl std::fmt::Debug for SqlInput<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "SqlInput({}, {} read)", self.get_sql_type_name(), self.taken)
    }
}

macro_rules! readers {
    (primitive { $($name:ident -> $type:ty = $convert:ident;)+ }
     object { $($object_name:ident -> $object:ty = $object_convert:ident;)+ }) => {
        impl<'a> SqlInput<'a> {
            $(/// Reads the next attribute as the getter of this type reads a column. NULL is 0 or false.
            pub fn $name(&mut self) -> Result<$type> {
                self.optional(ValueRef::$convert).map(Option::unwrap_or_default)
            })+

            $(/// Reads the next attribute as the getter of this type reads a column.
            pub fn $object_name(&mut self) -> Result<Option<$object>> {
                self.optional(ValueRef::$object_convert)
            })+
        }
    };
}

readers! {
    primitive {
        read_boolean -> bool = to_bool;
        read_byte -> i8 = to_i8;
        read_short -> i16 = to_i16;
        read_int -> i32 = to_i32;
        read_long -> i64 = to_i64;
        read_float -> f32 = to_f32;
        read_double -> f64 = to_f64;
    }
    object {
        read_string -> Cow<'a, str> = to_text;
        read_big_decimal -> BigDecimal = to_decimal;
        read_date -> Date = to_date;
        read_time -> Time = to_time;
        read_timestamp -> DateTime = to_timestamp;
    }
}
