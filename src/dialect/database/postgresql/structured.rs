//! Arrays, composites and domains: their definitions, and the casts that send them.

mod result_types;

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use super::catalog::built_in_type;
use super::values;
use crate::dialect::{Cast, Database, Row, TypeId, TypeLookup};
use crate::error::{Result, SqlError, state};
use crate::rows::{Column, Origin};
use crate::sql::{Lexis, Plain};
use crate::types::{Array, Attribute, Form, JdbcType, TypeDefinition, ValueRef};

/// The given types and all that they are made of: a row for each, or for each of its attributes.
const DEFINITIONS: &str = "WITH RECURSIVE used (oid) AS (SELECT unnest(CAST(? AS oid[])) UNION \
       SELECT part.oid FROM used JOIN pg_catalog.pg_type t USING (oid), LATERAL ( \
         VALUES (t.typbasetype), (t.typelem) UNION ALL SELECT atttypid \
         FROM pg_catalog.pg_attribute WHERE attrelid = t.typrelid AND attnum > 0) part (oid)) \
     SELECT t.oid::int8, t.typname, n.nspname, format('%I.%I', n.nspname, t.typname), \
       t.typtype::text, ascii(t.typdelim::text), t.typbasetype::int8, \
       CASE WHEN t.typinput = 'array_in'::regproc THEN t.typelem::int8 END, \
       a.attname, a.atttypid::int8 \
     FROM used JOIN pg_catalog.pg_type t USING (oid) \
     JOIN pg_catalog.pg_namespace n ON n.oid = t.typnamespace \
     LEFT JOIN pg_catalog.pg_attribute a \
       ON a.attrelid = t.typrelid AND a.attnum > 0 AND NOT a.attisdropped \
     ORDER BY t.oid, a.attnum";

/// Levels of types within types. Values have a lower limit of their own.
const MAX_NESTING: usize = 100;

pub(super) struct PostgresTypes;

impl TypeLookup for PostgresTypes {
    fn result_types(
        &self,
        database: &mut dyn Database,
        sql: &str,
        lexis: Lexis,
        columns: &[Column],
    ) -> Result<Vec<TypeId>> {
        result_types::of_statement(database, sql, lexis, columns)
    }

    fn marker_types(
        &self,
        database: &mut dyn Database,
        part: Plain<'_>,
        casts: &[Cast],
    ) -> Result<Vec<TypeId>> {
        const TYPES: &str = "SELECT unnest(parameter_types)::oid::int8 \
             FROM pg_catalog.pg_prepared_statements WHERE name = 'odbridge_described'";
        let numbered = |(index, cast): (usize, &Cast)| match cast {
            Cast::To(name) => format!("CAST(${} AS {name})", index + 1),
            _ => format!("${}", index + 1),
        };
        let text = part.with_literals(&Vec::from_iter(casts.iter().enumerate().map(numbered))).text;
        database.execute(&format!("PREPARE odbridge_described AS {text}"))?;
        let types = database.query(TYPES, &[]);
        let freed = database.execute("DEALLOCATE odbridge_described");
        types.and_then(|rows| freed.and(rows.iter().map(|row| row.get(0)).collect()))
    }

    fn origin_types(&self, database: &mut dyn Database, origins: &[Origin]) -> Result<Vec<TypeId>> {
        result_types::of_origins(database, origins)
    }

    fn definitions(
        &self,
        database: &mut dyn Database,
        ids: &[TypeId],
    ) -> Result<Vec<Option<Arc<TypeDefinition>>>> {
        let rows = database.query(DEFINITIONS, &[&list(ids)?])?;
        let types = rows.chunk_by(|one, next| one.0.first() == next.0.first());
        let rows = types.map(|rows| Ok((rows[0].get(0)?, rows))).collect::<Result<_>>()?;
        let mut builder = Builder { rows, built: HashMap::new() };
        let build = |id: &TypeId| match builder.rows.contains_key(id) {
            true => builder.build(*id, 0).map(|(definition, _)| Some(definition)),
            false => Ok(None),
        };
        ids.iter().map(build).collect()
    }

    fn find(&self, database: &mut dyn Database, name: &str) -> Result<Option<Arc<TypeDefinition>>> {
        const FIND: &str = "SELECT t::oid::int8, format_type(t, -1) FROM to_regtype(?) t";
        let found = database.first(FIND, &[standard_name(name)])?;
        let Some(id) = found.get(0)? else { return Ok(None) };
        let mut definition = self.definitions(database, &[id])?.pop().flatten();
        // A name without a schema goes on following the search path.
        if let Some(definition) = definition.as_mut().filter(|_| !name.contains('.')) {
            Arc::make_mut(definition).spelling = Some(found.get::<&str>(1)?.into());
        }
        Ok(definition)
    }
}

/// JDBC's names that the server does not know.
fn standard_name(name: &str) -> &str {
    match name.to_ascii_lowercase().as_str() {
        "double" => "float8",
        "tinyint" => "int2",
        "binary" | "varbinary" | "longvarbinary" => "bytea",
        "longvarchar" => "text",
        _ => name,
    }
}

/// The literal of an array, to pass as one parameter.
fn list<T: crate::types::ToSql>(items: &[T]) -> Result<String> {
    Ok(ValueRef::Array(&Array::from_slice(items)?).to_string())
}

struct Builder<'a> {
    rows: HashMap<TypeId, &'a [Row]>,
    /// Each with its levels of nesting.
    built: HashMap<TypeId, (Arc<TypeDefinition>, usize)>,
}

impl Builder<'_> {
    fn build(&mut self, id: TypeId, depth: usize) -> Result<(Arc<TypeDefinition>, usize)> {
        let known = self.built.get(&id);
        if depth + known.map_or(0, |(_, levels)| *levels) > MAX_NESTING {
            let message = format!("types are nested more than {MAX_NESTING} levels deep");
            return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
        }
        if let Some(known) = known {
            return Ok(known.clone());
        }
        let missing = || SqlError::new(state::GENERAL, format!("the catalog lacks type {id}"));
        let rows = *self.rows.get(&id).ok_or_else(missing)?;
        let (row, mut levels) = (&rows[0], 0);
        let mut part = |id| {
            let (definition, below) = self.build(id, depth + 1)?;
            levels = levels.max(below + 1);
            Ok::<_, SqlError>(definition)
        };
        let (name, schema): (String, String) = (row.get(1)?, row.get(2)?);
        let schema = (schema != "pg_catalog").then_some(schema);
        let (jdbc_type, form) = match (row.get(4)?, row.get(7)?) {
            ("d", _) => (JdbcType::Distinct, Form::Distinct(part(row.get(6)?)?)),
            (_, Some(element)) => (JdbcType::Array, Form::Array(part(element)?)),
            ("c", _) => {
                let mut attributes = Vec::new();
                for row in rows {
                    if let Some(name) = row.get(8)? {
                        attributes.push(Attribute { name, definition: part(row.get(9)?)? });
                    }
                }
                (JdbcType::Struct, Form::Struct(attributes))
            }
            ("p", _) if name == "record" => (JdbcType::Struct, Form::Record),
            _ if schema.is_none() => (built_in_type(&name), Form::Scalar),
            _ => (JdbcType::VarChar, Form::Scalar),
        };
        let (spelling, delimiter) = (Some(row.get::<&str>(3)?.into()), row.get(5)?);
        let definition = TypeDefinition { name, schema, spelling, jdbc_type, form, delimiter };
        Ok(self.built.entry(id).or_insert((Arc::new(definition), levels)).clone())
    }
}

/// An array of text stays untyped, as text does. So does a record, which has no input.
pub(super) fn cast(value: ValueRef<'_>) -> Cast {
    let (definition, suffix) = match value {
        ValueRef::Struct(record) => (Some(record.definition()), ""),
        ValueRef::Array(array) => (array.base().ok(), "[]"),
        _ => (None, ""),
    };
    let name = definition.filter(|it| it.form != Form::Record).and_then(|it| {
        let standard = || Some(values::type_name(it.jdbc_type)).filter(|name| *name != "text");
        it.spelling.as_deref().or_else(standard)
    });
    name.map_or_else(|| cast_of_others(value), |name| Cast::To(keep(format!("{name}{suffix}"))))
}

/// An array of the values that JDBC has no type for is cast as each of them is.
fn cast_of_others(value: ValueRef<'_>) -> Cast {
    match value {
        ValueRef::Array(array) => match array.get_base_type() {
            Ok(JdbcType::Other | JdbcType::RowId) => {
                let first =
                    array.get_array().ok().and_then(|all| all.iter().find(|it| !it.is_null()));
                first.map_or(Cast::None, |it| cast_of_others(it.as_ref()))
            }
            _ => Cast::None,
        },
        ValueRef::Uuid(_) => Cast::Preferably("uuid[]"),
        ValueRef::Json(_) => Cast::Preferably("jsonb[]"),
        ValueRef::RowId(_) => Cast::To("tid[]"),
        _ => Cast::None,
    }
}

/// Keeps each name for good, so that a cast stays a plain copy. All are of types that exist.
fn keep(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name.as_str()).copied().unwrap_or_else(|| {
        let kept = &*name.leak();
        names.insert(kept);
        kept
    })
}
