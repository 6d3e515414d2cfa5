//! Times contenders against each other, by the median of many short turns.
//!
//! In each *round*, every contender has one *turn*. A shared machine's speed drifts, but within a
//! round it is nearly the same for all.

use std::fmt;
use std::time::{Duration, Instant};

/// A turn has as many calls as fill this time, and at least one.
const TURN: Duration = Duration::from_millis(2);
const MIN_ROUNDS: usize = 15;
const MAX_ROUNDS: usize = 401;
/// After this time, no round beyond the minimum is begun.
const PATIENCE: Duration = Duration::from_secs(10);

/// Returns the times in the order of the contenders.
pub fn compare<const N: usize>(contenders: [&dyn Fn(); N]) -> [Times; N] {
    let calls = contenders.map(calls_per_turn);
    let mut times = contenders.map(|_| Times(Vec::new()));

    let start = Instant::now();
    for round in 0..MAX_ROUNDS {
        if round >= MIN_ROUNDS && start.elapsed() >= PATIENCE {
            break;
        }
        for (index, contender) in contenders.iter().enumerate() {
            times[index].0.push(seconds_per_call(contender, calls[index]));
        }
    }
    times
}

fn calls_per_turn(contender: &dyn Fn()) -> u32 {
    let cold = seconds_per_call(contender, 1);
    let warm = seconds_per_call(contender, 1);
    (TURN.as_secs_f64() / cold.min(warm)).ceil() as u32
}

fn seconds_per_call(contender: &dyn Fn(), calls: u32) -> f64 {
    let start = Instant::now();
    for _ in 0..calls {
        contender();
    }
    Seconds::since(start).0 / f64::from(calls)
}

/// The seconds that one call took, in each round. It is displayed as their median.
pub struct Times(Vec<f64>);

impl Times {
    /// How many times as long as `other` it took: the median of the rounds' ratios.
    pub fn over(&self, other: &Self) -> f64 {
        let rounds = self.0.iter().zip(&other.0);
        median(rounds.map(|(time, other_time)| time / other_time).collect())
    }

    pub fn median(&self) -> Seconds {
        Seconds(median(self.0.clone()))
    }
}

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.median().fmt(f)
    }
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// A time. It is displayed with three digits and a unit that suits it.
#[derive(Clone, Copy)]
pub struct Seconds(pub f64);

impl Seconds {
    pub fn since(start: Instant) -> Self {
        Self(start.elapsed().as_secs_f64())
    }
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (amount, unit) = match self.0 {
            ..1e-3 => (self.0 * 1e6, "µs"),
            ..1.0 => (self.0 * 1e3, "ms"),
            _ => (self.0, "s"),
        };
        let decimals = match amount {
            ..10.0 => 2,
            ..100.0 => 1,
            _ => 0,
        };
        write!(f, "{amount:.decimals$} {unit}")
    }
}

impl std::ops::Div for Seconds {
    type Output = f64;

    fn div(self, other: Self) -> f64 {
        self.0 / other.0
    }
}
