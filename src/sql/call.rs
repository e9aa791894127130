//! The arguments of a call, and the same call written as a query.

use std::ops::Range;

use super::cursor::Cursor;
use super::part::Text;
use super::{Call, Lexis, Marker, Name, Part, Sql, TokenKind, slice};

/// One argument of a call.
pub(crate) struct CallArgument {
    range: Range<usize>,
    /// The name in `name => value`.
    pub name: Option<Name>,
    /// The parameter of its marker, if it has exactly one.
    pub parameter: Option<usize>,
    /// The value is that marker and nothing more.
    pub bare: bool,
    /// The value is the word `NULL`.
    pub null: bool,
}

impl Sql {
    /// The call that is the whole of the text.
    pub fn lone_call(&self) -> Option<(&Part, &Call)> {
        let [part] = &self.parts[..] else { return None };
        Some((part, part.call.as_ref()?))
    }
}

impl Call {
    pub fn is_result(&self, parameter: usize) -> bool {
        self.returns_value && parameter == 0
    }

    /// `part` is the statement that the call was found in.
    pub fn read_arguments(&self, part: &Part, lexis: Lexis) -> Vec<CallArgument> {
        let read = |range: &Range<usize>| {
            let mut value = Cursor::new(slice(&part.text, range), lexis);
            let mut after = value.clone();
            let name = Name::read(&mut after).filter(|_| eat_arrow(&mut after));
            if name.is_some() {
                value = after;
            }
            let only = value.next().filter(|_| value.peek().is_none());
            let mut markers = markers_in(part, range);
            CallArgument {
                range: range.clone(),
                name,
                parameter: markers
                    .next()
                    .filter(|_| markers.next().is_none())
                    .map(|it| it.parameter),
                bare: only.is_some_and(|item| item.kind == TokenKind::Marker),
                null: only.is_some_and(|item| item.is("NULL")),
            }
        };
        self.arguments.iter().map(read).collect()
    }

    /// The routine and these of its arguments, after `select`.
    pub fn as_query<'a>(
        &self,
        part: &Part,
        select: &str,
        arguments: impl Iterator<Item = &'a CallArgument>,
    ) -> Part {
        let (mut text, mut markers) = (format!("{select} {}(", self.routine.sql), Vec::new());
        for (index, CallArgument { range, .. }) in arguments.enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            let moved =
                |old: &Marker| Marker { offset: old.offset - range.start + text.len(), ..*old };
            markers.extend(markers_in(part, range).map(moved));
            text.push_str(slice(&part.text, range));
        }
        text.push(')');
        Part { text: Text(text), markers, verb: "SELECT".into(), call: None, ..part.clone() }
    }
}

fn eat_arrow(cursor: &mut Cursor) -> bool {
    if cursor.eat(&[":"]) { cursor.eat(&["="]) } else { cursor.eat(&["="]) && cursor.eat(&[">"]) }
}

fn markers_in<'a>(part: &'a Part, range: &'a Range<usize>) -> impl Iterator<Item = &'a Marker> {
    let first = part.markers.partition_point(|marker| marker.offset < range.start);
    part.markers[first..].iter().take_while(|marker| marker.offset < range.end)
}
