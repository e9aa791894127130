//! What a text of SQL gave, and when two such outcomes agree.

use std::fmt;

use bigdecimal::BigDecimal;

use crate::corpus::Statement;

/// Text in UTF-8, or the bytes of a binary column.
pub type Cell = Option<Vec<u8>>;

pub enum Item {
    Count(i64),
    Rows { labels: Vec<String>, rows: Vec<Vec<Cell>> },
}

pub enum End {
    Success,
    Error { state: String, message: String },
    Crash,
    Hang,
}

pub struct Outcome {
    pub items: Vec<Item>,
    pub end: End,
}

impl Outcome {
    pub fn succeeded(&self) -> bool {
        matches!(self.end, End::Success)
    }

    pub fn lost_the_process(&self) -> bool {
        matches!(self.end, End::Crash | End::Hang)
    }

    pub fn into_rows(self) -> Vec<Vec<Cell>> {
        match self.items.into_iter().next() {
            Some(Item::Rows { rows, .. }) => rows,
            _ => panic!("the statement gave no result set"),
        }
    }

    pub fn with_message(&self) -> String {
        match &self.end {
            End::Error { message, .. } => format!("{self} ({})", message.replace('\n', " ")),
            _ => self.to_string(),
        }
    }

    /// Whether `found` agrees with this, the judge's outcome.
    pub fn allows(&self, found: &Self, statement: &Statement) -> bool {
        match (&self.end, &found.end) {
            (End::Success, End::Success) => {
                all_pairs(&self.items, &found.items, |a, b| same_item(a, b, statement))
            }
            // A driver may throw before it hands over the earlier results of a script, so those are
            // not compared. SQLite has no SQLSTATE, and MariaDB's HY000 says nothing.
            (End::Error { state, .. }, End::Error { state: other, .. }) => {
                let refused = other == "0A000" && state != "0A000";
                let vague = state.is_empty() || state == "HY000";
                (vague && !refused) || state.get(..2) == other.get(..2)
            }
            _ => false,
        }
    }
}

fn all_pairs<T>(a: &[T], b: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}

fn same_item(a: &Item, b: &Item, statement: &Statement) -> bool {
    match (a, b) {
        (Item::Count(a), Item::Count(b)) => a == b || statement.varies || !statement.has_count(),
        (Item::Rows { labels, rows }, Item::Rows { labels: other_labels, rows: other_rows }) => {
            labels == other_labels
                && (statement.varies
                    || all_pairs(rows, other_rows, |a, b| all_pairs(a, b, same_cell)))
        }
        _ => false,
    }
}

fn same_cell(a: &Cell, b: &Cell) -> bool {
    match [a, b].map(|cell| cell.as_deref().map(str::from_utf8)) {
        [Some(Ok(a)), Some(Ok(b))] => a == b || same_value(a, b) || same_value(b, a),
        _ => a == b,
    }
}

/// Whether two texts are spellings of one truth value, fraction or time.
fn same_value(a: &str, b: &str) -> bool {
    let number = |text: &str| text.parse::<BigDecimal>().ok();
    matches!((a, b), ("true", "t" | "1") | ("false", "f" | "0"))
        || (a.contains(['.', 'e', 'E']) && number(a).is_some() && number(a) == number(b))
        || (a.contains(':')
            && a.contains('.')
            && a.trim_end_matches('0').trim_end_matches('.') == b)
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut parts: Vec<_> = self.items.iter().map(Item::to_string).collect();
        match &self.end {
            End::Success if parts.is_empty() => parts.push("nothing".to_owned()),
            End::Success => {}
            End::Error { state, .. } => parts.push(format!("error {state}")),
            End::Crash => parts.push("the process crashed".to_owned()),
            End::Hang => parts.push("the process hangs".to_owned()),
        }
        out.write_str(&parts.join("; "))
    }
}

impl fmt::Display for Item {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Count(count) => write!(out, "count {count}"),
            Self::Rows { labels, rows } => {
                write!(out, "[{}]", labels.join(", ").replace('\n', "\\n"))?;
                rows.iter().try_for_each(|row| {
                    write!(out, " ({})", row.iter().map(spell).collect::<Vec<_>>().join(", "))
                })
            }
        }
    }
}

fn spell(cell: &Cell) -> String {
    let Some(bytes) = cell else { return "NULL".to_owned() };
    match str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("0x{}", hex::encode(bytes)),
    }
}
