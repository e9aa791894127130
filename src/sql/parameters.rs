//! Numbers the parameters, and carries their markers through the templates.
//!
//! While escapes are expanded a marker is a placeholder: its parameter's number between two NULs.
//! SQL itself has no NUL, so a template can move and copy markers as plain text.

use std::collections::HashMap;
use std::ops::Deref;

use super::Marker;

const DELIMITER: char = '\0';
pub(super) const MOST_MARKERS: usize = 250_000;
const MIXED: &str = "`?` and `:name` parameters cannot be mixed";

pub(super) struct Parameters<'a> {
    /// Numbers and names may stand together.
    mixes: bool,
    count: usize,
    by_name: HashMap<&'a str, usize>,
}

impl<'a> Parameters<'a> {
    pub fn new(mixes: bool) -> Self {
        Self { mixes, count: 0, by_name: HashMap::new() }
    }

    /// The parameter of `?` or `?7`.
    pub fn positional(&mut self, marker: &str) -> Result<usize, String> {
        if !self.by_name.is_empty() && !self.mixes {
            return Err(MIXED.to_owned());
        }
        let number = match marker.trim_start_matches('?') {
            "" => self.count + 1,
            digits => (digits.parse().ok())
                .filter(|number| (1..=MOST_MARKERS).contains(number))
                .ok_or_else(|| format!("a parameter's number must be 1 to {MOST_MARKERS}"))?,
        };
        self.count = self.count.max(number);
        Ok(number - 1)
    }

    pub fn named(&mut self, name: &'a str) -> Result<usize, String> {
        if self.count > self.by_name.len() && !self.mixes {
            return Err(MIXED.to_owned());
        }
        let parameter = *self.by_name.entry(name).or_insert(self.count);
        self.count = self.count.max(parameter + 1);
        Ok(parameter)
    }

    pub fn into_names(self) -> ParameterNames {
        let mut names = vec![None; self.count];
        let mut alphabetical = Vec::from_iter(self.by_name.values().copied());
        for (name, parameter) in self.by_name {
            if let Some(slot) = names.get_mut(parameter) {
                *slot = Some(name.to_owned());
            }
        }
        alphabetical.sort_unstable_by_key(|&parameter| &names[parameter]);
        ParameterNames { names, alphabetical }
    }
}

/// One entry for each parameter: its name, if it has one, with any prefix but a colon.
#[derive(Clone, Debug, Default)]
pub(crate) struct ParameterNames {
    names: Vec<Option<String>>,
    alphabetical: Vec<usize>,
}

impl ParameterNames {
    pub fn unnamed(count: usize) -> Self {
        Self { names: vec![None; count], alphabetical: Vec::new() }
    }

    /// The prefix may be left out.
    pub fn find(&self, name: &str) -> Option<usize> {
        let prefixed = |prefix: &char| self.find_exactly(&format!("{prefix}{name}"));
        self.find_exactly(name).or_else(|| ['@', '$'].iter().find_map(prefixed))
    }

    fn find_exactly(&self, name: &str) -> Option<usize> {
        let name_of = |&parameter: &usize| self.names[parameter].as_deref();
        let found = self.alphabetical.binary_search_by_key(&Some(name), name_of);
        found.ok().map(|at| self.alphabetical[at])
    }
}

impl Deref for ParameterNames {
    type Target = [Option<String>];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.names
    }
}

pub(super) fn placeholder(parameter: usize) -> String {
    format!("{DELIMITER}{parameter}{DELIMITER}")
}

/// The parameter of the placeholder that `text` starts with, and the text after it.
pub(super) fn strip_placeholder(text: &str) -> Option<(usize, &str)> {
    let (number, rest) = text.strip_prefix(DELIMITER)?.split_once(DELIMITER)?;
    Some((number.parse().ok()?, rest))
}

pub(super) fn is_placeholder(text: &str) -> bool {
    matches!(strip_placeholder(text), Some((_, "")))
}

/// Turns each placeholder into `?`.
pub(super) fn extract_markers(expanded: String) -> (String, Vec<Marker>) {
    let mut markers = Vec::new();
    if !expanded.contains(DELIMITER) {
        return (expanded, markers);
    }
    let mut text = String::with_capacity(expanded.len());
    let mut pieces = expanded.split(DELIMITER);
    while let Some(plain) = pieces.next() {
        text.push_str(plain);
        if let Some(parameter) = pieces.next().and_then(|number| number.parse().ok()) {
            markers.push(Marker { offset: text.len(), parameter });
            text.push('?');
        }
    }
    (text, markers)
}

/// Tells the colon of `:name` from that of an array slice.
#[derive(Default)]
pub(super) struct Brackets<'a> {
    /// For each open bracket or parenthesis, whether it is a subscript.
    open: Vec<bool>,
    previous: &'a str,
}

impl<'a> Brackets<'a> {
    pub fn observe(&mut self, token: &'a str) {
        match token {
            "(" => self.open.push(false),
            "[" => {
                let constructor = matches!(self.previous, "[" | ",")
                    || self.previous.eq_ignore_ascii_case("ARRAY");
                self.open.push(!constructor);
            }
            ")" | "]" => drop(self.open.pop()),
            _ => {}
        }
        self.previous = token;
    }

    pub fn colon_is_slice(&self) -> bool {
        self.open.last() == Some(&true)
            && !matches!(self.previous, "+" | "-" | "*" | "/" | "%" | ":")
    }
}
