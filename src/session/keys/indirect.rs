//! Generated keys on a database whose INSERT has no plain RETURNING clause.

use std::sync::Arc;

use super::{GeneratedKeys, KeyCollector, choose};
use crate::dialect::{KeySource, TableColumn};
use crate::error::{Result, SqlError, state};
use crate::rows::{Argument, Block, Column, Columns};
use crate::session::execute::command::Command;
use crate::session::{Execution, Outcome, Registration, Request, Session, Usage};
use crate::sql::{Keys, Part, Plain, TableName};
use crate::types::{JdbcType, ValueRef};

impl Session {
    /// An INSERT into `table`, rewritten to give the wanted columns if it has any.
    pub(super) fn ask_for_keys(
        &mut self,
        source: KeySource,
        (part, parameters): (Plain<'_>, usize),
        table: &TableName,
        keys: &GeneratedKeys,
    ) -> Result<Option<Part>> {
        let (columns, types) = self.described_columns(table)?;
        let chosen = choose(&columns, keys)
            .map_err(|error| error.at(format_args!("table {}", table.sql)))?;
        let names = self.column_list(&chosen, "")?;
        let (after, outputs) = match (source, &chosen[..]) {
            (_, []) => return Ok(None),
            (KeySource::FinalTable, _) => {
                let before = format!("SELECT {names} FROM FINAL TABLE (");
                return Ok(Some(part.inside_for_keys(&before, ")")));
            }
            (KeySource::LastIdentity(query), [TableColumn { identity: true, .. }]) => {
                (query.to_owned(), 0)
            }
            // The table has a key, and the database generates none.
            (KeySource::LastIdentity(_), _) if *keys == GeneratedKeys::Automatic => {
                return Ok(None);
            }
            (KeySource::LastIdentity(_), _) => {
                return Err(SqlError::unsupported(
                    "this database gives only a table's identity column as a generated key",
                ));
            }
            (KeySource::OutputParameters, _) => (format!(" RETURNING {names} INTO"), chosen.len()),
            (KeySource::Lookup, _) => (String::new(), 0),
        };
        let typed = columns.iter().zip(types);
        let type_of = |it: &TableColumn| typed.clone().find(|(column, _)| column.name == it.name);
        let found = chosen.iter().filter_map(|it| type_of(it));
        let columns = found.map(|(column, kind)| (column.name.clone(), kind)).collect();
        let keys = match (source, &chosen[..]) {
            (KeySource::Lookup, [only]) => Keys::LookedUp { columns, numbered: only.identity },
            (KeySource::Lookup, _) => Keys::LookedUp { columns, numbered: false },
            _ => Keys::Indirect(columns),
        };
        Ok(Some(part.with_keys(&after, parameters..parameters + outputs, keys)))
    }

    /// ODBC's catalog calls do not say which column is numbered, and miss temporary tables.
    fn described_columns(
        &mut self,
        table: &TableName,
    ) -> Result<(Vec<TableColumn>, Vec<JdbcType>)> {
        let query = self.parse(&format!("SELECT * FROM {}", table.sql), false, false)?;
        let described = self.describe_statement(&query, &[])?.unwrap_or_default();
        let origins = described.origins.get().map_or(&[][..], Vec::as_slice);
        let listed = match origins.iter().any(|origin| origin.auto_increment) {
            true => Vec::new(),
            false => self.ask(|session| session.dialect.table_columns(session, table))?,
        };
        let columns = described.list.iter().zip(origins).map(|(column, origin)| {
            let name = column.label.clone();
            let primary_key = listed.iter().any(|it| it.primary_key && it.name == name);
            (TableColumn { name, identity: origin.auto_increment, primary_key }, column.jdbc_type)
        });
        Ok(columns.unzip())
    }

    /// Runs an INSERT that `ask_for_keys` gave key columns.
    #[cold]
    pub(super) fn insert_for_keys(
        &mut self,
        command: &mut Command,
        (part, columns): (&Part, &[(String, JdbcType)]),
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let mut own = Execution::default();
        let (count, row) = if self.facts.key_source == Some(KeySource::OutputParameters) {
            self.keys_from_outputs(command, (part, columns), request, &mut own)?
        } else {
            self.run_plainly(command, part, request, &mut own)?;
            last_identity(&mut own)?
        };
        out.outcomes.push_back(Outcome::Count(count));
        match count {
            0 => Ok(()),
            1 => out.keys.append(self.keys_of_row(columns, &row)?),
            _ => out.keys.append(KeyCollector::Incomplete),
        }
    }

    pub(super) fn keys_of_row(
        &self,
        columns: &[(String, JdbcType)],
        row: &Block,
    ) -> Result<KeyCollector> {
        let list = columns.iter().map(|(name, it)| Column::new(name, *it));
        let mut store = Box::new(self.new_store());
        store.push(row)?;
        Ok(KeyCollector::Collecting(Arc::new(Columns::new(list.collect())), store))
    }

    fn keys_from_outputs(
        &mut self,
        command: &mut Command,
        (part, columns): (&Part, &[(String, JdbcType)]),
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<(i64, Block)> {
        let mut arguments = request.arguments.to_vec();
        let mut usage = vec![Usage { set: true, ..Usage::default() }; arguments.len()];
        for &(_, kind) in columns {
            // What is described as a double may have more digits than one holds.
            let jdbc_type = if kind == JdbcType::Double { JdbcType::Numeric } else { kind };
            let output = Some(Registration { jdbc_type, scale: None });
            usage.push(Usage { output, ..Usage::default() });
            arguments.push(Argument::UNSET);
        }
        let request = &Request { arguments: &arguments, ..*request };
        self.run_with_bound_outputs(command, part, &usage, request, out)?;
        match (out.outcomes.pop_front(), out.call.outputs.take()) {
            (Some(Outcome::Count(count)), Some(outputs)) => Ok((count, outputs.row.block)),
            _ => Err(no_keys()),
        }
    }
}

/// Triggers may add results of their own, but the last is the key with the count.
fn last_identity(out: &mut Execution) -> Result<(i64, Block)> {
    let Some(Outcome::Rows(rows)) = out.outcomes.pop_back() else { return Err(no_keys()) };
    if (rows.block.rows(), rows.block.width()) != (1, 2) {
        return Err(no_keys());
    }
    let (key, mut row) = (rows.block.value(0)?, Block::default());
    // It comes as a decimal, whatever the column's type.
    row.push(key.to_i64().ok().filter(|_| !key.is_null()).map_or(key, ValueRef::Integer))?;
    row.end_row();
    Ok((rows.block.value(1)?.to_i64()?, row))
}

fn no_keys() -> SqlError {
    SqlError::new(state::GENERAL, "the INSERT ran, but the driver did not return its keys")
}
