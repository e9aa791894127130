//! Aligned columns, for people.

use std::io::{self, Write};

use odbridge::Value;
use unicode_width::UnicodeWidthStr;

use super::{Printer, acts_on_terminal, is_number, printable};

/// The widths are those of the first rows, up to so many rows and bytes.
const SAMPLE: (usize, usize) = (1000, 16 << 20);
/// A longer value is printed whole, and pushes its own row out of line.
const WIDEST: usize = 80;

struct Cell {
    text: String,
    right_aligned: bool,
}

pub struct Table {
    /// The labels and the first rows, until the widths are known.
    held: Vec<Vec<Cell>>,
    held_bytes: usize,
    widths: Vec<usize>,
}

impl Cell {
    /// Text is quoted where it could be taken for something else.
    fn of(value: &Value) -> Self {
        let text = value.to_string();
        let unclear = text.is_empty()
            || text == "NULL" && !value.is_null()
            || text.trim() != text
            || text.starts_with('"')
            || text.contains(acts_on_terminal);
        let quoted =
            || format!("\"{}\"", printable(&text.replace('\\', "\\\\").replace('"', "\\\"")));
        Self { text: if unclear { quoted() } else { text }, right_aligned: is_number(value) }
    }
}

impl Table {
    pub fn new(labels: Vec<String>) -> Self {
        let header = labels.into_iter().map(|label| Cell::of(&label.into())).collect();
        Self { held: vec![header], held_bytes: 0, widths: Vec::new() }
    }

    fn line(&self, cells: &[Cell], out: &mut dyn Write) -> io::Result<()> {
        let padded = cells.iter().zip(&self.widths).map(|(cell, width)| {
            let padding = " ".repeat(width.saturating_sub(cell.text.width()));
            if cell.right_aligned { padding + &cell.text } else { cell.text.clone() + &padding }
        });
        writeln!(out, "{}", Vec::from_iter(padded).join("  ").trim_end())
    }
}

impl Printer for Table {
    fn row(&mut self, values: &[Value], out: &mut dyn Write) -> io::Result<()> {
        let cells = Vec::from_iter(values.iter().map(Cell::of));
        if self.held.is_empty() {
            return self.line(&cells, out);
        }
        self.held_bytes += cells.iter().map(|cell| cell.text.len()).sum::<usize>();
        self.held.push(cells);
        if self.held.len() > SAMPLE.0 || self.held_bytes > SAMPLE.1 {
            self.finish(out)
        } else {
            Ok(())
        }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let held = std::mem::take(&mut self.held);
        let Some((header, rows)) = held.split_first() else { return Ok(()) };
        let widest = |column: usize| held.iter().map(|row| row[column].text.width()).max();
        self.widths = (0..header.len()).map(|it| widest(it).unwrap_or(0).min(WIDEST)).collect();
        self.line(header, out)?;
        writeln!(
            out,
            "{}",
            Vec::from_iter(self.widths.iter().map(|&it| "-".repeat(it))).join("  ")
        )?;
        rows.iter().try_for_each(|row| self.line(row, out))
    }
}
