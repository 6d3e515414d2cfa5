//! Values at and past the edges of each datatype, and random ones, in spellings that every validator
//! knows.

use std::collections::HashSet;

use fastrand::Rng;
use fdt_runtime::{Code, Uuid};
use fdt_xdr::datatype::{Datatype, Kind, binary};

use super::random;

/// A length limit above this is not tried.
const MAX_LENGTH: usize = 100_000;
/// The most characters of a random word, and the most bytes of a random binary value.
const MAX_RANDOM_LENGTH: usize = 9;
/// The characters of random words. They include those that XML escapes, and some beyond ASCII.
const ALPHABET: &str = "abcdefghKLMNOP0123456789-_./&<>\"'ü°";

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}

/// Bytes as a value of one of the two binary kinds.
fn encoded(kind: Kind, bytes: &[u8]) -> String {
    let mut text = String::new();
    if kind == Kind::Hex {
        binary::push_hex(&mut text, bytes);
    } else {
        binary::push_base64(&mut text, bytes);
    }
    text
}

/// A value of `length` characters, or of `length` bytes if the kind is binary.
fn of_length(kind: Kind, length: usize) -> Option<String> {
    if length > MAX_LENGTH {
        None
    } else if kind.is_binary() {
        Some(encoded(kind, &vec![0xA5; length]))
    } else if kind.is_numeric() {
        Some("1".repeat(length))
    } else {
        Some("a".repeat(length))
    }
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

/// The valid values at the edges of a type. Empty if the type has no value that can be made.
pub(super) fn boundaries(datatype: &Datatype) -> Vec<String> {
    let mut lengths = Vec::new();
    lengths.extend(datatype.min_length);
    lengths.extend(datatype.max_length);
    if let Some(max) = datatype.max_length
        && datatype.kind.is_binary()
    {
        // Half as many bytes also keep the limit where it is applied to their hex digits.
        lengths.push(max / 2);
    }

    let mut values = boundaries_of_kind(datatype);
    values.extend(lengths.into_iter().filter_map(|length| of_length(datatype.kind, length)));
    let mut seen = HashSet::new();
    values.retain(|value| is_valid_for_both(datatype, value) && seen.insert(value.clone()));
    values
}

/// The edges of a type apart from its length limits.
fn boundaries_of_kind(datatype: &Datatype) -> Vec<String> {
    let kind = datatype.kind;
    match kind {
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
            vec![encoded(kind, &[]), encoded(kind, &[0]), encoded(kind, &[0, 0xFF])]
        }
        Kind::Uuid => strings(&[
            "00000000-0000-0000-0000-000000000000",
            "FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF",
        ]),
        Kind::Uri => strings(&["a", "urn:example:a?b=c&d#e"]),
        Kind::Id | Kind::Idref | Kind::Idrefs | Kind::Notation => strings(&["name"]),
        Kind::Nmtoken => strings(&["a", "1.a-b_c"]),
        Kind::Nmtokens => strings(&["a", "1 b-c"]),
        _ => match kind.integer_range() {
            Some(range) => vec![range.start().to_string(), range.end().to_string()],
            // Only entities are left, and they need a DTD.
            None => Vec::new(),
        },
    }
}

/// A valid value that is not empty, and does not mean the same as `excluded`.
pub(super) fn other_than(datatype: &Datatype, excluded: &str) -> Option<String> {
    boundaries(datatype)
        .into_iter()
        .find(|value| !value.is_empty() && !datatype.same_value(value, excluded))
}

/// A random valid value. `None` if the type has no value that can be made.
pub(super) fn random(datatype: &Datatype, rng: &mut Rng) -> Option<String> {
    if let Some(text) = random_of_kind(datatype.kind, rng)
        && is_valid_for_both(datatype, &text)
    {
        return Some(text);
    }
    random::choice(rng, boundaries(datatype))
}

/// A random value of a kind, whatever the length limits. `None` for the kinds that only take one of
/// their boundaries.
fn random_of_kind(kind: Kind, rng: &mut Rng) -> Option<String> {
    let length = 1 + random::below(rng, MAX_RANDOM_LENGTH);
    let text = match kind {
        Kind::String => {
            let has_two_words = rng.u8(..4) == 0;
            if has_two_words {
                format!("{} {}", random_word(rng, length), random_word(rng, length))
            } else {
                random_word(rng, length)
            }
        }
        Kind::Number | Kind::Decimal | Kind::Fixed | Kind::Float | Kind::R4 | Kind::R8 => {
            (f64::from(rng.i16(..)) / 100.0).to_string()
        }
        Kind::Date => random_date(rng),
        Kind::DateTime | Kind::DateTimeTz => format!("{}T{}", random_date(rng), random_time(rng)),
        Kind::Time | Kind::TimeTz => random_time(rng),
        Kind::Hex | Kind::Base64 => {
            let bytes: Vec<u8> = (0..length).map(|_| rng.u8(..)).collect();
            encoded(kind, &bytes)
        }
        Kind::Uuid => format!("{:X}", Uuid::from_u128(rng.u128(..))),
        _ => {
            let integer = rng.i128(kind.integer_range()?);
            // The shift makes the smaller magnitudes more likely.
            (integer >> rng.u8(..8)).to_string()
        }
    };
    Some(text)
}

fn random_word(rng: &mut Rng, length: usize) -> String {
    let alphabet: Vec<char> = ALPHABET.chars().collect();
    (0..length).map(|_| alphabet[random::below(rng, alphabet.len())]).collect()
}

fn random_date(rng: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", rng.u16(1990..2040), rng.u8(1..=12), rng.u8(1..=28))
}

fn random_time(rng: &mut Rng) -> String {
    format!("{:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60))
}

/// A value that breaks one rule.
pub(super) struct Violation {
    pub text: String,
    pub rule: Code,
}

impl Violation {
    pub fn new(text: impl Into<String>, rule: Code) -> Self {
        Self { text: text.into(), rule }
    }
}

/// The wrong values of a type. Empty ones are left out, because Microsoft's validator skips those.
pub(super) fn violations(datatype: &Datatype) -> Vec<Violation> {
    let mut violations: Vec<_> = malformed(datatype.kind)
        .into_iter()
        .map(|text| Violation::new(text, Code::InvalidValue))
        .collect();
    match datatype.kind {
        Kind::Enumeration => violations.push(Violation::new("unlisted.value", Code::UnlistedValue)),
        Kind::Idref | Kind::Idrefs => {
            violations.push(Violation::new("nowhere", Code::UnresolvedIdref));
        }
        // Validators do not agree on the length of a binary value.
        Kind::Hex | Kind::Base64 => {}
        _ => violations.extend(wrong_lengths(datatype)),
    }
    violations
}

/// Texts that are no value of a kind, whatever its limits.
fn malformed(kind: Kind) -> Vec<String> {
    match kind {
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
        Kind::Id | Kind::Idref | Kind::Idrefs => strings(&["1st"]),
        Kind::Nmtoken | Kind::Nmtokens => strings(&["a,b"]),
        _ => match kind.integer_range() {
            Some(range) => {
                vec![(range.start() - 1).to_string(), (range.end() + 1).to_string(), "1.5".into()]
            }
            None => Vec::new(),
        },
    }
}

/// Values that are one character too short or too long.
fn wrong_lengths(datatype: &Datatype) -> impl Iterator<Item = Violation> {
    let too_short = datatype.min_length.and_then(|min| min.checked_sub(1));
    let too_long = datatype.max_length.and_then(|max| max.checked_add(1));
    too_short
        .into_iter()
        .chain(too_long)
        .filter(|&length| length > 0)
        .filter_map(|length| of_length(datatype.kind, length))
        .map(|text| Violation::new(text, Code::ValueLength))
}
