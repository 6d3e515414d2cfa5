//! The command's output, exit status and manners.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;
use support::{fdt, fdt_in, sample, samples};

#[test]
fn validate_reports_each_file_in_order_and_the_worst_status() {
    let invalid = sample("hart/response.xml").replace("commandNumber=\"1\"", "commandNumber=\"x\"");
    let outcome = fdt("validate --format json - gone.xml modbus", &invalid);
    let lines = outcome.lines();
    assert_eq!((outcome.status, &*outcome.err, lines.len()), (2, "", 4));
    let message = "found `x`, expected a whole number from 0 to 255 (ui1)";
    let diagnostic = json!({"severity": "error", "code": "invalid-value", "message": message, "line": 4, "column": 25, "path": "/FDT/DataExchangeResponse/@commandNumber"});
    assert_eq!(lines[0], json!({"file": "-", "valid": false, "diagnostics": [diagnostic]}));
    assert_eq!(lines[1]["diagnostics"][0]["code"], "io");
    assert_eq!(
        lines[2],
        json!({"file": Path::new("modbus").join("catalog.xml"), "valid": true, "diagnostics": []})
    );

    assert_eq!(fdt("validate .", "").status, 0);
    assert_eq!(fdt("validate -", &invalid).status, 1);
    assert_eq!(fdt("validate", "").status, 2);
}

#[test]
fn a_snippet_points_into_a_long_line_without_colour() {
    let xml = sample("hart/response.xml").replace('\n', " ").replace("deviceStatus", "deviceState");
    let outcome = fdt("validate -", &xml);
    assert_eq!(outcome.out, "-: invalid\n");
    let place = format!("--> -:1:{}\n", xml.find("deviceState").unwrap() + 1);
    let lines: Vec<_> = outcome.err.lines().collect();
    assert!(
        outcome.err.contains(&place)
            && outcome.err.contains("did you mean `deviceStatus`?")
            && !outcome.err.contains('\x1b'),
        "{}",
        outcome.err
    );
    let column = |line: &str, text| line[..line.find(text).unwrap()].chars().count();
    assert_eq!(column(lines[3], "deviceState"), column(lines[4], "^^^^^^^^^^^^^^^"));
}

#[test]
fn options_reach_the_library() {
    let stray = sample("hart/response.xml").replace("commandNumber", "later=\"1\" commandNumber");
    assert_eq!(fdt("convert --to xml -", &stray).status, 1);
    assert_eq!(fdt("validate --limit depth=2 hart/scan.xml", "").status, 1);
    let lenient = fdt("convert --lenient --to xml -", &stray);
    assert!(
        lenient.status == 0
            && lenient.out.contains("later=\"1\"")
            && lenient.err.starts_with("warning[undeclared-attribute]")
    );

    let pump = "<FDT><SetSpeed rpm=\"1\"/></FDT>";
    let named = pump.replace("<FDT", "<FDT xmlns=\"x-schema:FDTPumpCommunicationSchema.xml\"");
    assert_eq!(fdt("validate -", &named).status, 1);
    assert_eq!(fdt("validate --schemas ../own-schema -", &named).status, 0);
    let schema = "../own-schema/schemas/pump/FDTPumpCommunicationSchema.xml";
    assert_eq!(fdt(&format!("validate --schema {schema} -"), pump).status, 0);
    assert_eq!(fdt("validate --schemas gone hart", "").status, 2);
}

#[test]
fn convert_goes_to_json_and_back() {
    for name in ["hart/channel-pressure.xml", "interbus/topology.xml", "interbus/scan.xml"] {
        let json = fdt(&format!("convert --to json {name}"), "").out;
        let again = fdt("convert --to json -", &fdt("convert --to xml -", &json).out);
        assert_eq!((again.status, again.out), (0, json));
    }
    let broken = fdt("convert --to xml -", "{\n  \"a\": ]");
    assert!(
        broken.status == 1 && broken.out.is_empty() && broken.err.contains("-:2:8"),
        "{}",
        broken.err
    );
    assert_eq!(fdt("convert --to xml -", &"[".repeat(50_000)).status, 1);
}

#[test]
fn schemas_ident_and_match_print_their_results() {
    let schemas = fdt("schemas", "").out;
    let hart = schemas.lines().find(|line| line.starts_with("hart::communication")).unwrap();
    assert!(hart.ends_with("verbatim       IEC TR 62453-509:2009, clause 9"), "{hart}");

    assert!(fdt("ident hart/scan.xml", "").out.contains("PT-101"));
    assert!(
        fdt("ident --format xml hart/scan.xml", "").out.contains("x-schema:DTMScanIdentSchema.xml")
    );
    assert_eq!(fdt("ident hart/response.xml", "").status, 1);

    let lines = fdt("match --format json --scan hart/scan.xml modbus hart/catalog.xml", "").lines();
    assert_eq!(
        lines[0]["candidates"][0],
        json!({"file": Path::new("hart").join("catalog.xml"), "index": 1, "support_level": "specificSupport", "constrained": 4})
    );
    assert_eq!(
        (&lines[2]["device"], &lines[2]["error"], &lines[2]["candidates"]),
        (&json!(2), &json!("timeout"), &json!([]))
    );
    assert!(
        fdt("match --explain --scan hart/scan.xml hart", "")
            .out
            .contains("IdSoftwareRevision: found `1`, wants anything, but no match of `^1$`")
    );
    assert_eq!(
        fdt("match --scan hart/scan.xml -", &sample("hart/catalog.xml").replace("^1$", "(")).status,
        1
    );
}

#[test]
fn an_annex_goes_from_schema_to_suite() {
    let folder = tempfile::tempdir().unwrap();
    let schema = sample("../own-schema/schemas/pump/FDTPumpCommunicationSchema.xml");
    fs::write(folder.path().join("Pump.xml"), &schema).unwrap();
    fs::write(folder.path().join("Next.xml"), schema.replace("ui2", "ui1")).unwrap();
    for (arguments, status) in [
        ("check Pump.xml", 0),
        ("generate Pump.xml --out code --check", 1),
        ("generate Pump.xml --out code", 0),
        ("generate Pump.xml --out code --check", 0),
        ("generate Pump.xml --out code --rename Gone=Other", 2),
        ("sample Pump.xml --out suite", 0),
        ("validate --schema Pump.xml suite/valid", 0),
        ("validate --schema Pump.xml suite/invalid", 1),
        ("xsd Pump.xml --out xsd", 0),
        ("diff Pump.xml Pump.xml", 0),
        ("diff Pump.xml Next.xml", 1),
        ("diff Pump.xml Gone.xml", 2),
        ("check xsd/Pump.xsd", 1),
        ("diff Pump.xml xsd/Pump.xsd", 1),
        ("completions bash", 0),
    ] {
        let outcome = fdt_in(folder.path(), arguments, "");
        assert_eq!(outcome.status, status, "{arguments}\n{}", outcome.err);
    }
}

#[test]
fn the_output_file_is_replaced_only_by_a_result() {
    let folder = tempfile::tempdir().unwrap();
    let fdt = |arguments, input| fdt_in(folder.path(), arguments, input);
    let path = folder.path().join("a.xml");
    let scan = sample("hart/scan.xml").replace("PT-101", "Kühler");
    fs::write(&path, &scan).unwrap();
    assert_eq!(fdt("convert --to xml - -o a.xml", "<broken").status, 1);
    assert_eq!(fdt("devices --format csv - -o a.xml", "<broken").status, 1);
    assert_eq!(fs::read_to_string(&path).unwrap(), scan);

    let printed = fdt("ident --format xml a.xml", "");
    let written = fdt("ident --format xml a.xml -o a.xml", "");
    assert_eq!((written.status, &*written.out), (0, ""));
    assert_eq!(fs::read_to_string(&path).unwrap(), printed.out);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(fdt("schemas -o .", "").status, 2);
}

#[test]
#[cfg(windows)]
fn wildcards_are_expanded_and_paths_have_one_separator() {
    let files: Vec<_> = fdt("validate --format json ./modbus/*.xml ./project/", "").lines();
    let files: Vec<_> =
        files.iter().map(|line| line["file"].as_str().unwrap().trim_start_matches(".\\")).collect();
    assert_eq!(files[..2], [r"modbus\catalog.xml", r"modbus\scan.xml"]);
    assert_eq!(files[2..], [r"project\parameters.xml", r"project\topology.xml"]);
}

#[test]
fn a_limit_may_be_larger_than_32_bits() {
    let limits = [
        "depth",
        "attributes",
        "value_size",
        "document_size",
        "schema_size",
        "automaton_states",
        "diagnostics",
        "unpacked_size",
        "member_size",
    ];
    let limits = limits.map(|name| format!("--limit {name}={}", u64::MAX)).join(" ");
    for command in ["validate", "convert --to json", "convert --to xml", "extract"] {
        let outcome = fdt(&format!("{command} {limits} interbus/topology.xml"), "");
        assert_eq!(outcome.status, 0, "{command}: {}", outcome.err);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Command::new(env!("CARGO_BIN_EXE_fdt")).arg("schemas").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn json_output_holds_nothing_that_a_terminal_would_act_on() {
    let xml = "<Display xmlns='x-schema:FDTDataTypesSchema.xml' string='\u{9B}2J\u{7F}\u{202E}ä'/>";
    let outcome = fdt_in(&samples(), "convert --to json --compact -", xml);
    assert!(outcome.out.contains(r#""\u009b2J\u007f\u202eä""#), "{}", outcome.out);
}

#[test]
fn comments_stay_in_xml_and_are_a_warning_for_json() {
    let xml =
        sample("hart/response.xml").replace("<FDT", "<?xml-stylesheet href='a'?>\n<!--c--><FDT");
    assert!(
        fdt("convert --to xml -", &xml)
            .out
            .contains("?>\n<?xml-stylesheet href='a'?>\n<!--c-->\n<FDT")
    );
    let json = fdt("convert --to json -", &xml);
    assert_eq!((json.status, json.err.matches("warning[dropped-comment]").count()), (0, 1));
}

#[test]
fn denied_warnings_fail_the_command() {
    let xml = "<DtmDevice xmlns='x-schema:DTMParameterSchema.xml' tag='t'/>";
    for command in ["validate -", "convert --to xml -", "check ../../xdr-schemas/modbus"] {
        let input = if command.ends_with('-') { xml } else { "" };
        let denied = fdt(&format!("{command} --deny-warnings"), input);
        assert_eq!((fdt(command, input).status, denied.status), (0, 1), "{command}");
    }
}

#[test]
fn xml_output_has_references_for_them_where_those_mean_the_same() {
    let raw = "\u{9B}\u{202E}\u{200F}";
    let references = "&#x9B;&#x202E;&#x200F;";
    let long = "ä".repeat(100);
    let xml = format!(
        "<Deadband xmlns='x-schema:FDTDataTypesSchema.xml' nodeId='{long}{raw}'>{raw}<!--\"{raw}>-->{raw}</Deadband>"
    );
    let out = fdt("convert --to xml -", &xml).out;
    assert!(
        out.ends_with(&format!(
            "\"{long}{references}\">{references}<!--\"{raw}>-->{references}</Deadband>\n"
        )),
        "{out}"
    );
    let scan = sample("hart/scan.xml").replace("PT-101", raw);
    for command in ["ident --format xml -", "ident -", "match --scan - hart"] {
        let outcome = fdt(command, &scan);
        assert!(
            outcome.status == 0 && !outcome.out.contains(|character| raw.contains(character)),
            "{command}"
        );
    }
}

#[test]
fn a_match_says_what_a_person_needs_to_judge_it() {
    let info = "<DtmInfo xmlns='x-schema:DTMInformationSchema.xml' xmlns:fdt='x-schema:FDTDataTypesSchema.xml'>
        <FDTVersion major='1' minor='2'/><fdt:VersionInformation name='DTM'/><DtmDeviceTypes><fdt:DtmDeviceType>
        <fdt:VersionInformation name='Meter D9' vendor='Example'/><fdt:BusCategories>
        <fdt:BusCategory busCategory='DFC98364-DAB8-493B-BB92-23B3F92FEBCD'/></fdt:BusCategories>
        </fdt:DtmDeviceType></DtmDeviceTypes></DtmInfo>";
    let table = fdt("match --scan profinet-io/scan.xml -", info).out;
    for part in ["valves-1 (192.0.2.11)", "Meter D9  Example", "only the bus was compared"] {
        assert!(table.contains(part), "{table}");
    }
    assert!(fdt("ident -", info).out.contains("Meter D9  Example"));
    let line = fdt("match --format json --scan profinet-io/scan.xml -", info).lines().remove(0);
    let best = &line["candidates"][0];
    assert_eq!(
        json!([best["name"], best["vendor"], best["bus_only"], line["incomplete_scan"]]),
        json!(["Meter D9", "Example", true, false])
    );

    let cut = sample("hart/scan.xml").replace("\"final\"", "\"error\"");
    for command in ["ident -", "match --scan - hart"] {
        let outcome = fdt(command, &cut);
        assert!(outcome.status == 0 && outcome.err.contains("warning[incomplete-scan]"));
        assert_eq!(fdt(&format!("{command} --deny-warnings"), &cut).status, 1);
    }
    assert_eq!(fdt("match --format json --scan - hart", &cut).lines()[0]["incomplete_scan"], true);
}

#[test]
fn the_neutral_json_of_a_file_is_that_of_a_stream() {
    for protocol in ["hart", "interbus", "modbus", "profinet-io"] {
        for file in [format!("{protocol}/scan.xml"), format!("{protocol}/catalog.xml")] {
            let direct = fdt(&format!("ident --format json {file}"), "").out;
            assert_eq!(direct, fdt("ident --format json -", &sample(&file)).out);
            assert!(direct.contains("IdManufacturer"), "{direct}");
        }
    }
}
