//! The clock by which a channel times its sequences.

use std::time::{Duration, Instant};

/// The time that sequences run by. Tests give their own.
pub trait Clock: Send {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// Returns after at least this long.
    fn sleep(&mut self, duration: Duration);
}

/// The operating system's monotonic clock.
#[derive(Debug, Clone, Copy)]
pub struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn sleep(&mut self, duration: Duration) {
        std::thread::sleep(duration);
    }
}
