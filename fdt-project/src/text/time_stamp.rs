//! The time that a log gives for an entry. An entry is a document, or a value that may hold one.

use std::ops::Range;

use memchr::{memchr_iter, memchr2};

use super::lines::last_line;

/// How many bytes from an entry its time stamp may be.
const REACH: usize = 300;

// In a shape, `9` stands for any digit, and each other byte for itself.
const ZONE_SHAPES: [&[u8]; 9] =
    [b"Z", b"+99:99", b"-99:99", b"+9999", b"-9999", b" +99:99", b" -99:99", b" AM", b" PM"];
/// The longer ones come first, because the shorter ones are their ends.
const DATE_SHAPES: [&[u8]; 13] = [
    b"9999-99-99T",
    b"9999-99-99 ",
    b"9999/99/99 ",
    b"9999.99.99 ",
    b"99.99.9999 ",
    b"99/99/9999 ",
    b"99-99-9999 ",
    b"99.9.9999 ",
    b"99/9/9999 ",
    b"9.99.9999 ",
    b"9/99/9999 ",
    b"9.9.9999 ",
    b"9/9/9999 ",
];
/// syslog has a date without a year, such as `Mar  1`. These follow the month.
const DAY_SHAPES: [&[u8]; 3] = [b" 99 ", b"  9 ", b" 9 "];
const MONTHS: [&[u8]; 12] = [
    b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec",
];

/// Finds the time stamps for the entries of a text, from its front to its back.
pub(super) struct TimeStamps<'t> {
    text: &'t [u8],
    /// Where the last entry ends. A time before that is not the next entry's.
    entry_end: usize,
    /// The time stamp of the last entry, which the others on its line share.
    last: Option<StampedLine>,
}

struct StampedLine {
    line: u64,
    time_stamp: String,
}

impl<'t> TimeStamps<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self { text, entry_end: 0, last: None }
    }

    /// Notes where an entry ends, so that no time before `end` is taken for the next entry's.
    pub fn end_entry_at(&mut self, end: usize) {
        self.entry_end = end;
    }

    /// Notes that a value ends at `end`. It may be inside the last entry, whose end then stays
    /// where it is.
    pub fn extend_entry_to(&mut self, end: usize) {
        self.entry_end = self.entry_end.max(end);
    }

    /// Finds the time stamp of an entry that starts on `line`, and remembers it for the next entry.
    /// The first of these counts: a time before the entry on its line, the time stamp of the last
    /// entry if that is on the same line, a time after the entry, and a time on the line before an
    /// entry that starts its line.
    pub fn of_entry(&mut self, entry: Range<usize>, line: u64) -> Option<String> {
        let before = self.text_before(entry.start);
        let time_stamp = find(last_line(before))
            .or_else(|| self.last_on(line))
            .or_else(|| find(self.text_after(entry.end)))
            .or_else(|| find(last_line(before.trim_ascii_end())));
        self.last = time_stamp.clone().map(|time_stamp| StampedLine { line, time_stamp });
        time_stamp
    }

    fn last_on(&self, line: u64) -> Option<String> {
        let last = self.last.as_ref()?;
        (last.line == line).then(|| last.time_stamp.clone())
    }

    /// What is within reach before an entry, back to the last one.
    fn text_before(&self, entry_start: usize) -> &'t [u8] {
        let start = self.entry_end.clamp(entry_start.saturating_sub(REACH), entry_start);
        &self.text[start..entry_start]
    }

    /// What is within reach after an entry, up to the end of its line or the next markup.
    fn text_after(&self, entry_end: usize) -> &'t [u8] {
        let after = &self.text[entry_end..self.text.len().min(entry_end + REACH)];
        &after[..memchr2(b'\n', b'<', after).unwrap_or(after.len())]
    }
}

/// The first time of day in a text, with the date before it and the zone after it, if it has those.
fn find(text: &[u8]) -> Option<String> {
    let time = memchr_iter(b':', text).find_map(|colon| time_of_day(text, colon))?;
    let start = start_with_date(text, time.start);
    let end = end_with_zone(text, end_with_fraction(text, time.end));
    Some(String::from_utf8_lossy(&text[start..end]).into())
}

fn has_shape(text: &[u8], start: usize, shape: &[u8]) -> bool {
    let Some(part) = text.get(start..start + shape.len()) else { return false };
    part.iter().zip(shape).all(|(byte, wanted)| match wanted {
        b'9' => byte.is_ascii_digit(),
        _ => byte == wanted,
    })
}

/// The hours, minutes and seconds whose first colon is at `colon`.
fn time_of_day(text: &[u8], colon: usize) -> Option<Range<usize>> {
    if colon == 0 || !has_shape(text, colon - 1, b"9:99:99") {
        return None;
    }
    let has_two_digit_hour = colon >= 2 && text[colon - 2].is_ascii_digit();
    let start = if has_two_digit_hour { colon - 2 } else { colon - 1 };
    let end = colon + ":99:99".len();

    // A further group makes it a MAC address. Three digits after a colon are milliseconds, though.
    let has_group_before = text[..start].strip_suffix(b":").is_some_and(ends_with_byte_of_address);
    let has_group_after = text[end..].strip_prefix(b":").is_some_and(starts_with_byte_of_address);
    if has_group_before || has_group_after { None } else { Some(start..end) }
}

fn ends_with_byte_of_address(text: &[u8]) -> bool {
    is_byte_of_address(text.rsplit(|byte| !byte.is_ascii_alphanumeric()).next())
}

fn starts_with_byte_of_address(text: &[u8]) -> bool {
    is_byte_of_address(text.split(|byte| !byte.is_ascii_alphanumeric()).next())
}

fn is_byte_of_address(word: Option<&[u8]>) -> bool {
    matches!(word, Some([high, low]) if high.is_ascii_hexdigit() && low.is_ascii_hexdigit())
}

fn end_with_fraction(text: &[u8], seconds_end: usize) -> usize {
    // A comma may also start the next field of CSV, so more must fit after it.
    let shapes: [&[u8]; 6] = [b".9", b":9", b",999 ", b",999]", b",999|", b",999\t"];
    if !shapes.iter().any(|shape| has_shape(text, seconds_end, shape)) {
        return seconds_end;
    }
    let digits_start = seconds_end + 1;
    digits_start + text[digits_start..].iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn end_with_zone(text: &[u8], time_end: usize) -> usize {
    match ZONE_SHAPES.iter().find(|zone| has_shape(text, time_end, zone)) {
        Some(zone) => time_end + zone.len(),
        None => time_end,
    }
}

fn start_with_date(text: &[u8], time_start: usize) -> usize {
    let start_of = |shape: &&[u8]| {
        let start = time_start.checked_sub(shape.len())?;
        has_shape(text, start, shape).then_some(start)
    };
    if let Some(date_start) = DATE_SHAPES.iter().find_map(start_of) {
        return date_start;
    }
    if let Some(day_start) = DAY_SHAPES.iter().find_map(start_of)
        && let Some(month) = MONTHS.iter().find(|month| text[..day_start].ends_with(month))
    {
        return day_start - month.len();
    }
    time_start
}
