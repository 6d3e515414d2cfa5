//! Numbers as text: an exact decimal type, and the checks of the numeric datatypes.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::text::{printable, quoted};

/// An exact decimal number of any length: XDR's `number`, `decimal` and `fixed.14.4`.
///
/// It stores digits, so reading and writing loses none. Equal values are equal however they
/// were spelt.
///
/// ```
/// # use fdt_xdr as fdt_runtime;
/// let version: fdt_runtime::Number = "01.210".parse()?;
/// assert_eq!(version.as_str(), "1.21");
/// assert_eq!(version.to_f64(), 1.21);
/// # Ok::<(), fdt_runtime::ParseValueError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Number(Box<str>);

impl Number {
    /// The digits, without exponent or needless zeros.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }
}

impl Default for Number {
    fn default() -> Self {
        0.into()
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        // With equally many digits before the point, the digits compare as text.
        fn magnitude(digits: &str) -> (usize, &str) {
            (digits.find('.').unwrap_or(digits.len()), digits)
        }
        match (self.0.strip_prefix('-'), other.0.strip_prefix('-')) {
            (None, None) => magnitude(&self.0).cmp(&magnitude(&other.0)),
            (Some(left), Some(right)) => magnitude(left).cmp(&magnitude(right)).reverse(),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(!self.0.starts_with('-'), "", self.0.trim_start_matches('-'))
    }
}

impl FromStr for Number {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if !is_number(text) {
            return Err(ParseValueError::new(text, "a finite number"));
        }

        let (mantissa, exponent) = split_exponent(text);
        let unsigned = mantissa.trim_start_matches(['+', '-']);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let significant = digits.trim_start_matches('0');
        let point = significant.len() as i64 - fraction.len() as i64 + exponent.unwrap_or(0);
        let significant = significant.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self("0".into()));
        }

        let sign = if text.starts_with('-') { "-" } else { "" };
        Ok(Self(place_point(sign, significant, point).into()))
    }
}

/// Writes a number whose point comes after `point` of its digits. Where that is outside the digits,
/// zeros fill the gap.
fn place_point(sign: &str, digits: &str, point: i64) -> String {
    let distance = point.unsigned_abs() as usize;
    if point <= 0 {
        [sign, "0.", &"0".repeat(distance), digits].concat()
    } else if distance >= digits.len() {
        [sign, digits, &"0".repeat(distance - digits.len())].concat()
    } else {
        [sign, &digits[..distance], ".", &digits[distance..]].concat()
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            fn from(value: $integer) -> Self {
                Self(value.to_string().into())
            }
        }
    )*};
}
from_integers!(u8 u16 u32 u64 i8 i16 i32 i64);

impl TryFrom<f64> for Number {
    type Error = ParseValueError;

    fn try_from(value: f64) -> Result<Self, Self::Error> {
        value.to_string().parse()
    }
}

/// A text is not a value of the type that it was parsed as.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseValueError(String);

impl ParseValueError {
    #[doc(hidden)]
    pub fn new(found: &str, expected: &str) -> Self {
        let found = quoted(found);
        Self(format!("found {}, expected {expected}", printable(&found)))
    }
}

impl fmt::Display for ParseValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseValueError {}

/// Reads a text of digits only. Unlike `str::parse`, it takes no sign.
#[inline]
pub fn parse_unsigned(text: &str) -> Option<u64> {
    match leading_digits(text.as_bytes()) {
        (_, 0) => None,
        (value, length) if length == text.len() => Some(value),
        // It has very many digits, or something other than digits after them.
        _ => text.parse().ok(),
    }
}

/// The number that `bytes` start with, and its length. It stops before it could overflow.
#[inline]
pub fn leading_digits(bytes: &[u8]) -> (u64, usize) {
    /// Every number with this many digits fits a `u64`.
    const MAX_DIGITS: usize = 19;
    let mut number = 0;
    let mut length = 0;
    while length < MAX_DIGITS
        && let Some(&digit @ b'0'..=b'9') = bytes.get(length)
    {
        number = number * 10 + u64::from(digit - b'0');
        length += 1;
    }
    (number, length)
}

/// Whether a valid number has no sign, exponent or needless zero, and so few digits that every
/// numeric type holds it exactly.
#[inline]
pub fn is_short_and_canonical(text: &str) -> bool {
    /// Even an `f32` keeps every number that has at most this many characters.
    const MAX_LENGTH: usize = 7;
    let bytes = text.as_bytes();
    if matches!(bytes, [] | [b'.', ..] | [b'0', b'0'..=b'9', ..] | [.., b'.']) {
        return false;
    }
    bytes.len() <= MAX_LENGTH
        && bytes.iter().all(|&byte| byte.is_ascii_digit() || byte == b'.')
        && !(text.ends_with('0') && bytes.contains(&b'.'))
}

/// Whether a text is digits with at most one point, and too few to overflow an `f64`. That is the
/// usual case, and saves parsing it.
fn is_short_and_plain(text: &str) -> bool {
    const MAX_DIGITS: usize = 299;
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    let others = text.len() - digits;
    (1..=MAX_DIGITS).contains(&digits)
        && (others == 0 || (others == 1 && text.bytes().any(|byte| byte == b'.')))
}

pub(super) fn is_finite(text: &str) -> bool {
    is_short_and_plain(text) || text.parse().is_ok_and(f64::is_finite)
}

/// The mantissa and the exponent. The exponent is `None` if it is too large to write out in zeros.
fn split_exponent(text: &str) -> (&str, Option<i64>) {
    const WRITABLE: RangeInclusive<i64> = -400..=400;
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else { return (text, Some(0)) };
    (mantissa, exponent.parse().ok().filter(|exponent| WRITABLE.contains(exponent)))
}

pub(super) fn is_number(text: &str) -> bool {
    is_short_and_plain(text) || (is_finite(text) && split_exponent(text).1.is_some())
}

/// The significant digits before and after the point of a number without exponent.
fn plain_digits(text: &str) -> Option<(&str, &str)> {
    if !is_finite(text) || text.contains(['e', 'E']) {
        return None;
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Some((whole.trim_start_matches(['+', '-', '0']), fraction.trim_end_matches('0')))
}

pub(super) fn is_decimal(text: &str) -> bool {
    /// A `decimal` has 96 bits for its digits.
    const LIMIT: u128 = 1 << 96;
    let Some((whole, _)) = plain_digits(text) else { return false };
    whole.is_empty() || whole.parse::<u128>().is_ok_and(|whole| whole < LIMIT)
}

/// Whether a text is a `fixed.14.4`.
pub(super) fn is_fixed(text: &str) -> bool {
    const MAX_DIGITS: usize = 18;
    const MAX_FRACTION_DIGITS: usize = 4;
    let Some((whole, fraction)) = plain_digits(text) else { return false };
    fraction.len() <= MAX_FRACTION_DIGITS && whole.len() + fraction.len() <= MAX_DIGITS
}
