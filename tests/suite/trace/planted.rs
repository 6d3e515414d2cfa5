//! One fault at a time, planted in a plain log that had none.

use std::collections::BTreeMap;

use super::conversations::{Entry, Pace, logs};
use super::faults::{FAULTS, Planted};
use super::support::{errors, findings, rounds, shown, text, trace, tracer};

#[test]
fn each_planted_fault_is_the_first_error_and_on_its_line() {
    let tracer = tracer();
    let mut counts = BTreeMap::new();
    for seed in 0..rounds() {
        let rng = &mut fastrand::Rng::with_seed(seed);
        for (dialect, sound) in logs(seed, Pace::Waiting) {
            for fault in &FAULTS {
                let Some(Planted { entries, faulty }) = fault.plant_in(&sound, dialect, rng) else {
                    continue;
                };
                let steps = trace(&tracer, &text(&entries));
                let expected = (faulty as u64 + 1, fault.code);
                let first = errors(&steps).first().copied();
                assert_eq!(first, Some(expected), "{seed}: {}{}", fault.name, shown(&steps));
                *counts.entry(fault.name).or_insert(0) += 1;
            }
        }
    }
    // Each fault must have found a place several times.
    assert!(counts.len() == FAULTS.len() && counts.values().all(|&count| count > 5), "{counts:?}");
}

/// Whether an entry is a response that nothing later could stand in for, or excuse.
fn is_last_response_of_its_connection(entries: &[Entry], place: usize) -> bool {
    let response = &entries[place];
    let could_explain = |later: &Entry| {
        let is_of_other_connection =
            later.reference().is_some() && later.reference() != response.reference();
        later.is("Abort")
            || later.is("CancelTransaction")
            || (later.answers.is_some() && !is_of_other_connection)
    };
    response.is_success()
        && !response.is("ConnectResponse")
        && !response.is("DisconnectResponse")
        && !entries[place + 1..].iter().any(could_explain)
}

#[test]
fn a_lost_response_is_a_warning_on_its_request() {
    let tracer = tracer();
    for (_, mut entries) in (0..rounds()).flat_map(|seed| logs(seed, Pace::Waiting)) {
        let is_last = |place: &usize| is_last_response_of_its_connection(&entries, *place);
        let Some(lost) = (0..entries.len()).find(is_last) else { continue };
        let request = entries.remove(lost).answers.unwrap();

        let steps = trace(&tracer, &text(&entries));
        assert_eq!(errors(&steps), [], "{}", shown(&steps));
        let expected = [(request as u64 + 1, "unanswered-request")];
        assert_eq!(findings(&steps[request..=request]), expected, "{}", shown(&steps));
    }
}
