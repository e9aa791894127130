//! Runs ODBC's catalog calls for a dialect.

use super::Session;
use super::cursor::Cursor;
use crate::dialect::Row;
use crate::error::Result;
use crate::odbc::CatalogCall;

impl Session {
    pub(super) fn call_catalog(&mut self, call: CatalogCall) -> Result<Vec<Row>> {
        self.make_way(None)?;
        let mut command = self.new_command()?;
        command.cursor = Cursor::Unread;
        let shielded = std::mem::replace(&mut self.shielded, true);
        let rows = command.statement.catalog(call).and_then(|()| self.all_rows(&mut command));
        (self.shielded, self.last_run) = (shielded, None);
        let closed = command.close_cursor();
        rows.and_then(|rows| closed.map(|()| rows)).map_err(|error| self.diagnose(error))
    }
}
