//! Which of the five row sets a handle holds, and the way to each.

use std::ffi::c_char;
use std::sync::Arc;

use super::boundary::{Handle, RowData, catch};
use super::row_set::Listener;
use super::{odbridge_result_set, odbridge_row_set};
use crate::{
    CachedRowSet, FilteredRowSet, JdbcRowSet, JoinRowSet, Result, RowSet, SqlError, WebRowSet,
};

pub(super) enum Variety {
    Jdbc(JdbcRowSet),
    Cached(CachedRowSet),
    Web(WebRowSet),
    Filtered(FilteredRowSet),
    Join(JoinRowSet),
}

/// What a row set has beyond its rows. Between its own calls the rows are the handle's, so that
/// the getters are those of any result set.
pub(super) struct Remainder {
    pub(super) variety: Variety,
    pub(super) listeners: Vec<Arc<Listener>>,
}

fn not_a(kind: &str) -> SqlError {
    SqlError::invalid_argument(format!("the result set is not a {kind}row set"))
}

impl Variety {
    pub(super) fn any(&mut self) -> &mut RowSet {
        match self {
            Self::Jdbc(it) => it,
            Self::Cached(it) => it,
            Self::Web(it) => it,
            Self::Filtered(it) => it,
            Self::Join(it) => it,
        }
    }

    fn web(&mut self) -> Option<&mut WebRowSet> {
        match self {
            Self::Web(it) => Some(it),
            Self::Filtered(it) => Some(it),
            Self::Join(it) => Some(it),
            _ => None,
        }
    }

    fn cached(&mut self) -> Option<&mut CachedRowSet> {
        if let Self::Cached(it) = self { Some(it) } else { self.web().map(|it| &mut **it) }
    }
}

impl Handle<odbridge_row_set> {
    pub(super) fn of_variety(mut variety: Variety) -> Result<Self> {
        let mut rows = odbridge_result_set::from(variety.any().take());
        rows.row = RowData::new(true);
        rows.row_set = Some(Box::new(Remainder { variety, listeners: Vec::new() }));
        Self::new(rows)
    }

    pub(super) fn remainder<R>(self, body: impl FnOnce(&mut Remainder) -> Result<R>) -> Result<R> {
        self.with(|it| {
            let remainder = it.row_set.as_deref_mut().ok_or_else(|| not_a(""))?;
            std::mem::swap(&mut it.inner, &mut **remainder.variety.any());
            let outcome = catch(|| body(remainder));
            std::mem::swap(&mut it.inner, &mut **remainder.variety.any());
            outcome
        })
    }

    pub(super) fn variety<R>(self, body: impl FnOnce(&mut Variety) -> Result<R>) -> Result<R> {
        self.remainder(|it| body(&mut it.variety))
    }

    pub(super) fn any<R>(self, body: impl FnOnce(&mut RowSet) -> Result<R>) -> Result<R> {
        self.variety(|it| body(it.any()))
    }

    pub(super) fn jdbc<R>(self, body: impl FnOnce(&mut JdbcRowSet) -> Result<R>) -> Result<R> {
        self.variety(
            |it| if let Variety::Jdbc(it) = it { body(it) } else { Err(not_a("connected ")) },
        )
    }

    pub(super) fn cached<R>(self, body: impl FnOnce(&mut CachedRowSet) -> Result<R>) -> Result<R> {
        self.variety(|it| body(it.cached().ok_or_else(|| not_a("cached "))?))
    }

    pub(super) fn web<R>(self, body: impl FnOnce(&mut WebRowSet) -> Result<R>) -> Result<R> {
        self.variety(|it| body(it.web().ok_or_else(|| not_a("web "))?))
    }

    pub(super) fn filtered<R>(
        self,
        body: impl FnOnce(&mut FilteredRowSet) -> Result<R>,
    ) -> Result<R> {
        self.variety(|it| {
            if let Variety::Filtered(it) = it { body(it) } else { Err(not_a("filtered ")) }
        })
    }

    pub(super) fn join<R>(self, body: impl FnOnce(&mut JoinRowSet) -> Result<R>) -> Result<R> {
        self.variety(|it| if let Variety::Join(it) = it { body(it) } else { Err(not_a("join ")) })
    }

    /// Runs whichever suits the kind.
    pub(super) fn either<R>(
        self,
        connected: impl FnOnce(&mut JdbcRowSet) -> Result<R>,
        cached: impl FnOnce(&mut CachedRowSet) -> Result<R>,
    ) -> Result<R> {
        self.variety(|it| match it {
            Variety::Jdbc(it) => connected(it),
            _ => cached(it.cached().ok_or_else(|| not_a("cached "))?),
        })
    }

    pub(super) fn keep(self, text: Option<String>) -> Result<*const c_char> {
        text.map_or(Ok(std::ptr::null()), |text| self.with(|it| it.names.keep(&text)))
    }
}

impl Remainder {
    pub fn close(&mut self) -> Result<()> {
        self.variety.any().close()
    }
}
