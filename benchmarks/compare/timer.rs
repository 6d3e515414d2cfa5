//! The median of many short, paired turns. A shared machine's speed drifts, but within one round
//! all contenders meet the same.

use std::fmt;
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(2);
const MIN_ROUNDS: usize = 15;
const MAX_ROUNDS: usize = 401;
const PATIENCE: Duration = Duration::from_secs(10);

/// The seconds that one call took, in each round.
pub struct Times(Vec<f64>);

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Times {
    /// The median of the rounds' ratios.
    pub fn over(&self, other: &Self) -> f64 {
        median(self.0.iter().zip(&other.0).map(|(own, other)| own / other))
    }

    pub fn median(&self) -> Seconds {
        Seconds(median(self.0.iter().copied()))
    }
}

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.median().fmt(f)
    }
}

#[derive(Clone, Copy)]
pub struct Seconds(pub f64);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, unit) = match self.0 {
            ..1e-3 => (self.0 * 1e6, "µs"),
            ..1.0 => (self.0 * 1e3, "ms"),
            _ => (self.0, "s"),
        };
        write!(f, "{value:.0$} {unit}", if value < 10.0 { 2 } else { usize::from(value < 100.0) })
    }
}

impl std::ops::Div for Seconds {
    type Output = f64;

    fn div(self, other: Self) -> f64 {
        self.0 / other.0
    }
}

fn turn(run: &dyn Fn(), calls: u32) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| run());
    start.elapsed().as_secs_f64() / f64::from(calls)
}

pub fn compare<const N: usize>(contenders: [&dyn Fn(); N]) -> [Times; N] {
    // The first call warms up.
    let calls =
        contenders.map(|run| (TURN.as_secs_f64() / turn(run, 1).min(turn(run, 1))).ceil() as u32);
    let (mut times, start) = (contenders.map(|_| Times(Vec::new())), Instant::now());
    for _ in (0..MAX_ROUNDS).take_while(|&round| round < MIN_ROUNDS || start.elapsed() < PATIENCE) {
        for ((run, calls), times) in contenders.iter().zip(calls).zip(&mut times) {
            times.0.push(turn(run, calls));
        }
    }
    times
}
