//! XML's character classes, positions in text, and text inside messages.

use std::borrow::Cow;

use crate::Position;

pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

#[inline]
pub fn trim(text: &str) -> &str {
    let bytes = text.as_bytes();
    if bytes.first() > Some(&b' ') && bytes.last() > Some(&b' ') {
        return text;
    }
    // The form feed, which this also trims, cannot occur in XML.
    text.trim_ascii()
}

/// `a == b`, without the call that costs more than comparing a name does.
#[inline(always)]
pub fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk::<N>() && a.last_chunk::<N>() == b.last_chunk::<N>()
    }
    a.len() == b.len()
        && match a.len() {
            0 => true,
            1 => a[0] == b[0],
            2..4 => ends::<2>(a, b),
            4..8 => ends::<4>(a, b),
            8..16 => ends::<8>(a, b),
            16..=32 => ends::<16>(a, b),
            33..=64 => ends::<32>(a, b),
            _ => a == b,
        }
}

pub const fn is_xml_char(c: char) -> bool {
    !matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

/// The first character that XML cannot hold, with its offset.
pub fn find_illegal_char(text: &str) -> Option<(usize, char)> {
    const BLOCK: usize = 64;
    // Branch-free, so that the compiler vectorises it. Tab and carriage return differ in one bit,
    // and 0xEF starts U+FFFE and U+FFFF.
    let suspect = |b: u8| ((b < 0x20) & (b | 4 != b'\r') & (b != b'\n')) | (b == 0xEF);
    let is_clean =
        |block: &[u8; BLOCK]| !block.iter().fold(false, |any, &byte| any | suspect(byte));
    let (bytes, mut start) = (text.as_bytes(), 0);
    loop {
        let (blocks, _) = bytes[start..].as_chunks();
        start += BLOCK * blocks.iter().take_while(|block| is_clean(block)).count();
        let end = bytes.len().min(start + BLOCK);
        // A short last block is checked together with the bytes before it.
        if end - start < BLOCK && (start == end || bytes.last_chunk().is_some_and(is_clean)) {
            return None;
        }
        let suspects = (start..end).filter(|&at| suspect(bytes[at]));
        let mut chars = suspects.filter_map(|at| Some((at, text[at..].chars().next()?)));
        if let Some(found) = chars.find(|&(_, c)| !is_xml_char(c)) {
            return Some(found);
        }
        start = end;
    }
}

pub const fn is_name_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// A character of a name, other than the colon.
pub const fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// The character of one of XML's five entities.
pub fn entity(name: &str) -> Option<char> {
    Some(match name {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        _ => return None,
    })
}

/// A name without a colon.
pub fn is_ncname(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

pub fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c == ':' || is_name_char(c))
}

/// The prefix (empty if there is none) and the local part of a name.
pub fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

pub fn join_name(prefix: &str, local: &str) -> String {
    if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") }
}

/// Appends text so that it reads back unchanged from an attribute value or from content.
pub fn push_escaped(out: &mut String, text: &str, in_attribute: bool) {
    let mut done = 0;
    for (offset, byte) in text.bytes().enumerate() {
        let escaped = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'\r' => "&#13;",
            b'"' if in_attribute => "&quot;",
            b'\n' if in_attribute => "&#10;",
            b'\t' if in_attribute => "&#9;",
            _ => continue,
        };
        out.push_str(&text[done..offset]);
        out.push_str(escaped);
        done = offset + 1;
    }
    out.push_str(&text[done..]);
}

/// Text as it stands in an attribute value.
pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    push_escaped(&mut out, text, true);
    out
}

/// Counts lines and columns over consecutive pieces of a text.
#[derive(Debug, Clone, Copy)]
pub struct Cursor {
    pub position: Position,
    after_carriage_return: bool,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { position: Position { line: 1, column: 1 }, after_carriage_return: false }
    }
}

impl Cursor {
    pub fn advance(&mut self, piece: &str) {
        let bytes = piece.as_bytes();
        let mut line_start = 0;
        if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', bytes) {
            let feeds = memchr::memchr_iter(b'\n', bytes).count();
            let lone_returns =
                memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
            let counted_before = usize::from(self.after_carriage_return && bytes[0] == b'\n');
            self.position.line += (feeds + lone_returns.count() - counted_before) as u64;
            self.position.column = 1;
            line_start = last_break + 1;
        }
        self.position.column += piece[line_start..].chars().count() as u64;
        if let Some(&last) = bytes.last() {
            self.after_carriage_return = last == b'\r';
        }
    }
}

pub fn position_at(text: &str, offset: usize) -> Position {
    let mut cursor = Cursor::default();
    cursor.advance(text.get(..offset).unwrap_or(text));
    cursor.position
}

/// Whether a terminal would act on the character rather than show it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with unprintable characters as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let show = |c: char| if is_unprintable(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(show).collect::<String>().into()
}

/// The start of a text that may be too long for a message.
pub fn shortened(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Input, as a message shows it.
pub fn quoted(text: &str) -> String {
    if text.is_empty() { "an empty value".into() } else { format!("`{}`", shortened(text)) }
}

/// "`a`, `b` or `c`", cut short if there are very many.
pub fn alternatives<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 20;
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => {}
        more => shown.push(format!("{more} more")),
    }
    match shown.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "nothing".into(),
    }
}

/// The candidate that `name` is most likely a misspelling of. Prefixes do not count.
pub fn closest<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let name = split_name(name).1.to_lowercase();
    let tolerance = (name.len() / 3).clamp(1, 3);
    let distance = |candidate: &T| {
        let candidate = split_name(candidate.as_ref()).1;
        (candidate.len().abs_diff(name.len()) <= tolerance && name.len() <= 200)
            .then(|| strsim::osa_distance(&name, &candidate.to_lowercase()))
            .filter(|&distance| distance <= tolerance)
    };
    let near = candidates.into_iter().filter_map(|c| Some((distance(&c)?, c)));
    near.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

/// "; did you mean `x`?", or nothing.
pub fn suggestion<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> String {
    closest(name, candidates)
        .map_or_else(String::new, |found| format!("; did you mean {}?", quoted(found.as_ref())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_cut() {
        let text = "a\r\nb\rc\nxä";
        for cut in (0..text.len()).filter(|&cut| text.is_char_boundary(cut)) {
            let mut cursor = Cursor::default();
            cursor.advance(&text[..cut]);
            cursor.advance(&text[cut..]);
            assert_eq!(cursor.position, Position { line: 4, column: 3 }, "cut at {cut}");
        }
    }

    #[test]
    fn illegal_characters_are_found_where_a_search_by_character_finds_them() {
        let chars = ('\0'..='!').chain(['\u{F000}', '\u{FFFD}', '\u{FFFE}', '\u{FFFF}']);
        for (c, before) in chars.flat_map(|c| (0..140).map(move |before| (c, before))) {
            for (start, after) in [("", 0), ("", 5), ("\u{FFFD}\t", 0), ("\u{FFFD}\t", 70)] {
                let text = format!("{start}{}{c}{}", "x".repeat(before), "x".repeat(after));
                let expected = text.char_indices().find(|&(_, c)| !is_xml_char(c));
                assert_eq!(find_illegal_char(&text), expected, "{text:?}");
            }
        }
    }

    #[test]
    fn terminal_escapes_become_text() {
        assert_eq!(printable("a\x1b[2J\n\u{202E}"), "a\\u{1b}[2J\\n\\u{202e}");
    }
}
