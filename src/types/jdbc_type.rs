//! The generic SQL types of `java.sql.Types`.

use std::fmt;

use crate::error::{Result, SqlError};

macro_rules! jdbc_types {
    ($($variant:ident = $code:literal, $name:literal;)*) => {
        /// A generic SQL type: JDBC's `JDBCType`.
        ///
        /// ```
        /// use odbridge::JdbcType;
        ///
        /// assert_eq!(JdbcType::from_code(12)?, JdbcType::VarChar);
        /// assert_eq!(JdbcType::VarChar.name(), "VARCHAR");
        /// # Ok::<(), odbridge::SqlError>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum JdbcType {
            $(#[doc = concat!("`", $name, "`, code ", stringify!($code), ".")] $variant,)*
        }

        impl JdbcType {
            /// The constant in `java.sql.Types`.
            pub const fn code(self) -> i32 {
                match self {
                    $(Self::$variant => $code,)*
                }
            }

            /// The type that has this constant in `java.sql.Types`.
            pub fn from_code(code: i32) -> Result<Self> {
                match code {
                    $($code => Ok(Self::$variant),)*
                    _ => Err(SqlError::invalid_argument(format!("{code} is not a JDBC type code"))),
                }
            }

            /// The name of the constant in `java.sql.Types`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

jdbc_types! {
    Bit = -7, "BIT";
    TinyInt = -6, "TINYINT";
    SmallInt = 5, "SMALLINT";
    Integer = 4, "INTEGER";
    BigInt = -5, "BIGINT";
    Float = 6, "FLOAT";
    Real = 7, "REAL";
    Double = 8, "DOUBLE";
    Numeric = 2, "NUMERIC";
    Decimal = 3, "DECIMAL";
    Char = 1, "CHAR";
    VarChar = 12, "VARCHAR";
    LongVarChar = -1, "LONGVARCHAR";
    Date = 91, "DATE";
    Time = 92, "TIME";
    Timestamp = 93, "TIMESTAMP";
    Binary = -2, "BINARY";
    VarBinary = -3, "VARBINARY";
    LongVarBinary = -4, "LONGVARBINARY";
    Null = 0, "NULL";
    Other = 1111, "OTHER";
    JavaObject = 2000, "JAVA_OBJECT";
    Distinct = 2001, "DISTINCT";
    Struct = 2002, "STRUCT";
    Array = 2003, "ARRAY";
    Blob = 2004, "BLOB";
    Clob = 2005, "CLOB";
    Ref = 2006, "REF";
    DataLink = 70, "DATALINK";
    Boolean = 16, "BOOLEAN";
    RowId = -8, "ROWID";
    NChar = -15, "NCHAR";
    NVarChar = -9, "NVARCHAR";
    LongNVarChar = -16, "LONGNVARCHAR";
    NClob = 2011, "NCLOB";
    SqlXml = 2009, "SQLXML";
    RefCursor = 2012, "REF_CURSOR";
    TimeWithTimezone = 2013, "TIME_WITH_TIMEZONE";
    TimestampWithTimezone = 2014, "TIMESTAMP_WITH_TIMEZONE";
}

impl JdbcType {
    /// Character types, large objects and XML included.
    pub(crate) const fn is_text(self) -> bool {
        use JdbcType::*;
        matches!(
            self,
            Char | VarChar | LongVarChar | NChar | NVarChar | LongNVarChar | Clob | NClob | SqlXml
        )
    }

    /// Byte string types, `BLOB` included.
    pub(crate) const fn is_binary(self) -> bool {
        matches!(self, Self::Binary | Self::VarBinary | Self::LongVarBinary | Self::Blob)
    }

    /// Integer, floating-point and decimal types; not `BIT` or `BOOLEAN`.
    pub(crate) const fn is_numeric(self) -> bool {
        use JdbcType::*;
        matches!(
            self,
            TinyInt | SmallInt | Integer | BigInt | Float | Real | Double | Numeric | Decimal
        )
    }
}

impl fmt::Display for JdbcType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
