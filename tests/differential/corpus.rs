//! Reads the statements of one database, and spells each for a mode.

use std::fs;
use std::path::Path;

use crate::engine::Engine;

/// A script has one of these on each side of the statement.
pub const BEFORE: &str = "SELECT 1 AS opening";
pub const AFTER: &str = "SELECT 2 AS closing";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Plain,
    Prepared,
    Script,
}

impl Mode {
    pub const ALL: [Self; 3] = [Self::Plain, Self::Prepared, Self::Script];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Prepared => "prepared",
            Self::Script => "script",
        }
    }
}

#[derive(Default)]
pub struct Statement {
    pub line: usize,
    pub sql: String,
    /// Where the judge refuses it. Elsewhere it must succeed, or it would test little.
    pub fails_in: Vec<Mode>,
    /// The judge cannot run it in a script, so it runs that script's statements one by one.
    pub alone: bool,
    /// Its rows and counts differ from one run to the next.
    pub varies: bool,
    /// It writes, though its first word does not say so.
    writes: bool,
    /// It needs no semicolon, though it does not end in one.
    ended: bool,
}

impl Statement {
    fn parse(line: usize, mut text: &str) -> Self {
        let mut statement = Self { line, ..Self::default() };
        while let Some((marker, rest)) = text.strip_prefix('[').and_then(|it| it.split_once("] ")) {
            match marker {
                "fails" => statement.fails_in = Mode::ALL.into(),
                "alone" => statement.alone = true,
                "varies" => statement.varies = true,
                "writes" => statement.writes = true,
                "ended" => statement.ended = true,
                _ => match marker.strip_prefix("fails ").and_then(Mode::named) {
                    Some(mode) => statement.fails_in.push(mode),
                    None => panic!("line {line} has the unknown marker [{marker}]"),
                },
            }
            text = rest;
        }
        statement.sql = text.to_owned();
        statement
    }

    /// As reports and the list of known differences spell it.
    pub fn on_one_line(&self) -> String {
        self.sql.replace('\n', " ")
    }

    /// In upper case, and without leading comments.
    pub fn words(&self) -> Vec<String> {
        let mut rest = self.sql.trim_start();
        while let Some((_, end)) = [("/*", "*/"), ("--", "\n"), ("#", "\n")]
            .into_iter()
            .find(|(start, _)| rest.starts_with(start))
        {
            rest = rest.split_once(end).map_or("", |(_, after)| after.trim_start());
        }
        let words = rest.split(|c: char| !c.is_alphanumeric() && c != '_');
        words.filter(|word| !word.is_empty()).map(str::to_uppercase).collect()
    }

    /// JDBC leaves the count of any other statement to the driver.
    pub fn has_count(&self) -> bool {
        let verbs = ["INSERT", "UPDATE", "DELETE", "REPLACE", "MERGE", "LOAD", "COPY", "WITH"];
        self.writes || self.words().first().is_some_and(|word| verbs.contains(&word.as_str()))
    }

    pub fn text(&self, mode: Mode) -> String {
        if mode != Mode::Script {
            return self.sql.clone();
        }
        let last_line = self.sql.lines().last().unwrap_or_default();
        let in_comment = last_line.contains("--") || last_line.contains('#');
        let ended = self.ended || self.sql.ends_with(';');
        let (gap, end) = (if in_comment { "\n" } else { "" }, if ended { "" } else { ";" });
        format!("{BEFORE}; {}{gap}{end} {AFTER}", self.sql)
    }
}

/// Statements that run in order, on one connection to a fresh database.
pub struct Group {
    pub name: String,
    pub statements: Vec<Statement>,
}

impl Group {
    /// Whether it runs as a user with no privilege on the server.
    pub fn is_unprivileged(&self) -> bool {
        self.name == "unprivileged"
    }
}

pub struct Corpus {
    pub set_up: Vec<Statement>,
    pub clean_up: Vec<Statement>,
    pub groups: Vec<Group>,
}

impl Corpus {
    pub fn read(engine: Engine) -> Self {
        let folder = engine.folder();
        let files = fs::read_dir(folder.join("groups")).unwrap();
        let mut paths: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let groups = paths.iter().map(|path| Group {
            name: path.file_stem().unwrap().to_str().unwrap().to_owned(),
            statements: read_statements(path),
        });
        Self {
            set_up: read_statements(&folder.join("set-up.sql")),
            clean_up: read_statements(&folder.join("clean-up.sql")),
            groups: groups.collect(),
        }
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.groups.iter().flat_map(|group| &group.statements)
    }
}

/// SQL's own comments are under test, so a remark starts with `//`.
fn read_statements(path: &Path) -> Vec<Statement> {
    let mut statements: Vec<Statement> = Vec::new();
    for (index, line) in fs::read_to_string(path).unwrap().lines().enumerate() {
        if let Some(continued) = line.strip_prefix("  ") {
            let statement = statements.last_mut().expect("an indented line follows another");
            statement.sql += &format!("\n{continued}");
        } else if !line.is_empty() && !line.starts_with("//") {
            statements.push(Statement::parse(index + 1, line));
        }
    }
    statements
}
