//! SQLite's lexical rules and escapes.

mod calendar;
mod functions;
mod letter_case;

use crate::sql::{Argument, Blocks, Function, Grammar, Lexis, Temporal};

pub(crate) struct SqliteGrammar;

impl Grammar for SqliteGrammar {
    fn lexis(&self) -> Lexis {
        Lexis {
            backticks: true,
            brackets: true,
            open_comments: true,
            prefixed_markers: true,
            driver_reads_comments: true,
            requote_names: true,
            ..Lexis::STANDARD
        }
    }

    fn blocks(&self) -> Blocks {
        Blocks::Flat
    }

    fn function(&self, function: Function, arguments: &[Argument]) -> Option<String> {
        functions::template(function, arguments)
    }

    fn temporal_literal(&self, _kind: Temporal, value: &str) -> String {
        format!("'{value}'")
    }

    fn locks_rows(&self) -> bool {
        false
    }

    fn has_procedures(&self) -> bool {
        false
    }
}
