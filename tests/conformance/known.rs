//! The cases that fail with the generic dialect. `known_failures.txt` explains its own format.

use std::path::PathBuf;

use libtest_mimic::Failed;

use crate::runner::Verdict;

const LIST: &str = include_str!("known_failures.txt");
const KINDS: [&str; 5] = ["refused", "unknown", "driver", "database", "crash"];
const ROUTES: [&str; 5] = ["sq", "pg", "ma", "ym", "yy"];

struct Entry {
    kind: &'static str,
    routes: Vec<&'static str>,
    file: &'static str,
    case: &'static str,
}

fn entries(list: &'static str) -> Result<Vec<Entry>, Failed> {
    let (mut entries, mut kind) = (Vec::new(), None);
    for line in list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let malformed = || format!("known_failures.txt cannot be read at: {line}");
        let (head, rest) = line.split_once(": ").ok_or_else(malformed)?;
        if !line.starts_with(' ') {
            kind = KINDS.into_iter().find(|kind| *kind == head);
            continue;
        }
        let (routes, file) = head.rsplit_once(' ').ok_or_else(malformed)?;
        let routes = if routes.trim() == "all" { ROUTES.into() } else { words(routes) };
        if routes.is_empty() || routes.iter().any(|route| !ROUTES.contains(route)) {
            return Err(malformed().into());
        }
        entries.push(Entry { kind: kind.ok_or_else(malformed)?, routes, file, case: rest });
    }
    Ok(entries)
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

/// The entries for one file on one route.
#[derive(Default)]
pub struct Known(Vec<Entry>);

impl Known {
    pub fn of(route: &str, file: &str) -> Result<Self, Failed> {
        let mut entries = entries(LIST)?;
        entries.retain(|entry| entry.file == file && entry.routes.contains(&route));
        Ok(Self(entries))
    }

    /// The same cases, none of which is to be run.
    pub fn left_out(self) -> Self {
        Self(self.0.into_iter().map(|entry| Entry { kind: "crash", ..entry }).collect())
    }

    fn kind(&self, case: &str) -> Option<&str> {
        self.0.iter().find(|entry| entry.case == case).map(|entry| entry.kind)
    }

    pub fn crashes(&self, case: &str) -> bool {
        self.kind(case) == Some("crash")
    }

    /// How the verdict differs from the expected one, if it does.
    pub fn surprise(&self, case: &str, verdict: &Verdict) -> Option<String> {
        let is_expected = match (self.kind(case), verdict) {
            (None, verdict) => !matches!(verdict, Verdict::Fail(_)),
            (Some("crash"), _) => true,
            (Some(kind), Verdict::Fail(why)) => {
                !why.ends_with("panicked")
                    && (kind == "refused") == why.ends_with("(SQLSTATE 0A000)")
            }
            (Some(_), _) => false,
        };
        let listed = self.kind(case).map(|kind| format!("listed as a known failure ({kind}): "));
        (!is_expected).then(|| format!("{}{verdict}", listed.unwrap_or_default()))
    }
}

/// Shows that every entry names a case, and that the list can make a test fail.
pub fn check(files: &[PathBuf]) -> Result<(), Failed> {
    for Entry { file, case, .. } in entries(LIST)? {
        let path = files.iter().find(|path| crate::stem(path) == file);
        let text = path.map(std::fs::read_to_string).transpose()?.unwrap_or_default();
        if !text.lines().any(|line| line.strip_prefix("case ") == Some(case)) {
            return Err(format!("there is no case {file}: {case}").into());
        }
    }
    let known = Known(entries("refused: why\n  all f: a\ndriver: why\n  pg f: b")?);
    let failure = |why: &str| Verdict::Fail(why.into());
    for (case, verdict, surprises) in [
        ("a", failure("no (SQLSTATE 0A000)"), false),
        ("a", failure("got 1"), true),
        ("a", Verdict::Pass, true),
        ("b", failure("got 1"), false),
        ("b", failure("panicked"), true),
        ("b", Verdict::Pass, true),
        ("b", Verdict::Skip, true),
        ("c", failure("got 1"), true),
        ("c", Verdict::Pass, false),
    ] {
        assert_eq!(known.surprise(case, &verdict).is_some(), surprises, "{case}: {verdict}");
    }
    Ok(())
}
