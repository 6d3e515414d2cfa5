//! Process values to and from bytes, by a channel's `fdt:dataType`.

use std::fmt;

use fdt_xdr::text::{printable, quoted};
use jiff::civil::Date;

use super::DataError;
use super::text::{pack_ascii, pack_date, unpack_ascii, unpack_date};
use crate::base::data_types::{BitEnumeratorEntries, DataType, EnumeratorEntries};

/// The value of a channel.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A value of the type `byte`, `unsigned`, `index`, `enumerator` or `bitEnumerator`.
    Unsigned(u64),
    /// A value of the type `int`.
    Signed(i64),
    /// A value of the type `float` or `double`. A device reports a missing value as NaN.
    Float(f64),
    /// A value of the type `ascii`, `password` or `packedAscii`, without the padding at its end.
    Text(String),
    /// A value of HART's three-byte type `date`.
    Date(Date),
    /// A value of any other type, whose layout the annexes do not give.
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
            Self::Bytes(bytes) => {
                for byte in bytes {
                    write!(f, "{byte:02X}")?;
                }
                Ok(())
            }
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

/// Cuts a field of `bits` bits out of `data`, and returns it in as few bytes as hold it.
///
/// The field starts in byte `bit_offset / 8`. The bytes that cover it are read as one big-endian
/// number, in which the field lies `bit_offset % 8` bits above the lowest.
pub(super) fn bit_field(
    data: &[u8],
    bit_offset: u64,
    bits: usize,
    channel_id: &str,
) -> Result<Vec<u8>, DataError> {
    let start = usize::try_from(bit_offset / 8).unwrap_or(usize::MAX);
    let shift = (bit_offset % 8) as usize;
    let end = start.saturating_add((shift + bits).div_ceil(8));
    let what = format!("the channel {}", quoted(channel_id));
    let covering = &DataError::take(data, end, &what)?[start..];

    // Each byte takes the bits that are shifted out of the one before it.
    let preceding = std::iter::once(0).chain(covering.iter().copied());
    let shifted: Vec<u8> = preceding
        .zip(covering)
        .map(|(high, &low)| (u16::from_be_bytes([high, low]) >> shift) as u8)
        .collect();

    let mut field = shifted[shifted.len() - bits.div_ceil(8)..].to_vec();
    if let Some(top_byte) = field.first_mut() {
        let unused_bits = (8 - bits % 8) % 8;
        *top_byte &= 0xFF >> unused_bits;
    }
    Ok(field)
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

    fn byte_length(&self) -> usize {
        self.bits / 8
    }

    pub fn read(&self, data: &[u8], bit_offset: u64) -> Result<Reading, DataError> {
        let value = self.decode(bit_field(data, bit_offset, self.bits, self.id)?)?;
        let names = self.names_of(&value);
        Ok(Reading { channel: self.id.into(), value, names, unit: None })
    }

    /// The name of a value, and then the names of its set bits.
    fn names_of(&self, value: &Value) -> Vec<String> {
        let number = match value {
            Value::Unsigned(number) => *number,
            Value::Signed(number @ 0..) => number.unsigned_abs(),
            Value::Bytes(bytes) if bytes.len() <= 8 => big_endian(bytes),
            _ => return Vec::new(),
        };
        let is_set = |bit| number.checked_shr(bit).is_some_and(|rest| rest & 1 == 1);

        let value_entries = self.names.iter().flat_map(|names| &names.enumerator_entry);
        let bit_entries = self.bit_names.iter().flat_map(|names| &names.enumerator_entry);
        value_entries
            .filter(|entry| u64::from(entry.index) == number)
            .chain(bit_entries.filter(|entry| is_set(entry.index)))
            .map(|entry| entry.name.clone())
            .collect()
    }

    fn decode(&self, bytes: Vec<u8>) -> Result<Value, DataError> {
        Ok(match (self.data_type, self.bits) {
            (_, 1..=64) if self.is_unsigned() => Value::Unsigned(big_endian(&bytes)),
            (DataType::Int, 1..=64) => Value::Signed(sign_extended(big_endian(&bytes), self.bits)),
            (DataType::Float, 32) => Value::Float(f32::from_bits(big_endian(&bytes) as u32).into()),
            (DataType::Float | DataType::Double, 64) => {
                Value::Float(f64::from_bits(big_endian(&bytes)))
            }
            (DataType::PackedAscii, bits) if bits.is_multiple_of(24) => {
                Value::Text(unpack_ascii(&bytes))
            }
            (DataType::Ascii | DataType::Password, _) => {
                let padded: String = bytes.iter().copied().map(char::from).collect();
                Value::Text(padded.trim_end_matches(['\0', ' ']).into())
            }
            // Devices leave the date at zero until it is set, which is no reason to lose the reply.
            (DataType::Date, 24) => unpack_date(&bytes).map_or(Value::Bytes(bytes), Value::Date),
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
                return Err(DataError::Invalid(format!(
                    "the channel {} cannot be `{}` in {bits} bits",
                    quoted(self.id),
                    self.data_type
                )));
            }
            _ => Value::Bytes(bytes),
        })
    }

    /// The bytes of a value, for a field of whole bytes. An enumerator also takes its name.
    pub fn encode(&self, value: &Value) -> Result<Vec<u8>, DataError> {
        let bytes = match value {
            Value::Bytes(bytes) => Some(bytes.clone()),
            Value::Unsigned(number) => self.encode_whole_number((*number).into()),
            Value::Signed(number) => self.encode_whole_number((*number).into()),
            Value::Float(number) => self.encode_float(*number),
            Value::Text(text) => self.encode_text(text),
            Value::Date(date) if matches!(self.data_type, DataType::Date) => pack_date(*date),
            Value::Date(_) => None,
        };

        let length = self.byte_length();
        match bytes {
            Some(bytes) if bytes.len() == length => Ok(bytes),
            _ => Err(DataError::OutOfRange(format!(
                "{} does not fit the channel {}, which is `{}` in {length} bytes",
                quoted(&value.to_string()),
                quoted(self.id),
                self.data_type
            ))),
        }
    }

    /// A channel of floats takes a whole number only if it need not round it.
    fn encode_whole_number(&self, number: i128) -> Option<Vec<u8>> {
        match self.data_type {
            DataType::Float if self.byte_length() == 4 => {
                let float = number as f32;
                (float as i128 == number).then(|| float.to_be_bytes().into())
            }
            DataType::Float | DataType::Double => {
                let float = number as f64;
                (float as i128 == number).then(|| float.to_be_bytes().into())
            }
            _ => self.encode_integer(number),
        }
    }

    fn encode_integer(&self, number: i128) -> Option<Vec<u8>> {
        let range = match (self.data_type, self.bits) {
            (DataType::Int, 1..=64) => -(1 << (self.bits - 1))..1 << (self.bits - 1),
            (_, 1..=64) if self.is_unsigned() => 0..1i128 << self.bits,
            _ => return None,
        };
        if !range.contains(&number) {
            return None;
        }
        let bytes = number.to_be_bytes();
        Some(bytes[bytes.len() - self.byte_length()..].to_vec())
    }

    fn encode_float(&self, number: f64) -> Option<Vec<u8>> {
        match self.data_type {
            DataType::Float if self.byte_length() == 4 => {
                let narrow = number as f32;
                let overflows = narrow.is_finite() != number.is_finite();
                if overflows { None } else { Some(narrow.to_be_bytes().into()) }
            }
            DataType::Float | DataType::Double => Some(number.to_be_bytes().into()),
            _ => None,
        }
    }

    fn encode_text(&self, text: &str) -> Option<Vec<u8>> {
        match self.data_type {
            DataType::PackedAscii => pack_ascii(text, self.byte_length()),
            DataType::Ascii | DataType::Password => {
                let missing = self.byte_length().saturating_sub(text.chars().count());
                let padded = text.chars().chain(std::iter::repeat_n('\0', missing));
                padded.map(|character| u8::try_from(character).ok()).collect()
            }
            _ => {
                let entry = self.names?.enumerator_entry.iter().find(|entry| entry.name == text)?;
                self.encode_integer(entry.index.into())
            }
        }
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Reads the lowest `bits` bits as a number in two's complement.
fn sign_extended(number: u64, bits: usize) -> i64 {
    let unused_bits = 64 - bits;
    ((number << unused_bits) as i64) >> unused_bits
}
