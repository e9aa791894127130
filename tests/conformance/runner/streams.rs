//! Java's stream classes, and the overloads of large objects that only rearrange their arguments.
//!
//! A case's input stream is drained from the library's at once. Its output stream goes through the
//! library's writer by `writeStream`, a line of the table that Java does not have.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::rc::Rc;

use odbridge::{Blob, Clob, LobReader, SqlError, SqlXml};

use super::classes::Class;
use super::rust::{Answer, Parameter};
use super::table::Java;
use super::{Datum, Outcome, Side, fault};

/// The unread bytes of an `InputStream`, or the UTF-8 of a `Reader`.
#[derive(Clone)]
pub struct Source(Rc<RefCell<VecDeque<u8>>>);

impl Read for Source {
    /// In short pieces, so that characters are split.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        (&mut *self.0.borrow_mut()).take(1021).read(out)
    }
}

pub struct Bytes(pub Source);
pub struct Characters(pub Source);

macro_rules! objects {
    ($($type:ty: $class:ident, $wrap:expr;)*) => {$(
        impl Parameter<'_> for $type {
            const JAVA: Java = Java::Instance(Class::$class);

            fn read(literal: &Datum) -> Outcome<Self> {
                if *literal == Datum::Null {
                    return Err(SqlError::new("HY009", "the object is null").into());
                }
                literal.cloned().map($wrap)
            }
        }
    )*};
}

objects! {
    Bytes: InputStream, Bytes;
    Characters: Reader, Characters;
    Blob: Blob, std::convert::identity;
    Clob: Clob, std::convert::identity;
    SqlXml: SqlXml, std::convert::identity;
}

pub fn input(class: Class, bytes: Vec<u8>) -> Datum {
    Datum::object(class, Source(Rc::new(RefCell::new(bytes.into()))))
}

pub struct Input(Class, LobReader);

pub fn bytes(reader: LobReader) -> Input {
    Input(Class::InputStream, reader)
}

pub fn characters(reader: LobReader) -> Input {
    Input(Class::Reader, reader)
}

impl Answer for Input {
    fn datum(mut self) -> Outcome {
        let mut all = Vec::new();
        self.1.read_to_end(&mut all).map_err(sql_error)?;
        Ok(input(self.0, all))
    }
}

pub fn write(writer: odbridge::Result<impl Write>, mut bytes: Bytes) -> odbridge::Result<()> {
    io::copy(&mut bytes.0, &mut writer?).map(drop).map_err(sql_error)
}

fn sql_error(error: io::Error) -> SqlError {
    error.downcast().unwrap_or_else(|other| SqlError::new("58030", other.to_string()))
}

/// Java refuses -1, which to C means no length.
#[cfg(feature = "capi")]
pub fn stated(length: &Datum) -> Datum {
    if *length == Datum::Integer(-1) { Datum::Integer(-2) } else { length.clone() }
}

#[derive(Clone)]
struct Output {
    target: Datum,
    /// XML has none, and is written once, on closing.
    position: Option<Datum>,
    text: bool,
    written: Rc<RefCell<Vec<u8>>>,
}

impl Output {
    fn deliver(&self, side: Side) -> Outcome {
        let source = input(Class::InputStream, self.written.borrow().clone());
        let arguments: Vec<_> = self.position.iter().cloned().chain([source]).collect();
        side.call(&self.target, "writeStream", &arguments)
    }

    fn call(&self, side: Side, name: &str, literals: &[Datum]) -> Outcome {
        let bytes = match (name, literals) {
            ("close", []) if self.position.is_none() => return self.deliver(side),
            ("close" | "flush", []) => return Ok(Datum::Null),
            ("write", [whole, offset, length]) => {
                return self.call(side, name, &[part(whole, offset, length)?]);
            }
            ("write", [Datum::Bytes(bytes)]) => bytes.clone(),
            ("write", [Datum::Text(text)]) => text.clone().into(),
            ("write", &[Datum::Integer(code)]) if self.text => {
                String::from_iter(char::from_u32(code as u32)).into()
            }
            ("write", &[Datum::Integer(byte)]) => vec![byte as u8],
            _ => return fault("no such method on an output stream"),
        };
        self.written.borrow_mut().extend(bytes);
        if self.position.is_some() { self.deliver(side) } else { Ok(Datum::Null) }
    }
}

fn read(class: Class, source: &Source, name: &str, literals: &[Datum]) -> Outcome {
    let mut unread = source.0.borrow_mut();
    // The next bytes or characters, each as its number.
    let mut take = |count: i64| -> Vec<u32> {
        let (bytes, count) = (unread.make_contiguous(), count.max(0) as usize);
        let (units, size): (Vec<u32>, _) = if class == Class::Reader {
            let text: String = String::from_utf8_lossy(bytes).chars().take(count).collect();
            (text.chars().map(u32::from).collect(), text.len())
        } else {
            (bytes.iter().take(count).map(|&byte| byte.into()).collect(), count.min(bytes.len()))
        };
        unread.drain(..size);
        units
    };
    let as_bytes = |units: Vec<u32>| Datum::Bytes(units.into_iter().map(|it| it as u8).collect());
    Ok(match (name, literals) {
        ("close", []) => Datum::Null,
        ("read", []) => Datum::Integer(take(1).first().map_or(-1, |&unit| unit.into())),
        ("skip", &[Datum::Integer(count)]) => Datum::Integer(take(count).len() as i64),
        ("readAllBytes", []) => as_bytes(take(i64::MAX)),
        ("readNBytes", &[Datum::Integer(count)]) => as_bytes(take(count)),
        _ => return fault("no such method on an input stream"),
    })
}

/// Java's `offset` and `length` within bytes or text.
fn part(whole: &Datum, offset: &Datum, length: &Datum) -> Outcome {
    let offset: usize = Parameter::read(offset)?;
    let range = offset..offset + <usize as Parameter>::read(length)?;
    let part = match whole {
        Datum::Bytes(bytes) => bytes.get(range).map(|part| Datum::Bytes(part.into())),
        Datum::Text(text) => {
            Vec::from_iter(text.chars()).get(range).map(|part| Datum::Text(part.iter().collect()))
        }
        _ => return whole.is_not("bytes or text"),
    };
    Ok(part.ok_or_else(|| SqlError::new("HY024", "the part is out of range"))?)
}

fn whole(side: Side, object: &Datum, class: Class) -> Outcome {
    let getter = if class == Class::Blob { "getBytes" } else { "getSubString" };
    side.call(object, getter, &[Datum::Integer(1), side.call(object, "length", &[])?])
}

fn free(object: &mut dyn std::any::Any) {
    object.downcast_mut().into_iter().for_each(Blob::free);
    object.downcast_mut().into_iter().for_each(Clob::free);
    object.downcast_mut().into_iter().for_each(SqlXml::free);
    #[cfg(feature = "capi")]
    super::c::streams::free(object);
}

/// `None` if the call is one for the table.
pub fn call(side: Side, receiver: &Datum, name: &str, literals: &[Datum]) -> Option<Outcome> {
    let Datum::Object(class, object) = receiver else { return None };
    let is_large = |class: &Class| matches!(class, Class::Blob | Class::Clob | Class::SqlXml);
    Some(match (*class, name, literals) {
        (Class::InputStream | Class::Reader, ..) => {
            receiver.cloned().and_then(|source| read(*class, &source, name, literals))
        }
        (Class::Output, ..) => {
            receiver.cloned().and_then(|output: Output| output.call(side, name, literals))
        }
        (_, "setObject" | "updateObject", [_, Datum::Object(given, _), ..]) => {
            let kind = match given {
                Class::Blob | Class::InputStream => "Blob",
                Class::Clob | Class::Reader => "Clob",
                Class::SqlXml => "SQLXML",
                _ => return None,
            };
            side.call(receiver, &name.replace("Object", kind), &literals[..2])
        }
        _ if !is_large(class) => return None,
        (_, "free", []) => {
            free(&mut *object.borrow_mut());
            Ok(Datum::Null)
        }
        (_, "position", [pattern @ Datum::Object(..), start]) => whole(side, pattern, *class)
            .and_then(|pattern| side.call(receiver, name, &[pattern, start.clone()])),
        (_, "setBytes" | "setString", [position, value, offset, length]) => {
            part(value, offset, length)
                .and_then(|part| side.call(receiver, name, &[position.clone(), part]))
        }
        (_, "setBinaryStream" | "setAsciiStream" | "setCharacterStream", [] | [_]) => {
            let (target, position) = (receiver.clone(), literals.first().cloned());
            let text = name == "setCharacterStream";
            let output = Output { target, position, text, written: Rc::default() };
            let opened = output.position.as_ref().map(|_| output.deliver(side)).transpose();
            opened.map(|_| Datum::object(Class::Output, output))
        }
        _ => return None,
    })
}
