//! Rust values to and from the text of attributes and text-only elements.

use std::fmt::Write;

use fdt_xdr::datatype::{Kind, binary, number, temporal};
use fdt_xdr::text::alternatives;
use jiff::civil::{Date, DateTime, Time};

use crate::{Number, ParseValueError, Uuid, WithOffset};

pub trait Value: Sized {
    /// Whether every value is of its type and needs no escapes.
    const IS_PLAIN: bool = false;

    /// For the most common values, which are read without their text.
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
pub(super) trait Text {
    fn push_to(&self, kind: Kind, out: &mut String);
    fn held(&self) -> Option<&str>;
}

impl<T: Value> Text for T {
    fn push_to(&self, kind: Kind, out: &mut String) {
        self.write(kind, out);
    }

    fn held(&self) -> Option<&str> {
        self.as_text()
    }
}

/// A default that has no literal in Rust.
pub fn constant<T: Value>(kind: Kind, text: &str) -> T {
    T::parse(text, kind).expect("the generator checks every default against its type")
}

pub fn unlisted(text: &str, values: &[&str]) -> ParseValueError {
    ParseValueError::new(text, &alternatives(values))
}

macro_rules! values {
    ($($type:ty: plain $plain:literal, $(from $from:expr,)? |$text:ident| $parse:expr, |$value:ident, $out:ident| $push:expr;)*) => {$(
        impl Value for $type {
            const IS_PLAIN: bool = $plain;
            $(const FROM_UNSIGNED: Option<fn(u64) -> Option<Self>> = Some($from);)?

            #[inline]
            fn parse($text: &str, _: Kind) -> Option<Self> {
                $parse
            }

            #[inline]
            fn write(&self, _: Kind, $out: &mut String) {
                let $value = self;
                $push;
            }
        }
    )*};
}

macro_rules! integers {
    ($($unsigned:ty)*, $($signed:ty)*) => {
        values! {
            $($unsigned: plain true, from |number| number.try_into().ok(),
                |text| number::parse_unsigned(text).and_then(|n| Self::try_from(n).ok()),
                |value, out| out.push_str(itoa::Buffer::new().format(*value));)*
            $($signed: plain true, |text| text.parse().ok(),
                |value, out| out.push_str(itoa::Buffer::new().format(*value));)*
        }
    };
}
integers!(u8 u16 u32 u64, i8 i16 i32 i64);

values! {
    bool: plain true, |text| Some(matches!(text, "1" | "true")), |value, out| out.push(if *value { '1' } else { '0' });
    Uuid: plain true, |text| binary::parse_uuid(text).map(Uuid::from_bytes),
        |value, out| out.push_str(value.hyphenated().encode_upper(&mut Uuid::encode_buffer()));
    char: plain false, |text| text.chars().next(), |value, out| out.push(*value);
    f32: plain false, |text| text.parse().ok(), |value, out| _ = write!(out, "{value}");
    f64: plain false, |text| text.parse().ok(), |value, out| _ = write!(out, "{value}");
    Number: plain false, |text| text.parse().ok(), |value, out| out.push_str(value.as_str());
    Date: plain false, |text| temporal::parse_date(text), |value, out| _ = write!(out, "{value}");
    Time: plain false, |text| temporal::parse_time(text).map(|time| time.local), |value, out| _ = write!(out, "{value}");
    DateTime: plain false, |text| temporal::parse_date_time(text).map(|time| time.local), |value, out| _ = write!(out, "{value}");
    WithOffset<Time>: plain false, |text| temporal::parse_time(text), |value, out| _ = write!(out, "{value}");
    WithOffset<DateTime>: plain false, |text| temporal::parse_date_time(text), |value, out| _ = write!(out, "{value}");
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
            // In quotes it fails the check, instead of reading back as more or fewer tokens.
            let quote =
                if token.split_ascii_whitespace().next() == Some(token) { "" } else { "\"" };
            out.extend([quote, token, quote]);
        }
    }
}
