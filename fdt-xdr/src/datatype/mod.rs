//! XDR's datatypes, and the check of a text against one.

pub mod binary;
mod kind;
pub mod number;
pub mod temporal;

use std::borrow::Cow;

pub use self::kind::Kind;
use crate::text::{alternatives, is_ncname, is_nmtoken, quoted, suggestion};
use crate::{Code, Number};

/// A kind of value, with the restrictions that a schema puts on it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Datatype {
    pub kind: Kind,
    /// The values of an enumeration, without repeats.
    pub values: Vec<String>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    /// Whether it is an enumeration of a reconstructed schema, whose list may lack values.
    pub open: bool,
}

/// How a text fails its type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Syntax,
    /// The enumeration does not list it.
    Unlisted,
    /// It has this length, which is outside the limits.
    Length(usize),
}

impl Fault {
    pub fn code(self) -> Code {
        match self {
            Self::Syntax => Code::InvalidValue,
            Self::Unlisted => Code::UnlistedValue,
            Self::Length(_) => Code::ValueLength,
        }
    }
}

impl Datatype {
    /// Checks the [significant](Kind::significant) part of a text.
    ///
    /// The commonest kinds are checked here, so that their checks are inlined into the reader.
    #[inline(always)]
    pub fn check(&self, text: &str) -> Result<(), Fault> {
        let fits = match self.kind {
            Kind::String => true,
            Kind::Ui1 => is_unsigned_up_to(u8::MAX.into(), text),
            Kind::Ui2 => is_unsigned_up_to(u16::MAX.into(), text),
            Kind::Ui4 => is_unsigned_up_to(u32::MAX.into(), text),
            Kind::Enumeration if self.values.iter().any(|value| value == text) => true,
            Kind::Enumeration if !text.is_empty() => return Err(Fault::Unlisted),
            _ => self.fits_rarer_kind(text),
        };
        if !fits {
            Err(Fault::Syntax)
        } else if self.has_length_limits() {
            self.check_length(text)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn has_length_limits(&self) -> bool {
        self.min_length.is_some() || self.max_length.is_some()
    }

    #[inline(never)]
    fn fits_rarer_kind(&self, text: &str) -> bool {
        let is_list_of =
            |test: fn(&str) -> bool| !text.is_empty() && text.split_ascii_whitespace().all(test);
        match self.kind {
            Kind::Boolean => matches!(text, "0" | "1" | "true" | "false"),
            Kind::Char => text.encode_utf16().count() == 1,
            Kind::Ui8 => number::parse_unsigned(text).is_some(),
            Kind::Float | Kind::R8 => number::is_finite(text),
            Kind::R4 => text.parse().is_ok_and(f32::is_finite),
            Kind::Number => number::is_number(text),
            Kind::Decimal => number::is_decimal(text),
            Kind::Fixed => number::is_fixed(text),
            Kind::Date => temporal::parse_date(text).is_some(),
            Kind::DateTime => {
                temporal::parse_date_time(text).is_some_and(|time| time.offset.is_none())
            }
            Kind::DateTimeTz => temporal::parse_date_time(text).is_some(),
            Kind::Time => temporal::parse_time(text).is_some_and(|time| time.offset.is_none()),
            Kind::TimeTz => temporal::parse_time(text).is_some(),
            Kind::Hex => binary::hex_length(text).is_some(),
            Kind::Base64 => binary::decode_base64(text).is_some(),
            Kind::Uuid => binary::is_uuid(text),
            Kind::Uri => !text.is_empty() && !text.contains("##"),
            Kind::Id | Kind::Idref | Kind::Notation => is_ncname(text),
            Kind::Idrefs => is_list_of(is_ncname),
            Kind::Nmtoken => is_nmtoken(text),
            Kind::Nmtokens => is_list_of(is_nmtoken),
            // What is left is a signed integer, or a kind that nothing fits.
            kind => {
                let Some(range) = kind.integer_range() else { return false };
                text.parse::<i64>().is_ok_and(|integer| range.contains(&integer.into()))
            }
        }
    }

    fn check_length(&self, text: &str) -> Result<(), Fault> {
        let length = match self.kind {
            Kind::Hex => binary::hex_length(text).unwrap_or(0),
            Kind::Base64 => binary::decode_base64(text).map_or(0, |bytes| bytes.len()),
            // Windows counts UTF-16 units.
            _ => text.encode_utf16().count(),
        };
        let allowed = self.min_length.unwrap_or(0)..=self.max_length.unwrap_or(usize::MAX);
        // Microsoft's validator measures no empty value.
        if length == 0 || allowed.contains(&length) { Ok(()) } else { Err(Fault::Length(length)) }
    }

    /// What was found and what was expected.
    pub fn explain(&self, fault: Fault, text: &str) -> String {
        let found = quoted(text);
        if let Fault::Length(length) = fault {
            let unit = if self.kind.is_binary() { "bytes" } else { "characters" };
            let expected = match self.max_length {
                Some(max) if length > max => format!("at most {max}"),
                _ => format!("at least {}", self.min_length.unwrap_or(0)),
            };
            return format!("{found} has {length} {unit}, expected {expected}");
        }
        if self.kind == Kind::Enumeration {
            let hint = suggestion(text, &self.values);
            return format!("found {found}, expected {}{hint}", alternatives(&self.values));
        }
        format!("found {found}, expected {} ({})", self.kind.expectation(), self.kind.name())
    }

    /// The one spelling in which a valid value is written.
    pub fn canonical(&self, text: &str) -> String {
        let text = self.kind.significant(text);
        respell(self.kind, text).unwrap_or_else(|| text.to_owned())
    }

    /// The canonical spelling, unless a limit on the number of characters forbids it.
    #[inline]
    pub fn spelling<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let text = self.kind.significant(text);
        let is_canonical = match self.kind {
            Kind::String | Kind::Enumeration => true,
            kind => kind.is_numeric() && number::is_short_and_canonical(text),
        };
        if is_canonical {
            return text.into();
        }
        let canonical = self.canonical(text);
        if self.check(&canonical).is_ok() { canonical.into() } else { text.into() }
    }

    /// Whether two texts are spellings of one value.
    pub fn same_value(&self, left: &str, right: &str) -> bool {
        left == right || self.canonical(left) == self.canonical(right)
    }
}

/// The message for a value other than the one that the schema fixes.
pub fn explain_fixed(found: &str, fixed: &str) -> String {
    format!("found {}, but the schema fixes the value at {}", quoted(found), quoted(fixed))
}

#[inline]
fn is_unsigned_up_to(max: u64, text: &str) -> bool {
    number::parse_unsigned(text).is_some_and(|integer| integer <= max)
}

/// Parses a value and writes it again. Returns `None` if the text is to stay as it is.
fn respell(kind: Kind, text: &str) -> Option<String> {
    Some(match kind {
        Kind::Boolean => u8::from(text.parse::<bool>().ok()?).to_string(),
        Kind::Number | Kind::Decimal | Kind::Fixed => text.parse::<Number>().ok()?.to_string(),
        Kind::Float | Kind::R8 => text.parse::<f64>().ok()?.to_string(),
        Kind::R4 => text.parse::<f32>().ok()?.to_string(),
        Kind::Date => temporal::parse_date(text)?.to_string(),
        Kind::DateTime | Kind::DateTimeTz => temporal::parse_date_time(text)?.to_string(),
        Kind::Time | Kind::TimeTz => temporal::parse_time(text)?.to_string(),
        Kind::Hex => written(binary::push_hex, &binary::decode_hex(text)?),
        Kind::Base64 => written(binary::push_base64, &binary::decode_base64(text)?),
        Kind::Uuid => written(binary::push_uuid, &binary::parse_uuid(text)?),
        Kind::Idrefs | Kind::Nmtokens => {
            text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
        }
        kind if kind.integer_range().is_some() => text.parse::<i128>().ok()?.to_string(),
        _ => return None,
    })
}

/// What `push` appends for these bytes, as a new string.
fn written<B: ?Sized>(push: fn(&mut String, &B), bytes: &B) -> String {
    let mut out = String::new();
    push(&mut out, bytes);
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn datatype(name: &str) -> Datatype {
        Datatype { kind: Kind::from_name(name).unwrap(), ..Datatype::default() }
    }

    #[test]
    fn accepted_spellings_have_one_canonical_form() {
        const UUID: &str = "0A1B2C3D-0000-4000-8000-00000000ABCD";
        for (name, text, canonical) in [
            ("boolean", "true", "1"),
            ("ui1", "005", "5"),
            ("i1", "+7", "7"),
            ("ui8", "18446744073709551615", "18446744073709551615"),
            ("number", "+001.500e2", "150"),
            ("number", "-12345678901234567890.5", "-12345678901234567890.5"),
            ("number", "-0.0", "0"),
            ("number", "25E-4", "0.0025"),
            ("float", ".5", "0.5"),
            ("fixed.14.4", "1.10000", "1.1"),
            ("date", "2019-3-2", "2019-03-02"),
            ("DATETIME", "2020-02-29", "2020-02-29T00:00:00"),
            ("dateTime.tz", "2020-02-29T01:02:03.50-06:30", "2020-02-29T01:02:03.5-06:30"),
            ("time.tz", "01:02:03+00:00", "01:02:03Z"),
            ("bin.hex", "ab cd", "ABCD"),
            ("bin.base64", "Q Q==", "QQ=="),
            ("uuid", "{0a1b2c3d-0000-4000-8000-00000000abcd}", UUID),
            ("uuid", "0a1b2c3d00004000800000000000abcd", UUID),
            ("nmtokens", "a  b:c", "a b:c"),
        ] {
            assert_eq!(datatype(name).check(text), Ok(()), "{name} {text}");
            assert_eq!(datatype(name).canonical(text), canonical, "{name} {text}");
        }
    }

    #[test]
    fn no_value_has_no_canonical_value() {
        for kind in Kind::ALL {
            assert_eq!(datatype(kind.name()).canonical(" ").trim(), "", "{kind:?}");
        }
    }

    #[test]
    fn near_misses_are_refused() {
        for (name, texts) in [
            ("boolean", &["-1", "True", ""][..]),
            ("ui1", &["256", "+1", "-0", "1.0", ""]),
            ("ui8", &["18446744073709551616"]),
            ("int", &["2147483648"]),
            ("float", &["INF", "NaN", "1e400", "1,5", ".", "-", "1.2.3"]),
            ("number", &["1e400", "1e-99999999999999999999", "e1", "1e"]),
            ("r4", &["1e39"]),
            ("decimal", &["1e3", "79228162514264337593543950336"]),
            ("fixed.14.4", &["1.12345"]),
            ("date", &["2019-02-29", "0000-01-01", "2001-01-01Z", "19-1-1"]),
            ("time", &["24:00:00", "10:00:60", "10:00:00x", "10:00", "10:00:00.", "10:00:00Z"]),
            ("bin.hex", &["zz", "abc"]),
            (
                "uuid",
                &["0a1b2c3d-0000-4000-8000-00000000abc", "0a1b2c3d0-000-4000-8000-00000000abcd"],
            ),
            ("id", &["1a", "a:b"]),
            ("char", &["ab", "😀"]),
            ("entity", &["a"]),
        ] {
            for text in texts {
                assert_eq!(datatype(name).check(text), Err(Fault::Syntax), "{name} {text}");
            }
        }
    }

    #[test]
    fn binary_lengths_count_bytes() {
        let two_bytes = Datatype { max_length: Some(2), ..datatype("bin.hex") };
        assert_eq!(two_bytes.check("AABB"), Ok(()));
        assert_eq!(two_bytes.check("AABBCC"), Err(Fault::Length(3)));
    }
}
