//! The columns whose types the driver hides, and the arrays and structs in them.

use std::cell::OnceCell;
use std::sync::Arc;

use super::{ColumnIndex, Feed, ResultSet};
use crate::error::Result;
use crate::jdbc::shared::Shared;
use crate::rows::{Block, Column, ColumnTypes, Columns, RowStore};
use crate::session::{Rows, Session};
use crate::types::{Array, JdbcType, TypeDefinition, TypeMap, Value, ValueRef};

#[derive(Default)]
pub(super) struct KnownTypes {
    /// Whom to ask, if the result has no statement.
    connection: Option<Arc<Shared>>,
    found: OnceCell<ColumnTypes>,
    /// The array that the result lists. Its cells are only the text of some elements.
    array: Option<Array>,
    /// A row set's own, in place of the connection's.
    pub map: Option<TypeMap>,
}

impl ResultSet {
    /// Lets a result without a statement ask about its types.
    pub(in crate::jdbc) fn asking(mut self, connection: &Arc<Shared>) -> Self {
        self.types.connection = Some(Arc::clone(connection));
        self
    }

    /// `None` if the result never had a connection.
    pub(super) fn ask<T>(
        &self,
        question: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<Option<T>> {
        let own = self.statement.as_ref().map(|core| &core.shared);
        let connection = own.or(self.types.connection.as_ref());
        connection.map(|shared| shared.with(|state| question(&mut state.session))).transpose()
    }

    /// The columns' types as the database declares them. It is asked at most once for a result.
    pub(super) fn column_types(&self) -> Result<&ColumnTypes> {
        if let Some(known) = self.types.found.get().or(self.columns.fixed_types.get()) {
            return Ok(known);
        }
        if let (Feed::Command, Some(core)) = (&self.feed, &self.statement) {
            core.with(|it, session| session.describe_origins(it.id, &self.columns))?;
        }
        let found = self.ask(|session| session.column_types(&self.columns))?;
        Ok(self.types.found.get_or_init(|| found.unwrap_or_default()))
    }

    /// The type of the column at `index`, from 0, if it can be found. A DISTINCT type is kept.
    pub(crate) fn declared_type(&self, index: usize) -> Result<Option<&Arc<TypeDefinition>>> {
        Ok(self.column_types()?.get(index).and_then(Option::as_ref))
    }

    /// The value of a cell whose type is hidden; `None` for any other cell, and for NULL.
    #[inline]
    pub(super) fn hidden_value(&self, index: usize) -> Result<Option<Value>> {
        if !self.columns.list[index].hidden_type {
            return Ok(None);
        }
        self.convert(index, |value| match value {
            ValueRef::Null => Ok(None),
            _ => match &self.types.array {
                Some(array) => {
                    let number = self.block.value(self.first_cell)?.to_i64()?;
                    Ok(array.get_array_with(number as u64, 1)?.first().cloned())
                }
                None => {
                    let (text, declared) = (value.to_text()?, self.declared_type(index)?);
                    // Inside an array or a struct it stays text, which the database takes back.
                    let is_bit = |it: &TypeDefinition| it.schema.is_none() && it.name == "bit";
                    if text.len() == 1 && declared.is_some_and(|it| is_bit(it.underlying())) {
                        return Ok(Some((text == "1").into()));
                    }
                    declared.map(|it| it.parse(&text)).transpose()
                }
            },
        })
    }

    /// An array or struct as it is sent; any other value as it is.
    pub(super) fn resolve(&self, value: ValueRef<'_>) -> Result<Value> {
        let resolved = match value {
            ValueRef::Array(_) | ValueRef::Struct(_) => self.ask(|it| it.resolve(value))?,
            _ => None,
        };
        Ok(resolved.unwrap_or_else(|| value.to_value()))
    }

    /// Reads a column as an array. It fails with 0A000 on a database that has none.
    pub fn get_array(&self, column: impl ColumnIndex) -> Result<Option<Array>> {
        let index = self.readable_index(column)?;
        if !self.columns.list[index].hidden_type {
            self.ask(|session| session.type_lookup())?;
        }
        self.get(index + 1)
    }

    /// Sets a column to an ARRAY. See [`update_object`](Self::update_object).
    pub fn update_array(&mut self, column: impl ColumnIndex, value: &Array) -> Result<()> {
        self.update_object(column, value)
    }
}

impl Array {
    /// The elements as a scrollable result: `INDEX`, from 1, and `VALUE`.
    pub fn get_result_set(&self) -> Result<ResultSet> {
        self.get_result_set_with(1, usize::MAX)
    }

    /// As [`get_result_set`](Self::get_result_set), for up to `count` elements from `index` on.
    pub fn get_result_set_with(&self, index: u64, count: usize) -> Result<ResultSet> {
        let (mut store, mut block) = (RowStore::new(usize::MAX), Block::default());
        for (number, element) in (index as i64..).zip(self.get_array_with(index, count)?) {
            block.push(ValueRef::Integer(number))?;
            block.push(element.as_ref())?;
            block.end_row();
            if block.is_full() {
                store.push(&block)?;
                block.clear();
            }
        }
        store.push(&block)?;
        let element = self.element_type()?;
        let value = Column {
            type_name: Some(element.underlying().name.clone()),
            hidden_type: true,
            ..Column::new("VALUE", element.underlying().jdbc_type)
        };
        let position = Column { precision: 10, ..Column::new("INDEX", JdbcType::Integer) };
        let columns = Columns::new(vec![position, value]);
        let _ = columns.fixed_types.set([None, Some(element)].into());
        let mut result = ResultSet::detached(Rows::stored(Arc::new(columns), store)?).scrollable();
        result.types.array = Some(self.clone());
        Ok(result)
    }
}
