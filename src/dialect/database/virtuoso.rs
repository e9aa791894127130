//! Virtuoso: the generic dialect, with what is needed to keep its text unchanged.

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

    /// Without a cast, an `UPDATE` on 7.2.5 stores each byte of UTF-8 as a character of an NVARCHAR.
    fn cast(&self, part: &Part, argument: Argument<'_>) -> Cast {
        let text = match argument.value {
            ValueRef::Text(text) => text,
            ValueRef::Json(json) => json.as_str(),
            _ => return Cast::None,
        };
        let updates = part.write().is_some_and(|write| write.kind == WriteKind::Update);
        let is_at_risk = updates && text.len() <= LONGEST_ROW && !text.is_ascii();
        if is_at_risk { Cast::To("NVARCHAR") } else { Cast::None }
    }
}
