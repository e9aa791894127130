//! Asks the database about the types of columns, and about those that the user names.

use std::sync::Arc;

use super::Session;
use crate::dialect::{Cast, TypeId, TypeLookup};
use crate::error::{ErrorKind, Result, SqlError};
use crate::rows::{Argument, ColumnTypes, Columns};
use crate::sql::Plain;
use crate::types::{Form, TypeDefinition, Value, ValueRef};

const NO_SUCH_TYPE: &str = "42704";

impl Session {
    pub fn type_lookup(&self) -> Result<&'static dyn TypeLookup> {
        let lacking = || SqlError::unsupported("this database has no arrays or structured types");
        self.dialect.type_lookup().ok_or_else(lacking)
    }

    /// The inner error is a refusal of the question that did the connection's work no harm.
    fn try_to_ask<T>(
        &mut self,
        question: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Result<T>> {
        match self.ask(question) {
            Err(error) if !self.can_go_on() => Err(error),
            outcome => Ok(outcome),
        }
    }

    /// The columns' types as they are defined now. Only what cannot change is kept in `columns`.
    pub fn column_types(&mut self, columns: &Columns) -> Result<ColumnTypes> {
        let Some(lookup) = self.dialect.type_lookup() else { return Ok(ColumnTypes::default()) };
        let ids = match columns.type_ids.get() {
            Some(ids) => ids,
            None => match self.find_type_ids(lookup, columns)? {
                Some(found) => columns.type_ids.get_or_init(|| found),
                None => return Ok(ColumnTypes::default()),
            },
        };
        let types: ColumnTypes = self.ask(|session| lookup.definitions(session, ids))?.into();
        if types.iter().all(|found| found.as_ref().is_some_and(|it| it.schema.is_none())) {
            let _ = columns.fixed_types.set(Arc::clone(&types));
        }
        Ok(types)
    }

    /// The type that the database takes each marker for; none if it cannot tell. More `casts` are
    /// added for `values` where it needs them.
    pub(super) fn marker_types(
        &mut self,
        part: Plain<'_>,
        mut casts: Vec<Cast>,
        values: &[Argument<'_>],
    ) -> Result<ColumnTypes> {
        let Some(lookup) = self.dialect.type_lookup() else { return Ok(ColumnTypes::default()) };
        loop {
            match self.ask_with_plan(|session| lookup.marker_types(session, part, &casts)) {
                Ok(ids) => return Ok(self.ask(|it| lookup.definitions(it, &ids))?.into()),
                Err(error) if !self.can_go_on() => return Err(error),
                Err(error) if self.dialect.add_casts(&error, &mut casts, values) => {}
                // The statement itself will fail, in its own words.
                Err(error) if error.kind() == ErrorKind::Syntax => {
                    return Ok(ColumnTypes::default());
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn find_type_ids(
        &mut self,
        lookup: &dyn TypeLookup,
        columns: &Columns,
    ) -> Result<Option<Vec<TypeId>>> {
        if let Some(sql) = columns.source.get() {
            let lexis = self.lexis_for(sql)?;
            match self.try_to_ask(|it| lookup.result_types(it, sql, lexis, &columns.list))? {
                Ok(ids) if ids.len() == columns.list.len() => return Ok(Some(ids)),
                Ok(_) => {}
                Err(error) => self
                    .debug(format_args!("a result's types were not found: {}", error.sql_state())),
            }
        }
        let origins = columns.origins.get();
        origins.map(|origins| self.ask(|session| lookup.origin_types(session, origins))).transpose()
    }

    /// Makes a value of the named type. Before a value is refused, the type is looked up afresh.
    pub fn with_named_type<T>(
        &mut self,
        name: &str,
        make: impl Fn(&Arc<TypeDefinition>) -> Result<T>,
    ) -> Result<T> {
        let lookup = self.type_lookup()?;
        if let Some(Ok(value)) = self.caches.named_type(name).map(&make) {
            return Ok(value);
        }
        let unknown = || SqlError::new(NO_SUCH_TYPE, format!("there is no type named {name:?}"));
        let definition = match self.try_to_ask(|session| lookup.find(session, name))? {
            Ok(found) => found.ok_or_else(unknown)?,
            Err(error) if error.sql_state().starts_with("54") => return Err(error),
            Err(error) => return Err(unknown().with_next(error)),
        };
        self.caches.keep_named_type(name, &definition);
        make(&definition)
    }

    /// An array or struct as it is sent: with its type looked up, if that was only named.
    pub fn resolve(&mut self, value: ValueRef<'_>) -> Result<Value> {
        self.type_lookup()?;
        match value {
            ValueRef::Struct(record) if record.definition().form == Form::Named => self
                .with_named_type(&record.definition().name, |found| {
                    found.fit_attributes(record.get_attributes()).map(Value::Struct)
                }),
            ValueRef::Array(array) if array.base()?.form == Form::Named => {
                self.with_named_type(&array.base()?.name, |found| {
                    found.fit_elements(array.lower_bound()?, array.get_array()?).map(Value::Array)
                })
            }
            _ => Ok(value.to_value()),
        }
    }

    /// Holds each part of an array or struct to the rules for a parameter.
    #[cold]
    pub(super) fn check_parts(&mut self, parts: &[Value], number: usize) -> Result<()> {
        self.type_lookup()?;
        parts.iter().try_for_each(|part| self.storable(part.as_ref(), number).map(drop))
    }
}
