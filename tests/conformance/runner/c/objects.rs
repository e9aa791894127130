//! Builds and reads the handles that stand for plain Java values.

use odbridge::capi::*;

use super::arguments::{LENGTH, OUT, length};
use super::fixes;
use super::structured::values;
use crate::runner::classes::Class;
use crate::runner::{Datum, Outcome, fault};

/// Options with a type, a concurrency, and perhaps a holdability.
pub fn cursor_options(kind: &Datum, concurrency: &Datum, holdability: Option<&Datum>) -> Outcome {
    let options = c_call!(odbridge_statement_options_new(OUT))?;
    c_call!(odbridge_statement_options_set_result_set_type(&options, kind))?;
    c_call!(odbridge_statement_options_set_concurrency(&options, concurrency))?;
    if let Some(holdability) = holdability {
        c_call!(odbridge_statement_options_set_holdability(&options, holdability))?;
    }
    Ok(options)
}

/// Options that ask for generated keys by a flag, by indexes or by names.
pub fn key_options(keys: &Datum) -> Outcome {
    let it = &c_call!(odbridge_statement_options_new(OUT))?;
    match keys {
        Datum::Integer(_) => c_call!(odbridge_statement_options_set_generated_keys(it, keys)),
        Datum::List(items) if matches!(items.first(), Some(Datum::Integer(_))) => {
            c_call!(odbridge_statement_options_set_generated_key_indexes(it, keys, length(keys)))
        }
        _ => c_call!(odbridge_statement_options_set_generated_key_names(it, keys, length(keys))),
    }?;
    Ok(it.clone())
}

/// An `odbridge_value` for a literal.
pub fn value(it: &Datum) -> Outcome {
    match it {
        Datum::Null => Ok(Datum::Null),
        Datum::Boolean(_) => c_call!(odbridge_value_new_boolean(it, OUT)),
        Datum::Integer(_) => c_call!(odbridge_value_new_long(it, OUT)),
        Datum::Double(_) => c_call!(odbridge_value_new_double(it, OUT)),
        Datum::Decimal(_) => c_call!(odbridge_value_new_big_decimal(it, length(it), OUT)),
        Datum::Text(_) => c_call!(odbridge_value_new_string(it, length(it), OUT)),
        Datum::Bytes(_) => c_call!(odbridge_value_new_bytes(it, length(it), OUT)),
        Datum::Date(_) => c_call!(odbridge_value_new_date(it, OUT)),
        Datum::Time(_) => c_call!(odbridge_value_new_time(it, OUT)),
        Datum::Timestamp(_) => c_call!(odbridge_value_new_timestamp(it, OUT)),
        Datum::List(_) => value(&c_call!(odbridge_array_new(values(it), length(it), OUT))?),
        Datum::Object(Class::Array, _) => c_call!(odbridge_value_new_array(it, OUT)),
        Datum::Object(Class::Struct, _) => c_call!(odbridge_value_new_struct(it, OUT)),
        Datum::Object(..) => it.is_not("a value"),
    }
}

/// What an `odbridge_value` holds.
pub fn content(it: &Datum) -> Outcome {
    let code = c_call!(odbridge_value_get_type(it, OUT))?;
    let Datum::Integer(code) = code else { return code.is_not("a type") };
    match code as i32 {
        ODBRIDGE_TYPES_NULL => Ok(Datum::Null),
        ODBRIDGE_TYPES_BOOLEAN => c_call!(odbridge_value_get_boolean(it, OUT)),
        ODBRIDGE_TYPES_INTEGER | ODBRIDGE_TYPES_BIGINT => c_call!(odbridge_value_get_long(it, OUT)),
        ODBRIDGE_TYPES_REAL => c_call!(odbridge_value_get_float(it, OUT)),
        ODBRIDGE_TYPES_DOUBLE => c_call!(odbridge_value_get_double(it, OUT)),
        ODBRIDGE_TYPES_DECIMAL => {
            fixes::decimal(it, c_call!(odbridge_value_get_big_decimal(it, OUT, LENGTH))?)
        }
        ODBRIDGE_TYPES_VARCHAR => c_call!(odbridge_value_get_string(it, OUT, LENGTH)),
        ODBRIDGE_TYPES_OTHER => c_call!(odbridge_value_get_string(it, OUT, LENGTH)),
        ODBRIDGE_TYPES_ROWID => fixes::row_id(it, it.clone()),
        ODBRIDGE_TYPES_VARBINARY => c_call!(odbridge_value_get_bytes(it, OUT, LENGTH)),
        ODBRIDGE_TYPES_DATE => c_call!(odbridge_value_get_date(it, OUT)),
        ODBRIDGE_TYPES_TIME => c_call!(odbridge_value_get_time(it, OUT)),
        ODBRIDGE_TYPES_TIMESTAMP => c_call!(odbridge_value_get_timestamp(it, OUT)),
        ODBRIDGE_TYPES_TIME_WITH_TIMEZONE => c_call!(odbridge_value_get_offset_time(it, OUT)),
        ODBRIDGE_TYPES_TIMESTAMP_WITH_TIMEZONE => {
            c_call!(odbridge_value_get_offset_timestamp(it, OUT))
        }
        ODBRIDGE_TYPES_ARRAY => c_call!(odbridge_value_get_array(it, OUT)),
        ODBRIDGE_TYPES_STRUCT => c_call!(odbridge_value_get_struct(it, OUT)),
        _ => fault(format!("cases have no form for a value of type {code}")),
    }
}

/// The entries of an `odbridge_properties`.
pub fn pairs(list: &Datum) -> Outcome {
    let count = c_call!(odbridge_properties_get_count(list, OUT))?;
    let Datum::Integer(count) = count else { return count.is_not("a count") };
    let pairs = (1..=count).map(Datum::Integer).map(|index| {
        let name = c_call!(odbridge_properties_get_name(list, &index, OUT))?;
        Ok(Datum::List(vec![name, c_call!(odbridge_properties_get_value(list, &index, OUT))?]))
    });
    pairs.collect::<Outcome<_>>().map(Datum::List)
}
