//! What a result's columns mean beyond their cells.

use super::ResultSet;
use crate::error::Result;
use crate::rows::Meaning;
use crate::types::RowIdForm;

impl ResultSet {
    pub(in crate::jdbc) fn row_id_form(&self) -> Result<RowIdForm> {
        self.ensure_open()
            .map(|()| self.columns.list.first().map_or(RowIdForm::None, |it| it.row_ids))
    }

    #[inline]
    pub(super) fn meaning(&self, index: usize) -> Result<Meaning> {
        self.columns.list[index]
            .meaning
            .get()
            .map_or_else(|| self.find_meaning(index), |it| Ok(*it))
    }

    /// Only now, so that no other getter pays for the question.
    #[cold]
    fn find_meaning(&self, index: usize) -> Result<Meaning> {
        if let Some(core) = &self.statement {
            // For the columns' origins.
            self.get_meta_data()?;
            core.with(|it, session| session.find_meanings(it.id, &self.columns, index))?;
        }
        Ok(*self.columns.list[index].meaning.get_or_init(|| Meaning::Plain))
    }
}
