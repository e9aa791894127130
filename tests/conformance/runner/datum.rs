//! A value of the case language: a literal, or what a method gave.

use std::any::Any;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use odbridge::{BigDecimal, Date, DateTime, Time};

use super::classes::Class;
use super::{Outcome, fault};

#[derive(Clone)]
pub enum Datum {
    Null,
    Boolean(bool),
    Integer(i64),
    Double(f64),
    Decimal(BigDecimal),
    Text(String),
    Bytes(Vec<u8>),
    Date(Date),
    Time(Time),
    Timestamp(DateTime),
    List(Vec<Datum>),
    /// Holds the Rust object on one side, and its C handle on the other.
    Object(Class, Rc<RefCell<dyn Any>>),
}

impl Datum {
    pub fn object(class: Class, object: impl Any) -> Self {
        Self::Object(class, Rc::new(RefCell::new(object)))
    }

    /// A copy of the object, if it is a `T`.
    pub fn cloned<T: Any + Clone>(&self) -> Outcome<T> {
        match self {
            Self::Object(_, object) => object.borrow().downcast_ref().cloned(),
            _ => None,
        }
        .map_or_else(|| self.is_not(std::any::type_name::<T>()), Ok)
    }

    pub fn is_not<T>(&self, wanted: &str) -> Outcome<T> {
        fault(format!("{self} cannot be used as {wanted}"))
    }
}

/// As Java's `equals`: types, a decimal's scale and a double's bits all count, and objects are
/// equal only to themselves.
impl PartialEq for Datum {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Double(a), Self::Double(b)) => a.to_bits() == b.to_bits(),
            (Self::Decimal(a), Self::Decimal(b)) => {
                a.as_bigint_and_scale() == b.as_bigint_and_scale()
            }
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Bytes(a), Self::Bytes(b)) => a == b,
            (Self::Date(a), Self::Date(b)) => a == b,
            // A java.sql.Time shows whole seconds, and so does a literal.
            (Self::Time(a), Self::Time(b)) => {
                (a.hour(), a.minute(), a.second()) == (b.hour(), b.minute(), b.second())
            }
            (Self::Timestamp(a), Self::Timestamp(b)) => a == b,
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Object(_, a), Self::Object(_, b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// As a literal.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Double(value) => write!(f, "{value:?}"),
            Self::Decimal(value) => write!(f, "dec\"{}\"", value.to_plain_string()),
            Self::Text(value) => write!(f, "{value:?}"),
            Self::Bytes(bytes) => {
                f.write_str("hex\"")?;
                bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))?;
                f.write_str("\"")
            }
            Self::Date(value) => write!(f, "date\"{value}\""),
            Self::Time(value) => write!(f, "time\"{value}\""),
            Self::Timestamp(value) => write!(f, "ts\"{} {}\"", value.date(), value.time()),
            Self::List(items) => {
                write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::Object(class, _) => write!(f, "a {class:?}"),
        }
    }
}
