//! Which of the server's two protocols a statement takes.
//!
//! The driver chooses by a statement's first two words. What it takes for a query is prepared, and
//! may give any results. The rest goes as text, whose rows it never reads, so that the next
//! statement fails or crashes. It also crashes on a block that it takes for several statements, and
//! refuses `SET NAMES`.
//!
//! So a comment chooses for it. The driver ends that comment at the first `*/`, and reads the next
//! two words. The server skips all of a comment for a later version, with one comment inside it.

use crate::dialect::Adaptation;
use crate::dialect::database::mariadb::grammar::MariaDbGrammar;
use crate::dialect::transactions::{is_any, mentions, words};
use crate::error::{Result, SqlError};
use crate::sql::{Grammar, Part};

const PREPARED: &str = "/*!999999 /**/ BEGIN NOT */ ";
const AS_TEXT: &str = "/*!999999 /**/ CREATE PROCEDURE */ ";

const KNOWN_QUERIES: [&str; 10] = [
    "SELECT", "WITH", "SHOW", "CALL", "EXPLAIN", "DESC", "DESCRIBE", "ANALYZE", "CHECK", "CHECKSUM",
];
/// The driver refuses a shorter text.
const SHORTEST_TEXT: usize = 6;

const AS_WRITTEN: Adaptation =
    Adaptation { leading_comments: true, trailing_comments: true, ..Adaptation::NONE };

/// For a server that only speaks the protocol, and may read the comment otherwise.
pub(super) fn refuse_unread_rows(part: &Part) -> Result<()> {
    if without_blocks(part).prefix == PREPARED {
        return Err(SqlError::unsupported(format!(
            "MariaDB Connector/ODBC would miss the rows of this {} statement, and then crash",
            part.verb
        )));
    }
    Ok(())
}

/// `EXECUTE` may give rows and cannot be prepared, except inside a block.
pub(super) fn with_blocks(part: &Part) -> Adaptation {
    if part.verb == "EXECUTE" && !executes_setting(part) {
        let (prefix, suffix) = ("BEGIN NOT ATOMIC ", "; END");
        return Adaptation { prefix, suffix, trailing_status: true, ..AS_WRITTEN };
    }
    without_blocks(part)
}

pub(super) fn without_blocks(part: &Part) -> Adaptation {
    let text = &*part.text;
    let is_space = |at: usize| text.as_bytes().get(at).is_some_and(|it| b" \t\r\n".contains(it));
    // It tells words apart only by spaces and a few signs.
    let start = text.get(..part.verb.len()).unwrap_or_default();
    let starts_clearly = is_space(start.len()) && start.eq_ignore_ascii_case(&part.verb);
    let prefix = match (part.write(), &*part.verb) {
        _ if text.is_empty() => "",
        // The driver translates `{call}` only at the very start.
        _ if text.starts_with('{') => return Adaptation::NONE,
        (Some(write), verb) => match write.returning {
            None if verb != "WITH" => "",
            Some(at) if starts_clearly && is_space(at.wrapping_sub(1)) => "",
            _ => PREPARED,
        },
        (_, verb) if starts_clearly && KNOWN_QUERIES.contains(&verb) => "",
        _ if text.starts_with("BEGIN NOT ATOMIC ") => "",
        _ if !gives_no_rows(part) => PREPARED,
        _ if text.len() < SHORTEST_TEXT || text.starts_with("/*") => AS_TEXT,
        _ if text.contains(';') && words(text, MariaDbGrammar.lexis()).any(|it| it == ";") => {
            AS_TEXT
        }
        (_, "EXECUTE") => AS_TEXT,
        (_, "SET") if mentions(text, &["NAMES"]) => AS_TEXT,
        _ => "",
    };
    // The client library sends a local file only for a text that starts with this word.
    Adaptation { prefix, leading_comments: part.verb != "LOAD", ..AS_WRITTEN }
}

/// These save the round trip of preparing, and some servers cannot prepare them.
fn gives_no_rows(part: &Part) -> bool {
    const VERBS: &[&str] = &[
        "BACKUP",
        "BINLOG",
        "CHANGE",
        "COMMIT",
        "CREATE",
        "DEALLOCATE",
        "DO",
        "DROP",
        "FLUSH",
        "GET",
        "GRANT",
        "INSTALL",
        "KILL",
        "LOCK",
        "PREPARE",
        "PURGE",
        "RELEASE",
        "RENAME",
        "RESET",
        "RESIGNAL",
        "REVOKE",
        "ROLLBACK",
        "SAVEPOINT",
        "SHUTDOWN",
        "SIGNAL",
        "START",
        "STOP",
        "TRUNCATE",
        "UNINSTALL",
        "UNLOCK",
        "USE",
    ];
    let lacks = |word: &str| !mentions(&part.text, &[word]);
    // A label may be any word that is not reserved.
    let is_label = words(&part.text, MariaDbGrammar.lexis()).nth(1) == Some(":");
    match &*part.verb {
        _ if is_label => false,
        "SET" => lacks("STATEMENT"),
        "ALTER" => lacks("PARTITION") || lacks("TABLE"),
        "XA" => lacks("RECOVER"),
        "LOAD" => lacks("CACHE"),
        "HANDLER" => lacks("READ"),
        "BEGIN" => part.control().is_some(),
        "EXECUTE" => executes_setting(part),
        verb => VERBS.contains(&verb),
    }
}

/// `EXECUTE IMMEDIATE 'SET ...'`, which gives no rows, and whose `sql_mode` a block would undo.
fn executes_setting(part: &Part) -> bool {
    let found = Vec::from_iter(words(&part.text, MariaDbGrammar.lexis()).take(4));
    let [_, immediate, literal, rest @ ..] = &found[..] else { return false };
    let code = literal.strip_prefix(['\'', '"']).unwrap_or_default().trim_start();
    is_any(immediate, &["IMMEDIATE"])
        && rest.iter().all(|word| is_any(word, &["USING"]))
        && code.get(..4).is_some_and(|start| is_any(start, &["SET "]))
        && !mentions(&part.text, &["STATEMENT", "\\", "/*"])
}
