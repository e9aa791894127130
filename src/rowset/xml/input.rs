//! Turns a document in any encoding into UTF-8 with plain line ends, and counts its lines.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memmem;

const CHUNK: usize = 32 * 1024;
/// Room for an XML declaration.
const PROLOG: u64 = 256;

pub(super) struct Input<R> {
    source: io::Chain<io::Cursor<Vec<u8>>, R>,
    /// `None` for ISO-8859-1, which `encoding_rs` would take for windows-1252.
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    text: Vec<u8>,
    consumed: usize,
    after_return: bool,
    /// What follows `text`: the end, or why there is no more.
    end: Option<io::Result<()>>,
    pub line: u64,
    /// The bytes that may yet be read, and how many that were at first.
    allowance: (usize, usize),
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// As bytes, since there is no text until the encoding is known.
fn declared_encoding(start: &[u8]) -> Option<Vec<u8>> {
    let end = memmem::find(start, b"?>").unwrap_or(start.len());
    let declaration = start[..end].strip_prefix(b"<?xml")?;
    let after = memmem::find(declaration, b"encoding")? + "encoding".len();
    let value = declaration[after..].trim_ascii_start().strip_prefix(b"=")?;
    value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1).map(<[u8]>::to_ascii_lowercase)
}

fn decoder_for(start: &[u8]) -> io::Result<Option<Decoder>> {
    let encoding = match (Encoding::for_bom(start), start, declared_encoding(start).as_deref()) {
        (Some((encoding, _)), ..) => encoding,
        (_, [b'<', 0, ..], _) => UTF_16LE,
        (_, [0, b'<', ..], _) => UTF_16BE,
        (.., Some(b"iso-8859-1" | b"iso8859-1" | b"iso_8859-1" | b"latin1")) => return Ok(None),
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        (.., Some(label)) => Encoding::for_label_no_replacement(label)
            .ok_or_else(|| {
                invalid(format!("the encoding \"{}\" is not known", label.escape_ascii()))
            })?
            .output_encoding(),
        _ => UTF_8,
    };
    Ok(Some(encoding.new_decoder_with_bom_removal()))
}

impl<R: Read> Input<R> {
    pub fn new(mut source: R) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(PROLOG).read_to_end(&mut start)?;
        Ok(Self {
            decoder: decoder_for(&start)?,
            source: io::Cursor::new(start).chain(source),
            raw: vec![0; CHUNK],
            text: Vec::new(),
            consumed: 0,
            after_return: false,
            end: None,
            line: 1,
            allowance: (0, 0),
        })
    }

    /// Reading more than this, until the next such call, is an error of the kind `FileTooLarge`.
    pub fn allow(&mut self, bytes: usize) {
        self.allowance = (bytes, bytes);
    }

    fn refill(&mut self) -> io::Result<()> {
        let count = self.source.read(&mut self.raw)?;
        let (raw, last) = (&self.raw[..count], count == 0);
        let mut text = String::with_capacity(3 * count + 16);
        self.end = last.then_some(Ok(()));
        match &mut self.decoder {
            None => text.push_str(&encoding_rs::mem::decode_latin1(raw)),
            Some(decoder) => {
                text.reserve(
                    decoder.max_utf8_buffer_length_without_replacement(count).unwrap_or(0),
                );
                let name = decoder.encoding().name();
                let (outcome, _) =
                    decoder.decode_to_string_without_replacement(raw, &mut text, last);
                if outcome != DecoderResult::InputEmpty {
                    let message = format!("the text is not valid {name}; declare its encoding");
                    self.end = Some(Err(invalid(message)));
                }
            }
        }
        (self.text, self.consumed) = (text.into_bytes(), 0);
        if self.after_return || self.text.contains(&b'\r') {
            self.text.retain_mut(|byte| {
                let follows = std::mem::replace(&mut self.after_return, *byte == b'\r');
                let kept = !(follows && *byte == b'\n');
                *byte = if *byte == b'\r' { b'\n' } else { *byte };
                kept
            });
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Input<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() {
            match &self.end {
                None => self.refill()?,
                Some(Ok(())) => break,
                Some(Err(error)) => return Err(invalid(error.to_string())),
            }
        }
        if let (0, limit) = self.allowance {
            let message = format!("a piece of the document is longer than {} MiB", limit >> 20);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        let passed = &self.text[self.consumed..][..count];
        self.line += memchr::memchr_iter(b'\n', passed).count() as u64;
        self.allowance.0 = self.allowance.0.saturating_sub(count);
        self.consumed += count;
    }
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&count| self.consume(count))
    }
}
