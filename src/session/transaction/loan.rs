//! Lending the connection to statements that the bridge does not see, nor perhaps their errors.

use super::{Loss, Progress, State, Watch};
use crate::error::Result;
use crate::odbc;
use crate::session::Session;
use crate::session::caches::Event;

impl Session {
    /// Runs `work`, and fails if that does, or if the transaction was lost meanwhile.
    pub fn lend<T>(&mut self, work: impl FnOnce(&odbc::Connection) -> Result<T>) -> Result<T> {
        self.begin_loan()?;
        let outcome = work(self.wire.connection()).map_err(|error| self.diagnose(error));
        self.end_loan();
        let value = outcome.map_err(|error| self.assess(error))?;
        self.report_unseen_loss().map(|()| value)
    }

    fn begin_loan(&mut self) -> Result<()> {
        self.wire.connection().check_lendable()?;
        self.drain_open_result(None)?;
        self.settle_transaction()?;
        self.begin_work()?;
        let mark = match self.transaction.work.progress {
            Progress::Wrote => self.dialect.transactions().mark(self)?,
            _ => None,
        };
        // Without a mark, a transaction that is gone afterwards may have ended either way.
        self.transaction.work.watch = mark.map_or(Watch::Missed, Watch::Since);
        self.go_to_top_level()?;
        self.note_changed_settings();
        Ok(())
    }

    fn end_loan(&mut self) {
        self.caches.invalidate(Event::OpaqueSql);
        self.transaction.note_steering();
        self.transaction.note_progress(Progress::Wrote);
        self.settings.note_steering();
    }

    /// It cannot wait: a rollback would succeed, and hide that later writes were committed.
    fn report_unseen_loss(&mut self) -> Result<()> {
        if self.transaction.encloses_statements() {
            self.settle_transaction()?;
        }
        match &mut self.transaction.state {
            State::Doomed(doom) if doom.loss != Loss::Aborted => Err(doom.refusal()),
            _ => Ok(()),
        }
    }
}
