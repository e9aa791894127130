//! Batches: one true count for each entry, as if they had run one by one.

use super::command::Command;
use super::{CommandId, Execution, Expect, Limits, Outcome, Request, Session};
use crate::error::{Result, SqlError};
use crate::rows::Entries;
use crate::sql::Sql;

pub(crate) enum Batch<'a> {
    /// SQL texts, and whether to translate their escapes.
    Texts(&'a [String], bool),
    /// A prepared statement with its sets of values, and whether it returns generated keys.
    Values(&'a Sql, &'a Entries, bool),
}

impl Session {
    /// Stops at the first failure. Its error has the counts of the entries that took effect.
    pub fn execute_batch(
        &mut self,
        id: CommandId,
        batch: Batch<'_>,
        owner: u64,
        limits: &Limits,
        out: &mut Execution,
    ) -> Result<Vec<i64>> {
        let mut counts = Vec::new();
        let outcome = self.interrupter.begin(owner, limits.timeout).and_then(|_operation| {
            self.make_way(Some(id))?;
            self.with_command(id, |session, command| {
                session.run_entries(command, batch, owner, limits, out, &mut counts)
            })
        });
        self.last_run = Some(id);
        match outcome {
            Ok(()) => Ok(counts),
            Err(error) => Err(self.batch_error(error, counts)),
        }
    }

    fn batch_error(&self, error: SqlError, counts: Vec<i64>) -> SqlError {
        let error = error.at(format_args!("batch entry {}", counts.len() + 1));
        // Entries of a transaction that is gone took no effect.
        let undone =
            self.transaction.is_doomed() || self.transaction.is_open() && self.lost.is_some();
        error.with_update_counts(if undone { Vec::new() } else { counts })
    }

    fn run_entries(
        &mut self,
        command: &mut Command,
        batch: Batch<'_>,
        owner: u64,
        limits: &Limits,
        out: &mut Execution,
        counts: &mut Vec<i64>,
    ) -> Result<()> {
        let expect = Expect::Count;
        match batch {
            Batch::Texts(texts, escapes) => {
                for text in texts {
                    let sql = &self.parse(text, escapes, false)?;
                    let request = Request {
                        sql,
                        arguments: &[],
                        prepared: false,
                        keyed: false,
                        expect,
                        limits,
                        owner,
                    };
                    counts.push(self.run_entry(command, &request, out)?);
                }
            }
            Batch::Values(sql, entries, keyed) => {
                let (mut reader, mut values) = (entries.reader(), Vec::new());
                for _ in 0..entries.len() {
                    values.clear();
                    reader.read(sql.parameter_count, &mut values)?;
                    let request = Request {
                        sql,
                        arguments: &values,
                        prepared: true,
                        keyed,
                        expect,
                        limits,
                        owner,
                    };
                    counts.push(self.run_entry(command, &request, out)?);
                }
            }
        }
        Ok(())
    }

    fn run_entry(
        &mut self,
        command: &mut Command,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<i64> {
        request.check_expectation()?;
        let outcome = self.execute_on(command, request, out);
        let count = out.outcomes.drain(..).try_fold(0, |sum, outcome| match outcome {
            Outcome::Count(count) if count < 0 || sum < 0 => Ok(count.min(sum)),
            Outcome::Count(count) => Ok(sum + count),
            Outcome::Rows(_) => Err(Expect::Count.error()),
        });
        outcome.and(count)
    }
}
