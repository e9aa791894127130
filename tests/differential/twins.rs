//! Runs a group on each side, in equal databases.
//!
//! The twins live one after the other under the same names, because roles and the like belong to
//! the whole server. The judge makes and removes both, so a fault of the bridge cannot spoil that.

use std::fs;

use tempfile::TempDir;

use crate::client::{Client, text_of};
use crate::corpus::{AFTER, BEFORE, Corpus, Group, Mode, Statement};
use crate::engine::{Engine, TWIN};
use crate::outcome::{Cell, End, Outcome};

/// `set-up.sql` creates it.
const UNPRIVILEGED_USER: &str = "diff_guest";

pub struct Twins<'a> {
    engine: Engine,
    corpus: &'a Corpus,
    /// Between runs its connection reaches the server's shared database.
    judge: Client,
    bridge: Client,
    /// Has SQLite's database, and the files that statements write.
    folder: TempDir,
    placeholders: [(&'static str, String); 6],
}

impl<'a> Twins<'a> {
    pub fn start(engine: Engine, corpus: &'a Corpus) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let placeholders = [
            ("$FOLDER", folder.path().display().to_string()),
            ("$HOST", engine.setting("Server")),
            ("$PORT", engine.setting("Port")),
            ("$USER", engine.setting("UID")),
            ("$PASSWORD", engine.setting("PWD")),
            ("$BOM", "\u{feff}".to_owned()),
        ];
        let (bridge, mut judge) = (Client::bridge(engine), Client::judge(engine));
        let shared = match engine {
            Engine::Sqlite => ":memory:".to_owned(),
            _ => engine.setting("Database"),
        };
        judge.require("open", &engine.judge_url(&shared, &engine.setting("UID")));
        let mut twins = Self { engine, corpus, judge, bridge, folder, placeholders };
        // A test that was interrupted has left its twin.
        if twins.judge.ask("open", &twins.twin_url()).succeeded() {
            twins.judge.require("close", "");
            twins.clean_up();
        }
        twins
    }

    /// Also gives the rows of `last_query`, which runs in the group's session.
    pub fn run_on_judge(
        &mut self,
        group: &Group,
        mode: Mode,
        last_query: Option<&str>,
    ) -> (Vec<Outcome>, Vec<Vec<Cell>>) {
        self.set_up();
        let url = self.engine.judge_url(&self.database(), &self.user(group));
        open(&mut self.judge, &url, group);
        let outcomes = group.statements.iter().map(|it| self.ask_judge(it, mode)).collect();
        let rows = last_query.map(|sql| self.judge.require("plain", sql).into_rows());
        self.judge.require("close", "");
        self.clean_up();
        (outcomes, rows.unwrap_or_default())
    }

    /// Stops at a statement that ends the process or the server. The caller cleans up.
    pub fn run_on_bridge(&mut self, group: &Group, mode: Mode) -> Vec<Outcome> {
        self.set_up();
        let url = self.engine.bridge_url(&self.database(), &self.user(group));
        open(&mut self.bridge, &url, group);
        let mut outcomes = Vec::new();
        for statement in &group.statements {
            let outcome = self.bridge.ask(request(mode), &self.fill(&statement.text(mode)));
            let stop = outcome.lost_the_process() || !(outcome.succeeded() || self.server_is_up());
            outcomes.push(outcome);
            if stop {
                self.bridge = Client::bridge(self.engine);
                return outcomes;
            }
        }
        self.bridge.require("close", "");
        outcomes
    }

    pub fn server_is_up(&mut self) -> bool {
        self.judge.ask("plain", "SELECT 1").succeeded()
    }

    pub fn clean_up(&mut self) {
        self.judge.require("open", &self.twin_url());
        for statement in &self.corpus.clean_up {
            // Most find nothing to remove, since a group that runs to its end leaves nothing.
            self.judge.ask("plain", &self.fill(&statement.sql));
        }
        self.judge.require("close", "");
        if self.engine != Engine::Sqlite {
            let force = if self.engine == Engine::Postgresql { " WITH (FORCE)" } else { "" };
            self.judge.require("plain", &format!("DROP DATABASE {TWIN}{force}"));
        }
        for file in fs::read_dir(self.folder.path()).unwrap() {
            fs::remove_file(file.unwrap().path()).unwrap();
        }
    }

    fn set_up(&mut self) {
        if self.engine != Engine::Sqlite {
            self.judge.require("plain", &format!("CREATE DATABASE {TWIN}"));
        }
        self.judge.require("open", &self.twin_url());
        for statement in &self.corpus.set_up {
            self.judge.require("plain", &self.fill(&statement.sql));
        }
        self.judge.require("close", "");
    }

    fn twin_url(&self) -> String {
        self.engine.judge_url(&self.database(), &self.engine.setting("UID"))
    }

    fn ask_judge(&mut self, statement: &Statement, mode: Mode) -> Outcome {
        // SQLite's driver runs only the first statement of a text.
        let one_by_one = mode == Mode::Script && (self.engine == Engine::Sqlite || statement.alone);
        let texts = if one_by_one {
            [BEFORE, &statement.sql, AFTER].map(From::from).into()
        } else {
            vec![statement.text(mode)]
        };
        let mut items = Vec::new();
        for text in texts {
            let outcome = self.judge.ask(request(mode), &self.fill(&text));
            assert!(!outcome.lost_the_process(), "the judge, in {text}: {outcome}");
            if !outcome.succeeded() {
                return outcome;
            }
            items.extend(outcome.items);
        }
        Outcome { items, end: End::Success }
    }

    fn database(&self) -> String {
        match self.engine {
            Engine::Sqlite => self.folder.path().join(TWIN).display().to_string(),
            _ => TWIN.to_owned(),
        }
    }

    fn user(&self, group: &Group) -> String {
        if group.is_unprivileged() { UNPRIVILEGED_USER.into() } else { self.engine.setting("UID") }
    }

    fn fill(&self, sql: &str) -> String {
        self.placeholders.iter().fold(sql.to_owned(), |sql, (name, value)| sql.replace(name, value))
    }
}

fn request(mode: Mode) -> &'static str {
    if mode == Mode::Prepared { "prepared" } else { "plain" }
}

fn open(client: &mut Client, url: &str, group: &Group) {
    client.require("open", url);
    if group.is_unprivileged() {
        // As anyone else, this group would shut the server down.
        let user = text_of(&client.require("plain", "SELECT CURRENT_USER").into_rows()[0][0]);
        assert!(user.starts_with(UNPRIVILEGED_USER), "connected as {user}");
    }
}
