//! What the command and its child say to each other, as lines of JSON.
//!
//! A job holds the password, so it goes through a pipe: arguments are open to other users.

use std::io::{self, Write};

use serde_json::json;

use super::verdict::Verdict;
use crate::login::Source;

/// Tells an event from what a driver prints.
const MARK: &str = "odbridge-check ";

pub enum Task {
    /// Names the database.
    Identify,
    /// Runs the check of this name.
    Check(String),
    /// Times the shortcut at this index.
    Time(usize),
    /// Drops this table, if it exists.
    Drop(String),
}

pub struct Job {
    pub source: Source,
    pub task: Task,
}

pub enum Event {
    Connected,
    /// This table may exist from now on.
    Creating(String),
    Dropped(String),
    Warning(String),
    /// Why there is no connection.
    Refused(String),
    Product(String),
    SpeedUp(f64),
    Verdict(Verdict),
}

impl Job {
    pub fn encode(&self) -> String {
        let Source { url, properties, login_timeout } = &self.source;
        let task = match &self.task {
            Task::Identify => ("identify", String::new()),
            Task::Check(name) => ("check", name.clone()),
            Task::Time(index) => ("time", index.to_string()),
            Task::Drop(table) => ("drop", table.clone()),
        };
        json!([url, Vec::from_iter(properties.iter()), login_timeout, task]).to_string()
    }

    pub fn decode(line: &str) -> Option<Self> {
        type Pair = (String, String);
        let (url, properties, login_timeout, (task, argument)): (_, Vec<Pair>, _, Pair) =
            serde_json::from_str(line).ok()?;
        let task = match task.as_str() {
            "identify" => Task::Identify,
            "check" => Task::Check(argument),
            "time" => Task::Time(argument.parse().ok()?),
            "drop" => Task::Drop(argument),
            _ => return None,
        };
        let properties = properties.into_iter().collect();
        Some(Self { source: Source { url, properties, login_timeout }, task })
    }
}

impl Event {
    /// If the command is gone, so is the need to tell it.
    pub fn send(&self) {
        let (kind, text) = match self {
            Self::Connected => ("connected", ""),
            Self::Creating(table) => ("creating", table.as_str()),
            Self::Dropped(table) => ("dropped", table.as_str()),
            Self::Warning(text) => ("warning", text.as_str()),
            Self::Refused(text) => ("refused", text.as_str()),
            Self::Product(text) => ("product", text.as_str()),
            Self::SpeedUp(ratio) => ("speed-up", &*ratio.to_string()),
            Self::Verdict(verdict) => (verdict.word(), verdict.reason().unwrap_or_default()),
        };
        let _ = io::stdout().write_all(format!("\n{MARK}{}\n", json!([kind, text])).as_bytes());
    }

    pub fn decode(line: &[u8]) -> Option<Self> {
        let (kind, text): (String, String) =
            serde_json::from_slice(line.strip_prefix(MARK.as_bytes())?).ok()?;
        Some(match kind.as_str() {
            "connected" => Self::Connected,
            "creating" => Self::Creating(text),
            "dropped" => Self::Dropped(text),
            "warning" => Self::Warning(text),
            "refused" => Self::Refused(text),
            "product" => Self::Product(text),
            "speed-up" => Self::SpeedUp(text.parse().ok()?),
            word => Self::Verdict(Verdict::parse(word, text)),
        })
    }
}
