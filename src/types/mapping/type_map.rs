//! JDBC's type map.

use std::any::type_name;
use std::fmt;
use std::sync::Arc;

use super::name::{TypeName, lineage};
use super::scope::InForce;
use super::{CustomObject, Mapped, SqlData, input};
use crate::error::Result;
use crate::types::{Array, Form, Struct, TypeDefinition, Value, ValueRef};

/// Says which Rust type stands for which SQL type, for code that learns a value's type only when
/// it reads it. Code that knows the type needs no map: it calls `get`.
///
/// A name without a schema covers the types of that name in all schemas, and yields to one with a
/// schema. Case counts only inside double quotes. A clone is cheap.
///
/// ```
/// use odbridge::{Struct, TypeMap};
///
/// struct Cup { size: i32 }
/// odbridge::sql_data!(Cup = "shop.cup" { size });
///
/// let mut map = TypeMap::new();
/// map.insert::<Cup>();
///
/// let cup = Struct::new("shop.cup", vec![8.into()])?;
/// let order = Struct::new("shop.order", vec![cup.into(), "to go".into()])?;
/// let attributes = order.get_mapped_attributes(&map)?;
/// assert_eq!(attributes[0].downcast_ref::<Cup>().map(|cup| cup.size), Some(8));
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Default)]
pub struct TypeMap(Arc<Vec<Entry>>);

#[derive(Clone)]
struct Entry {
    sql_name: String,
    rust_name: &'static str,
    read: fn(ValueRef<'_>, &Arc<TypeDefinition>) -> Result<CustomObject>,
}

impl TypeMap {
    /// A map with no entries.
    pub fn new() -> Self {
        Self::default()
    }

    /// Maps `T`'s own SQL type to `T`, in place of any entry of that name.
    pub fn insert<T: SqlData + Send + 'static>(&mut self) -> &mut Self {
        self.insert_as::<T>(T::SQL_TYPE_NAME)
    }

    /// Maps the SQL type of that name to `T`, whichever `T` itself names.
    pub fn insert_as<T: SqlData + Send + 'static>(&mut self, sql_name: &str) -> &mut Self {
        self.remove(sql_name);
        Arc::make_mut(&mut self.0).push(Entry {
            sql_name: sql_name.to_owned(),
            rust_name: type_name::<T>(),
            read: |value, found| input::read::<T>(value, Some(found)).map(CustomObject::new),
        });
        self
    }

    /// Removes the entry of that name, and says whether there was one.
    pub fn remove(&mut self, sql_name: &str) -> bool {
        let name = TypeName::spelled(sql_name);
        let position = self.0.iter().position(|it| TypeName::spelled(&it.sql_name).is_same(&name));
        position.map(|position| Arc::make_mut(&mut self.0).remove(position)).is_some()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each entry's SQL name, with the name of its Rust type.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &'static str)> {
        self.0.iter().map(|entry| (entry.sql_name.as_str(), entry.rust_name))
    }

    /// The Rust type for a type that the catalog lists.
    pub(crate) fn rust_name(&self, schema: Option<&str>, name: &str) -> Option<&'static str> {
        self.find(&TypeName::stored(schema, name)).map(|entry| entry.rust_name)
    }

    fn find(&self, name: &TypeName<'_>) -> Option<&Entry> {
        let fit = |entry: &Entry| TypeName::spelled(&entry.sql_name).fit(name);
        let fitting = self.0.iter().filter_map(|entry| Some((fit(entry)?, entry)));
        fitting.max_by_key(|(fit, _)| *fit).map(|(_, entry)| entry)
    }

    /// The entry for the type, or else for the nearest that it is based on.
    fn nearest<'a>(
        &self,
        definition: &'a Arc<TypeDefinition>,
    ) -> Option<(&Entry, &'a Arc<TypeDefinition>)> {
        lineage(definition)
            .filter(|it| matches!(it.form, Form::Struct(_) | Form::Distinct(_) | Form::Named))
            .find_map(|it| Some((self.find(&TypeName::of(it))?, it)))
    }

    /// Whether the elements of an array of `base` are mapped.
    fn covers(&self, base: &Arc<TypeDefinition>) -> bool {
        self.nearest(base).is_some()
            || matches!(&base.underlying().form, Form::Array(inner) if self.covers(inner))
    }

    /// `declared` is the type of the value's place, which alone can tell a DISTINCT type.
    pub(crate) fn apply(
        &self,
        value: &Value,
        declared: Option<&Arc<TypeDefinition>>,
    ) -> Result<Mapped> {
        let found = match value {
            Value::Null => None,
            Value::Struct(record) => self.nearest(declared.unwrap_or(record.definition())),
            _ => declared.and_then(|declared| self.nearest(declared)),
        };
        match (found, value) {
            (Some((entry, definition)), _) => {
                let _in_force = InForce::put(self);
                (entry.read)(value.as_ref(), definition).map(Mapped::Object)
            }
            (None, Value::Array(array)) if self.covers(array.base()?) => {
                array.get_mapped_array(self).map(Mapped::Array)
            }
            _ => Ok(Mapped::Value(value.clone())),
        }
    }
}

impl fmt::Debug for TypeMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl Array {
    /// The elements, through `map`.
    pub fn get_mapped_array(&self, map: &TypeMap) -> Result<Vec<Mapped>> {
        self.get_mapped_array_with(1, usize::MAX, map)
    }

    /// Up to `count` elements from `index` on, through `map`.
    pub fn get_mapped_array_with(
        &self,
        index: u64,
        count: usize,
        map: &TypeMap,
    ) -> Result<Vec<Mapped>> {
        let elements = self.get_array_with(index, count)?;
        let declared = self.element_type()?;
        let apply = |(number, element): (u64, _)| {
            map.apply(element, Some(&declared))
                .map_err(|it| it.at(format_args!("element {number}")))
        };
        (index..).zip(elements).map(apply).collect()
    }
}

impl Struct {
    /// The attributes, through `map`.
    pub fn get_mapped_attributes(&self, map: &TypeMap) -> Result<Vec<Mapped>> {
        let apply = |(position, attribute): (usize, _)| {
            let declared = self.declared_attributes().get(position).map(|it| &it.definition);
            map.apply(attribute, declared).map_err(|error| {
                error.at(format_args!("attribute {} of {}", position + 1, self.get_sql_type_name()))
            })
        };
        self.get_attributes().iter().enumerate().map(apply).collect()
    }
}
