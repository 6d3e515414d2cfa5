//! Line breaks and tabs that a logger has written as escapes, to keep a document on one line.
//!
//! Only those between tags and between attributes are found. In a value, `\n` may be just that.

use std::ops::Range;

use memchr::memchr3;

use super::walk::{Part, Walk};

/// A carriage return, a line feed and a tab, in each way that they are written.
const ESCAPES: [[&str; 3]; 9] = [
    [r"\r", r"\n", r"\t"],
    // Escaped twice, by a program and then by its logger.
    [r"\\r", r"\\n", r"\\t"],
    [r"\x0d", r"\x0a", r"\x09"],
    [r"\x0D", r"\x0A", r"\x09"],
    [r"\u000d", r"\u000a", r"\u0009"],
    // syslog has these three.
    [r"\015", r"\012", r"\011"],
    ["#015", "#012", "#011"],
    ["^M", "^J", "^I"],
    // No line breaks, but the codes with which a console's colour ends before one.
    ["\x1B[0m", "\x1B[m", "\x1B[39m"],
];

/// Where the escapes in the documents of a text are.
pub(super) fn find(text: &[u8]) -> Vec<Range<usize>> {
    let mut escapes = Vec::new();
    if !may_have_escape(text) {
        return escapes;
    }
    let mut offset = 0;
    while let Some(mut walk) = Walk::first_from(text, offset) {
        escapes.append(&mut find_in_document(text, &mut walk));
        offset = walk.offset;
    }
    escapes
}

fn find_in_document(text: &[u8], walk: &mut Walk<'_>) -> Vec<Range<usize>> {
    let mut escapes = Vec::new();
    // The whole content of an element may be its value, so an escape there proves nothing.
    let mut is_proven = false;
    while let Some(part) = walk.next_part() {
        match part {
            Part::Text(range) if is_escaped_space(&text[range.clone()]) => {
                is_proven |= walk.is_beside_element(range.end);
                escapes.extend(escapes_within(text, range));
            }
            Part::InTag(range) if may_have_escape(&text[range.clone()]) => {
                let in_tag = escapes_within(text, range);
                is_proven |= !in_tag.is_empty();
                escapes.extend(in_tag);
            }
            Part::Text(_) | Part::InTag(_) | Part::LineStart(_) => {}
        }
    }
    if is_proven { escapes } else { Vec::new() }
}

fn may_have_escape(text: &[u8]) -> bool {
    memchr3(b'\\', b'#', b'^', text).is_some() || text.contains(&0x1B)
}

fn length_of_escape_at_start(text: &[u8]) -> Option<usize> {
    let escape =
        ESCAPES.as_flattened().iter().find(|escape| text.starts_with(escape.as_bytes()))?;
    Some(escape.len())
}

/// Whether a text has escapes, and besides them only white space.
fn is_escaped_space(text: &[u8]) -> bool {
    let mut rest = text.trim_ascii_start();
    if rest.is_empty() {
        return false;
    }
    while let Some(length) = length_of_escape_at_start(rest) {
        rest = rest[length..].trim_ascii_start();
    }
    rest.is_empty()
}

fn escapes_within(text: &[u8], range: Range<usize>) -> Vec<Range<usize>> {
    let mut escapes = Vec::new();
    let mut offset = range.start;
    while offset < range.end {
        match length_of_escape_at_start(&text[offset..range.end]) {
            Some(length) => {
                escapes.push(offset..offset + length);
                offset += length;
            }
            None => offset += 1,
        }
    }
    escapes
}
