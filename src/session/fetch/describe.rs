//! Learns the columns of a result, and the columns and parameters of a statement not yet run.

use std::sync::Arc;

use super::Cursor;
use super::decode::Decoder;
use super::reader::Reader;
use crate::dialect::{Cast, DeclaredType, Decode, Dialect, Probe, jdbc_type_of};
use crate::error::{ErrorKind, Result};
use crate::odbc::{self, Description, Field};
use crate::rows::{Argument, Column, Columns, Origin};
use crate::session::execute::command::Command;
use crate::session::execute::exact::{Wrapped, unwrap};
use crate::session::{Session, StatementId};
use crate::sql::{Part, Sql, TableName, quote_identifier};
use crate::types::JdbcType;

impl Session {
    /// Leaves a reader for the handle's current result in the command.
    pub(in crate::session) fn start_reading<'c>(
        &mut self,
        command: &'c mut Command,
        width: usize,
    ) -> Result<&'c mut Reader> {
        let wrapped = command.wrapped.as_deref();
        let width = wrapped.map_or(width, |it| it.spelled.len());
        let in_doubt = std::mem::take(&mut command.shape_in_doubt) || self.driver.shape_may_change;
        let kept = match command.reader.take() {
            Some(reader)
                if self.still_fits(&reader, &mut command.statement, width, in_doubt)? =>
            {
                Some(reader)
            }
            _ => None,
        };
        let mut reader = match kept {
            Some(reader) => reader,
            None => {
                let sql = unwrap(&command.sql, command.around.as_ref());
                self.describe(&mut command.statement, width, &sql, wrapped)?
            }
        };
        reader.rewind();
        self.refresh_zone(&mut reader)?;
        Ok(command.reader.insert(reader))
    }

    /// Any statement can change the zone, even from inside a function, so it is asked each time.
    pub(in crate::session) fn refresh_zone(&mut self, reader: &mut Reader) -> Result<()> {
        if reader.readings.iter().any(|reading| reading.decode == Decode::SessionTimestamp) {
            let dialect = self.dialect;
            reader.decoder.zone = match dialect.time_zone(self)? {
                None => (self.driver.time_zone)(self)?,
                known => known,
            };
        }
        Ok(())
    }

    fn still_fits(
        &mut self,
        reader: &Reader,
        statement: &mut odbc::Statement,
        width: usize,
        in_doubt: bool,
    ) -> Result<bool> {
        if reader.descriptions.len() != width {
            return Ok(false);
        }
        if in_doubt {
            for (index, (known, column)) in
                reader.descriptions.iter().zip(&reader.columns.list).enumerate()
            {
                if !statement.column_is(reader.columns.place(index), &column.label, *known)?
                    || column.local_instants != self.is_local(column)?
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn is_local(&mut self, column: &Column) -> Result<bool> {
        let may_be = column.jdbc_type == JdbcType::Timestamp && !self.facts.zoned_types;
        Ok(may_be && self.has_local_instants()?)
    }

    pub(in crate::session) fn describe(
        &mut self,
        statement: &mut odbc::Statement,
        width: usize,
        sql: &str,
        wrapped: Option<&Wrapped>,
    ) -> Result<Reader> {
        statement.unbind_columns()?;
        let (mut columns, mut descriptions, mut readings) = (Vec::new(), Vec::new(), Vec::new());
        for place in 0..width {
            let index = wrapped.map_or(place, |it| it.wrapper.described_at[place]);
            let (label, description) = statement.describe_column(index)?;
            let (dialect, driver) = (self.dialect, self.driver.read_column);
            let probe = Probe { label, description, statement, index, database: self };
            let (mut column, mut reading) = dialect.read_column(probe, driver)?;
            if let Some(wrapped) = wrapped.filter(|it| it.spelled[place]) {
                reading = wrapped.reads.reading(reading);
            }
            if self.driver.is_stranger {
                reading.suit_stranger(&self.driver, description, statement.value_encoding);
            }
            column.local_instants = self.is_local(&column)?;
            column.row_ids = self.facts.row_ids;
            columns.push(column);
            descriptions.push(description);
            readings.push(reading);
        }
        let columns = Arc::new(Columns {
            described_at: wrapped.map(|it| it.wrapper.described_at.clone()).unwrap_or_default(),
            origins: wrapped.and_then(|it| it.origins.clone()).map(Into::into).unwrap_or_default(),
            source: unwrap(sql, wrapped.and_then(|it| it.wrapper.around.as_ref())).into(),
            ..Columns::new(columns)
        });
        let decoder = Decoder::new(statement.value_encoding, self.driver.decimal_comma);
        Ok(Reader::new(columns, descriptions, readings, self.driver.recovery, decoder))
    }

    /// Fills in the origins of `columns`, if they are those of the command's open result.
    pub fn describe_origins(&mut self, id: StatementId, columns: &Arc<Columns>) -> Result<()> {
        self.with_command(id, |session, command| match (&command.cursor, &command.reader) {
            (Cursor::Open(_), Some(reader)) if Arc::ptr_eq(&reader.columns, columns) => {
                session.wire.ensure_connected()?;
                load_origins(&mut command.statement, columns)
                    .map_err(|error| session.diagnose(error))
            }
            _ => Ok(()),
        })
    }

    /// The columns that a statement would return, found without running it.
    pub fn describe_statement(
        &mut self,
        sql: &Sql,
        arguments: &[Argument<'_>],
    ) -> Result<Option<Arc<Columns>>> {
        let gives_rows = |part: &&Part| part.reads() || part.is_returning();
        let Some(part) = sql.parts.first().filter(gives_rows) else { return Ok(None) };
        self.inspect(part, arguments, |session, Command { statement, sql, .. }| {
            let width = statement.column_count()?;
            let columns = session.describe(statement, width, sql, None)?.columns;
            load_origins(statement, &columns)?;
            Ok((width > 0).then_some(columns))
        })
    }

    /// The type of each parameter, where the driver can be trusted to know it.
    pub fn describe_parameters(&mut self, sql: &Sql) -> Result<Vec<Option<DeclaredType>>> {
        let mut found = vec![None; sql.parameter_count];
        let untyped = vec![Argument::UNSET; sql.parameter_count];
        let ([part], true) = (&sql.parts[..], self.driver.describes_parameters) else {
            return Ok(found);
        };
        let outcome = self.inspect(part, &untyped, |session, Command { statement, .. }| {
            for (index, marker) in part.markers.iter().enumerate().rev() {
                let description = statement.describe_parameter(index)?;
                found[marker.parameter] = Some(declared(session.dialect, description));
            }
            Ok(())
        });
        match outcome {
            Err(error) if error.kind() != ErrorKind::FeatureNotSupported => return Err(error),
            _ => {}
        }
        // The driver knows only ODBC's types.
        if let Some(plain) = part.plain().filter(|it| !it.markers.is_empty()) {
            let count = part.markers.len();
            let types =
                self.marker_types(plain, vec![Cast::Any; count], &vec![Argument::UNSET; count])?;
            for (marker, definition) in part.markers.iter().zip(types.iter()).rev() {
                if let (Some(known), Some(definition)) = (&mut found[marker.parameter], definition)
                {
                    known.jdbc_type = definition.underlying().jdbc_type;
                    known.name.clone_from(&definition.name);
                }
            }
        }
        Ok(found)
    }

    fn inspect<T>(
        &mut self,
        part: &Part,
        arguments: &[Argument<'_>],
        mut look: impl FnMut(&mut Self, &mut Command) -> Result<T>,
    ) -> Result<T> {
        let inspect = |session: &mut Self| {
            session.drain_open_result(None)?;
            session.protect()?;
            let mut command = session.new_command()?;
            command.statement.buffered = false;
            let seen = session.prepare_and(&mut command, part, arguments, |session, command| {
                look(session, command).map_err(|error| session.diagnose(error))
            });
            command.discard_after(seen)
        };
        self.ask_with_plan(inspect)
    }

    /// As `ask`, for a question that takes a named plan. Only a transaction keeps a pooler on one
    /// session.
    pub(in crate::session) fn ask_with_plan<T>(
        &mut self,
        question: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.driver.named_plans || self.in_transaction()? {
            return self.ask(question);
        }
        self.atomically(|session| session.ask(question))
    }

    /// The columns that the database numbers, though the driver does not say so.
    pub fn unflagged_identities(&mut self, columns: &Columns) -> Result<Vec<usize>> {
        let Some(origins) = columns.origins.get().filter(|_| !self.driver.flags_small_identities)
        else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        let (mut listed, mut listed_for) = (Vec::new(), String::new());
        for (index, (column, origin)) in columns.list.iter().zip(origins).enumerate() {
            if column.jdbc_type != JdbcType::SmallInt || origin.table.is_empty() {
                continue;
            }
            let quote = |name| quote_identifier(name, self.facts.identifier_quote);
            let sql = format!("{}.{}", quote(&origin.schema)?, quote(&origin.table)?);
            if sql != listed_for {
                let table = TableName { sql, parts: Vec::new() };
                listed = self.ask(|session| session.dialect.table_columns(session, &table))?;
                listed_for = table.sql;
            }
            found.extend(
                listed.iter().any(|it| it.identity && it.name == origin.name).then_some(index),
            );
        }
        Ok(found)
    }
}

fn declared(dialect: &dyn Dialect, found: Description) -> DeclaredType {
    let jdbc_type = match jdbc_type_of(dialect, found.sql_type, "") {
        JdbcType::LongVarChar => JdbcType::VarChar,
        other => other,
    };
    DeclaredType {
        jdbc_type,
        name: jdbc_type.name().into(),
        precision: u32::try_from(found.size).unwrap_or(0),
        scale: found.digits.max(0).into(),
    }
}

pub(in crate::session) fn load_origins(
    statement: &mut odbc::Statement,
    columns: &Columns,
) -> Result<()> {
    if columns.origins.get().is_none() {
        let origins = (columns.list.iter().enumerate())
            .map(|(index, column)| origin(statement, columns.place(index), column))
            .collect::<Result<_>>()?;
        let _ = columns.origins.set(origins);
    }
    Ok(())
}

fn origin(statement: &mut odbc::Statement, index: usize, column: &Column) -> Result<Origin> {
    /// ODBC lets a driver lack a field, and some do not say that this is why they fail.
    fn optional<T: Default>(outcome: Result<T>) -> Result<T> {
        match outcome {
            Err(error) if matches!(error.sql_state(), "HY091" | "HYC00" | "IM001") => {
                Ok(T::default())
            }
            Err(error) if error.message().ends_with("gave no reason") => Ok(T::default()),
            outcome => outcome,
        }
    }
    let mut text = |field| optional(statement.column_text(index, field));
    let mut origin = Origin {
        name: text(Field::BaseColumnName)?,
        table: text(Field::BaseTableName)?,
        schema: text(Field::SchemaName)?,
        catalog: text(Field::CatalogName)?,
        type_name: column.type_name.clone().map_or_else(|| text(Field::TypeName), Ok)?,
        ..Origin::default()
    };
    let mut number = |field| optional(statement.column_number(index, field).map(Some));
    origin.nullable =
        number(Field::Nullable)?.filter(|code| matches!(code, 0 | 1)).map(|code| code == 1);
    #[cfg(feature = "arrow")]
    {
        origin.precision = number(Field::Precision)?;
    }
    origin.auto_increment = number(Field::AutoUniqueValue)? == Some(1);
    origin.case_sensitive = number(Field::CaseSensitive)? == Some(1);
    origin.currency =
        number(Field::FixedPrecScale)? == Some(1) && origin.type_name.contains("money");
    origin.unsigned = number(Field::Unsigned)? == Some(1);
    origin.unsearchable = number(Field::Searchable)? == Some(0);
    Ok(origin)
}
