//! Entries that travel as one text of whole statements.

use super::chunk::Chunk;
use super::combine::stops_batch;
use super::send::{Carriers, miscounted, take_later_counts};
use super::{Reuse, Run, Session};
use crate::dialect::{Database, Joining, Progress, Row};
use crate::error::{Result, SqlError, state};
use crate::session::execute::command::render;
use crate::sql::{Builder, Plain, Sql};

/// How a block has ended, where it need not be undone.
enum Ending {
    Complete,
    /// Nothing has run.
    Refused,
    /// The entries with counts have run, and the next one has failed.
    Failed(SqlError),
}

fn push_listed(row: Option<&Row>, counts: &mut Vec<i64>) -> Result<()> {
    for count in row.ok_or_else(miscounted)?.get::<&str>(0)?.split_ascii_whitespace() {
        counts.push(count.parse().map_err(|cause| miscounted().with_cause(cause))?);
    }
    Ok(())
}

impl Session {
    /// Scans the first text, and those after it that can travel with it.
    pub(super) fn scan_joinable(&mut self, texts: &[String], escapes: bool) -> Result<Vec<Sql>> {
        const MOST_TEXTS: usize = 1_024;
        let (mut scanned, mut bytes) = (Vec::new(), 0);
        for text in texts.iter().take(MOST_TEXTS) {
            let sql = match self.parse(text, escapes, false) {
                // Its turn has yet to come.
                Err(_) if !scanned.is_empty() => break,
                sql => sql?,
            };
            bytes += text.len();
            let is_joinable = self.most_joined_bytes(&sql).is_some_and(|most| bytes <= most);
            if is_joinable || scanned.is_empty() {
                scanned.push(sql);
            }
            if !is_joinable {
                break;
            }
        }
        Ok(scanned)
    }

    /// `None` unless the text is a plain write, after which the next is read by the same rules.
    fn most_joined_bytes(&self, sql: &Sql) -> Option<usize> {
        let [part] = &sql.parts[..] else { return None };
        let is_plain = part.write()?.current_of.is_none() && !self.dialect.changes_settings(part);
        self.plan_apart(part.plain().filter(|_| is_plain)?).map(|plan| plan.bytes)
    }

    fn join_texts(&self, texts: &[Sql], how: &Joining) -> Sql {
        let mut sql = Builder::default();
        sql.push(how.head);
        for part in texts.iter().flat_map(|text| &text.parts) {
            sql.push(&render(part, &[], self.adapt(part))).push(how.ending);
        }
        sql.push(how.tail);
        sql.finish(self.dialect.grammar().lexis(), 0)
    }

    /// For a driver that gives each statement's count.
    pub(super) fn send_texts(
        &mut self,
        run: &mut Run<'_>,
        carriers: &mut Carriers,
        how: &Joining,
        chunk: &Chunk<'_>,
    ) -> Result<()> {
        let sql = self.join_texts(&run.coming_texts()[..chunk.len()], how);
        let (command, _) = carriers.remainder.load(self, 0)?;
        self.step(None, |session| {
            session.protect()?;
            let sent = session.run(command, &sql.parts[0], &[], Reuse::Never).and_then(|_| {
                take_later_counts(&mut command.statement, &mut run.tally.counts)
                    .map_err(|error| session.diagnose(error))
            });
            session.warnings.take_from(&mut command.statement.warnings);
            command.discard_after(sent).map_err(|error| session.assess(error))?;
            session.note_rows_written();
            command.close_cursor()
        })
    }

    /// A failing entry does not undo those before it, since a rollback may not be able to. Returns
    /// false if the entries should run singly.
    pub(super) fn try_block(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        how: (&Joining, &Progress),
        chunk: &mut Chunk<'_>,
    ) -> Result<bool> {
        let (mark, owns_transaction) = (self.mark(run), run.owns_transaction);
        let mut has_begun = false;
        let mut send = |session: &mut Self| {
            session.adjust_values(&part, chunk)?;
            has_begun = true;
            session.send_block(run, part, how, chunk)
        };
        let ending = if owns_transaction { send(self) } else { self.under_savepoint(send) };
        // Some engines allow no savepoint, and a bad value must fail in its own turn.
        let ending = if !has_begun && self.can_go_on() { Ok(Ending::Refused) } else { ending };
        match ending {
            Ok(Ending::Complete) => self.keep(run, mark).map(|()| true),
            Ok(Ending::Failed(error)) => self.keep(run, mark).and(Err(error)),
            Ok(Ending::Refused) => {
                self.go_back(run, mark);
                Ok(false)
            }
            Err(error) => {
                self.go_back(run, mark);
                run.must_undo = owns_transaction;
                if owns_transaction || stops_batch(&error) || !self.can_go_on() {
                    return Err(error);
                }
                self.confirm_undo(error).map(|()| false)
            }
        }
    }

    /// After an error, the block must be undone.
    fn send_block(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        (how, progress): (&Joining, &Progress),
        chunk: &Chunk<'_>,
    ) -> Result<Ending> {
        let (entries, mut carriers) = (chunk.len(), std::mem::take(&mut run.command.carriers));
        let (sql, carrier) = if run.texts.is_empty() {
            let joints = [how.head, how.ending, &[how.ending, how.tail].concat()];
            let sql = part.repeated(joints, 0..part.text.len(), (entries, chunk.samples.len()));
            (
                sql,
                if entries.is_power_of_two() {
                    &mut carriers.full
                } else {
                    &mut carriers.remainder
                },
            )
        } else {
            (self.join_texts(&run.coming_texts()[..entries], how), &mut carriers.remainder)
        };
        let (command, reuse) = carrier.load(self, entries)?;
        let reuse = if run.texts.is_empty() { reuse } else { Reuse::Never };
        let end = run.tally.counts.len() + entries;
        let ran = self.step(None, |session| {
            let ran = session.run(command, &sql.parts[0], &chunk.values, reuse);
            ran.map_err(|error| (session.driver.complete_error)(&mut session.bare(), error))
        });
        if let Err(error) = ran {
            let _ = command.close_cursor();
            return self.follow_failed_block(run, progress, error);
        }
        self.note_rows_written();
        let listed = self.each_result(command).map_err(|error| self.diagnose(error));
        let listed =
            command.discard_after(listed).inspect_err(|_| drop(self.send(progress.reset)))?;
        command.close_cursor()?;
        push_listed(listed.iter().flatten().next(), &mut run.tally.counts)?;
        run.command.carriers = carriers;
        if run.tally.counts.len() == end { Ok(Ending::Complete) } else { Err(miscounted()) }
    }

    #[cold]
    fn follow_failed_block(
        &mut self,
        run: &mut Run<'_>,
        progress: &Progress,
        mut error: SqlError,
    ) -> Result<Ending> {
        let asked = self.bare().first(progress.query, &[]);
        let listed = asked.and_then(|row| self.send(progress.reset).map(|()| row));
        let Some(listed) = listed.ok().filter(|_| self.can_go_on()) else { return Err(error) };
        if listed.get::<Option<&str>>(0)?.is_none() {
            return Ok(if stops_batch(&error) { Ending::Failed(error) } else { Ending::Refused });
        }
        // An interrupt may have come between an entry and the note of its count.
        if stops_batch(&error) {
            match self.is_undoable() {
                Ok(true) if (progress.is_shared_limit)(&error) => {
                    return Err(error.becoming(state::GENERAL, "the limit is for each entry"));
                }
                Ok(false) | Err(_) if self.can_go_on() => {
                    error = error.and("that entry may have taken effect");
                }
                _ => return Err(error),
            }
        }
        self.note_rows_written();
        push_listed(Some(&listed), &mut run.tally.counts)?;
        Ok(Ending::Failed(error))
    }
}
