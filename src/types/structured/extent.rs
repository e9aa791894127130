//! The limits on nesting, which every array and struct is held to when it is made.

use crate::error::{Result, SqlError, state};
use crate::types::Value;

/// Levels of structs and of arrays' dimensions. It bounds every recursion over a value.
pub(super) const MAX_DEPTH: usize = 32;
const MAX_ESCAPES: u64 = 64 << 20;

#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    depth: usize,
    /// The quotes and backslashes of the literal. Each level that quotes it doubles them.
    escapes: u64,
    /// About how many other bytes it has.
    bytes: u64,
}

impl Extent {
    /// The extent of a value with these parts, which its literal quotes unless they are `dimensions`.
    pub fn around(parts: &[Value], dimensions: bool) -> Result<Self> {
        let mut whole = Self::default();
        for part in parts {
            let inner = match part {
                Value::Array(array) => array.data()?.extent,
                Value::Struct(record) => record.extent(),
                Value::Text(text) => Self::of_text(text),
                Value::Json(json) => Self::of_text(json.as_str()),
                Value::Bytes(bytes) => Self { depth: 0, escapes: 1, bytes: 2 * bytes.len() as u64 },
                other => other.as_ref().checked().map(|_| Self::default())?,
            };
            whole.depth = whole.depth.max(inner.depth);
            whole.bytes = whole.bytes.saturating_add(inner.bytes).saturating_add(8);
            whole.escapes += match part {
                _ if dimensions => inner.escapes,
                _ if super::write::is_bare(part) => 0,
                _ => 2 * inner.escapes + 2,
            };
        }
        whole.depth += 1;
        if whole.depth > MAX_DEPTH {
            return Err(too_deep());
        }
        // One level's quoting only doubles what the user holds already.
        if whole.depth > 1 && !dimensions && whole.escapes > MAX_ESCAPES {
            let message = "the value is nested so that its literal would hold more than 64 MiB \
                           of quotes, which double at each level";
            return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
        }
        Ok(whole)
    }

    fn of_text(text: &str) -> Self {
        let escapes = text.bytes().filter(|byte| matches!(byte, b'"' | b'\\')).count();
        Self { depth: 0, escapes: escapes as u64, bytes: text.len() as u64 }
    }

    pub fn size(self) -> usize {
        self.bytes.saturating_add(self.escapes).min(u32::MAX.into()) as usize
    }
}

/// Brings the parts that are on disk into memory, where their literal is written.
pub(super) fn load_large(parts: &mut [Value]) -> Result<()> {
    for part in parts {
        if let Value::Large(large) = part {
            *part = large.load()?.to_value();
        }
    }
    Ok(())
}

pub(super) fn too_deep() -> SqlError {
    let message = format!("arrays and structs are nested more than {MAX_DEPTH} levels deep");
    SqlError::new(state::LIMIT_EXCEEDED, message)
}
