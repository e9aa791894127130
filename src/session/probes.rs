//! Learns what an unknown driver and database can do, once for each data source.
//!
//! The probes run on a new connection, where no transaction can be open, and name no table that
//! exists. One that fails gives the cautious answer.

use std::hash::{BuildHasher, RandomState};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use hashlink::LruCache;

use super::{Session, Target};
use crate::dialect::{Database, Pair, Recovery, Row, Survival};
use crate::error::{ErrorKind, Result};
use crate::odbc::info;

const MOST_SOURCES: usize = 256;

/// The bits of SQL_GETDATA_EXTENSIONS that say that a bound cell of a block can be read again.
const GET_DATA_IN_BLOCK: u32 = 0x1 | 0x4 | 0x8;

/// What follows the list of a query that has no table, first as most write it and then by the standard.
const NO_TABLE: [&str; 2] = ["", " FROM (VALUES (0)) AS t (a)"];

#[derive(Clone, Copy, Default)]
struct Findings {
    savepoints: bool,
    witness: bool,
    rolls_back_too_far: bool,
    /// The way to read a cut value of a block again, if one gave the right values.
    recovery: Option<Recovery>,
    sizes_hold: bool,
}

/// By a hash of the settings, which hold a password.
fn known_sources() -> MutexGuard<'static, LruCache<u64, Findings>> {
    static KNOWN: LazyLock<Mutex<LruCache<u64, Findings>>> =
        LazyLock::new(|| Mutex::new(LruCache::new(MOST_SOURCES)));
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    /// Returns false if a probe cost the connection. If `is_retry`, that was no accident, and the
    /// source is not probed again.
    pub(super) fn learn(&mut self, target: &Target, is_retry: bool) -> bool {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        let overrides = &target.choices.overrides;
        let asks_fetching = self.driver.is_stranger && !overrides.has("odbridge.recovery");
        let asks_savepoints = self.facts.survival == Survival::Unknown
            && self.facts.transactions
            && (self.facts.savepoints || !overrides.has("odbridge.savepoints"));
        if !(self.driver.probes && (asks_fetching || asks_savepoints)) {
            return true;
        }
        let connection = self.wire.connection();
        let source = HASHER.hash_one((
            Vec::from_iter(target.settings.iter()),
            (&target.standard.server_name, target.standard.port_number),
            [info::DBMS_NAME, info::DBMS_VER].map(|key| connection.info_text(key).ok()),
            (self.driver.name, connection.encoding().name(), asks_fetching, asks_savepoints),
        ));
        let known = known_sources().get(&source).copied();
        let findings = known.unwrap_or_else(|| self.probe(asks_fetching, asks_savepoints));
        if self.wire.is_lost() {
            if is_retry {
                known_sources().insert(source, Findings::default());
            }
            return false;
        }
        known_sources().insert(source, findings);

        let mut pair = Pair { driver: self.driver, dialect: self.dialect, facts: self.facts };
        pair.facts.savepoints |= findings.savepoints;
        pair.facts.rolls_back_too_far = findings.rolls_back_too_far;
        if findings.witness {
            pair.facts.survival = Survival::Witnessed;
        }
        pair.driver.recovery = findings.recovery.unwrap_or(pair.driver.recovery);
        pair.driver.sizes_hold = findings.sizes_hold;
        Pair { driver: self.driver, facts: self.facts, .. } = overrides.apply(pair);
        true
    }

    fn probe(&mut self, asks_fetching: bool, asks_savepoints: bool) -> Findings {
        let mut findings = Findings::default();
        if asks_fetching && let Some((from, sizes_hold)) = self.probe_sizes() {
            findings.recovery =
                self.promised_recovery().filter(|it| self.probe_recovery(*it, from));
            findings.sizes_hold = sizes_hold;
        }
        findings.savepoints = asks_savepoints && self.probe_savepoints();
        findings.witness = asks_savepoints && (findings.savepoints || self.probe_witness());
        findings.rolls_back_too_far =
            findings.witness && !findings.savepoints && self.probe_whole_rollback();
        findings
    }

    /// How to write a query without a table, and whether the database holds text to its size.
    fn probe_sizes(&mut self) -> Option<(&'static str, bool)> {
        NO_TABLE.into_iter().find_map(|from| {
            let mut ask = |item| self.bare().first(&format!("SELECT {item}{from}"), &[]);
            ask("1").ok()?;
            let sizes_hold = match ask("CAST('abc' AS VARCHAR(1))") {
                Ok(row) => row.get::<&str>(0).is_ok_and(|text| text == "a"),
                Err(error) => error.kind() == ErrorKind::Data,
            };
            Some((from, sizes_hold))
        })
    }

    /// The recovery for blocks that the driver says it has. A cursor that is not static by itself
    /// is left so, since a static one can be slow, or be kept by the server.
    fn promised_recovery(&self) -> Option<Recovery> {
        let connection = self.wire.connection();
        let extensions = connection.info_u32(info::GETDATA_EXTENSIONS).ok()?;
        if self.driver.recovery != Recovery::SingleRow {
            None
        } else if connection.statement().is_ok_and(|it| it.has_static_cursor()) {
            Some(Recovery::Rewind)
        } else {
            (extensions & GET_DATA_IN_BLOCK == GET_DATA_IN_BLOCK).then_some(Recovery::Position)
        }
    }

    /// Reads long values from the middle of a block. Some drivers give those of another row.
    fn probe_recovery(&mut self, recovery: Recovery, from: &str) -> bool {
        const ROWS: usize = 24;
        let value =
            |row: usize| format!("{row:02}").repeat(if row == 19 || row == 22 { 200 } else { 1 });
        let rows =
            Vec::from_iter((0..ROWS).map(|row| format!("SELECT {row}, '{}'{from}", value(row))));
        let before = std::mem::replace(&mut self.driver.recovery, recovery);
        let read = self.bare().query(&rows.join(" UNION ALL "), &[]);
        self.driver.recovery = before;
        let is_right = |row: &Row| -> Result<bool> {
            Ok(row.get::<&str>(1)?.trim_end() == value(row.get::<i32>(0)? as usize))
        };
        read.is_ok_and(|rows| {
            rows.len() == ROWS && rows.iter().all(|it| is_right(it).unwrap_or(false))
        })
    }
}
