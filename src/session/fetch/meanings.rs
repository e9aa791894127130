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

    /// The places and the digits of the hidden fractions that the columns' tables declare.
    pub fn find_fractions(
        &mut self,
        id: StatementId,
        columns: &Columns,
    ) -> Result<Vec<(usize, u8)>> {
        let origins = columns.origins.get().map_or(&[][..], Vec::as_slice);
        let is_open = |(index, origin): &(usize, &Origin)| {
            let Origin { catalog, table, name, .. } = origin;
            columns.list[*index].hidden_fraction
                && [catalog, table, name].iter().all(|it| !it.is_empty())
        };
        let (mut open, mut found) =
            (Vec::from_iter(origins.iter().enumerate().filter(is_open)), Vec::new());
        open.sort_by_key(|(_, origin)| (&origin.catalog, &origin.table));
        for of_table in
            open.chunk_by(|(_, a), (_, b)| (&a.catalog, &a.table) == (&b.catalog, &b.table))
        {
            let (places, origins): (Vec<_>, Vec<_>) = of_table.iter().copied().unzip();
            // The question would clear them.
            self.load_warnings(id)?;
            let digits = self.ask(|session| session.dialect.fractions(session, &origins))?;
            found.extend(places.into_iter().zip(digits).filter_map(|(at, it)| Some((at, it?))));
        }
        Ok(found)
    }
}
