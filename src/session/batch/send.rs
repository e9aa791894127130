//! Sends one chunk by the means that its dialect chose, and takes a count for each entry.

use super::chunk::Chunk;
use super::form::Form;
use super::{Run, Session};
use crate::dialect::{
    BatchPlan, Counts, Means, Repetition, Transposition, big_integer, timestamp_struct,
};
use crate::error::{Result, SqlError, state};
use crate::odbc;
use crate::rows::Argument;
use crate::session::execute::command::{Command, render};
use crate::session::execute::instants::place_in_utc;
use crate::session::execute::offsets;
use crate::session::execute::request::SUCCESS_NO_INFO;
use crate::session::keys::KeyCollector;
use crate::session::wire::Call;
use crate::session::{Limits, Outcome, Request, Reuse};
use crate::sql::{Marker, Part, Plain, Sql};
use crate::types::ValueRef;

const MISCOUNTED: &str = "the entries' counts cannot be told from their total";

/// The handles that carry a statement's chunks, and stay prepared between its batches.
#[derive(Default)]
pub(in crate::session) struct Carriers {
    pub(super) full: Carrier,
    /// For a statement of fewer entries.
    pub(super) remainder: Carrier,
    /// For parameter arrays, with the text that it is prepared for.
    arrays: Option<(odbc::Statement, String)>,
}

/// A handle, and the number of entries in the statement that it last ran.
#[derive(Default)]
pub(super) struct Carrier(Option<(Box<Command>, usize)>);

impl Carrier {
    /// A statement is prepared only once it comes a second time.
    pub fn load(&mut self, session: &mut Session, entries: usize) -> Result<(&mut Command, Reuse)> {
        let (command, reuse) = match self.0.take() {
            Some((command, last)) if last == entries => (command, Reuse::Likely),
            Some((command, _)) => (command, Reuse::Never),
            None => (session.new_command()?, Reuse::Never),
        };
        Ok((&mut self.0.insert((command, entries)).0, reuse))
    }
}

pub(super) fn miscounted() -> SqlError {
    SqlError::new(state::GENERAL, MISCOUNTED)
}

pub(super) fn is_miscount(error: &SqlError) -> bool {
    error.message() == MISCOUNTED
}

impl Session {
    /// Does to the chunk's values what running each entry by itself would.
    pub(super) fn adjust_values(&mut self, part: &Part, chunk: &mut Chunk<'_>) -> Result<()> {
        let width = chunk.samples.len();
        if width == 0 {
            return Ok(());
        }
        if let Some(instants) = self.instant_parameters(part, &chunk.samples)? {
            for entry in chunk.values.chunks_mut(width).chain([&mut chunk.samples[..]]) {
                place_in_utc(entry, &instants)?;
            }
        }
        if self.facts.stores_local_times && chunk.samples.iter().any(offsets::is_zoned) {
            let dropped = self.zoneless_places(part, width)?;
            for entry in chunk.values.chunks_mut(width).chain([&mut chunk.samples[..]]) {
                offsets::drop_offsets(entry, &dropped)?;
            }
        }
        for entry in chunk.values.chunks_mut(width) {
            self.refuse_narrowing(part, entry)?;
            for (index, argument) in entry.iter_mut().enumerate() {
                if !self.is_surely_storable(&argument.value) {
                    argument.value = self.storable(argument.value, index + 1)?;
                }
            }
        }
        Ok(())
    }

    /// After an error, the counts and keys that it added mean nothing.
    pub(super) fn send_chunk(
        &mut self,
        run: &mut Run<'_>,
        plain: Plain<'_>,
        plan: &BatchPlan,
        chunk: &mut Chunk<'_>,
    ) -> Result<()> {
        let part = &*plain;
        self.adjust_values(part, chunk)?;
        let end = run.tally.counts.len() + chunk.len();
        let mut carriers = std::mem::take(&mut run.command.carriers);
        let outcome = match &plan.means {
            Means::Loop => Err(miscounted()),
            Means::Joined(how) => self.send_texts(run, &mut carriers, how, chunk),
            Means::Repeat(how) => self.send_repeated(run, &mut carriers, plain, how, chunk),
            Means::Columns(how) => self.send_columns(run, &mut carriers, part, &**how, chunk),
            Means::Arrays(counts) => self.step(None, |session| {
                // An array on trial has a savepoint, which shows as well what an error did.
                if *counts != Counts::Summed {
                    session.protect()?;
                }
                session.take_write_locks(part)?;
                let sent =
                    session.send_arrays(run, &mut carriers, part, (plan.guard, *counts), chunk);
                sent.map_err(|mut error| {
                    if let Some((statement, _)) = &mut carriers.arrays {
                        error = session.finish_reply(statement, error);
                    }
                    session.assess(error)
                })?;
                session.note_rows_written();
                Ok(())
            }),
        };
        // A handle that failed may hold a stale plan, or unread results.
        outcome?;
        run.command.carriers = carriers;
        if run.tally.counts.len() == end { Ok(()) } else { Err(miscounted()) }
    }

    fn send_repeated(
        &mut self,
        run: &mut Run<'_>,
        carriers: &mut Carriers,
        part: Plain<'_>,
        how: &Repetition,
        chunk: &Chunk<'_>,
    ) -> Result<()> {
        let width = run.request.sql.parameter_count;
        let mut full = None;
        for values in chunk.values.chunks(how.entries * width) {
            let entries = values.len() / width;
            let joints = [&*how.head, ",", &how.tail];
            let build = || part.repeated(joints, how.item.clone(), (entries, width));
            let (sql, carrier) = match entries == how.entries {
                true => (&*full.get_or_insert_with(build), &mut carriers.full),
                false => (&build(), &mut carriers.remainder),
            };
            self.send_statement(run, (carrier, entries), sql, values)?;
            take_counts(run, how.counts, entries)?;
            // Each entry by itself may still tell its key.
            if matches!(run.out.keys, KeyCollector::Incomplete) {
                return Err(miscounted());
            }
        }
        Ok(())
    }

    fn send_columns(
        &mut self,
        run: &mut Run<'_>,
        carriers: &mut Carriers,
        part: &Part,
        how: &dyn Transposition,
        chunk: &Chunk<'_>,
    ) -> Result<()> {
        let (mut samples, mut columns) = (Vec::new(), Vec::new());
        for &Marker { parameter, .. } in &part.markers {
            let mut column = String::with_capacity(chunk.len() * 32);
            how.write_column(&chunk.values[parameter..], chunk.samples.len(), &mut column);
            samples.push(chunk.samples[parameter]);
            columns.push(column);
        }
        let sql = self.parse(&how.statement(&samples), false, true)?;
        let values: Vec<_> = columns.iter().map(|column| Argument::text(column)).collect();
        if sql.parameter_count != values.len() {
            return Err(SqlError::syntax("a name broke the statement that was built from it"));
        }
        // It is the same statement for any number of entries.
        self.send_statement(run, (&mut carriers.full, 0), &sql, &values)?;
        take_counts(run, Counts::Total, chunk.len())
    }

    fn send_statement(
        &mut self,
        run: &mut Run<'_>,
        (carrier, entries): (&mut Carrier, usize),
        sql: &Sql,
        arguments: &[Argument<'_>],
    ) -> Result<()> {
        let (command, reuse) = carrier.load(self, entries)?;
        let request = Request { sql, arguments, reuse, limits: &Limits::default(), ..run.request };
        let outcome = self.execute_on(command, &request, run.out);
        self.warnings.take_from(&mut command.statement.warnings);
        outcome.inspect_err(|_| run.out.outcomes.clear())
    }

    fn send_arrays(
        &mut self,
        run: &mut Run<'_>,
        carriers: &mut Carriers,
        part: &Part,
        (guard, counts): (&str, Counts),
        chunk: &Chunk<'_>,
    ) -> Result<()> {
        let dialect = self.dialect;
        let cast = |marker: &Marker| dialect.cast(part, chunk.samples[marker.parameter]);
        let casts: Vec<_> = part.markers.iter().map(cast).collect();
        let sql = guard.to_owned() + &render(part, &casts, self.adapt(part));
        self.drain_open_result(None)?;
        let named = self.driver.named_plans;
        let is_watched =
            matches!(counts, Counts::Summed | Counts::OnesOrNone) || self.driver.is_stranger;
        let (statement, sql) = match &mut carriers.arrays {
            Some(prepared) if prepared.1 == sql && !self.driver.transactions_unprepare => prepared,
            other => {
                let mut statement = self.new_command()?.statement;
                if is_watched {
                    statement.watch_sets()?;
                }
                if named {
                    self.interruptible(&mut statement, Call::Write, |it| it.prepare(&sql))?;
                }
                other.insert((statement, sql))
            }
        };
        statement.reset_arrays(casts.len())?;
        let form = |marker: &Marker| match counts {
            Counts::Summed => Form::of(chunk, marker.parameter, &self.driver),
            Counts::OnesOrNone => Form::of_extreme(chunk, marker.parameter, &self.driver),
            _ => Form::Usual,
        };
        let (forms, mut scratch) = (Vec::from_iter(part.markers.iter().map(form)), String::new());
        for entry in chunk.values.chunks(chunk.samples.len()) {
            for (index, (marker, form)) in part.markers.iter().zip(&forms).enumerate() {
                scratch.clear();
                let argument = entry[marker.parameter];
                let text;
                let binding = match (form, argument.value) {
                    (Form::BigIntegers, ValueRef::Integer(number)) => {
                        big_integer(number, &mut scratch)
                    }
                    (Form::TimestampStructs, ValueRef::Timestamp(at)) => timestamp_struct(at),
                    (Form::Texts, value) if !value.is_null() => {
                        // The dialect may refuse it.
                        dialect.bind(argument, &mut String::new(), self.driver.bind)?;
                        text = value.to_text()?;
                        (self.driver.bind)(Argument::text(&text), &mut scratch)
                    }
                    (&Form::Announced(sql_type, size), _) => {
                        let binding = dialect.bind(argument, &mut scratch, self.driver.bind)?;
                        odbc::Binding { sql_type, size, ..binding }
                    }
                    _ => dialect.bind(argument, &mut scratch, self.driver.bind)?,
                };
                statement.push_to_array(index, binding)?;
            }
        }
        // For the reason that `must_prepare_again` gives.
        if named && self.driver.is_stranger && statement.arrays_changed_type() {
            self.interruptible(statement, Call::Write, |it| it.prepare(sql))?;
        }
        statement.bind_arrays(chunk.len())?;
        self.interruptible(statement, Call::Write, |it| {
            if named { it.execute() } else { it.execute_direct(sql) }
        })?;
        if counts == Counts::Results {
            run.tally.counts.push(statement.row_count()?);
            take_later_counts(statement, &mut run.tally.counts)?;
        } else if counts == Counts::OnesOrNone {
            let mut sum = statement.row_count()?.max(0);
            while self.interruptible(statement, Call::Sequel, odbc::Statement::more_results)? {
                sum = sum.saturating_add(statement.row_count()?.max(0));
            }
            // With a message, a row that was ignored and one of a trigger's might cancel out.
            let is_sure = sum == chunk.len() as i64 && statement.warnings.iter().next().is_none();
            let count = if is_sure { 1 } else { SUCCESS_NO_INFO };
            run.tally.counts.extend(std::iter::repeat_n(count, chunk.len()));
        } else if counts == Counts::Summed {
            let mut sum = statement.row_count()?;
            while statement.more_results()? {
                sum = sum.saturating_add(statement.row_count()?);
            }
            run.out.outcomes.push_back(Outcome::Count(sum));
            take_counts(run, Counts::Total, chunk.len()).map_err(SqlError::raised_by_driver)?;
        } else {
            let total = statement.row_count()?;
            if total <= 0 && self.driver.errors_pose_as_warnings {
                // Of such an error in an array, the driver says only that no row was written.
                return Err(SqlError::new(state::GENERAL, "the server refused the entries"));
            }
            run.out.outcomes.push_back(Outcome::Count(total));
            take_counts(run, counts, chunk.len())?;
        }
        // A driver may run the sets as their results are asked for.
        if is_watched {
            statement.check_sets(chunk.len()).map_err(|error| self.diagnose(error))?;
        }
        self.warnings.take_from(&mut statement.warnings);
        Ok(())
    }
}

pub(super) fn take_later_counts(
    statement: &mut odbc::Statement,
    counts: &mut Vec<i64>,
) -> Result<()> {
    while statement.more_results()? {
        counts.push(statement.row_count()?);
    }
    Ok(())
}

/// Turns the outcome of a statement for `entries` entries into their counts.
fn take_counts(run: &mut Run<'_>, counts: Counts, entries: usize) -> Result<()> {
    let first = run.out.outcomes.drain(..).next();
    match (counts, first) {
        (Counts::Total, Some(Outcome::Count(total))) if total == entries as i64 => {}
        (Counts::Implied, _) => {}
        _ => return Err(miscounted()),
    }
    run.tally.counts.extend(std::iter::repeat_n(1, entries));
    Ok(())
}
