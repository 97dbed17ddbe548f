//! Reading the format `json`, a term at a time and with its keys in any order.

use std::{
    cell::Cell,
    fmt,
    io::{self, BufRead, Read},
};

use ff_ext::text;
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor,
};

use super::{
    TableError,
    assemble::Document,
    terms::{MAX_DIGITS, Numeral, Term, Terms},
};
use crate::Error;

pub(super) const VERSION: u64 = 1;

/// The most bytes from one term to the next, which bounds what the parser holds.
const MAX_GAP_BYTES: u64 = 2 * MAX_DIGITS as u64;

/// Where the parser is, and why it was stopped if the cause is not one of JSON.
#[derive(Default)]
struct State {
    newlines: Cell<u64>,
    gap: Cell<u64>,
    failure: Cell<Option<Error>>,
}

impl State {
    fn line(&self) -> u64 {
        self.newlines.get() + 1
    }

    fn stop<E: de::Error>(&self, error: impl Into<Error>) -> E {
        self.failure.set(Some(error.into()));
        E::custom("stopped")
    }
}

/// What the last byte was part of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Structure,
    Number,
    String,
    Escape,
}

/// Hands the parser a byte at a time, as it asks, and keeps the [`State`] up to date.
///
/// It puts every number in quotes, since the parser would round one that exceeds a word.
struct Watched<'a, R> {
    input: R,
    state: &'a State,
    within: Within,
}

impl<R: BufRead> Read for Watched<'_, R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { input, state, within } = self;
        let (Some(slot), Some(&byte)) = (buffer.first_mut(), input.fill_buf()?.first()) else {
            return Ok(0);
        };
        let before = *within;
        *within = match (before, byte) {
            (Within::String, b'\\') => Within::Escape,
            (Within::String, b'"') => Within::Structure,
            (Within::String | Within::Escape, _) | (Within::Structure, b'"') => Within::String,
            (_, b'0'..=b'9' | b'-') | (Within::Number, b'.' | b'e' | b'E' | b'+') => Within::Number,
            _ => Within::Structure,
        };
        if (before == Within::Number) != (*within == Within::Number) {
            *slot = b'"';
            return Ok(1);
        }
        if state.gap.replace(state.gap.get() + 1) > MAX_GAP_BYTES {
            let (line, what) = (state.line(), "length of a term in bytes");
            return Err(io::Error::other(TableError::Limit { line, what, limit: MAX_GAP_BYTES }));
        }
        state.newlines.set(state.newlines.get() + u64::from(byte == b'\n'));
        input.consume(1);
        // Backticks close a fence of Markdown.
        *slot = if (*within, byte) == (Within::Structure, b'`') { b' ' } else { byte };
        Ok(1)
    }
}

/// A version, a level or an exponent.
struct Word(u64);

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Self(0))
    }
}

impl Visitor<'_> for Word {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer from 0 to 2^64 - 1")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        text.parse().map(Self).map_err(|_| E::invalid_value(de::Unexpected::Other(text), &self))
    }
}

struct Object<'a>(&'a State);

impl<'de> Visitor<'de> for Object<'_> {
    type Value = Document;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with version, level, invariant, modulus and terms")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Document, A::Error> {
        let (mut version, mut level, mut invariant, mut modulus, mut terms) =
            (None, None, None, None, None);
        while let Some(key) = map.next_key::<String>()? {
            let repeated = match key.as_str() {
                "version" => match map.next_value()? {
                    Word(VERSION) => version.replace(()).is_some(),
                    Word(other) => return Err(self.0.stop(TableError::UnknownVersion(other))),
                },
                "level" => level.replace(map.next_value::<Word>()?.0).is_some(),
                "invariant" => {
                    let name: String = map.next_value()?;
                    invariant.replace(name.parse().map_err(de::Error::custom)?).is_some()
                }
                "modulus" => {
                    let number: Option<String> = map.next_value()?;
                    let number = number.as_deref().map(text::parse_unsigned).transpose();
                    modulus.replace(number.map_err(de::Error::custom)?).is_some()
                }
                "terms" => terms.replace(map.next_value_seed(List(self.0))?).is_some(),
                _ => map.next_value::<IgnoredAny>().map(|_| false)?,
            };
            if repeated {
                return Err(de::Error::custom(format_args!("the key `{key}` is repeated")));
            }
        }
        let missing = de::Error::missing_field;
        version.ok_or_else(|| missing("version"))?;
        Ok(Document {
            level: level.ok_or_else(|| missing("level"))?,
            invariant: invariant.ok_or_else(|| missing("invariant"))?,
            modulus: modulus.flatten(),
            terms: terms.ok_or_else(|| missing("terms"))?,
        })
    }
}

struct List<'a>(&'a State);

impl<'de> DeserializeSeed<'de> for List<'_> {
    type Value = Vec<Term>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Vec<Term>, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_> {
    type Value = Vec<Term>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of terms [i, j, c]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<Term>, A::Error> {
        let mut terms = Terms::default();
        while let Some((Word(i), Word(j), coefficient)) = list.next_element::<(_, _, String)>()? {
            let Some((Numeral { negative, digits }, "")) = Numeral::split(coefficient.trim())
            else {
                return Err(de::Error::custom("the coefficient is not an integer written in full"));
            };
            terms
                .push(self.0.line(), [i, j], negative, digits)
                .map_err(|error| self.0.stop(error))?;
            self.0.gap.set(0);
        }
        Ok(terms.finish())
    }
}

/// Reads an object that begins on this line of its file.
pub(super) fn read(input: impl BufRead, first_line: u64) -> Result<Document, Error> {
    let state = State { newlines: Cell::new(first_line - 1), ..State::default() };
    let mut parser = serde_json::Deserializer::from_reader(Watched {
        input,
        state: &state,
        within: Within::Structure,
    });
    let document = parser.deserialize_map(Object(&state));
    document.and_then(|document| parser.end().map(|()| document)).map_err(|error| {
        let line = error.line() as u64 + first_line - 1;
        state.failure.take().unwrap_or_else(|| match error.classify() {
            serde_json::error::Category::Io => io::Error::from(error).into(),
            serde_json::error::Category::Eof => TableError::CutOff { line }.into(),
            _ => {
                let text = error.to_string();
                let problem = text.rsplit_once(" at line ").map_or(&*text, |(problem, _)| problem);
                TableError::Syntax { line, problem: problem.chars().take(200).collect() }.into()
            }
        })
    })
}
