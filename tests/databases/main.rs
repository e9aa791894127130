//! What a user of the crate sees, on real databases.
//!
//! `cargo test` runs the SQLite variants. `scripts/test` starts the servers and runs them all.

#[macro_use]
mod support;

mod arrow;
mod as_written;
mod batches;
mod batches_compared;
mod c_programs;
mod calls;
mod capabilities;
mod catalog;
mod causes;
mod check_command;
mod command;
mod compliance;
mod connecting;
mod connection_strings;
mod cursors;
mod driver_options;
mod drivers;
mod encodings;
mod errors;
mod exact_values;
mod faults;
mod generic_dialect;
mod handles;
mod interrupts;
mod isql;
mod large_objects;
mod lent_handles;
mod long_results;
mod long_values;
mod lost_work;
mod mutations;
mod network;
mod odbc_api_users;
mod order_service;
mod other_drivers;
mod passwords;
mod pool;
mod readme;
mod round_trips;
mod row_limits;
mod row_sets;
mod scalars;
mod session;
mod short_forms;
mod sources;
mod statement_cache;
mod statements;
mod streaming;
mod structured;
mod transactions;
mod type_mapping;
mod values;
mod virtuoso;
mod xa;
mod zones;
