//! Virtuoso: the generic dialect, with what is needed to keep its values unchanged.

use super::generic::{Generic, GenericGrammar};
use super::{Dialect, Facts};
use crate::dialect::{Cast, Database};
use crate::error::Result;
use crate::odbc;
use crate::rows::Argument;
use crate::sql::{Grammar, Lexis, Part, WriteKind};
use crate::types::ValueRef;

/// The bytes of a row. Longer text is for a `LONG` column.
const LONGEST_ROW: usize = 4_096;

pub(super) struct Virtuoso;

impl Dialect for Virtuoso {
    fn name(&self) -> &'static str {
        "virtuoso"
    }

    fn recognizes(&self, product: &str, _database: &mut dyn Database) -> Result<bool> {
        Ok(product.starts_with("OpenLink Virtuoso"))
    }

    fn facts(&self, connection: &odbc::Connection) -> Facts {
        Facts { time_resolution: 1_000, ..Generic.facts(connection) }
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &GenericGrammar(Lexis { backslash_escapes: true, ..Lexis::STANDARD })
    }

    /// Version 7.2.5 stores a parameter of another type than its column as stray bytes, or as 0,
    /// unless it is cast. An `UPDATE` also takes each byte of UTF-8 for a character.
    fn cast(&self, part: &Part, argument: Argument<'_>) -> Cast {
        let text = match argument.value {
            // A call's marker may be an output.
            _ if part.plain().is_none() => return Cast::None,
            ValueRef::Null => return Cast::Any,
            ValueRef::Date(_) => return Cast::To("DATE"),
            ValueRef::Text(text) => text,
            ValueRef::Json(json) => json.as_str(),
            _ => return Cast::None,
        };
        match part.write().map(|write| write.kind) {
            _ if text.len() > LONGEST_ROW => Cast::None,
            Some(WriteKind::Update) if !text.is_ascii() => Cast::To("NVARCHAR"),
            _ => Cast::To("ANY"),
        }
    }
}
