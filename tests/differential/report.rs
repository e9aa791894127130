//! Holds the outcomes against each other and against the known differences.

use crate::corpus::{Corpus, Group, Mode, Statement};
use crate::engine::Engine;
use crate::known::{self, Known};
use crate::outcome::Outcome;

pub struct Report {
    engine: Engine,
    known: Vec<Known>,
    compared: usize,
    problems: usize,
}

impl Report {
    pub fn new(engine: Engine, corpus: &Corpus) -> Self {
        let known = known::read(engine);
        for Known { statement, .. } in &known {
            let matches = corpus.statements().filter(|it| it.on_one_line() == *statement).count();
            assert_eq!(matches, 1, "a known difference must name one statement: {statement}");
        }
        Self { engine, known, compared: 0, problems: 0 }
    }

    pub fn compare(&mut self, group: &Group, mode: Mode, expected: &[Outcome], found: &[Outcome]) {
        for (statement, expected) in group.statements.iter().zip(expected) {
            if statement.fails_in.contains(&mode) == expected.succeeded() {
                let problem = format!(
                    "[fails] is wrong or missing: {}",
                    excerpt(&expected.with_message(), 0)
                );
                self.add(group, mode, statement, &problem);
            }
        }
        for ((statement, expected), found) in group.statements.iter().zip(expected).zip(found) {
            self.compared += 1;
            let sql = statement.on_one_line();
            let known = self.known.iter().find(|it| it.mode == mode && it.statement == sql);
            let verdict = match (known, expected.allows(found, statement)) {
                (None, true) => continue,
                (Some(known), false) if known.outcome == found.to_string() => continue,
                (None, false) => "differs",
                (Some(_), false) => "differs, but not as listed",
                (Some(_), true) => "is listed, but no longer differs",
            };
            let (judge, bridge) = (expected.with_message(), found.with_message());
            let common = judge.chars().zip(bridge.chars()).take_while(|(a, b)| a == b).count();
            let (judge, bridge) = (excerpt(&judge, common), excerpt(&bridge, common));
            let problem = format!("{verdict}\n  judge:  {judge}\n  bridge: {bridge}");
            self.add(group, mode, statement, &problem);
        }
        if let [.., last] = found
            && (last.lost_the_process() || found.len() < expected.len())
        {
            let left = expected.len() - found.len();
            let problem = format!("ended the run, with {left} statements left");
            self.add(group, mode, &group.statements[found.len() - 1], &problem);
        }
    }

    pub fn server_died(&mut self, group: &Group, mode: Mode, found: &[Outcome]) {
        let statement = &group.statements[found.len() - 1];
        self.add(group, mode, statement, "took the server down, so nothing more was run");
    }

    pub fn add_missing_kinds(&mut self, kinds: Vec<String>) {
        for kind in kinds {
            self.print(&format!("{} has no statement of the kind {kind}", self.engine.name()));
        }
    }

    pub fn finish(self) {
        let (name, Self { problems, compared, .. }) = (self.engine.name(), self);
        assert!(problems == 0, "{name}: {problems} problems in {compared} comparisons");
    }

    fn add(&mut self, group: &Group, mode: Mode, statement: &Statement, problem: &str) {
        let place = format!("{}/groups/{}.sql:{}", self.engine.name(), group.name, statement.line);
        self.print(&format!("{place} {}: {}\n  {problem}", mode.name(), statement.on_one_line()));
    }

    /// At once, so that a later panic loses nothing.
    fn print(&mut self, problem: &str) {
        self.problems += 1;
        println!("{problem}");
    }
}

/// A long text is cut down to the characters round `place`.
fn excerpt(text: &str, place: usize) -> String {
    const REACH: usize = 200;
    if text.chars().count() <= 2 * REACH {
        return text.to_owned();
    }
    let part: String = text.chars().skip(place.saturating_sub(REACH)).take(2 * REACH).collect();
    format!("(in part) {part}")
}
