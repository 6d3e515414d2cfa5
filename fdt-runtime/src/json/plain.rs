//! The usual JSON text, straight to a tape, whose text it stays.
//!
//! It knows brackets, blanks, strings without escapes and short numbers. serde_json reads any other
//! value, and the whole text again if anything is wrong, so that all errors are its own.

use fdt_xdr::datatype::number::{is_short_and_canonical, leading_digits};

use super::serde::{self, Seen};
use super::tape::{self, Kind, Tape, Token, Value};
use crate::stack::with_room;
use crate::words::{below, each, word_at};
use crate::xml::Span;

/// So many levels fit in the stack that is kept in reserve, also without optimisation.
const MAX_DEPTH: usize = 40;

/// Gives the text back if it is not usual.
pub(super) fn parse(mut text: String) -> Result<Tape, String> {
    let mut parser = Parser { text: &text, at: 0, tokens: Vec::new(), edits: Vec::new() };
    let is_read = u32::try_from(text.len()).is_ok()
        && with_room(0, || parser.next().and_then(|first| parser.item(first, 0))).is_some()
        && parser.next().is_none();
    if !is_read {
        return Err(text);
    }
    let Parser { tokens, edits, .. } = parser;
    for (start, new) in edits {
        text.replace_range(start..start + new.len(), &new);
    }
    Ok(Tape { tokens, text })
}

/// Fewer than eight bytes, filled up with zeros.
#[cold]
fn last_word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    tokens: Vec<Token>,
    /// What is to stand at an offset, in place of as many bytes.
    edits: Vec<(usize, String)>,
}

impl Parser<'_> {
    /// Takes the next byte that is not blank.
    #[inline(always)]
    fn next(&mut self) -> Option<u8> {
        let (bytes, mut at) = (self.text.as_bytes(), self.at);
        loop {
            let byte = *bytes.get(at)?;
            at += 1;
            if byte > b' ' || !matches!(byte, b' ' | b'\t' | b'\n' | b'\r') {
                self.at = at;
                return Some(byte);
            }
            while byte == b'\n'
                && let Some(word) = word_at(bytes, at)
            {
                let blanks = (word ^ each(b' ')).trailing_zeros() as usize / 8;
                at += blanks;
                if blanks < 8 {
                    break;
                }
            }
        }
    }

    /// A value without a key.
    #[inline(always)]
    fn item(&mut self, first: u8, depth: usize) -> Option<()> {
        self.value(first, Span { start: self.at - 1, end: self.at - 1 }, depth)
    }

    /// A value whose first byte has been taken.
    #[inline(always)]
    fn value(&mut self, first: u8, key: Span, depth: usize) -> Option<()> {
        let start = self.at - 1;
        let (kind, text) = match first {
            b'{' => return self.object(key, depth),
            b'[' => return self.list(key, depth),
            b'"' => match self.string() {
                Some(text) => (Kind::Text, text),
                None => return self.escaped_string(key, start),
            },
            _ => {
                let rest = &self.text.as_bytes()[start..];
                let (_, digits) = leading_digits(rest);
                let is_end = |own: &u8| matches!(own, 0..=b' ' | b',' | b'}' | b']');
                self.at = start + digits + rest[digits..].iter().position(is_end)?;
                let whole = Span { start, end: self.at };
                match self.text.get(start..self.at)? {
                    text if text.len() == digits
                        && (digits == 1 || matches!(first, b'1'..=b'9')) =>
                    {
                        (Kind::Unsigned, whole)
                    }
                    "true" | "false" => (Kind::Bool, whole),
                    "null" => (Kind::Null, Span { start, end: start }),
                    text if is_short_and_canonical(text)
                        && text.bytes().filter(|&own| own == b'.').count() == 1 =>
                    {
                        (Kind::Float, whole)
                    }
                    _ => return self.other(key, start),
                }
            }
        };
        self.push(key, kind, text).map(drop)
    }

    /// Returns its index.
    #[inline(always)]
    fn push(&mut self, key: Span, kind: Kind, text: Span) -> Option<usize> {
        self.tokens.push(Token::in_place(key, kind, text)?);
        Some(self.tokens.len() - 1)
    }

    #[inline(always)]
    fn open(&mut self, key: Span, kind: Kind, depth: usize) -> Option<usize> {
        self.push(key, kind, Span { start: key.end, end: key.end }).filter(|_| depth < MAX_DEPTH)
    }

    /// Reads from after the first quote, unless there is an escape.
    #[inline(always)]
    fn string(&mut self) -> Option<Span> {
        let (bytes, start, mut end) = (self.text.as_bytes(), self.at, self.at);
        loop {
            let word = word_at(bytes, end).unwrap_or_else(|| last_word(&bytes[end..]));
            let ends =
                below(word, b' ') | below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1);
            end += ends.trailing_zeros() as usize / 8;
            if ends != 0 {
                break;
            }
        }
        self.at = end + 1;
        (bytes.get(end) == Some(&b'"')).then_some(Span { start, end })
    }

    #[cold]
    fn escaped_string(&mut self, key: Span, start: usize) -> Option<()> {
        let (bytes, mut end) = (self.text.as_bytes(), start + 1);
        loop {
            end += memchr::memchr2(b'"', b'\\', bytes.get(end..)?)?;
            if bytes[end] == b'"' {
                self.at = end + 1;
                return self.other(key, start);
            }
            end += 2;
        }
    }

    /// Takes the scalar from `start` to here.
    #[inline(never)]
    fn other(&mut self, key: Span, start: usize) -> Option<()> {
        let written = self.text.get(start..self.at)?;
        let mut parser = serde_json::Deserializer::from_str(written);
        let read =
            serde::deserialize(&mut parser).and_then(|read| parser.end().map(|()| read)).ok()?;
        let value = read.at(0);
        let room = written.len().checked_sub(value.text().len())?;
        if value.text() != written {
            self.edits.push((start, value.text().to_owned() + &" ".repeat(room)));
        }
        self.push(key, value.kind(), Span { start, end: self.at - room }).map(drop)
    }

    fn object(&mut self, key: Span, depth: usize) -> Option<()> {
        let (object, mut seen) = (self.open(key, Kind::Object, depth)?, Seen::default());
        let mut next = self.next()?;
        if next == b'}' {
            return Some(());
        }
        loop {
            let key = (next == b'"').then(|| self.string())??;
            let is_new =
                !seen.has(key.of(self.text), || Value::new(self.text, &self.tokens[object..]));
            (is_new && self.next()? == b':').then_some(())?;
            let first = self.next()?;
            self.value(first, key, depth + 1)?;
            tape::close(&mut self.tokens, object);
            match self.next()? {
                b',' => next = self.next()?,
                last => return (last == b'}').then_some(()),
            }
        }
    }

    fn list(&mut self, key: Span, depth: usize) -> Option<()> {
        let list = self.open(key, Kind::List, depth)?;
        let mut next = self.next()?;
        if next == b']' {
            return Some(());
        }
        loop {
            self.item(next, depth + 1)?;
            tape::close(&mut self.tokens, list);
            match self.next()? {
                b',' => next = self.next()?,
                last => return (last == b']').then_some(()),
            }
        }
    }
}
