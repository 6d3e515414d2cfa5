//! Criterion, with its medians read back so that they can be divided.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use criterion::Criterion;

use crate::Result;

/// The machine's speed drifts, so the contenders take turns, and each one's best median counts.
const ROUNDS: usize = 7;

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

pub struct Timer {
    criterion: Criterion,
    folder: PathBuf,
}

impl Timer {
    pub fn new(scratch: &Path) -> Self {
        let folder = scratch.join("criterion");
        let criterion =
            Criterion::default().output_directory(&folder).sample_size(10).nresamples(2000);
        Self {
            criterion: criterion
                .warm_up_time(Duration::from_millis(200))
                .measurement_time(Duration::from_millis(500)),
            folder,
        }
    }

    pub fn compare<const N: usize>(
        &mut self,
        group: &str,
        contenders: [(&str, &dyn Fn()); N],
    ) -> Result<[Seconds; N]> {
        let mut best = [Seconds(f64::MAX); N];
        for round in 0..ROUNDS {
            for ((name, run), best) in contenders.iter().zip(&mut best) {
                let id = format!("{group}-{name}-{round}");
                self.criterion.bench_function(&id, |bencher| bencher.iter(run));
                let estimates: serde_json::Value = serde_json::from_slice(&std::fs::read(
                    self.folder.join(id).join("new/estimates.json"),
                )?)?;
                best.0 = best.0.min(
                    estimates["median"]["point_estimate"]
                        .as_f64()
                        .ok_or("criterion gave no median")?
                        / 1e9,
                );
            }
        }
        Ok(best)
    }
}
