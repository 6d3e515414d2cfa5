//! The neutral form against the annexes' stylesheets.

use std::process::Command;

use fdt_runtime::ident::Identification;
use fdt_runtime::{Document, SchemaSet};

use crate::support::{given_folder, run, write_documents};

/// The copy of the HART stylesheet ends before these.
const CUT_OFF: &[&str] = &[
    "IdBusProtocolVersion",
    "IdTypeID",
    "IdSoftwareRevision",
    "IdHardwareRevision",
    "ManufacturerSpecificExtension",
];

/// Each element with its depth and its sorted attributes.
fn outline(xml: &str, left_out: &[&str]) -> Vec<String> {
    let document = roxmltree::Document::parse(xml.trim_start())
        .unwrap_or_else(|error| panic!("{error}\n{xml}"));
    let name = |node: roxmltree::Node| {
        node.attributes()
            .find(|attribute| attribute.name() == "name")
            .map_or(node.tag_name().name(), |name| name.value())
            .to_owned()
    };
    let kept = document.descendants().filter(|node| {
        node.is_element() && node.ancestors().all(|outer| !left_out.contains(&&*name(outer)))
    });
    // Without a template for their element, XSLT's defaults leave its patterns one level up.
    let is_orphan = |node: &roxmltree::Node| {
        node.has_tag_name("RegExpr") && node.parent().unwrap().has_tag_name("DeviceIdentification")
    };
    let kept = kept.filter(|node| left_out.is_empty() || !is_orphan(node));
    let describe = |node: roxmltree::Node| {
        let mut attributes: Vec<_> = node
            .attributes()
            .map(|attribute| (attribute.namespace(), attribute.name(), attribute.value()))
            .collect();
        attributes.sort();
        format!("{} {:?} {attributes:?}", node.ancestors().count(), node.tag_name())
    };
    kept.map(describe).collect()
}

#[test]
#[ignore = "needs xsltproc and FDT_STYLESHEETS"]
fn the_neutral_form_is_the_stylesheets() {
    let folder = given_folder("FDT_STYLESHEETS");
    let (scratch, mut compared) = (tempfile::tempdir().unwrap(), 0);
    for (protocol, stylesheet, left_out) in [
        ("HART", "hart.xsl", CUT_OFF),
        ("ProfinetIO", "profinet.xsl", &[]),
        ("Interbus", "interbus.xsl", &[]),
    ] {
        for kind in ["Scan", "DeviceType"] {
            let cases = fdt_tools::sample(
                format!("FDT{protocol}{kind}IdentSchema.xml"),
                &SchemaSet::bundled(),
                10,
            )
            .unwrap()
            .cases;
            let documents: Vec<_> = cases
                .iter()
                .filter(|case| case.broken_rule.is_none())
                .map(|case| &case.xml)
                .collect();
            assert!(documents.len() >= 10, "{protocol}{kind} has only {} samples", documents.len());
            for (xml, path) in
                documents.iter().zip(write_documents(scratch.path(), documents.iter().copied()))
            {
                let theirs = run(Command::new("xsltproc")
                    .arg("--nonet")
                    .arg(folder.join(stylesheet))
                    .arg(path));
                let ours = Identification::from_xml(xml).unwrap().to_xml().unwrap();
                let expected = outline(&theirs, left_out);
                assert!(!expected.is_empty(), "nothing is left to compare of {theirs}");
                assert_eq!(outline(&ours, left_out), expected, "{xml}");
                compared += 1;
            }
        }
    }
    println!("{compared} documents compared");
    assert!(compared >= 60);
}
