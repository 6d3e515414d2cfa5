//! The usual JSON text, straight to a tape.
//!
//! It knows brackets, blanks, strings without escapes and short numbers. serde_json reads any other
//! value, and the whole text again if anything is wrong, so that all errors are its own.

use fdt_xdr::datatype::number::is_short_and_canonical;

use super::serde::{Seen, push_value};
use super::tape::{Kind, Tape};
use crate::words::{below, each, word_at};

/// It does not guard the stack.
const MAX_DEPTH: usize = 64;

pub(super) fn parse(text: &str) -> Option<Tape> {
    // A number can be several times as long on the tape, which must not outgrow its offsets.
    u32::try_from(text.len().checked_mul(8)?).ok()?;
    let mut parser = Parser { text, at: 0, tape: Tape::new() };
    parser.value("", 0)?;
    parser.next().is_none().then_some(parser.tape)
}

/// Fewer than eight bytes, filled up with zeros.
#[cold]
fn last_word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    tape: Tape,
}

impl<'t> Parser<'t> {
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

    #[inline(always)]
    fn value(&mut self, key: &str, depth: usize) -> Option<()> {
        let first = self.next()?;
        self.value_from(first, key, depth)
    }

    #[inline(always)]
    fn value_from(&mut self, first: u8, key: &str, depth: usize) -> Option<()> {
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
                self.at = start
                    + rest.iter().position(|own| matches!(own, 0..=b' ' | b',' | b'}' | b']'))?;
                let text = self.text.get(start..self.at)?;
                match (text, text.bytes().filter(|&own| own == b'.').count()) {
                    (_, 0) if is_short_and_canonical(text) => (Kind::Unsigned, text),
                    (_, 1) if is_short_and_canonical(text) => (Kind::Float, text),
                    ("true" | "false", _) => (Kind::Bool, text),
                    _ => return self.other(key, start),
                }
            }
        };
        self.tape.scalar(key, kind, text);
        Some(())
    }

    /// Reads from after the first quote, unless there is an escape.
    #[inline(always)]
    fn string(&mut self) -> Option<&'t str> {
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
        (bytes.get(end) == Some(&b'"')).then(|| &self.text[start..end])
    }

    #[cold]
    fn escaped_string(&mut self, key: &str, start: usize) -> Option<()> {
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
    fn other(&mut self, key: &str, start: usize) -> Option<()> {
        let mut parser = serde_json::Deserializer::from_str(self.text.get(start..self.at)?);
        push_value(&mut self.tape, key, &mut parser).and_then(|()| parser.end()).ok()
    }

    fn object(&mut self, key: &str, depth: usize) -> Option<()> {
        (depth < MAX_DEPTH).then_some(())?;
        let (object, mut seen) = (self.tape.open(key, Kind::Object), Seen::default());
        let mut next = self.next()?;
        if next == b'}' {
            return Some(());
        }
        loop {
            let key = (next == b'"').then(|| self.string())??;
            (!seen.has(key, &self.tape, object) && self.next()? == b':').then_some(())?;
            self.value(key, depth + 1)?;
            self.tape.close(object);
            match self.next()? {
                b',' => next = self.next()?,
                last => return (last == b'}').then_some(()),
            }
        }
    }

    fn list(&mut self, key: &str, depth: usize) -> Option<()> {
        (depth < MAX_DEPTH).then_some(())?;
        let list = self.tape.open(key, Kind::List);
        let mut next = self.next()?;
        if next == b']' {
            return Some(());
        }
        loop {
            self.value_from(next, "", depth + 1)?;
            self.tape.close(list);
            match self.next()? {
                b',' => next = self.next()?,
                last => return (last == b']').then_some(()),
            }
        }
    }
}
