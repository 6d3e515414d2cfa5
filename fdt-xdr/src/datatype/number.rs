use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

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
            (Some(own), Some(other)) => magnitude(other).cmp(&magnitude(own)),
            (own, other) => other.is_some().cmp(&own.is_some()),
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
        let zeros = |count: usize| "0".repeat(count);
        let canonical = match usize::try_from(point) {
            Ok(0) | Err(_) => {
                [sign, "0.", &zeros(point.unsigned_abs() as usize), significant].concat()
            }
            Ok(point) if point >= significant.len() => {
                [sign, significant, &zeros(point - significant.len())].concat()
            }
            Ok(point) => [sign, &significant[..point], ".", &significant[point..]].concat(),
        };
        Ok(Self(canonical.into()))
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
        let found = crate::text::quoted(found);
        Self(format!("found {}, expected {expected}", crate::text::printable(&found)))
    }
}

impl fmt::Display for ParseValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseValueError {}

/// Digits only: unlike `str::parse`, this takes no sign.
#[inline]
pub fn parse_unsigned(text: &str) -> Option<u64> {
    match leading_digits(text.as_bytes()) {
        (_, 0) => None,
        (value, length) if length == text.len() => Some(value),
        _ => text.parse().ok(),
    }
}

/// The number that `bytes` start with, and its length. It stops before it could overflow.
#[inline(always)]
pub fn leading_digits(bytes: &[u8]) -> (u64, usize) {
    let (mut value, mut length) = (0, 0);
    while let Some(&byte @ b'0'..=b'9') = bytes.get(length).filter(|_| length < 19) {
        (value, length) = (value * 10 + u64::from(byte - b'0'), length + 1);
    }
    (value, length)
}

/// Whether a valid number has no sign, exponent or needless zero, and so few digits that every
/// numeric type holds it exactly.
#[inline]
pub fn is_short_and_canonical(text: &str) -> bool {
    let is_plain = || text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    match text.as_bytes() {
        [] | [b'.', ..] | [b'0', b'0'..=b'9', ..] | [.., b'.'] => false,
        digits => {
            digits.len() <= 7 && is_plain() && !(text.ends_with('0') && digits.contains(&b'.'))
        }
    }
}

/// Digits with at most one point, too few to overflow: the usual case, checked without parsing.
fn is_short_and_plain(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    (1..300).contains(&digits)
        && (digits == text.len() || (digits + 1 == text.len() && text.bytes().any(|b| b == b'.')))
}

pub(super) fn is_finite(text: &str) -> bool {
    is_short_and_plain(text) || text.parse().is_ok_and(f64::is_finite)
}

/// The exponent is `None` if it is too large to write out in zeros.
fn split_exponent(text: &str) -> (&str, Option<i64>) {
    match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => {
            (mantissa, exponent.parse().ok().filter(|e| (-400..=400).contains(e)))
        }
        None => (text, Some(0)),
    }
}

pub(super) fn is_number(text: &str) -> bool {
    is_short_and_plain(text) || (is_finite(text) && split_exponent(text).1.is_some())
}

/// The significant digits before and after the point of a number without exponent.
fn plain_digits(text: &str) -> Option<(&str, &str)> {
    (is_finite(text) && !text.contains(['e', 'E'])).then_some(())?;
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Some((whole.trim_start_matches(['+', '-', '0']), fraction.trim_end_matches('0')))
}

pub(super) fn is_decimal(text: &str) -> bool {
    plain_digits(text).is_some_and(|(whole, _)| {
        whole.is_empty() || whole.parse::<u128>().is_ok_and(|n| n < 1 << 96)
    })
}

pub(super) fn is_fixed(text: &str) -> bool {
    plain_digits(text)
        .is_some_and(|(whole, fraction)| fraction.len() <= 4 && whole.len() + fraction.len() <= 18)
}
