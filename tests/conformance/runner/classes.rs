//! JDBC's interfaces, with the Rust type and the C handle of each.

use std::any::Any;

use odbridge::{CallableStatement, PreparedStatement, Statement};

use super::rust::Answer;
use super::{Datum, Outcome};

macro_rules! classes {
    ($($class:ident $(extends $parent:ident)? $(= $handle:ident, $free:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Class {
            $($class,)*
            Warning,
            InputStream,
            Reader,
            /// An `OutputStream` or a `Writer`.
            Output,
            /// A C handle that Java has no object for.
            #[cfg(feature = "capi")]
            Helper,
        }

        const PARENTS: &[(Class, Class)] = &[$($((Class::$class, Class::$parent),)?)*];

        $(
            impl Answer for odbridge::$class {
                fn datum(self) -> Outcome {
                    Ok(Datum::object(Class::$class, self))
                }
            }
            $(
                #[cfg(feature = "capi")]
                impl super::c::Kept for odbridge::capi::$handle {
                    const CLASS: Class = Class::$class;
                    const FREE: super::c::Free<Self> = odbridge::capi::$free;
                }
            )?
        )*
    };
}

// A class with no handle of its own shares that of its parent.
classes! {
    Connection = odbridge_connection, odbridge_connection_free;
    Statement = odbridge_statement, odbridge_statement_free;
    PreparedStatement extends Statement;
    CallableStatement extends PreparedStatement;
    ResultSet = odbridge_result_set, odbridge_result_set_free;
    ResultSetMetaData = odbridge_result_set_meta_data, odbridge_result_set_meta_data_free;
    ParameterMetaData = odbridge_parameter_meta_data, odbridge_parameter_meta_data_free;
    RowId;
    Blob = odbridge_blob, odbridge_blob_free;
    Clob = odbridge_clob, odbridge_clob_free;
    SqlXml = odbridge_sql_xml, odbridge_sql_xml_free;
    Array = odbridge_array, odbridge_array_free;
    Struct = odbridge_struct, odbridge_struct_free;
    Savepoint = odbridge_savepoint, odbridge_savepoint_free;
    DatabaseMetaData = odbridge_database_meta_data, odbridge_database_meta_data_free;
}

impl Class {
    /// The class, and then those that it extends.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        let parent = |class: &Self| PARENTS.iter().find(|pair| pair.0 == *class).map(|pair| pair.1);
        std::iter::successors(Some(self), parent)
    }
}

/// Finds the Rust object of a class that nothing extends.
pub fn exactly<T: Any>(object: &mut dyn Any) -> Option<&mut T> {
    object.downcast_mut()
}

pub fn prepared(object: &mut dyn Any) -> Option<&mut PreparedStatement> {
    if object.is::<CallableStatement>() {
        return exactly::<CallableStatement>(object).map(|callable| &mut **callable);
    }
    object.downcast_mut()
}

pub fn statement(object: &mut dyn Any) -> Option<&Statement> {
    if object.is::<Statement>() {
        return object.downcast_ref();
    }
    prepared(object).map(|prepared| &**prepared)
}
