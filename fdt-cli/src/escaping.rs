//! JSON and XML without the characters that a terminal would act on.
//!
//! The writers of both formats deal with the controls below the blank. This file escapes the rest:
//! DEL, the C1 controls, and the marks that change the direction of text or break its lines.

use std::io::{self, Write};

use fdt_xdr::text::is_unprintable;

/// How many bytes are checked at once.
const BLOCK: usize = 64;

/// A text, cut at the first character that must be escaped.
struct Split<'t> {
    before: &'t str,
    unprintable: char,
    after: &'t str,
}

fn split_at_unprintable(text: &str) -> Option<Split<'_>> {
    let mut checked = 0;
    while checked < text.len() {
        let (blocks, _) = text.as_bytes()[checked..].as_chunks();
        checked += BLOCK * blocks.iter().take_while(|block| is_plain_ascii(block)).count();

        for character in text[checked..].chars().take(BLOCK) {
            let end = checked + character.len_utf8();
            if character > '~' && is_unprintable(character) {
                let (before, after) = (&text[..checked], &text[end..]);
                return Some(Split { before, unprintable: character, after });
            }
            checked = end;
        }
    }
    None
}

/// Whether no byte of the block is above `~`. All output passes through this. Unlike `all`, the
/// fold has no branch, so it is vectorised.
fn is_plain_ascii(block: &[u8; BLOCK]) -> bool {
    !block.iter().fold(false, |has_other, &byte| has_other | (byte > b'~'))
}

/// Passes JSON on, with `\u` escapes. Each write must end between two characters.
pub struct Json<'w>(pub &'w mut dyn Write);

impl Write for Json<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = str::from_utf8(bytes).map_err(io::Error::other)?;
        while let Some(Split { before, unprintable, after }) = split_at_unprintable(rest) {
            self.0.write_all(before.as_bytes())?;
            write!(self.0, "\\u{:04x}", u32::from(unprintable))?;
            rest = after;
        }
        self.0.write_all(rest.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes XML that the library wrote, with character references.
///
/// In a value or in text, a reference means the same as its character. In a name, a comment or a
/// processing instruction it does not, so there it is written only for a terminal.
pub fn write_xml(out: &mut dyn Write, xml: &str, is_terminal: bool) -> io::Result<()> {
    let mut place = Place::Text;
    let mut rest = xml;
    while let Some(Split { before, unprintable, after }) = split_at_unprintable(rest) {
        out.write_all(before.as_bytes())?;
        place = place.after(before);
        if is_terminal || matches!(place, Place::Text | Place::Value) {
            write!(out, "&#x{:X};", u32::from(unprintable))?;
        } else {
            write!(out, "{unprintable}")?;
        }
        rest = after;
    }
    out.write_all(rest.as_bytes())
}

/// A place in XML as the library writes it: with double quotes, and without CDATA or a DOCTYPE.
#[derive(Clone, Copy)]
enum Place {
    Text,
    Tag,
    Value,
    Comment,
    Instruction,
}

impl Place {
    /// The place at the end of a piece of XML that starts in this place.
    fn after(self, mut xml: &str) -> Self {
        let mut place = self;
        while let Some((next, rest)) = place.leave(xml) {
            place = next;
            xml = rest;
        }
        place
    }

    /// The next place and the XML from there on, unless the XML ends in this place.
    fn leave(self, xml: &str) -> Option<(Self, &str)> {
        let behind = |delimiter: &str| xml.split_once(delimiter).map(|(_, rest)| rest);
        match self {
            Self::Text => {
                let (_, markup) = xml.split_once('<')?;
                Some(match markup.as_bytes().first() {
                    Some(b'!') => (Self::Comment, markup.get("!--".len()..).unwrap_or_default()),
                    Some(b'?') => (Self::Instruction, markup),
                    _ => (Self::Tag, markup),
                })
            }
            Self::Tag => {
                let delimiter = xml.find(['"', '>'])?;
                let next = if xml[delimiter..].starts_with('"') { Self::Value } else { Self::Text };
                Some((next, &xml[delimiter + 1..]))
            }
            Self::Value => xml.split_once('"').map(|(_, rest)| (Self::Tag, rest)),
            Self::Comment => Some((Self::Text, behind("-->")?)),
            Self::Instruction => Some((Self::Text, behind("?>")?)),
        }
    }
}
