//! Whether a variable can have a value.

use std::cmp::Ordering::{Greater, Less};
use std::ops::RangeInclusive;

use fdt_xdr::text::{alternatives, is_xml_char, quoted};

use super::value::Value;
use super::variable::{Range, Variable};
use crate::Number;
use crate::base::data_types::{DataType, EnumeratorEntry};

/// Packed ASCII is HART's code for short texts. It has only these characters, of six bits each.
const PACKED_ASCII: RangeInclusive<char> = ' '..='_';
const PACKED_ASCII_BITS: u64 = 6;

/// The bits of an integer whose variable states no length.
const DEFAULT_INTEGER_BITS: u64 = 64;
/// A longer integer counts as this long, so that its limits can be worked out in an `i128`.
const MAX_INTEGER_BITS: u64 = 126;

/// What sort of value a variable holds.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Text,
    Time,
    Bytes,
    Enumerator,
    Bits,
    Structure,
}

impl Kind {
    fn of(value: &Value) -> Self {
        match value {
            Value::Number(_) => Self::Number,
            Value::Text(_) | Value::Display(_) => Self::Text,
            Value::Time(_) => Self::Time,
            Value::Bytes(_) => Self::Bytes,
            Value::Enumerator(_) => Self::Enumerator,
            Value::Bits(_) => Self::Bits,
            Value::Structure { .. } => Self::Structure,
        }
    }

    fn named_by(data_type: &DataType) -> Option<Self> {
        use DataType::*;
        Some(match data_type {
            Byte | Float | Double | Int | Unsigned | Index => Self::Number,
            Ascii | PackedAscii | Password => Self::Text,
            Date | Time | DateAndTime => Self::Time,
            Binary => Self::Bytes,
            Enumerator => Self::Enumerator,
            BitEnumerator => Self::Bits,
            Structured => Self::Structure,
            _ => return None,
        })
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Text => "a text",
            Self::Time => "a time",
            Self::Bytes => "bytes",
            Self::Enumerator => "an enumerator",
            Self::Bits => "bits",
            Self::Structure => "a structure",
        }
    }
}

/// The value in the form that the variable has, or what is wrong with it.
pub(super) fn fitting(variable: &Variable, value: Value) -> Result<Value, String> {
    let value = converted(variable, value)?;
    check_kind(variable, &value)?;
    if !value.to_string().chars().all(is_xml_char) {
        return Err("the text has a character that XML cannot hold".into());
    }
    check_size(variable, &value)?;
    check_choices(variable, &value)?;
    check_ranges(variable, &value)?;
    Ok(value)
}

fn stated_kind(variable: &Variable) -> Option<Kind> {
    variable.data_type.as_ref().and_then(Kind::named_by)
}

/// The kind of the variable's present value, or else of its type.
fn held_kind(variable: &Variable) -> Option<Kind> {
    variable.value.as_ref().map(Kind::of).or(stated_kind(variable))
}

/// Looks up an enumerator's entry by its index or name, and turns a text into a display string or
/// back, whichever the variable holds.
fn converted(variable: &Variable, value: Value) -> Result<Value, String> {
    let held = held_kind(variable);
    let takes_entry = held == Some(Kind::Enumerator) && !variable.choices.is_empty();
    let is_displayed = matches!(variable.value, Some(Value::Display(_)));
    Ok(match value {
        Value::Number(index) if takes_entry => {
            find_choice(variable, |choice| Number::from(choice.index) == index)?.clone().into()
        }
        Value::Text(name) if takes_entry => {
            find_choice(variable, |choice| choice.name == name)?.clone().into()
        }
        Value::Text(text) | Value::Display(text) if is_displayed => Value::Display(text),
        Value::Display(text) if held.is_some() => Value::Text(text),
        other => other,
    })
}

fn find_choice(
    variable: &Variable,
    is_wanted: impl Fn(&EnumeratorEntry) -> bool,
) -> Result<&EnumeratorEntry, String> {
    variable.choices.iter().find(|choice| is_wanted(choice)).ok_or_else(|| {
        let names = variable.choices.iter().map(|choice| &choice.name);
        format!("expected {}", alternatives(names))
    })
}

fn check_kind(variable: &Variable, value: &Value) -> Result<(), String> {
    let Some(held) = held_kind(variable) else { return Ok(()) };
    // DTMs do not always write the kind of value that goes with their type, so either will do.
    let kind = Kind::of(value);
    if kind == held || Some(kind) == stated_kind(variable) {
        return Ok(());
    }
    Err(format!("it holds {}, not {}", held.in_words(), kind.in_words()))
}

fn check_size(variable: &Variable, value: &Value) -> Result<(), String> {
    let room_in_bytes = variable.bit_length.map(|bits| bits.div_ceil(8));
    match value {
        Value::Number(number) => check_number(variable, number),
        Value::Text(text) if variable.data_type == Some(DataType::PackedAscii) => {
            if let Some(other) = text.chars().find(|character| !PACKED_ASCII.contains(character)) {
                return Err(format!("packed ASCII has no {}", quoted(&other.to_string())));
            }
            let room = variable.bit_length.map(|bits| bits / PACKED_ASCII_BITS);
            check_room(text.len(), room, "characters")
        }
        Value::Text(text) if stated_kind(variable) == Some(Kind::Text) => {
            check_room(text.chars().count(), room_in_bytes, "characters")
        }
        Value::Bytes(bytes) | Value::Structure { bytes, .. } => {
            check_room(bytes.len(), room_in_bytes, "bytes")
        }
        _ => Ok(()),
    }
}

fn check_room(count: usize, room: Option<u64>, units: &str) -> Result<(), String> {
    match room {
        Some(room) if count as u64 > room => {
            Err(format!("it has room for {room} {units}, not {count}"))
        }
        _ => Ok(()),
    }
}

fn check_number(variable: &Variable, number: &Number) -> Result<(), String> {
    let bits_or = |default| variable.bit_length.unwrap_or(default).clamp(1, MAX_INTEGER_BITS);
    match variable.data_type {
        Some(DataType::Int) => {
            let half = 1 << (bits_or(DEFAULT_INTEGER_BITS) - 1);
            check_integer(number, -half, half - 1)
        }
        Some(DataType::Unsigned | DataType::Index | DataType::Enumerator) => {
            check_integer(number, 0, (1 << bits_or(DEFAULT_INTEGER_BITS)) - 1)
        }
        Some(DataType::Byte) => check_integer(number, 0, (1 << bits_or(8)) - 1),
        Some(DataType::Float) if bits_or(32) <= 32 && (number.to_f64() as f32).is_infinite() => {
            Err("the number is too large for a float".into())
        }
        _ => Ok(()),
    }
}

fn check_integer(number: &Number, min: i128, max: i128) -> Result<(), String> {
    if number.as_str().parse().is_ok_and(|integer| (min..=max).contains(&integer)) {
        return Ok(());
    }
    Err(format!("{number} is not a whole number from {min} to {max}"))
}

/// If the variable lists its choices, each entry of the value must be one of them.
fn check_choices(variable: &Variable, value: &Value) -> Result<(), String> {
    if variable.choices.is_empty() {
        return Ok(());
    }
    let entries = match value {
        Value::Enumerator(entry) => std::slice::from_ref(entry),
        Value::Bits(entries) => entries,
        _ => &[],
    };
    for entry in entries {
        find_choice(variable, |choice| choice.index == entry.index && choice.name == entry.name)?;
    }
    Ok(())
}

fn check_ranges(variable: &Variable, value: &Value) -> Result<(), String> {
    let ranges = &variable.ranges;
    if ranges.is_empty() || ranges.iter().any(|range| admits(range, value)) {
        return Ok(());
    }
    let expected: Vec<_> = ranges.iter().map(range_in_words).collect();
    Err(format!("{value} is out of range; expected {}", expected.join(", or ")))
}

/// An end that cannot be compared with the value is no limit.
fn admits(range: &Range, value: &Value) -> bool {
    let is_below = range.min.as_ref().is_some_and(|min| value.compare(min) == Some(Less));
    let is_above = range.max.as_ref().is_some_and(|max| value.compare(max) == Some(Greater));
    !is_below && !is_above
}

fn range_in_words(range: &Range) -> String {
    match (&range.min, &range.max) {
        (Some(min), Some(max)) if min == max => min.to_string(),
        (Some(min), Some(max)) => format!("{min} to {max}"),
        (Some(min), None) => format!("at least {min}"),
        (None, Some(max)) => format!("at most {max}"),
        // Such a range admits every value, and is never reported.
        (None, None) => String::new(),
    }
}
