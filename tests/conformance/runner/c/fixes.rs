//! What may follow `then` in the table. Each is given the receiver and the C function's result.

use super::objects;
pub use super::streams::{bytes, characters};
pub use super::structured::{attributes, elements};
use crate::runner::classes::Class;
use crate::runner::{Datum, Outcome, Side, fault};

/// The text is a number.
pub fn decimal(_: &Datum, got: Datum) -> Outcome {
    let Datum::Text(text) = &got else { return Ok(got) };
    text.parse().map_or_else(|_| fault(format!("{got} is no decimal")), |n| Ok(Datum::Decimal(n)))
}

/// The result is an `odbridge_value`.
pub fn content(_: &Datum, got: Datum) -> Outcome {
    objects::content(&got)
}

/// Only `wasNull` tells the result from NULL.
pub fn unless_null(receiver: &Datum, got: Datum) -> Outcome {
    let was_null = Side::C.call(receiver, "wasNull", &[])? == Datum::Boolean(true);
    Ok(if was_null { Datum::Null } else { got })
}

/// The `odbridge_value` is a row id.
pub fn row_id(_: &Datum, got: Datum) -> Outcome {
    let Datum::Object(_, handle) = got else { return Ok(got) };
    Ok(Datum::Object(Class::RowId, handle))
}

/// C hashes the bytes by itself.
pub fn hashed(_: &Datum, got: Datum) -> Outcome {
    let Datum::Bytes(bytes) = &got else { return got.is_not("bytes") };
    Ok(Datum::Integer(crate::runner::rust::hash_code(bytes).into()))
}

/// The statement is a prepared one.
pub fn prepared(_: &Datum, got: Datum) -> Outcome {
    let Datum::Object(_, handle) = got else { return got.is_not("a statement") };
    Ok(Datum::Object(Class::PreparedStatement, handle))
}

/// The statement is a callable one.
pub fn callable(_: &Datum, got: Datum) -> Outcome {
    let Datum::Object(_, handle) = got else { return got.is_not("a statement") };
    Ok(Datum::Object(Class::CallableStatement, handle))
}

/// The literal is a national one.
pub fn national(_: &Datum, got: Datum) -> Outcome {
    let Datum::Text(literal) = got else { return got.is_not("text") };
    Ok(Datum::Text(format!("N{literal}")))
}
