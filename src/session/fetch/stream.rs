//! Results larger than memory: a query with a fetch size is read a piece at a time.

use super::describe::load_origins;
use super::{Cursor, Rows};
use crate::dialect::Streaming;
use crate::error::Result;
use crate::odbc::{self, Unbuffered};
use crate::rows::Block;
use crate::session::execute::block::{BLOCK_END, BLOCK_START};
use crate::session::execute::command::Command;
use crate::session::execute::plan::are_whole;
use crate::session::transaction::StepId;
use crate::session::wire::Call;
use crate::session::{Execution, Limits, Outcome, Request, Reuse, Session};
use crate::sql::{Part, Plain};

/// A cursor on the server. The handle holds the rows of its last FETCH.
pub(in crate::session) struct ServerCursor {
    name: String,
    pub size: u64,
    /// The position at which those rows end, if there were as many as were asked for.
    pub piece_end: u64,
    /// It lives only as long as the open transaction.
    transient: bool,
    /// The step that declared it, of which its fetches are a part.
    step: Option<StepId>,
}

impl ServerCursor {
    pub fn is_transient(&self) -> bool {
        self.transient
    }

    pub fn close(&self, statement: &mut odbc::Statement) -> Result<()> {
        statement.execute_direct(&format!("CLOSE {}", self.name))?;
        statement.close_cursor()
    }
}

/// The query in a text that the driver was given, which may be a cursor's declaration.
pub(crate) fn query_in(text: &str) -> &str {
    let declared = text.split_once("DECLARE odbridge_cursor_");
    declared.and_then(|(_, rest)| rest.split_once(" HOLD FOR ")).map_or(text, |(_, query)| query)
}

impl Session {
    /// Runs a query that has a fetch size. Returns false if it cannot be streamed.
    pub(in crate::session) fn stream(
        &mut self,
        command: &mut Command,
        part: Plain<'_>,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<bool> {
        if !self.can_stream(command, &part, request)? {
            return Ok(false);
        }
        let block = std::mem::take(&mut out.spare_block);
        let rows = match self.driver.streaming {
            // Behind a pooler, the next fetch outside a transaction may go to another session.
            Streaming::DeclaredCursor
                if !self.driver.named_plans && !self.transaction.encloses_statements() =>
            {
                self.atomically(|session| {
                    session.begin_work()?;
                    let rows = session.declare(command, part, request, block);
                    let stored = rows.and_then(|rows| session.store_whole(command, rows));
                    stored.inspect_err(|_| command.server = None)
                })
            }
            Streaming::DeclaredCursor => self.declare(command, part, request, block),
            Streaming::LaterResult => {
                match self.store_later_result(command, part, request, block) {
                    // By itself the query either runs, or fails with a message about the user's text.
                    Err(error) if self.dialect.is_parse_error(&error) => {
                        return self.try_again_after(error).map(|()| false);
                    }
                    rows => rows,
                }
            }
            _ if part.markers.is_empty() => self.step_through(command, &part, request, block),
            _ => {
                let literal = self.with_literals(&part, request.arguments)?;
                self.step_through(command, &literal, request, block)
            }
        };
        out.outcomes.push_back(Outcome::Rows(rows.map_err(|error| self.diagnose(error))?));
        Ok(true)
    }

    fn can_stream(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
    ) -> Result<bool> {
        if part.query().is_none_or(|it| it.locks || it.modifies) || request.sql.parts.len() > 1 {
            return Ok(false);
        }
        Ok(match self.driver.streaming {
            Streaming::Never => false,
            Streaming::DeclaredCursor => true,
            // Values go as literals, which would change the labels if no wrapper fixed those.
            Streaming::ForwardOnlyCursor => {
                !self.transaction.encloses_statements()
                    && (part.markers.is_empty() || command.wrapped.is_some())
                    && are_whole(part, request.arguments)
            }
            Streaming::LaterResult => {
                if !self.dialect.transactions().must_follow_directly(part) {
                    self.has_local_instants()?;
                }
                self.may_stand_in_block(part, request) && command.statement.can_keep_stream_open()
            }
        })
    }

    /// The rows go straight to the bridge's own store. At the user's pace, the server would hold
    /// the query's locks meanwhile, and hang up after a pause.
    fn store_later_result(
        &mut self,
        command: &mut Command,
        part: Plain<'_>,
        request: &Request<'_>,
        block: Block,
    ) -> Result<Rows> {
        command.close_cursor()?;
        let (own, start) = (&mut *self.new_command()?, format!("{BLOCK_START}SELECT 1; "));
        own.statement.set_static_cursor(false)?;
        own.statement.buffered = false;
        let sql = part.inside(&start, BLOCK_END);
        own.around = Some((start, BLOCK_END.into()));
        let rows = self.run_unprepared(own, &sql, request.arguments).and_then(|_| {
            self.next_result(own, false)?;
            own.statement.unbuffered = Unbuffered::Unread;
            let width = own.statement.column_count()?;
            self.start_reading(own, width)?.give_up_arrays();
            let rows = self.begin_cursor(own, request.limits, block)?;
            let rows = self.store_open(own, rows)?;
            // For an error the driver repeats the last row, and ends. Only the status is missing.
            self.next_result(own, true)?;
            own.close_cursor().map(|()| rows)
        });
        self.warnings.take_from(&mut own.statement.warnings);
        own.discard_after(rows)
    }

    /// The driver's own mode would leave a transaction open in auto-commit. A held cursor does not:
    /// the server computes and keeps its rows at once.
    fn declare(
        &mut self,
        command: &mut Command,
        part: Plain<'_>,
        request: &Request<'_>,
        block: Block,
    ) -> Result<Rows> {
        let (step, transient) = (self.step_id(), self.transaction.encloses_statements());
        let name = format!("odbridge_cursor_{}", step.map_or(0, StepId::number));
        let hold = if transient { "WITHOUT" } else { "WITH" };
        let declaration =
            part.declared(&format!("DECLARE {name} NO SCROLL CURSOR {hold} HOLD FOR "));
        self.run(command, &declaration, request.arguments, Reuse::Unlikely)?;
        command.close_cursor()?;
        command.forget_plan()?;
        command.statement.reset_parameters(0)?;
        let size = request.limits.fetch_size as u64;
        command.server = Some(ServerCursor { name, size, piece_end: 0, transient, step });
        command.cursor = Cursor::Unread;
        self.fetch_piece(command, 0)?;
        let width = command.statement.column_count()?;
        self.open_cursor(command, width, request.limits, block)
    }

    /// Reads a cursor that a routine opened into the bridge's own store, and closes it.
    pub(in crate::session) fn store_server_cursor(
        &mut self,
        name: String,
        limits: &Limits,
    ) -> Result<Rows> {
        const PIECE: u64 = 4096;
        let size = if limits.fetch_size > 0 { limits.fetch_size as u64 } else { PIECE };
        let command = &mut *self.new_command()?;
        command.server =
            Some(ServerCursor { name, size, piece_end: 0, transient: true, step: None });
        command.cursor = Cursor::Unread;
        self.fetch_piece(command, 0)?;
        let width = command.statement.column_count()?;
        let rows = self.open_cursor(command, width, limits, Block::default())?;
        self.store_whole(command, rows)
    }

    /// Reads an opened result into the bridge's own store, and closes it.
    fn store_whole(&mut self, command: &mut Command, rows: Rows) -> Result<Rows> {
        let rows = self.store_open(command, rows)?;
        command.close_cursor().map(|()| rows)
    }

    fn store_open(&mut self, command: &mut Command, rows: Rows) -> Result<Rows> {
        load_origins(&mut command.statement, &rows.columns)?;
        let mut store = self.new_store();
        let columns = self.store_rows(command, rows, &mut store)?;
        Rows::stored(columns, store)
    }

    /// As `fetch_piece`, once the statement that declared the cursor has returned.
    pub(in crate::session) fn fetch_next_piece(
        &mut self,
        command: &mut Command,
        position: u64,
    ) -> Result<()> {
        let declared_in = command.server.as_ref().and_then(|server| server.step);
        let is_nested = self.step_id().is_some();
        self.step(declared_in, |session| {
            let fetched =
                session.protect_users_sql().and_then(|()| session.fetch_piece(command, position));
            fetched.map_err(|error| {
                // Undoing the step may undo the declaration. If not, it ends with the transaction.
                command.server.take_if(|server| server.transient);
                if is_nested { error } else { session.assess_users_sql(error) }
            })
        })
    }

    /// Brings the next rows of the server's cursor to the handle.
    fn fetch_piece(&mut self, command: &mut Command, position: u64) -> Result<()> {
        let Some(server) = &mut command.server else { return Ok(()) };
        self.wire.ensure_connected()?;
        let size = server.size.min(i32::MAX as u64);
        server.piece_end = position + size;
        let sql = format!("FETCH FORWARD {size} FROM {}", server.name);
        command.statement.close_cursor()?;
        self.interruptible(&mut command.statement, Call::Read, |it| it.execute_direct(&sql))?;
        command.reader.as_mut().map_or(Ok(()), |reader| self.refresh_zone(reader))
    }

    fn step_through(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        block: Block,
    ) -> Result<Rows> {
        let dialect = self.dialect;
        let blocks_writers = dialect.stream_blocks_writers(self)?;
        // The cursor type of a prepared handle cannot change.
        let wrapped = command.wrapped.take();
        *command = *self.new_command()?;
        command.wrapped.clone_from(&wrapped);
        command.statement.set_static_cursor(false)?;
        command.statement.buffered = false;
        command.stepping = true;
        self.run(command, part, &[], Reuse::Unlikely)?;
        let width = command.statement.column_count()?;
        if self.start_reading(command, width)?.columns.list.iter().any(|column| column.hex_blobs) {
            // Only a first row tells the types of expressions, and this mode never looks at one.
            let mut probe = self.new_command()?;
            probe.wrapped = wrapped;
            probe.statement.set_max_rows(1)?;
            self.run(&mut probe, part, &[], Reuse::Unlikely)?;
            self.start_reading(&mut probe, width)?;
            command.reader = probe.reader.take();
        }
        let rows = self.begin_cursor(command, request.limits, block)?;
        if !blocks_writers {
            return Ok(rows);
        }
        // Reading on at the user's pace would lock everyone else out meanwhile.
        self.store_whole(command, rows)
    }

    /// Stores the rest of each result whose cursor the end of the transaction, or DDL, would break.
    #[inline]
    pub(in crate::session) fn park_transient_cursors(&mut self) -> Result<()> {
        if self.driver.streaming != Streaming::DeclaredCursor {
            return Ok(());
        }
        let transient =
            |command: &Command| command.server.as_ref().is_some_and(|server| server.transient);
        for id in self.statements.with_commands(transient) {
            self.move_aside(id)?;
        }
        Ok(())
    }
}
