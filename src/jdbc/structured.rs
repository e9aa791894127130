//! Making arrays and structs, and passing them to statements.

use super::{CallableStatement, Connection, ParameterIndex, PreparedStatement};
use crate::error::{Result, SqlError};
use crate::types::{Array, Form, Struct, ToSql, Value};

fn values_of<T: ToSql>(items: impl IntoIterator<Item = T>, what: &str) -> Result<Vec<Value>> {
    let value = |(number, item): (usize, T)| match item.to_sql() {
        Ok(argument) => Ok(argument.value().to_value()),
        Err(error) => Err(error.at(format_args!("{what} {number}"))),
    };
    (1..).zip(items).map(value).collect()
}

impl Connection {
    /// Makes an array whose elements are of the type with that SQL name.
    ///
    /// An element that is itself an array is a further dimension. It fails if the type does not
    /// exist (42704), if an element does not suit it, and on a database without arrays (0A000).
    pub fn create_array_of<T: ToSql>(
        &self,
        type_name: &str,
        elements: impl IntoIterator<Item = T>,
    ) -> Result<Array> {
        let elements = values_of(elements, "element")?;
        self.with(|state| {
            state.session.with_named_type(type_name, |base| match base.form {
                Form::Array(_) => Err(SqlError::invalid_argument(format!(
                    "{type_name} is an array type; name the type of the elements"
                ))),
                _ => base.fit_elements(1, &elements),
            })
        })
    }

    /// Makes a value of the structured type with that SQL name, from its attributes in order.
    ///
    /// It fails if the type does not exist (42704), if the attributes' number or types are not
    /// its own, and on a database without structured types (0A000).
    pub fn create_struct<T: ToSql>(
        &self,
        type_name: &str,
        attributes: impl IntoIterator<Item = T>,
    ) -> Result<Struct> {
        let attributes = values_of(attributes, "attribute")?;
        self.with(|state| {
            state.session.with_named_type(type_name, |found| found.fit_attributes(&attributes))
        })
    }
}

impl PreparedStatement {
    /// Sets a parameter to an ARRAY. [`set_object`](Self::set_object) also takes a `Vec` or a slice.
    pub fn set_array(&mut self, index: impl ParameterIndex, value: &Array) -> Result<()> {
        self.set_object(index, value)
    }
}

impl CallableStatement {
    /// Reads an OUT value as [`ResultSet::get_array`](super::ResultSet::get_array) reads a column.
    pub fn get_array(&self, index: impl ParameterIndex) -> Result<Option<Array>> {
        self.output(index, |row, column, _, _| row.get_array(column))
    }
}
