//! Sequences. The transactions between `SequenceBegin` and `SequenceEnd` are collected, and
//! `SequenceStart` runs them without interruption.

use fdt_runtime::{AnyElement, Code};
use fdt_xdr::conventions::{DELAY_TIME, SEQUENCE_TIME};

use crate::clock::{MICROS_PER_MILLI, Stamp};
use crate::messages::{Role, number};
use crate::transcript::{Spot, Transcript};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// The log does not show what came before.
    Unknown,
    Idle,
    Collecting,
    Ended,
}

/// What a `SequenceBegin` asks for, in milliseconds. Zero asks for nothing.
#[derive(Clone, Copy, Default)]
struct Timing {
    longest_run: u32,
    least_delay: u32,
}

/// A sequence that has been started at a known time.
struct Run {
    /// What has been reported once is set to zero here.
    timing: Timing,
    start: Stamp,
    last_response: Option<Stamp>,
}

pub(super) struct Sequence {
    pub phase: Phase,
    timing: Timing,
    run: Option<Run>,
}

impl Sequence {
    pub fn new(phase: Phase) -> Self {
        Self { phase, timing: Timing::default(), run: None }
    }

    /// Takes one of the three messages. If it is out of its place, the error says why.
    pub fn advance(
        &mut self,
        role: Role,
        message: &AnyElement,
        time: Option<Stamp>,
    ) -> Result<(), &'static str> {
        match role {
            Role::SequenceBegin => {
                self.expect(Phase::Idle, "the last sequence has not been started")?;
                self.phase = Phase::Collecting;
                self.timing = Timing {
                    longest_run: number(message, SEQUENCE_TIME).unwrap_or(0),
                    least_delay: number(message, DELAY_TIME).unwrap_or(0),
                };
                Ok(())
            }
            Role::SequenceEnd => {
                self.expect(Phase::Collecting, "no `SequenceBegin` comes before it")?;
                self.phase = Phase::Ended;
                Ok(())
            }
            _ => {
                // A start that is out of place is taken to run what there is.
                let outcome = self.expect(Phase::Ended, "no `SequenceEnd` comes before it");
                let timing = std::mem::take(&mut self.timing);
                self.phase = Phase::Idle;
                self.run = time.map(|start| Run { timing, start, last_response: None });
                outcome
            }
        }
    }

    fn expect(&self, phase: Phase, problem: &'static str) -> Result<(), &'static str> {
        if self.phase == phase || self.phase == Phase::Unknown { Ok(()) } else { Err(problem) }
    }

    /// Checks the time of a response to one of the sequence's transactions.
    pub fn check_timing(&mut self, spot: &Spot, time: Stamp, transcript: &mut Transcript) {
        let Some(Run { timing, start, last_response }) = &mut self.run else { return };
        let micros = |millis: u32| i64::from(millis) * MICROS_PER_MILLI;

        if timing.longest_run > 0
            && time.since(*start).is_some_and(|run| run.at_least > micros(timing.longest_run))
        {
            let limit = std::mem::take(&mut timing.longest_run);
            let message = format!(
                "by the log's times, the sequence has run longer than its `sequenceTime` of {limit} ms"
            );
            transcript.warning(spot, Code::SequenceTiming, &message);
        }

        if let Some(last) = last_response.replace(time)
            && time.since(last).is_some_and(|delay| delay.at_most < micros(timing.least_delay))
        {
            let limit = std::mem::take(&mut timing.least_delay);
            let message = format!(
                "by the log's times, it follows the last response sooner than the `delayTime` of {limit} ms"
            );
            transcript.warning(spot, Code::SequenceTiming, &message);
        }
    }
}
