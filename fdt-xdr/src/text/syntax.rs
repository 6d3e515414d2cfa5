//! XML's rules for characters, names and escapes.

/// Whether XML takes the byte as white space.
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The text without XML's white space at its ends.
#[inline]
pub fn trim(text: &str) -> &str {
    let bytes = text.as_bytes();
    // Most values have nothing to trim. A byte greater than the blank is never white space.
    if bytes.first() > Some(&b' ') && bytes.last() > Some(&b' ') {
        return text;
    }
    // The form feed, which this also trims, cannot occur in XML.
    text.trim_ascii()
}

/// `left == right`, without the call to `memcmp`, which costs more than comparing a name does.
#[inline(always)] // The reader calls it for every end tag.
pub fn same(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    match left.len() {
        0 => true,
        1 => left[0] == right[0],
        2..4 => same_ends::<2>(left, right),
        4..8 => same_ends::<4>(left, right),
        8..16 => same_ends::<8>(left, right),
        16..=32 => same_ends::<16>(left, right),
        33..=64 => same_ends::<32>(left, right),
        _ => left == right,
    }
}

/// Compares the first and the last `N` bytes, which together cover any length from `N` to `2 * N`.
/// A comparison of a fixed size compiles to a few instructions.
#[inline(always)]
fn same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
    left.first_chunk::<N>() == right.first_chunk::<N>()
        && left.last_chunk::<N>() == right.last_chunk::<N>()
}

/// Whether an XML document can hold the character at all.
pub const fn is_xml_char(c: char) -> bool {
    !matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

/// How many bytes [`find_illegal_char`] tests in one step.
const BLOCK: usize = 64;

/// The first character that XML cannot hold, with its offset.
///
/// It skips whole blocks of harmless bytes, and decodes characters only in the other blocks.
pub fn find_illegal_char(text: &str) -> Option<(usize, char)> {
    let bytes = text.as_bytes();
    let mut start = 0;
    loop {
        let (blocks, _) = bytes[start..].as_chunks();
        start += BLOCK * blocks.iter().take_while(|block| is_harmless(block)).count();
        let end = bytes.len().min(start + BLOCK);

        // A short last block is checked together with the bytes before it.
        let is_short = end - start < BLOCK;
        if is_short && (start == end || bytes.last_chunk().is_some_and(is_harmless)) {
            return None;
        }

        for offset in start..end {
            if may_start_illegal_char(bytes[offset])
                && let Some(c) = text[offset..].chars().next()
                && !is_xml_char(c)
            {
                return Some((offset, c));
            }
        }
        start = end;
    }
}

/// Whether no byte of the block can start an illegal character. The test has no branch and no early
/// exit, so that the compiler tests many bytes at once.
#[inline]
fn is_harmless(block: &[u8; BLOCK]) -> bool {
    !block.iter().fold(false, |any, &byte| any | may_start_illegal_char(byte))
}

#[inline]
fn may_start_illegal_char(byte: u8) -> bool {
    /// The first byte of U+FFFE and U+FFFF in UTF-8, and of many legal characters.
    const NONCHARACTER_START: u8 = 0xEF;
    // Tab and carriage return differ in one bit, so one comparison finds both.
    let is_tab_or_return = byte | (b'\t' ^ b'\r') == b'\r';
    let is_illegal_control = (byte < b' ') & !is_tab_or_return & (byte != b'\n');
    is_illegal_control | (byte == NONCHARACTER_START)
}

/// Whether a name can start with the character. The colon is left out.
pub const fn is_name_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// Whether a name can hold the character. The colon is left out.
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

/// Whether the text is an XML name without a colon, which the standard calls an NCName.
pub fn is_ncname(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

/// Whether the text is a name token. Unlike a name, it may start with any name character.
pub fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c == ':' || is_name_char(c))
}

/// The prefix (empty if there is none) and the local part of a name.
pub fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// The reverse of [`split_name`].
pub fn join_name(prefix: &str, local: &str) -> String {
    if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") }
}

/// Appends text so that it reads back unchanged from an attribute value or from content.
pub fn push_escaped(out: &mut String, text: &str, in_attribute: bool) {
    let mut copied_to = 0;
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
        out.push_str(&text[copied_to..offset]);
        out.push_str(escaped);
        copied_to = offset + 1;
    }
    out.push_str(&text[copied_to..]);
}

/// Text as it stands in an attribute value.
pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    let in_attribute = true;
    push_escaped(&mut out, text, in_attribute);
    out
}

#[cfg(test)]
mod tests {
    use super::*;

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
}
