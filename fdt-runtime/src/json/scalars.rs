//! The values of attributes and text-only elements as JSON scalars, in both directions.
//!
//! Many JSON parsers read every number as a double. So a number that would lose digits that way is
//! written as a string, and one that may have lost some is refused.

use std::borrow::Cow;
use std::str::FromStr;

use fdt_xdr::datatype::Kind as XdrType;
use fdt_xdr::datatype::number::is_short_and_canonical;
use fdt_xdr::text::quoted;

use super::expect::{invalid, mismatch};
use super::tape::{Kind, Tape, Value};
use crate::Result;

/// From 2^53 on, neighbouring integers share one double.
const FIRST_INEXACT_INTEGER: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Adds a valid value, given as its XML text.
#[inline]
pub(super) fn push(tape: &mut Tape, key: &str, xdr_type: XdrType, text: &str) {
    let (kind, text) = if xdr_type == XdrType::String {
        (Kind::Text, text)
    } else if text.is_empty() && !xdr_type.can_be_empty() {
        (Kind::Null, "")
    } else if xdr_type == XdrType::Boolean {
        (Kind::Bool, if matches!(text, "1" | "true") { "true" } else { "false" })
    } else if !xdr_type.is_numeric() {
        (Kind::Text, text)
    } else if is_short_and_canonical(text) {
        // Most numbers are like this, and need not be parsed.
        (if text.as_bytes().contains(&b'.') { Kind::Float } else { Kind::Unsigned }, text)
    } else {
        (number_kind(xdr_type, text), text)
    };
    tape.push_scalar(key, kind, text);
}

/// A number is written as one only if it reads back as the same text.
fn number_kind(xdr_type: XdrType, text: &str) -> Kind {
    if !text.starts_with(['0', '+']) && text.parse::<u64>().is_ok() {
        Kind::Unsigned
    } else if reads_back::<i64>(text) {
        Kind::Signed
    } else if (xdr_type.is_float() || fits_double(text)) && reads_back::<f64>(text) {
        Kind::Float
    } else {
        Kind::Text
    }
}

fn reads_back<T: FromStr + ToString>(text: &str) -> bool {
    text.parse().is_ok_and(|number: T| number.to_string() == text)
}

/// Whether every decimal number with this many significant digits survives as a double.
fn fits_double(number: &str) -> bool {
    let max_digits = f64::DIGITS as usize;
    number.len() <= max_digits
        || number.replace(['-', '.'], "").trim_matches('0').len() <= max_digits
}

/// The XML text of a value, or `None` for null. `name` gives what an error calls the value.
pub(super) fn xml_text<'j>(
    json: Value<'j>,
    xdr_type: XdrType,
    name: impl Fn() -> &'j str,
) -> Result<Option<Cow<'j, str>>> {
    let is_boolean = xdr_type == XdrType::Boolean;
    let text = match json.kind() {
        Kind::Null => return Ok(None),
        Kind::Bool if is_boolean => json.text().into(),
        Kind::Text if !is_boolean => json.text().into(),
        Kind::Unsigned | Kind::Signed if xdr_type.is_numeric() => json.text().into(),
        Kind::Float if xdr_type.is_numeric() => float_text(json.text(), xdr_type, name())?,
        _ => return Err(mismatch(name(), json, expected_kind(xdr_type))),
    };
    Ok(Some(text))
}

fn expected_kind(xdr_type: XdrType) -> &'static str {
    if xdr_type == XdrType::Boolean {
        "a boolean"
    } else if xdr_type.is_numeric() {
        "a number"
    } else {
        "a string"
    }
}

/// The text of a float from the tape, without an exponent. Fails if the number may have lost digits
/// that its XDR type could hold.
fn float_text<'j>(held: &'j str, xdr_type: XdrType, name: &str) -> Result<Cow<'j, str>> {
    let number = || held.parse().unwrap_or(f64::NAN);
    let text = if held.contains('e') { Cow::from(number().to_string()) } else { Cow::from(held) };

    let is_inexact_integer =
        xdr_type.integer_range().is_some() && number().abs() >= FIRST_INEXACT_INTEGER;
    let has_too_many_digits = !xdr_type.is_float() && !fits_double(&text);
    if is_inexact_integer || has_too_many_digits {
        let problem = "may have lost digits as a JSON number; write it as a string";
        return Err(invalid(format!("{} {problem}", quoted(name))));
    }
    Ok(text)
}
