use std::fmt;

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
        let (sign, seconds) = (if seconds < 0 { '-' } else { '+' }, seconds.abs());
        write!(f, "{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60)?;
        // XDR has no such form. Writing it lets the check refuse it instead of rounding.
        if seconds % 60 != 0 { write!(f, ":{:02}", seconds % 60) } else { Ok(()) }
    }
}

/// The unread rest of a value.
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn digits(&mut self) -> &'a str {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    fn number<T: TryFrom<u64>>(&mut self, min_digits: usize, max_digits: usize) -> Option<T> {
        let digits =
            Some(self.digits()).filter(|d| (min_digits..=max_digits).contains(&d.len()))?;
        parse_unsigned(digits)?.try_into().ok()
    }

    fn skip(&mut self, separator: char) -> Option<&mut Self> {
        self.0 = self.0.strip_prefix(separator)?;
        Some(self)
    }

    fn date(&mut self) -> Option<Date> {
        let year = self.number(4, 4).filter(|&year| year > 0)?;
        Date::new(year, self.skip('-')?.number(1, 2)?, self.skip('-')?.number(1, 2)?).ok()
    }

    fn time(&mut self) -> Option<Time> {
        let hour = self.number(2, 2)?;
        let (minute, second) = (self.skip(':')?.number(2, 2)?, self.skip(':')?.number(2, 2)?);
        let mut nanosecond = 0;
        if self.skip('.').is_some() {
            let digits =
                Some(self.digits()).filter(|digits| !digits.is_empty())?.trim_end_matches('0');
            let scale = 10i32.pow(9usize.checked_sub(digits.len())? as u32);
            nanosecond = parse_unsigned(digits).unwrap_or(0) as i32 * scale;
        }
        Time::new(hour, minute, second, nanosecond).ok()
    }

    fn finish<T>(mut self, local: T) -> Option<WithOffset<T>> {
        let offset = match self.0 {
            "" => None,
            "Z" | "z" => Some(Offset::UTC),
            _ => {
                let sign = if self.skip('-').is_some() { -1 } else { self.skip('+').map(|_| 1)? };
                let hours: i32 = self.number(2, 2)?;
                let minutes: i32 = self.skip(':')?.number(2, 2).filter(|&minutes| minutes < 60)?;
                self.0.is_empty().then_some(())?;
                Some(Offset::from_seconds(sign * (hours * 60 + minutes) * 60).ok()?)
            }
        };
        Some(WithOffset { local, offset })
    }
}

pub fn parse_date(text: &str) -> Option<Date> {
    let mut fields = Fields(text);
    fields.date().filter(|_| fields.0.is_empty())
}

pub fn parse_time(text: &str) -> Option<WithOffset<Time>> {
    let mut fields = Fields(text);
    let time = fields.time()?;
    fields.finish(time)
}

/// A date alone means its midnight.
pub fn parse_date_time(text: &str) -> Option<WithOffset<DateTime>> {
    let mut fields = Fields(text);
    let date = fields.date()?;
    let has_time = ['T', 't', ' '].into_iter().any(|mark| fields.skip(mark).is_some());
    let time = if has_time { fields.time()? } else { Time::midnight() };
    fields.finish(date.to_datetime(time))
}
