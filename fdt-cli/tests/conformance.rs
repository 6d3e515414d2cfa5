//! `trace`, `validate --rules` and JUnit reports.

mod support;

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
