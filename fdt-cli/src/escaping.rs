//! Output without the characters that a terminal would act on.

use std::io::{self, Write};

use fdt_xdr::text::is_unprintable;

/// The pieces of a text, each with the character after it that must not be written as it is.
/// XML and JSON have their own rules for the controls below the blank.
fn pieces(text: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    let is_raw = |c: char| c > '~' && is_unprintable(c);
    let mut rest = text;
    std::iter::from_fn(move || {
        // Branch-free, so that the compiler vectorises it.
        let is_plain =
            |block: &&[u8; 64]| !block.iter().fold(false, |any, &byte| any | (byte > b'~'));
        let mut checked = 0;
        loop {
            let (blocks, _) = rest.as_bytes()[checked..].as_chunks();
            checked += 64 * blocks.iter().take_while(is_plain).count();
            let block = rest[checked..].char_indices().take(64).map(|(at, c)| (checked + at, c));
            match block.clone().find(|&(_, c)| is_raw(c)).ok_or_else(|| block.last()) {
                Ok((at, c)) => {
                    let piece = &rest[..at];
                    rest = &rest[at + c.len_utf8()..];
                    return Some((piece, Some(c)));
                }
                Err(Some((at, c))) => checked = at + c.len_utf8(),
                Err(None) => return (!rest.is_empty()).then(|| (std::mem::take(&mut rest), None)),
            }
        }
    })
}

/// Takes JSON in pieces that end between characters.
pub struct Json<'w>(pub &'w mut dyn Write);

impl Write for Json<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        pieces(str::from_utf8(bytes).map_err(io::Error::other)?).try_for_each(|(piece, raw)| {
            self.0.write_all(piece.as_bytes())?;
            raw.map_or(Ok(()), |c| write!(self.0, "\\u{:04x}", u32::from(c)))
        })?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes XML that the library wrote. A character reference means the same in a value or in text.
/// In a name, comment or processing instruction it does not, so there it is only for a terminal.
pub fn write_xml(out: &mut dyn Write, xml: &str, is_terminal: bool) -> io::Result<()> {
    let (mut place, mut done, mut followed) = (Place::Text, 0, 0);
    pieces(xml).try_for_each(|(piece, raw)| {
        out.write_all(piece.as_bytes())?;
        let Some(c) = raw else { return Ok(()) };
        let at = done + piece.len();
        place = place.after(&xml[followed..at]);
        (followed, done) = (at, at + c.len_utf8());
        if is_terminal || matches!(place, Place::Text | Place::Value) {
            write!(out, "&#x{:X};", u32::from(c))
        } else {
            write!(out, "{c}")
        }
    })
}

#[derive(Clone, Copy)]
enum Place {
    Text,
    Tag,
    Value,
    /// In markup that ends with this.
    Until(&'static str),
}

impl Place {
    fn after(mut self, mut xml: &str) -> Self {
        loop {
            let step = match self {
                Self::Text => xml.split_once('<').map(|(_, rest)| match rest.as_bytes().first() {
                    Some(b'!') => (Self::Until("-->"), rest.get(3..).unwrap_or_default()),
                    Some(b'?') => (Self::Until("?>"), rest),
                    _ => (Self::Tag, rest),
                }),
                Self::Tag => xml.find(['"', '>']).map(|at| {
                    (
                        if xml[at..].starts_with('"') { Self::Value } else { Self::Text },
                        &xml[at + 1..],
                    )
                }),
                Self::Value => xml.split_once('"').map(|(_, rest)| (Self::Tag, rest)),
                Self::Until(end) => xml.split_once(end).map(|(_, rest)| (Self::Text, rest)),
            };
            let Some(next) = step else { return self };
            (self, xml) = next;
        }
    }
}
