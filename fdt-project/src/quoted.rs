//! Documents in the strings of JSON and CSV logs.

use memchr::memmem;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quoting {
    Json,
    Csv,
}

impl Quoting {
    /// How a tag that is no XML quotes its namespace.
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
