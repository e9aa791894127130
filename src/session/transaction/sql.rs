//! What the user's SQL does to the transaction.

use super::{Progress, State};
use crate::dialect::{Activity, Reach};
use crate::error::{ErrorKind, Result};
use crate::session::Session;
use crate::session::caches::Event;
use crate::sql::{Control, EndForm, Kind, Part};

impl Session {
    /// Makes the state known before a statement that depends on it, as any `in_script` does.
    #[inline]
    pub(in crate::session) fn settle_before(&mut self, part: &Part, in_script: bool) -> Result<()> {
        if matches!(self.transaction.state, State::Unknown(_))
            && (in_script || !part.shape.only_reads())
            && !self.dialect.transactions().must_follow_directly(part)
        {
            return self.settle_transaction();
        }
        Ok(())
    }

    /// Runs transaction SQL. Returns false for any other, and where it is not known what it will do.
    ///
    /// It is never prepared: psqlODBC 13 does not notice the transactions of prepared statements.
    #[inline]
    pub(in crate::session) fn run_control(&mut self, part: &Part) -> Result<bool> {
        self.refuse_control_in_branch(part)?;
        let Some(control) = part.shape.control.as_ref().filter(|_| part.markers.is_empty()) else {
            return Ok(false);
        };
        let text = &part.text;
        match control {
            Control::Begin if self.transaction.is_open() => return Ok(false),
            Control::Begin => {
                self.begin_work()?;
                self.step(None, |it| it.send_users_sql(text))?;
                self.transaction.state = State::Open;
                self.transaction.note_progress(Progress::Held);
            }
            Control::End { .. } if !self.transaction.encloses_statements() => return Ok(false),
            Control::End { commit, form } => self.run_ending(text, *commit, *form)?,
            Control::Savepoint { action, name, written } => {
                let pieces = [&text[..written.start], &text[written.clone()], &text[written.end..]];
                self.run_savepoint_sql(*action, name, pieces)?;
            }
        }
        Ok(true)
    }

    fn run_ending(&mut self, text: &str, commit: bool, form: EndForm) -> Result<()> {
        let manual = self.transaction.is_manual();
        match (form, commit) {
            // The driver must know of it.
            (EndForm::Plain, true) => return self.end_with_commit(),
            (EndForm::Plain, false) if manual || self.transaction.is_doomed() => {
                return self.end_with_rollback();
            }
            (_, true) => {
                if self.facts.errors_abort {
                    self.transaction.note_steering();
                }
                self.require_committable()?;
            }
            (_, false) => self.park_transient_cursors()?,
        }
        match self.send_users_sql(text) {
            // The statement may be malformed, and have ended nothing.
            Err(error) if commit && error.kind() != ErrorKind::Syntax => {
                return Err(self.after_failed_commit(error));
            }
            Err(error) => return Err(self.assess(error)),
            Ok(()) => {}
        }
        // `COMMIT RELEASE` leaves nobody to ask.
        let goes_on =
            |session: &mut Self| session.status().is_ok_and(|it| it.activity == Activity::Open);
        if form == EndForm::Other && goes_on(self) {
            return Ok(());
        }
        self.forget_transaction(commit);
        if form == EndForm::Chained {
            self.transaction.state = State::Open;
            self.transaction.note_progress(Progress::Held);
        } else if !manual {
            self.doubt_after_ending();
        }
        Ok(())
    }

    /// Called inside the step of a statement that `run_control` left, before it is sent.
    #[inline]
    pub(in crate::session) fn enter_statement(&mut self, part: &Part) -> Result<Reach> {
        let rules = self.dialect.transactions();
        let reach = match part.shape.is_plain() {
            true => Reach::None,
            false => rules.reach(part, self.transaction.encloses_statements()),
        };
        let work = &self.transaction.work;
        if reach == Reach::Anything
            && work.progress == Progress::Wrote
            && work.end_counts.is_none()
            && self.transaction.is_open()
            && !rules.must_follow_directly(part)
        {
            self.transaction.work.end_counts = rules.end_counts(self)?;
        }
        if self.facts.errors_abort && self.transaction.is_open() {
            match rules.needs_top_level(part) {
                true => self.go_to_top_level()?,
                false => self.protect_users_sql()?,
            }
        }
        self.take_write_locks(part).map(|()| reach)
    }

    /// Called once the statement has run, whether or not it succeeded.
    #[inline]
    pub(in crate::session) fn leave_statement(
        &mut self,
        part: &Part,
        reach: Reach,
        succeeded: bool,
    ) {
        let shape = &part.shape;
        if matches!(reach, Reach::State | Reach::Anything) {
            self.transaction.note_steering();
            self.settings.note_steering();
        }
        if !succeeded {
            // Even so it may have written, or opened a transaction.
            if reach == Reach::Anything {
                self.transaction.note_progress(Progress::Wrote);
            }
            return;
        }
        if !shape.is_plain() || shape.kind == Kind::Query {
            self.caches.invalidate(Event::TablesUnlocked);
        }
        if shape.kind == Kind::Definition {
            self.caches.invalidate(Event::SchemaChanged);
            self.transaction.work.changed_schema = self.transaction.is_open();
        }
        if shape.only_reads() {
            self.note_read();
        }
        let only_sets =
            || shape.control.is_some() || matches!(&*shape.verb, "SET" | "USE" | "LOCK");
        let progress = match reach {
            Reach::Outside if self.transaction.work.progress == Progress::Nothing => return,
            _ if shape.only_reads() || !shape.is_plain() && only_sets() => Progress::Held,
            _ => Progress::Wrote,
        };
        self.transaction.note_progress(progress);
    }

    /// The user is about to call ODBC directly, which may do anything that a statement can.
    pub(in crate::session) fn note_unseen_sql(&mut self) -> Result<()> {
        if !self.wire.is_lost() {
            self.settle_transaction()?;
            self.go_to_top_level()?;
        }
        self.transaction.note_progress(Progress::Held);
        self.transaction.note_steering();
        self.settings.note_steering();
        Ok(())
    }
}
