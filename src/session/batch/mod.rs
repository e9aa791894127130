//! Batches: one true count for each entry, as if they had run one by one.

mod chunk;
mod combine;
mod form;
mod joined;
mod send;
mod trial;
mod unseen;

pub(super) use send::Carriers;

use super::keys::KeyCollector;
use super::transaction::Sequence;
use super::{Execution, Expect, Limits, Outcome, Request, Reuse, Session, StatementId};
use crate::error::{Result, SqlError, Warnings, state};
use crate::rows::{Argument, Entries, EntryReader};
use crate::session::execute::command::Command;
use crate::session::execute::request::SUCCESS_NO_INFO;
use crate::sql::Sql;

pub(crate) enum Batch<'a> {
    /// SQL texts, and whether to translate their escapes.
    Texts(&'a [String], bool),
    /// A prepared statement with its sets of values, and whether it returns generated keys.
    Values(&'a Sql, &'a Entries, bool),
}

/// The entries that have run.
#[derive(Default)]
struct Tally {
    counts: Vec<i64>,
    sequence: Sequence,
    /// The text that is running is a query whose rows say nothing.
    void: bool,
}

/// A prepared statement's batch, or some SQL texts in a row, part of the way through.
struct Run<'a> {
    command: &'a mut Command,
    /// What each entry asks, but for its arguments.
    request: Request<'a>,
    /// Stands at the first entry that has no count.
    reader: EntryReader<'a>,
    total: usize,
    /// Empty unless the entries are SQL texts. The last of them is the entry before `total`.
    texts: &'a [Sql],
    /// The open transaction holds only entries of this batch, which can run again.
    owns_transaction: bool,
    /// That transaction may hold entries that have no count.
    must_undo: bool,
    /// A look at the table has shown no way to merge entries.
    has_looked_in_vain: bool,
    tally: &'a mut Tally,
    out: &'a mut Execution,
    /// An array that was on trial has failed, so the rest run singly.
    has_array_failed: bool,
}

impl<'a> Run<'a> {
    fn new(
        command: &'a mut Command,
        request: Request<'a>,
        entries: &'a Entries,
        (tally, out): (&'a mut Tally, &'a mut Execution),
    ) -> Self {
        Self {
            command,
            request,
            reader: entries.reader(),
            total: entries.len(),
            texts: &[],
            owns_transaction: false,
            must_undo: false,
            has_looked_in_vain: false,
            tally,
            out,
            has_array_failed: false,
        }
    }

    /// The texts that have no count yet.
    fn coming_texts(&self) -> &'a [Sql] {
        &self.texts[self.texts.len().saturating_sub(self.total - self.tally.counts.len())..]
    }
}

/// A place to go back to, with what the entries before it gave.
struct Mark<'a> {
    reader: EntryReader<'a>,
    done: usize,
    keys: KeyCollector,
    warnings: Warnings,
}

impl Session {
    /// Stops at the first failure. Its error has the counts of the entries that took effect.
    pub fn execute_batch(
        &mut self,
        id: StatementId,
        batch: Batch<'_>,
        owner: u64,
        limits: &Limits,
        out: &mut Execution,
    ) -> Result<Vec<i64>> {
        let mut tally = Tally::default();
        let outcome = self.wire.begin(owner, limits.timeout).and_then(|_operation| {
            self.drain_open_result(Some(id))?;
            self.with_command(id, |session, command| {
                session.run_entries(command, batch, owner, limits, out, &mut tally)
            })
        });
        self.wire.set_last_run(Some(id));
        match outcome {
            Ok(()) => Ok(tally.counts),
            Err(error) => Err(self.batch_error(error, tally)),
        }
    }

    fn batch_error(
        &mut self,
        error: SqlError,
        Tally { mut counts, sequence, .. }: Tally,
    ) -> SqlError {
        let error = error.at(format_args!("batch entry {}", counts.len() + 1));
        // After a late cancel, HY018 says the same of the entry that follows the counts.
        if error.took_effect() && error.sql_state() != state::CANCEL_DECLINED {
            counts.push(SUCCESS_NO_INFO);
        }
        // Entries of a transaction that is gone took no effect.
        let (error, kept) = self.end_sequence(&sequence, error);
        counts.truncate(kept.unwrap_or(usize::MAX));
        error.with_update_counts(counts)
    }

    fn run_entries(
        &mut self,
        command: &mut Command,
        batch: Batch<'_>,
        owner: u64,
        limits: &Limits,
        out: &mut Execution,
        tally: &mut Tally,
    ) -> Result<()> {
        match batch {
            Batch::Texts(texts, escapes) => {
                while tally.counts.len() < texts.len() {
                    let texts = &self.scan_joinable(&texts[tally.counts.len()..], escapes)?;
                    let (request, none) = (counting(&texts[0], limits, owner), Entries::default());
                    let total = tally.counts.len() + texts.len();
                    tally.void = false;
                    let mut run =
                        Run { total, texts, ..Run::new(command, request, &none, (tally, out)) };
                    self.run_combined(&mut run)?;
                    self.run_singly(&mut run, total)?;
                }
                Ok(())
            }
            Batch::Values(sql, entries, keyed) => {
                let request =
                    Request { reuse: Reuse::Likely, keyed, ..counting(sql, limits, owner) };
                let total = entries.len();
                tally.counts.reserve_exact(total);
                let mut run = Run::new(command, request, entries, (tally, out));
                self.run_combined(&mut run)?;
                self.run_singly(&mut run, total)?;
                // Each entry was sound, so the fault was the array's.
                self.driver.parameter_arrays &= !run.has_array_failed;
                Ok(())
            }
        }
    }

    /// Runs the entries before `end` one by one.
    fn run_singly(&mut self, run: &mut Run<'_>, end: usize) -> Result<()> {
        let mut values: Vec<Argument<'_>> = Vec::new();
        while run.tally.counts.len() < end {
            values.clear();
            run.reader.read(run.request.sql.parameter_count, &mut values)?;
            let sql = run.coming_texts().first().unwrap_or(run.request.sql);
            let request = Request { sql, arguments: &values, ..run.request };
            self.run_entry(run.command, &request, run.out, run.tally)?;
        }
        Ok(())
    }

    fn run_entry(
        &mut self,
        command: &mut Command,
        request: &Request<'_>,
        out: &mut Execution,
        tally: &mut Tally,
    ) -> Result<()> {
        if let Err(refusal) = request.check_expectation()
            && !self.gives_only_void(request, tally)?
        {
            return Err(refusal);
        }
        let request = &Request {
            expect: if tally.void { Expect::Anything } else { request.expect },
            ..*request
        };
        self.settle_before(&request.sql.parts[0])?;
        tally.sequence.begin_item(tally.counts.len(), &self.transaction);
        let outcome = self.execute_on(command, request, out);
        let count = out.outcomes.drain(..).try_fold(0, |sum, outcome| match outcome {
            Outcome::Count(count) if count < 0 || sum < 0 => Ok(count.min(sum)),
            Outcome::Count(count) => Ok(sum + count),
            Outcome::Rows(_) if tally.void => Ok(sum),
            Outcome::Rows(_) => Err(Expect::Count.unmet()),
        });
        let closed = if tally.void { self.close_rows(command) } else { Ok(()) };
        outcome.and(closed).and(count).map(|count| tally.counts.push(count))
    }

    /// Whether the text is a query of one `void` column, which is run only for what it does.
    fn gives_only_void(&mut self, request: &Request<'_>, tally: &mut Tally) -> Result<bool> {
        let is_query = matches!(&request.sql.parts[..], [part] if part.query().is_some());
        if !tally.void
            && is_query
            && self.dialect.type_lookup().is_some()
            && let Some(columns) = self.describe_statement(request.sql, request.arguments)?
            && let [Some(only)] = &self.column_types(&columns)?[..]
        {
            tally.void = only.schema.is_none() && only.name == "void";
        }
        Ok(tally.void)
    }

    /// Sets the keys and warnings so far aside, until `keep` or `go_back`.
    fn mark<'a>(&mut self, run: &mut Run<'a>) -> Mark<'a> {
        self.warnings.take_from(&mut run.command.statement.warnings);
        Mark {
            reader: run.reader.clone(),
            done: run.tally.counts.len(),
            keys: std::mem::take(&mut run.out.keys),
            warnings: std::mem::take(&mut self.warnings),
        }
    }

    fn keep(&mut self, run: &mut Run<'_>, mark: Mark<'_>) -> Result<()> {
        let mut later = std::mem::replace(&mut self.warnings, mark.warnings);
        self.warnings.take_from(&mut later);
        let later = std::mem::replace(&mut run.out.keys, mark.keys);
        let lost = "the entries before it took effect, but their keys are lost";
        run.out.keys.append(later).map_err(|error| error.and(lost))
    }

    /// Forgets the entries since `mark`, whose work was undone.
    fn go_back<'a>(&mut self, run: &mut Run<'a>, mark: Mark<'a>) {
        run.command.statement.warnings.clear();
        run.tally.counts.truncate(mark.done);
        (run.reader, run.out.keys, self.warnings) = (mark.reader, mark.keys, mark.warnings);
    }
}

fn counting<'a>(sql: &'a Sql, limits: &'a Limits, owner: u64) -> Request<'a> {
    let expect = Expect::Count;
    Request { sql, arguments: &[], reuse: Reuse::Unlikely, keyed: false, expect, limits, owner }
}
