//! Holds each scalar answer of `DatabaseMetaData` to what really happens.

/// Compares each named answer with what was seen, and reports all that differ.
macro_rules! agree {
    ($meta:expr; $($method:ident($($argument:expr),*) => $seen:expr,)+) => {{
        let meta = &$meta;
        let mut wrong = Vec::new();
        $(
            let (said, seen) = (meta.$method($($argument),*)?, $seen);
            if said != seen {
                let call = format!("{}{:?}", stringify!($method), ($($argument,)*));
                wrong.push(format!("{call} says {said:?}, but it is {seen:?}"));
            }
        )+
        assert!(wrong.is_empty(), "{wrong:#?}");
    }};
}

mod calls;
mod functions;
mod identity;
mod limits;
mod names;
mod results;
mod syntax;
mod transactions;

use odbridge::Connection;

fn runs(connection: &Connection, sql: &str) -> bool {
    connection.create_statement().and_then(|statement| statement.execute(sql)).is_ok()
}

/// Whether the query runs, and has these numbers in its first column.
fn gives(connection: &Connection, sql: &str, numbers: &[i64]) -> bool {
    connection.query_all::<i64>(sql, ()).is_ok_and(|rows| rows == numbers)
}
