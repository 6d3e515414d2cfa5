//! Layers in the text between tags, such as the lines of a log.

use std::ops::Range;

use super::encodings::{Encoding, MIN_ENCODED, is_base64, is_hex_pair, is_promising};
use super::strings::Quoting;

#[derive(Default)]
pub(super) struct Prose {
    /// How many brackets are open, in text that has been JSON since the first.
    json_depth: usize,
}

impl Prose {
    /// Reads from `start` to the next `<` that is in no string, and returns where that is.
    pub fn read(
        &mut self,
        text: &[u8],
        start: usize,
        is_in_document: bool,
        mut found: impl FnMut(Range<usize>, Encoding),
    ) -> usize {
        let (mut at, mut plain) = (start, start);
        while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'<') {
            let rest = &text[at..];
            let layer = match byte {
                b'"' => Quoting::of_string(text, at, self.json_depth > 0)
                    .map(|(quoting, length)| (at + 1..at + 1 + length, Encoding::Quoted(quoting)))
                    // The text of a document may have quotes around its elements.
                    .filter(|(range, _)| {
                        !is_in_document || !has_only_plain_tags(&text[range.clone()])
                    }),
                b'&' if is_reference(rest, &[b"lt;", b"#60;", b"#x3c;", b"#x3C;", b"quot;"]) => {
                    Some((plain..at + escaped_length(rest), Encoding::Escaped))
                }
                b'\\' if rest.starts_with(b"\\u003c") || rest.starts_with(b"\\u003C") => {
                    Some((at..at + Quoting::Json.length(rest), Encoding::Quoted(Quoting::Json)))
                }
                _ => None,
            };
            if let Some((range, encoding)) = layer {
                at = range.end + usize::from(byte == b'"' && text.get(range.end) == Some(&b'"'));
                plain = at;
                if is_promising(&text[range.clone()]) {
                    found(range, encoding);
                }
                continue;
            }
            let length = if is_base64(byte) { binary_length(rest) } else { 1 };
            if length >= MIN_ENCODED {
                found(at..at + length, Encoding::Binary);
            }
            self.json_depth = match byte {
                b'{' | b'[' => self.json_depth + 1,
                b'}' | b']' => self.json_depth.saturating_sub(1),
                b',' | b':' | b'-' | b'.' | b'0'..=b'9' | b' ' | b'\t' | b'\r' | b'\n' => {
                    self.json_depth
                }
                _ if matches!(&rest[..length], b"true" | b"false" | b"null") => self.json_depth,
                _ => 0,
            };
            at += length;
            plain = if byte == b'\n' || length >= MIN_ENCODED { at } else { plain };
        }
        self.json_depth = 0;
        at
    }
}

fn has_only_plain_tags(text: &[u8]) -> bool {
    text.contains(&b'<') && memchr::memmem::find(text, b"x-schema:").is_none()
}

/// What follows one of these references at the start, however often it has been escaped.
fn after_reference<'t>(text: &'t [u8], names: &[&[u8]]) -> Option<&'t [u8]> {
    let mut rest = text.strip_prefix(b"&")?;
    while let Some(inner) = rest.strip_prefix(b"amp;") {
        rest = inner;
    }
    names.iter().find_map(|name| rest.strip_prefix(*name))
}

fn is_reference(text: &[u8], names: &[&[u8]]) -> bool {
    after_reference(text, names).is_some()
}

/// Escaped XML goes to the end of the line on which its elements are closed.
fn escaped_length(text: &[u8]) -> usize {
    let mut open = 0isize;
    for (at, &byte) in text.iter().enumerate() {
        let rest = &text[at + 1..];
        open += match byte {
            b'<' => return at,
            b'\n' if open <= 0 && !text[..at].trim_ascii_end().ends_with(b"?&gt;") => return at,
            b'/' if rest.starts_with(b">")
                || is_reference(rest, &[b"gt;", b"#62;", b"#x3e;", b"#x3E;"]) =>
            {
                -1
            }
            b'&' => match after_reference(&text[at..], &[b"lt;", b"#60;", b"#x3c;", b"#x3C;"]) {
                None | Some([b'?' | b'!', ..]) => 0,
                Some([b'/', ..]) => -1,
                Some(_) => 1,
            },
            _ => 0,
        };
    }
    text.len()
}

/// The length of a word, or of the hex or base64 that starts with it.
fn binary_length(text: &[u8]) -> usize {
    let word = |text: &[u8]| text.iter().take_while(|&&byte| is_base64(byte)).count();
    let (width, is_hex) = (word(text), |text: &[u8]| text.iter().all(u8::is_ascii_hexdigit));
    let mut end = width;
    if is_hex_pair(&text[..width]) {
        while let [b'-' | b' ', rest @ ..] = &text[end..]
            && is_hex_pair(&rest[..word(rest)])
        {
            end += 3;
        }
    }
    // Lines of one width, up to the first that is shorter.
    let mut last = width;
    while last == width && width >= MIN_ENCODED && width.is_multiple_of(4) {
        let line = text[end..].trim_ascii_start();
        let (start, length) = (text.len() - line.len(), word(line));
        let is_alone = matches!(line.get(length), None | Some(b'\r' | b'\n' | b'=' | b'<' | b'"'));
        let is_alike = is_hex(&line[..length]) || !is_hex(&text[..width]);
        if !text[end..start].contains(&b'\n')
            || !is_alone
            || !is_alike
            || !(1..=width).contains(&length)
        {
            break;
        }
        (end, last) = (start + length, length);
    }
    end
}
