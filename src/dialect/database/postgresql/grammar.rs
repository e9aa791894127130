//! PostgreSQL's lexical rules and escapes.

mod functions;

use crate::sql::{Argument, Blocks, Function, Grammar, Lexis};

pub(crate) struct PostgresGrammar;

impl Grammar for PostgresGrammar {
    fn lexis(&self) -> Lexis {
        Lexis {
            e_strings: true,
            dollar_quotes: true,
            nested_comments: true,
            return_ends_comments: true,
            ..Lexis::STANDARD
        }
    }

    fn blocks(&self) -> Blocks {
        Blocks::Flat
    }

    fn function(&self, function: Function, arguments: &[Argument]) -> Option<String> {
        functions::template(function, arguments)
    }

    /// libpq drops the connection if the parameters' description is longer than 30,000 bytes.
    fn most_prepared_markers(&self) -> usize {
        7_498
    }

    fn question_operator_refusal(&self) -> Option<&'static str> {
        Some(
            "the ODBC driver takes every `?` for a parameter: for the operators ?, ?|, ?& and @? \
             call jsonb_exists, jsonb_exists_any, jsonb_exists_all and jsonb_path_exists",
        )
    }
}
