//! Several logs as one, in the order of their time stamps.

use fdt_project::log::Finding;
use fdt_runtime::Options;

use super::direction::put_oldest_first;
use super::message::Entry;
use super::reader::LogReader;
use crate::clock::{Day, MICROS_PER_DAY, Stamp};

const AS_GIVEN: &str =
    "the time stamps do not tell the order of the logs, so they are read as they were given";
const WITHOUT_DATES: &str = "the time stamps have no dates, so the logs are taken to be of one day";

#[derive(Default)]
pub(crate) struct JoinedLogs {
    /// The entries of each log. Those of the last are still being read.
    logs: Vec<Vec<Entry>>,
    reader: Option<LogReader>,
}

impl JoinedLogs {
    pub fn add(&mut self, finding: Finding, file: &str, options: &Options) {
        if self.reader.as_ref().is_none_or(|reader| reader.log() != file) {
            self.finish_log();
            self.logs.push(Vec::new());
        }
        let reader = self.reader.get_or_insert_with(|| LogReader::new(file));
        if let Some(entries) = self.logs.last_mut() {
            reader.read(finding, options, |entry| entries.push(entry));
        }
    }

    fn finish_log(&mut self) {
        if let Some(reader) = self.reader.take()
            && let Some(entries) = self.logs.last_mut()
        {
            entries.extend(reader.finish());
        }
    }

    pub fn into_entries(mut self) -> Vec<Entry> {
        self.finish_log();
        // A log without any message has no times either, and goes last.
        let has_message =
            |log: &Vec<Entry>| log.iter().any(|entry| matches!(entry, Entry::Message(_)));
        let (logs, others): (Vec<_>, Vec<_>) = self.logs.into_iter().partition(has_message);
        let mut entries = merged(logs);
        entries.extend(others.into_iter().flatten());
        entries
    }
}

fn merged(mut logs: Vec<Vec<Entry>>) -> Vec<Entry> {
    for log in &mut logs {
        put_oldest_first(log);
    }
    let stamps: Vec<Vec<_>> =
        logs.iter().map(|log| log.iter().map(Entry::stamp).collect()).collect();
    let mut entries: Vec<Entry> = logs.into_iter().flatten().collect();
    if stamps.len() < 2 {
        return entries;
    }

    let Some(order) = order_by_time(&stamps) else {
        Entry::add_note_to_first(&mut entries, AS_GIVEN);
        return entries;
    };
    let mut ranked: Vec<_> = order.ranks.into_iter().zip(entries).collect();
    ranked.sort_by_cached_key(|(rank, _)| *rank);
    let mut entries: Vec<Entry> = ranked.into_iter().map(|(_, entry)| entry).collect();
    if order.reading == Reading::TimeOnly {
        Entry::add_note_to_first(&mut entries, WITHOUT_DATES);
    }
    entries
}

/// A way to read the dates of all stamps.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    MonthFirst,
    DayFirst,
    WithoutYear,
    TimeOnly,
}

impl Reading {
    const ALL: [Self; 4] = [Self::MonthFirst, Self::DayFirst, Self::WithoutYear, Self::TimeOnly];

    /// `None` if the date cannot be read in this way.
    fn day_number(self, day: Day) -> Option<i64> {
        match (self, day) {
            (Self::MonthFirst | Self::DayFirst, Day::Known(number)) => Some(number),
            (Self::MonthFirst, Day::Ambiguous { month_first, .. }) => month_first,
            (Self::DayFirst, Day::Ambiguous { day_first, .. }) => day_first,
            (Self::WithoutYear, Day::WithoutYear(number)) => Some(number),
            (Self::TimeOnly, Day::Unknown) => Some(0),
            _ => None,
        }
    }

    /// After how many microseconds its stamps start again.
    fn period(self) -> Option<i64> {
        match self {
            Self::MonthFirst | Self::DayFirst => None,
            Self::WithoutYear => Some(366 * MICROS_PER_DAY),
            Self::TimeOnly => Some(MICROS_PER_DAY),
        }
    }
}

struct Order {
    reading: Reading,
    /// For each entry of each log, its place among all.
    ranks: Vec<usize>,
}

/// `None` if no reading fits all stamps, or if two that fit give different orders.
fn order_by_time(logs: &[Vec<Option<Stamp>>]) -> Option<Order> {
    let all_have_zones = logs.iter().flatten().flatten().all(|stamp| stamp.zone.is_some());
    let mut orders = Reading::ALL.into_iter().filter_map(|reading| {
        let times_of = |stamps: &Vec<_>| times_of_log(stamps, reading, all_have_zones);
        let mut times: Vec<_> = logs.iter().map(times_of).collect::<Option<_>>()?;
        if let Some(period) = reading.period() {
            move_across_turn(&mut times, period);
        }
        Some(Order { reading, ranks: ranks(&times) })
    });
    let first = orders.next()?;
    orders.all(|other| other.ranks == first.ranks).then_some(first)
}

/// A time for each entry of a log. The times never go back, so the log keeps its own order. An
/// entry without a stamp gets the time of the one before it.
fn times_of_log(stamps: &[Option<Stamp>], reading: Reading, uses_zones: bool) -> Option<Vec<i64>> {
    let time_of = |stamp: &Stamp| {
        let zone = if uses_zones { stamp.zone.unwrap_or(0) } else { 0 };
        Some(reading.day_number(stamp.day)? * MICROS_PER_DAY + stamp.time_of_day - zone)
    };
    let mut latest = time_of(stamps.iter().flatten().next()?)?;
    // What is added to a time because the stamps have started again, as at midnight.
    let mut carried: i64 = 0;
    let mut times = Vec::new();
    for stamp in stamps {
        if let Some(stamp) = stamp {
            let time = time_of(stamp)?;
            if let Some(period) = reading.period()
                && time.saturating_add(carried) < latest - period / 2
            {
                carried = carried.saturating_add(period);
            }
            latest = latest.max(time.saturating_add(carried));
        }
        times.push(latest);
    }
    Some(times)
}

/// Of logs that start at 23:50 and at 00:10, the second is the later one. So the earliest log is
/// the one after the longest pause, and those that seem to start before it are moved on by a period.
fn move_across_turn(logs: &mut [Vec<i64>], period: i64) {
    let mut starts: Vec<i64> = logs.iter().map(|times| times[0]).collect();
    starts.sort_unstable();
    let mut earliest = starts[0];
    let mut longest_pause = starts[0] + period - starts[starts.len() - 1];
    for pair in starts.windows(2) {
        if pair[1] - pair[0] > longest_pause {
            longest_pause = pair[1] - pair[0];
            earliest = pair[1];
        }
    }

    for times in logs.iter_mut().filter(|times| times[0] < earliest) {
        for time in times {
            *time = time.saturating_add(period);
        }
    }
}

/// The fields decide in this order. Where one log ends and the next starts within one second, the
/// stamps are equal, and the log that started earlier comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    time: i64,
    log_start: i64,
    log_end: i64,
    given_index: usize,
}

fn ranks(logs: &[Vec<i64>]) -> Vec<usize> {
    let mut keys = Vec::new();
    for times in logs {
        let (log_start, log_end) = (times[0], times[times.len() - 1]);
        for &time in times {
            keys.push(SortKey { time, log_start, log_end, given_index: keys.len() });
        }
    }
    keys.sort_unstable();

    let mut ranks = vec![0; keys.len()];
    for (rank, key) in keys.iter().enumerate() {
        ranks[key.given_index] = rank;
    }
    ranks
}
