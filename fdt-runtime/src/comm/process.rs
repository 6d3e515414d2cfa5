//! Process values to and from bytes, by a channel's `fdt:dataType`.

use std::fmt;

use fdt_xdr::text::{printable, quoted};
use jiff::civil::Date;

use super::DataError;
use crate::base::data_types::{BitEnumeratorEntries, DataType, EnumeratorEntries};

/// The value of a channel.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Of `byte`, `unsigned`, `index`, `enumerator` and `bitEnumerator`.
    Unsigned(u64),
    /// Of `int`.
    Signed(i64),
    /// Of `float` and `double`. A device reports a missing value as NaN.
    Float(f64),
    /// Of `ascii`, `password` and `packedAscii`, without the padding at its end.
    Text(String),
    /// Of HART's three-byte `date`.
    Date(Date),
    /// Of every other type, whose layout the annexes do not give.
    Bytes(Vec<u8>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(value) => value.fmt(f),
            Self::Signed(value) => value.fmt(f),
            // What came as 32 bits is printed with no more digits than it had.
            Self::Float(value) if f64::from(*value as f32) == *value => (*value as f32).fmt(f),
            Self::Float(value) => value.fmt(f),
            Self::Text(text) => f.pad(&printable(text)),
            Self::Date(date) => date.fmt(f),
            Self::Bytes(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}")),
        }
    }
}

/// A channel's value, with what its description says about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The `fdt:id` of the channel.
    pub channel: String,
    /// The value.
    pub value: Value,
    /// The name of the value, and the names of its set bits, where the channel has them.
    pub names: Vec<String>,
    /// The name of the unit, if the channel that holds it came with the same data.
    pub unit: Option<String>,
}

/// What channels of all protocols say about their value.
pub(super) struct Layout<'c> {
    pub id: &'c str,
    pub data_type: &'c DataType,
    pub bits: usize,
    pub names: Option<&'c EnumeratorEntries>,
    pub bit_names: Option<&'c BitEnumeratorEntries>,
}

/// The bytes that cover a field, read as one big-endian number, hold it `offset % 8` bits above
/// their lowest. Returns the field in as few bytes as hold it.
pub(super) fn bit_field(
    data: &[u8],
    offset: u64,
    bits: usize,
    id: &str,
) -> Result<Vec<u8>, DataError> {
    let (start, shift) = (usize::try_from(offset / 8).unwrap_or(usize::MAX), (offset % 8) as usize);
    let end = start.saturating_add((shift + bits).div_ceil(8));
    let covering = &DataError::take(data, end, &format!("the channel {}", quoted(id)))?[start..];
    let higher = std::iter::once(0).chain(covering.iter().copied());
    let shifted: Vec<u8> = higher
        .zip(covering)
        .map(|(high, &low)| (u16::from_be_bytes([high, low]) >> shift) as u8)
        .collect();
    let mut field = shifted[shifted.len() - bits.div_ceil(8)..].to_vec();
    if let Some(top) = field.first_mut() {
        *top &= 0xFF >> ((8 - bits % 8) % 8);
    }
    Ok(field)
}

/// HART's six-bit characters, four to three bytes.
pub(super) fn unpack_ascii(bytes: &[u8]) -> String {
    let codes = bytes.chunks_exact(3).flat_map(|three| {
        let word = u32::from_be_bytes([0, three[0], three[1], three[2]]);
        [18, 12, 6, 0].map(|shift| (word >> shift) as u8 & 0x3F)
    });
    codes
        .map(|code| char::from(if code < 0x20 { code | 0x40 } else { code }))
        .collect::<String>()
        .trim_end()
        .into()
}

fn pack_ascii(text: &str, length: usize) -> Option<Vec<u8>> {
    let fits = length.is_multiple_of(3)
        && text.len() <= length / 3 * 4
        && text.bytes().all(|byte| (b' '..=b'_').contains(&byte));
    let padded = fits.then(|| format!("{text:<width$}", width = length / 3 * 4))?;
    let words = padded
        .as_bytes()
        .chunks(4)
        .map(|four| four.iter().fold(0, |word, byte| word << 6 | u32::from(byte & 0x3F)));
    Some(words.flat_map(|word| [16, 8, 0].map(|shift| (word >> shift) as u8)).collect())
}

impl Layout<'_> {
    fn is_unsigned(&self) -> bool {
        matches!(
            self.data_type,
            DataType::Byte
                | DataType::Unsigned
                | DataType::Index
                | DataType::Enumerator
                | DataType::BitEnumerator
        )
    }

    pub fn read(&self, data: &[u8], offset: u64) -> Result<Reading, DataError> {
        let value = self.decode(bit_field(data, offset, self.bits, self.id)?)?;
        let number = match value {
            Value::Unsigned(number) => Some(number),
            Value::Signed(number) => number.try_into().ok(),
            Value::Bytes(ref bytes) if bytes.len() <= 8 => Some(big_endian(bytes)),
            _ => None,
        };
        let names = self
            .names
            .iter()
            .flat_map(|names| &names.enumerator_entry)
            .filter(|entry| number == Some(entry.index.into()));
        let is_set = |bit| {
            number.and_then(|number| number.checked_shr(bit)).is_some_and(|rest| rest & 1 == 1)
        };
        let bit_names = self
            .bit_names
            .iter()
            .flat_map(|names| &names.enumerator_entry)
            .filter(|entry| is_set(entry.index));
        let names = names.chain(bit_names).map(|entry| entry.name.clone()).collect();
        Ok(Reading { channel: self.id.into(), value, names, unit: None })
    }

    fn decode(&self, bytes: Vec<u8>) -> Result<Value, DataError> {
        let invalid = |problem: String| {
            DataError::Invalid(format!("the channel {} {problem}", quoted(self.id)))
        };
        Ok(match (self.data_type, self.bits) {
            (_, 1..=64) if self.is_unsigned() => Value::Unsigned(big_endian(&bytes)),
            (DataType::Int, 1..=64) => {
                Value::Signed(((big_endian(&bytes) << (64 - self.bits)) as i64) >> (64 - self.bits))
            }
            (DataType::Float, 32) => Value::Float(f32::from_bits(big_endian(&bytes) as u32).into()),
            (DataType::Float | DataType::Double, 64) => {
                Value::Float(f64::from_bits(big_endian(&bytes)))
            }
            (DataType::PackedAscii, bits) if bits.is_multiple_of(24) => {
                Value::Text(unpack_ascii(&bytes))
            }
            (DataType::Ascii | DataType::Password, _) => Value::Text(
                bytes
                    .iter()
                    .map(|&byte| char::from(byte))
                    .collect::<String>()
                    .trim_end_matches(['\0', ' '])
                    .into(),
            ),
            (DataType::Date, 24) => {
                // Devices leave the date at zero until it is set, which is no reason to lose the reply.
                Date::new(1900 + i16::from(bytes[2]), bytes[1] as i8, bytes[0] as i8)
                    .map_or(Value::Bytes(bytes), Value::Date)
            }
            (
                DataType::Int
                | DataType::Float
                | DataType::Double
                | DataType::PackedAscii
                | DataType::Unsigned
                | DataType::Enumerator
                | DataType::Index,
                bits,
            ) => {
                return Err(invalid(format!("cannot be `{}` in {bits} bits", self.data_type)));
            }
            _ => Value::Bytes(bytes),
        })
    }

    /// For a field of whole bytes. An enumerator also takes its name.
    pub fn encode(&self, value: &Value) -> Result<Vec<u8>, DataError> {
        let length = self.bits / 8;
        let integer = |number: i128| {
            let range = match (self.data_type, self.bits) {
                (DataType::Int, 1..=64) => -(1 << (self.bits - 1))..1 << (self.bits - 1),
                (_, 1..=64) if self.is_unsigned() => 0..1i128 << self.bits,
                _ => return None,
            };
            range.contains(&number).then(|| number.to_be_bytes()[16 - length..].to_vec())
        };
        // A whole number that the float would round is refused.
        let float = |number: i128| match (self.data_type, length) {
            (DataType::Float, 4) => {
                (number as f32 as i128 == number).then(|| (number as f32).to_be_bytes().into())
            }
            _ => (number as f64 as i128 == number).then(|| (number as f64).to_be_bytes().into()),
        };
        let bytes = match (self.data_type, value) {
            (_, Value::Bytes(bytes)) => Some(bytes.clone()),
            (DataType::Float | DataType::Double, &Value::Unsigned(number)) => float(number.into()),
            (DataType::Float | DataType::Double, &Value::Signed(number)) => float(number.into()),
            (_, Value::Unsigned(number)) => integer((*number).into()),
            (_, Value::Signed(number)) => integer((*number).into()),
            (DataType::Float, Value::Float(number)) if length == 4 => Some(*number as f32)
                .filter(|narrow| narrow.is_finite() == number.is_finite())
                .map(|narrow| narrow.to_be_bytes().into()),
            (DataType::Float | DataType::Double, Value::Float(number)) => {
                Some(number.to_be_bytes().into())
            }
            (DataType::PackedAscii, Value::Text(text)) => pack_ascii(text, length),
            (DataType::Ascii | DataType::Password, Value::Text(text)) => {
                let padding =
                    std::iter::repeat_n('\0', length.saturating_sub(text.chars().count()));
                text.chars().chain(padding).map(|c| u8::try_from(c).ok()).collect()
            }
            (DataType::Date, Value::Date(date)) => u8::try_from(date.year() - 1900)
                .ok()
                .map(|year| vec![date.day() as u8, date.month() as u8, year]),
            (_, Value::Text(name)) => {
                let mut entries = self.names.iter().flat_map(|names| &names.enumerator_entry);
                entries
                    .find(|entry| entry.name == *name)
                    .and_then(|entry| integer(entry.index.into()))
            }
            _ => None,
        };
        bytes.filter(|bytes| bytes.len() == length).ok_or_else(|| {
            DataError::OutOfRange(format!(
                "{} does not fit the channel {}, which is `{}` in {length} bytes",
                quoted(&value.to_string()),
                quoted(self.id),
                self.data_type
            ))
        })
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// A name that a device sent: UTF-8 if it can be, or else Latin-1, up to the NUL that pads it.
pub(super) fn device_text(bytes: &[u8], may_be_utf8: bool) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let utf8 = str::from_utf8(bytes).ok().filter(|_| may_be_utf8).map(str::to_owned);
    let text = utf8.unwrap_or_else(|| bytes.iter().copied().map(char::from).collect());
    text.trim_end().replace(|c| !fdt_xdr::text::is_xml_char(c), "\u{FFFD}")
}
