//! When a statement is prepared, and for how long its plan stays right.

use super::command::{Command, marked};
use crate::dialect::{Cast, DirectRuns};
use crate::error::Result;
use crate::odbc;
use crate::rows::Argument;
use crate::session::Session;
use crate::session::caches::Scope;
use crate::sql::Part;
use crate::types::ValueRef;

/// Whether a statement will run again on its handle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reuse {
    Likely,
    Unlikely,
    /// The bridge has built it to run once, and to announce no columns if the driver minds them.
    Never,
}

/// What a handle is prepared for.
pub(super) struct Plan {
    pub text: String,
    /// The casts that the values asked for. The SQL may have more.
    pub casts: Vec<Cast>,
    pub schema_generation: u64,
    pub scope: Scope,
    /// The markers that the server took for something other than text. Known only under pooling.
    pub converting: Vec<usize>,
    /// It was made for an earlier statement, and its tables may have changed since.
    pub inherited: bool,
}

impl Plan {
    /// Whether a marker may have the type that its column once had. One with a cast has its own.
    pub fn may_have_old_types(&self) -> bool {
        let is_inferred = |it: &Cast| matches!(it, Cast::None | Cast::Any | Cast::Preferably(_));
        self.inherited && self.casts.iter().any(is_inferred)
    }
}

/// What a handle's past says about preparing it.
#[derive(Default)]
pub(in crate::session) struct History {
    /// Those since it last lost a plan.
    direct_runs: u32,
    lost_plan: bool,
    /// The next statement cannot take its plan, so each must earn its own.
    is_unshareable: bool,
}

impl History {
    pub fn note_direct_run(&mut self) {
        self.direct_runs = self.direct_runs.saturating_add(1);
    }

    pub fn start_again(&mut self) {
        self.direct_runs = 0;
    }

    pub fn pass_on(&mut self) {
        if self.is_unshareable {
            self.start_again();
        }
    }
}

/// Asked before values are bound, as a driver then answers with their types. The question may wait
/// for a lock and cannot be cancelled, so with `under_deadline` every marker is taken to convert.
pub(super) fn converting_markers(
    statement: &mut odbc::Statement,
    casts: &[Cast],
    under_deadline: bool,
) -> Result<Vec<usize>> {
    use odbc::SqlType as Type;
    const TEXT: [Type; 4] =
        [Type::VARCHAR, Type::EXT_W_VARCHAR, Type::EXT_LONG_VARCHAR, Type::EXT_W_LONG_VARCHAR];
    let mut found = Vec::new();
    for (index, cast) in casts.iter().enumerate() {
        if matches!(cast, Cast::None | Cast::Any)
            && (under_deadline || !TEXT.contains(&statement.describe_parameter(index)?.sql_type))
        {
            found.push(index);
        }
    }
    Ok(found)
}

/// Whether no value must be sent in pieces.
#[inline]
pub(in crate::session) fn are_whole(part: &Part, arguments: &[Argument<'_>]) -> bool {
    marked(part, arguments).all(|argument| !matches!(argument.value, ValueRef::Large(_)))
}

impl Session {
    /// Whether the command is prepared for this statement and these values.
    #[inline]
    pub(super) fn has_plan_for(
        &self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> bool {
        let Some(plan) = &command.plan else { return false };
        let suits = |(argument, had): (Argument<'_>, &Cast)| {
            // On a handle that has run, a driver may garble the values after one in pieces.
            !matches!(argument.value, ValueRef::Large(_))
                && self.dialect.cast(part, argument).is_served_by(*had)
        };
        let fits = plan.schema_generation == self.caches.schema_generation()
            && plan.text == *part.text
            && marked(part, arguments).zip(&plan.casts).all(suits);
        let is_unshareable = fits && plan.inherited && self.may_be_outdated(plan, part, arguments);
        if fits && !is_unshareable && (!plan.inherited || plan.scope == *self.caches.scope()) {
            return true;
        }
        let is_unshareable = is_unshareable || command.history.is_unshareable;
        command.history = History { direct_runs: 0, lost_plan: true, is_unshareable };
        false
    }

    /// Whether another connection's change to a table could make the plan go wrong.
    fn may_be_outdated(&self, plan: &Plan, part: &Part, arguments: &[Argument<'_>]) -> bool {
        // If the column holds text by now, "007" would be stored as "7".
        let converts = |&index: &usize| {
            self.dialect.cast(part, arguments[part.markers[index].parameter]) == Cast::None
        };
        // The server's refusal of the plan would abort the user's transaction.
        let is_unprotected =
            self.facts.errors_abort && !self.facts.statement_rollback && self.transaction.is_open();
        plan.converting.iter().any(converts)
            || is_unprotected
            || self.driver.keeps_old_columns && part.plain().is_some_and(|it| it.has_open_columns())
            // Asking for the schema's version would make the write's transaction a reader first.
            || self.driver.describes_once && part.is_returning()
            || self.caches.has_unwatched_tables() && part.reads()
    }

    /// Whether a statement that could go to the server at once is prepared all the same.
    pub(super) fn is_due_for_plan(&self, command: &Command, reuse: Reuse) -> bool {
        let History { direct_runs, lost_plan, .. } = command.history;
        // Only a plan vouches for the types that were looked up, which spares that the next time.
        let has_types =
            command.reader.as_ref().is_some_and(|it| it.columns.type_ids.get().is_some());
        reuse == Reuse::Likely
            && (has_types && !lost_plan || direct_runs >= self.driver.runs_before_plan)
    }

    /// Whether a statement that has no plan goes to the server at once.
    pub(super) fn runs_directly(
        &self,
        command: &Command,
        part: &Part,
        arguments: &[Argument<'_>],
        reuse: Reuse,
    ) -> bool {
        let is_possible = match self.driver.direct_runs {
            DirectRuns::None => false,
            DirectRuns::WithoutColumns => {
                reuse == Reuse::Never && !part.is_returning() && !command.exposed
            }
            DirectRuns::All => true,
        };
        is_possible && !self.is_due_for_plan(command, reuse) && are_whole(part, arguments)
    }

    /// How to run a statement of which the caller has `expected` that.
    #[inline]
    pub(super) fn reuse_of(
        &self,
        command: &mut Command,
        part: &Part,
        expected: Reuse,
    ) -> Result<Reuse> {
        let has_markers = !part.markers.is_empty();
        // Freeing a plan takes a snapshot on the server, which `SET TRANSACTION` must come before.
        if has_markers || expected != Reuse::Unlikely && part.is_worth_a_plan() {
            return Ok(expected);
        }
        if !self.driver.prepares_queries || part.plain().is_some_and(|it| !it.gives_rows()) {
            return Ok(Reuse::Unlikely);
        }
        // It must be prepared, and an old plan's columns may be out of date.
        command.close_cursor()?;
        command.forget_plan().map(|()| Reuse::Likely)
    }
}
