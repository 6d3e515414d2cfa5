//! The time stamps of a log as numbers.

use jiff::civil::Date;

pub(crate) const MICROS_PER_MILLI: i64 = 1000;
const MICROS_PER_SECOND: i64 = 1000 * MICROS_PER_MILLI;
const MICROS_PER_MINUTE: i64 = 60 * MICROS_PER_SECOND;
pub(crate) const MICROS_PER_DAY: i64 = 24 * 60 * MICROS_PER_MINUTE;
/// The clock of Windows moves in steps of this many microseconds, however many digits are logged.
const CLOCK_TICK: i64 = 16 * MICROS_PER_MILLI;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
/// Stands in for the year that syslog leaves out. It has a 29 February.
const ANY_YEAR: i16 = 2000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Stamp {
    pub day: Day,
    /// Microseconds since midnight, as the stamp has them.
    pub time_of_day: i64,
    /// How many microseconds its zone is ahead of UTC.
    pub zone: Option<i64>,
    /// By how many microseconds it may be off.
    precision: i64,
}

/// The date of a time stamp, in days since some day long ago.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Day {
    Unknown,
    WithoutYear(i64),
    Known(i64),
    /// A date such as `03/04/2026`, in each reading that gives a date.
    Ambiguous {
        month_first: Option<i64>,
        day_first: Option<i64>,
    },
}

/// The least and the most time, in microseconds, that can have passed between two stamps.
pub(crate) struct Elapsed {
    pub at_least: i64,
    pub at_most: i64,
}

impl Stamp {
    /// Reads a time stamp in any of the forms that `fdt-project` finds.
    pub fn parse(text: &str) -> Option<Self> {
        let (date_and_hours, rest) = text.split_once(':')?;
        let date = date_and_hours.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let hours: i64 = date_and_hours[date.len()..].parse().ok()?;
        let minutes: i64 = rest.get(..2)?.parse().ok()?;
        let seconds: i64 = rest.get(3..5)?.parse().ok()?;

        let after_seconds = rest[5..].trim_start_matches(['.', ',', ':']);
        let zone = after_seconds.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let fraction = &after_seconds[..after_seconds.len() - zone.len()];
        let mut micros = 0;
        let mut unit = MICROS_PER_SECOND;
        for digit in fraction.bytes() {
            unit /= 10;
            micros += i64::from(digit - b'0') * unit;
        }

        let hours = match zone.trim() {
            "AM" => hours % 12,
            "PM" => hours % 12 + 12,
            _ => hours,
        };
        Some(Self {
            day: parse_day(date.trim_end_matches([' ', 'T'])),
            time_of_day: (hours * 60 + minutes) * MICROS_PER_MINUTE
                + seconds * MICROS_PER_SECOND
                + micros,
            zone: parse_zone(zone.trim()),
            precision: unit.max(CLOCK_TICK),
        })
    }

    /// The time since an earlier stamp, which is taken to be less than half a day. `None` if the
    /// clock has gone back.
    pub fn since(self, earlier: Self) -> Option<Elapsed> {
        let zone_change = self.zone.unwrap_or(0) - earlier.zone.unwrap_or(0);
        let difference =
            (self.time_of_day - earlier.time_of_day - zone_change).rem_euclid(MICROS_PER_DAY);
        if difference > MICROS_PER_DAY / 2 {
            return None;
        }
        let precision = self.precision.max(earlier.precision);
        Some(Elapsed { at_least: difference - precision, at_most: difference + precision })
    }
}

fn parse_zone(zone: &str) -> Option<i64> {
    if zone == "Z" {
        return Some(0);
    }
    // Such as `-0130`, in which the hours and the minutes both get the sign.
    let hours_and_minutes: i64 = zone.replace(':', "").parse().ok()?;
    Some((hours_and_minutes / 100 * 60 + hours_and_minutes % 100) * MICROS_PER_MINUTE)
}

fn parse_day(date: &str) -> Day {
    let parts = date.split(|character: char| !character.is_ascii_digit());
    let numbers: Vec<i16> = parts.filter_map(|part| part.parse().ok()).collect();
    let month_by_name = (1..).zip(MONTHS).find(|(_, name)| date.starts_with(name));

    let day = match (month_by_name, &numbers[..]) {
        (Some((month, _)), &[day]) => day_number(ANY_YEAR, month, day).map(Day::WithoutYear),
        (None, &[year, month, day]) if year > 31 => day_number(year, month, day).map(Day::Known),
        (None, &[day, month, year]) if date.contains('.') => {
            day_number(year, month, day).map(Day::Known)
        }
        (None, &[first, second, year]) => Some(Day::Ambiguous {
            month_first: day_number(year, first, second),
            day_first: day_number(year, second, first),
        }),
        _ => None,
    };
    day.unwrap_or(Day::Unknown)
}

fn day_number(year: i16, month: i16, day: i16) -> Option<i64> {
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(Date::ZERO).as_hours() / 24)
}
