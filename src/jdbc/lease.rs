//! Logical connections: one physical connection, lent to one user after another.

use std::sync::{Arc, Weak};
use std::time::Duration;

use super::Connection;
use super::shared::{ConnectionState, Shared};
use crate::error::{Result, SqlError, state};
use crate::session::Session;

/// Owns a physical connection. It is never called under a connection's lock.
pub(crate) trait Lender: Send + Sync {
    /// The logical connection has ended: here is the physical one, reset, or why it was closed.
    ///
    /// Called exactly once for each [`Physical::lend`].
    fn returned(&self, physical: Result<Physical>);

    /// How long a call to the server may take while the connection is reset.
    fn reset_timeout(&self) -> Duration;

    /// The logical connection now goes by this handle, which was moved to its shard.
    fn moved(&self, _connection: WeakConnection) {}

    /// The connection was lost. [`returned`](Self::returned) follows when its user lets go.
    fn failed(&self, _error: &SqlError) {}

    /// A prepared statement was closed; with an error, because the connection was lost.
    fn statement_ended(&self, _sql: &str, _error: Option<&SqlError>) {}
}

/// Something to tell the lender once the lock is released.
pub(super) enum Notice {
    Failed(SqlError),
    StatementEnded(Arc<str>, Option<SqlError>),
}

impl Notice {
    pub fn deliver(self, lender: &dyn Lender) {
        match self {
            Self::Failed(error) => lender.failed(&error),
            Self::StatementEnded(sql, error) => lender.statement_ended(&sql, error.as_ref()),
        }
    }
}

/// A connection that nobody is using. Dropping it disconnects, which may wait for the server.
pub(crate) struct Physical(pub(super) Box<ConnectionState>);

impl Physical {
    /// Takes over a connection, and closes its handles. Each later user finds it as it is after
    /// `set_up`, whose work is committed.
    pub fn adopt(connection: &Connection, set_up: &[String]) -> Result<Self> {
        if connection.shared.is_lent() {
            return Err(SqlError::new(state::WRONG_SEQUENCE, "the connection is pooled already"));
        }
        for (number, sql) in (1..).zip(set_up) {
            let ran = connection.create_statement().and_then(|statement| statement.execute(sql));
            ran.map_err(|error| error.at(format_args!("set-up statement {number}")))?;
        }
        let shared = &connection.shared;
        let mut state = shared.take_state()?;
        state.close_statements();
        state.session.save_baseline(set_up)?;
        state.usual = Some(state.preferences.clone());
        state.usual_type_map = shared.lock_type_map().take();
        state.forget_user();
        Ok(Self(state))
    }

    #[inline]
    pub fn lend(self, lender: Arc<dyn Lender>) -> Connection {
        Connection { shared: Arc::new(Shared::new(self.0, Some(lender))) }
    }

    pub fn session(&mut self) -> &mut Session {
        &mut self.0.session
    }

    /// Makes closing a prepared statement reach [`Lender::statement_ended`].
    pub fn report_statements(&mut self) {
        self.0.reports_statements = true;
    }
}

impl ConnectionState {
    #[inline]
    pub(super) fn close_statements(&mut self) {
        if self.session.has_statements() {
            let ids: Vec<_> = self.session.open_statements().map(|(id, _)| id).collect();
            ids.into_iter().for_each(|id| self.close_statement(id));
        }
    }

    /// Undoes whatever the last user did to the connection.
    #[inline]
    pub(super) fn reset(&mut self, limit: Duration) -> Result<()> {
        if self.session.has_statements() {
            // Closing a cursor may wait for the server.
            self.session.set_network_timeout(limit);
            self.close_statements();
        }
        self.session.restore_baseline(limit)?;
        if let Some(usual) = self.usual.as_ref().filter(|_| self.preferences_changed) {
            self.preferences.clone_from(usual);
        }
        self.forget_user();
        Ok(())
    }

    #[inline]
    fn forget_user(&mut self) {
        (self.in_request, self.preferences_changed) = (false, false);
        self.warnings.clear();
    }

    /// Notes a lost connection for the lender, once.
    #[cold]
    pub(super) fn note_failure(&mut self, error: SqlError) {
        if std::mem::replace(&mut self.failure_reported, true) {
            return;
        }
        let prepared = self.session.open_statements().filter(|_| self.reports_statements);
        let texts = prepared.filter_map(|(_, scanned)| scanned);
        let ended =
            texts.map(|it| Notice::StatementEnded(Arc::clone(&it.text), Some(error.clone())));
        self.notices.extend(ended);
        self.notices.push(Notice::Failed(error));
    }
}

/// Names a connection without keeping it open.
#[derive(Clone)]
pub(crate) struct WeakConnection(Weak<Shared>);

impl WeakConnection {
    /// The caller may hold the last handle, whose drop calls the lender.
    pub fn upgrade(&self) -> Option<Connection> {
        self.0.upgrade().map(|shared| Connection { shared })
    }
}

impl Connection {
    pub(crate) fn downgrade(&self) -> WeakConnection {
        WeakConnection(Arc::downgrade(&self.shared))
    }

    /// Runs `work` on the session, under the lock.
    pub(crate) fn with_session<T>(
        &self,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        self.with(|state| work(&mut state.session))
    }

    /// Marks the start of an independent unit of work, for code that manages connections itself.
    ///
    /// A borrower needs no such call: giving a connection back does all that `end_request` does.
    pub fn begin_request(&self) -> Result<()> {
        self.with(|state| {
            state.in_request = true;
            Ok(())
        })
    }

    /// Ends the request, if one was begun: rolls back what it left open, and forgets its warnings.
    ///
    /// # Errors
    /// As [`close`](Self::close).
    pub fn end_request(&self) -> Result<()> {
        self.with(|state| {
            if !std::mem::take(&mut state.in_request) {
                return Ok(());
            }
            state.warnings.clear();
            state.session.close_unheld_results();
            let loss = state.session.unexpected_loss();
            state.session.abandon_transaction()?;
            loss.map_or(Ok(()), Err)
        })
    }
}
