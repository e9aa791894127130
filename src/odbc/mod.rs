//! Every call into the ODBC driver manager, behind owned handles and buffers.
#![allow(unsafe_code)]

mod arrays;
mod attributes;
mod buffer;
mod catalog;
mod cells;
mod clock;
mod columns;
mod connection;
mod connection_string;
mod describe;
mod descriptor;
mod diagnostics;
mod direct;
mod encoding;
mod environment;
pub(crate) mod exit;
mod ffi;
mod file_dsn;
mod handle;
pub(crate) mod info;
#[cfg(feature = "odbc-api")]
mod lending;
mod lengths;
mod library;
mod link;
mod names;
mod parameters;
mod pieces;
pub(crate) mod secrets;
mod statement;
mod widths;

pub(crate) use arrays::ARRAY_SETS;
pub(crate) use attributes::ACCESS_TOKEN;
pub use attributes::{AttributeValue, UncheckedAttribute};
pub(crate) use catalog::{CatalogCall, Names};
pub(crate) use clock::coarse_milliseconds;
pub(crate) use columns::{ARRAY_ROWS, Carrier, Fetched, FetchedColumn, Layout};
pub(crate) use connection::Connection;
pub(crate) use connection_string::{ConnectionString, Form, Setting};
pub(crate) use describe::Description;
pub(crate) use direct::Unbuffered;
pub(crate) use encoding::Encoding;
pub use environment::{OdbcDataSourceInfo, OdbcDriverInfo};
pub(crate) use environment::{
    data_source_keys, data_source_setting, data_sources, driver_library, drivers,
};
pub(crate) use file_dsn::read_file_dsn;
#[cfg(feature = "odbc-api")]
pub use lending::LentConnection;
pub(crate) use library::load_driver;
pub(crate) use odbc_api::sys::{Desc as Field, SqlDataType as SqlType};
pub(crate) use parameters::{Binding, Data, OutputForm};
pub(crate) use statement::{Canceller, Statement};
pub(crate) use widths::lacks_calls;
