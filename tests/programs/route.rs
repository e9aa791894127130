//! The ways to reach a database, and what a program may do on each.

use crate::step::{Form, Invocation, Row, Sql, Step};

/// Whose rules the model follows, and whose SQL the programs use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Sqlite,
    Postgresql,
    /// MySQL follows it too.
    Mariadb,
    /// Only what a program can do on a database that it does not know.
    Portable,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Server {
    Sqlite,
    Postgresql,
    Mariadb,
    /// With the variable that holds its URL.
    Mysql(&'static str),
    /// With the variable that holds its URL, whose database is used as it is.
    Stranger(&'static str),
}

/// The errors that may take their transaction with them.
#[derive(Clone, Copy, PartialEq)]
pub enum Losses {
    None,
    /// Those, and any error in a transaction that holds only savepoints.
    SyntaxErrors,
    AnyError,
}

#[derive(Clone, Copy)]
pub struct Route {
    pub name: &'static str,
    pub server: Server,
    pub dialect: Dialect,
    /// Added to the URL of the programs, and not to the observer's.
    pub keys: &'static [(&'static str, &'static str)],
    pub losses: Losses,
}

impl Route {
    const fn own(name: &'static str, server: Server, dialect: Dialect) -> Self {
        Self { name, server, dialect, keys: &[], losses: Losses::None }
    }

    const fn generic(name: &'static str, server: Server) -> Self {
        Self { keys: &[GENERIC], ..Self::own(name, server, Dialect::Portable) }
    }

    const fn stranger(name: &'static str, variable: &'static str) -> Self {
        let server = Server::Stranger(variable);
        Self { losses: Losses::AnyError, ..Self::own(name, server, Dialect::Portable) }
    }
}

const GENERIC: (&str, &str) = ("odbridge.dialect", "generic");

pub const ROUTES: &[Route] = &[
    Route::own("sqlite", Server::Sqlite, Dialect::Sqlite),
    Route::own("postgresql", Server::Postgresql, Dialect::Postgresql),
    Route::own("mariadb", Server::Mariadb, Dialect::Mariadb),
    Route::generic("generic::sqlite", Server::Sqlite),
    // The driver sends its savepoint in one text with the statement, so a syntax error stops both.
    // It sets none before a transaction's first query or write, and then rolls back the whole.
    Route {
        losses: Losses::SyntaxErrors,
        ..Route::generic("generic::postgresql", Server::Postgresql)
    },
    Route::generic("generic::mariadb", Server::Mariadb),
    // An error aborts the transaction, whose commit then succeeds and stores nothing.
    Route {
        keys: &[GENERIC, ("Protocol", "7.4-0")],
        losses: Losses::AnyError,
        ..Route::generic("generic::postgresql_aborting", Server::Postgresql)
    },
    // After an error the driver rolls back, and says nothing of it.
    Route {
        keys: &[GENERIC, ("Protocol", "7.4-1")],
        losses: Losses::AnyError,
        ..Route::generic("generic::postgresql_rolling_back", Server::Postgresql)
    },
    Route::stranger("virtuoso", "ODBRIDGE_TEST_VIRTUOSO"),
];

/// Those of `scripts/other-drivers`.
pub const OTHER_ROUTES: &[Route] = &[
    Route::own("myodbc_mysql", Server::Mysql("ODBRIDGE_TEST_MYODBC_MYSQL"), Dialect::Mariadb),
    Route::own("maodbc_mysql", Server::Mysql("ODBRIDGE_TEST_MAODBC_MYSQL"), Dialect::Mariadb),
    Route::stranger("stranger", "ODBRIDGE_TEST_STRANGER"),
];

/// A route, with what its database turned out to have.
pub struct Target {
    pub route: Route,
    /// The table that the programs write to.
    pub table: String,
    pub savepoints: bool,
    /// The rows that the database refuses, in the portable dialect.
    pub bad_rows: Vec<Row>,
    /// Fails in a later row than its first, where the database has such an error.
    pub failing_query: Option<String>,
}

impl Target {
    pub fn is_portable(&self) -> bool {
        self.route.dialect == Dialect::Portable
    }

    pub fn offers(&self, step: &Step) -> bool {
        if matches!(self.route.server, Server::Mysql(_)) {
            return !matches!(
                step,
                Step::Execute(_, Form::Returning)
                    | Step::Routine(_, _, Invocation::Block | Invocation::PreparedBlock)
            );
        }
        if !self.is_portable() {
            return true;
        }
        let is_plain =
            |sql: &Sql| matches!(sql, Sql::Insert(..) | Sql::Select | Sql::FailingSelect);
        match step {
            Step::Execute(_, Form::GeneratedKeys | Form::Returning)
            | Step::Batch(_, Form::GeneratedKeys)
            | Step::Script(..)
            | Step::Routine(..)
            | Step::UpdateRow { .. }
            | Step::Metadata(_) => false,
            Step::Execute(sql, _) => is_plain(sql),
            Step::Batch(entries, _) => entries.iter().all(is_plain),
            Step::OpenStream => self.failing_query.is_some(),
            _ => true,
        }
    }
}
