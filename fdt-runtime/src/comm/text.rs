//! Text and dates as devices encode them.

use fdt_xdr::text::is_xml_char;
use jiff::civil::Date;

/// HART counts years from this one.
const FIRST_YEAR: i16 = 1900;
/// Packed ASCII keeps the lower six bits of the characters from the space to `_`.
const SIX_BITS: u8 = 0x3F;

/// Reads HART's packed ASCII, which has four characters in three bytes, without the spaces at its
/// end.
pub(super) fn unpack_ascii(bytes: &[u8]) -> String {
    let mut text = String::new();
    for group in bytes.chunks_exact(3) {
        let bits = u32::from_be_bytes([0, group[0], group[1], group[2]]);
        for shift in [18, 12, 6, 0] {
            let code = (bits >> shift) as u8 & SIX_BITS;
            // The characters from `@` on have lost their seventh bit.
            text.push(char::from(if code < b' ' { code | b'@' } else { code }));
        }
    }
    text.truncate(text.trim_end().len());
    text
}

/// Packs a text into `length` bytes, padded with spaces. `None` if that cannot be done.
pub(super) fn pack_ascii(text: &str, length: usize) -> Option<Vec<u8>> {
    let capacity = length / 3 * 4;
    let is_packable = text.bytes().all(|byte| (b' '..=b'_').contains(&byte));
    if !length.is_multiple_of(3) || text.len() > capacity || !is_packable {
        return None;
    }

    let mut packed = Vec::new();
    for group in format!("{text:<capacity$}").as_bytes().chunks(4) {
        let bits = group.iter().fold(0, |bits, byte| bits << 6 | u32::from(byte & SIX_BITS));
        packed.extend(&bits.to_be_bytes()[1..]);
    }
    Some(packed)
}

/// Reads HART's three bytes of day, month and year. `None` if there is no such day.
pub(super) fn unpack_date(bytes: &[u8]) -> Option<Date> {
    let &[day, month, year] = bytes else { return None };
    Date::new(FIRST_YEAR + i16::from(year), month as i8, day as i8).ok()
}

/// A date as HART's three bytes. `None` if the year does not fit into a byte.
pub(super) fn pack_date(date: Date) -> Option<Vec<u8>> {
    let year = u8::try_from(date.year() - FIRST_YEAR).ok()?;
    Some(vec![date.day() as u8, date.month() as u8, year])
}

/// A name that a device sent in Latin-1, without its padding.
pub(super) fn latin1_name(bytes: &[u8]) -> String {
    let name: String = before_nul(bytes).iter().copied().map(char::from).collect();
    fit_for_xml(name.trim_end())
}

/// A name that a device sent, without its padding: UTF-8 if it can be, or else Latin-1.
#[cfg(any(feature = "modbus-tcp", feature = "profinet-capture", feature = "profinet-dcp"))]
pub(super) fn utf8_or_latin1_name(bytes: &[u8]) -> String {
    match str::from_utf8(before_nul(bytes)) {
        Ok(name) => fit_for_xml(name.trim_end()),
        Err(_) => latin1_name(bytes),
    }
}

/// Replaces the characters that XML cannot hold.
pub(super) fn fit_for_xml(text: &str) -> String {
    text.replace(|character| !is_xml_char(character), "\u{FFFD}")
}

fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}
