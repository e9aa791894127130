//! The C ABI: one file for each C object. `build.rs` makes `odbridge.h` from the files beside this
//! one, so their doc comments are written for C programmers.
//!
//! A function takes the checked pointers of `boundary`, which only C (or `unsafe` code) can make.
//! It is itself `unsafe` only where it takes a pointer with a length.

#![allow(unsafe_code, non_camel_case_types)]

mod array;
mod array_access;
mod arrow;
mod blob;
mod boundary;
mod catalog;
mod catalog_keys;
mod catalog_routines;
mod clob;
mod connection;
#[allow(missing_docs)]
mod constants;
mod data_source;
mod database_meta_data;
mod database_meta_data_answers;
mod datetime;
mod driver;
mod error;
mod large_columns;
mod large_parameters;
mod options;
mod out_parameters;
mod out_parameters_by_name;
mod parameter_meta_data;
mod parameters;
mod parameters_by_name;
mod pool;
mod pooled_connection;
mod properties;
mod result_set;
mod result_set_getters;
mod result_set_meta_data;
mod result_set_scrolling;
mod result_set_updates;
mod result_set_updates_by_label;
mod result_set_writes;
mod row_ids;
mod savepoint;
mod sql_xml;
mod statement;
mod statement_settings;
mod stream;
mod structure;
mod urls;
mod uuid_and_json;
mod value;

pub use array::*;
pub use array_access::*;
pub use arrow::*;
pub use blob::*;
pub use boundary::{ConstHandle, ErrorOut, Handle, In, Out, Text};
pub use catalog::*;
pub use catalog_keys::*;
pub use catalog_routines::*;
pub use clob::*;
pub use connection::*;
pub use constants::*;
pub use data_source::*;
pub use database_meta_data::*;
pub use database_meta_data_answers::*;
pub use datetime::*;
pub use driver::*;
pub use error::*;
pub use large_columns::*;
pub use large_parameters::*;
pub use options::*;
pub use out_parameters::*;
pub use out_parameters_by_name::*;
pub use parameter_meta_data::*;
pub use parameters::*;
pub use parameters_by_name::*;
pub use pool::*;
pub use pooled_connection::*;
pub use properties::*;
pub use result_set::*;
pub use result_set_getters::*;
pub use result_set_meta_data::*;
pub use result_set_scrolling::*;
pub use result_set_updates::*;
pub use result_set_updates_by_label::*;
pub use result_set_writes::*;
pub use row_ids::*;
pub use savepoint::*;
pub use sql_xml::*;
pub use statement::*;
pub use statement_settings::*;
pub use stream::*;
pub use structure::*;
pub use urls::*;
pub use uuid_and_json::*;
pub use value::*;
