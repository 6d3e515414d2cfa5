//! One fault at a time, planted in a log that had none.

use std::collections::BTreeMap;

use fdt_runtime::Uuid;

use super::conversations::{Dialect, Entry, HART, Pace, logs};
use super::{errors, rounds, shown, text, trace, tracer};

/// Changes the log at an entry, if that is of the right kind. Returns the index of the faulty entry.
type Plant = fn(&mut Vec<Entry>, usize, &Dialect) -> Option<usize>;

fn reference(entry: &Entry) -> Option<Uuid> {
    entry.xml.split_once("communicationReference=\"")?.1[..36].parse().ok()
}

fn is_success(entry: &Entry) -> bool {
    let is_refusal = entry.is("ResponseError") || entry.xml.contains("errorCode=\"0");
    entry.answers.is_some() && !entry.is("CommunicationError") && !is_refusal
}

fn replace(entries: &mut [Entry], at: usize, old: &str, new: &str) -> Option<usize> {
    let xml = &mut entries[at].xml;
    xml.contains(old).then(|| *xml = xml.replace(old, new)).map(|()| at)
}

fn insert(entries: &mut Vec<Entry>, at: usize, xml: String) -> Option<usize> {
    entries.insert(at, Entry { xml, answers: None });
    Some(at)
}

const FAULTS: [(&str, &str, Plant); 10] = [
    ("an undeclared attribute", "undeclared-attribute", |entries, at, _| {
        replace(entries, at, " communicationReference=", " extra=\"1\" communicationReference=")
    }),
    ("a request after the disconnect", "closed-reference", |entries, at, _| {
        let request = entries[at].answers.filter(|_| entries[at].is("DisconnectResponse"))?;
        let (again, end) = (entries[request].xml.clone(), entries.len());
        insert(entries, end, again)
    }),
    ("a second response", "unexpected-response", |entries, at, _| {
        let own = entries[at].clone();
        let is_alone = own.answers? + 1 == at && reference(&own).is_some();
        (is_alone && !own.is("onnectResponse")).then_some(())?;
        insert(entries, at + 1, own.xml)
    }),
    ("a response of another kind", "mismatched-response", |entries, at, _| {
        entries[at].answers.filter(|request| request + 1 == at)?;
        replace(entries, at, "<WriteResponse ", "<ReadResponse ")?;
        let data =
            r#"<fdt:CommunicationData xmlns:fdt="x-schema:FDTDataTypesSchema.xml" byteArray=""/>"#;
        replace(entries, at, "\"/></FDT>", &format!("\">{data}</ReadResponse></FDT>"))
    }),
    ("a response to another command", "mismatched-response", |entries, at, _| {
        entries[at].answers.filter(|request| request + 1 == at)?;
        replace(entries, at, "commandNumber=\"1\"", "commandNumber=\"48\"")
    }),
    ("a response from another address", "mismatched-response", |entries, at, _| {
        entries[at].answers?;
        replace(entries, at, "segmentNumber=\"2\"", "segmentNumber=\"3\"")
            .or_else(|| replace(entries, at, "shortAddress=\"1\"", "shortAddress=\"2\""))
    }),
    ("a start without an end", "sequence-order", |entries, at, _| {
        let own = reference(&entries[at]).filter(|_| entries[at].is("SequenceEnd"));
        let is_start = |other: &Entry| other.is("SequenceStart") && reference(other) == own;
        let start = at + entries[at..].iter().position(is_start)?;
        entries.remove(at);
        Some(start - 1)
    }),
    ("a burst without a subscription", "unsubscribed-burst", |entries, at, dialect| {
        let is_new = dialect.schema == HART.schema && entries[at].is("ConnectResponse");
        let burst = r#"<DataExchangeResponse commandNumber="1" burstFrame="1" @><Status
            deviceStatus="0"><CommandResponse value="0"/></Status></DataExchangeResponse>"#;
        let xml =
            dialect.document(&burst.replace('\n', ""), reference(&entries[at]).filter(|_| is_new)?);
        insert(entries, at + 1, xml)
    }),
    ("a write on a read-only connection", "read-only-write", |entries, at, _| {
        let own = reference(&entries[at]).filter(|_| entries[at].is("ConnectResponse"));
        let is_write = |other: &Entry| {
            other.is("WriteResponse") && is_success(other) && reference(other) == own
        };
        let (write, request) = (entries.iter().position(is_write)?, entries[at].answers?);
        replace(entries, request, "readOnly=\"0\"", "readOnly=\"1\"").map(|_| write)
    }),
    ("a response with a wrong reference", "unexpected-response", |entries, at, _| {
        entries[at]
            .answers
            .filter(|request| request + 1 == at && !entries[at].is("onnectResponse"))?;
        let own = format!("{:X}", reference(&entries[at])?);
        // These would explain why the request has no answer.
        let ends = |other: &Entry| {
            ["Abort", "CancelTransaction", "DisconnectRequest"].iter().any(|name| other.is(name))
        };
        entries[at..].iter().all(|other| !ends(other) || !other.xml.contains(&own)).then_some(())?;
        replace(entries, at, &own, "11111111-2222-3333-4444-555555555555")
    }),
];

#[test]
fn each_planted_fault_is_the_first_error_and_on_its_line() {
    let (tracer, mut counts) = (tracer(), BTreeMap::new());
    for seed in 0..rounds() {
        let rng = &mut fastrand::Rng::with_seed(seed);
        for ((dialect, clean), (fault, code, plant)) in
            logs(seed, Pace::Waiting).iter().flat_map(|log| FAULTS.map(|fault| (log, fault)))
        {
            // A failure does not name its request, so one could explain a response that follows.
            let is_failure = |own: &Entry| {
                own.is("CommunicationError")
                    && own.answers.is_some_and(|request| !clean[request].is("ConnectRequest"))
            };
            let end = clean.iter().position(is_failure).filter(|_| code.ends_with("response"));
            let mut places: Vec<_> = (0..end.unwrap_or(clean.len())).collect();
            rng.shuffle(&mut places);
            let planted = places.into_iter().find_map(|at| {
                let mut entries = clean.clone();
                plant(&mut entries, at, dialect).map(|faulty| (entries, faulty))
            });
            let Some((entries, faulty)) = planted else { continue };
            let steps = trace(&tracer, &text(&entries));
            let first = errors(&steps).into_iter().next();
            let before = shown(&steps[..steps.len().min(faulty + 9)]);
            assert_eq!(first, Some((faulty as u64 + 1, code)), "{seed}: {fault}{before}");
            *counts.entry(fault).or_insert(0) += 1;
        }
    }
    assert!(counts.len() == FAULTS.len() && counts.values().all(|&count| count > 5), "{counts:?}");
}

#[test]
fn a_lost_response_is_a_warning_on_its_request() {
    let tracer = tracer();
    for (_, mut entries) in (0..rounds()).flat_map(|seed| logs(seed, Pace::Waiting)) {
        let is_last_of_transaction = |at: &usize| {
            let (entry, later) = (&entries[*at], &entries[at + 1..]);
            let is_ended = later.iter().any(|own| own.is("Abort") || own.is("CancelTransaction"));
            let is_only = later.iter().all(|own| {
                own.answers.is_none()
                    || reference(own).is_some_and(|own| Some(own) != reference(entry))
            });
            is_success(entry) && !entry.is("onnectResponse") && !is_ended && is_only
        };
        let Some(lost) = (0..entries.len()).find(is_last_of_transaction) else { continue };
        let request = entries.remove(lost).answers.unwrap();
        let steps = trace(&tracer, &text(&entries));
        let codes: Vec<_> =
            steps[request].diagnostics.iter().map(|own| own.code.as_str()).collect();
        assert_eq!(
            (errors(&steps), codes),
            (vec![], vec!["unanswered-request"]),
            "{}",
            shown(&steps)
        );
    }
}
