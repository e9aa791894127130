//! Starts a child for each job, ends one that hangs, and drops the tables that it leaves.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use odbridge::DriverManager;

use super::list::{Check, Key};
use super::protocol::{Event, Job, Task};
use super::verdict::Verdict;
use crate::failure::{Failure, INTERRUPTED, Result, note};
use crate::login::{PASSWORD, Source};

const POLL: Duration = Duration::from_millis(20);

static CTRL_C: AtomicBool = AtomicBool::new(false);

pub struct Runner {
    source: Source,
    time_limit: Duration,
}

/// What a child has said, and how it ended.
#[derive(Default)]
struct Run {
    answer: Option<Event>,
    tables: Vec<String>,
    /// A crash or a hang, which outweighs any answer.
    accident: Option<String>,
}

impl Run {
    fn verdict(self) -> Verdict {
        match (self.accident, self.answer) {
            (None, Some(Event::Verdict(verdict))) => verdict,
            (Some(reason), _) | (None, Some(Event::Refused(reason))) => {
                Verdict::Failed(reason.replace('\n', " "))
            }
            (None, _) => Verdict::Failed("the driver ended the process".into()),
        }
    }
}

impl Runner {
    /// The first Ctrl-C ends the child and drops its table, and a second one ends the process.
    pub fn new(source: Source, time_limit: Duration) -> Result<Self> {
        ctrlc::set_handler(|| {
            if CTRL_C.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
        })?;
        Ok(Self { source, time_limit })
    }

    /// The database's name and version.
    pub fn identify(&self) -> Result<String> {
        let run = self.run(Task::Identify, &[])?;
        match run.answer {
            // A crash after this, as on disconnecting, is for the checks to report.
            Some(Event::Product(product)) => Ok(product),
            Some(Event::Refused(reason)) => Err(Failure::Other(reason)),
            _ => {
                let verdict = run.verdict();
                let reason = verdict.reason().unwrap_or_default();
                Err(Failure::Other(format!("cannot connect: {reason}")))
            }
        }
    }

    /// Whether the URL has them already.
    pub fn has_keys(&self, keys: &[Key]) -> bool {
        let Source { url, properties, .. } = &self.source;
        let given =
            DriverManager::get_driver(url).and_then(|it| it.get_property_info(url, properties));
        let given = given.unwrap_or_default();
        keys.iter().all(|(key, value)| {
            given.iter().any(|it| it.name == *key && it.value.as_deref() == Some(value))
        })
    }

    pub fn check(&self, check: &Check, keys: &[Key]) -> Result<Verdict> {
        self.run(Task::Check(check.name.into()), keys).map(Run::verdict)
    }

    /// How many times as fast the shortcut makes reading, if it works at all.
    pub fn time(&self, shortcut: usize, keys: &[Key]) -> Result<Option<f64>> {
        Ok(match self.run(Task::Time(shortcut), keys)? {
            Run { answer: Some(Event::SpeedUp(ratio)), accident: None, .. } => Some(ratio),
            _ => None,
        })
    }

    fn run(&self, task: Task, keys: &[Key]) -> Result<Run> {
        let run = self.run_child(task, keys)?;
        for table in &run.tables {
            let verdict = self.run_child(Task::Drop(table.clone()), &[])?.verdict();
            if let Some(reason) = verdict.reason() {
                note(&format!("the table {table} may be left: {reason}"));
            }
        }
        if CTRL_C.load(Ordering::Relaxed) { Err(Failure::Interrupted) } else { Ok(run) }
    }

    fn run_child(&self, task: Task, keys: &[Key]) -> Result<Run> {
        let mut job = Job { source: self.source.clone(), task };
        job.source.properties.extend(keys.iter().copied());
        let supervised = start(&job).and_then(|mut child| {
            let run = self.watch(&mut child, !matches!(job.task, Task::Drop(_)));
            child.kill().and_then(|()| child.wait()).and(run)
        });
        supervised.map_err(|error| Failure::Other(format!("cannot run a check: {error}")))
    }

    /// Returns once the child has ended, or should be ended.
    fn watch(&self, child: &mut Child, is_interruptible: bool) -> io::Result<Run> {
        let (events, mut run) = (listen(child), Run::default());
        let login = Duration::from_secs(self.source.login_timeout);
        let mut deadline = Instant::now().checked_add(login.saturating_add(self.time_limit));
        deadline = deadline.filter(|_| !login.is_zero());
        loop {
            match events.recv_timeout(POLL) {
                Ok(Event::Connected) => deadline = Instant::now().checked_add(self.time_limit),
                Ok(Event::Creating(table)) => run.tables.push(table),
                Ok(Event::Dropped(table)) => run.tables.retain(|it| *it != table),
                Ok(Event::Warning(text)) => note(&format!("warning: {text}")),
                Ok(answer) => run.answer = Some(answer),
                Err(RecvTimeoutError::Disconnected) => match child.try_wait()? {
                    Some(status) => return Ok(Run { accident: accident(status), ..run }),
                    None => thread::sleep(POLL / 10),
                },
                Err(RecvTimeoutError::Timeout) => {}
            }
            let is_late = deadline.is_some_and(|deadline| Instant::now() > deadline);
            if is_late || is_interruptible && CTRL_C.load(Ordering::Relaxed) {
                // It may have announced a table in its last moment.
                child.kill()?;
                while let Ok(event) = events.recv_timeout(10 * POLL) {
                    if let Event::Creating(table) = event {
                        run.tables.push(table);
                    }
                }
                let seconds = self.time_limit.as_secs();
                let hang =
                    format!("it did not end within {seconds} s, and was killed with SIGKILL");
                return Ok(Run { accident: Some(hang), ..run });
            }
        }
    }
}

fn start(job: &Job) -> io::Result<Child> {
    let mut command = Command::new(env::current_exe()?);
    command.arg("run-check").env_remove(PASSWORD);
    // What a driver prints, as it crashes, could hold the password.
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    // A child that is gone already shows by its status.
    let _ = writeln!(child.stdin.as_mut().expect("it is piped"), "{}", job.encode());
    Ok(child)
}

fn listen(child: &mut Child) -> Receiver<Event> {
    let lines = BufReader::new(child.stdout.take().expect("it is piped")).split(b'\n');
    let (sender, events) = mpsc::channel();
    thread::spawn(move || {
        let mut heard = lines.map_while(io::Result::ok).filter_map(|line| Event::decode(&line));
        heard.try_for_each(|event| sender.send(event).ok())
    });
    events
}

fn accident(status: ExitStatus) -> Option<String> {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Some(crash(signal));
    }
    (!status.success()).then(|| format!("the process ended ({status})"))
}

#[cfg(unix)]
fn crash(signal: i32) -> String {
    let name = match signal {
        libc::SIGABRT => " (SIGABRT)",
        libc::SIGBUS => " (SIGBUS)",
        libc::SIGFPE => " (SIGFPE)",
        libc::SIGILL => " (SIGILL)",
        libc::SIGKILL => " (SIGKILL)",
        libc::SIGSEGV => " (SIGSEGV)",
        _ => "",
    };
    format!("the process crashed with signal {signal}{name}")
}
