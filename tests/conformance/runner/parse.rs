//! The syntax of case files.

use std::collections::HashMap;

use odbridge::jiff::SignedDuration;
use odbridge::{Date, DateTime, Time};

use super::{Datum, Outcome, fault};

pub struct Case<'a> {
    pub name: &'a str,
    pub only: Option<Vec<&'a str>>,
    pub lines: Vec<&'a str>,
}

pub fn cases(file: &str) -> Vec<Case<'_>> {
    let texts = file.strip_prefix("case ").unwrap_or(file).split("\ncase ");
    let cases = texts.filter_map(|text| {
        let lines = text.split(['\n', '\r']).map(str::trim);
        let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).peekable();
        let name = lines.next()?;
        let only = lines.next_if(|line| line.starts_with("only "));
        let only = only.map(|line| line.split(' ').skip(1).collect());
        Some(Case { name, only, lines: lines.collect() })
    });
    cases.collect()
}

/// `[target =] receiver.method(arguments) [-> expectation]`
pub struct Call<'a> {
    pub target: Option<&'a str>,
    pub receiver: Datum,
    pub method: &'a str,
    pub arguments: Vec<Datum>,
    pub expectation: Expectation<'a>,
}

pub enum Expectation<'a> {
    Success,
    Value(Datum),
    Error { kind: &'a str, update_counts: Option<Datum> },
}

pub fn call<'a>(line: &'a str, names: &'a HashMap<String, Datum>) -> Outcome<Call<'a>> {
    let mut reader = Reader { rest: line, names };
    let first = reader.word();
    let (target, receiver) =
        if reader.eat("=") { (Some(first), reader.word()) } else { (None, first) };
    let receiver = reader.named(receiver)?;
    reader.eat(".");
    let method = reader.word();
    reader.eat("(");
    let arguments = reader.list(")")?;
    let expectation = if !reader.eat("->") {
        Expectation::Success
    } else if reader.eat("error") {
        let kind = reader.word();
        let counts = reader.eat("[").then(|| reader.list("]")).transpose()?;
        Expectation::Error { kind, update_counts: counts.map(Datum::List) }
    } else {
        Expectation::Value(reader.value()?)
    };
    Ok(Call { target, receiver, method, arguments, expectation })
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a HashMap<String, Datum>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start_matches(' ');
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn span(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.eat("");
        let span;
        (span, self.rest) =
            self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        span
    }

    fn word(&mut self) -> &'a str {
        self.span(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn list(&mut self, close: &str) -> Outcome<Vec<Datum>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(self.value()?);
            self.eat(",");
        }
        Ok(items)
    }

    /// What follows an opening quote.
    fn string(&mut self) -> Outcome<String> {
        let mut text = String::new();
        let mut chars = self.rest.chars();
        loop {
            text.push(match chars.next() {
                Some('"') => break,
                Some('\\') => match chars.next() {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    other => other.unwrap_or('\\'),
                },
                Some(other) => other,
                None => return fault("a string is not closed"),
            });
        }
        self.rest = chars.as_str();
        if !self.eat("*") {
            return Ok(text);
        }
        let times = self.word();
        times.parse().map_or_else(|_| fault(format!("bad count {times}")), |n| Ok(text.repeat(n)))
    }

    fn value(&mut self) -> Outcome {
        if self.eat("[") {
            return self.list("]").map(Datum::List);
        }
        if self.eat("\"") {
            return self.string().map(Datum::Text);
        }
        if self.rest.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
            let text = self.span(|c| c.is_ascii_digit() || "-+.e".contains(c));
            let number = if text.contains(['.', 'e']) {
                text.parse().ok().map(Datum::Double)
            } else {
                text.parse().ok().map(Datum::Integer)
            };
            return number.map_or_else(|| fault(format!("bad number {text}")), Ok);
        }
        let word = self.word();
        if self.eat("\"") {
            let text = self.string()?;
            return typed(word, &text)
                .map_or_else(|| fault(format!("bad literal {word}{text:?}")), Ok);
        }
        match word {
            "null" => Ok(Datum::Null),
            "true" | "false" => Ok(Datum::Boolean(word == "true")),
            _ => self.named(word),
        }
    }

    fn named(&self, name: &str) -> Outcome {
        let constant = || {
            let mut lines = include_str!("constants.txt").lines();
            let value = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' '))?;
            value.parse().ok().map(Datum::Integer)
        };
        let found = self.names.get(name).cloned().or_else(constant);
        found.map_or_else(|| fault(format!("unknown name {name}")), Ok)
    }
}

fn typed(prefix: &str, text: &str) -> Option<Datum> {
    Some(match prefix {
        "dec" => Datum::Decimal(text.parse().ok()?),
        "date" => Datum::Date(date(text)?),
        "time" => Datum::Time(Time::midnight().wrapping_add(since_midnight(text)?)),
        "ts" => Datum::Timestamp(timestamp(text)?),
        "hex" => {
            let pairs = (0..text.len()).step_by(2).map(|at| text.get(at..at + 2));
            Datum::Bytes(
                pairs.map(|pair| u8::from_str_radix(pair?, 16).ok()).collect::<Option<_>>()?,
            )
        }
        _ => return None,
    })
}

fn three_numbers(text: &str, separator: char) -> Option<[i16; 3]> {
    let numbers = text.split(separator).map(|number| number.parse().ok());
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// As Java's `valueOf`: leading zeros are optional, and 30 February is a day in March.
fn date(text: &str) -> Option<Date> {
    let [year, month, day @ 1..=31] = three_numbers(text, '-')? else { return None };
    let first = Date::new(year, month.try_into().ok()?, 1).ok()?;
    first.checked_add(SignedDuration::from_hours(24 * i64::from(day - 1))).ok()
}

fn since_midnight(text: &str) -> Option<SignedDuration> {
    let [hour, minute, second] = three_numbers(text, ':')?.map(i64::from);
    Some(SignedDuration::from_secs(hour * 3600 + minute * 60 + second))
}

fn timestamp(text: &str) -> Option<DateTime> {
    let (day, time) = text.trim().split_once(' ')?;
    let (time, fraction) = time.split_once('.').unwrap_or((time, "0"));
    let nanoseconds = format!("{fraction:0<9}").parse().ok().filter(|_| fraction.len() <= 9)?;
    let time = since_midnight(time)? + SignedDuration::from_nanos(nanoseconds);
    DateTime::from(date(day)?).checked_add(time).ok()
}
