//! A statement handle with what is prepared on it, and running one statement there.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::exact::Wrapped;
use super::limit::LimitedQuery;
use super::plan::{History, Plan, Reuse, are_whole, converting_markers};
use super::unprepared::ProvenCasts;
use crate::dialect::{Adaptation, Cast, Profile, Recovery};
use crate::error::{DataTruncation, Result, SqlError, SqlWarning, state};
use crate::odbc;
use crate::rows::Argument;
use crate::session::Session;
use crate::session::batch::Carriers;
use crate::session::fetch::Cursor;
use crate::session::fetch::describe::load_origins;
use crate::session::fetch::reader::Reader;
use crate::session::fetch::stream::ServerCursor;
use crate::session::wire::Call;
use crate::sql::Part;
use crate::types::{DateTime, OffsetDateTime, OffsetTime, Time, ValueRef};

pub(in crate::session) struct Command {
    pub statement: odbc::Statement,
    pub(super) plan: Option<Plan>,
    pub history: History,
    /// Its plan was made for an earlier statement, and the schema has not been looked at since.
    pub schema_in_doubt: bool,
    /// The statement that the driver was last given.
    pub sql: String,
    /// Kept between executions of one plan, with its columns still bound.
    pub reader: Option<Reader>,
    /// Present if the statement is the user's query inside a wrapper.
    pub wrapped: Option<Arc<Wrapped>>,
    /// What stands round that in turn, to limit its rows or to make a block of it.
    pub around: Option<(String, String)>,
    pub limited: Option<Arc<LimitedQuery>>,
    /// The query ran in a block, whose status follows its rows and keeps the connection busy.
    pub awaits_status: bool,
    pub cursor: Cursor,
    pub server: Option<ServerCursor>,
    /// The handle streams its results, and is for nothing else.
    pub stepping: bool,
    /// The user had the raw handle.
    pub exposed: bool,
    /// The next result must be checked against the reader's columns.
    pub shape_in_doubt: bool,
    pub carriers: Carriers,
    pub proven_casts: Option<Box<ProvenCasts>>,
    scratch: String,
}

impl Command {
    pub fn new(mut statement: odbc::Statement, driver: &Profile) -> Result<Self> {
        statement.buffered = driver.buffers_results;
        statement.errors_pose_as_warnings = driver.errors_pose_as_warnings;
        statement.streams_replies = driver.streams_replies;
        statement.sizes_are_types = driver.sizes_are_types;
        statement.may_pad = driver.may_pad_text;
        statement.has_odbc2_attributes = driver.has_odbc2_attributes;
        statement.describes_lightly = driver.describes_lightly;
        if driver.is_stranger {
            statement.keep_parameter_types();
        }
        if statement.encoding() == driver.encoding {
            statement.value_encoding = driver.value_encoding.unwrap_or(driver.encoding);
        }
        if driver.buffers_results {
            statement.set_static_cursor(driver.recovery != Recovery::Position)?;
        }
        Ok(Self {
            statement,
            plan: None,
            history: History::default(),
            schema_in_doubt: false,
            sql: String::new(),
            reader: None,
            wrapped: None,
            around: None,
            limited: None,
            awaits_status: false,
            cursor: Cursor::Closed,
            server: None,
            stepping: false,
            exposed: false,
            shape_in_doubt: false,
            carriers: Carriers::default(),
            proven_casts: None,
            scratch: String::new(),
        })
    }

    pub fn forget_plan(&mut self) -> Result<()> {
        (self.plan, self.reader) = (None, None);
        self.statement.unbind_columns()
    }

    /// Readies the command for another statement. False if it should not be kept.
    #[inline]
    pub fn reset_for_reuse(&mut self, driver: &Profile) -> bool {
        if self.reader.iter().flat_map(|it| &it.readings).any(|it| it.is_guessed) {
            (self.plan, self.reader) = (None, None);
        }
        if let Some(plan) = &mut self.plan {
            (plan.inherited, self.schema_in_doubt) = (true, true);
        }
        self.history.pass_on();
        self.shape_in_doubt = driver.keeps_old_columns && !driver.describes_once;
        self.reader.take_if(|reader| reader.columns.origins.get().is_some());
        self.carriers = Carriers::default();
        !self.exposed && !self.stepping && !self.statement.holds_large_parameters()
    }

    /// Metadata stays readable after its result is closed, so what it may yet ask is asked now.
    #[inline]
    pub fn keep_origins(&mut self) {
        if let (Cursor::Open(_), Some(Reader { columns, .. })) = (&self.cursor, &self.reader)
            && columns.origin_askers.load(Ordering::Relaxed) > 0
        {
            // Its getters report what is missing.
            let _ = load_origins(&mut self.statement, columns);
        }
    }

    pub fn close_cursor(&mut self) -> Result<()> {
        self.keep_origins();
        match std::mem::replace(&mut self.cursor, Cursor::Closed) {
            Cursor::Closed | Cursor::Parked(_) => Ok(()),
            Cursor::Open(_) | Cursor::Unread => self.release_rows(),
        }
    }

    /// Ends a command that served once. A driver may leak a failure that is freed unclosed.
    pub fn discard_after<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| drop(self.statement.close_cursor()))
    }

    /// Has the driver and the server let go of the result.
    pub fn release_rows(&mut self) -> Result<()> {
        let server = self.server.take();
        // With the reply's last tokens unread, closing would cost a round trip to cancel it, or
        // wait for them with no time limit.
        if std::mem::take(&mut self.awaits_status)
            || self.statement.streams_replies && self.reader.as_ref().is_some_and(Reader::has_ended)
        {
            while self
                .statement
                .more_results()
                .inspect_err(|_| drop(self.statement.close_cursor()))?
            {}
        }
        self.statement.close_cursor()?;
        if self.stepping {
            // sqliteodbc 0.9998 leaves a closed statement running, with its snapshot and any cancel
            // that reached it, until the handle is given another.
            let _ = self.statement.prepare("SELECT 1");
        }
        server.map_or(Ok(()), |server| server.close(&mut self.statement))
    }
}

/// The text for the driver: the part with its casts and its adaptation.
pub(in crate::session) fn render(part: &Part, casts: &[Cast], adaptation: Adaptation) -> String {
    let mut sql = String::with_capacity(part.text.len() + 16 * casts.len() + 32);
    let comments = part.comments.as_deref();
    sql.extend(comments.filter(|_| adaptation.leading_comments).map(|it| &*it.leading));
    sql.push_str(adaptation.prefix);
    let mut copied = 0;
    for (marker, cast) in part.markers.iter().zip(casts) {
        sql.push_str(&part.text[copied..marker.offset]);
        cast.write_marker(&mut sql);
        copied = marker.offset + 1;
    }
    sql.extend([&part.text[copied..], adaptation.suffix]);
    sql.extend(comments.filter(|_| adaptation.trailing_comments).map(|it| &*it.trailing));
    sql
}

#[cold]
fn cut_at_nul() -> SqlError {
    let message = "text with a NUL character would be cut there; send it as bytes";
    SqlError::new(state::INVALID_CHARACTER, message)
}

pub(in crate::session) fn call_of(part: &Part) -> Call {
    if part.only_reads() { Call::Read } else { Call::Write }
}

/// The value of each of the part's markers.
pub(in crate::session) fn marked<'p, 'a>(
    part: &'p Part,
    arguments: &'p [Argument<'a>],
) -> impl Iterator<Item = Argument<'a>> + 'p {
    part.markers.iter().map(|marker| arguments[marker.parameter])
}

impl Session {
    /// Executes one statement, and leaves its results on the handle. Returns false for a write of
    /// no rows.
    #[inline]
    pub(in crate::session) fn run(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
        reuse: Reuse,
    ) -> Result<bool> {
        match self.attempt(command, part, arguments, reuse) {
            // Inside a routine, it may have been refused after other work.
            Err(error) if (self.driver.is_out_of_plans)(&error) && part.plain().is_some() => {
                self.caches.statements().free_all();
                self.try_again_after(error)?;
                self.attempt(command, part, arguments, reuse)
            }
            outcome => outcome,
        }
    }

    fn attempt(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
        reuse: Reuse,
    ) -> Result<bool> {
        command.close_cursor()?;
        let dialect = self.dialect;
        if part.reads() {
            let is_new = command.plan.is_none();
            let open_columns = part.plain().is_some_and(|it| it.has_open_columns());
            self.watch_schema(command, part, is_new && open_columns)?;
        }
        if self.driver.sends_literals && !part.markers.is_empty() {
            let literal = self.with_literals(part, arguments)?;
            return self.run_direct(command, &literal, call_of(part)).map_err(|error| {
                if dialect.may_refuse_markers(&error) {
                    dialect.hide_literals(error)
                } else {
                    error
                }
            });
        }
        let is_direct = self.driver.executes_directly && are_whole(part, arguments);
        if part.markers.is_empty()
            && (reuse != Reuse::Likely || is_direct || self.driver.sends_literals)
        {
            return self.run_direct(command, part, call_of(part));
        }
        let prepared = !is_direct && self.has_plan_for(command, part, arguments);
        let is_stale_plan = self.driver.is_stale_plan;
        let is_stale = |error: &SqlError, plan: Option<&Plan>| {
            is_stale_plan(part, error)
                || dialect.is_type_mismatch(error) && plan.is_some_and(Plan::may_have_old_types)
        };
        if prepared
            && !self.driver.transactions_unprepare
            && !(part.is_returning() && self.adapt(part).prepare_each_time)
        {
            let outcome = self.bind_all(command, part, arguments).and_then(|()| {
                let is_fit = !command.statement.must_prepare_again();
                is_fit.then(|| self.run_bound(command, part)).transpose()
            });
            match outcome {
                Ok(None) => {}
                Ok(Some(touched)) => return Ok(touched),
                // Nothing was written, so it is safe to prepare anew.
                Err(error) if is_stale(&error, command.plan.as_ref()) => {
                    command.close_cursor()?;
                    command.forget_plan()?;
                    command.history.start_again();
                    self.try_again_after(error)?;
                }
                Err(error) if self.driver.failures_spoil_plans => {
                    command.plan = None;
                    return Err(error);
                }
                Err(error) => return Err(error),
            }
        }
        let prepares = self.driver.named_plans
            && !is_direct
            && self.can_prepare(part)
            && !self.runs_directly(command, part, arguments, reuse);
        if !prepares && part.markers.len() <= self.facts.max_parameters {
            command.history.note_direct_run();
            return self.run_unprepared(command, part, arguments);
        }
        let mut was_prepared = false;
        let outcome = self.prepare_and(command, part, arguments, |session, command| {
            was_prepared = true;
            session.bind_all(command, part, arguments)?;
            session.run_bound(command, part)
        });
        match outcome {
            Err(error)
                if !was_prepared
                    && !part.markers.is_empty()
                    && dialect.may_refuse_markers(&error) =>
            {
                self.run_with_literals(command, part, arguments, error)
            }
            outcome => outcome,
        }
    }

    fn run_direct(&mut self, command: &mut Command, part: &Part, call: Call) -> Result<bool> {
        command.forget_plan()?;
        command.statement.reset_parameters(0)?;
        command.sql = render(part, &[], self.adapt(part));
        command.cursor = Cursor::Unread;
        let touched =
            self.interruptible(&mut command.statement, call, |it| it.execute_direct(&command.sql))?;
        self.confirm_result(&mut command.statement).map(|()| touched)
    }

    /// Prepares the part and takes a first step with it, again if it turns out to need more casts.
    pub(in crate::session) fn prepare_and<T>(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
        mut step: impl FnMut(&mut Self, &mut Command) -> Result<T>,
    ) -> Result<T> {
        let dialect = self.dialect;
        let (most, count) = (self.facts.max_parameters, part.markers.len());
        if count > most {
            let message = format!("a statement takes at most {most} parameters, not {count}");
            return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
        }
        if !self.can_prepare(part) {
            let most = dialect.grammar().most_prepared_markers();
            let message = format!("the driver cannot describe SQL with more than {most} markers");
            return Err(SqlError::unsupported(message));
        }
        let values: Vec<_> = marked(part, arguments).collect();
        let wanted: Vec<_> = values.iter().map(|value| dialect.cast(part, *value)).collect();
        let mut casts = wanted.clone();
        let checks_markers = self.facts.infers_marker_types && self.pools_statements();
        self.protect_trial(part, &casts)?;
        let under_deadline = checks_markers && self.interrupter().has_deadline();
        let mut converting = Vec::new();
        loop {
            command.close_cursor()?;
            command.forget_plan()?;
            command.statement.reset_parameters(casts.len())?;
            command.sql = render(part, &casts, self.adapt(part));
            let outcome = self
                .interruptible(&mut command.statement, Call::Write, |statement| {
                    statement.prepare(&command.sql)?;
                    if checks_markers {
                        converting = converting_markers(statement, &casts, under_deadline)?;
                    }
                    Ok(())
                })
                .and_then(|()| step(self, command));
            match outcome {
                Err(error) if dialect.add_casts(&error, &mut casts, &values) => {
                    self.try_again_after(error)?;
                }
                Err(error) => return Err(error),
                Ok(value) => {
                    // A NULL that was given a type has not left its marker free for text.
                    let settled = |(wanted, used): (&Cast, &Cast)| {
                        if *wanted == Cast::Any { *used } else { *wanted }
                    };
                    let casts = wanted.iter().zip(&casts).map(settled).collect();
                    command.plan = Some(Plan {
                        text: part.text.to_string(),
                        casts,
                        schema_generation: self.caches.schema_generation(),
                        scope: self.caches.scope().clone(),
                        converting,
                        inherited: false,
                    });
                    return Ok(value);
                }
            }
        }
    }

    #[inline]
    fn bind_all(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<()> {
        command.statement.start_parameters();
        for (index, marker) in part.markers.iter().enumerate() {
            let number = marker.parameter + 1;
            self.bind(command, index, arguments[marker.parameter], number)
                .map_err(|error| error.at(format_args!("parameter {number}")))?;
        }
        Ok(())
    }

    #[inline]
    fn run_bound(&mut self, command: &mut Command, part: &Part) -> Result<bool> {
        command.cursor = Cursor::Unread;
        self.execute_bound(command, call_of(part))
    }

    #[inline]
    pub(in crate::session) fn bind(
        &mut self,
        command: &mut Command,
        index: usize,
        argument: Argument<'_>,
        number: usize,
    ) -> Result<()> {
        let argument = Argument { value: self.storable(argument.value, number)?, ..argument };
        if let ValueRef::Large(large) = argument.value
            && self.must_send_whole()
        {
            // Through a clone, so that the parameter does not stay in memory.
            let copy = large.clone();
            return self.bind(command, index, Argument { value: copy.load()?, ..argument }, number);
        }
        command.scratch.clear();
        command.statement.set_parameter(
            index,
            self.dialect.bind(argument, &mut command.scratch, self.driver.bind)?,
        )
    }

    /// A quick test for the usual values, which `storable` would return as they are.
    #[inline(always)]
    pub(in crate::session) fn is_surely_storable(&self, value: &ValueRef<'_>) -> bool {
        match value {
            ValueRef::Null | ValueRef::Integer(_) | ValueRef::Double(_) => true,
            ValueRef::Text(text) => self.driver.nul_in_text || !text.as_bytes().contains(&0),
            ValueRef::Timestamp(at) => at.subsec_nanosecond() % self.facts.time_resolution == 0,
            _ => false,
        }
    }

    /// Refuses a value that would be changed unseen, and brings times to what can be stored.
    #[inline]
    pub(in crate::session) fn storable<'a>(
        &mut self,
        value: ValueRef<'a>,
        number: usize,
    ) -> Result<ValueRef<'a>> {
        Ok(match value {
            ValueRef::Text(text) if !self.driver.nul_in_text && text.as_bytes().contains(&0) => {
                return Err(cut_at_nul());
            }
            ValueRef::Large(text)
                if !self.driver.nul_in_text && text.is_text() && text.holds_nul()? =>
            {
                return Err(cut_at_nul());
            }
            ValueRef::RowId(_) => ValueRef::RowId(self.facts.row_ids.read(value)?),
            ValueRef::Time(time) => ValueRef::Time(self.storable_time(time, number)),
            ValueRef::Timestamp(at) => ValueRef::Timestamp(self.storable_timestamp(at, number)),
            ValueRef::TimeTz(at) if self.facts.zoned_types => ValueRef::TimeTz(OffsetTime::new(
                self.storable_time(at.time(), number),
                at.offset(),
            )),
            ValueRef::TimestampTz(at) if self.facts.zoned_types => {
                let local = self.storable_timestamp(at.date_time(), number);
                ValueRef::TimestampTz(OffsetDateTime::new(local, at.offset()))
            }
            ValueRef::TimestampTz(at) if self.driver.needs_offsets => {
                let utc = self.storable_timestamp(at.to_utc()?, number);
                ValueRef::TimestampTz(OffsetDateTime::new(utc, jiff::tz::Offset::UTC))
            }
            ValueRef::TimeTz(_) | ValueRef::TimestampTz(_) if self.has_local_instants()? => {
                let message = "the session's time zone is not UTC, so the instant would shift";
                return Err(SqlError::new(state::INVALID_TIME_ZONE, message));
            }
            ValueRef::TimeTz(_) => ValueRef::Time(self.storable_time(value.to_time()?, number)),
            ValueRef::TimestampTz(at) => {
                ValueRef::Timestamp(self.storable_timestamp(at.to_utc()?, number))
            }
            ValueRef::Array(it) => self.check_parts(it.get_array()?, number).map(|()| value)?,
            ValueRef::Struct(it) => {
                self.check_parts(it.get_attributes(), number).map(|()| value)?
            }
            other => other,
        })
    }

    #[inline]
    fn storable_timestamp(&mut self, at: DateTime, number: usize) -> DateTime {
        DateTime::from_parts(at.date(), self.storable_time(at.time(), number))
    }

    /// One database rounds the excess and another cuts it. Cutting never changes the day.
    #[inline]
    fn storable_time(&mut self, time: Time, number: usize) -> Time {
        let nanoseconds = time.subsec_nanosecond();
        if nanoseconds == 0 || nanoseconds % self.facts.time_resolution == 0 {
            return time;
        }
        let message = format!("parameter {number}: the time was cut to the database's precision");
        let truncation = DataTruncation { index: Some(number), ..DataTruncation::ON_WRITE };
        let warning = SqlError::new(state::FRACTION_TRUNCATED, message).with_truncation(truncation);
        self.warnings.push(SqlWarning(warning));
        let kept = nanoseconds - nanoseconds % self.facts.time_resolution;
        Time::new(time.hour(), time.minute(), time.second(), kept).unwrap_or(time)
    }
}
