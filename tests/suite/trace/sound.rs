//! Plain logs of sound conversations have no error, wherever they start and end.

use fastrand::Rng;

use super::conversations::{Pace, logs};
use super::support::{errors, rounds, shown, text, trace, tracer};

fn seeds_and_paces(count: u64) -> impl Iterator<Item = (u64, Pace)> {
    (0..count).flat_map(|seed| [(seed, Pace::Waiting), (seed, Pace::Eager)])
}

#[test]
fn a_whole_log_has_no_error_and_pairs_what_the_channel_paired() {
    let tracer = tracer();
    for (seed, pace) in seeds_and_paces(rounds()) {
        for (_, entries) in logs(seed, pace) {
            let steps = trace(&tracer, &text(&entries));
            assert_eq!(errors(&steps), [], "{seed}{}", shown(&steps));
            assert_eq!(steps.len(), entries.len(), "{seed}{}", shown(&steps));

            // A failure names no request, so among several that wait, the log may not tell its own.
            let has = |name| entries.iter().any(|entry| entry.is(name));
            let may_be_in_doubt =
                has("CommunicationError") && (pace == Pace::Eager || has("SequenceBegin"));
            for (step, entry) in steps.iter().zip(&entries) {
                assert_eq!(step.time_stamp.as_deref(), Some("2026-03-01 10:00:07"));
                if !may_be_in_doubt {
                    let expected = entry.answers.map(|index| index as u64 + 1);
                    assert_eq!(step.answers, expected, "{seed}, {}{}", step.line, shown(&steps));
                }
            }
        }
    }
}

#[test]
fn a_log_may_start_and_end_anywhere() {
    let tracer = tracer();
    for (seed, pace) in seeds_and_paces(rounds() / 4) {
        let rng = &mut Rng::with_seed(seed);
        for (_, entries) in logs(seed, pace) {
            let whole = text(&entries);
            for _ in 0..4 {
                let start = rng.usize(..entries.len());
                let end = rng.usize(..=entries.len());
                // With both ends gone, an eager DTM's log can look just like one with a wrong reference.
                let end = if pace == Pace::Eager { entries.len() } else { end };
                let some_lines = text(&entries[start.min(end)..end.max(start)]);
                let without_start = &whole[rng.usize(..whole.len())..];
                let without_end = &whole[..rng.usize(..whole.len())];
                for log in [&some_lines, without_start, without_end] {
                    let steps = trace(&tracer, log);
                    assert_eq!(errors(&steps), [], "{seed} {pace:?}{}", shown(&steps));
                }
            }
        }
    }
}
