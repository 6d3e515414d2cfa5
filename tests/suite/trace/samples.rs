//! The small logs in `tests/logs`, each with what must be said of it.

use fdt_trace::{Step, Tracer};

use super::support::{Finding, errors, findings, shown};

fn bytes_of(name: &str) -> Vec<u8> {
    std::fs::read(fdt_tests::workspace("tests/logs").join(name)).unwrap()
}

fn trace(name: &str) -> Vec<Step> {
    Tracer::new().steps(name, &bytes_of(name))
}

#[test]
fn each_log_has_just_its_own_findings() {
    const UNANSWERED: &str = "unanswered-request";
    const MISMATCHED: &str = "mismatched-response";
    let cases: [(&str, &[Finding]); 20] = [
        ("debugview.log", &[]),
        ("debugview-attr.log", &[]),
        ("newline-escaped.log", &[]),
        ("syslog.log", &[]),
        ("twice.log", &[]),
        ("serilog-both.json", &[]),
        ("utf16-nul.log", &[(9, "closed-reference"), (9, UNANSWERED)]),
        ("hart-hex.log", &[]),
        ("nested.log", &[]),
        ("nested-readonly.log", &[(6, "read-only-write")]),
        ("mux.log", &[]),
        ("two-modems.log", &[]),
        ("err-proto2.log", &[(5, UNANSWERED)]),
        ("err-tag.log", &[(5, UNANSWERED)]),
        ("abort-noref.log", &[]),
        ("sameref.log", &[(4, "duplicate-reference")]),
        ("last-malformed.log", &[(3, "malformed-xml")]),
        ("short-reply.log", &[(4, "short-reply")]),
        ("slow-sequence.log", &[(8, "sequence-timing"), (9, "sequence-timing")]),
        ("same-invoke-id.log", &[(4, "duplicate-invoke-id")]),
    ];
    for (name, expected) in cases {
        let steps = trace(name);
        assert!(steps.len() > 2, "{name}");
        assert_eq!(findings(&steps), expected, "{name}{}", shown(&steps));
    }
    let all_but_the_first = [(4, MISMATCHED), (6, MISMATCHED), (8, MISMATCHED)];
    assert_eq!(errors(&trace("midlog-mismatch.log")), all_but_the_first);
    assert_eq!(errors(&trace("last-malformed.log")), [(3, "malformed-xml")]);
    assert_eq!(errors(&trace("nons.log")), [(5, "schema-not-found")]);
}

#[test]
fn what_a_message_says_decides_which_request_it_answers() {
    for (name, answer, request) in [
        ("nested.log", 3, 2),
        ("nested.log", 4, 1),
        ("nested.log", 13, 12),
        ("nested.log", 14, 11),
        ("mux.log", 3, 2),
        ("mux.log", 4, 1),
        ("two-modems.log", 3, 2),
        ("two-modems.log", 4, 1),
        ("err-proto2.log", 7, 6),
        ("err-tag.log", 7, 6),
        ("hart-hex.log", 4, 3),
    ] {
        assert_eq!(trace(name)[answer - 1].answers, Some(request), "{name}, line {answer}");
    }
}

#[test]
fn a_log_that_repeats_itself_gets_one_note() {
    for name in ["twice.log", "serilog-both.json"] {
        let steps = trace(name);
        assert_eq!(steps.iter().flat_map(|step| &step.notes).count(), 1, "{name}");
        assert!(steps.iter().all(|step| step.connection == Some(1)), "{name}");
    }
}

#[test]
fn lines_are_those_that_an_editor_shows() {
    let lines = |steps: Vec<Step>| Vec::from_iter(steps.iter().map(|step| step.line));
    assert_eq!(lines(trace("utf16-nul.log")), [1, 2, 3, 4, 5, 6, 7, 8, 9]);

    let with_returns = String::from_utf8(bytes_of("err-tag.log")).unwrap().replace('\n', "\r");
    assert_eq!(lines(Tracer::new().steps("log", with_returns.as_bytes())), [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn hart_frames_get_the_words_of_their_messages() {
    let steps = trace("hart-hex.log");
    assert_eq!(steps[0].summary, "command 0 (read unique identifier)");
    assert_eq!(steps[3].message.as_deref(), Some("DataExchangeResponse"));
    assert_eq!(steps[3].summary, "command 1 (read primary variable): 2.5 bar");
}

#[test]
fn the_members_of_an_archive_are_separate_logs_unless_they_are_joined() {
    let separate = trace("rotated.zip");
    assert_eq!(errors(&separate), []);
    assert_eq!(separate[0].log, "rotated.zip!rotated.log");
    assert_eq!(separate[1].log, "rotated.zip!rotated.log.1");

    let mut joined = Vec::new();
    let archive = bytes_of("rotated.zip");
    Tracer::new().for_each_joined([("rotated.zip", &archive[..])], |step| joined.push(step));
    assert_eq!(errors(&joined), [(1, "closed-reference")]);
    assert_eq!(joined[10].log, "rotated.zip!rotated.log");
    assert_eq!(joined[5].request_log.as_deref(), Some("rotated.zip!rotated.log.2"));
}
