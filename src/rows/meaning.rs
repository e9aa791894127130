//! Types that a driver gives as plain text or numbers.

use crate::types::{FromSql, ValueRef};

/// What a column's cells stand for. They stay as the driver gave them until an object is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Plain,
    Uuid,
    Json,
    /// An integer of which 0 and 1 are booleans.
    Boolean,
}

impl Meaning {
    /// A cell that is not of the column's type stays as it is.
    pub fn of(self, cell: ValueRef<'_>) -> ValueRef<'_> {
        let typed = match (self, cell) {
            // Without its hyphens, the text would not be written back as it was.
            (Self::Uuid, ValueRef::Text(text)) if text.len() == 36 => {
                FromSql::from_sql(cell).map(ValueRef::Uuid)
            }
            (Self::Json, ValueRef::Text(_)) => FromSql::from_sql(cell).map(ValueRef::Json),
            (Self::Boolean, ValueRef::Integer(bit @ (0 | 1))) => Ok(ValueRef::Boolean(bit == 1)),
            _ => Ok(cell),
        };
        typed.unwrap_or(cell)
    }
}
