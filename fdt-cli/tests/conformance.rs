//! `trace`, `validate --rules` and JUnit reports.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;
use support::{fdt, sample};

const LOG: &str = "../logs/misbehaving.log";

#[test]
fn trace_gives_each_message_its_request_and_its_faults() {
    let outcome = fdt(&format!("trace {LOG} --format json"), "");
    let essentials = |line: &serde_json::Value| {
        json!([line["line"], line["message"], line["answers"], line["diagnostics"][0]["code"]])
    };
    let lines = outcome.lines();
    assert_eq!(outcome.status, 1);
    assert_eq!(
        Vec::from_iter(lines[2..].iter().map(essentials)),
        [
            json!([4, "DataExchangeRequest", null, null]),
            json!([5, "DataExchangeResponse", 4, null]),
            json!([6, "DataExchangeRequest", null, null]),
            json!([7, "DataExchangeResponse", 6, null]),
            json!([8, "DisconnectRequest", null, null]),
            json!([9, "DisconnectResponse", 8, null]),
            json!([11, "DataExchangeRequest", null, "closed-reference"]),
        ]
    );
    assert_eq!(lines[3]["summary"], "command 1 (read primary variable): 2.5 bar");
    assert_eq!(lines[3]["reference"], "3F2504E0-4F89-41D3-9A0C-0305E82C3301");
}

#[test]
fn a_log_without_messages_is_not_passed_in_silence() {
    assert!(fdt("trace -", "nothing").err.contains("no communication message"));
    assert_eq!(fdt("trace - --deny-warnings", "nothing").status, 1);
    assert_eq!(fdt("trace no-such.log", "").status, 2);
}

/// The sample logs of the tracer's own tests.
const LOGS: &str = "../../tests/logs";

#[test]
fn rotated_logs_are_separate_and_named_unless_they_are_joined() {
    let files = format!("{LOGS}/rotated.log {LOGS}/rotated.log.1 {LOGS}/rotated.log.2");
    for logs in [files, format!("{LOGS}/rotated.zip")] {
        let separate = fdt(&format!("trace {logs}"), "");
        assert_eq!(separate.status, 0, "{}", separate.out);
        assert!(separate.out.contains("rotated.log.2:\n   1  "), "{}", separate.out);

        let joined = fdt(&format!("trace --join {logs} --format json"), "");
        let lines = joined.lines();
        assert_eq!((joined.status, lines.len()), (1, 11));
        assert_eq!(lines[10]["diagnostics"][0]["code"], "closed-reference");
        assert!(lines[5]["request_log"].as_str().unwrap().ends_with("rotated.log.2"));
    }
}

/// Each read would wait for ever if the command waited for the end of its input.
#[test]
fn standard_input_is_traced_as_it_grows() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_fdt"))
        .args(["trace", "-", "--format", "json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = child.stdin.take().unwrap();
    let mut printed = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(&line.unwrap()).unwrap());

    let frames = sample(&format!("{LOGS}/hart-hex.log"));
    for (number, line) in (1..).zip(frames.lines().take(3)) {
        writeln!(log, "{line}").unwrap();
        assert_eq!(printed.next().unwrap()["line"], number);
    }

    drop(log);
    let addition = printed.next().unwrap();
    assert_eq!((&addition["line"], &addition["addition"]), (&json!(3), &json!(true)));
    assert_eq!(addition["diagnostics"][0]["code"], "unanswered-request");
    assert!(child.wait().unwrap().success());
}

#[test]
fn validate_reads_what_a_logger_has_prefixed_or_escaped() {
    for log in ["debugview.log", "debugview-attr.log", "newline-escaped.log", "syslog.log"] {
        let outcome = fdt(&format!("validate {LOGS}/{log}"), "");
        assert_eq!(outcome.status, 0, "{}", outcome.err);
    }
}

#[test]
fn junit_has_unique_names_and_a_class_without_a_dot() {
    let arguments = format!("trace {LOGS}/one-line.log");
    let cases = junit(&arguments, "");
    let names: Vec<_> = cases.iter().map(|case| case.name.as_str()).collect();
    assert_eq!(names, ["line 1: ConnectRequest", "line 1: ConnectRequest #2"]);
    assert!(fdt(&format!("{arguments} --format junit"), "").out.contains(r#"one-line_log" name="#));
}

struct TestCase {
    name: String,
    /// The code of its failure or error.
    fault: Option<String>,
}

/// The cases of a command's JUnit report, whose totals must agree with them.
fn junit(arguments: &str, input: &str) -> Vec<TestCase> {
    let printed = fdt(&format!("{arguments} --format junit"), input).out;
    let report = roxmltree::Document::parse(&printed).unwrap();
    let mut cases = Vec::new();
    for case in report.descendants().filter(|node| node.has_tag_name("testcase")) {
        let name = case.attribute("name").unwrap().to_owned();
        let fault = case.children().find_map(|child| child.attribute("type"));
        cases.push(TestCase { name, fault: fault.map(str::to_owned) });
    }

    let total = |name| report.root_element().attribute(name).unwrap().parse::<usize>().unwrap();
    let failed = cases.iter().filter(|case| case.fault.is_some()).count();
    assert_eq!(total("tests"), cases.len());
    assert_eq!(total("failures") + total("errors"), failed);
    cases
}

#[test]
fn junit_has_a_case_for_each_message_or_document() {
    let traced = junit(&format!("trace {LOG}"), "");
    assert_eq!(traced.len(), 9);
    assert_eq!(traced[8].name, "line 11: DataExchangeRequest");
    assert_eq!(traced[8].fault.as_deref(), Some("closed-reference"));

    let validated = junit("validate hart/scan.xml - none.xml", "<a b='<&\u{1}'/>");
    let kinds: Vec<_> = validated.iter().map(|case| case.fault.as_deref()).collect();
    assert_eq!(kinds, [None, Some("malformed-xml"), Some("io")]);
}

#[test]
fn rules_are_warnings_and_only_come_when_asked_for() {
    let scan = sample("hart/scan.xml").replace("036D1498", "136D1498");
    let status = |flags: &str| fdt(&format!("validate - {flags}"), &scan).status;
    assert_eq!(status("--deny-warnings"), 0);
    assert_eq!(status("--rules"), 0);
    assert_eq!(status("--rules --deny-warnings"), 1);
}

#[test]
fn convert_keeps_the_prefix_of_a_root() {
    let xml = r#"<fdt:Display xmlns:fdt="x-schema:FDTDataTypesSchema.xml" string="a"/>"#;
    assert!(fdt("convert --to xml -", xml).out.contains(xml));
}

#[test]
fn a_reply_that_is_too_short_and_a_reference_that_nobody_gave_are_pointed_out() {
    let log = std::fs::read_to_string(support::samples().join(LOG)).unwrap();
    let (connect, rest) = log.split_at(log.find("09:30:02.001").unwrap());
    let changed =
        [connect, &rest.replace("3F2504E0", "4F2504E0").replace("0740200000", "0740")].concat();
    let lines = fdt("trace - --format json", &changed).lines();
    assert_eq!(lines[2]["diagnostics"][0]["severity"], "warning");
    assert!(lines[3]["summary"].as_str().unwrap().contains("needs 5 bytes"), "{}", lines[3]);
}

#[test]
fn junit_escapes_markup_and_characters_that_xml_cannot_hold() {
    let cases = junit("validate <&\"'\t\r\n\u{1}\u{9B}\u{FFFF}.xml", "");
    assert_eq!(cases[0].name, "<&\"'\\t\\r\\n\\u{1}\\u{9b}\u{FFFD}.xml");
}
