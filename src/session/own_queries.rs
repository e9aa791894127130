//! Runs the bridge's own statements, and reads all their rows.

use super::command::Command;
use super::{Limits, Session};
use crate::dialect::{Database, Row};
use crate::error::{Result, SqlError};
use crate::odbc;
use crate::rows::{Argument, Block};
use crate::sql::Part;

impl Session {
    fn query_on(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<Vec<Row>> {
        let keep = self.prepares_anew(command, part)?;
        self.run(command, part, arguments, keep)?;
        self.all_rows(command)
    }

    pub(super) fn all_rows(&mut self, command: &mut Command) -> Result<Vec<Row>> {
        let width = command.statement.column_count()?;
        let mut found = Vec::new();
        if width > 0 {
            let mut rows =
                self.open_cursor(command, width, &Limits::default(), Block::default())?;
            loop {
                for start in (0..rows.block.rows()).map(|row| row * width) {
                    let values =
                        (start..start + width).map(|at| Ok(rows.block.value(at)?.to_value()));
                    found.push(Row(values.collect::<Result<_>>()?));
                }
                if !rows.more {
                    break;
                }
                rows.more = self.read(command, &mut rows.block, u64::MAX)?;
            }
        }
        Ok(found)
    }
}

impl Database for Session {
    fn connection(&self) -> &odbc::Connection {
        &self.connection
    }

    fn browse(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>> {
        self.call_catalog(call)
    }

    /// The bridge's own statements run even after an interrupt, since they clean up after it.
    fn query(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        self.ensure_connected()?;
        self.make_way(None)?;
        let grammar = self.dialect.grammar();
        let options =
            crate::sql::ParseOptions { lexis: grammar.lexis(), escapes: false, parameters: true };
        let sql = crate::sql::parse(sql, grammar, options)?;
        let ([part], true) = (&sql.parts[..], sql.parameter_count == parameters.len()) else {
            return Err(SqlError::syntax(
                "a name broke the statement that the bridge built from it",
            ));
        };
        let arguments: Vec<_> = parameters.iter().map(|text| Argument::text(text)).collect();
        let mut command = match self.internal.take() {
            Some(command) => command,
            None => self.new_command()?,
        };
        let shielded = std::mem::replace(&mut self.shielded, true);
        let rows = self.query_on(&mut command, part, &arguments);
        self.shielded = shielded;
        let closed = command.close_cursor();
        command.statement.warnings.clear();
        (self.internal, self.last_run) = (Some(command), None);
        rows.and_then(|rows| closed.map(|()| rows)).map_err(|error| self.diagnose(error))
    }
}
