//! JDBC's `PooledConnection`: a physical connection that gives out logical ones.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::take;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use super::{ConnectionEvent, ConnectionEventListener, StatementEvent, StatementEventListener};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{Connection, Lender, Physical, WeakConnection, tell_listener};
use crate::session::Session;

/// A server that takes longer to roll back and reset is given up.
const RESET_TIMEOUT: Duration = Duration::from_secs(30);

/// A physical connection, for writing a pool of your own. A clone is another handle to it.
///
/// Closing a logical connection closes its statements, rolls back, restores the settings, and
/// tells the listeners.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let pooled = odbridge::PooledConnection::new(connection)?;
/// let first = pooled.get_connection()?;
/// first.set_auto_commit(false)?;
/// first.close()?;
/// assert!(first.is_closed() && pooled.get_connection()?.get_auto_commit()?);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct PooledConnection(Arc<Home>);

struct Home {
    this: Weak<Home>,
    inner: Mutex<Inner>,
    came_back: Condvar,
}

struct Inner {
    place: Place,
    /// The logical connection is being taken back, which is no event.
    recalled: bool,
    failed: bool,
    connection_listeners: Vec<Arc<dyn ConnectionEventListener>>,
    statement_listeners: Vec<Arc<dyn StatementEventListener>>,
}

enum Place {
    Idle(Physical),
    Lent(WeakConnection),
    Gone(SqlError),
}

fn closed() -> SqlError {
    SqlError::new(state::CONNECTION_CLOSED, "the pooled connection is closed")
}

impl PooledConnection {
    /// Takes over a connection, and commits its open transaction. Each logical connection starts
    /// with the settings that it has now.
    pub fn new(connection: Connection) -> Result<Self> {
        let mut physical = Physical::adopt(&connection, &[])?;
        physical.report_statements();
        let inner = Inner {
            place: Place::Idle(physical),
            recalled: false,
            failed: false,
            connection_listeners: Vec::new(),
            statement_listeners: Vec::new(),
        };
        Ok(Self(Arc::new_cyclic(|this| Home {
            this: this.clone(),
            inner: Mutex::new(inner),
            came_back: Condvar::new(),
        })))
    }

    /// A logical connection. The one before it, if it is still open, is closed without an event.
    pub fn get_connection(&self) -> Result<Connection> {
        let mut inner = self.0.recall()?;
        match std::mem::replace(&mut inner.place, Place::Gone(closed())) {
            Place::Idle(physical) => {
                let connection = physical.lend(Arc::clone(&self.0) as Arc<dyn Lender>);
                inner.place = Place::Lent(connection.downgrade());
                Ok(connection)
            }
            place => {
                inner.place = place;
                Err(inner.error())
            }
        }
    }

    /// Closes the physical connection and its logical one, and lets go of the listeners. Closing
    /// again does nothing.
    pub fn close(&self) -> Result<()> {
        let mut inner = self.0.recall()?;
        let place = std::mem::replace(&mut inner.place, Place::Gone(closed()));
        let listeners =
            (take(&mut inner.connection_listeners), take(&mut inner.statement_listeners));
        // Disconnecting may wait, and dropping a listener may call this connection.
        drop(inner);
        drop((place, listeners));
        Ok(())
    }

    /// Keeps so many closed prepared statements ready for the next use of the same SQL.
    pub fn set_max_statements(&self, count: usize) -> Result<()> {
        self.with_session(|session| {
            session.set_max_statements(count);
            Ok(())
        })
    }

    /// The logical connection, if one is out.
    pub(crate) fn logical(&self) -> Option<Connection> {
        if let Place::Lent(logical) = &self.0.lock().place { logical.upgrade() } else { None }
    }

    /// Closes the logical connection, if one is out, and waits until it is back.
    pub(crate) fn recall(&self) -> Result<()> {
        self.0.recall().map(drop)
    }

    /// Runs `work` on the session, whether or not a logical connection has it.
    pub(crate) fn with_session<T>(
        &self,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        let mut work = Some(work);
        let mut run = |session: &mut Session| work.take().map(|work| work(session));
        let mut inner = self.0.lock();
        loop {
            let outcome = match &mut inner.place {
                Place::Gone(error) => return Err(error.clone()),
                Place::Idle(physical) => run(physical.session()),
                Place::Lent(logical) => match logical.upgrade() {
                    Some(connection) => {
                        drop(inner);
                        let mut ran = None;
                        // Closed meanwhile, it runs nothing, and is on its way back.
                        let locked = connection.with_session(|session| {
                            ran = run(session);
                            Ok(())
                        });
                        drop(connection);
                        std::thread::yield_now();
                        inner = self.0.lock();
                        ran.or(locked
                            .err()
                            .filter(|it| it.sql_state() != state::CONNECTION_CLOSED)
                            .map(Err))
                    }
                    None => {
                        inner = self.0.wait(inner);
                        None
                    }
                },
            };
            if let Some(outcome) = outcome {
                return outcome;
            }
        }
    }

    /// Adds a listener, which is called on the thread that caused the event.
    pub fn add_connection_event_listener(&self, listener: Arc<dyn ConnectionEventListener>) {
        self.0.lock().connection_listeners.push(listener);
    }

    /// Removes a listener, if it was added.
    pub fn remove_connection_event_listener(&self, listener: &Arc<dyn ConnectionEventListener>) {
        self.0.lock().connection_listeners.retain(|known| !Arc::ptr_eq(known, listener));
    }

    /// Adds a listener, which is called on the thread that caused the event.
    pub fn add_statement_event_listener(&self, listener: Arc<dyn StatementEventListener>) {
        self.0.lock().statement_listeners.push(listener);
    }

    /// Removes a listener, if it was added.
    pub fn remove_statement_event_listener(&self, listener: &Arc<dyn StatementEventListener>) {
        self.0.lock().statement_listeners.retain(|known| !Arc::ptr_eq(known, listener));
    }
}

impl Inner {
    fn error(&self) -> SqlError {
        if let Place::Gone(error) = &self.place { error.clone() } else { closed() }
    }
}

impl Home {
    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, inner: MutexGuard<'a, Inner>) -> MutexGuard<'a, Inner> {
        self.came_back.wait(inner).unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the logical connection, if there is one.
    fn recall(&self) -> Result<MutexGuard<'_, Inner>> {
        let mut inner = self.lock();
        while let Place::Lent(logical) = &inner.place {
            let Some(connection) = logical.upgrade() else {
                inner = self.wait(inner);
                continue;
            };
            if let Err(refusal) = connection.require_no_loan() {
                drop(inner);
                return Err(refusal);
            }
            inner.recalled = true;
            drop(inner);
            // Its only error is for a user, who is not the one closing it.
            let _ = connection.close();
            drop(connection);
            inner = self.lock();
            // Another thread may be half way through closing it.
            if inner.recalled {
                inner = self.wait(inner);
            }
        }
        Ok(inner)
    }

    fn tell<L: ?Sized>(&self, listeners: Vec<Arc<L>>, tell: impl Fn(&L, &PooledConnection)) {
        let Some(source) = self.this.upgrade().map(PooledConnection) else { return };
        for listener in listeners {
            tell_listener("a pooled connection", || tell(&listener, &source));
        }
    }
}

impl Lender for Home {
    fn returned(&self, physical: Result<Physical>) {
        let error = physical.as_ref().err().cloned();
        let mut inner = self.lock();
        inner.place = physical.map_or_else(Place::Gone, Place::Idle);
        let quiet = take(&mut inner.recalled);
        let listeners = inner.connection_listeners.clone();
        drop(inner);
        self.came_back.notify_all();
        match error {
            Some(error) => self.failed(&error),
            None if quiet => {}
            None => self.tell(listeners, |listener, source| {
                listener.connection_closed(&ConnectionEvent { source, error: None });
            }),
        }
    }

    fn moved(&self, connection: WeakConnection) {
        if let Place::Lent(logical) = &mut self.lock().place {
            *logical = connection;
        }
        self.came_back.notify_all();
    }

    fn reset_timeout(&self) -> Duration {
        RESET_TIMEOUT
    }

    fn failed(&self, error: &SqlError) {
        let mut inner = self.lock();
        if std::mem::replace(&mut inner.failed, true) {
            return;
        }
        let listeners = inner.connection_listeners.clone();
        drop(inner);
        self.tell(listeners, |listener, source| {
            listener.connection_error_occurred(&ConnectionEvent { source, error: Some(error) });
        });
    }

    fn statement_ended(&self, sql: &str, error: Option<&SqlError>) {
        let listeners = self.lock().statement_listeners.clone();
        self.tell(listeners, |listener, source| {
            let event = StatementEvent { source, sql, error };
            match error {
                Some(_) => listener.statement_error_occurred(&event),
                None => listener.statement_closed(&event),
            }
        });
    }
}

/// Two are equal if they are handles to one physical connection.
impl PartialEq for PooledConnection {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for PooledConnection {}

impl Hash for PooledConnection {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl fmt::Debug for PooledConnection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PooledConnection").finish_non_exhaustive()
    }
}
