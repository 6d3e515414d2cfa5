//! The commands on project files.

mod support;

use std::fs;
use std::io::Write;

use serde_json::json;
use support::{fdt_in, sample};

/// A folder with `plant.zef`, which holds a topology export and a log with an invalid document.
fn project(export: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut archive =
        zip::ZipWriter::new(fs::File::create(folder.path().join("plant.zef")).unwrap());
    let export: Vec<_> = export.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let log = b"sent <Nothing xmlns='x-schema:../../FDTDataTypesSchema.xml'/>";
    for (name, content) in [("DTM/topology.xml", &export[..]), ("../log", log)] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap();
    folder
}

#[test]
fn extract_writes_under_its_own_names_and_replaces_nothing() {
    let folder = project(&sample("project/topology.xml"));
    let fdt = |arguments| fdt_in(folder.path(), arguments, "");
    let out = folder.path().join("out");
    assert_eq!(
        fdt("extract --format json plant.zef").lines()[1]["source"],
        "plant.zef!../log!line 1"
    );
    assert!(!out.exists());

    // The second run finds its files there already, with the same content.
    for _ in 0..2 {
        assert_eq!(fdt("extract plant.zef --out out").status, 0);
    }
    let first = out.join("0001-FDTTopologyImportExport.xml");
    assert_eq!(fs::read_to_string(&first).unwrap(), sample("project/topology.xml").trim_end());
    assert!(out.join("0002-FDTDataTypes.xml").exists());
    fs::write(&first, "mine").unwrap();
    assert_eq!(fdt("extract plant.zef --out out").status, 2);
    assert_eq!(fs::read_to_string(&first).unwrap(), "mine");

    let limited = fdt("extract plant.zef --limit members=1");
    assert!(limited.status == 1 && limited.err.contains("limit-exceeded"), "{}", limited.err);
}

#[test]
fn validate_opens_a_container_that_is_named_and_no_broken_document() {
    let folder = project(&sample("project/topology.xml"));
    let fdt = |arguments| fdt_in(folder.path(), arguments, "");
    let outcome = fdt("validate --format json plant.zef");
    let verdicts: Vec<_> =
        outcome.lines().iter().map(|line| json!([line["file"], line["valid"]])).collect();
    assert_eq!(
        verdicts,
        [json!(["plant.zef!DTM/topology.xml", true]), json!(["plant.zef!../log!line 1", false])]
    );
    assert_eq!(outcome.status, 1);

    let message = sample("hart/response.xml");
    for (name, content, status) in [
        ("a.xml", format!("x {message}"), 1),
        ("b.txt", format!("{message} x"), 1),
        ("c.log", format!("x {message}"), 0),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
        assert_eq!(fdt_in(folder.path(), &format!("validate {name}"), "").status, status, "{name}");
    }
    assert_eq!(fdt("validate --format json .").lines().len(), 1);
}

#[test]
fn devices_are_a_tree_json_or_inert_csv() {
    let nested = sample("project/topology.xml")
        .replacen("</DTMNode>", "<ChannelSubNodes>", 1)
        .replace("</StructuringSubNodes>", "</ChannelSubNodes></DTMNode></StructuringSubNodes>")
        .replace("label=\"Modem\"", "label=\"=1+1;@A1\"");
    let folder = project(&nested);
    let fdt = |arguments| fdt_in(folder.path(), arguments, "");
    assert!(fdt("devices plant.zef").out.contains("\n└─ PT-101"));
    assert!(
        fdt("devices --format csv plant.zef")
            .out
            .contains("\n'=1+1;'@A1,Example Instruments,HART modem,,,,")
    );
    let expected = json!({
        "name": "PT-101", "vendor": "Example Instruments", "type": "Pressure transmitter",
        "manufacturer_id": 249, "device_type_id": 7, "address": "1", "prog_id": "Example.Pressure",
        "parent": "=1+1;@A1", "source": "plant.zef!DTM/topology.xml",
    });
    assert_eq!(fdt("devices --format json plant.zef").lines()[1], expected);
    assert_eq!(fdt_in(folder.path(), "devices -", &sample("hart/scan.xml")).status, 1);
}

#[test]
fn validate_points_into_the_log_and_counts_vendors_documents_apart() {
    let folder = tempfile::tempdir().unwrap();
    let log = "first\n10:00 <Display xmlns='x-schema:FDTDataTypesSchema.xml' string='a'/>
10:01 <Abort xmlns='x-schema:FDTHARTCommunicationSchema.xml' no='1'/>\n10:02 <V xmlns='x-schema:Vendor.xml'/>";
    fs::write(folder.path().join("a.log"), log).unwrap();
    let outcome = fdt_in(folder.path(), "validate a.log", "");
    assert!(outcome.err.contains("--> a.log:3:62\n"), "{}", outcome.err);
    assert!(outcome.err.ends_with("1 of 2 documents valid; 1 more without a schema\n"));
    let diagnostic =
        &fdt_in(folder.path(), "validate a.log --format json", "").lines()[1]["diagnostics"][0];
    assert_eq!(
        (outcome.status, &diagnostic["line"], &diagnostic["column"]),
        (1, &json!(3), &json!(62))
    );
}

#[test]
fn files_that_people_have_open_or_say_what_to_give_instead() {
    let folder = project("");
    let fdt = |arguments: &str| fdt_in(folder.path(), arguments, "");
    let write = |name: &str, content: &str| fs::write(folder.path().join(name), content).unwrap();
    for name in ["a.spj", "a.stu", "a.sta"] {
        write(name, "\u{1}");
    }
    write(
        "g.xml",
        "<ISO15745Profile xmlns='http://www.profibus.com/GSDML/2003/11/DeviceProfile'/>",
    );
    write("s.xsd", "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'/>");
    for (file, advice) in [
        ("a.spj", "stub"),
        ("a.stu", ".zef"),
        ("a.sta", ".zef"),
        ("g.xml", "GSDML"),
        ("s.xsd", "XSD"),
    ] {
        for command in ["devices", "validate", "extract", "convert --to json"] {
            assert!(fdt(&format!("{command} {file}")).err.contains(advice), "{command} {file}");
        }
    }
    assert!(fdt("match --scan plant.zef g.xml").err.contains("`fdt extract`"));
    fs::create_dir_all(folder.path().join("a/_S129")).unwrap();
    write(
        "a/_S129/SYCON_net.xml",
        "<Devices xmlns='x-schema:StoreSchema.xml'><Device deviceNo='4'/></Devices>",
    );
    assert_eq!(fdt("devices a.spj --format json").lines()[0]["address"], "4");
}
