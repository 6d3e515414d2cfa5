//! The strings of JSON and CSV.

use memchr::memmem;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    Json,
    Csv,
}

/// What the backslashes of a string show.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Escapes {
    /// There are none, or they could be those of a path such as `C:\temp`.
    Doubtful,
    Json,
    /// JSON has no such escape.
    Other,
}

fn escapes(mut content: &[u8]) -> Escapes {
    let mut found = Escapes::Doubtful;
    while let Some(at) = memchr::memchr(b'\\', content) {
        let is_after_tag = at > 0 && content[at - 1] == b'>';
        match content[at + 1..] {
            [b'"' | b'\\' | b'/', ..] => found = Escapes::Json,
            [b'u', ref digits @ ..]
                if digits.get(..4).is_some_and(|own| own.iter().all(u8::is_ascii_hexdigit)) =>
            {
                found = Escapes::Json;
            }
            [b'n' | b'r' | b't', ..] if is_after_tag => found = Escapes::Json,
            [b'n' | b'r' | b't' | b'b' | b'f', ..] => {}
            _ => return Escapes::Other,
        }
        content = &content[at + 2..];
    }
    found
}

impl Quoting {
    /// The kind and the length of the string that the quote at `at` opens, if it opens one.
    pub fn of_string(text: &[u8], at: usize, is_in_json: bool) -> Option<(Self, usize)> {
        let (before, rest) = (&text[..at], &text[at + 1..]);
        let before = before.last().filter(|_| before != b"\xEF\xBB\xBF");
        if before.is_some_and(|&byte| byte == b'\\' || byte.is_ascii_alphanumeric()) {
            return None;
        }
        let length = Self::Json.length(rest);
        let (escapes, after) =
            (escapes(&rest[..length]), rest.get(length + 1..).unwrap_or_default());
        // One that ends with its line has been cut short.
        let is_cut = rest.get(length) != Some(&b'"');
        let fits_json = is_cut
            || matches!(after.trim_ascii_start().first(), None | Some(b',' | b':' | b']' | b'}'));
        let is_line_end = |byte: Option<&u8>| matches!(byte, None | Some(b'\n' | b'\r'));
        let is_alone = is_line_end(before) && is_line_end(after.first()) && !is_cut;
        if (is_in_json && fits_json && escapes != Escapes::Other)
            || (is_alone && escapes == Escapes::Json)
        {
            return Some((Self::Json, length));
        }
        let is_field_end =
            |byte| is_line_end(byte) || matches!(byte, Some(b',' | b';' | b'\t' | b'|'));
        if is_field_end(before) {
            let length = Self::Csv.length(rest);
            if length < rest.len() && is_field_end(rest.get(length + 1)) {
                return Some((Self::Csv, length));
            }
        }
        let is_closed = !is_cut && !after.first().is_some_and(u8::is_ascii_alphanumeric);
        (is_closed && escapes == Escapes::Json).then_some((Self::Json, length))
    }

    /// How a tag that is no XML quotes its namespace, in a string whose start was not seen.
    pub fn of_tag(tag: &[u8]) -> Option<Self> {
        let has = |part: &[u8]| memmem::find(tag, part).is_some();
        [(&b"=\\\"x-schema:"[..], Self::Json), (b"=\"\"x-schema:", Self::Csv)]
            .into_iter()
            .find_map(|(part, quoting)| has(part).then_some(quoting))
    }

    /// How long the rest of the string is.
    pub fn length(self, text: &[u8]) -> usize {
        let mut at = 0;
        loop {
            at += match (self, &text[at..]) {
                (Self::Json, [b'\\', _, ..]) | (Self::Csv, [b'"', b'"', ..]) => 2,
                (_, [] | [b'"', ..]) | (Self::Json, [b'\n', ..]) => return at,
                _ => 1,
            };
        }
    }

    /// What is no escape stays as it is.
    pub fn unquote(self, mut text: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(text.len());
        while let Some(&first) = text.first() {
            let escape = match (self, text) {
                (Self::Csv, [b'"', b'"', ..]) => Some(('"', 2)),
                (Self::Json, [b'\\', b'n', ..]) => Some(('\n', 2)),
                (Self::Json, [b'\\', b'r', ..]) => Some(('\r', 2)),
                (Self::Json, [b'\\', b't', ..]) => Some(('\t', 2)),
                (Self::Json, [b'\\', b'b', ..]) => Some(('\u{8}', 2)),
                (Self::Json, [b'\\', b'f', ..]) => Some(('\u{C}', 2)),
                (Self::Json, [b'\\', own @ (b'"' | b'\\' | b'/'), ..]) => Some(((*own).into(), 2)),
                (Self::Json, [b'\\', b'u', ..]) => unicode_escape(text),
                _ => None,
            };
            match escape {
                Some((character, _)) => out.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => out.push(first),
            }
            text = &text[escape.map_or(1, |(_, length)| length)..];
        }
        out
    }
}

/// The character of one `\uXXXX`, or of a pair, and its length.
fn unicode_escape(text: &[u8]) -> Option<(char, usize)> {
    let units = text.chunks_exact(6).map_while(|escape| {
        u16::from_str_radix(str::from_utf8(escape.strip_prefix(b"\\u")?).ok()?, 16).ok()
    });
    let character = char::decode_utf16(units).next()?.ok()?;
    Some((character, 6 * character.len_utf16()))
}
