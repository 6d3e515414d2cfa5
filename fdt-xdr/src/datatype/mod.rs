//! XDR's datatypes, and the check of a text against one.

pub mod binary;
pub mod number;
pub mod temporal;

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::text::{alternatives, is_ncname, is_nmtoken, quoted, suggestion, trim};
use crate::{Code, Number};

macro_rules! kinds {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
        pub enum Kind {
            #[default]
            $($variant,)*
        }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Self::$variant,)*];

            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    String = "string", Boolean = "boolean", Char = "char", Enumeration = "enumeration",
    I1 = "i1", I2 = "i2", I4 = "i4", I8 = "i8", Int = "int",
    Ui1 = "ui1", Ui2 = "ui2", Ui4 = "ui4", Ui8 = "ui8",
    Number = "number", Decimal = "decimal", Fixed = "fixed.14.4",
    Float = "float", R4 = "r4", R8 = "r8",
    Date = "date", DateTime = "dateTime", DateTimeTz = "dateTime.tz", Time = "time", TimeTz = "time.tz",
    Hex = "bin.hex", Base64 = "bin.base64", Uuid = "uuid", Uri = "uri",
    Id = "id", Idref = "idref", Idrefs = "idrefs", Nmtoken = "nmtoken", Nmtokens = "nmtokens",
    Entity = "entity", Entities = "entities", Notation = "notation",
}

impl Kind {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    #[inline]
    pub const fn integer_range(self) -> Option<RangeInclusive<i128>> {
        Some(match self {
            Self::I1 => i8::MIN as i128..=i8::MAX as i128,
            Self::I2 => i16::MIN as i128..=i16::MAX as i128,
            Self::I4 | Self::Int => i32::MIN as i128..=i32::MAX as i128,
            Self::I8 => i64::MIN as i128..=i64::MAX as i128,
            Self::Ui1 => 0..=u8::MAX as i128,
            Self::Ui2 => 0..=u16::MAX as i128,
            Self::Ui4 => 0..=u32::MAX as i128,
            Self::Ui8 => 0..=u64::MAX as i128,
            _ => return None,
        })
    }

    pub const fn is_numeric(self) -> bool {
        self.integer_range().is_some()
            || matches!(
                self,
                Self::Number | Self::Decimal | Self::Fixed | Self::Float | Self::R4 | Self::R8
            )
    }

    pub const fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::R4 | Self::R8)
    }

    pub const fn is_binary(self) -> bool {
        matches!(self, Self::Hex | Self::Base64)
    }

    /// Whether the empty text is a value of the type.
    pub const fn can_be_empty(self) -> bool {
        matches!(self, Self::String | Self::Hex | Self::Base64)
    }

    /// Whether validity depends on the rest of the document.
    pub const fn is_id_related(self) -> bool {
        matches!(self, Self::Id | Self::Idref | Self::Idrefs)
    }

    /// The part of a text that counts: values other than strings, and a blank `char`, are trimmed.
    #[inline(always)]
    pub fn significant(self, text: &str) -> &str {
        match self {
            Self::String => text,
            Self::Char if text == " " => text,
            _ => trim(text),
        }
    }

    fn expectation(self) -> String {
        if let Some(range) = self.integer_range() {
            return format!("a whole number from {} to {}", range.start(), range.end());
        }
        match self {
            Self::Boolean => "`0`, `1`, `true` or `false`",
            Self::Char => "one character up to U+FFFF",
            Self::Number | Self::Float | Self::R4 | Self::R8 => {
                "a finite number such as `-1.5` or `2e3`"
            }
            Self::Decimal => "a number such as `-1.5`, without exponent and below 2^96",
            Self::Fixed => "a number with at most 18 digits, 4 of them after the point",
            Self::Date => "a date such as `2024-12-31`, without time or zone",
            Self::DateTime => "a date and time such as `2024-12-31T23:59:00`, without zone",
            Self::DateTimeTz => "a date and time such as `2024-12-31T23:59:00+01:00`",
            Self::Time => "a time such as `23:59:00`, without zone",
            Self::TimeTz => "a time such as `23:59:00+01:00`",
            Self::Hex => "pairs of hexadecimal digits",
            Self::Base64 => "padded base64",
            Self::Uuid => "a UUID of 32 hexadecimal digits, grouped 8-4-4-4-12",
            Self::Uri => "a URI",
            Self::Id | Self::Idref | Self::Notation => "an XML name without a colon",
            Self::Idrefs => "XML names without colons, separated by blanks",
            Self::Nmtoken => "one token of XML name characters",
            Self::Nmtokens => "tokens of XML name characters, separated by blanks",
            Self::Entity | Self::Entities => "an entity from a DTD, and DTDs are not read",
            _ => "a value",
        }
        .into()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Datatype {
    pub kind: Kind,
    /// The values of an enumeration, without repeats.
    pub values: Vec<String>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    /// An enumeration of a reconstruction, which may lack values.
    pub open: bool,
}

/// How a text fails its type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Syntax,
    Unlisted,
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
    #[inline(always)]
    pub fn check(&self, text: &str) -> Result<(), Fault> {
        let fits = match self.kind {
            Kind::String => true,
            Kind::Ui1 => number::parse_unsigned(text).is_some_and(|n| n <= u8::MAX.into()),
            Kind::Ui2 => number::parse_unsigned(text).is_some_and(|n| n <= u16::MAX.into()),
            Kind::Ui4 => number::parse_unsigned(text).is_some_and(|n| n <= u32::MAX.into()),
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

    fn fits_rarer_kind(&self, text: &str) -> bool {
        let all =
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
            Kind::DateTime => temporal::parse_date_time(text).is_some_and(|v| v.offset.is_none()),
            Kind::DateTimeTz => temporal::parse_date_time(text).is_some(),
            Kind::Time => temporal::parse_time(text).is_some_and(|v| v.offset.is_none()),
            Kind::TimeTz => temporal::parse_time(text).is_some(),
            Kind::Hex => binary::hex_length(text).is_some(),
            Kind::Base64 => binary::decode_base64(text).is_some(),
            Kind::Uuid => binary::is_uuid(text),
            Kind::Uri => !text.is_empty() && !text.contains("##"),
            Kind::Id | Kind::Idref | Kind::Notation => is_ncname(text),
            Kind::Idrefs => all(is_ncname),
            Kind::Nmtoken => is_nmtoken(text),
            Kind::Nmtokens => all(is_nmtoken),
            signed => signed
                .integer_range()
                .is_some_and(|range| text.parse::<i64>().is_ok_and(|n| range.contains(&n.into()))),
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
            return match self.max_length.filter(|&max| length > max) {
                Some(max) => format!("{found} has {length} {unit}, expected at most {max}"),
                None => {
                    let min = self.min_length.unwrap_or(0);
                    format!("{found} has {length} {unit}, expected at least {min}")
                }
            };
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
        let canonical =
            match self.kind {
                Kind::Boolean => text.parse::<bool>().ok().map(|value| u8::from(value).to_string()),
                Kind::Number | Kind::Decimal | Kind::Fixed => {
                    text.parse::<Number>().ok().map(|n| n.to_string())
                }
                Kind::Float | Kind::R8 => text.parse::<f64>().ok().map(|n| n.to_string()),
                Kind::R4 => text.parse::<f32>().ok().map(|n| n.to_string()),
                Kind::Date => temporal::parse_date(text).map(|date| date.to_string()),
                Kind::DateTime | Kind::DateTimeTz => {
                    temporal::parse_date_time(text).map(|v| v.to_string())
                }
                Kind::Time | Kind::TimeTz => temporal::parse_time(text).map(|v| v.to_string()),
                Kind::Hex => binary::decode_hex(text)
                    .map(|bytes| written(|out| binary::push_hex(out, &bytes))),
                Kind::Base64 => binary::decode_base64(text)
                    .map(|bytes| written(|out| binary::push_base64(out, &bytes))),
                Kind::Uuid => binary::parse_uuid(text)
                    .map(|bytes| written(|out| binary::push_uuid(out, &bytes))),
                Kind::Idrefs | Kind::Nmtokens => {
                    Some(text.split_ascii_whitespace().collect::<Vec<_>>().join(" "))
                }
                kind => kind.integer_range().and(text.parse::<i128>().ok()).map(|n| n.to_string()),
            };
        canonical.unwrap_or_else(|| text.to_owned())
    }

    /// The canonical spelling, unless a limit on the number of characters forbids it.
    #[inline]
    pub fn spelling<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let text = self.kind.significant(text);
        let is_canonical = match self.kind {
            Kind::String | Kind::Enumeration => true,
            kind => kind.is_numeric() && number::is_short_and_canonical(text),
        };
        let canonical = (!is_canonical).then(|| self.canonical(text));
        canonical.filter(|canonical| self.check(canonical).is_ok()).map_or(text.into(), Cow::Owned)
    }

    pub fn same_value(&self, a: &str, b: &str) -> bool {
        a == b || self.canonical(a) == self.canonical(b)
    }
}

pub fn explain_fixed(found: &str, fixed: &str) -> String {
    format!("found {}, but the schema fixes the value at {}", quoted(found), quoted(fixed))
}

fn written(write: impl FnOnce(&mut String)) -> String {
    let mut out = String::new();
    write(&mut out);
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
