//! Character data: references and line ends.

use fdt_xdr::text::{entity, is_ncname, is_xml_char, quoted};

use super::{Span, Stop};

/// Reads the text that starts at `start` into `out`. Returns its end.
pub(crate) fn read(input: &str, start: usize, out: &mut String) -> Result<usize, Stop> {
    let bytes = &input.as_bytes()[start..];
    let length = memchr::memchr(b'<', bytes).ok_or(Stop::Incomplete)?;
    if let Some(at) =
        memchr::memchr_iter(b'>', &bytes[..length]).find(|&at| bytes[..at].ends_with(b"]]"))
    {
        return Err(Stop::malformed(start + at - 2, "`]]>` in text; write `]]&gt;`"));
    }
    unescape(input, Span { start, end: start + length }, false, out)?;
    Ok(start + length)
}

/// Appends text with its references resolved and its white space normalised.
pub(crate) fn unescape(
    input: &str,
    span: Span,
    in_attribute: bool,
    out: &mut String,
) -> Result<(), Stop> {
    let mut rest = span.of(input);
    loop {
        let special = if in_attribute {
            rest.bytes().position(|byte| byte == b'&' || byte < b' ')
        } else {
            memchr::memchr2(b'&', b'\r', rest.as_bytes())
        };
        let (plain, tail) = rest.split_at(special.unwrap_or(rest.len()));
        out.push_str(plain);
        rest = match tail.as_bytes() {
            [] => return Ok(()),
            [b'&', ..] => push_reference(tail, out)
                .map_err(|message| Stop::malformed(span.end - tail.len(), message))?,
            _ => {
                out.push(if in_attribute { ' ' } else { '\n' });
                tail.strip_prefix("\r\n").unwrap_or(&tail[1..])
            }
        };
    }
}

/// Resolves the reference that `text` starts with. Returns what follows it.
fn push_reference<'a>(text: &'a str, out: &mut String) -> Result<&'a str, String> {
    const BARE: &str = "a bare `&`; write `&amp;`";
    let end = text.bytes().position(|byte| byte == b';').ok_or(BARE)?;
    let (name, rest) = (&text[1..end], &text[end + 1..]);
    if let Some(character) = entity(name) {
        out.push(character);
    } else if let Some(number) = name.strip_prefix('#') {
        let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
        let code_point =
            u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
        let character = code_point.and_then(char::from_u32).filter(|&c| is_xml_char(c));
        out.push(character.ok_or_else(|| {
            format!("{} is no character that XML can hold", quoted(&text[..name.len() + 2]))
        })?);
    } else if is_ncname(name) {
        return Err(format!(
            "the entity {} is not one of XML's five; write the character itself",
            quoted(&text[..name.len() + 2])
        ));
    } else {
        return Err(BARE.into());
    }
    Ok(rest)
}
