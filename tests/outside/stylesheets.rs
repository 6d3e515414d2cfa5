//! Our protocol-neutral form of scans and catalogues, against what the annexes' XSLT stylesheets make.
//!
//! An annex is the part of the standard for one protocol, with its schemas.

use std::process::Command;

use fdt_runtime::ident::Identification;
use fdt_runtime::{Document, SchemaSet};
use roxmltree::Node;

use crate::support::{given_folder, run, write_documents};

/// The copy of the HART stylesheet ends before its templates for these elements.
const CUT_OFF: &[&str] = &[
    "IdBusProtocolVersion",
    "IdTypeID",
    "IdSoftwareRevision",
    "IdHardwareRevision",
    "ManufacturerSpecificExtension",
];

/// The attribute `name` of an element, or else the name of its tag.
fn name<'d>(element: Node<'d, '_>) -> &'d str {
    match element.attributes().find(|attribute| attribute.name() == "name") {
        Some(attribute) => attribute.value(),
        None => element.tag_name().name(),
    }
}

/// Whether an element is one of those that a stylesheet lacks, or belongs to one.
fn is_left_out(element: Node<'_, '_>, left_out: &[&str]) -> bool {
    if left_out.is_empty() {
        return false;
    }
    // Without a template for their element, XSLT's defaults leave its patterns one level up.
    let is_orphan = element.has_tag_name("RegExpr")
        && element.parent().unwrap().has_tag_name("DeviceIdentification");
    is_orphan || element.ancestors().any(|ancestor| left_out.contains(&name(ancestor)))
}

/// An element's depth, its name and its sorted attributes.
fn describe(element: Node<'_, '_>) -> String {
    let mut attributes: Vec<_> = element
        .attributes()
        .map(|attribute| (attribute.namespace(), attribute.name(), attribute.value()))
        .collect();
    attributes.sort();
    format!("{} {:?} {attributes:?}", element.ancestors().count(), element.tag_name())
}

fn outline(xml: &str, left_out: &[&str]) -> Vec<String> {
    let document = roxmltree::Document::parse(xml.trim_start())
        .unwrap_or_else(|error| panic!("{error}\n{xml}"));
    document
        .descendants()
        .filter(|&node| node.is_element() && !is_left_out(node, left_out))
        .map(describe)
        .collect()
}

fn valid_samples(schema: &str) -> Vec<String> {
    let cases = fdt_tools::sample(schema, &SchemaSet::bundled(), 10).unwrap().cases;
    cases.into_iter().filter(|case| case.broken_rule.is_none()).map(|case| case.xml).collect()
}

#[test]
#[ignore = "needs xsltproc and FDT_STYLESHEETS"]
fn the_neutral_form_is_the_stylesheets() {
    let folder = given_folder("FDT_STYLESHEETS");
    let scratch = tempfile::tempdir().unwrap();
    let mut compared = 0;
    for (protocol, stylesheet, left_out) in [
        ("HART", "hart.xsl", CUT_OFF),
        ("ProfinetIO", "profinet.xsl", &[]),
        ("Interbus", "interbus.xsl", &[]),
    ] {
        for kind in ["Scan", "DeviceType"] {
            let documents = valid_samples(&format!("FDT{protocol}{kind}IdentSchema.xml"));
            assert!(documents.len() >= 10, "{protocol}{kind} has only {} samples", documents.len());

            for (xml, path) in documents.iter().zip(write_documents(scratch.path(), &documents)) {
                let mut xsltproc = Command::new("xsltproc");
                let theirs = run(xsltproc.arg("--nonet").arg(folder.join(stylesheet)).arg(path));
                let expected = outline(&theirs, left_out);
                assert!(!expected.is_empty(), "nothing is left to compare of {theirs}");

                let ours = Identification::from_xml(xml).unwrap().to_xml().unwrap();
                assert_eq!(outline(&ours, left_out), expected, "{xml}");
                compared += 1;
            }
        }
    }
    println!("{compared} documents compared");
    // Three protocols, two kinds of document, and at least ten samples of each.
    assert!(compared >= 60);
}
