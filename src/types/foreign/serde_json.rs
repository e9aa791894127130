//! `serde_json`'s tree.

use serde_json::{Number, Value as Tree};

use crate::error::{Result, SqlError, state};
use crate::types::text::json::{Piece, scan};
use crate::types::{FromSql, JdbcType, Json, SqlArgument, ToSql, ValueRef};

/// `Null` is JSON's `null`. SQL NULL is `None`.
impl ToSql for Tree {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::owned(Json::new(self.to_string())?.into(), JdbcType::Other))
    }
}

/// Refuses a number that the tree would round, and a repeated key, of which it would keep one value.
impl FromSql<'_> for Tree {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let (json, mut keys) = (Json::from_sql(value)?, 0);
        scan(json.as_str(), |piece| match piece {
            Piece::Number(written) => check_number(written),
            Piece::Key => {
                keys += 1;
                Ok(())
            }
        })?;
        let tree =
            json.as_str().parse::<Tree>().map_err(|cause| refused(&cause).with_cause(cause))?;
        if count_keys(&tree) == keys { Ok(tree) } else { Err(refused("an object repeats a key")) }
    }
}

fn refused(cause: impl std::fmt::Display) -> SqlError {
    let message = format!("serde_json::Value cannot hold the JSON: {cause}; read it as a Json");
    SqlError::new(state::INVALID_JSON, message)
}

fn check_number(written: &str) -> Result<()> {
    let exact = |text: &str| ValueRef::Text(text).to_decimal().ok();
    match written.parse::<Number>().map(|number| number.to_string()) {
        Ok(kept)
            if kept == written || exact(written).is_some_and(|it| Some(it) == exact(&kept)) =>
        {
            Ok(())
        }
        _ => Err(ValueRef::Text(written).inexact("serde_json::Number; read it as a Json")),
    }
}

/// The parser has bounded the depth.
fn count_keys(tree: &Tree) -> usize {
    match tree {
        Tree::Array(items) => items.iter().map(count_keys).sum(),
        Tree::Object(members) => members.len() + members.values().map(count_keys).sum::<usize>(),
        _ => 0,
    }
}
