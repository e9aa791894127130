//! The properties of the parsers of values.

use std::fmt::Debug;
use std::sync::Arc;

use crate::error::Result;
use crate::types::{
    Array, Attribute, BigDecimal, Date, DateTime, Form, FromSql, JdbcType, OffsetDateTime,
    OffsetTime, Time, TypeDefinition, Value, ValueRef, text,
};

/// Numbers and dates agree with other libraries' parsers, and read back from their own text.
pub fn scalars(text: &str) -> bool {
    let integer = text.parse::<i64>().ok();
    assert_eq!(text::parse_i64(text.as_bytes()), integer.filter(|it| it.to_string() == text));
    if let Some(number) = integer {
        assert_eq!(read::<i64>(text).unwrap(), number);
    }
    if let Some(number) = text::parse_f64(text.as_bytes()) {
        assert_eq!(format!("{:?}", text.parse::<f64>().unwrap()), format!("{number:?}"));
    }
    if let Some(number) = text::parse_f32(text.as_bytes()) {
        assert_eq!(format!("{:?}", text.parse::<f32>().unwrap()), format!("{number:?}"));
    }
    if let Some(timestamp) = text::parse_timestamp(text.as_bytes()) {
        assert_eq!(text.parse::<DateTime>().unwrap(), timestamp);
    }
    let decimal = read::<BigDecimal>(text).ok();
    if let (Some(ours), Ok(theirs)) = (&decimal, text.parse::<BigDecimal>()) {
        assert_eq!(ours.as_bigint_and_scale(), theirs.as_bigint_and_scale());
    }
    // A few characters can stand for so many digits that the search would crawl.
    let is_short = decimal.is_some_and(|it| it.fractional_digit_count().abs() < 1_000);
    (is_short && reads_back::<BigDecimal>(text))
        | (read::<f64>(text).is_ok_and(|it| !it.is_nan()) && reads_back::<f64>(text))
        | reads_back::<i64>(text)
        | reads_back::<Date>(text)
        | reads_back::<Time>(text)
        | reads_back::<DateTime>(text)
        | reads_back::<OffsetTime>(text)
        | reads_back::<OffsetDateTime>(text)
}

/// Arrays and records read back from their own literals, whether or not their type is known.
pub fn literals(text: &str) -> bool {
    let mut taken = reads_back::<Array>(text);
    let scalar = TypeDefinition::standard;
    let array = |base| TypeDefinition::undescribed("list", JdbcType::Array, Form::Array(base));
    let record = TypeDefinition::undescribed("record", JdbcType::Struct, Form::Record);
    let nested = structure([scalar(JdbcType::Integer), array(scalar(JdbcType::VarChar))]);
    let dated = structure([scalar(JdbcType::Date), scalar(JdbcType::Boolean)]);
    let bytes = array(scalar(JdbcType::VarBinary));
    for definition in [array(record.clone()), record, array(nested.clone()), nested, dated, bytes] {
        if let Ok(first) = definition.parse(text) {
            assert_eq!(definition.parse(&written(&first)).unwrap(), first);
            taken = true;
        }
    }
    taken
}

fn structure(types: [Arc<TypeDefinition>; 2]) -> Arc<TypeDefinition> {
    let attributes =
        types.map(|definition| Attribute { name: definition.name.clone(), definition });
    TypeDefinition::undescribed("pair", JdbcType::Struct, Form::Struct(attributes.into()))
}

fn read<T: for<'a> FromSql<'a>>(text: &str) -> Result<T> {
    T::from_sql(ValueRef::Text(text))
}

fn written(value: &Value) -> String {
    String::from_sql(value.as_ref()).unwrap()
}

fn reads_back<T>(text: &str) -> bool
where
    T: for<'a> FromSql<'a> + Into<Value> + Clone + PartialEq + Debug,
{
    let Ok(first) = read::<T>(text) else { return false };
    assert_eq!(read::<T>(&written(&first.clone().into())).unwrap(), first);
    true
}
