//! MariaDB's lexical rules and escapes.

mod functions;

use crate::sql::{Argument, Blocks, Function, Grammar, Lexis};

pub(crate) struct MariaDbGrammar;

impl Grammar for MariaDbGrammar {
    fn lexis(&self) -> Lexis {
        Lexis {
            backslash_escapes: true,
            backticks: true,
            double_quoted_strings: true,
            hash_comments: true,
            spaced_dash_comments: true,
            executable_comments: true,
            ..Lexis::STANDARD
        }
    }

    fn blocks(&self) -> Blocks {
        Blocks::Compound
    }

    fn function(&self, function: Function, arguments: &[Argument]) -> Option<String> {
        functions::template(function, arguments)
    }
}
