//! The settings of a connection that its server keeps.

use std::time::Duration;

use super::Session;
use crate::error::Result;

impl Session {
    pub fn is_read_only(&self) -> bool {
        self.read_only
    }

    pub fn set_read_only(&mut self, on: bool) -> Result<()> {
        if on != self.read_only {
            self.require_no_transaction("the read-only mode")?;
            self.ask(|session| session.dialect.set_read_only(session, on))?;
            self.read_only = on;
        }
        Ok(())
    }

    pub fn isolation(&mut self) -> Result<i32> {
        self.ask(|session| session.dialect.isolation(session))
    }

    pub fn set_isolation(&mut self, level: i32) -> Result<()> {
        if self.transaction.is_open() && self.isolation()? == level {
            return Ok(());
        }
        self.require_no_transaction("the isolation level")?;
        if self.baseline.is_some() && self.wear.isolation.is_none() {
            self.wear.isolation = Some(self.isolation()?);
        }
        self.ask(|session| session.dialect.set_isolation(session, level))
    }

    /// Whether the server answers within `timeout`; zero leaves only the network timeout.
    pub fn is_valid(&mut self, timeout: Duration) -> bool {
        let usual = self.network_timeout();
        if !timeout.is_zero() {
            self.set_network_timeout(timeout);
        }
        let valid = self.ask(|session| session.dialect.ping(session)).is_ok();
        self.set_network_timeout(usual);
        valid
    }
}
