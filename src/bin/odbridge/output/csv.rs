//! CSV in which NULL is nothing, and empty text is a pair of quotes. The `csv` crate cannot write
//! those apart.

use std::io::{self, Write};

use odbridge::Value;

use super::{Printer, is_number, printable};

pub struct Csv {
    raw: bool,
    terminal: bool,
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

impl Csv {
    /// Writes the header.
    pub fn start(
        labels: Vec<String>,
        raw: bool,
        terminal: bool,
        out: &mut dyn Write,
    ) -> io::Result<Self> {
        let mut csv = Self { raw, terminal };
        csv.row(&Vec::from_iter(labels.into_iter().map(Value::from)), out).map(|()| csv)
    }

    fn field(&self, value: &Value) -> String {
        let mut text = match value {
            Value::Null => return String::new(),
            _ if self.terminal => printable(&value.to_string()).into_owned(),
            _ => value.to_string(),
        };
        if !self.raw && !is_number(value) && is_formula(&text) {
            text.insert(0, '\'');
        }
        // Some spreadsheets split at a semicolon or a tab, and would find a formula after it.
        match text.is_empty() || text.contains([',', '"', '\n', '\r', ';', '\t']) {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text,
        }
    }
}

impl Printer for Csv {
    fn row(&mut self, values: &[Value], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", Vec::from_iter(values.iter().map(|it| self.field(it))).join(","))
    }
}
