//! Statements that go to the server together with their values, and leave nothing there: those with
//! more markers than the driver can prepare, those with a marker where the server takes none, and
//! all of them where a pooler may share the server.

use super::command::{Command, call_of, marked, render};
use super::plan::Reuse;
use crate::dialect::{Cast, DirectRuns};
use crate::error::{Result, SqlError};
use crate::odbc;
use crate::rows::Argument;
use crate::session::Session;
use crate::session::fetch::Cursor;
use crate::sql::{Part, TokenKind, tokens};
use crate::types::ValueRef;

/// The casts with which a text has run, so that finding them costs a failure only once.
pub(in crate::session) struct ProvenCasts {
    text: String,
    /// Those that the values asked for.
    wanted: Vec<Cast>,
    used: Vec<Cast>,
}

impl Session {
    pub(in crate::session) fn can_prepare(&self, part: &Part) -> bool {
        part.markers.len() <= self.dialect.grammar().most_prepared_markers()
    }

    pub(in crate::session) fn run_unprepared(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<bool> {
        let dialect = self.dialect;
        let values: Vec<_> = marked(part, arguments).collect();
        let wanted: Vec<_> = values.iter().map(|value| dialect.cast(part, *value)).collect();
        // A NULL is cast by its JDBC type, which may be another this time.
        let fits = |it: &ProvenCasts| {
            it.text == *part.text
                && it.wanted == wanted
                && it.wanted.iter().zip(&it.used).all(|(a, b)| a == b || *a != Cast::Any)
        };
        let mut proven = match command.proven_casts.take().filter(|it| fits(it)) {
            Some(proven) => proven,
            None => {
                self.protect_trial(part, &wanted)?;
                Box::new(ProvenCasts { text: part.text.to_string(), used: wanted.clone(), wanted })
            }
        };
        loop {
            command.close_cursor()?;
            command.forget_plan()?;
            command.statement.reset_parameters(values.len())?;
            command.sql = render(part, &proven.used, self.adapt(part));
            for (index, (marker, value)) in part.markers.iter().zip(&values).enumerate() {
                let number = marker.parameter + 1;
                self.bind_whole(command, index, *value, number)
                    .map_err(|error| error.at(format_args!("parameter {number}")))?;
            }
            command.cursor = Cursor::Unread;
            let outcome = self.interruptible(&mut command.statement, call_of(part), |it| {
                it.execute_direct(&command.sql)
            });
            match outcome {
                Err(error) if dialect.add_casts(&error, &mut proven.used, &values) => {
                    self.try_again_after(error)?;
                }
                Err(error) if self.driver.direct_runs == DirectRuns::WithoutColumns => {
                    // MariaDB's driver keeps what the failed run set up, and the next statement that
                    // is prepared on the handle crashes.
                    let _ = command.close_cursor();
                    if let Ok(fresh) = self.new_command() {
                        command.statement = fresh.statement;
                    }
                    return Err(error);
                }
                outcome => return outcome.inspect(|_| command.proven_casts = Some(proven)),
            }
        }
    }

    /// Runs a statement that the server would not prepare, and gave `refusal` for.
    #[cold]
    pub(in crate::session) fn run_with_literals(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
        refusal: SqlError,
    ) -> Result<bool> {
        self.try_again_after(refusal.clone())?;
        let (dialect, literal) = (self.dialect, self.with_literals(part, arguments)?);
        let has_sql_inside = dialect.transactions().may_fail_half_way(part, true);
        self.run(command, &literal, &[], Reuse::Likely).map_err(|error| {
            // The text is wrong either way, and this message could quote a value.
            if dialect.may_refuse_markers(&error) && !has_sql_inside { refusal } else { error }
        })
    }

    /// The statement with its values written out.
    pub(in crate::session) fn with_literals(
        &mut self,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<Part> {
        let (dialect, mut literals) = (self.dialect, Vec::with_capacity(part.markers.len()));
        let mut lexis = None;
        for marker in &part.markers {
            let number = marker.parameter + 1;
            let literal =
                self.storable(arguments[marker.parameter].value, number).and_then(|value| {
                    let literal =
                        dialect.literal(value, lexis.unwrap_or(dialect.grammar().lexis()))?;
                    if lexis.is_some() || !literal.contains('\\') {
                        return Ok(literal);
                    }
                    // Nothing of the statement has run, so the server can still be asked.
                    let pinned = self.caches.pin_modes(false);
                    let in_force = self.lexis_for(&literal);
                    self.caches.pin_modes(pinned);
                    dialect.literal(value, *lexis.insert(in_force?))
                });
            let literal = literal.map_err(|error| error.at(format_args!("parameter {number}")))?;
            // A quoted label after a string would be joined to it.
            let rest = tokens(&part.text[marker.offset + 1..], dialect.grammar().lexis());
            let is_blank = |kind| matches!(kind, TokenKind::Space | TokenKind::Comment);
            let next = rest.map_while(Result::ok).find(|it| !is_blank(it.kind));
            literals.push(match next {
                Some(token) if token.kind == TokenKind::String => format!("({literal})"),
                _ => literal,
            });
        }
        Ok(part.with_literals(&literals))
    }

    /// As `bind`, but never in pieces or as long bytes, for which a driver would prepare.
    fn bind_whole(
        &mut self,
        command: &mut Command,
        index: usize,
        argument: Argument<'_>,
        number: usize,
    ) -> Result<()> {
        if let ValueRef::Large(large) = argument.value {
            let copy = large.clone();
            let loaded = Argument { value: copy.load()?, ..argument };
            return self.bind_whole(command, index, loaded, number);
        }
        let argument = Argument { value: self.storable(argument.value, number)?, ..argument };
        let mut scratch = String::new();
        let mut binding = self.dialect.bind(argument, &mut scratch, self.driver.bind)?;
        if binding.sql_type == odbc::SqlType::EXT_LONG_VAR_BINARY && !self.driver.executes_directly
        {
            binding.sql_type = odbc::SqlType::EXT_VAR_BINARY;
        }
        command.statement.set_parameter(index, binding)
    }
}
