//! Reads `known-differences.txt`.

use std::fs;

use crate::corpus::Mode;
use crate::engine::Engine;

pub struct Known {
    pub mode: Mode,
    pub statement: String,
    /// The bridge's, exactly as a report spells it.
    pub outcome: String,
}

/// Under each reason are indented lines of `MODE...: STATEMENT => OUTCOME`.
pub fn read(engine: Engine) -> Vec<Known> {
    let text = fs::read_to_string(engine.folder().join("known-differences.txt")).unwrap();
    let (mut known, mut has_reason) = (Vec::new(), false);
    for line in text.lines().filter(|line| !line.starts_with("//")) {
        let Some(entry) = line.strip_prefix("  ") else {
            has_reason = !line.is_empty();
            continue;
        };
        assert!(has_reason, "no reason is given for: {entry}");
        let (modes, rest) = entry.split_once(": ").expect(entry);
        let (statement, outcome) = rest.rsplit_once(" => ").expect(entry);
        known.extend(modes.split(' ').map(|name| Known {
            mode: Mode::named(name).expect(entry),
            statement: statement.to_owned(),
            outcome: outcome.to_owned(),
        }));
    }
    known
}
