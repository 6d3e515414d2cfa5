//! Values at and past the edges of each datatype, in spellings that every validator knows.

use fastrand::Rng;
use fdt_runtime::Code;
use fdt_xdr::datatype::{Datatype, Kind, binary};

use super::random;

/// A length limit above this is not tried.
const MAX_LENGTH: usize = 100_000;

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}

fn encoded(kind: Kind, bytes: &[u8]) -> String {
    let mut text = String::new();
    if kind == Kind::Hex {
        binary::push_hex(&mut text, bytes)
    } else {
        binary::push_base64(&mut text, bytes)
    }
    text
}

fn of_length(kind: Kind, length: usize) -> Option<String> {
    (length <= MAX_LENGTH).then_some(())?;
    Some(if kind.is_binary() {
        encoded(kind, &vec![0xA5; length])
    } else {
        if kind.is_numeric() { "1" } else { "a" }.repeat(length)
    })
}

/// Microsoft's validator measures binary values by their text, and we by their bytes.
fn is_valid_for_both(datatype: &Datatype, text: &str) -> bool {
    let as_text = Datatype {
        min_length: datatype.min_length,
        max_length: datatype.max_length,
        ..Datatype::default()
    };
    datatype.check(text).is_ok() && as_text.check(text).is_ok()
}

pub(super) fn boundaries(datatype: &Datatype) -> Vec<String> {
    let mut values = match datatype.kind {
        Kind::String => strings(&["", "<&>\"' äß€"]),
        Kind::Boolean => strings(&["0", "1"]),
        Kind::Char => strings(&["a", "<", "€"]),
        Kind::Enumeration => datatype.values.clone(),
        Kind::Number | Kind::Float | Kind::R8 => {
            strings(&["0", "-1.5", "1.7976931348623157e308", "5e-324"])
        }
        Kind::R4 => strings(&["0", "-1.5", "3.4e38"]),
        Kind::Decimal => strings(&["0", "-1.5", "999999999999999999.999999"]),
        Kind::Fixed => strings(&["0", "-99999999999999.9999", "99999999999999.9999"]),
        Kind::Date => strings(&["0001-01-01", "2024-02-29", "9999-12-31"]),
        Kind::DateTime => strings(&["0001-01-01T00:00:00", "9999-12-31T23:59:59.999"]),
        Kind::DateTimeTz => strings(&[
            "2024-02-29T00:00:00Z",
            "2024-02-29T23:59:59-12:00",
            "2024-02-29T12:00:00+14:00",
        ]),
        Kind::Time => strings(&["00:00:00", "23:59:59.999"]),
        Kind::TimeTz => strings(&["00:00:00Z", "23:59:59+14:00"]),
        Kind::Hex | Kind::Base64 => {
            [&[][..], &[0], &[0, 0xFF]].map(|bytes| encoded(datatype.kind, bytes)).into()
        }
        Kind::Uuid => strings(&[
            "00000000-0000-0000-0000-000000000000",
            "FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF",
        ]),
        Kind::Uri => strings(&["a", "urn:example:a?b=c&d#e"]),
        Kind::Id | Kind::Idref | Kind::Idrefs | Kind::Notation => strings(&["name"]),
        Kind::Nmtoken => strings(&["a", "1.a-b_c"]),
        Kind::Nmtokens => strings(&["a", "1 b-c"]),
        // Entities need a DTD.
        other => other
            .integer_range()
            .iter()
            .flat_map(|range| [range.start(), range.end()])
            .map(i128::to_string)
            .collect(),
    };
    let halves = datatype.max_length.filter(|_| datatype.kind.is_binary()).map(|max| max / 2);
    let lengths = [datatype.min_length, datatype.max_length, halves].into_iter().flatten();
    values.extend(lengths.filter_map(|length| of_length(datatype.kind, length)));
    let mut seen = std::collections::HashSet::new();
    values.retain(|value| is_valid_for_both(datatype, value) && seen.insert(value.clone()));
    values
}

/// `None` if the type has no value.
pub(super) fn random(datatype: &Datatype, rng: &mut Rng) -> Option<String> {
    let bytes = |rng: &mut Rng, count| {
        std::iter::repeat_with(|| rng.u8(..)).take(count).collect::<Vec<_>>()
    };
    let date = |rng: &mut Rng| {
        format!("{}-{:02}-{:02}", rng.u16(1990..2040), rng.u8(1..=12), rng.u8(1..=28))
    };
    let time =
        |rng: &mut Rng| format!("{:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60));
    let length = 1 + random::below(rng, 9);
    let candidate = match datatype.kind {
        Kind::String => {
            let alphabet: Vec<char> = "abcdefghKLMNOP0123456789-_./&<>\"'ü°".chars().collect();
            let word = |rng: &mut Rng| {
                (0..length)
                    .map(|_| alphabet[random::below(rng, alphabet.len())])
                    .collect::<String>()
            };
            if rng.u8(..4) == 0 { format!("{} {}", word(rng), word(rng)) } else { word(rng) }
        }
        Kind::Number | Kind::Decimal | Kind::Fixed | Kind::Float | Kind::R4 | Kind::R8 => {
            (f64::from(rng.i16(..)) / 100.0).to_string()
        }
        Kind::Date => date(rng),
        Kind::DateTime | Kind::DateTimeTz => format!("{}T{}", date(rng), time(rng)),
        Kind::Time | Kind::TimeTz => time(rng),
        Kind::Hex | Kind::Base64 => encoded(datatype.kind, &bytes(rng, length)),
        Kind::Uuid => format!("{:X}", fdt_runtime::Uuid::from_u128(rng.u128(..))),
        other => match other.integer_range() {
            Some(range) => (rng.i128(range) >> rng.u8(..8)).to_string(),
            None => return random::choice(rng, boundaries(datatype)),
        },
    };
    Some(candidate)
        .filter(|text| is_valid_for_both(datatype, text))
        .or_else(|| random::choice(rng, boundaries(datatype)))
}

/// Values that break one rule each. Empty ones are left out: Microsoft's validator skips those.
pub(super) fn violations(datatype: &Datatype) -> Vec<(String, Code)> {
    let malformed = match datatype.kind {
        Kind::String | Kind::Uri | Kind::Notation | Kind::Entity | Kind::Entities => Vec::new(),
        Kind::Enumeration => return vec![("unlisted.value".into(), Code::UnlistedValue)],
        Kind::Idref | Kind::Idrefs => {
            return vec![
                ("1st".into(), Code::InvalidValue),
                ("nowhere".into(), Code::UnresolvedIdref),
            ];
        }
        Kind::Boolean => strings(&["2", "yes"]),
        Kind::Char => strings(&["ab"]),
        Kind::Number | Kind::Float | Kind::R4 | Kind::R8 => strings(&["1,5", "INF", "NaN"]),
        Kind::Decimal => strings(&["1,5", "1e3"]),
        Kind::Fixed => strings(&["1,5", "0.12345"]),
        Kind::Date | Kind::DateTime | Kind::DateTimeTz => strings(&["2023-02-29", "31.12.2023"]),
        Kind::Time | Kind::TimeTz => strings(&["25:00:00", "12:60:00"]),
        Kind::Hex => strings(&["ABC", "0G"]),
        Kind::Base64 => strings(&["QQ"]),
        Kind::Uuid => strings(&[
            "00000000-0000-0000-0000-00000000000",
            "G0000000-0000-0000-0000-000000000000",
        ]),
        Kind::Id => strings(&["1st"]),
        Kind::Nmtoken | Kind::Nmtokens => strings(&["a,b"]),
        other => other
            .integer_range()
            .iter()
            .flat_map(|range| {
                [(range.start() - 1).to_string(), (range.end() + 1).to_string(), "1.5".into()]
            })
            .collect(),
    };
    let lengths = [
        datatype.min_length.and_then(|min| min.checked_sub(1)),
        datatype.max_length.and_then(|max| max.checked_add(1)),
    ];
    let lengths =
        lengths.into_iter().flatten().filter(|&length| length > 0 && !datatype.kind.is_binary());
    let misfits = lengths
        .filter_map(|length| of_length(datatype.kind, length))
        .map(|value| (value, Code::ValueLength));
    malformed.into_iter().map(|value| (value, Code::InvalidValue)).chain(misfits).collect()
}
