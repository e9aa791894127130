//! Scans SQL by the rules that are in force on the connection.

use super::command::render;
use crate::error::Result;
use crate::session::Session;
use crate::sql::keywords::beyond_the_standard;
use crate::sql::{self, Lexis, ParseOptions, Sql};

impl Session {
    /// The lexical rules in force for `text`.
    pub fn lexis_for(&mut self, text: &str) -> Result<Lexis> {
        let mut lexis = self.dialect.grammar().lexis();
        if text.contains('\\') {
            lexis.backslash_escapes = self.modes()?.backslash_escapes;
        }
        Ok(lexis)
    }

    pub fn parse(&mut self, text: &str, escapes: bool, parameters: bool) -> Result<Sql> {
        let lexis = self.lexis_for(text)?;
        let options = ParseOptions { lexis, escapes, parameters };
        let sql = sql::parse(text, self.dialect.grammar(), options)?;
        sql.parts.iter().try_for_each(self.driver.admit)?;
        if escapes {
            self.admit_escapes(&sql, lexis)?;
        }
        Ok(sql)
    }

    /// The statements of `text` as the driver would be given them, as far as the text decides that.
    pub fn native_sql(&mut self, text: &str) -> Result<String> {
        let (mut native, mut separator) = (String::new(), "");
        for part in self.parse(text, true, true)?.parts {
            native.extend([separator, &render(&part, &[], self.adapt(&part))]);
            // It may end with a line comment.
            let is_commented = part.comments.is_some_and(|it| !it.trailing.is_empty());
            separator = if is_commented { "\n; " } else { "; " };
        }
        Ok(native)
    }

    /// Refuses the escapes that are left for a driver which says that it lacks them.
    fn admit_escapes(&mut self, sql: &Sql, lexis: Lexis) -> Result<()> {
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
