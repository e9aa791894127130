//! Finds the kinds of statement that the corpus lacks.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use crate::client::text_of;
use crate::corpus::{Corpus, Statement};
use crate::engine::Engine;
use crate::outcome::Cell;

/// MariaDB counts these for calls of its protocol, which no text of SQL has to make.
const PROTOCOL_COUNTERS: [&str; 2] = ["Com_admin_commands", "Com_stmt_"];

pub struct Coverage {
    engine: Engine,
    /// Whether MariaDB has counted a statement of each kind.
    counted: BTreeMap<String, bool>,
}

impl Coverage {
    pub fn new(engine: Engine) -> Self {
        Self { engine, counted: BTreeMap::new() }
    }

    pub fn counter_query(&self) -> Option<&'static str> {
        (self.engine == Engine::Mariadb).then_some(r"SHOW SESSION STATUS LIKE 'Com\_%'")
    }

    pub fn count(&mut self, counters: &[Vec<Cell>]) {
        for row in counters {
            *self.counted.entry(text_of(&row[0])).or_default() |= text_of(&row[1]) != "0";
        }
    }

    pub fn missing_kinds(self, corpus: &Corpus) -> Vec<String> {
        let listed = fs::read_to_string(self.engine.folder().join("kinds.txt")).unwrap();
        let listed = listed.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
        let mut kinds: Vec<_> = listed.map(str::to_owned).collect();
        match self.engine {
            Engine::Sqlite => {}
            Engine::Postgresql => {
                // `kinds.txt` says where the gap is in a name such as SELECT INTO.
                let mut commands = psql_commands();
                commands.retain(|name| !kinds.iter().any(|it| it.replace(" ...", "") == *name));
                kinds.extend(commands);
            }
            Engine::Mariadb => assert!(self.counted.len() > 100, "the counters were not read"),
        }

        let statements: Vec<_> = corpus.statements().map(Statement::words).collect();
        let is_covered = |kind: &String| {
            // CREATE USER MAPPING is no CREATE USER.
            let longer = |other: &&String| {
                !other.contains("...")
                    && other.strip_prefix(kind).is_some_and(|it| it.starts_with(' '))
            };
            let longer: Vec<_> = kinds.iter().filter(longer).collect();
            statements
                .iter()
                .any(|it| is_of(it, kind) && !longer.iter().any(|other| is_of(it, other)))
        };
        let uncounted = self.counted.into_iter().filter(|(name, counted)| {
            !counted && !PROTOCOL_COUNTERS.iter().any(|start| name.starts_with(start))
        });
        let unmatched = kinds.iter().filter(|kind| !is_covered(kind)).cloned();
        unmatched.chain(uncounted.map(|(name, _)| name)).collect()
    }
}

/// A kind is a statement's first words, with `...` for any others.
fn is_of(mut words: &[String], kind: &str) -> bool {
    for (index, part) in kind.split(" ... ").enumerate() {
        let part: Vec<_> = part.split(' ').collect();
        match words.windows(part.len()).position(|window| window == part) {
            Some(at) if at == 0 || index > 0 => words = &words[at + part.len()..],
            _ => return false,
        }
    }
    true
}

/// The manual's list of SQL commands.
fn psql_commands() -> Vec<String> {
    let mut psql = Command::new("psql");
    let keys = ["Server", "Port", "Database", "UID", "PWD"];
    let variables = ["PGHOST", "PGPORT", "PGDATABASE", "PGUSER", "PGPASSWORD"];
    psql.envs(variables.into_iter().zip(keys.map(|key| Engine::Postgresql.setting(key))));
    let output = psql.args(["--no-psqlrc", "--command", r"\h"]).output().expect("psql");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    // After a heading, the names are in columns one wider than the longest of them.
    const WIDTH: usize = "CREATE TEXT SEARCH CONFIGURATION ".len();
    let help = String::from_utf8(output.stdout).unwrap();
    let cells = help.lines().skip(1).flat_map(|line| line.trim().as_bytes().chunks(WIDTH));
    let names: Vec<_> = cells.map(|cell| String::from_utf8_lossy(cell).trim().to_owned()).collect();
    assert!(names.len() > 180, "{help}");
    names
}
