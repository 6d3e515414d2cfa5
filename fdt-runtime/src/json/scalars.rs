//! Values of XDR's types as JSON scalars.

use std::borrow::Cow;

use fdt_xdr::datatype::{self, number::is_short_and_canonical};
use fdt_xdr::text::quoted;

use super::expect::{invalid, mismatch};
use super::tape::{Kind, Tape, Value};
use crate::Result;

/// Whether every decimal number with this many digits survives the way through a double.
fn fits_double(number: &str) -> bool {
    let digits = f64::DIGITS as usize;
    number.len() <= digits || number.replace(['-', '.'], "").trim_matches('0').len() <= digits
}

#[inline]
pub(super) fn push(tape: &mut Tape, key: &str, kind: datatype::Kind, text: &str) {
    let (json, text) = match kind {
        datatype::Kind::String => (Kind::Text, text),
        _ if text.is_empty() && !kind.can_be_empty() => (Kind::Null, ""),
        datatype::Kind::Boolean => {
            (Kind::Bool, if matches!(text, "1" | "true") { "true" } else { "false" })
        }
        _ if !kind.is_numeric() => (Kind::Text, text),
        _ if !is_short_and_canonical(text) => (number_kind(kind, text), text),
        _ => (if text.as_bytes().contains(&b'.') { Kind::Float } else { Kind::Unsigned }, text),
    };
    tape.push_scalar(key, json, text);
}

/// A number is written as one only if it reads back as the same text.
fn number_kind(kind: datatype::Kind, text: &str) -> Kind {
    fn is_exactly<T: std::str::FromStr + ToString>(text: &str) -> bool {
        text.parse().is_ok_and(|number: T| number.to_string() == text)
    }
    if !text.starts_with(['0', '+']) && text.parse::<u64>().is_ok() {
        Kind::Unsigned
    } else if is_exactly::<i64>(text) {
        Kind::Signed
    } else if (kind.is_float() || fits_double(text)) && is_exactly::<f64>(text) {
        Kind::Float
    } else {
        Kind::Text
    }
}

/// The text of a value, or `None` for null. Errors call it `key`.
#[inline(always)]
pub(super) fn text<'j>(
    key: impl Fn() -> &'j str,
    kind: datatype::Kind,
    json: Value<'j>,
) -> Result<Option<Cow<'j, str>>> {
    let is_boolean = kind == datatype::Kind::Boolean;
    Ok(Some(match json.kind() {
        Kind::Null => return Ok(None),
        Kind::Text if !is_boolean => json.text().into(),
        Kind::Unsigned | Kind::Signed if kind.is_numeric() => json.text().into(),
        Kind::Float if kind.is_numeric() => float_text(key(), kind, json.text())?,
        Kind::Bool if is_boolean => json.text().into(),
        _ if is_boolean => return Err(mismatch(key(), json, "a boolean")),
        _ => {
            return Err(mismatch(
                key(),
                json,
                if kind.is_numeric() { "a number" } else { "a string" },
            ));
        }
    }))
}

fn float_text<'j>(key: &str, kind: datatype::Kind, text: &'j str) -> Result<Cow<'j, str>> {
    let value = || text.parse().unwrap_or(f64::NAN);
    let text = if text.contains('e') { value().to_string().into() } else { Cow::from(text) };
    let is_vague_integer = kind.integer_range().is_some() && value().abs() >= 2f64.powi(53);
    if is_vague_integer || !(kind.is_float() || fits_double(&text)) {
        let problem = "may have lost digits as a JSON number; write it as a string";
        return Err(invalid(format!("{} {problem}", quoted(key))));
    }
    Ok(text)
}
