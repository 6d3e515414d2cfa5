//! The lines and columns of offsets in a text, and the names that sources have for lines.

use std::borrow::Cow;

use fdt_xdr::Position;
use memchr::{memchr_iter, memrchr};

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

/// Where a text starts after a byte order mark and blanks.
pub(super) fn content_start(text: &[u8]) -> usize {
    text.len() - without_byte_order_mark(text).trim_ascii_start().len()
}

/// What follows the last line break.
pub(super) fn last_line(text: &[u8]) -> &[u8] {
    memrchr(b'\n', text).map_or(text, |line_break| &text[line_break + 1..])
}

/// What stands before `offset` on its line. `None` if that is longer than a logger's prefix can be.
pub(super) fn line_before(text: &[u8], offset: usize) -> Option<&[u8]> {
    const MAX_LENGTH: usize = 500;
    let line = last_line(&text[offset.saturating_sub(MAX_LENGTH + 1)..offset]);
    (line.len() <= MAX_LENGTH).then_some(without_byte_order_mark(line))
}

/// Whether a byte is usual in text. A log may have colour codes, and a zero after each message.
pub(crate) fn is_text_byte(byte: u8) -> bool {
    matches!(byte, 0 | b'\t' | b'\n' | 0x0C | b'\r' | 0x1B | b' '..)
}

/// The text with a line feed in place of each carriage return that ends a line alone.
pub(crate) fn with_line_feeds(text: &[u8]) -> Cow<'_, [u8]> {
    // Windows turns a `\r\n` that a program writes into `\r\r\n`, which is still one line break.
    let is_alone =
        |&offset: &usize| !matches!(text[offset + 1..], [b'\n', ..] | [b'\r', b'\n', ..]);
    let mut returns = memchr_iter(b'\r', text).filter(is_alone).peekable();
    if returns.peek().is_none() || !text.iter().all(|&byte| is_text_byte(byte)) {
        return Cow::Borrowed(text);
    }
    let mut changed = text.to_vec();
    for offset in returns {
        changed[offset] = b'\n';
    }
    Cow::Owned(changed)
}

/// How many columns a part of a line takes. What is not UTF-8 has a character in each byte.
pub(super) fn width(text: &[u8]) -> u64 {
    let text = without_byte_order_mark(text);
    str::from_utf8(text).map_or(text.len(), |text| text.chars().count()) as u64
}

/// Finds positions by counting from the last one, so that all of them together take linear time.
pub(super) struct Lines<'t> {
    text: &'t [u8],
    last_offset: usize,
    last_position: Position,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t [u8], first_line: u64) -> Self {
        Self { text, last_offset: 0, last_position: Position { line: first_line, column: 1 } }
    }

    pub fn position(&mut self, offset: usize) -> Position {
        let is_forward = offset >= self.last_offset;
        let between = &self.text[offset.min(self.last_offset)..offset.max(self.last_offset)];
        let line_breaks = memchr_iter(b'\n', between).count() as u64;

        let last = self.last_position;
        let line = if is_forward { last.line + line_breaks } else { last.line - line_breaks };
        let column = if line_breaks > 0 {
            1 + width(last_line(&self.text[..offset]))
        } else if is_forward {
            last.column + width(between)
        } else {
            last.column.saturating_sub(width(between)).max(1)
        };

        self.last_offset = offset;
        self.last_position = Position { line, column };
        self.last_position
    }
}

/// Names the findings of a text by their lines: `line 2`, `line 2 #2`, `line 3`.
#[derive(Clone, Copy, Default)]
pub(super) struct LineSteps {
    last_line: Option<u64>,
    /// How many findings that line has had.
    count: usize,
}

impl LineSteps {
    pub fn is_unused(&self) -> bool {
        self.last_line.is_none()
    }

    /// The step in a source for the next finding on this line.
    pub fn next_on(&mut self, line: u64) -> String {
        if self.last_line == Some(line) {
            self.count += 1;
            format!("line {line} #{}", self.count)
        } else {
            *self = Self { last_line: Some(line), count: 1 };
            format!("line {line}")
        }
    }
}
