//! Conversations that our own communication channels do not have.

use fdt_runtime::{Options, SchemaSet, Uuid};
use fdt_trace::{Step, Tracer};

use super::conversations::{HART, PROFINET};
use super::support::{errors, findings, trace, tracer};

/// The message for a letter of a script. Capitals are from the DTM.
fn message(letter: char) -> String {
    let reply = |command, burst| {
        format!(
            r#"<DataExchangeResponse commandNumber="{command}" burstFrame="{burst}" @><Status deviceStatus="0"><CommandResponse value="0"/></Status></DataExchangeResponse>"#
        )
    };
    let address = r#"<ShortAddress shortAddress="1"/>"#;
    match letter {
        'C' => format!(r#"<ConnectRequest fdt:tag="T">{address}</ConnectRequest>"#),
        'c' => format!(
            r#"<ConnectResponse fdt:tag="T" preambleCount="5" primaryMaster="1" @>{address}</ConnectResponse>"#
        ),
        'R' => r#"<DataExchangeRequest commandNumber="48" @/>"#.into(),
        'r' => reply(48, 0),
        'o' => reply(49, 0),
        'b' => reply(48, 1),
        'S' => "<SubscribeRequest @/>".into(),
        's' => {
            r#"<SubscribeResponse @ burstModeDetected="0" fdt:communicationError="busy"/>"#.into()
        }
        'D' => "<DisconnectRequest @/>".into(),
        'd' => "<DisconnectResponse @/>".into(),
        'A' => "<Abort/>".into(),
        'f' => r#"<fdt:CommunicationError communicationError="timeout"/>"#.into(),
        _ => "<DataExchangeResponse <".into(),
    }
}

fn line(letter: char, connection: u128) -> String {
    HART.document(&message(letter), Uuid::from_u128(connection)) + "\n"
}

/// A line for each letter. A digit switches to the connection with that reference.
fn log_of(script: &str) -> String {
    let mut log = String::new();
    let mut connection = 1;
    for letter in script.chars() {
        match letter.to_digit(10) {
            Some(digit) => connection = digit.into(),
            None => log += &line(letter, connection),
        }
    }
    log
}

fn steps_of(script: &str) -> Vec<Step> {
    trace(&tracer(), &log_of(script))
}

#[test]
fn each_has_just_its_own_finding() {
    for (what, script, expected) in [
        ("another command after a timeout", "CcRfRo", Some((6, "mismatched-response"))),
        ("a reply that is lost while polling", "CcRrRRrRrRr", Some((5, "unanswered-request"))),
        ("two requests at once", "CcRRrrRr", None),
        ("a reply that cannot be read", "CcRrR?RrRr", Some((6, "malformed-xml"))),
        ("a burst after a refused subscription", "CcSsb", Some((5, "unsubscribed-burst"))),
        ("a burst after a failed subscription", "CcSfb", Some((5, "unsubscribed-burst"))),
        ("going on after a failed disconnect", "CcDfRr", None),
        ("one doubled response", "CcRrrRr", Some((5, "unexpected-response"))),
        ("a doubled ConnectResponse", "CccRr", Some((3, "unexpected-response"))),
        ("a response after its failure", "CcRrRfr", Some((7, "unexpected-response"))),
        ("a doubled response after a timeout", "CcRfRrr", Some((7, "unexpected-response"))),
        ("a connect that is tried again", "CCcRr", Some((1, "unanswered-request"))),
        ("equal bursts, and a request that is tried again", "bbbbRRfr", None),
        ("a lost reply before an abort", "CcRRrRrA", Some((3, "unanswered-request"))),
        (
            "a log that ends before the second of two replies",
            "CcRRr",
            Some((4, "unanswered-request")),
        ),
        ("a doubled log that starts between two copies", "CccRRrrDDdd", None),
        ("copies that cross those of a connect", "CCccRRr2C1r2CccRRrr", None),
        ("a failure for nothing", "CcRrRrf", Some((7, "unexpected-response"))),
        ("a reference that is given again after its end", "CcDdCcRr", None),
        ("a log that repeats itself from the middle of a pair", "RrrRRrrDDdd", None),
        (
            "a log that stops repeating itself",
            "CCccRRrrRrRrRrrRr",
            Some((15, "unexpected-response")),
        ),
        ("an answer whose copy comes after the next request", "CCccRRrrRRrRrRrr", None),
        ("a log that starts repeating itself", "CcRrDd2CCccRRrrDDdd", None),
    ] {
        assert_eq!(findings(&steps_of(script)), Vec::from_iter(expected), "{what}");
    }
}

#[test]
fn a_failure_for_one_of_two_connections_is_told_only_if_the_log_decides() {
    let undecided = steps_of("1Cc2Cc1R2Rf");
    assert_eq!(findings(&undecided), []);
    assert_eq!(undecided[6].answers, None);
    assert_eq!(undecided[6].notes, ["the log does not tell whether it answers line 5 or line 6"]);

    for (script, request) in [("1Cc2Cc1R2Rf1r", 6), ("1Cc2Cc1R2Rf2r", 5)] {
        let decided = steps_of(script);
        assert_eq!((decided[6].answers, decided[6].notes.len()), (Some(request), 0), "{script}");
    }
}

#[test]
fn a_request_of_long_ago_does_not_hide_a_response_to_another_command() {
    let old_request = line('R', 1).replace("48", "49");
    for (start, first_answer) in [("Cc", "f"), ("", "f"), ("Cc", "")] {
        let script = format!("{first_answer}RrRrRrRo");
        let steps = trace(&tracer(), &(log_of(start) + &old_request + &log_of(&script)));
        assert_eq!(
            errors(&steps),
            [(steps.len() as u64, "mismatched-response")],
            "{start} {script}"
        );
    }
}

#[test]
fn a_log_with_its_newest_entry_first_is_read_from_its_end() {
    let log = log_of("CcRrDd");
    let lines: Vec<_> =
        log.lines().enumerate().map(|(second, xml)| format!("9:30:0{second} {xml}\n")).collect();
    let steps = trace(&tracer(), &lines.into_iter().rev().collect::<String>());
    assert_eq!(findings(&steps), []);
    assert_eq!((steps[1].line, steps[1].answers), (5, Some(6)));
}

#[test]
fn a_pause_after_a_malformed_message_loses_nothing() {
    let malformed = line('R', 1).replace("><Data", ">\n\n<Data").replace("/>", " a='1' a='2'/>");
    let mut lines = Vec::new();
    let mut live = tracer().live("log");
    for piece in [log_of("Cc"), malformed, log_of("r"), log_of("R")] {
        live.push(piece.as_bytes(), |_| {});
        live.flush(|step| lines.push(step.line));
    }
    assert_eq!(lines, [1, 2, 5, 6, 7]);
}

#[test]
fn a_doubled_log_may_start_with_many_connects_at_once() {
    let twice = |letter, connection: u128| {
        line(letter, connection).replace(r#"tag="T""#, &format!(r#"tag="T{connection}""#)).repeat(2)
    };
    let mut log = String::new();
    for letter in ['C', 'c'] {
        log.extend((1..=50).map(|connection| twice(letter, connection)));
    }
    let steps = trace(&tracer(), &log);
    assert_eq!((findings(&steps), steps.len()), (vec![], 100));
}

#[test]
fn a_failure_that_turns_out_to_be_of_a_pipeline_is_for_its_oldest_request() {
    let steps = steps_of("1Cc2Cc1RRR2Rf1rr2r");
    let answers: Vec<_> = steps[8..].iter().map(|step| (step.answers, step.notes.len())).collect();
    assert_eq!(answers, [(Some(5), 0), (Some(6), 0), (Some(7), 0), (Some(8), 0)]);
}

#[test]
fn a_station_that_does_not_answer_while_another_connects_gives_no_false_finding() {
    let connect = |station: u8, read_only: u8| {
        format!(
            r#"<ConnectRequest nameOfStation="s{station}" fdt:manufacturerId="1" fdt:deviceTypeId="2" localIndex="3" systemTag="T{station}" readOnly="{read_only}"/>"#
        )
    };
    let write = r#"<WriteRequest @ api="0" slot="1" subSlot="1" index="1"><fdt:CommunicationData byteArray="01"/></WriteRequest>"#;
    let timeout = r#"<fdt:CommunicationError communicationError="timeout" tag="T1"/>"#;
    let written = "<WriteResponse @/>";
    let messages = [
        &connect(1, 1),
        &connect(2, 0),
        "<ConnectResponse @/>",
        write,
        written,
        write,
        timeout,
        written,
    ];
    let log = messages.map(|message| PROFINET.document(message, Uuid::from_u128(1)) + "\n");

    let steps = trace(&tracer(), &log.concat());
    assert_eq!(findings(&steps), []);
    assert_eq!(steps[7].answers, Some(6));
    // The log does not tell which station has connected, and so neither whether it is read-only.
    let lines_with_notes: Vec<_> =
        steps.iter().filter(|step| !step.notes.is_empty()).map(|step| step.line).collect();
    assert_eq!(lines_with_notes, [3, 5, 7, 8]);
}

#[test]
fn every_request_that_a_logger_has_cut_is_seen() {
    let cut_request = format!("{}\n", &line('R', 1)[..130]);
    let log = log_of("Cc") + &(cut_request + &line('r', 1)).repeat(1100);
    let codes: Vec<_> = errors(&trace(&tracer(), &log)).into_iter().map(|(_, code)| code).collect();
    assert_eq!(codes, ["malformed-xml"; 1100]);
}

#[test]
fn an_abort_without_a_reference_ends_only_what_is_open() {
    let log: String = (1..=300)
        .flat_map(|connection| ['C', 'c', 'A'].map(|letter| line(letter, connection)))
        .collect();
    let steps = trace(&tracer(), &(log + &line('R', 1)));
    assert_eq!(errors(&steps), [(901, "closed-reference")]);
    assert_eq!(steps[900].diagnostics[0].message, "this connection ended on line 3");
}

#[test]
fn connections_without_a_reference_get_one_warning() {
    let schema = fdt_tests::workspace("xdr-schemas/hart/FDTHARTCommunicationSchema.xml");
    let renamed = |text: String| {
        text.replace("communicationReference", "commRef").replace("FDTHARTComm", "OtherComm")
    };
    let folder = tempfile::tempdir().unwrap();
    let other_schema = renamed(std::fs::read_to_string(schema).unwrap());
    std::fs::write(folder.path().join("OtherCommunicationSchema.xml"), other_schema).unwrap();
    let schemas = SchemaSet::bundled().with_dir(folder.path()).unwrap();

    let tracer = Tracer::new().options(Options::new().schemas(schemas));
    let steps = trace(&tracer, &renamed(log_of("CcRrDd2CcRrDd")));
    assert_eq!(findings(&steps), [(2, "untracked-connections")]);
    assert_eq!(steps[9].answers, Some(9));
}

/// The names of the logs in the order in which they are read. Each has a message with this time stamp.
fn joined_order(time_stamps: &[&str]) -> (String, bool) {
    let logs: Vec<_> = time_stamps.iter().map(|time| format!("{time} {}", line('r', 1))).collect();
    let named = ["a", "b", "c"].into_iter().zip(logs.iter().map(String::as_bytes));
    let mut order = String::new();
    let mut is_as_given = false;
    Tracer::new().for_each_joined(named, |step| {
        order += &step.log;
        is_as_given |= step.notes.iter().any(|note| note.contains("as they were given"));
    });
    (order, is_as_given)
}

#[test]
fn logs_are_joined_by_their_dates_where_those_decide() {
    let decided: [(&[&str], &str); 7] = [
        (&["2026-03-02 08:00:00", "2026-03-01 09:00:00"], "ba"),
        (&["2026-03-01T09:00:00+0100", "2026-03-01T08:30:00Z", "2026-03-01T08:15:00Z"], "acb"),
        (&["1.4.2026 08:00:00", "31.3.2026 09:00:00"], "ba"),
        (&["3/1/2026 1:00:00 PM", "3/1/2026 11:00:00 AM", "3/1/2026 12:30:00 AM"], "cba"),
        (&["01/04/2026 08:00:00", "31/03/2026 09:00:00"], "ba"),
        (&["Jan  1 08:00:00", "Dec 31 09:00:00"], "ba"),
        (&["00:10:00", "23:50:00"], "ba"),
    ];
    for (time_stamps, order) in decided {
        assert_eq!(joined_order(time_stamps), (order.into(), false), "{time_stamps:?}");
    }
    for time_stamps in [["02/01/2026 08:00:00", "01/02/2026 08:00:00"], ["09:00:00", "no time"]] {
        assert_eq!(joined_order(&time_stamps), ("ab".into(), true), "{time_stamps:?}");
    }
}
