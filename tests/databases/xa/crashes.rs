//! A transfer from PostgreSQL to MariaDB, in a process that is stopped at each step.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, thread};

use odbridge::{Completion, Coordinator, Result};

use super::{coordinator, decisions, prepared, transfer};
use crate::support::{self, Database, Engine, Failure, Server, Url, wait_until};

on!([sqlite_dsn]:
    a_transfer_is_killed_and_postgresql_crashes,
    a_transfer_is_killed_and_mariadb_crashes,
    postgresql_crashes_under_a_transfer,
    mariadb_crashes_under_a_transfer,
    recovery_is_killed_and_a_server_stays_down,
);

/// The steps of the protocol, as the coordinator logs them.
const STEPS: [&str; 7] = [
    "working",
    "preparing bank",
    "preparing shop",
    "all are prepared",
    "decided to commit",
    "committed bank",
    "committed shop",
];
const DECIDED: usize = 4;

/// Set in the process that is to be stopped: its step, its amount and its three URLs.
const ORDERS: &str = "ODBRIDGE_TEST_TRANSFER";

/// This test's executable also serves as the process that is stopped.
#[test]
#[ignore = "needs a server: run scripts/test"]
fn a_transfer_is_killed() {
    match env::var(ORDERS) {
        Ok(orders) => act_on(&orders).unwrap(),
        Err(_) => support::run(Engine::Sqlite, |log| Scene::new(log)?.kill_at_each_step(None)),
    }
}

struct StopAt(String);

impl log::Log for StopAt {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        if record.args().to_string().ends_with(&self.0) {
            println!("\n=stopped");
            std::io::stdin().read_line(&mut String::new()).unwrap();
        }
    }

    fn flush(&self) {}
}

fn act_on(orders: &str) -> Result<()> {
    let [step, amount, log, bank, shop] = orders.lines().collect::<Vec<_>>()[..] else {
        panic!("bad orders")
    };
    log::set_logger(Box::leak(Box::new(StopAt(step.into())))).unwrap();
    log::set_max_level(log::LevelFilter::Debug);
    let coordinator = coordinator("test", [log, bank, shop].map(Url::parse).each_ref())?;
    coordinator.recover()?;
    let transfer = transfer(&coordinator, amount.parse().unwrap())?;
    log::debug!("working");
    match transfer.commit() {
        Ok(completion) => println!("={completion:?}"),
        Err(error) => println!("={}", error.sql_state()),
    }
    Ok(())
}

struct Stopped(Child, Lines<BufReader<ChildStdout>>);

impl Stopped {
    fn next_report(&mut self) -> String {
        let report = self.1.find_map(|line| line.unwrap().strip_prefix('=').map(str::to_owned));
        report.expect("the process ended early")
    }

    fn go_on(mut self) -> String {
        writeln!(self.0.stdin.as_mut().unwrap()).unwrap();
        let outcome = self.next_report();
        assert!(self.0.wait().unwrap().success());
        outcome
    }
}

impl Drop for Stopped {
    /// With SIGKILL.
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

struct Scene {
    log: Url,
    servers: [Server; 2],
    coordinator: Coordinator,
    transferred: Vec<i64>,
}

const BANK: usize = 0;
const SHOP: usize = 1;

impl Scene {
    fn new(log: &Database) -> Result<Self> {
        let servers = thread::scope(|scope| {
            let engines = [Engine::Postgresql, Engine::Mariadb];
            engines.map(|it| scope.spawn(move || Server::create(it))).map(|it| it.join().unwrap())
        });
        for server in &servers {
            server.connect().execute("CREATE TABLE t (a BIGINT PRIMARY KEY)", ())?;
        }
        let coordinator = coordinator("test", [&log.url, &servers[BANK].url, &servers[SHOP].url])?;
        Ok(Self { log: log.url.clone(), servers, coordinator, transferred: Vec::new() })
    }

    fn stop_at(&self, step: &str, amount: i64) -> Stopped {
        let urls = [&self.log, &self.servers[BANK].url, &self.servers[SHOP].url].map(Url::text);
        let mut child = Command::new(env::current_exe().unwrap())
            .args(["--exact", "xa::crashes::a_transfer_is_killed", "--ignored", "--nocapture"])
            .env(ORDERS, format!("{step}\n{amount}\n{}", urls.join("\n")))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut stopped = Stopped(child, lines);
        assert_eq!(stopped.next_report(), "stopped");
        stopped
    }

    /// After recovery both sides hold exactly the transfers that were decided, and no branch.
    fn recover_and_compare(&mut self, step: &str, decided: Option<i64>) -> Result<()> {
        self.transferred.extend(decided);
        wait_until("nothing runs", || self.coordinator.recover().unwrap().running == 0);
        for server in &self.servers {
            let sql = "SELECT abs(a) FROM t ORDER BY 1";
            assert_eq!(server.connect().query_all::<i64>(sql, ())?, self.transferred, "{step}");
            assert_eq!(prepared(&server.url, "")?, [], "{step}");
        }
        assert!(!decisions(&self.log)?.contains(&"commit".into()), "{step}");
        Ok(())
    }

    fn kill_at_each_step(&mut self, crashing: Option<usize>) -> Result<()> {
        for (amount, (place, step)) in (1..).zip(STEPS.into_iter().enumerate()) {
            let process = self.stop_at(step, amount);
            if step == "all are prepared" {
                let report = self.coordinator.recover()?;
                assert_eq!((report.committed, report.rolled_back, report.running), (0, 0, 1));
            }
            drop(process);
            crashing.inspect(|&side| self.servers[side].restart());
            self.recover_and_compare(step, (place >= DECIDED).then_some(amount))?;
        }
        Ok(())
    }

    fn crash_at_each_step(&mut self, side: usize) -> Result<()> {
        // Where that side is prepared, and where it is committed.
        let (prepared, committed) = (2 + side, DECIDED + 1 + side);
        for (amount, (place, step)) in (1..).zip(STEPS.into_iter().enumerate()) {
            let process = self.stop_at(step, amount);
            self.servers[side].restart();
            let expected = match place {
                _ if place < prepared => "40000".into(),
                _ if place < committed => format!("{:?}", Completion::Pending),
                _ => format!("{:?}", Completion::Complete),
            };
            assert_eq!(process.go_on(), expected, "{step}");
            self.recover_and_compare(step, (place >= prepared).then_some(amount))?;
        }
        Ok(())
    }
}

fn a_transfer_is_killed_and_postgresql_crashes(log: &Database) -> Result<()> {
    Scene::new(log)?.kill_at_each_step(Some(BANK))
}

fn a_transfer_is_killed_and_mariadb_crashes(log: &Database) -> Result<()> {
    Scene::new(log)?.kill_at_each_step(Some(SHOP))
}

fn postgresql_crashes_under_a_transfer(log: &Database) -> Result<()> {
    Scene::new(log)?.crash_at_each_step(BANK)
}

fn mariadb_crashes_under_a_transfer(log: &Database) -> Result<()> {
    Scene::new(log)?.crash_at_each_step(SHOP)
}

fn recovery_is_killed_and_a_server_stays_down(log: &Database) -> Result<()> {
    let mut scene = Scene::new(log)?;
    let mut amounts = 1..;
    for (step, decided) in [("all are prepared", false), ("decided to commit", true)] {
        for (step_of_recovery, amount) in ["recovering", "recovered bank"].iter().zip(&mut amounts)
        {
            drop(scene.stop_at(step, amount));
            drop(scene.stop_at(step_of_recovery, 0));
            scene.recover_and_compare(step_of_recovery, decided.then_some(amount))?;
        }
    }
    drop(scene.stop_at("decided to commit", 100));
    scene.servers[SHOP].stop();
    scene.coordinator.recover().fails_naming("resource \"shop\"");
    assert_eq!(prepared(&scene.servers[BANK].url, "")?, []);
    scene.servers[SHOP].start();
    scene.recover_and_compare("a server was down", Some(100))
}
