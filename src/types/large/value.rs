//! Long content as a SQL value.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Content;
use super::content::into_text;
use crate::error::Result;
use crate::types::{JdbcType, SqlArgument, Value, ValueRef};

/// Text or bytes of over a megabyte, kept in a temporary file. A clone shares them.
///
/// It is what a long [`Blob`](crate::Blob) or [`Clob`](crate::Clob) is as a parameter.
/// [`FromSql`](crate::FromSql) turns it into either of them, or loads it into a `String` or a `Vec`.
pub struct LargeValue {
    content: Arc<Content>,
    /// Text ends with a NUL here, so that C can borrow it. A clone starts without this.
    loaded: OnceLock<Box<Value>>,
}

impl LargeValue {
    pub(crate) fn new(mut content: Content) -> Result<Self> {
        content.finish().map(|()| Self::sharing(Arc::new(content)))
    }

    fn sharing(content: Arc<Content>) -> Self {
        Self { content, loaded: OnceLock::new() }
    }

    pub(crate) fn content(&self) -> &Arc<Content> {
        &self.content
    }

    /// Whether it is text rather than bytes.
    pub fn is_text(&self) -> bool {
        self.content.is_text()
    }

    /// The value as `Text` or `Bytes`. The first call brings it into memory.
    #[inline(never)]
    pub(crate) fn load(&self) -> Result<ValueRef<'_>> {
        Ok(match self.load_with_nul()? {
            ValueRef::Text(text) => ValueRef::Text(text.strip_suffix('\0').unwrap_or(text)),
            bytes => bytes,
        })
    }

    /// As `load`, with a NUL after text.
    pub(crate) fn load_with_nul(&self) -> Result<ValueRef<'_>> {
        if let Some(value) = self.loaded.get() {
            return Ok(Value::as_ref(value));
        }
        let value = match self.content.to_plain_value()? {
            Value::Text(text) => Value::Text(text + "\0"),
            bytes => bytes,
        };
        Ok(Value::as_ref(self.loaded.get_or_init(|| Box::new(value))))
    }

    pub(crate) fn holds_nul(&self) -> Result<bool> {
        let mut pieces = self.content.pieces();
        pieces.try_fold(false, |found, piece| Ok(found || piece?.contains(&0)))
    }
}

impl ValueRef<'_> {
    /// A long value as `Text` or `Bytes`, and any other as it is.
    pub(crate) fn loaded(self) -> Result<Self> {
        if let Self::Large(large) = self { large.load() } else { Ok(self) }
    }
}

impl Content {
    fn to_plain_value(&self) -> Result<Value> {
        let bytes = self.load()?;
        if self.is_text() { into_text(bytes).map(Value::Text) } else { Ok(Value::Bytes(bytes)) }
    }

    /// Short content is ordinary text or bytes.
    pub(super) fn to_argument(self: &Arc<Self>, as_type: JdbcType) -> Result<SqlArgument<'static>> {
        let value = match self.is_on_disk() {
            true => Value::Large(LargeValue::sharing(Arc::clone(self))),
            false => self.to_plain_value()?,
        };
        Ok(SqlArgument::owned(value, as_type))
    }
}

impl Clone for LargeValue {
    fn clone(&self) -> Self {
        Self::sharing(Arc::clone(&self.content))
    }
}

/// Content that cannot be read equals nothing else.
impl PartialEq for LargeValue {
    fn eq(&self, other: &Self) -> bool {
        const STEP: u64 = 1 << 18;
        let (ours, theirs) = (&self.content, &other.content);
        let same = |step| match (ours.read(step * STEP, STEP), theirs.read(step * STEP, STEP)) {
            (Ok(ours), Ok(theirs)) => ours == theirs,
            _ => false,
        };
        Arc::ptr_eq(ours, theirs)
            || (ours.is_text(), ours.length()) == (theirs.is_text(), theirs.length())
                && (0..ours.length().div_ceil(STEP)).all(same)
    }
}

impl fmt::Debug for LargeValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.content.fmt(f)
    }
}

/// Shows the length alone.
impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{} {}>", self.length(), self.unit_name())
    }
}
