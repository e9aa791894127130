//! A database's type, with the types that it is made of.

use std::sync::Arc;

use crate::types::JdbcType;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TypeDefinition {
    /// Without its schema, and without quotes.
    pub name: String,
    /// `None` for a built-in type.
    pub schema: Option<String>,
    /// How the database spells the type in a cast; `None` unless the database described it.
    pub spelling: Option<Arc<str>>,
    pub jdbc_type: JdbcType,
    pub form: Form,
    /// What separates values of this type in the literal of an array.
    pub delimiter: u8,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Scalar,
    /// With the type of its elements.
    Array(Arc<TypeDefinition>),
    Struct(Vec<Attribute>),
    /// A struct whose attributes have no known names or types.
    Record,
    /// With the type that it is based on.
    Distinct(Arc<TypeDefinition>),
    /// Only a name that the user gave, which the database has yet to look up.
    Named,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attribute {
    pub name: String,
    pub definition: Arc<TypeDefinition>,
}

impl TypeDefinition {
    /// A type that no database has described.
    pub fn undescribed(name: &str, jdbc_type: JdbcType, form: Form) -> Arc<Self> {
        let name = name.to_owned();
        Arc::new(Self { name, schema: None, spelling: None, jdbc_type, form, delimiter: b',' })
    }

    /// The type of a Rust value that is sent as `jdbc_type`.
    pub fn standard(jdbc_type: JdbcType) -> Arc<Self> {
        Self::undescribed(jdbc_type.name(), jdbc_type, Form::Scalar)
    }

    /// The type itself, or for a DISTINCT type the one that it is based on in the end.
    pub fn underlying(self: &Arc<Self>) -> &Arc<Self> {
        match &self.form {
            Form::Distinct(base) => base.underlying(),
            _ => self,
        }
    }

    pub fn is_same_type(&self, other: &Self) -> bool {
        self.name == other.name && self.schema == other.schema
    }

    pub fn qualified_name(&self) -> String {
        match &self.schema {
            Some(schema) => format!("{schema}.{}", self.name),
            None => self.name.clone(),
        }
    }
}
