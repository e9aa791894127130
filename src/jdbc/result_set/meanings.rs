//! What a result's columns mean beyond their cells.

use super::ResultSet;
use crate::error::Result;
use crate::rows::Meaning;
use crate::types::{JdbcType, RowIdForm, Value};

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

    /// The columns that the database numbers, though the driver does not say so.
    pub(super) fn unflagged_identities(&self) -> Result<&[usize]> {
        let (columns, known) = (&self.columns, &self.columns.identities);
        let may_have_some = columns.list.iter().any(|it| it.jdbc_type == JdbcType::SmallInt);
        if let (None, Some(core), true) = (known.get(), &self.statement, may_have_some) {
            let found = core.with(|_, session| session.unflagged_identities(columns))?;
            known.get_or_init(|| found);
        }
        Ok(known.get().map_or(&[], Vec::as_slice))
    }

    /// The digits of the fractions that the driver hides.
    pub(super) fn hidden_fractions(&self) -> Result<&[(usize, u8)]> {
        let (columns, known) = (&self.columns, &self.columns.fractions);
        let may_have_some = columns.list.iter().any(|it| it.hidden_fraction);
        if let (None, Some(core), true) = (known.get(), &self.statement, may_have_some) {
            let found = core.with(|it, session| session.find_fractions(it.id, columns))?;
            known.get_or_init(|| found);
        }
        Ok(known.get().map_or(&[], Vec::as_slice))
    }

    /// What else the cell stands for, if its column has a second reading.
    #[cold]
    pub(super) fn second_value(&self, index: usize) -> Option<Value> {
        self.columns.list[index]
            .second_reading?
            .of(self.block.value(self.first_cell + index).ok()?)
    }

    /// Only now, so that no other getter pays for the question.
    #[cold]
    fn find_meaning(&self, index: usize) -> Result<Meaning> {
        if let Some(core) = &self.statement {
            self.load_origins()?;
            core.with(|it, session| session.find_meanings(it.id, &self.columns, index))?;
        }
        Ok(*self.columns.list[index].meaning.get_or_init(|| Meaning::Plain))
    }
}
