//! Checks JSON text. It builds nothing and does not recurse, so no depth is too great.

use super::split_digits;
use crate::error::{Result, SqlError, state};

/// The parts of a document that a reader which builds a tree can lose.
#[cfg_attr(not(feature = "serde_json"), allow(dead_code))]
pub(crate) enum Piece<'a> {
    Key,
    Number(&'a str),
}

pub(crate) fn scan<'a>(text: &'a str, mut see: impl FnMut(Piece<'a>) -> Result<()>) -> Result<()> {
    let mut scanner = Scanner { text, at: 0 };
    // The closing bracket of each array and object that is open.
    let mut open = Vec::new();
    loop {
        if open.last() == Some(&b'}') {
            scanner.key()?;
            see(Piece::Key)?;
        }
        match scanner.peek() {
            Some(bracket @ (b'[' | b'{')) => {
                let closing = if bracket == b'[' { b']' } else { b'}' };
                scanner.at += 1;
                if !scanner.take(closing) {
                    open.push(closing);
                    continue;
                }
            }
            Some(b'"') => scanner.string()?,
            Some(b'-' | b'0'..=b'9') => see(Piece::Number(scanner.number()?))?,
            _ => scanner.word()?,
        }
        while open.pop_if(|closing| scanner.take(*closing)).is_some() {}
        if open.is_empty() {
            return scanner.peek().map_or(Ok(()), |_| Err(scanner.expected("the end")));
        }
        if !scanner.take(b',') {
            return Err(scanner.expected("a comma or a closing bracket"));
        }
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// Passes white space.
    fn peek(&mut self) -> Option<u8> {
        while let [b' ' | b'\t' | b'\n' | b'\r', ..] = self.rest() {
            self.at += 1;
        }
        self.rest().first().copied()
    }

    fn take(&mut self, wanted: u8) -> bool {
        self.peek();
        self.take_one_of(&[wanted])
    }

    fn take_one_of(&mut self, wanted: &[u8]) -> bool {
        let found = self.rest().first().is_some_and(|byte| wanted.contains(byte));
        self.at += usize::from(found);
        found
    }

    fn key(&mut self) -> Result<()> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.string()?;
        if self.take(b':') { Ok(()) } else { Err(self.expected("a colon")) }
    }

    fn string(&mut self) -> Result<()> {
        self.at += 1;
        while !self.take_one_of(b"\"") {
            self.at += match self.rest() {
                [] => return Err(self.expected("a closing quote")),
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', a, b, c, d, ..]
                    if [a, b, c, d].into_iter().all(u8::is_ascii_hexdigit) =>
                {
                    6
                }
                [b'\\' | ..b' ', ..] => return Err(self.expected("a valid escape")),
                _ => 1,
            };
        }
        Ok(())
    }

    fn number(&mut self) -> Result<&'a str> {
        let start = self.at;
        self.take_one_of(b"-");
        if !self.take_one_of(b"0") {
            self.digits()?;
        }
        if self.take_one_of(b".") {
            self.digits()?;
        }
        if self.take_one_of(b"eE") {
            self.take_one_of(b"+-");
            self.digits()?;
        }
        Ok(&self.text[start..self.at])
    }

    fn digits(&mut self) -> Result<()> {
        let count = split_digits(self.rest()).0.len();
        self.at += count;
        if count > 0 { Ok(()) } else { Err(self.expected("a digit")) }
    }

    fn word(&mut self) -> Result<()> {
        let mut words = ["true", "false", "null"].into_iter();
        let word = words.find(|word| self.rest().starts_with(word.as_bytes()));
        self.at += word.ok_or_else(|| self.expected("a value"))?.len();
        Ok(())
    }

    #[cold]
    fn expected(&self, what: &str) -> SqlError {
        let message = format!("the text is not JSON: expected {what} at byte {}", self.at + 1);
        SqlError::new(state::INVALID_JSON, message)
    }
}
