//! Generated keys on MySQL, which tells only the first number that an insert gave out.

use super::grammar::MariaDbGrammar;
use super::show_all;
use crate::dialect::transactions::{is_any, mentions, words};
use crate::dialect::{Database, Identity, KeyLookup, TableKeys, UniqueKey};
use crate::error::Result;
use crate::sql::{Grammar, Part, TableName, quote_identifier};

pub(super) struct LastInsertId;

/// InnoDB reserves all the numbers of listed rows at once, and the others lock the table.
const ORDERLY_ENGINES: [&str; 3] = ["InnoDB", "MyISAM", "MEMORY"];

impl KeyLookup for LastInsertId {
    fn identity(&self, database: &mut dyn Database) -> Result<Identity> {
        let row =
            database.first("SELECT LAST_INSERT_ID(), @@auto_increment_increment LIMIT 1", &[])?;
        Ok(Identity { first: row.get(0)?, step: row.get(1)? })
    }

    /// A function or a trigger restores the value as it ends.
    fn sets_identity(&self, part: &Part) -> bool {
        const FUNCTION: &[&str] = &["LAST_INSERT_ID"];
        if !mentions(&part.text, FUNCTION) {
            return false;
        }
        let all = Vec::from_iter(words(&part.text, MariaDbGrammar.lexis()));
        let reads = all.windows(3).filter(|it| is_any(it[0], FUNCTION) && it[1..] == ["(", ")"]);
        reads.count() < part.text.to_ascii_uppercase().matches(FUNCTION[0]).count()
    }

    /// Unlike the information schema, `SHOW` sees temporary tables.
    fn table(&self, database: &mut dyn Database, table: &TableName) -> Result<TableKeys> {
        let (mut columns, mut identity) = (Vec::new(), None);
        for row in show_all(database, &format!("SHOW COLUMNS FROM {}", table.sql))? {
            let (name, extra): (String, &str) = (row.get(0)?, row.get(5)?);
            identity = extra.contains("auto_increment").then(|| name.clone()).or(identity);
            columns.extend((!extra.contains("INVISIBLE")).then_some(name));
        }
        let triggers = trigger_code(database, table)?;
        let mut unique: Vec<UniqueKey> = Vec::new();
        let sql = format!("SHOW INDEX FROM {} WHERE Non_unique = 0", table.sql);
        for row in show_all(database, &sql)? {
            let hint = format!(" FORCE INDEX ({})", quote_identifier(row.get(2)?, '`')?);
            let column = row.get::<Option<String>>(4)?.unwrap_or_default();
            let (prefix, is_visible) =
                (row.get::<Option<i64>>(7)?, row.get::<Option<&str>>(13)? != Some("NO"));
            let finds_rows = !column.is_empty()
                && prefix.is_none()
                && is_visible
                && !triggers.contains(&format!("new.{}", squeeze(&column)));
            match unique.last_mut().filter(|key| key.hint == hint) {
                Some(key) => {
                    key.columns.push(column);
                    key.finds_rows &= finds_rows;
                }
                None => unique.push(UniqueKey { columns: vec![column], hint, finds_rows }),
            }
        }
        let created = database.first(&format!("SHOW CREATE TABLE {}", table.sql), &[])?;
        let engine = created.get::<&str>(1)?.split_once("\n) ").map_or("", |it| it.1);
        let numbers_in_order =
            ORDERLY_ENGINES.iter().any(|it| engine.contains(&format!("ENGINE={it}")));
        Ok(TableKeys { columns, identity, numbers_in_order, unique })
    }

    fn current_read(&self) -> &'static str {
        " LOCK IN SHARE MODE"
    }
}

/// The bodies of the triggers that can change a row before it is written, squeezed.
fn trigger_code(database: &mut dyn Database, table: &TableName) -> Result<String> {
    let names: Vec<&str> = table.parts.iter().rev().take(2).map(|name| &*name.text).collect();
    let schema = if names.len() == 2 { "?" } else { "DATABASE()" };
    let sql = format!(
        "SELECT ACTION_STATEMENT FROM information_schema.TRIGGERS \
         WHERE EVENT_OBJECT_TABLE = ? AND EVENT_OBJECT_SCHEMA = {schema} \
           AND ACTION_TIMING = 'BEFORE' AND EVENT_MANIPULATION <> 'DELETE' LIMIT 100000"
    );
    database.query(&sql, &names)?.iter().map(|row| row.get(0).map(squeeze)).collect()
}

/// Makes the spellings of a name alike.
fn squeeze(sql: &str) -> String {
    sql.to_lowercase().replace(|c: char| c.is_whitespace() || "`\"".contains(c), "")
}
