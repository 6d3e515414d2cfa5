//! A window of decoded text that slides over the input.

use std::borrow::Cow;
use std::io::Read;

use fdt_xdr::encoding::{DETECTION_BYTES, Decoder};
use fdt_xdr::text::{Cursor, find_illegal_char, is_space};

use super::span::Span;
use crate::{Code, Error, Position};

/// Small enough to stay in the processor's cache between decoding and parsing.
const CHUNK: usize = 64 << 10;
/// A longer run of NULs is not taken for the padding at the end of a string.
const MAX_TRAILING_NULS: usize = 16 * CHUNK;

pub(crate) struct Input<'a> {
    /// Holds only characters that XML allows. Text that is in memory already is one window.
    window: Cow<'a, str>,
    /// Where in the window the token being read starts, and between tokens where the next one does.
    pub offset: usize,
    /// How many bytes of text came before the window.
    discarded: u64,
    rest: Rest<'a>,
    /// Lines and columns are counted only on demand. The cursor stands at the offset `counted`.
    cursor: Cursor,
    counted: usize,
}

/// What follows the window.
enum Rest<'a> {
    Nothing,
    Stream(Box<Stream<'a>>),
    Nuls,
    Failure(Error),
}

/// What came of asking for more text.
pub(crate) enum Refill {
    /// The window has moved on, and now starts with the token being read.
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
        if let Ok(decoder) = Decoder::detect(bytes)
            && let Some(text) = decoder.borrow(bytes)
        {
            return Self::from_text(text);
        }
        Self::from_reader(Box::new(bytes))
    }

    pub fn from_reader(reader: Box<dyn Read + 'a>) -> Self {
        let stream = Stream { reader, decoder: None, bytes: Vec::new() };
        Self::new("", Rest::Stream(Box::new(stream)))
    }

    fn new(window: &'a str, rest: Rest<'a>) -> Self {
        let cursor = Cursor::default();
        Self { window: window.into(), offset: 0, discarded: 0, rest, cursor, counted: 0 }
    }

    #[inline]
    pub fn window(&self) -> &str {
        &self.window
    }

    /// A piece of the window for later. It is copied only if the window can move.
    pub fn keep(&self, span: Span) -> Cow<'a, str> {
        match &self.window {
            Cow::Borrowed(whole_text) => span.of(whole_text).into(),
            Cow::Owned(window) => span.of(window).to_owned().into(),
        }
    }

    /// The size of all text so far.
    #[inline]
    pub fn size_so_far(&self) -> u64 {
        self.discarded + self.window.len() as u64
    }

    /// Whether nothing at all comes before the token being read.
    pub fn is_at_start(&self) -> bool {
        self.discarded == 0 && self.offset == 0
    }

    /// Counts lines and columns up to an offset. No earlier offset can be located afterwards.
    pub fn count_to(&mut self, offset: usize) -> Position {
        if offset > self.counted {
            self.cursor.advance(&self.window[self.counted..offset]);
            self.counted = offset;
        }
        self.cursor.position
    }

    /// The line and column of an offset that has not been counted past.
    pub fn locate(&self, offset: usize) -> Position {
        let mut cursor = self.cursor;
        cursor.advance(self.window.get(self.counted..offset).unwrap_or_default());
        cursor.position
    }

    /// If more can be read, discards the text before the token being read, and reads on.
    pub fn refill(&mut self) -> Refill {
        let stream = match std::mem::replace(&mut self.rest, Rest::Nothing) {
            Rest::Stream(stream) => stream,
            Rest::Nothing => return Refill::End,
            Rest::Nuls => return Refill::Nuls,
            Rest::Failure(error) => return Refill::Failure(error),
        };
        self.count_to(self.offset);
        self.counted = 0;
        self.discarded += self.offset as u64;
        self.window.to_mut().drain(..self.offset);
        self.offset = 0;

        self.rest = stream.extend_window(self.window.to_mut());
        Refill::Continued
    }
}

/// For a document that is no XML text, whose pieces are put into the window one at a time.
#[cfg(feature = "serde")]
impl Input<'_> {
    /// Discards the window, all of which has been read.
    pub fn clear_window(&mut self) {
        self.discarded += self.offset as u64;
        self.offset = 0;
        self.window.to_mut().clear();
    }

    /// Only characters that XML allows may be added.
    #[inline]
    pub fn window_mut(&mut self) -> &mut String {
        self.window.to_mut()
    }

    /// Adds text that bypasses the window to the document's size.
    pub fn count_bytes(&mut self, length: usize) {
        self.discarded += length as u64;
    }
}

impl Rest<'_> {
    /// For text that starts with a character that XML forbids.
    #[cold]
    fn illegal(text: &str) -> Self {
        if is_padding(text) { Self::Nuls } else { Self::Failure(illegal_start(text)) }
    }
}

/// Whether text is only NULs and white space, as at the end of a COM or C string.
fn is_padding(text: &str) -> bool {
    text.bytes().all(|byte| byte == 0 || is_space(byte))
}

fn illegal_start(text: &str) -> Error {
    let code_point = text.chars().next().map_or(0, u32::from);
    let hint = if code_point == 0 { "; if this is UTF-16, read it as bytes" } else { "" };
    Error::new(
        Code::MalformedXml,
        format!("XML cannot hold the character U+{code_point:04X}{hint}"),
    )
}

struct Stream<'a> {
    reader: Box<dyn Read + 'a>,
    /// It is chosen by the first bytes.
    decoder: Option<Decoder>,
    /// The buffer for what has not been decoded yet.
    bytes: Vec<u8>,
}

impl<'a> Stream<'a> {
    /// Appends more text to the window. Returns what follows the window then.
    fn extend_window(mut self: Box<Self>, window: &mut String) -> Rest<'a> {
        // A token that did not fit is read again from its start, so the window doubles.
        let old_length = window.len();
        let has_more = self.read(CHUNK.max(old_length), window);

        if let Some((offset, _)) = find_illegal_char(&window[old_length..]) {
            let tail = window.split_off(old_length + offset);
            return self.judge_illegal_tail(tail, has_more.unwrap_or(false));
        }
        match has_more {
            Ok(true) => Rest::Stream(self),
            Ok(false) => Rest::Nothing,
            Err(error) => Rest::Failure(error),
        }
    }

    /// `tail` starts with a character that XML forbids. That is an error unless only padding is left,
    /// in the rest of the stream too.
    #[cold]
    fn judge_illegal_tail(&mut self, mut tail: String, mut has_more: bool) -> Rest<'a> {
        while has_more && tail.len() < MAX_TRAILING_NULS && is_padding(&tail) {
            has_more = self.read(CHUNK, &mut tail).unwrap_or(false);
        }
        if has_more { Rest::Failure(illegal_start(&tail)) } else { Rest::illegal(&tail) }
    }

    /// Appends about `amount` bytes as text. Returns whether more may follow.
    fn read(&mut self, amount: usize, text: &mut String) -> Result<bool, Error> {
        // Most documents are small, and a large first buffer would cost more than they do.
        let amount = if self.decoder.is_some() { amount } else { 4 * DETECTION_BYTES };
        self.bytes.clear();
        self.bytes.reserve(amount);
        let length = (&mut self.reader)
            .take(amount as u64)
            .read_to_end(&mut self.bytes)
            .map_err(|cause| Error::new(Code::Io, cause.to_string()))?;
        let has_more = length == amount;

        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => self.decoder.insert(Decoder::detect(&self.bytes)?),
        };
        decoder.decode(&self.bytes, !has_more, text)?;
        Ok(has_more)
    }
}
