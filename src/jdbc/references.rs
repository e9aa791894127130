//! Values that point elsewhere: row ids and DATALINKs.

use super::{ColumnIndex, ParameterIndex, PreparedStatement, ResultSet, RowIdLifetime};
use crate::error::Result;
use crate::types::{JdbcType, RowId, RowIdForm, ValueRef};

impl RowIdLifetime {
    pub(super) fn of(form: RowIdForm) -> Self {
        match form {
            RowIdForm::None => Self::Unsupported,
            // Compacting the database may renumber the rows, which it cannot do under a transaction.
            RowIdForm::Number => Self::ValidTransaction,
            // Any update moves the row.
            RowIdForm::Place => Self::ValidOther,
        }
    }
}

impl PreparedStatement {
    /// Sets a parameter to a row id. Fails with 0A000 if the database has none.
    pub fn set_row_id(&mut self, index: impl ParameterIndex, id: RowId) -> Result<()> {
        let id = self.core.with(|_, session| session.facts.row_ids.read(ValueRef::RowId(id)))?;
        self.set_object(index, id)
    }

    /// Sets a parameter to a DATALINK, which is sent as the text given. Fails with 22018 unless
    /// that is an absolute URL.
    pub fn set_url(&mut self, index: impl ParameterIndex, url: &str) -> Result<()> {
        self.set_object_with(index, url, JdbcType::DataLink, None)
    }
}

impl ResultSet {
    /// Sets a column to a row id. See [`update_object`](Self::update_object).
    pub fn update_row_id(&mut self, column: impl ColumnIndex, id: RowId) -> Result<()> {
        let id = self.row_id_form()?.read(ValueRef::RowId(id))?;
        self.update_object(column, id)
    }
}
