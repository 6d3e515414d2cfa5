//! Character data: references and line ends.

use fdt_xdr::text::{entity, is_ncname, is_xml_char, quoted};

use super::span::Span;
use super::stop::Stop;

const BARE_AMPERSAND: &str = "a bare `&`; write `&amp;`";

/// Reads the text that starts at `start` into `out`. Returns its end.
pub(crate) fn read(input: &str, start: usize, out: &mut String) -> Result<usize, Stop> {
    let rest = &input.as_bytes()[start..];
    let length = memchr::memchr(b'<', rest).ok_or(Stop::Incomplete)?;
    for index in memchr::memchr_iter(b'>', &rest[..length]) {
        if rest[..index].ends_with(b"]]") {
            return Err(Stop::malformed(start + index - 2, "`]]>` in text; write `]]&gt;`"));
        }
    }

    let find_special = |text: &str| memchr::memchr2(b'&', b'\r', text.as_bytes());
    unescape(input, Span { start, end: start + length }, find_special, '\n', out)?;
    Ok(start + length)
}

/// Appends an attribute's value. In that, each tab and line end means a blank.
pub(super) fn unescape_value(input: &str, value: Span, out: &mut String) -> Result<(), Stop> {
    let find_special = |text: &str| text.bytes().position(|byte| byte == b'&' || byte < b' ');
    unescape(input, value, find_special, ' ', out)
}

/// Appends text with its references resolved. `find_special` finds the next `&`, or the next white
/// space that is to become `space`.
fn unescape(
    input: &str,
    span: Span,
    find_special: impl Fn(&str) -> Option<usize>,
    space: char,
    out: &mut String,
) -> Result<(), Stop> {
    let mut rest = span.of(input);
    while let Some(index) = find_special(rest) {
        let (plain, special) = rest.split_at(index);
        out.push_str(plain);
        if special.starts_with('&') {
            let offset = span.end - special.len();
            rest =
                push_reference(special, out).map_err(|message| Stop::malformed(offset, message))?;
        } else {
            out.push(space);
            rest = special.strip_prefix("\r\n").unwrap_or(&special[1..]);
        }
    }
    out.push_str(rest);
    Ok(())
}

/// Resolves the reference that `text` starts with. Returns what follows it.
fn push_reference<'a>(text: &'a str, out: &mut String) -> Result<&'a str, String> {
    let semicolon = text.bytes().position(|byte| byte == b';').ok_or(BARE_AMPERSAND)?;
    let (reference, rest) = text.split_at(semicolon + 1);
    let name = &reference[1..semicolon];

    if let Some(character) = entity(name) {
        out.push(character);
    } else if let Some(number) = name.strip_prefix('#') {
        let Some(character) = numbered_character(number) else {
            return Err(format!("{} is no character that XML can hold", quoted(reference)));
        };
        out.push(character);
    } else if is_ncname(name) {
        return Err(format!(
            "the entity {} is not one of XML's five; write the character itself",
            quoted(reference)
        ));
    } else {
        return Err(BARE_AMPERSAND.into());
    }
    Ok(rest)
}

/// The character for what stands between `&#` and `;`.
fn numbered_character(number: &str) -> Option<char> {
    let (digits, radix) = match number.strip_prefix('x') {
        Some(hex_digits) => (hex_digits, 16),
        None => (number, 10),
    };
    // Rust takes a sign, and XML does not.
    if digits.starts_with('+') {
        return None;
    }
    let code_point = u32::from_str_radix(digits, radix).ok()?;
    char::from_u32(code_point).filter(|&character| is_xml_char(character))
}
