//! Values in prose, which is text that is not known to be the content of an element, such as the
//! lines of a log. No tags mark where such a value starts and ends, so that is told from its look.

use std::ops::Range;

use memchr::memmem;

use super::encodings::{
    BASE64_GROUP, Encoding, MIN_ENCODED_LENGTH, is_base64_digit, is_hex, may_hold_layer,
};
use super::findings::Value;
use super::strings::{QuotedString, Quoting};

// The references to a character, each without its `&`.
const LESS_THAN: &[&[u8]] = &[b"lt;", b"#60;", b"#x3c;", b"#x3C;"];
const GREATER_THAN: &[&[u8]] = &[b"gt;", b"#62;", b"#x3e;", b"#x3E;"];
const QUOTE: &[&[u8]] = &[b"quot;"];

/// Reads from `start` to the next `<` that is in no string, and returns where that is. The values on
/// the way are added to `values`.
pub(super) fn read(
    text: &[u8],
    start: usize,
    is_in_document: bool,
    values: &mut Vec<Value<'_>>,
) -> usize {
    let mut prose =
        Prose { text, is_in_document, values, offset: start, plain_start: start, json_depth: 0 };
    while let Some(&byte) = text.get(prose.offset) {
        let rest = &text[prose.offset..];
        match byte {
            b'<' => break,
            b'"' => prose.read_quote(),
            b'&' if is_reference(rest, LESS_THAN) || is_reference(rest, QUOTE) => {
                prose.read_escaped_xml();
            }
            b'\\' if rest.starts_with(br"\u003c") || rest.starts_with(br"\u003C") => {
                prose.read_rest_of_json_string();
            }
            _ => prose.read_token(),
        }
    }
    prose.offset
}

struct Prose<'p, 't> {
    text: &'p [u8],
    is_in_document: bool,
    values: &'p mut Vec<Value<'t>>,
    offset: usize,
    /// Where the line starts, or where the last value on it ends.
    plain_start: usize,
    /// How many brackets are open, in text that has looked like JSON since the first of them.
    json_depth: usize,
}

impl Prose<'_, '_> {
    /// Reads the string that a quote opens, or else only the quote.
    fn read_quote(&mut self) {
        let Some(string) = QuotedString::opened_by(self.text, self.offset, self.json_depth > 0)
        else {
            return self.read_token();
        };
        let content_start = self.offset + 1;
        let content = content_start..content_start + string.length;
        // The text of a document may have quotes around its elements, which are still its elements.
        if self.is_in_document && has_only_plain_tags(&self.text[content.clone()]) {
            return self.read_token();
        }

        let is_closed = self.text.get(content.end) == Some(&b'"');
        self.go_on_after_value(content.end + usize::from(is_closed));
        self.note(content, Encoding::Quoted(string.quoting));
    }

    /// The value also takes the text before its first reference, which may be a part of what was escaped.
    fn read_escaped_xml(&mut self) {
        let end = self.offset + escaped_xml_length(&self.text[self.offset..]);
        self.note(self.plain_start..end, Encoding::Escaped);
        self.go_on_after_value(end);
    }

    /// Reads from JSON's escape for `<`, in a string whose opening quote was not seen.
    fn read_rest_of_json_string(&mut self) {
        let end = self.offset + Quoting::Json.string_length(&self.text[self.offset..]);
        self.note(self.offset..end, Encoding::Quoted(Quoting::Json));
        self.go_on_after_value(end);
    }

    /// Reads a word, a block of hex or base64, or one other byte.
    fn read_token(&mut self) {
        let start = self.offset;
        let rest = &self.text[start..];
        let length = if is_base64_digit(rest[0]) { binary_length(rest) } else { 1 };
        self.follow_json(&rest[..length]);

        self.offset += length;
        if length >= MIN_ENCODED_LENGTH {
            self.values.push(Value::unnamed(start..self.offset, Encoding::Binary));
            self.plain_start = self.offset;
        } else if rest[0] == b'\n' {
            self.plain_start = self.offset;
        }
    }

    /// Counts JSON's brackets, and starts anew at a token that JSON does not have.
    fn follow_json(&mut self, token: &[u8]) {
        match token {
            b"{" | b"[" => self.json_depth += 1,
            b"}" | b"]" => self.json_depth = self.json_depth.saturating_sub(1),
            b"," | b":" | b" " | b"\t" | b"\r" | b"\n" => {}
            b"true" | b"false" | b"null" => {}
            [b'-' | b'.' | b'0'..=b'9', ..] => {}
            _ => self.json_depth = 0,
        }
    }

    fn note(&mut self, range: Range<usize>, encoding: Encoding) {
        if may_hold_layer(&self.text[range.clone()]) {
            self.values.push(Value::unnamed(range, encoding));
        }
    }

    fn go_on_after_value(&mut self, end: usize) {
        self.offset = end;
        self.plain_start = end;
    }
}

/// Whether a text has tags, none of which can start a document.
fn has_only_plain_tags(text: &[u8]) -> bool {
    text.contains(&b'<') && memmem::find(text, b"x-schema:").is_none()
}

/// If the text starts with one of these references, what follows it. The reference may have been
/// escaped again any number of times, as in `&amp;lt;`.
fn after_reference<'t>(text: &'t [u8], spellings: &[&[u8]]) -> Option<&'t [u8]> {
    let mut rest = text.strip_prefix(b"&")?;
    while let Some(inner) = rest.strip_prefix(b"amp;") {
        rest = inner;
    }
    spellings.iter().find_map(|spelling| rest.strip_prefix(*spelling))
}

fn is_reference(text: &[u8], spellings: &[&[u8]]) -> bool {
    after_reference(text, spellings).is_some()
}

/// Escaped XML goes to the end of the line on which its elements are closed, or up to real markup.
fn escaped_xml_length(text: &[u8]) -> usize {
    let mut open_elements = 0isize;
    for (offset, &byte) in text.iter().enumerate() {
        match byte {
            b'<' => return offset,
            b'\n' if open_elements <= 0 && !ends_with_declaration(&text[..offset]) => {
                return offset;
            }
            b'/' => {
                let rest = &text[offset + 1..];
                if rest.starts_with(b">") || is_reference(rest, GREATER_THAN) {
                    open_elements -= 1;
                }
            }
            b'&' => match after_reference(&text[offset..], LESS_THAN) {
                None | Some([b'?' | b'!', ..]) => {}
                Some([b'/', ..]) => open_elements -= 1,
                Some(_) => open_elements += 1,
            },
            _ => {}
        }
    }
    text.len()
}

/// After an escaped XML declaration, the root is still to come.
fn ends_with_declaration(text: &[u8]) -> bool {
    text.trim_ascii_end().ends_with(b"?&gt;")
}

/// The digits of base64 at the start of a text. Any plain word consists of those.
fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| is_base64_digit(byte)).count()]
}

fn is_hex_pair(word: &[u8]) -> bool {
    word.len() == 2 && is_hex(word)
}

/// The length of the first word, or of all the hex or base64 that starts with it.
fn binary_length(text: &[u8]) -> usize {
    let word = first_word(text);
    if is_hex_pair(word) {
        hex_pairs_length(text)
    } else if word.len() >= MIN_ENCODED_LENGTH && word.len().is_multiple_of(BASE64_GROUP) {
        block_length(text, word)
    } else {
        word.len()
    }
}

/// The length of hex with a dash or a space between its bytes, as .NET's `BitConverter` writes it.
fn hex_pairs_length(text: &[u8]) -> usize {
    let mut length = "00".len();
    while let [b'-' | b' ', rest @ ..] = &text[length..]
        && is_hex_pair(first_word(rest))
    {
        length += "-00".len();
    }
    length
}

/// The length of a block of digits: lines as wide as the first, up to one that is shorter.
fn block_length(text: &[u8], first_line: &[u8]) -> usize {
    let mut end = first_line.len();
    loop {
        let rest = text[end..].trim_ascii_start();
        let line_start = text.len() - rest.len();
        let line = first_word(rest);

        let starts_line = text[end..line_start].contains(&b'\n');
        let ends_line =
            matches!(rest.get(line.len()), None | Some(b'\r' | b'\n' | b'=' | b'<' | b'"'));
        let fits_width = (1..=first_line.len()).contains(&line.len());
        let has_same_digits = is_hex(line) || !is_hex(first_line);
        if !(starts_line && ends_line && fits_width && has_same_digits) {
            return end;
        }

        end = line_start + line.len();
        if line.len() < first_line.len() {
            return end;
        }
    }
}
