//! The tracer, judged by what our own channels did and by planted faults.

mod cases;
mod conversations;
mod planted;

use fdt_runtime::{Options, SchemaSet};
use fdt_trace::{Step, Tracer};

use self::conversations::{Entry, Pace, logs};

fn rounds() -> u64 {
    std::env::var("FDT_TRACE_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap())
}

fn tracer() -> Tracer {
    let schemas =
        SchemaSet::bundled().with_dir(fdt_tests::workspace("examples/own-schema/schemas"));
    Tracer::new().options(Options::new().schemas(schemas.unwrap()))
}

fn text(entries: &[Entry]) -> String {
    entries.iter().map(|own| format!("2026-03-01 10:00:07 [io] {}\n", own.xml)).collect()
}

fn trace(tracer: &Tracer, log: &str) -> Vec<Step> {
    tracer.steps("log", log.as_bytes())
}

/// The line and the code of each error.
fn errors(steps: &[Step]) -> Vec<(u64, &'static str)> {
    let of = |step: &Step| -> Vec<_> {
        let errors = step.diagnostics.iter().filter(|own| own.is_error());
        errors.map(|own| (step.line, own.code.as_str())).collect()
    };
    steps.iter().flat_map(of).collect()
}

fn shown(steps: &[Step]) -> String {
    let line = |own: &Step| {
        let said: Vec<_> = own.diagnostics.iter().map(|own| &own.message).collect();
        let Step { line, connection, message, answers, summary, .. } = own;
        format!("\n{line} {connection:?} {message:?} to {answers:?}: {summary} {said:?}")
    };
    let end = errors(steps).first().map_or(steps.len(), |(line, _)| *line as usize + 3);
    steps.iter().take(end).map(line).collect()
}

#[test]
fn a_whole_log_has_no_error_and_pairs_what_the_channel_paired() {
    let tracer = tracer();
    for (seed, pace) in (0..rounds()).flat_map(|seed| [(seed, Pace::Waiting), (seed, Pace::Eager)])
    {
        for (_, entries) in logs(seed, pace) {
            let steps = trace(&tracer, &text(&entries));
            assert_eq!(
                (errors(&steps), steps.len()),
                (vec![], entries.len()),
                "{seed}{}",
                shown(&steps)
            );
            for (step, entry) in steps.iter().zip(&entries) {
                assert_eq!(step.time_stamp.as_deref(), Some("2026-03-01 10:00:07"));
                // A failure names no request, so among several that wait its request is a guess.
                let has_guesses = entries.iter().any(|own| own.is("CommunicationError"))
                    && (pace == Pace::Eager || entries.iter().any(|own| own.is("SequenceBegin")));
                if !has_guesses {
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
    for (seed, pace) in
        (0..rounds() / 4).flat_map(|seed| [(seed, Pace::Waiting), (seed, Pace::Eager)])
    {
        let rng = &mut fastrand::Rng::with_seed(seed);
        for (_, entries) in logs(seed, pace) {
            let whole = text(&entries);
            for _ in 0..4 {
                let (start, end) = (rng.usize(..entries.len()), rng.usize(..=entries.len()));
                // With both ends gone, an eager DTM's log can look just like one with a wrong reference.
                let end = if pace == Pace::Eager { entries.len() } else { end };
                let by_lines = text(&entries[start.min(end)..end.max(start)]);
                let (start, end) = (rng.usize(..whole.len()), rng.usize(..whole.len()));
                for log in [&by_lines, &whole[start..], &whole[..end]] {
                    let steps = trace(&tracer, log);
                    let first = log.lines().next();
                    assert_eq!(errors(&steps), [], "{seed} {pace:?} {first:?}{}", shown(&steps));
                }
            }
        }
    }
}
