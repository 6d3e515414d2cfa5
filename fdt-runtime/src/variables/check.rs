//! Whether a variable can have a value.

use std::cmp::Ordering::{Greater, Less};

use fdt_xdr::text::{alternatives, is_xml_char, quoted};

use super::{Range, Value, Variable};
use crate::Number;
use crate::base::data_types::{DataType, EnumeratorEntry};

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
        ["a number", "a text", "a time", "bytes", "an enumerator", "bits", "a structure"]
            [self as usize]
    }
}

/// The value in the form that the variable has, or what is wrong with it.
pub(super) fn fitting(variable: &Variable, value: Value) -> Result<Value, String> {
    // DTMs do not always use the form that goes with their type, so either will do.
    let stated = variable.data_type.as_ref().and_then(Kind::named_by);
    let kinds: Vec<_> = stated.into_iter().chain(variable.value.as_ref().map(Kind::of)).collect();
    let is_displayed = matches!(variable.value, Some(Value::Display(_)));
    let takes_entry = kinds.last() == Some(&Kind::Enumerator) && !variable.choices.is_empty();
    let value = match value {
        Value::Number(index) if takes_entry => {
            choice(variable, |own| Number::from(own.index) == index)?.into()
        }
        Value::Text(name) if takes_entry => choice(variable, |own| own.name == name)?.into(),
        Value::Text(text) | Value::Display(text) if is_displayed => Value::Display(text),
        Value::Display(text) if !kinds.is_empty() => Value::Text(text),
        other => other,
    };
    let kind = Kind::of(&value);
    if let Some(expected) = kinds.last().filter(|_| !kinds.contains(&kind)) {
        return Err(format!("it holds {}, not {}", expected.in_words(), kind.in_words()));
    } else if !value.to_string().chars().all(is_xml_char) {
        return Err("the text has a character that XML cannot hold".into());
    }
    size(variable, &value)?;
    let entries = match &value {
        Value::Enumerator(own) => std::slice::from_ref(own),
        Value::Bits(all) => all,
        _ => &[],
    };
    for entry in entries.iter().filter(|_| !variable.choices.is_empty()) {
        choice(variable, |own| (own.index, &own.name) == (entry.index, &entry.name))?;
    }
    range(variable, &value).map(|()| value)
}

fn choice(
    variable: &Variable,
    is_it: impl Fn(&EnumeratorEntry) -> bool,
) -> Result<EnumeratorEntry, String> {
    let found = variable.choices.iter().find(|own| is_it(own)).cloned();
    found.ok_or_else(|| {
        format!("expected {}", alternatives(variable.choices.iter().map(|own| &own.name)))
    })
}

fn size(variable: &Variable, value: &Value) -> Result<(), String> {
    let (data_type, bits) = (variable.data_type.as_ref(), variable.bit_length);
    let (count, each, what) = match value {
        Value::Number(own) => return number(own, data_type, bits),
        Value::Text(own) if data_type == Some(&DataType::PackedAscii) => {
            let other = own.chars().find(|c| !(' '..='_').contains(c));
            other.map_or(Ok(()), |c| {
                Err(format!("packed ASCII has no {}", quoted(&c.to_string())))
            })?;
            (own.len(), 6, "characters")
        }
        Value::Text(own) if data_type.and_then(Kind::named_by) == Some(Kind::Text) => {
            (own.chars().count(), 8, "characters")
        }
        Value::Bytes(bytes) | Value::Structure { bytes, .. } => (bytes.len(), 8, "bytes"),
        _ => return Ok(()),
    };
    match bits.map(|own| if each == 8 { own.div_ceil(8) } else { own / each }) {
        Some(most) if count as u64 > most => {
            Err(format!("it has room for {most} {what}, not {count}"))
        }
        _ => Ok(()),
    }
}

fn number(number: &Number, data_type: Option<&DataType>, bits: Option<u64>) -> Result<(), String> {
    let width = |usual| bits.unwrap_or(usual).clamp(1, 126);
    let (min, max) = match data_type {
        Some(DataType::Int) => (-1 << (width(64) - 1), (1_i128 << (width(64) - 1)) - 1),
        Some(DataType::Unsigned | DataType::Index | DataType::Enumerator) => {
            (0, (1 << width(64)) - 1)
        }
        Some(DataType::Byte) => (0, (1 << width(8)) - 1),
        Some(DataType::Float) if width(32) <= 32 && (number.to_f64() as f32).is_infinite() => {
            return Err("the number is too large for a float".into());
        }
        _ => return Ok(()),
    };
    let fits = number.as_str().parse().is_ok_and(|own| (min..=max).contains(&own));
    if fits { Ok(()) } else { Err(format!("{number} is not a whole number from {min} to {max}")) }
}

fn range(variable: &Variable, value: &Value) -> Result<(), String> {
    let order = |end: &Option<Value>| value.compare(end.as_ref()?);
    let excludes = |own: &Range| order(&own.min) == Some(Less) || order(&own.max) == Some(Greater);
    if variable.ranges.is_empty() || !variable.ranges.iter().all(excludes) {
        return Ok(());
    }
    let in_words = |own: &Range| match (&own.min, &own.max) {
        (Some(min), Some(max)) if min == max => min.to_string(),
        (Some(min), Some(max)) => format!("{min} to {max}"),
        (Some(min), None) => format!("at least {min}"),
        (None, max) => max.iter().map(|max| format!("at most {max}")).collect(),
    };
    let ranges: Vec<_> = variable.ranges.iter().map(in_words).collect();
    Err(format!("{value} is out of range; expected {}", ranges.join(", or ")))
}
