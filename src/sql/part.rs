//! One statement of a text.

use std::fmt;
use std::ops::Deref;

use super::lexer::{Lexis, TokenKind, tokens};
use super::{Call, Control, Hint, Query, Shape, TableName, Write};

/// One statement. Only this module can make or change one, and outside it only a [`Plain`] one
/// can be made into another.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub text: Text,
    /// In the order of the text. An escape may reorder or repeat parameters.
    pub markers: Vec<Marker>,
    /// Its first keyword in upper case, past any `SET STATEMENT ... FOR`. Empty if that is in doubt.
    pub verb: String,
    pub call: Option<Call>,
    pub comments: Option<Box<OuterComments>>,
    pub(super) shape: Shape,
}

/// Native SQL in which each marker is one `?`. It starts and ends with a token.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Text(pub(super) String);

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

#[cfg(test)]
impl<T: AsRef<str>> PartialEq<T> for Text {
    fn eq(&self, other: &T) -> bool {
        self.0 == other.as_ref()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The comments before and after a statement, by which programs tag it for logs and proxies.
#[derive(Clone, Debug)]
pub(crate) struct OuterComments {
    pub leading: String,
    pub trailing: String,
}

/// A `?` in the text of a [`Part`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Marker {
    pub offset: usize,
    /// Counted from 0, over the whole [`Sql`](super::Sql).
    pub parameter: usize,
}

/// A query or a write that the scanner fully understands. It is the key to every rewriting.
#[derive(Clone, Copy)]
pub(crate) struct Plain<'a>(pub(super) &'a Part);

impl Deref for Plain<'_> {
    type Target = Part;

    #[inline]
    fn deref(&self) -> &Part {
        self.0
    }
}

impl Plain<'_> {
    #[inline]
    pub fn gives_rows(self) -> bool {
        self.write().is_none_or(|write| write.returning.is_some())
    }

    /// It selects or returns `*`, so its columns change with its tables.
    #[inline]
    pub fn has_open_columns(self) -> bool {
        match &self.shape {
            Shape::Query(Query { open_columns, .. }) | Shape::Write(Write { open_columns, .. }) => {
                *open_columns
            }
            Shape::Opaque(_) => false,
        }
    }
}

impl Part {
    #[inline]
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    #[inline]
    pub fn plain(&self) -> Option<Plain<'_>> {
        self.hint().is_none().then_some(Plain(self))
    }

    #[inline]
    pub fn query(&self) -> Option<&Query> {
        if let Shape::Query(query) = &self.shape { Some(query) } else { None }
    }

    #[inline]
    pub fn write(&self) -> Option<&Write> {
        if let Shape::Write(write) = &self.shape { Some(write) } else { None }
    }

    /// Present in opaque text.
    #[inline]
    pub fn hint(&self) -> Option<&Hint> {
        if let Shape::Opaque(hint) = &self.shape { Some(hint) } else { None }
    }

    #[inline]
    pub fn control(&self) -> Option<&Control> {
        if let Some(Hint::Control(control)) = self.hint() { Some(control) } else { None }
    }

    /// The table that a write changes.
    pub fn target(&self) -> Option<&TableName> {
        self.write()?.target.as_ref()
    }

    /// A write with `RETURNING`.
    #[inline]
    pub fn is_returning(&self) -> bool {
        self.write().is_some_and(|write| write.returning.is_some())
    }

    #[inline]
    pub fn is_definition(&self) -> bool {
        matches!(self.hint(), Some(Hint::Definition))
    }

    /// A query, or a report such as `SHOW`.
    #[inline]
    pub fn reads(&self) -> bool {
        matches!(self.shape, Shape::Query(_) | Shape::Opaque(Hint::Report))
    }

    /// It changes nothing, as far as its text tells.
    #[inline]
    pub fn only_reads(&self) -> bool {
        self.reads() && self.query().is_none_or(|query| !query.modifies)
    }

    /// Whether a name before a parenthesis may be a function of the user's, which can write.
    pub fn may_call_routine(&self, lexis: Lexis) -> bool {
        const HARMLESS: &str = "ALL AND ANY AS AVG BY CAST CHAR COALESCE COUNT DECIMAL EXISTS FROM \
                                HAVING IN JOIN LOWER MAX MIN NOT NULLIF ON OR OVER SELECT SUM UNION \
                                UPPER USING VALUES VARCHAR WHERE";
        let is_harmless = |name: &str| HARMLESS.split(' ').any(|it| it.eq_ignore_ascii_case(name));
        let mut name = None;
        self.text.contains('(')
            && tokens(&self.text, lexis).map_while(Result::ok).any(|token| {
                let text = &self.text[token.range];
                let before = match token.kind {
                    TokenKind::Space | TokenKind::Comment => None,
                    TokenKind::Word | TokenKind::QuotedName => name.replace(text),
                    _ => name.take(),
                };
                text == "(" && before.is_some_and(|name| !is_harmless(name))
            })
    }

    /// It reads or writes rows, and so steers no transaction and changes no setting.
    #[inline]
    pub fn is_about_rows(&self) -> bool {
        matches!(self.hint(), None | Some(Hint::Report))
    }

    /// Whether running it again could be quicker for having been prepared.
    #[inline]
    pub fn is_worth_a_plan(&self) -> bool {
        matches!(self.hint(), None | Some(Hint::Report | Hint::Call))
    }
}
