//! The JDBC 4.3 API over the system's ODBC driver manager.

mod error;

pub use error::{ClientInfoStatus, DataTruncation, ErrorKind, Result, SqlError, SqlWarning};
