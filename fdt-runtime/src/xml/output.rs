//! The pieces that every writer of XML needs: escaped text, line breaks and comments.

use fdt_xdr::text::{find_illegal_char, push_escaped, quoted};

use super::limits::MAX_DEPTH_IN_MEMORY;
use super::markup::{can_be_comment, can_be_target};
use super::tree::Node;
use super::words::{below, each};
use crate::{Code, Error, Limits, Result};

/// How a document is laid out, and how large it may get.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The blanks for each level. With none, the document is one line.
    pub indent: usize,
    pub max_depth: usize,
    pub max_size: usize,
}

impl Layout {
    pub fn new(indent: usize, limits: &Limits) -> Self {
        let max_depth = limits.depth.min(MAX_DEPTH_IN_MEMORY);
        Self { indent, max_depth, max_size: limits.document_size }
    }
}

/// Appends an element's text with escapes. It fails if XML cannot hold the text.
#[inline]
pub(crate) fn push_text(out: &mut String, text: &str) -> Result<()> {
    push_checked(out, text, false)
}

/// Appends an attribute's value with escapes, and without its quotes. It fails as [`push_text`] does.
#[inline]
pub(crate) fn push_attribute_value(out: &mut String, value: &str) -> Result<()> {
    push_checked(out, value, true)
}

#[inline]
fn push_checked(out: &mut String, text: &str, is_in_attribute: bool) -> Result<()> {
    if is_plain(text.as_bytes()) {
        out.push_str(text);
    } else {
        check_characters(text)?;
        push_escaped(out, text, is_in_attribute);
    }
    Ok(())
}

/// Fails if the text has a character that XML cannot hold, even as a reference.
pub(crate) fn check_characters(text: &str) -> Result<()> {
    let Some((_, illegal)) = find_illegal_char(text) else { return Ok(()) };
    let code_point = u32::from(illegal);
    let message =
        format!("{} has the character U+{code_point:04X}, which XML cannot hold", quoted(text));
    Err(Error::new(Code::InvalidValue, message))
}

/// `"` and `&` differ only in this bit, so one comparison finds both.
const QUOTE_BIT: u8 = 4;
/// `<` and `>` differ only in this bit.
const BRACKET_BIT: u8 = 2;
/// The first byte of U+FFFE and U+FFFF, which XML cannot hold.
const MAY_START_ILLEGAL: u8 = 0xEF;

/// Whether text can be written as it is. Nearly all can, so this takes many bytes a step.
#[inline]
fn is_plain(bytes: &[u8]) -> bool {
    let Some(last_word) = bytes.last_chunk() else {
        let mut padded_word = each(b' ');
        for &byte in bytes {
            padded_word = padded_word << 8 | u64::from(byte);
        }
        return special_bytes(padded_word) == 0;
    };
    if bytes.len() > 32 {
        return is_long_text_plain(bytes);
    }
    // The last word may overlap the one before it.
    let mut specials = special_bytes(u64::from_le_bytes(*last_word));
    for word in bytes[..bytes.len() - 1].as_chunks().0 {
        specials |= special_bytes(u64::from_le_bytes(*word));
    }
    specials == 0
}

/// Not zero if one of these eight bytes needs a closer look.
#[inline]
fn special_bytes(word: u64) -> u64 {
    below(word, b' ')
        | below((word | each(QUOTE_BIT)) ^ each(b'&'), 1)
        | below((word | each(BRACKET_BIT)) ^ each(b'>'), 1)
        | below(word ^ each(MAY_START_ILLEGAL), 1)
}

fn is_long_text_plain(bytes: &[u8]) -> bool {
    // Without a branch, so that the compiler checks many bytes at once.
    let mut has_special = false;
    for &byte in bytes {
        has_special |= (byte < b' ')
            | (byte | QUOTE_BIT == b'&')
            | (byte | BRACKET_BIT == b'>')
            | (byte == MAY_START_ILLEGAL);
    }
    !has_special
}

/// Starts a new line with this many blanks.
#[inline]
pub(crate) fn push_line(out: &mut String, blanks: usize) {
    const INDENTED_LINE: &str = "\n                               ";
    match INDENTED_LINE.get(..1 + blanks) {
        Some(line) => out.push_str(line),
        None => {
            out.push('\n');
            out.extend(std::iter::repeat_n(' ', blanks));
        }
    }
}

/// Appends a comment or processing instruction. Neither has escapes, so some text cannot be in one.
pub(super) fn push_remark(out: &mut String, node: &Node) -> Result<()> {
    let malformed = |problem: &str| Err(Error::new(Code::MalformedXml, problem));
    match node {
        Node::Comment(text) => {
            if !can_be_comment(text) {
                return malformed("a comment cannot hold `--` or end in `-`");
            }
            out.extend(["<!--", text, "-->"]);
            check_characters(text)
        }
        Node::ProcessingInstruction { target, data } => {
            if !can_be_target(target) {
                return malformed(&format!(
                    "{} cannot name a processing instruction",
                    quoted(target)
                ));
            }
            if data.contains("?>") {
                return malformed("a processing instruction cannot hold `?>`");
            }
            let separator = if data.is_empty() { "" } else { " " };
            out.extend(["<?", target, separator, data, "?>"]);
            check_characters(data)
        }
        Node::Element(_) | Node::Text(_) => {
            malformed("only comments and processing instructions can stand outside the root")
        }
    }
}

/// Appends what stands before or after the root.
pub(crate) fn push_outside(out: &mut String, nodes: &[Node], layout: Layout) -> Result<()> {
    for node in nodes {
        if layout.indent > 0 {
            push_line(out, 0);
        }
        push_remark(out, node)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn many_bytes_a_step_find_what_single_steps_would() {
        for byte in 0..=255 {
            let is_special = matches!(byte, 0..b' ' | b'"' | b'&' | b'<' | b'>' | 0xEF);
            for length in 1..50 {
                for offset in 0..length {
                    let mut bytes = vec![b'x'; length];
                    bytes[offset] = byte;
                    assert_eq!(super::is_plain(&bytes), !is_special, "{bytes:?}");
                }
            }
        }
    }
}
