//! The ways to print rows.

mod csv;
mod json;
mod table;

use std::borrow::Cow;
use std::io::{self, Write};

use odbridge::Value;

pub use csv::Csv;
pub use json::JsonLines;
pub use table::Table;

use crate::failure::Result;

pub trait Printer {
    fn row(&mut self, values: &[Value], out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// Control characters, and those that turn the direction of what follows.
fn acts_on_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with escapes for what would act on a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(acts_on_terminal) {
        return text.into();
    }
    let shown =
        |it: char| if acts_on_terminal(it) { it.escape_default().to_string() } else { it.into() };
    text.chars().map(shown).collect::<String>().into()
}

fn is_number(value: &Value) -> bool {
    match value {
        Value::Real(number) => number.is_finite(),
        Value::Double(number) => number.is_finite(),
        _ => matches!(value, Value::Integer(_) | Value::Decimal(_)),
    }
}

pub fn print_table<const N: usize>(
    labels: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<()> {
    let (mut table, mut out) = (Table::new(labels.map(Into::into).into()), io::stdout().lock());
    rows.into_iter().try_for_each(|row| table.row(&row.map(Value::from), &mut out))?;
    Ok(table.finish(&mut out)?)
}
