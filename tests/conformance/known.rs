//! The cases that are known to fail, and how. `known_failures.txt` explains its own format.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use libtest_mimic::Failed;

const UPDATE: &str = "ODBRIDGE_UPDATE_KNOWN_FAILURES";
const UNEXPLAINED: &str = "unexplained: give each of these a kind and a reason";
/// Stands for the part of a message that changes between runs.
const ANY_TEXT: char = '…';

/// Each kind, and the endings that may stand under it.
const KINDS: [(&str, Ending); 7] = [
    ("refused", Ending::Refusal),
    ("unknown", Ending::Error),
    ("database", Ending::Error),
    ("lacking", Ending::Error),
    ("driver", Ending::Error),
    ("other answer", Ending::Value),
    ("wrong value", Ending::Value),
];

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// `FeatureNotSupported`.
    Refusal,
    Error,
    /// Anything that a program would not see as an error.
    Value,
}

#[derive(Clone, PartialEq)]
pub struct Failure {
    pub step: String,
    pub outcome: String,
}

impl Failure {
    /// Reads `STEP :: OUTCOME`.
    pub fn parse(text: &str) -> Option<Self> {
        let (step, outcome) = text.split_once(" :: ")?;
        Some(Self { step: step.into(), outcome: outcome.into() })
    }

    fn ending(&self) -> Ending {
        let is_value = self.outcome.starts_with("got ") || self.outcome.starts_with("no error");
        match self.outcome.rsplit_once(" (SQLSTATE ").filter(|_| !is_value) {
            Some((_, "0A000)")) => Ending::Refusal,
            Some((_, state)) if state.len() == 6 && !state.contains(ANY_TEXT) => Ending::Error,
            _ => Ending::Value,
        }
    }

    fn covers(&self, actual: &Self) -> bool {
        let is_alike = |(start, end)| {
            self.ending() != Ending::Value
                && self.ending() == actual.ending()
                && actual.outcome.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
        };
        self.step == actual.step
            && (self.outcome == actual.outcome
                || self.outcome.split_once(ANY_TEXT).is_some_and(is_alike))
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} :: {}", self.step, self.outcome)
    }
}

/// One case on one route.
struct Entry {
    /// `KIND: reason`.
    heading: String,
    /// `FILE: CASE`.
    case: String,
    route: String,
    failure: Failure,
}

fn allows(heading: &str, failure: &Failure) -> bool {
    let kind = heading.split_once(": ").map(|(kind, _)| kind);
    failure.outcome != "panicked"
        && KINDS.iter().any(|it| (Some(it.0), it.1) == (kind, failure.ending()))
}

/// The cases of one file, as `FILE: CASE`, each with its failure if it had one.
pub type Results = [(String, Option<Failure>)];

pub struct List {
    preamble: String,
    entries: Vec<Entry>,
}

fn path() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/known_failures.txt")
}

/// Files run side by side, and each may rewrite the list.
static ACCESS: Mutex<()> = Mutex::new(());

impl List {
    pub fn read() -> Result<Self, Failed> {
        let _access = ACCESS.lock();
        Self::parse(&std::fs::read_to_string(path())?)
    }

    fn parse(text: &str) -> Result<Self, Failed> {
        let mut list = Self { preamble: String::new(), entries: Vec::new() };
        let (mut heading, mut case) = (None, None);
        for line in text.lines().filter(|line| !line.is_empty()) {
            let malformed = || format!("known_failures.txt cannot be read at: {line}");
            if line.starts_with('#') {
                list.preamble.extend([line, "\n"]);
            } else if let Some(line) = line.strip_prefix("    ") {
                let (routes, failure) = line.split_once(": ").ok_or_else(malformed)?;
                for route in routes.split(' ') {
                    list.entries.push(Entry {
                        heading: heading.map(String::from).ok_or_else(malformed)?,
                        case: case.map(String::from).ok_or_else(malformed)?,
                        route: route.into(),
                        failure: Failure::parse(failure).ok_or_else(malformed)?,
                    });
                }
            } else if let Some(line) = line.strip_prefix("  ") {
                case = Some(line);
            } else {
                (heading, case) = (Some(line), None);
            }
        }
        Ok(list)
    }

    /// The text of the list, with its routes in the order of `routes`.
    fn render(&self, routes: &[&str]) -> String {
        let mut text = self.preamble.clone();
        for section in groups(self.entries.iter(), |entry| &entry.heading) {
            text.extend(["\n", &section[0].heading, "\n"]);
            for mut case in groups(section, |entry| &entry.case) {
                text.extend(["  ", &case[0].case, "\n"]);
                case.sort_by_key(|entry| routes.iter().position(|route| *route == entry.route));
                for alike in groups(case, |entry| &entry.failure) {
                    let names = Vec::from_iter(alike.iter().map(|entry| &*entry.route));
                    text += &format!("    {}: {}\n", names.join(" "), alike[0].failure);
                }
            }
        }
        text
    }

    fn position(&self, route: &str, case: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.route == route && entry.case == case)
    }

    /// How the results differ from the list.
    fn surprises(&self, route: &str, results: &Results) -> String {
        let mut text = String::new();
        for (case, actual) in results {
            let listed = self.position(route, case).map(|at| &self.entries[at].failure);
            text += &match (listed, actual) {
                (None, None) => continue,
                (Some(listed), Some(actual)) if listed.covers(actual) => continue,
                (None, Some(actual)) => format!("{case}\n  FAIL {actual}\n"),
                (Some(listed), None) => format!("{case}\n  listed {listed}\n  does not fail\n"),
                (Some(listed), Some(actual)) => {
                    format!("{case}\n  listed {listed}\n  FAIL {actual}\n")
                }
            };
        }
        text
    }

    /// An entry keeps its reason only while the same step ends as its kind allows.
    fn update(&mut self, route: &str, results: &Results) {
        for (case, actual) in results {
            if let Some(at) = self.position(route, case) {
                let Entry { heading, failure, .. } = &mut self.entries[at];
                match actual {
                    Some(actual) if failure.covers(actual) => continue,
                    Some(actual) if failure.step == actual.step && allows(heading, actual) => {
                        *failure = actual.clone();
                        continue;
                    }
                    _ => drop(self.entries.remove(at)),
                }
            }
            if let Some(failure) = actual.clone() {
                let (case, route) = (case.clone(), route.into());
                self.entries.push(Entry { heading: UNEXPLAINED.into(), case, route, failure });
            }
        }
    }

    /// How many cases are refused on a route, and how many fail otherwise.
    pub fn counts(&self, route: &str) -> (usize, usize) {
        let entries = self.entries.iter().filter(|entry| entry.route == route);
        let refused = entries.clone().filter(|it| it.failure.ending() == Ending::Refusal).count();
        (refused, entries.count() - refused)
    }

    /// Each entry must name a case and a route, once, under a kind that allows its outcome.
    pub fn check(&self, cases: &[String], routes: &[&str]) -> Result<(), Failed> {
        let mut problems = String::new();
        for (at, Entry { heading, case, route, failure }) in self.entries.iter().enumerate() {
            let problem = if !cases.contains(case) {
                "there is no such case"
            } else if !routes.contains(&&**route) {
                "there is no such route"
            } else if self.position(route, case) != Some(at) {
                "it is listed twice"
            } else if !allows(heading, failure) {
                &format!("this outcome cannot stand under \"{heading}\"")
            } else {
                continue;
            };
            problems += &format!("{case}, on {route}: {problem}\n");
        }
        if problems.is_empty() { Ok(()) } else { Err(problems.into()) }
    }
}

/// The entries that share a key, in the order in which the keys first appear.
fn groups<'a, K: PartialEq + 'a>(
    entries: impl IntoIterator<Item = &'a Entry>,
    key: impl Fn(&'a Entry) -> &'a K,
) -> Vec<Vec<&'a Entry>> {
    let mut groups: Vec<Vec<&Entry>> = Vec::new();
    for entry in entries {
        match groups.iter_mut().find(|group| key(group[0]) == key(entry)) {
            Some(group) => group.push(entry),
            None => groups.push(vec![entry]),
        }
    }
    groups
}

/// Holds the results of one file to the list, or brings the list up to date with them.
pub fn judge(route: &str, results: &Results, routes: &[&str]) -> Result<(), Failed> {
    let _access = ACCESS.lock();
    let mut list = List::parse(&std::fs::read_to_string(path())?)?;
    if std::env::var_os(UPDATE).is_some() {
        list.update(route, results);
        return Ok(std::fs::write(path(), list.render(routes))?);
    }
    match list.surprises(route, results) {
        surprises if surprises.is_empty() => Ok(()),
        surprises => Err(format!("{surprises}{UPDATE}=1 updates the list").into()),
    }
}

/// Shows that the list can make a test fail, and that an update explains nothing by itself.
pub fn self_check() -> Result<(), Failed> {
    const SAMPLE: &str = "
driver: why
  f: a
    x y: one :: no row … here (SQLSTATE HY000)

wrong value: why
  f: b
    x: one :: got 1
";
    let (cases, routes) = (["f: a", "f: b", "f: c"].map(String::from), ["x", "y"]);
    assert_eq!(List::parse(SAMPLE)?.render(&routes), SAMPLE);
    for (case, failure, is_listed, stays_explained) in [
        ("f: a", "one :: no row 7 here (SQLSTATE HY000)", true, true),
        ("f: a", "one :: no row 7 here (SQLSTATE 42000)", false, true),
        ("f: a", "one :: no table (SQLSTATE HY000)", false, true),
        ("f: a", "two :: no row 7 here (SQLSTATE HY000)", false, false),
        ("f: a", "one :: no (SQLSTATE 0A000)", false, false),
        ("f: a", "one :: got \"a (SQLSTATE HY000)", false, false),
        ("f: a", "one :: no error, got null", false, false),
        ("f: a", "", false, true),
        ("f: b", "one :: got 1", true, true),
        ("f: b", "one :: got 2", false, true),
        ("f: b", "one :: panicked", false, false),
        ("f: c", "one :: got 1", false, false),
        ("f: c", "", true, true),
    ] {
        let (mut list, results) = (List::parse(SAMPLE)?, [(case.into(), Failure::parse(failure))]);
        assert_eq!(list.surprises("x", &results).is_empty(), is_listed, "{case}: {failure}");
        list.update("x", &results);
        let list = List::parse(&list.render(&routes))?;
        assert_eq!(list.surprises("x", &results), "", "{case}: {failure}");
        assert_eq!(list.check(&cases, &routes).is_ok(), stays_explained, "{case}: {failure}");
    }
    Ok(())
}
