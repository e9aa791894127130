//! What a row set needs to know of the table that it writes to.

use super::Session;
use crate::dialect::{RowKeys, RowLock};
use crate::error::{Result, SqlError, state};
use crate::sql::{Name, TableName, quote_identifier};

pub(crate) struct WritableTable {
    pub keys: RowKeys,
    /// Without qualifiers or quotes.
    pub own_name: String,
    /// The names of its columns, as SQL.
    pub columns: Vec<String>,
    pub lock: RowLock,
    /// `INSERT` takes a `RETURNING` clause.
    pub returning: bool,
    /// Without one, the generated keys are found by reading the rows.
    pub looks_up_keys: bool,
    pub default_values: &'static str,
}

impl Session {
    /// `text` is a name as SQL writes it, or else just one name. It is never taken as other SQL.
    pub fn writable_table(&mut self, text: &str) -> Result<WritableTable> {
        let (dialect, mark) = (self.dialect, self.facts.identifier_quote);
        let whole = || vec![Name { text: text.to_owned(), quoted: true }];
        let parts = TableName::parse(text, self.lexis_for(text)?).map_or_else(whole, |it| it.parts);
        let written = parts.iter().map(|name| match name.quoted {
            true => quote_identifier(&name.text, mark),
            false => Ok(name.text.clone()),
        });
        let table = TableName { sql: written.collect::<Result<Vec<_>>>()?.join("."), parts };
        let keys = self.ask(|database| dialect.row_keys(database, &table))?;
        if keys.columns.is_empty() {
            let message = format!("there is no table {}", table.sql);
            return Err(SqlError::new(state::NO_SUCH_TABLE, message));
        }
        let columns = keys.columns.iter().map(|name| quote_identifier(name, mark));
        Ok(WritableTable {
            columns: columns.collect::<Result<_>>()?,
            own_name: table.parts.last().map(|name| name.text.clone()).unwrap_or_default(),
            keys,
            lock: dialect.row_lock(),
            returning: self.facts.returning,
            looks_up_keys: dialect.key_lookup().is_some(),
            default_values: dialect.default_values(),
        })
    }
}
