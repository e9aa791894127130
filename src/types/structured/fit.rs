//! Checks the user's arrays and structs against the types that the database declares.

use std::sync::Arc;

use super::array::is_dimension;
use super::{Array, Attribute, Form, Struct, TypeDefinition};
use crate::error::{Result, SqlError, state};
use crate::types::{FromSql, JdbcType, Value, ValueRef};

impl TypeDefinition {
    /// The value as one of this type, or an error that names the part that is not.
    pub fn fit(self: &Arc<Self>, value: &Value) -> Result<Value> {
        match (&self.underlying().form, value) {
            (_, Value::Null) => Ok(Value::Null),
            (_, Value::Large(large)) => self.fit(&large.load()?.to_value()),
            (Form::Array(base), Value::Array(array)) => {
                base.fit_elements(array.lower_bound()?, array.get_array()?).map(Value::Array)
            }
            (Form::Struct(_), Value::Struct(record)) if self.is_type_of(record) => {
                self.fit_attributes(record.get_attributes()).map(Value::Struct)
            }
            (_, Value::Struct(record)) => Err(SqlError::new(
                state::INVALID_CAST,
                format!("a struct of type {} is not a {}", record.get_sql_type_name(), self.name),
            )),
            (Form::Array(_) | Form::Struct(_), Value::Text(literal)) => self.parse(literal),
            (Form::Scalar, _) if !matches!(value, Value::Array(_)) => {
                self.underlying().fit_scalar(value)
            }
            _ => Err(value.as_ref().cannot_convert(&self.name)),
        }
    }

    /// An array of this type.
    pub fn fit_elements(self: &Arc<Self>, lower_bound: i32, elements: &[Value]) -> Result<Array> {
        let fit = |(number, element): (usize, &Value)| {
            match element {
                Value::Array(inner) if is_dimension(element, self) => {
                    self.fit_elements(inner.lower_bound()?, inner.get_array()?).map(Value::Array)
                }
                _ => self.fit(element),
            }
            .map_err(|error| error.at(format_args!("element {number}")))
        };
        let elements = (1..).zip(elements).map(fit).collect::<Result<_>>()?;
        Array::starting_at(lower_bound, Arc::clone(self), elements)
    }

    /// A struct of this type.
    pub fn fit_attributes(self: &Arc<Self>, values: &[Value]) -> Result<Struct> {
        let Form::Struct(declared) = &self.underlying().form else {
            let message = format!("{} is not a structured type", self.qualified_name());
            return Err(SqlError::new(state::WRONG_TYPE, message));
        };
        self.check_attribute_count(declared, values.len())?;
        let fit = |(attribute, value): (&Attribute, _)| {
            let place = || format!("attribute {} of {}", attribute.name, self.name);
            attribute.definition.fit(value).map_err(|error| error.at(place()))
        };
        Struct::of(Arc::clone(self), declared.iter().zip(values).map(fit).collect::<Result<_>>()?)
    }

    pub(super) fn check_attribute_count(&self, declared: &[Attribute], count: usize) -> Result<()> {
        if declared.len() == count {
            return Ok(());
        }
        let names: Vec<_> = declared.iter().map(|it| it.name.as_str()).collect();
        let (name, wanted, names) = (self.qualified_name(), names.len(), names.join(", "));
        let message =
            format!("{name} has {wanted} attributes ({names}), but the value has {count}");
        Err(SqlError::new(state::WRONG_TYPE, message))
    }

    fn is_type_of(self: &Arc<Self>, record: &Struct) -> bool {
        let given = record.definition().underlying();
        let answers = |own: &Arc<Self>| match given.form {
            Form::Record => true,
            Form::Named => [own.name.clone(), own.qualified_name()].iter().any(|name| {
                name.replace('"', "").eq_ignore_ascii_case(&given.name.replace('"', ""))
            }),
            _ => own.is_same_type(given),
        };
        answers(self) || answers(self.underlying())
    }

    /// Converts only where the value's own text would be misread, so that nothing is lost here.
    fn fit_scalar(&self, value: &Value) -> Result<Value> {
        use JdbcType as Type;
        let given = value.as_ref();
        match (self.jdbc_type, given) {
            (Type::SmallInt, _) => i16::from_sql(given).map(Value::from),
            // Some types of 32 bits have no sign.
            (Type::Integer, _) => u32::from_sql(given)
                .map(Value::from)
                .or_else(|_| i32::from_sql(given).map(Value::from)),
            (Type::BigInt, _) => i64::from_sql(given).map(Value::from),
            (target, _) if target == Type::Boolean || target.is_binary() => {
                given.convert(target, None)
            }
            (_, ValueRef::Bytes(_)) => Err(given.cannot_convert(&self.name)),
            (target, _) if target.is_text() || matches!(target, Type::Other | Type::SqlXml) => {
                Ok(value.clone())
            }
            (_, ValueRef::Text(text)) if only_the_database_can_tell(text) => Ok(value.clone()),
            (Type::RefCursor, _) => Ok(value.clone()),
            (Type::Date | Type::Time | Type::Timestamp, ValueRef::TimestampTz(at)) => {
                at.to_utc().map(Value::from)
            }
            (target, ValueRef::Boolean(_) | ValueRef::TimeTz(_)) => given.convert(target, None),
            (target, _) => given.convert(target, None).map(|_| value.clone()),
        }
    }
}

/// It has spellings of numbers and dates that no [`Value`] holds, such as `$1.00` or a year BC.
fn only_the_database_can_tell(text: &str) -> bool {
    let word = text.trim_start_matches(['-', '+']);
    text.contains(|character: char| character.is_ascii_digit())
        || ["infinity", "NaN"].iter().any(|it| it.eq_ignore_ascii_case(word))
}
