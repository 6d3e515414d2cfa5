//! What a variable can hold.

use std::cmp::Ordering;
use std::fmt;

use fdt_xdr::datatype::binary::push_hex;
use jiff::civil::DateTime;

use crate::base::data_types::EnumeratorEntry;
use crate::{Number, ParseValueError, WithOffset};

/// The value of a variable. It converts from Rust's numbers, strings and bytes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An exact decimal number.
    Number(Number),
    /// A text.
    Text(String),
    /// A date and time.
    Time(WithOffset<DateTime>),
    /// Bytes, which print in hexadecimal.
    Bytes(Vec<u8>),
    /// One entry of a list.
    Enumerator(EnumeratorEntry),
    /// The entries of the bits that are set.
    Bits(Vec<EnumeratorEntry>),
    /// Several values in one.
    Structure {
        /// The bytes of the whole structure.
        bytes: Vec<u8>,
        /// Each part as the DTM shows it.
        parts: Vec<String>,
    },
    /// A text that stands for a value of any type, as the DTM shows it.
    Display(String),
}

impl Value {
    /// The nearest float, if it is a number.
    pub fn to_f64(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number.to_f64()) } else { None }
    }

    /// Only numbers have an order, and times that either both state their offset or both do not.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(left), Self::Number(right)) => Some(left.cmp(right)),
            (Self::Time(left), Self::Time(right)) => compare_times(left, right),
            _ => None,
        }
    }
}

fn compare_times(left: &WithOffset<DateTime>, right: &WithOffset<DateTime>) -> Option<Ordering> {
    if left.offset.is_none() && right.offset.is_none() {
        return Some(left.local.cmp(&right.local));
    }
    let instant = |time: &WithOffset<DateTime>| time.offset?.to_timestamp(time.local).ok();
    Some(instant(left)?.cmp(&instant(right)?))
}

pub(super) fn hex(bytes: &[u8]) -> String {
    let mut text = String::new();
    push_hex(&mut text, bytes);
    text
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Number(number) => number.to_string(),
            Self::Time(time) => time.to_string(),
            Self::Text(text) | Self::Display(text) => text.clone(),
            Self::Enumerator(entry) => entry.name.clone(),
            Self::Bits(entries) => {
                entries.iter().map(|entry| &*entry.name).collect::<Vec<_>>().join(", ")
            }
            Self::Structure { parts, .. } if parts.iter().any(|part| !part.is_empty()) => {
                parts.join(", ")
            }
            Self::Bytes(bytes) | Self::Structure { bytes, .. } => hex(bytes),
        })
    }
}

/// Converts each of the types to that variant.
macro_rules! from {
    ($variant:ident: $($source:ty),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
from!(Number: u8, u16, u32, u64, i8, i16, i32, i64, Number);
from!(Text: &str, String);
from!(Bytes: &[u8], Vec<u8>);
from!(Time: WithOffset<DateTime>);
from!(Enumerator: EnumeratorEntry);

impl From<DateTime> for Value {
    fn from(value: DateTime) -> Self {
        Self::Time(WithOffset { local: value, offset: None })
    }
}

impl TryFrom<f64> for Value {
    type Error = ParseValueError;

    fn try_from(value: f64) -> Result<Self, Self::Error> {
        value.try_into().map(Self::Number)
    }
}
