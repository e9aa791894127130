//! JDBC's `ParameterMetaData`.

use super::{Nullability, ParameterMode, no_such_index};
use crate::dialect::standard_type;
use crate::error::{Result, SqlError};
use crate::odbc::Description;
use crate::types::JdbcType;

/// What is known about a prepared statement's parameters, which count from 1.
///
/// Where the database does not infer a parameter's type, asking for it is
/// [`FeatureNotSupported`](crate::ErrorKind::FeatureNotSupported).
#[derive(Clone, Debug)]
pub struct ParameterMetaData {
    parameters: Vec<Option<Description>>,
}

impl ParameterMetaData {
    pub(super) fn new(parameters: Vec<Option<Description>>) -> Self {
        Self { parameters }
    }

    fn parameter(&self, index: usize) -> Result<Option<Description>> {
        let found = self.parameters.get(index.wrapping_sub(1));
        found.copied().ok_or_else(|| no_such_index("parameter", index, self.parameters.len()))
    }

    fn described(&self, index: usize) -> Result<Description> {
        self.parameter(index)?.ok_or_else(|| {
            SqlError::unsupported("the database does not infer the types of parameters")
        })
    }

    /// The number of parameters.
    pub fn get_parameter_count(&self) -> usize {
        self.parameters.len()
    }

    /// The type that the database expects.
    pub fn get_parameter_type(&self, index: usize) -> Result<JdbcType> {
        self.described(index).map(|found| match standard_type(found.sql_type) {
            JdbcType::LongVarChar => JdbcType::VarChar,
            other => other,
        })
    }

    /// The name of the type that the database expects.
    pub fn get_parameter_type_name(&self, index: usize) -> Result<&str> {
        self.get_parameter_type(index).map(JdbcType::name)
    }

    /// The direction in which the value travels.
    pub fn get_parameter_mode(&self, index: usize) -> Result<ParameterMode> {
        self.parameter(index).map(|_| ParameterMode::In)
    }

    /// The digits, characters or bytes that the type holds.
    pub fn get_precision(&self, index: usize) -> Result<u32> {
        self.described(index).map(|found| u32::try_from(found.size).unwrap_or(0))
    }

    /// The digits after the point.
    pub fn get_scale(&self, index: usize) -> Result<i32> {
        self.described(index).map(|found| found.digits.max(0).into())
    }

    /// Whether NULL is allowed, which no driver knows before the statement runs.
    pub fn is_nullable(&self, index: usize) -> Result<Nullability> {
        self.parameter(index).map(|_| Nullability::Unknown)
    }

    /// Whether the type holds negative numbers.
    pub fn is_signed(&self, index: usize) -> Result<bool> {
        self.get_parameter_type(index).map(JdbcType::is_numeric)
    }
}
