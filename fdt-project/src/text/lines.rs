//! Places in a text, by their lines.

use std::ops::Range;

use fdt_xdr::Position;
use memchr::{memchr, memchr_iter, memrchr};

use super::time_stamp;

/// How far from an entry its time stamp may be.
const REACH: usize = 300;

/// It counts on from the last place.
pub(super) struct Lines<'t> {
    text: &'t [u8],
    /// Where the content starts. A document there needs no step of its own in its source.
    pub first: usize,
    counted: usize,
    position: Position,
    /// The last line that was named, and how often.
    pub named: (u64, usize),
    /// Where the last finding ends, and the line and time stamp of the last that had one.
    pub done: usize,
    last_stamp: Option<(u64, String)>,
}

fn characters(text: &[u8]) -> u64 {
    let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    str::from_utf8(text).map_or(text.len(), |text| text.chars().count()) as u64
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        let content = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start();
        let (first, position) = (text.len() - content.len(), Position { line: 1, column: 1 });
        Self { text, first, counted: 0, position, named: (0, 0), done: 0, last_stamp: None }
    }

    pub fn position(&mut self, at: usize) -> Position {
        let (between, is_forward) =
            (&self.text[self.counted.min(at)..self.counted.max(at)], at >= self.counted);
        let Position { line, column } = self.position;
        self.position = match memchr_iter(b'\n', between).count() as u64 {
            0 if is_forward => Position { line, column: column + characters(between) },
            0 => Position { line, column: column.saturating_sub(characters(between)).max(1) },
            breaks => {
                let start = memrchr(b'\n', &self.text[..at]).map_or(0, |end| end + 1);
                let line = if is_forward { line + breaks } else { line - breaks };
                Position { line, column: 1 + characters(&self.text[start..at]) }
            }
        };
        self.counted = at;
        self.position
    }

    /// The step in a source for something on this line.
    pub fn step(&mut self, line: u64) -> String {
        self.named = (line, if self.named.0 == line { self.named.1 + 1 } else { 1 });
        match self.named {
            (line, 1) => format!("line {line}"),
            (line, count) => format!("line {line} #{count}"),
        }
    }

    /// It stands before the entry on its line, after it, or on the line before an entry that starts one.
    pub fn time_stamp(&mut self, entry: Range<usize>, line: u64) -> Option<String> {
        let before = &self.text
            [self.done.max(entry.start.saturating_sub(REACH)).min(entry.start)..entry.start];
        let last_line = |text: &'t [u8]| memrchr(b'\n', text).map_or(text, |end| &text[end + 1..]);
        let after = &self.text[entry.end..self.text.len().min(entry.end + REACH)];
        let after = &after[..memchr(b'\n', after).unwrap_or(after.len())];
        let found = time_stamp::find(last_line(before))
            .or_else(|| Some(self.last_stamp.clone().filter(|own| own.0 == line)?.1))
            .or_else(|| time_stamp::find(&after[..memchr(b'<', after).unwrap_or(after.len())]))
            .or_else(|| time_stamp::find(last_line(before.trim_ascii_end())));
        self.last_stamp = found.clone().map(|stamp| (line, stamp));
        found
    }
}
