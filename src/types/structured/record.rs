//! JDBC's `Struct`.

use std::fmt;
use std::sync::Arc;

use super::extent::{Extent, load_large};
use super::{Attribute, Form, TypeDefinition};
use crate::error::Result;
use crate::types::{JdbcType, Value};

/// A value of a structured type. It holds its attributes, so it outlives its connection.
///
/// A clone shares the attributes. Structs are equal if their attributes are.
///
/// ```
/// use odbridge::{Struct, Value};
///
/// let address = Struct::new("address", vec!["Elm Street".into(), 12.into()])?;
/// assert_eq!(address.get_attributes()[1], Value::Integer(12));
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone)]
pub struct Struct(Arc<Data>);

struct Data {
    definition: Arc<TypeDefinition>,
    attributes: Vec<Value>,
    extent: Extent,
}

impl Struct {
    /// A struct of the type with that SQL name, made without a connection.
    ///
    /// The type is looked up, and the attributes are checked, when it is set as a parameter.
    pub fn new(type_name: &str, attributes: Vec<Value>) -> Result<Self> {
        Self::of(TypeDefinition::undescribed(type_name, JdbcType::Struct, Form::Named), attributes)
    }

    /// It leaves the attributes' number and types to `fit`.
    pub(crate) fn of(definition: Arc<TypeDefinition>, mut attributes: Vec<Value>) -> Result<Self> {
        load_large(&mut attributes)?;
        let extent = Extent::around(&attributes, false)?;
        Ok(Self(Arc::new(Data { definition, attributes, extent })))
    }

    pub(super) fn extent(&self) -> Extent {
        self.0.extent
    }

    /// About how many bytes its literal takes.
    pub(crate) fn size(&self) -> usize {
        self.0.extent.size()
    }

    pub(crate) fn definition(&self) -> &Arc<TypeDefinition> {
        &self.0.definition
    }

    /// The attributes' names and declared types; none unless the database described the type.
    pub(crate) fn declared_attributes(&self) -> &[Attribute] {
        match &self.0.definition.underlying().form {
            Form::Struct(attributes) => attributes,
            _ => &[],
        }
    }

    /// The type's name after that of its schema, such as `public.address`.
    pub fn get_sql_type_name(&self) -> String {
        self.0.definition.qualified_name()
    }

    /// The attributes, in the order of the type's definition.
    pub fn get_attributes(&self) -> &[Value] {
        &self.0.attributes
    }

    /// The attribute of exactly that name, if the database described the type and it has one.
    pub fn attribute(&self, name: &str) -> Option<&Value> {
        let position = self.declared_attributes().iter().position(|it| it.name == name)?;
        self.0.attributes.get(position)
    }
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        self.0.attributes == other.0.attributes
    }
}

impl fmt::Debug for Struct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", self.0.definition.name, self.0.attributes)
    }
}
