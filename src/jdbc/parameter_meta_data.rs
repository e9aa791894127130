//! JDBC's `ParameterMetaData`.

use super::{Nullability, ParameterMode, no_such_index};
use crate::dialect::{DeclaredType, Mode};
use crate::error::{Result, SqlError};
use crate::session::CallParameter;
use crate::types::JdbcType;

/// What is known about a prepared statement's parameters, which count from 1.
///
/// Where the database does not infer a parameter's type, asking for it is
/// [`FeatureNotSupported`](crate::ErrorKind::FeatureNotSupported).
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let parameters = connection.prepare_statement("SELECT ? + ?")?.get_parameter_meta_data()?;
/// assert_eq!(parameters.get_parameter_count(), 2);
/// assert_eq!(parameters.get_parameter_mode(1)?, odbridge::ParameterMode::In);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ParameterMetaData {
    parameters: Vec<(ParameterMode, Option<DeclaredType>)>,
}

impl ParameterMetaData {
    pub(super) fn new(parameters: Vec<Option<DeclaredType>>) -> Self {
        let parameters = parameters.into_iter().map(|it| (ParameterMode::In, it));
        Self { parameters: parameters.collect() }
    }

    pub(super) fn of_routine(parameters: Vec<CallParameter>) -> Self {
        let mode = |mode| match mode {
            Some(Mode::In) => ParameterMode::In,
            Some(Mode::InOut) => ParameterMode::InOut,
            Some(Mode::Out) => ParameterMode::Out,
            None => ParameterMode::Unknown,
        };
        Self { parameters: parameters.into_iter().map(|it| (mode(it.mode), it.declared)).collect() }
    }

    /// A driver's description of a call says nothing of directions.
    pub(super) fn of_unknown_routine(mut self, returns_value: bool) -> Self {
        for (index, (mode, _)) in self.parameters.iter_mut().enumerate() {
            let is_result = returns_value && index == 0;
            *mode = if is_result { ParameterMode::Out } else { ParameterMode::Unknown };
        }
        self
    }

    fn parameter(&self, index: usize) -> Result<&(ParameterMode, Option<DeclaredType>)> {
        let found = self.parameters.get(index.wrapping_sub(1));
        found.ok_or_else(|| no_such_index("parameter", index, self.parameters.len()))
    }

    fn described(&self, index: usize) -> Result<&DeclaredType> {
        self.parameter(index)?.1.as_ref().ok_or_else(|| {
            SqlError::unsupported("the database does not infer the types of parameters")
        })
    }

    /// The number of parameters.
    pub fn get_parameter_count(&self) -> usize {
        self.parameters.len()
    }

    /// The type that the database expects.
    pub fn get_parameter_type(&self, index: usize) -> Result<JdbcType> {
        self.described(index).map(|found| found.jdbc_type)
    }

    /// The name of the type that the database expects.
    pub fn get_parameter_type_name(&self, index: usize) -> Result<&str> {
        self.described(index).map(|found| found.name.as_str())
    }

    /// The direction in which the value travels.
    pub fn get_parameter_mode(&self, index: usize) -> Result<ParameterMode> {
        self.parameter(index).map(|(mode, _)| *mode)
    }

    /// The digits, characters or bytes that the type holds.
    pub fn get_precision(&self, index: usize) -> Result<u32> {
        self.described(index).map(|found| found.precision)
    }

    /// The digits after the point.
    pub fn get_scale(&self, index: usize) -> Result<i32> {
        self.described(index).map(|found| found.scale)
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
