//! A window of decoded text that slides over the input.

use std::borrow::Cow;
use std::io::Read;

use fdt_xdr::encoding::{DETECTION_BYTES, Decoder};
use fdt_xdr::text::{Cursor, find_illegal_char};

use super::Span;
use crate::{Code, Error, Position};

/// Small enough to stay in the processor's cache between decoding and parsing.
const CHUNK: usize = 64 << 10;

pub(crate) struct Input<'a> {
    /// Holds only characters that XML allows.
    pub text: Cow<'a, str>,
    /// How many bytes of text came before the window.
    pub discarded: u64,
    rest: Rest<'a>,
    cursor: Cursor,
    /// The offset in the window that `cursor` stands at.
    counted: usize,
}

/// What follows the window.
enum Rest<'a> {
    Nothing,
    Stream(Box<Stream<'a>>),
    Nuls,
    Failure(Error),
}

struct Stream<'a> {
    reader: Box<dyn Read + 'a>,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
}

pub(crate) enum Refill {
    /// There may be more text. Offsets have moved by the amount discarded.
    Continued,
    End,
    /// The input ends in NULs.
    Nuls,
    Failure(Error),
}

impl<'a> Input<'a> {
    pub fn from_text(text: &'a str) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        match find_illegal_char(text) {
            None => Self::new(text, Rest::Nothing),
            Some((offset, _)) => Self::new(&text[..offset], Rest::illegal(&text[offset..])),
        }
    }

    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        match Decoder::detect(bytes).ok().and_then(|decoder| decoder.borrow(bytes)) {
            Some(text) => Self::from_text(text),
            None => Self::from_reader(Box::new(bytes)),
        }
    }

    pub fn from_reader(reader: Box<dyn Read + 'a>) -> Self {
        Self::new("", Rest::Stream(Box::new(Stream { reader, decoder: None, bytes: Vec::new() })))
    }

    fn new(text: &'a str, rest: Rest<'a>) -> Self {
        Self { text: text.into(), discarded: 0, rest, cursor: Cursor::default(), counted: 0 }
    }

    /// A piece of the window, which is copied only if that can move.
    pub fn keep(&self, span: Span) -> Cow<'a, str> {
        match &self.text {
            Cow::Borrowed(whole) => span.of(whole).into(),
            Cow::Owned(window) => span.of(window).to_owned().into(),
        }
    }

    /// The size of the text so far.
    pub fn seen(&self) -> u64 {
        self.discarded + self.text.len() as u64
    }

    /// Moves the line count forward. No earlier offset can be located afterwards.
    pub fn count_to(&mut self, offset: usize) -> Position {
        if offset > self.counted {
            self.cursor.advance(&self.text[self.counted..offset]);
            self.counted = offset;
        }
        self.cursor.position
    }

    pub fn locate(&self, offset: usize) -> Position {
        let mut cursor = self.cursor;
        cursor.advance(self.text.get(self.counted..offset).unwrap_or_default());
        cursor.position
    }

    /// If more can be read, discards the text before `keep` and reads it.
    pub fn refill(&mut self, keep: usize) -> Refill {
        let mut stream = match std::mem::replace(&mut self.rest, Rest::Nothing) {
            Rest::Stream(stream) => stream,
            Rest::Nothing => return Refill::End,
            Rest::Nuls => return Refill::Nuls,
            Rest::Failure(error) => return Refill::Failure(error),
        };
        self.count_to(keep);
        self.counted = 0;
        self.discarded += keep as u64;
        let text = self.text.to_mut();
        text.drain(..keep);

        // A token that did not fit is read again from its start, so the window doubles.
        let checked = text.len();
        let outcome = stream.read(CHUNK.max(checked), text);
        self.rest = match (find_illegal_char(&text[checked..]), outcome) {
            (Some((offset, _)), outcome) => {
                let mut tail = text.split_off(checked + offset);
                // NULs are only trailing if nothing follows in the next pieces either.
                let mut has_more = matches!(outcome, Ok(true));
                while has_more
                    && tail.len() < 16 * CHUNK
                    && matches!(Rest::illegal(&tail), Rest::Nuls)
                {
                    has_more = matches!(stream.read(CHUNK, &mut tail), Ok(true));
                }
                if has_more {
                    tail.push('.');
                }
                Rest::illegal(&tail)
            }
            (None, Ok(true)) => Rest::Stream(stream),
            (None, Ok(false)) => Rest::Nothing,
            (None, Err(error)) => Rest::Failure(error),
        };
        Refill::Continued
    }
}

impl Rest<'_> {
    /// For text that starts with a character that XML forbids.
    #[cold]
    fn illegal(text: &str) -> Self {
        if text.bytes().all(|byte| byte == 0 || fdt_xdr::text::is_space(byte)) {
            return Self::Nuls;
        }
        let code_point = text.chars().next().map_or(0, u32::from);
        let hint = if code_point == 0 { "; if this is UTF-16, read it as bytes" } else { "" };
        Self::Failure(Error::new(
            Code::MalformedXml,
            format!("XML cannot hold the character U+{code_point:04X}{hint}"),
        ))
    }
}

impl Stream<'_> {
    /// Appends about `amount` bytes as text. Returns whether more may follow.
    fn read(&mut self, amount: usize, text: &mut String) -> Result<bool, Error> {
        // Most documents are small, and a large first buffer would cost more than they do.
        let amount = if self.decoder.is_some() { amount } else { 4 * DETECTION_BYTES };
        self.bytes.clear();
        self.bytes.reserve(amount);
        let read = (&mut self.reader).take(amount as u64).read_to_end(&mut self.bytes);
        let has_more = read.map_err(|cause| Error::new(Code::Io, cause.to_string()))? == amount;
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            none => none.insert(Decoder::detect(&self.bytes)?),
        };
        decoder.decode(&self.bytes, !has_more, text)?;
        Ok(has_more)
    }
}
