//! Asks the database what columns mean, where the driver does not say.

use crate::error::Result;
use crate::rows::{Columns, Origin};
use crate::session::{Session, StatementId};

impl Session {
    /// Settles the open meaning of a column, and those of the others from its table.
    pub fn find_meanings(
        &mut self,
        id: StatementId,
        columns: &Columns,
        index: usize,
    ) -> Result<()> {
        let Some(origins) = columns.origins.get() else { return Ok(()) };
        let Origin { catalog, table, name, .. } = &origins[index];
        if [catalog, table, name].iter().any(|part| part.is_empty()) {
            return Ok(());
        }
        let (open, origins): (Vec<_>, Vec<_>) = (columns.list.iter().zip(origins))
            .filter(|(_, origin)| (&origin.catalog, &origin.table) == (catalog, table))
            .filter(|(column, origin)| column.meaning.get().is_none() && !origin.name.is_empty())
            .unzip();
        // The question would clear them.
        self.load_warnings(id)?;
        let found = self.ask(|session| session.dialect.meanings(session, &origins))?;
        for (column, meaning) in open.into_iter().zip(found) {
            column.meaning.get_or_init(|| meaning);
        }
        Ok(())
    }
}
