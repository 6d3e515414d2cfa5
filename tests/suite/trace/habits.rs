//! Five conversations at once, in the logs of random loggers. Two of them are with HART devices
//! that share a polling address.

use std::collections::BTreeMap;

use fastrand::Rng;
use fdt_trace::{Step, Tracer};

use super::conversations::{Dialect, Entry, HART, Pace, interleave, logs, second_modem};
use super::faults::{FAULTS, Planted};
use super::loggers::{Log, Logger};
use super::support::{errors, findings, rounds, shown, tracer};

fn conversations(seed: u64, pace: Pace) -> (Vec<&'static Dialect>, Vec<Vec<Entry>>) {
    logs(seed, pace).into_iter().chain([(&HART, second_modem(seed, pace))]).unzip()
}

struct Scene {
    entries: Vec<Entry>,
    logger: Logger,
    log: Log,
    file: Vec<u8>,
}

impl Scene {
    fn of(entries: Vec<Entry>, rng: &mut Rng) -> Self {
        let logger = Logger::random(rng);
        let log = logger.write(&entries, rng);
        let file = logger.file(&log, 0..log.line_count());
        Self { entries, logger, log, file }
    }

    fn sound(seed: u64, pace: Pace, rng: &mut Rng) -> Self {
        let (_, conversations) = conversations(seed, pace);
        Self::of(interleave(&conversations, rng).entries, rng)
    }

    fn trace(&self, tracer: &Tracer) -> Vec<Step> {
        tracer.steps("log", &self.file)
    }
}

#[test]
fn a_sound_log_passes_whatever_its_logger_does() {
    let tracer = tracer();
    for seed in 0..rounds() {
        let pace = if seed % 2 == 0 { Pace::Waiting } else { Pace::Eager };
        let scene = Scene::sound(seed, pace, &mut Rng::with_seed(seed));
        let steps = scene.trace(&tracer);
        let context = format!("{seed} {:?}{}", scene.logger, shown(&steps));

        assert_eq!(errors(&steps), [], "{context}");
        let lines: Vec<_> = steps.iter().map(|step| step.line).collect();
        assert_eq!(lines, scene.log.starts, "{context}");
        let says_twice = |step: &Step| step.notes.iter().any(|note| note.contains("twice"));
        let note_count = steps.iter().filter(|step| says_twice(step)).count();
        assert_eq!(note_count, usize::from(scene.logger.writes_twice), "{context}");

        if pace == Pace::Waiting {
            for (step, entry) in steps.iter().zip(&scene.entries) {
                let request = entry.answers.map(|index| scene.log.starts[index]);
                let admits_doubt = !step.notes.is_empty() && !says_twice(step);
                assert!(step.answers == request || admits_doubt, "line {}, {context}", step.line);
            }
        }
    }
}

#[test]
fn a_planted_fault_is_found_on_its_line_whatever_the_logger_does() {
    let tracer = tracer();
    let mut counts = BTreeMap::new();
    for seed in 0..2 * rounds() {
        let rng = &mut Rng::with_seed(seed);
        let fault = &FAULTS[seed as usize % FAULTS.len()];
        let (dialects, mut conversations) = conversations(seed, Pace::Waiting);
        let mut hosts: Vec<_> = (0..conversations.len()).collect();
        rng.shuffle(&mut hosts);
        let Some((host, Planted { entries, faulty })) = hosts.into_iter().find_map(|host| {
            Some((host, fault.plant_in(&conversations[host], dialects[host], rng)?))
        }) else {
            continue;
        };
        // The fault may have moved the entries that `answers` counts.
        conversations[host] =
            entries.into_iter().map(|entry| Entry { answers: None, ..entry }).collect();

        let mixed = interleave(&conversations, rng);
        let scene = Scene::of(mixed.entries, rng);
        let steps = scene.trace(&tracer);
        let expected = (scene.log.starts[mixed.places[host][faulty]], fault.code);
        let first = errors(&steps).first().copied();
        // A wrong reference shows only in that its request gets no answer. A failure in doubt may be that.
        let is_in_doubt =
            |step: &Step| step.notes.iter().any(|note| note.contains("whether it answers"));
        if first.is_none()
            && fault.name.contains("wrong reference")
            && steps.iter().any(is_in_doubt)
        {
            continue;
        }
        assert_eq!(
            first,
            Some(expected),
            "{seed} {} {:?}{}",
            fault.name,
            scene.logger,
            shown(&steps)
        );
        *counts.entry(fault.name).or_insert(0) += 1;
    }
    assert_eq!(counts.len(), FAULTS.len(), "{counts:?}");
}

#[test]
fn a_log_that_comes_in_pieces_gives_the_same_steps_as_soon_as_they_are_complete() {
    let tracer = tracer();
    for seed in 0..rounds() / 2 {
        let rng = &mut Rng::with_seed(seed);
        let scene = Scene::sound(seed, Pace::Waiting, rng);
        let mut steps = Vec::new();
        let mut live = tracer.live("log");
        let mut rest = &scene.file[..];
        while !rest.is_empty() {
            let piece = rest.split_off(..rng.usize(1..3000).min(rest.len())).unwrap();
            live.push(piece, |step| steps.push(step));
            live.flush(|step| steps.push(step));
        }
        let count_before_end = steps.iter().filter(|step| !step.is_addition).count();
        live.finish(|step| steps.push(step));

        let of_file = scene.trace(&tracer);
        let context = format!("{seed} {:?}{}", scene.logger, shown(&steps));
        let essentials = |step: &Step| {
            (step.source.clone(), step.line, step.time_stamp.clone(), step.summary.clone())
        };
        let first_prints = steps.iter().filter(|step| !step.is_addition);
        assert_eq!(
            Vec::from_iter(first_prints.map(essentials)),
            Vec::from_iter(of_file.iter().map(essentials)),
            "{context}"
        );
        assert_eq!(count_before_end, of_file.len(), "{context}");
        let mut found = findings(&steps);
        found.sort_by_key(|(line, _)| *line);
        assert_eq!(found, findings(&of_file), "{context}");
    }
}

#[test]
fn a_rotated_log_is_joined_in_the_order_of_its_times() {
    let tracer = tracer();
    for seed in 0..rounds() / 2 {
        let rng = &mut Rng::with_seed(seed);
        let scene = Scene::sound(seed, Pace::Waiting, rng);
        let mut cuts: Vec<_> =
            (0..3).map(|_| *rng.choice(&scene.log.lines_before).unwrap()).collect();
        cuts.extend([0, scene.log.line_count()]);
        cuts.sort_unstable();
        let mut files: Vec<_> = cuts
            .windows(2)
            .enumerate()
            .map(|(index, cut)| {
                (format!("log.{index}"), scene.logger.file(&scene.log, cut[0]..cut[1]))
            })
            .collect();
        if scene.logger.has_times() || scene.logger.is_json() {
            rng.shuffle(&mut files);
        }

        let mut steps = Vec::new();
        let logs = files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice()));
        tracer.for_each_joined(logs, |step| steps.push(step));

        let essentials = |steps: &[Step]| -> Vec<_> {
            let of_step = |step: &Step| {
                (
                    step.time_stamp.clone(),
                    step.summary.clone(),
                    step.connection,
                    step.diagnostics.len(),
                )
            };
            steps.iter().map(of_step).collect()
        };
        let context = format!("{seed} {:?}{}", scene.logger, shown(&steps));
        assert_eq!(essentials(&steps), essentials(&scene.trace(&tracer)), "{context}");
    }
}
