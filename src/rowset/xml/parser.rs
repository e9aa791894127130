//! Walks the elements of a document. It resolves no entity but XML's own.

use std::error::Error;
use std::io::{self, Read};
use std::str::FromStr;
use std::sync::Arc;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, escape};

use super::input::Input;
use super::{DEEPEST, LONGEST_MARKUP, LONGEST_VALUE, is_allowed, malformed};
use crate::error::{Result, SqlError, state};

pub(super) struct Element {
    pub name: String,
    /// Those that may be ours, without their prefix.
    attributes: Vec<(String, String)>,
}

/// What stands in an element that holds a value.
pub(super) enum Content {
    Null,
    EmptyString,
    Text(String),
}

enum Piece {
    Open(Element),
    Close,
    End,
}

pub(super) struct Parser<R> {
    reader: Reader<Input<R>>,
    buffer: Vec<u8>,
    /// The text before the last piece.
    text: String,
    depth: usize,
}

/// What is read from text, and has an error that can be a cause.
pub(super) trait Parsed: FromStr<Err: Error + Send + Sync + 'static> {}

impl<T: FromStr<Err: Error + Send + Sync + 'static>> Parsed for T {}

pub(super) fn parse<T: Parsed>(text: &str, what: &str) -> Result<T> {
    text.trim().parse().map_err(|cause| {
        let start: String = text.trim().chars().take(40).collect();
        malformed(format!("{start:?} is not valid as {what}")).with_cause(cause)
    })
}

pub(super) fn from_io(error: Arc<io::Error>) -> SqlError {
    let failure = match error.kind() {
        io::ErrorKind::InvalidData => malformed(error.to_string()),
        io::ErrorKind::FileTooLarge => SqlError::new(state::LIMIT_EXCEEDED, error.to_string()),
        _ => SqlError::new(state::GENERAL, format!("the XML could not be read: {error}")),
    };
    failure.with_shared_cause(error)
}

fn from_xml(error: quick_xml::Error) -> SqlError {
    match error {
        quick_xml::Error::Io(error) => from_io(error),
        error => {
            let cause = error.source().map(ToString::to_string).unwrap_or_default();
            malformed(format!("{error}: {cause:.200}")).with_cause(error)
        }
    }
}

impl Element {
    fn of(start: &BytesStart<'_>) -> Result<Self> {
        let mut attributes = Vec::new();
        // The check for duplicates takes quadratic time.
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| from_xml(error.into()))?;
            if let Some((prefix, name)) = attribute.key.0.split_once(':')
                && !matches!(prefix, "xml" | "xmlns" | "xsi")
            {
                attributes.push((name.to_owned(), attribute.value.into_owned()));
            }
        }
        Ok(Self { name: start.local_name().into_inner().to_owned(), attributes })
    }

    pub fn attribute<T: Parsed>(&self, name: &str) -> Result<Option<T>> {
        let found = self.attributes.iter().find(|(known, _)| known == name);
        found.map(|(_, value)| parse(value, name)).transpose()
    }

    pub fn unexpected(&self) -> SqlError {
        malformed(format!("<{:.40}> does not belong here", self.name))
    }
}

fn resolve(reference: &BytesRef<'_>, text: &mut String) -> Result<()> {
    match reference.resolve_char_ref().map_err(from_xml)? {
        Some(character) => text.push(character),
        None => text.push_str(escape::resolve_xml_entity(reference).ok_or_else(|| {
            malformed(format!(
                "the entity &{:.40}; is not XML's own, and is not resolved",
                &**reference
            ))
        })?),
    }
    Ok(())
}

impl<R: Read> Parser<R> {
    pub fn new(input: Input<R>) -> Self {
        let mut reader = Reader::from_reader(input);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), text: String::new(), depth: 0 }
    }

    pub fn line(&self) -> u64 {
        self.reader.get_ref().line
    }

    fn next(&mut self) -> Result<Piece> {
        self.text.clear();
        loop {
            self.buffer.clear();
            match self.reader.read_event_into(&mut self.buffer).map_err(from_xml)? {
                Event::Start(_) if self.depth == DEEPEST => {
                    let message = format!("elements are nested deeper than {DEEPEST}");
                    return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
                }
                Event::Start(start) => {
                    self.depth += 1;
                    return Element::of(&start).map(Piece::Open);
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(Piece::Close);
                }
                Event::Eof if self.depth > 0 => return Err(malformed("the document ends early")),
                Event::Eof => return Ok(Piece::End),
                Event::Text(text) => self.text.push_str(&text),
                Event::CData(text) => self.text.push_str(&text),
                Event::GeneralRef(reference) => resolve(&reference, &mut self.text)?,
                _ => {}
            }
        }
    }

    fn refuse_text(&self) -> Result<()> {
        match self.text.trim() {
            "" => Ok(()),
            _ => Err(malformed("there is text where only elements belong")),
        }
    }

    /// The next child of the open element; `None` once that is closed.
    pub fn child(&mut self) -> Result<Option<Element>> {
        self.reader.get_mut().allow(LONGEST_MARKUP);
        let piece = self.next()?;
        self.refuse_text()?;
        Ok(if let Piece::Open(element) = piece { Some(element) } else { None })
    }

    /// Reads to the end of the open element.
    pub fn content(&mut self) -> Result<Content> {
        // With room for the end tag.
        self.reader.get_mut().allow(LONGEST_VALUE + 1024);
        let Piece::Open(inner) = self.next()? else {
            if let Some(bad) = self.text.chars().find(|&it| !is_allowed(it)) {
                return Err(malformed(format!("XML does not allow U+{:04X}", u32::from(bad))));
            }
            return Ok(Content::Text(std::mem::take(&mut self.text)));
        };
        self.refuse_text()?;
        let content = match inner.name.as_str() {
            "null" => Content::Null,
            "emptyString" => Content::EmptyString,
            _ => return Err(inner.unexpected()),
        };
        for _inner_then_outer in 0..2 {
            self.child()?.map_or(Ok(()), |extra| Err(extra.unexpected()))?;
        }
        Ok(content)
    }

    /// The text of the open element, or `None` for NULL.
    pub fn text(&mut self) -> Result<Option<String>> {
        Ok(match self.content()? {
            Content::Null => None,
            Content::EmptyString => Some(String::new()),
            Content::Text(text) => Some(text),
        })
    }

    pub fn value<T: Parsed>(&mut self, element: &Element) -> Result<T> {
        parse(&self.text()?.unwrap_or_default(), &element.name)
    }

    /// Passes over the rest of the open element.
    pub fn skip(&mut self) -> Result<()> {
        self.reader.get_mut().allow(LONGEST_MARKUP);
        let depth = self.depth;
        while self.depth >= depth {
            self.next()?;
        }
        Ok(())
    }
}
