//! The strings of JSON and CSV. A log mixes both with other text, so each quote is judged by what
//! stands around it.

use memchr::{memchr, memmem};

use super::lines::BYTE_ORDER_MARK;

/// The length of `\uXXXX`.
const UNICODE_ESCAPE_LENGTH: usize = 6;

/// How a string holds a quote.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    /// After a backslash, which also starts other escapes.
    Json,
    /// Doubled.
    Csv,
}

pub(super) struct QuotedString {
    pub quoting: Quoting,
    /// The length of what is between the quotes.
    pub length: usize,
}

impl QuotedString {
    /// The string that the quote at offset `quote` opens, if it opens one. `is_in_json` tells that
    /// the quote is inside JSON's brackets.
    pub fn opened_by(text: &[u8], quote: usize, is_in_json: bool) -> Option<Self> {
        let before = if text[..quote] == *BYTE_ORDER_MARK { None } else { text[..quote].last() };
        if before.is_some_and(|&byte| byte == b'\\' || byte.is_ascii_alphanumeric()) {
            return None;
        }
        let rest = &text[quote + 1..];

        let json = JsonReading::new(rest);
        let as_json = Self { quoting: Quoting::Json, length: json.length };
        if (is_in_json && json.fits_into_json()) || (is_line_end(before) && json.fills_line()) {
            return Some(as_json);
        }
        if is_field_end(before)
            && let Some(length) = csv_field_length(rest)
        {
            return Some(Self { quoting: Quoting::Csv, length });
        }
        json.fits_into_prose().then_some(as_json)
    }
}

/// `None` stands for the start or the end of the text.
fn is_line_end(byte: Option<&u8>) -> bool {
    matches!(byte, None | Some(b'\n' | b'\r'))
}

fn is_field_end(byte: Option<&u8>) -> bool {
    is_line_end(byte) || matches!(byte, Some(b',' | b';' | b'\t' | b'|'))
}

/// The length of the string that starts `rest`, if it is closed where a field of CSV ends.
fn csv_field_length(rest: &[u8]) -> Option<usize> {
    let length = Quoting::Csv.string_length(rest);
    let is_closed = length < rest.len();
    (is_closed && is_field_end(rest.get(length + 1))).then_some(length)
}

/// What follows an opening quote, read as a string of JSON.
struct JsonReading<'t> {
    length: usize,
    escapes: Escapes,
    /// What follows the closing quote. `None` if the line ends first, so that the string is cut short.
    after: Option<&'t [u8]>,
}

impl<'t> JsonReading<'t> {
    fn new(rest: &'t [u8]) -> Self {
        let length = Quoting::Json.string_length(rest);
        let (content, end) = rest.split_at(length);
        Self { length, escapes: Escapes::of(content), after: end.strip_prefix(b"\"") }
    }

    /// Whether JSON could go on like this.
    fn fits_into_json(&self) -> bool {
        let next = self.after.and_then(|after| after.trim_ascii_start().first());
        self.escapes != Escapes::NotJson && matches!(next, None | Some(b',' | b':' | b']' | b'}'))
    }

    /// Whether it is clearly JSON, and is closed at the end of its line.
    fn fills_line(&self) -> bool {
        self.escapes == Escapes::Json && self.after.is_some_and(|after| is_line_end(after.first()))
    }

    /// Whether it is clearly JSON, and its closing quote does not rather open a quoted word.
    fn fits_into_prose(&self) -> bool {
        let Some(after) = self.after else { return false };
        self.escapes == Escapes::Json && !after.first().is_some_and(u8::is_ascii_alphanumeric)
    }
}

/// What the backslashes of a string show.
#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    /// There are none, or they could be those of a path such as `C:\temp`.
    Doubtful,
    Json,
    /// One of them starts no escape of JSON.
    NotJson,
}

impl Escapes {
    fn of(mut content: &[u8]) -> Self {
        let mut verdict = Self::Doubtful;
        while let Some(backslash) = memchr(b'\\', content) {
            let is_after_tag = content[..backslash].ends_with(b">");
            match &content[backslash + 1..] {
                [b'"' | b'\\' | b'/', ..] => verdict = Self::Json,
                [b'u', digits @ ..] if starts_with_four_hex_digits(digits) => verdict = Self::Json,
                [b'n' | b'r' | b't', ..] if is_after_tag => verdict = Self::Json,
                [b'n' | b'r' | b't' | b'b' | b'f', ..] => {}
                _ => return Self::NotJson,
            }
            content = &content[backslash + 2..];
        }
        verdict
    }
}

fn starts_with_four_hex_digits(text: &[u8]) -> bool {
    text.get(..4).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

/// An escape in a string: the character that it stands for, and how many bytes it takes.
struct Escape {
    character: char,
    length: usize,
}

impl Quoting {
    /// The kind of string that a tag is in, if the quote before its namespace is escaped.
    pub fn of_tag(tag: &[u8]) -> Option<Self> {
        if memmem::find(tag, br#"=\"x-schema:"#).is_some() {
            Some(Self::Json)
        } else if memmem::find(tag, br#"=""x-schema:"#).is_some() {
            Some(Self::Csv)
        } else {
            None
        }
    }

    /// How far a string goes on in `text`: up to its closing quote, or for JSON the end of the line.
    pub fn string_length(self, text: &[u8]) -> usize {
        let length = self.plain_length(text);
        if self == Self::Json && text.starts_with(b"<") {
            return length_over_lines(text, length).unwrap_or(length);
        }
        length
    }

    fn plain_length(self, text: &[u8]) -> usize {
        let mut length = 0;
        loop {
            match (self, &text[length..]) {
                (Self::Json, [b'\\', _, ..]) | (Self::Csv, [b'"', b'"', ..]) => length += 2,
                (_, [] | [b'"', ..]) | (Self::Json, [b'\n', ..]) => return length,
                _ => length += 1,
            }
        }
    }

    /// Replaces the escapes in the content of a string. What is no escape stays as it is.
    pub fn unquote(self, content: &[u8]) -> Vec<u8> {
        let mut unquoted = Vec::with_capacity(content.len());
        let mut rest = content;
        while let Some(&byte) = rest.first() {
            if let Some(Escape { character, length }) = self.escape_at_start(rest) {
                unquoted.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
                rest = &rest[length..];
            } else {
                unquoted.push(byte);
                rest = &rest[1..];
            }
        }
        unquoted
    }

    fn escape_at_start(self, text: &[u8]) -> Option<Escape> {
        let character = match (self, text) {
            (Self::Csv, [b'"', b'"', ..]) => '"',
            (Self::Json, [b'\\', letter, ..]) => match letter {
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                b'b' => '\u{8}',
                b'f' => '\u{C}',
                b'"' | b'\\' | b'/' => char::from(*letter),
                b'u' => return unicode_escape(text),
                _ => return None,
            },
            _ => return None,
        };
        Some(Escape { character, length: 2 })
    }
}

/// Serilog escapes the quotes of a string as JSON does, but keeps its line breaks. This is the length
/// of such a string, if it holds markup up to its closing quote.
fn length_over_lines(text: &[u8], first_line_length: usize) -> Option<usize> {
    let has_escaped_quote = |text: &[u8]| memmem::find(text, br#"=\""#).is_some();
    let mut length = first_line_length;
    while text.get(length) == Some(&b'\n') {
        let rest = &text[length + 1..];
        let line = &rest[..Quoting::Json.plain_length(rest)];
        let markup = line.trim_ascii_start();
        let is_next_root = markup.starts_with(b"<FDT") && length > first_line_length;
        let first_word = markup.split(u8::is_ascii_whitespace).next()?;
        if is_next_root || !(markup.starts_with(b"<") || has_escaped_quote(first_word)) {
            return None;
        }
        length += 1 + line.len();
    }
    let content = &text[..length];
    let is_closed = text.get(length) == Some(&b'"') && content.trim_ascii_end().ends_with(b">");
    (is_closed && has_escaped_quote(content)).then_some(length)
}

/// The `\uXXXX` that starts the text, or the two of them that make a surrogate pair.
fn unicode_escape(text: &[u8]) -> Option<Escape> {
    let units = text.chunks_exact(UNICODE_ESCAPE_LENGTH).map_while(|escape| {
        let digits = str::from_utf8(escape.strip_prefix(b"\\u")?).ok()?;
        u16::from_str_radix(digits, 16).ok()
    });
    let character = char::decode_utf16(units).next()?.ok()?;
    Some(Escape { character, length: UNICODE_ESCAPE_LENGTH * character.len_utf16() })
}
