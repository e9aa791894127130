//! Reads the literals that a database writes for arrays and structs.

use std::borrow::Cow;
use std::sync::Arc;

use super::extent::{MAX_DEPTH, too_deep};
use super::{Array, Form, Struct, TypeDefinition};
use crate::error::{Result, SqlError, state};
use crate::types::{JdbcType, Value, ValueRef, text};

pub(super) const UNKNOWN_TYPE: &str = "unknown";
const MALFORMED: &str = "22P02";
/// As many as a row may have columns.
const MOST_ATTRIBUTES: usize = 32_767;

impl TypeDefinition {
    /// The value of this type that `literal` spells.
    pub fn parse(self: &Arc<Self>, literal: &str) -> Result<Value> {
        match &self.underlying().form {
            Form::Array(base) => Array::parse(literal, base).map(Value::Array),
            Form::Struct(_) | Form::Record | Form::Named => self.parse_struct(literal),
            Form::Scalar | Form::Distinct(_) => {
                Ok(self.underlying().parse_scalar(literal).unwrap_or_else(|| literal.into()))
            }
        }
    }

    /// `None` for what stays text, as `infinity` and `NaN` do where no value can hold them.
    fn parse_scalar(&self, literal: &str) -> Option<Value> {
        let (value, bytes) = (ValueRef::Text(literal), literal.as_bytes());
        let is = |names: &[&str]| self.schema.is_none() && names.contains(&self.name.as_str());
        Some(match self.jdbc_type {
            _ if is(&["uuid"]) => Value::Uuid(literal.parse().ok()?),
            _ if is(&["json", "jsonb"]) => Value::Json(literal.parse().ok()?),
            _ if is(&["tid"]) => Value::RowId(literal.parse().ok()?),
            JdbcType::Boolean => (literal == "t" || literal != "f" && value.to_bool().ok()?).into(),
            JdbcType::SmallInt | JdbcType::Integer | JdbcType::BigInt => {
                text::parse_i64(bytes)?.into()
            }
            JdbcType::Real => text::parse_f32(bytes)?.into(),
            JdbcType::Double => text::parse_f64(bytes)?.into(),
            JdbcType::Numeric | JdbcType::Decimal => value.to_decimal().ok()?.into(),
            JdbcType::Date => text::parse_date(bytes)?.into(),
            JdbcType::Time => text::parse_time(bytes)?.into(),
            JdbcType::Timestamp => text::parse_timestamp(bytes)?.into(),
            JdbcType::TimeWithTimezone => value.to_time_tz().ok()?.into(),
            JdbcType::TimestampWithTimezone => text::parse_timestamp_tz(bytes)?.into(),
            other if other.is_binary() => parse_bytes(bytes)?.into(),
            _ => return None,
        })
    }

    fn parse_struct(self: &Arc<Self>, literal: &str) -> Result<Value> {
        let mut reader = Reader { literal, at: 0, what: "record" };
        reader.expect(b'(')?;
        let mut fields = vec![reader.field(b',', b')')?];
        while reader.eat(b',') {
            if fields.len() == MOST_ATTRIBUTES {
                let message = format!("a record has more than {MOST_ATTRIBUTES} attributes");
                return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
            }
            fields.push(reader.field(b',', b')')?);
        }
        reader.expect(b')').and_then(|()| reader.finish())?;
        let mut texts: Vec<_> = fields
            .into_iter()
            .map(|it| (it.quoted || !it.text.is_empty()).then_some(it.text))
            .collect();
        let Form::Struct(declared) = &self.underlying().form else {
            let attributes = texts.into_iter().map(Value::from).collect();
            return Struct::of(Arc::clone(self), attributes).map(Value::Struct);
        };
        if declared.is_empty() && literal == "()" {
            texts.clear();
        }
        self.check_attribute_count(declared, texts.len())?;
        let attributes = texts.iter().zip(declared).map(|(text, attribute)| {
            let value = text.as_ref().map_or(Ok(Value::Null), |it| attribute.definition.parse(it));
            value.map_err(|error| error.at(format_args!("attribute {}", attribute.name)))
        });
        Struct::of(Arc::clone(self), attributes.collect::<Result<_>>()?).map(Value::Struct)
    }
}

/// Bytes in hexadecimal after `\x`, or else as they are but for octal escapes.
fn parse_bytes(mut rest: &[u8]) -> Option<Vec<u8>> {
    if let Some(digits) = rest.strip_prefix(b"\\x") {
        return hex::decode(digits).ok();
    }
    let octal = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 8).ok();
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match rest {
            [] => return Some(bytes),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', digits @ ..] => (octal(digits.get(..3)?)?, 4),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

impl Array {
    fn parse(literal: &str, base: &Arc<TypeDefinition>) -> Result<Self> {
        let mut reader = Reader { literal, at: 0, what: "array" };
        let bounds = reader.bounds()?;
        let array = reader.dimension(base, &bounds, 0)?;
        reader.finish()?;
        if !bounds.is_empty() && !array.bounds().eq(bounds) {
            return Err(reader.malformed("its bounds do not match its elements"));
        }
        Ok(array)
    }

    /// The array that `literal` spells, with its elements as text, since their type is not known.
    pub(super) fn parse_untyped(literal: &str) -> Result<Self> {
        let with = |delimiter| {
            let mut base = TypeDefinition::undescribed(UNKNOWN_TYPE, JdbcType::Other, Form::Scalar);
            Arc::make_mut(&mut base).delimiter = delimiter;
            Self::parse(literal, &base)
        };
        // An element with commas has quotes, unless commas do not separate the elements.
        let first = literal.split_once('{').map_or("", |(_, it)| it.trim_start_matches('{'));
        let first = first.split([';', '}']).next().unwrap_or_default();
        let is_open = |start: &str| start.starts_with('(') && !start.contains(')');
        let is_point =
            first.ends_with(')') && first.split_once(',').is_some_and(|it| is_open(it.0));
        if is_point || literal.contains("{NULL;") {
            // The sign may have been inside quotes.
            return with(b';').or_else(|_| with(b','));
        }
        // Quoted elements hide the signs above.
        let may_have_semicolons = literal.contains("\";") || literal.contains("};");
        with(b',').or_else(|error| if may_have_semicolons { with(b';') } else { Err(error) })
    }
}

struct Reader<'a> {
    literal: &'a str,
    at: usize,
    what: &'static str,
}

struct Field<'a> {
    text: Cow<'a, str>,
    quoted: bool,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<u8> {
        self.literal.as_bytes().get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte) {
            return Ok(());
        }
        Err(self.malformed(&format!("{:?} is missing", char::from(byte))))
    }

    fn finish(&self) -> Result<()> {
        self.peek().map_or(Ok(()), |_| Err(self.malformed("text follows its end")))
    }

    #[cold]
    fn malformed(&self, problem: &str) -> SqlError {
        let (what, at) = (self.what, self.at + 1);
        let start: String = self.literal.chars().take(40).collect();
        SqlError::new(
            MALFORMED,
            format!("malformed {what} literal {start:?}: {problem} at byte {at}"),
        )
    }

    /// The lower bound and length of each dimension, if the literal starts with `[0:2]=`.
    fn bounds(&mut self) -> Result<Vec<(i32, usize)>> {
        let mut bounds = Vec::new();
        while self.eat(b'[') {
            if bounds.len() == MAX_DEPTH {
                return Err(too_deep());
            }
            let written = self.field(b']', b']')?.text;
            let bound = written.split_once(':').and_then(|(lower, upper)| {
                let (lower, upper): (i32, i32) = (lower.parse().ok()?, upper.parse().ok()?);
                Some((lower, usize::try_from(i64::from(upper) - i64::from(lower) + 1).ok()?))
            });
            bounds.push(bound.ok_or_else(|| self.malformed("a bound is not valid"))?);
            self.expect(b']')?;
        }
        if !bounds.is_empty() {
            self.expect(b'=')?;
        }
        Ok(bounds)
    }

    fn dimension(
        &mut self,
        base: &Arc<TypeDefinition>,
        bounds: &[(i32, usize)],
        depth: usize,
    ) -> Result<Array> {
        if depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        self.expect(b'{')?;
        let mut elements = Vec::new();
        while !self.eat(b'}') {
            if !elements.is_empty() {
                self.expect(base.delimiter)?;
            }
            elements.push(if self.peek() == Some(b'{') {
                Value::Array(self.dimension(base, bounds, depth + 1)?)
            } else {
                let place = |it: SqlError| it.at(format_args!("element {}", elements.len() + 1));
                self.element(base).map_err(place)?
            });
        }
        Array::starting_at(bounds.get(depth).map_or(1, |it| it.0), Arc::clone(base), elements)
    }

    fn element(&mut self, base: &Arc<TypeDefinition>) -> Result<Value> {
        let Field { text, quoted } = self.field(base.delimiter, b'}')?;
        match if quoted { &text } else { text.trim_ascii() } {
            text if quoted => base.parse(text),
            "" => Err(self.malformed("an element is missing")),
            text if text.eq_ignore_ascii_case("NULL") => Ok(Value::Null),
            text => base.parse(text),
        }
    }

    /// Reads up to either byte: a plain text, or one in quotes with its escapes.
    fn field(&mut self, delimiter: u8, end: u8) -> Result<Field<'a>> {
        let bytes = self.literal.as_bytes();
        if !self.eat(b'"') {
            let start = self.at;
            let ends = |byte: &u8| [delimiter, end, b'"', b'\\'].contains(byte);
            self.at += bytes[start..].iter().take_while(|byte| !ends(byte)).count();
            if self.peek().is_none() {
                return Err(self.malformed(&format!("{:?} is missing", char::from(end))));
            }
            return Ok(Field { text: self.literal[start..self.at].into(), quoted: false });
        }
        let (mut text, mut start) = (Cow::Borrowed(""), self.at);
        loop {
            match bytes[self.at..] {
                [] => return Err(self.malformed("a quote is not closed")),
                [b'\\', _, ..] | [b'"', b'"', ..] => {
                    text += &self.literal[start..self.at];
                    start = self.at + 1;
                    self.at += 2;
                }
                [b'"', ..] => {
                    text += &self.literal[start..self.at];
                    self.at += 1;
                    return Ok(Field { text, quoted: true });
                }
                _ => self.at += 1,
            }
        }
    }
}
