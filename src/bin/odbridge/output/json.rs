//! One JSON object a line. Numbers keep all their digits.

use std::collections::HashSet;
use std::fmt::Write as _;
use std::io::{self, Write};

use odbridge::Value;

use super::{Printer, acts_on_terminal, is_number};

pub struct JsonLines {
    /// Quoted, and distinct.
    keys: Vec<String>,
}

fn escape(character: char, out: &mut String) {
    if acts_on_terminal(character) {
        // Writing to a string cannot fail.
        let _ = write!(out, "\\u{:04x}", u32::from(character));
    } else {
        out.push(character);
    }
}

fn quote(text: &str, out: &mut String) {
    let quoted = serde_json::Value::from(text).to_string();
    // Only line ends and tabs have short escapes here. A `b` after an escaped backslash is a letter.
    for piece in quoted.split_inclusive(r"\\") {
        let piece = piece.replace(r"\b", "\u{8}").replace(r"\f", "\u{c}");
        piece.chars().for_each(|it| escape(it, out));
    }
}

fn list(values: &[Value], out: &mut String) {
    out.push('[');
    for (place, value) in values.iter().enumerate() {
        out.extend((place > 0).then_some(','));
        write(value, out);
    }
    out.push(']');
}

fn write(value: &Value, out: &mut String) {
    match value {
        Value::Null => out.push_str("null"),
        // In valid JSON, these can only be the space between its parts.
        Value::Json(json) => {
            json.as_str().replace(['\n', '\r', '\t'], " ").chars().for_each(|it| escape(it, out))
        }
        Value::Array(array) => list(array.get_array().unwrap_or_default(), out),
        Value::Struct(record) => list(record.get_attributes(), out),
        _ if is_number(value) || matches!(value, Value::Boolean(_)) => {
            out.push_str(&value.to_string())
        }
        _ => quote(&value.to_string(), out),
    }
}

impl JsonLines {
    /// A reader keeps one value for each key, so a second `id` becomes `id_2`.
    pub fn new(labels: Vec<String>) -> Self {
        let (given, mut taken) = (HashSet::<&String>::from_iter(&labels), HashSet::new());
        let key = |label: &String| {
            let others =
                (2..).map(|number| format!("{label}_{number}")).filter(|it| !given.contains(it));
            let free =
                std::iter::once(label.clone()).chain(others).find(|it| taken.insert(it.clone()));
            let mut key = String::new();
            quote(&free.unwrap_or_default(), &mut key);
            key
        };
        Self { keys: labels.iter().map(key).collect() }
    }
}

impl Printer for JsonLines {
    fn row(&mut self, values: &[Value], out: &mut dyn Write) -> io::Result<()> {
        let mut line = String::new();
        for (key, value) in self.keys.iter().zip(values) {
            line.extend([if line.is_empty() { "" } else { "," }, key, ":"]);
            write(value, &mut line);
        }
        writeln!(out, "{{{line}}}")
    }
}
