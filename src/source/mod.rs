//! Where connections come from: drivers, their manager, and URLs.

mod callbacks;
mod connection_builder;
mod data_source;
mod driver;
mod manager;
mod odbc_data_source;
mod odbc_driver;
mod properties;
mod redact;
mod sharded;
mod url;

pub use callbacks::{CallbackError, Credentials};
pub use connection_builder::ConnectionBuilder;
pub use data_source::DataSource;
pub use driver::{Driver, DriverAction, DriverPropertyInfo};
pub use manager::DriverManager;
pub use odbc_data_source::OdbcDataSource;
pub use odbc_driver::OdbcDriver;
pub use properties::Properties;
pub use sharded::ShardedDataSource;
pub(crate) use url::showable_url;
