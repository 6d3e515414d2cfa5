//! Logs that have their newest entry first, as the Event Viewer exports them. They are turned round.

use super::message::Entry;

const NOTE: &str = "the times of this log fall, so it is read from its end";
/// So many times must fall before any rises, for a log to be held back until its end.
const ENOUGH_FALLS: usize = 2;
/// If so many entries show no direction, the log is taken as it is.
const MAX_UNDECIDED: usize = 256;

pub(crate) enum Direction {
    /// The entries so far, whose times have not risen.
    Undecided(Vec<Entry>),
    Forward,
    /// The entries so far, whose times began by falling.
    Backward(Vec<Entry>),
}

impl Default for Direction {
    fn default() -> Self {
        Self::Undecided(Vec::new())
    }
}

impl Direction {
    /// Gives `take` the entries that are ready.
    pub fn push(&mut self, entry: Entry, mut take: impl FnMut(Entry)) {
        match self {
            Self::Forward => take(entry),
            Self::Backward(held) => held.push(entry),
            Self::Undecided(held) => {
                held.push(entry);
                let trend = Trend::of(held);
                if trend.rises > 0 || held.len() > MAX_UNDECIDED {
                    self.flush(take);
                } else if trend.falls >= ENOUGH_FALLS {
                    *self = Self::Backward(std::mem::take(held));
                }
            }
        }
    }

    /// The log pauses. One that is still being written runs forward.
    pub fn flush(&mut self, mut take: impl FnMut(Entry)) {
        if let Self::Undecided(held) | Self::Backward(held) = std::mem::replace(self, Self::Forward)
        {
            for entry in held {
                take(entry);
            }
        }
    }

    pub fn finish(mut self, take: impl FnMut(Entry)) {
        if let Self::Backward(held) = &mut self {
            put_oldest_first(held);
        }
        self.flush(take);
    }
}

/// Turns a whole log round, if its times fall far more often than they rise.
pub(super) fn put_oldest_first(entries: &mut [Entry]) {
    let Trend { falls, rises } = Trend::of(entries);
    if falls >= ENOUGH_FALLS && falls > 4 * rises {
        entries.reverse();
        Entry::add_note_to_first(entries, NOTE);
    }
}

/// How often the time changes in each direction from one entry to the next.
#[derive(Default)]
struct Trend {
    falls: usize,
    rises: usize,
}

impl Trend {
    fn of(entries: &[Entry]) -> Self {
        let stamps: Vec<_> = entries.iter().filter_map(Entry::stamp).collect();
        let mut trend = Self::default();
        for pair in stamps.windows(2) {
            if pair[1].since(pair[0]).is_none() {
                trend.falls += 1;
            } else if pair[1].time_of_day != pair[0].time_of_day {
                trend.rises += 1;
            }
        }
        trend
    }
}
