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
            question_operators: true,
            only_is_reserved: true,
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
}
