//! Rust values to and from the text of attributes and text-only elements.

use std::fmt::Write;

use fdt_xdr::datatype::{Kind, binary, number, temporal};
use fdt_xdr::text::alternatives;
use jiff::civil::{Date, DateTime, Time};

use crate::{Number, ParseValueError, Uuid, WithOffset};

pub trait Value: Sized {
    /// Whether every value is of its type and needs no escapes.
    const IS_PLAIN: bool = false;

    /// For unsigned integers, which the engine mostly has as numbers already.
    const FROM_UNSIGNED: Option<fn(u64) -> Option<Self>> = None;

    /// Parses text that the engine has checked and trimmed.
    fn parse(text: &str, kind: Kind) -> Option<Self>;

    /// Appends the text, without escapes.
    fn write(&self, kind: Kind, out: &mut String);

    /// The text, if the value holds it already.
    #[inline]
    fn as_text(&self) -> Option<&str> {
        None
    }
}

/// The writing half of a [`Value`], so that the writer is not compiled once for each.
pub(super) trait AnyValue {
    /// Appends the text, without escapes.
    fn push_to(&self, kind: Kind, out: &mut String);

    /// The text. A value that does not hold it already puts it into `scratch`.
    fn text<'v>(&'v self, kind: Kind, scratch: &'v mut String) -> &'v str;
}

impl<T: Value> AnyValue for T {
    fn push_to(&self, kind: Kind, out: &mut String) {
        self.write(kind, out);
    }

    fn text<'v>(&'v self, kind: Kind, scratch: &'v mut String) -> &'v str {
        if let Some(text) = self.as_text() {
            return text;
        }
        scratch.clear();
        self.write(kind, scratch);
        scratch
    }
}

/// A default that has no literal in Rust.
pub fn constant<T: Value>(kind: Kind, text: &str) -> T {
    T::parse(text, kind).expect("the generator checks every default against its type")
}

/// The error for a text that is none of an enumeration's values.
pub fn unlisted(text: &str, values: &[&str]) -> ParseValueError {
    ParseValueError::new(text, &alternatives(values))
}

macro_rules! unsigned_values {
    ($($type:ty),*) => {$(
        impl Value for $type {
            const IS_PLAIN: bool = true;
            const FROM_UNSIGNED: Option<fn(u64) -> Option<Self>> = Some(|number| number.try_into().ok());

            #[inline]
            fn parse(text: &str, _: Kind) -> Option<Self> {
                number::parse_unsigned(text)?.try_into().ok()
            }

            #[inline]
            fn write(&self, _: Kind, out: &mut String) {
                out.push_str(itoa::Buffer::new().format(*self));
            }
        }
    )*};
}

unsigned_values!(u8, u16, u32, u64);

macro_rules! signed_values {
    ($($type:ty),*) => {$(
        impl Value for $type {
            const IS_PLAIN: bool = true;

            #[inline]
            fn parse(text: &str, _: Kind) -> Option<Self> {
                text.parse().ok()
            }

            #[inline]
            fn write(&self, _: Kind, out: &mut String) {
                out.push_str(itoa::Buffer::new().format(*self));
            }
        }
    )*};
}

signed_values!(i8, i16, i32, i64);

/// For types whose `Display` gives the text. Each comes with the function that parses it.
macro_rules! displayed_values {
    ($($type:ty => $parse:expr,)*) => {$(
        impl Value for $type {
            #[inline]
            fn parse(text: &str, _: Kind) -> Option<Self> {
                let parse: fn(&str) -> Option<Self> = $parse;
                parse(text)
            }

            #[inline]
            fn write(&self, _: Kind, out: &mut String) {
                _ = write!(out, "{self}");
            }
        }
    )*};
}

displayed_values! {
    char => |text| text.chars().next(),
    f32 => |text| text.parse().ok(),
    f64 => |text| text.parse().ok(),
    Date => temporal::parse_date,
    Time => |text| Some(temporal::parse_time(text)?.local),
    DateTime => |text| Some(temporal::parse_date_time(text)?.local),
    WithOffset<Time> => temporal::parse_time,
    WithOffset<DateTime> => temporal::parse_date_time,
}

impl Value for bool {
    const IS_PLAIN: bool = true;

    #[inline]
    fn parse(text: &str, _: Kind) -> Option<Self> {
        Some(matches!(text, "1" | "true"))
    }

    #[inline]
    fn write(&self, _: Kind, out: &mut String) {
        out.push(if *self { '1' } else { '0' });
    }
}

impl Value for Uuid {
    const IS_PLAIN: bool = true;

    #[inline]
    fn parse(text: &str, _: Kind) -> Option<Self> {
        binary::parse_uuid(text).map(Uuid::from_bytes)
    }

    #[inline]
    fn write(&self, _: Kind, out: &mut String) {
        out.push_str(self.hyphenated().encode_upper(&mut Uuid::encode_buffer()));
    }
}

impl Value for Number {
    #[inline]
    fn parse(text: &str, _: Kind) -> Option<Self> {
        text.parse().ok()
    }

    #[inline]
    fn write(&self, _: Kind, out: &mut String) {
        out.push_str(self.as_str());
    }
}

impl Value for String {
    #[inline]
    fn parse(text: &str, _: Kind) -> Option<Self> {
        Some(text.to_owned())
    }

    fn write(&self, _: Kind, out: &mut String) {
        out.push_str(self);
    }

    #[inline]
    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Value for Vec<u8> {
    const IS_PLAIN: bool = true;

    fn parse(text: &str, kind: Kind) -> Option<Self> {
        if kind == Kind::Hex { binary::decode_hex(text) } else { binary::decode_base64(text) }
    }

    fn write(&self, kind: Kind, out: &mut String) {
        if kind == Kind::Hex { binary::push_hex(out, self) } else { binary::push_base64(out, self) }
    }
}

impl Value for Vec<String> {
    fn parse(text: &str, _: Kind) -> Option<Self> {
        Some(text.split_ascii_whitespace().map(str::to_owned).collect())
    }

    fn write(&self, _: Kind, out: &mut String) {
        for (index, token) in self.iter().enumerate() {
            if index > 0 {
                out.push(' ');
            }
            // An empty token, or one with a blank, would read back as fewer or more tokens. In quotes
            // it fails the check instead.
            let is_one_word = token.split_ascii_whitespace().next() == Some(token);
            let quote = if is_one_word { "" } else { "\"" };
            out.extend([quote, token, quote]);
        }
    }
}
