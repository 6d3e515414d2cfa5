//! Tags in text that need not be XML. Nothing here looks past the next `<`, so that text which
//! only seems to be markup costs no more than its length.

use std::ops::Range;

pub(super) struct StartTag {
    pub name: Range<usize>,
    /// Each name with its value.
    pub attributes: Vec<(Range<usize>, Range<usize>)>,
    pub is_empty: bool,
    pub end: usize,
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':' | b'-' | b'.' | 0x80..)
}

fn skip(text: &[u8], at: usize, test: impl Fn(u8) -> bool) -> usize {
    at + text[at..].iter().take_while(|&&byte| test(byte)).count()
}

fn skip_space(text: &[u8], at: usize) -> usize {
    skip(text, at, |byte| byte.is_ascii_whitespace())
}

pub(super) fn name_at(text: &[u8], at: usize) -> Option<Range<usize>> {
    let starts = matches!(text.get(at)?, b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80..);
    starts.then(|| at..skip(text, at, is_name_byte))
}

/// The prefix and the local part of a name.
pub(super) fn split(name: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(b':', name).map_or((&[], name), |colon| (&name[..colon], &name[colon + 1..]))
}

/// The start tag whose `<` is at `start`, if it is one.
pub(super) fn start_tag(text: &[u8], start: usize) -> Option<StartTag> {
    let (name, mut attributes) = (name_at(text, start + 1)?, Vec::new());
    let mut at = name.end;
    loop {
        at = skip_space(text, at);
        match text[at..] {
            [b'>', ..] => return Some(StartTag { name, attributes, is_empty: false, end: at + 1 }),
            [b'/', b'>', ..] => {
                return Some(StartTag { name, attributes, is_empty: true, end: at + 2 });
            }
            _ => {}
        }
        let attribute = name_at(text, at)?;
        let equals =
            Some(skip_space(text, attribute.end)).filter(|&at| text.get(at) == Some(&b'='))?;
        let open = skip_space(text, equals + 1);
        let quote = *text.get(open).filter(|byte| matches!(byte, b'"' | b'\''))?;
        let close = open + 1 + memchr::memchr2(quote, b'<', &text[open + 1..])?;
        (text[close] == quote).then_some(())?;
        attributes.push((attribute, open + 1..close));
        at = close + 1;
    }
}

/// The name and the end of the end tag whose `<` is at `start`.
pub(super) fn end_tag(text: &[u8], start: usize) -> Option<(Range<usize>, usize)> {
    let name = name_at(text, start + 2)?;
    let close = skip_space(text, name.end);
    (text.get(close) == Some(&b'>')).then_some((name, close + 1))
}
