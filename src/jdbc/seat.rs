//! Which session a `Connection` stands for. Only a sharded one ever changes it.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::Shard;
use super::shared::{ConnectionState, Shared};
use crate::error::Result;

#[derive(Clone)]
pub(super) enum Seat {
    Fixed(Arc<Shared>),
    Movable(Arc<Movable>),
}

pub(super) struct Movable(Mutex<Place>);

#[derive(Clone)]
pub(super) struct Place {
    pub shared: Arc<Shared>,
    pub shard: Arc<dyn Shard>,
}

#[derive(Clone)]
pub(super) enum WeakSeat {
    Fixed(Weak<Shared>),
    Movable(Weak<Movable>),
}

impl Movable {
    pub fn new(place: Place) -> Self {
        Self(Mutex::new(place))
    }

    /// Held only for a moment. A move closes the old session and names the new one under it.
    pub fn place(&self) -> MutexGuard<'_, Place> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Seat {
    /// Inside [`with`](Self::with), this is the one whose lock is held.
    #[inline]
    pub fn shared(&self) -> Cow<'_, Arc<Shared>> {
        match self {
            Self::Fixed(shared) => Cow::Borrowed(shared),
            Self::Movable(seat) => Cow::Owned(Arc::clone(&seat.place().shared)),
        }
    }

    #[inline]
    pub fn movable(&self) -> Option<&Arc<Movable>> {
        if let Self::Movable(seat) = self { Some(seat) } else { None }
    }

    #[inline]
    fn has_left(&self, shared: &Arc<Shared>) -> bool {
        self.movable().is_some_and(|seat| !Arc::ptr_eq(&seat.place().shared, shared))
    }

    /// Calls `act`, and again on the new session if another thread moved the connection meanwhile.
    #[inline]
    pub fn follow<T>(&self, mut act: impl FnMut(&Arc<Shared>) -> T) -> T {
        loop {
            let shared = self.shared();
            let outcome = act(&shared);
            if !self.has_left(&shared) {
                return outcome;
            }
        }
    }

    /// Runs `work` once, under the lock of the session that is current by then.
    #[inline]
    pub fn with<T>(&self, work: impl FnOnce(&mut ConnectionState) -> Result<T>) -> Result<T> {
        let mut work = Some(work);
        loop {
            let shared = self.shared();
            let outcome = shared.with(|state| {
                work.take().map_or_else(|| Err(super::shared::closed()), |work| work(state))
            });
            if work.is_none() || !self.has_left(&shared) {
                return outcome;
            }
        }
    }

    pub fn downgrade(&self) -> WeakSeat {
        match self {
            Self::Fixed(shared) => WeakSeat::Fixed(Arc::downgrade(shared)),
            Self::Movable(seat) => WeakSeat::Movable(Arc::downgrade(seat)),
        }
    }
}

impl WeakSeat {
    pub fn upgrade(&self) -> Option<Seat> {
        match self {
            Self::Fixed(shared) => shared.upgrade().map(Seat::Fixed),
            Self::Movable(seat) => seat.upgrade().map(Seat::Movable),
        }
    }
}
