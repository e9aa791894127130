//! The requests that clients send to a server, read from its protocol.
//!
//! Counting the turns of talk would depend on timing, as a server may answer the start of a request
//! while the rest is on its way.

use std::cell::Cell;

use odbridge::Result;

use super::{Database, Direction, Engine, Proxy, Url};

pub struct Transcript {
    /// Reaches the test's database, and is recorded.
    pub url: Url,
    proxy: Proxy,
    engine: Engine,
    seen: Cell<usize>,
}

#[derive(Default)]
struct Requests {
    /// Those whose answer the client waits for.
    round_trips: usize,
    sql: Vec<String>,
}

impl Transcript {
    pub fn start(database: &Database) -> Self {
        let proxy = Proxy::start(database);
        proxy.start_recording();
        Self { url: proxy.url.clone(), proxy, engine: database.engine, seen: Cell::new(0) }
    }

    /// The round trips that `work` takes.
    pub fn trips<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<usize> {
        let before = self.requests().round_trips;
        drop(work()?);
        Ok(self.requests().round_trips - before)
    }

    /// The SQL that was sent since the last call, without the values that went apart from it.
    pub fn new_sql(&self) -> String {
        let sql = self.requests().sql;
        sql[self.seen.replace(sql.len())..].join("\n")
    }

    pub fn bytes_received(&self) -> usize {
        self.proxy.bytes_passed(Direction::ToClient)
    }

    fn requests(&self) -> Requests {
        let mut requests = Requests::default();
        for bytes in self.proxy.recorded() {
            match self.engine {
                Engine::Postgresql => requests.read_postgresql(&bytes),
                _ => requests.read_mariadb(&bytes),
            };
        }
        requests
    }
}

impl Requests {
    fn read_postgresql(&mut self, mut bytes: &[u8]) -> Option<()> {
        let take = |bytes: &mut &[u8]| {
            let length = u32::from_be_bytes(*bytes.first_chunk()?) as usize;
            Some(bytes.split_off(..length)?[4..].to_vec())
        };
        // Only the first message has no type.
        take(&mut bytes)?;
        self.round_trips += 1;
        loop {
            let (kind, body) = (*bytes.split_off_first()?, take(&mut bytes)?);
            self.round_trips += usize::from(matches!(kind, b'Q' | b'S' | b'p'));
            if matches!(kind, b'Q' | b'P') {
                self.sql.push(String::from_utf8_lossy(&body).into());
            }
        }
    }

    fn read_mariadb(&mut self, mut bytes: &[u8]) -> Option<()> {
        const QUIT: u8 = 1;
        const QUERY: u8 = 3;
        const PREPARE: u8 = 22;
        const EXECUTE: u8 = 23;
        const LONG_DATA: u8 = 24;
        const CLOSE: u8 = 25;
        loop {
            let &[low, middle, high, sequence] = bytes.split_off(..4)? else { return None };
            let body = bytes.split_off(..u32::from_le_bytes([low, middle, high, 0]) as usize)?;
            match (sequence, body) {
                // The last follows the statement that it executes without a wait.
                (0, [QUIT | LONG_DATA | CLOSE, ..] | [EXECUTE, 255, 255, 255, 255, ..]) => continue,
                (0, [QUERY | PREPARE, sql @ ..]) => {
                    self.sql.push(String::from_utf8_lossy(sql).into())
                }
                _ => {}
            }
            self.round_trips += 1;
        }
    }
}
