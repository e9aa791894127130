//! The judge and the bridge each run in a process of their own, so that a crash or a hang is an
//! outcome of one statement.
//!
//! A line is a word, and then fields in hexadecimal, with `-` for NULL and one space before each.
//! The process first says `ready`. It is asked to `open URL`, to run SQL `plain` or `prepared` on
//! the connection that it opened last, or to `close` that one. It answers with any of `count N`,
//! `columns LABEL...`, `row CELL...` and `error SQLSTATE MESSAGE`, and then `end`.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Once;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::bridge;
use crate::engine::Engine;
use crate::outcome::{Cell, End, Item, Outcome};

/// Long enough for a busy machine: it tells a hang from a wait, and measures nothing.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    process: Child,
    /// The lines of one answer at a time.
    answers: Receiver<Vec<String>>,
}

impl Client {
    pub fn judge(engine: Engine) -> Self {
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/differential/Judge.java");
        const CLASSES: &str = env!("CARGO_TARGET_TMPDIR");
        // The optimising compiler would take more time than it saves.
        const QUICK: &str = "-XX:TieredStopAtLevel=1";
        static COMPILED: Once = Once::new();
        COMPILED.call_once(|| {
            let options = [&format!("-J{QUICK}"), "-Xlint:all", "-Werror", source, "-d", CLASSES];
            assert!(Command::new("javac").args(options).status().expect("javac").success());
        });
        let jar = engine.jar();
        assert!(Path::new(jar).exists(), "{jar} is missing: run this test through scripts/test");
        let mut java = Command::new("java");
        java.args([QUICK, "-XX:+UseSerialGC", "-Duser.timezone=UTC"]);
        java.arg(format!("-Djava.library.path=/usr/lib/{}-linux-gnu/jni", env::consts::ARCH));
        Self::start(java.args(["-cp", &format!("{CLASSES}:{jar}"), "Judge"]))
    }

    pub fn bridge(engine: Engine) -> Self {
        let mut test = Command::new(env::current_exe().unwrap());
        test.args(["--include-ignored", "--nocapture", "--exact", engine.name()]);
        Self::start(test.env(bridge::MARK, "1"))
    }

    fn start(command: &mut Command) -> Self {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        let (sender, answers) = mpsc::channel();
        thread::spawn(move || {
            let mut answer = Vec::new();
            for line in lines.skip_while(|line| line != "ready").skip(1) {
                if line == "end" {
                    sender.send(std::mem::take(&mut answer)).ok();
                } else {
                    answer.push(line);
                }
            }
        });
        Self { process, answers }
    }

    pub fn ask(&mut self, request: &str, text: &str) -> Outcome {
        let line = encode(request, [Some(text.into())]);
        // A process that has died shows as a missing answer.
        self.process.stdin.as_mut().unwrap().write_all(line.as_bytes()).ok();
        match self.answers.recv_timeout(PATIENCE) {
            Ok(lines) => parse_answer(&lines),
            Err(RecvTimeoutError::Timeout) => Outcome { items: Vec::new(), end: End::Hang },
            Err(RecvTimeoutError::Disconnected) => Outcome { items: Vec::new(), end: End::Crash },
        }
    }

    #[track_caller]
    pub fn require(&mut self, request: &str, text: &str) -> Outcome {
        let outcome = self.ask(request, text);
        let what = if request == "plain" { text } else { request };
        assert!(outcome.succeeded(), "{what}: {}", outcome.with_message());
        outcome
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

pub fn encode(word: &str, fields: impl IntoIterator<Item = Cell>) -> String {
    let fields = fields.into_iter().map(|field| field.map_or("-".to_owned(), hex::encode));
    fields.fold(word.to_owned(), |line, field| line + " " + &field) + "\n"
}

pub fn decode(line: &str) -> (&str, Vec<Cell>) {
    let mut parts = line.split(' ');
    let word = parts.next().unwrap();
    (word, parts.map(|field| (field != "-").then(|| hex::decode(field).expect(line))).collect())
}

pub fn text_of(cell: &Cell) -> String {
    String::from_utf8_lossy(cell.as_deref().unwrap_or_default()).into_owned()
}

fn parse_answer(lines: &[String]) -> Outcome {
    let (mut items, mut end) = (Vec::new(), End::Success);
    for line in lines {
        match (decode(line), items.last_mut()) {
            (("count", fields), _) => items.push(Item::Count(text_of(&fields[0]).parse().unwrap())),
            (("columns", labels), _) => items
                .push(Item::Rows { labels: labels.iter().map(text_of).collect(), rows: vec![] }),
            (("row", cells), Some(Item::Rows { rows, .. })) => rows.push(cells),
            (("error", fields), _) => {
                end = End::Error { state: text_of(&fields[0]), message: text_of(&fields[1]) };
            }
            _ => panic!("unexpected answer: {line}"),
        }
    }
    Outcome { items, end }
}
