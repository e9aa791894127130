//! What the database says it can do.

use super::Session;
use crate::dialect::capabilities::Capabilities;
use crate::error::Result;
use crate::sql::keywords::beyond_the_standard;
use crate::sql::{Lexis, Sql};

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

    /// Refuses the escapes that are left for a driver which says that it lacks them.
    pub(super) fn admit_escapes(&mut self, sql: &Sql, lexis: Lexis) -> Result<()> {
        if !self.dialect.grammar().keeps_escapes() {
            return Ok(());
        }
        for part in sql.parts.iter().filter(|part| part.text.contains('{')) {
            if let Some(driver) = &self.capabilities()?.driver_functions {
                driver.admit(part, lexis)?;
            }
        }
        Ok(())
    }

    pub fn own_keywords(&mut self) -> Result<Vec<String>> {
        self.ask(|session| session.dialect.keywords(session)).map(|all| beyond_the_standard(&all))
    }
}
