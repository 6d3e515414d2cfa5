//! Dates and times as text, in XDR's subset of ISO 8601.

use std::fmt;
use std::ops::RangeInclusive;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

use super::number::parse_unsigned;

/// A time, or a date and time, with the offset from UTC if the document gives one: XDR's
/// `time.tz` and `dateTime.tz`. Values compare by `local` and then by `offset`, not as instants.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WithOffset<T> {
    /// What the local clock shows.
    pub local: T,
    /// How far the local clock is ahead of UTC.
    pub offset: Option<Offset>,
}

impl<T: fmt::Display> fmt::Display for WithOffset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.local)?;
        let Some(seconds) = self.offset.map(Offset::seconds) else { return Ok(()) };
        if seconds == 0 {
            return f.write_str("Z");
        }
        let sign = if seconds < 0 { '-' } else { '+' };
        let seconds = seconds.abs();
        write!(f, "{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60)?;
        // XDR's offsets have no seconds. Writing them lets the check refuse the value, which is
        // better than rounding it.
        if seconds % 60 != 0 {
            write!(f, ":{:02}", seconds % 60)?;
        }
        Ok(())
    }
}

/// Reads the parts of a date or time from left to right.
struct Scanner<'a> {
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    /// Passes the character if it comes next, and says whether it did.
    fn skip(&mut self, mark: char) -> bool {
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    fn digits(&mut self) -> &'a str {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        digits
    }

    fn number<T: TryFrom<u64>>(&mut self, digit_count: RangeInclusive<usize>) -> Option<T> {
        let digits = self.digits();
        if !digit_count.contains(&digits.len()) {
            return None;
        }
        parse_unsigned(digits)?.try_into().ok()
    }

    fn number_after<T: TryFrom<u64>>(
        &mut self,
        separator: char,
        digit_count: RangeInclusive<usize>,
    ) -> Option<T> {
        if self.skip(separator) { self.number(digit_count) } else { None }
    }

    fn date(&mut self) -> Option<Date> {
        let year = self.number(4..=4).filter(|&year| year > 0)?;
        let month = self.number_after('-', 1..=2)?;
        let day = self.number_after('-', 1..=2)?;
        Date::new(year, month, day).ok()
    }

    fn time(&mut self) -> Option<Time> {
        let hour = self.number(2..=2)?;
        let minute = self.number_after(':', 2..=2)?;
        let second = self.number_after(':', 2..=2)?;
        let nanosecond = if self.skip('.') { self.nanoseconds()? } else { 0 };
        Time::new(hour, minute, second, nanosecond).ok()
    }

    /// The digits after the point. A fraction that is finer than a nanosecond is refused.
    fn nanoseconds(&mut self) -> Option<i32> {
        const PLACES: usize = 9;
        let digits = self.digits();
        let significant = digits.trim_end_matches('0');
        if digits.is_empty() || significant.len() > PLACES {
            return None;
        }
        let scale = 10i32.pow((PLACES - significant.len()) as u32);
        Some(parse_unsigned(significant).unwrap_or(0) as i32 * scale)
    }

    fn offset(&mut self) -> Option<Offset> {
        if self.skip('Z') || self.skip('z') {
            return Some(Offset::UTC);
        }
        let is_behind = self.skip('-');
        if !is_behind && !self.skip('+') {
            return None;
        }
        let hours: i32 = self.number(2..=2)?;
        let minutes: i32 = self.number_after(':', 2..=2).filter(|&minutes| minutes < 60)?;
        let seconds = (hours * 60 + minutes) * 60;
        Offset::from_seconds(if is_behind { -seconds } else { seconds }).ok()
    }

    /// Reads what may follow a time: an offset or nothing.
    fn finish<T>(mut self, local: T) -> Option<WithOffset<T>> {
        let offset = if self.rest.is_empty() { None } else { Some(self.offset()?) };
        self.rest.is_empty().then_some(WithOffset { local, offset })
    }
}

pub fn parse_date(text: &str) -> Option<Date> {
    let mut scanner = Scanner { rest: text };
    let date = scanner.date()?;
    scanner.rest.is_empty().then_some(date)
}

pub fn parse_time(text: &str) -> Option<WithOffset<Time>> {
    let mut scanner = Scanner { rest: text };
    let time = scanner.time()?;
    scanner.finish(time)
}

/// A date alone means its midnight.
pub fn parse_date_time(text: &str) -> Option<WithOffset<DateTime>> {
    let mut scanner = Scanner { rest: text };
    let date = scanner.date()?;
    let has_time = scanner.skip('T') || scanner.skip('t') || scanner.skip(' ');
    let time = if has_time { scanner.time()? } else { Time::midnight() };
    scanner.finish(date.to_datetime(time))
}
