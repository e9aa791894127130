//! What the database says it can do.

use super::Session;
use crate::dialect::capabilities::Capabilities;
use crate::error::Result;
use crate::sql::keywords::beyond_the_standard;

impl Session {
    /// They are read once, and again after SQL that may have changed a setting.
    pub fn capabilities(&mut self) -> Result<&Capabilities> {
        self.modes()?;
        let known = match self.capabilities.take() {
            Some(known) => known,
            None => Box::new(self.ask(|session| session.dialect.capabilities(session))?),
        };
        Ok(self.capabilities.insert(known))
    }

    pub fn own_keywords(&mut self) -> Result<Vec<String>> {
        self.ask(|session| session.dialect.keywords(session)).map(|all| beyond_the_standard(&all))
    }
}
