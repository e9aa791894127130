//! JDBC's methods, a line for each, with its Rust call and its C function. See `methods!`.

mod capabilities;
mod catalog;
mod connection;
mod editing;
mod large_objects;
mod meta_data;
#[macro_use]
mod prepared;
mod result_set;
mod savepoint;
mod statement;
mod structured;
mod warning;
// After `prepared`, whose macro it uses.
mod callable;
mod references;

use super::table::Table;

pub const TABLES: &[Table] = &[
    callable::TABLE,
    capabilities::TABLE,
    catalog::TABLE,
    connection::TABLE,
    editing::TABLE,
    large_objects::blob::TABLE,
    large_objects::calls::TABLE,
    large_objects::clob::TABLE,
    large_objects::columns::TABLE,
    large_objects::connection::TABLE,
    large_objects::parameters::TABLE,
    large_objects::xml::TABLE,
    meta_data::columns::TABLE,
    meta_data::parameters::TABLE,
    prepared::TABLE,
    references::outputs::TABLE,
    references::parameters::TABLE,
    references::results::TABLE,
    references::row_id::TABLE,
    result_set::TABLE,
    savepoint::TABLE,
    statement::TABLE,
    structured::array::TABLE,
    structured::callable::TABLE,
    structured::connection::TABLE,
    structured::prepared::TABLE,
    structured::record::TABLE,
    structured::result_set::TABLE,
    warning::TABLE,
];
