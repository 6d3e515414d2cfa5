//! Seeded properties, driven by the schemas, so that a new schema is covered by itself.

use std::collections::BTreeSet;

use fastrand::Rng;
use fdt_runtime::{
    AnyDocument, Code, Document, Options, Report, SchemaSet, Validator, bundled_schemas,
};
use fdt_tests::{agreement, bundled_cases, files, golden, mutate, random, workspace};
use fdt_tools::Case;

/// Checks each case, and a mutation of it, in all the ways to read it.
fn check_cases<T: Document + PartialEq + std::fmt::Debug>(
    cases: &[Case],
    options: &Options,
    rng: &mut Rng,
) {
    for case in cases {
        let value = agreement::check::<T>(case.xml.as_bytes(), options);
        assert_eq!(value.is_some(), case.broken_rule.is_none(), "{}", case.xml);
        let lenient = options.clone().lenient(rng.bool());
        agreement::check::<T>(mutate::structure(&case.xml, rng).as_bytes(), &lenient);
    }
}

#[test]
fn documents_of_every_bundled_schema_round_trip() {
    let mut rng = Rng::with_seed(1);
    for (_, cases) in bundled_cases(1) {
        check_cases::<AnyDocument>(&cases, &Options::new(), &mut rng);
    }
}

/// An element on its own, or with one of its children. Both are local names.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Occurrence {
    element: String,
    child: Option<String>,
}

impl Occurrence {
    fn new(element: &str, child: Option<&str>) -> Self {
        let local = |name: &str| name.rsplit(':').next().unwrap().to_owned();
        Self { element: local(element), child: child.map(local) }
    }
}

fn occurrences_in_document(xml: &str) -> Vec<Occurrence> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let mut occurrences = Vec::new();
    for node in document.descendants().filter(|node| node.is_element()) {
        let name = node.tag_name().name();
        occurrences.push(Occurrence::new(name, None));
        if let Some(parent) = node.parent_element() {
            occurrences.push(Occurrence::new(parent.tag_name().name(), Some(name)));
        }
    }
    occurrences
}

fn occurrences_in_schema(text: &str) -> Vec<Occurrence> {
    let schema = roxmltree::Document::parse(text).unwrap();
    let mut occurrences = Vec::new();
    for declaration in schema.descendants().filter(|node| node.has_tag_name("ElementType")) {
        let name = declaration.attribute("name").unwrap();
        for child in declaration.descendants().filter(|node| node.has_tag_name("element")) {
            occurrences.push(Occurrence::new(name, child.attribute("type")));
        }
        occurrences.push(Occurrence::new(name, None));
    }
    occurrences
}

#[test]
fn the_cases_reach_every_root_and_every_child_as_a_generated_type() {
    for (schema, (_, cases)) in bundled_schemas().unwrap().iter().zip(bundled_cases(2)) {
        let mut seen = BTreeSet::new();
        for case in cases.iter().filter(|case| case.broken_rule.is_none()) {
            let document = AnyDocument::from_xml(&case.xml).unwrap();
            assert!(!matches!(document, AnyDocument::Other(_)), "{}", case.xml);
            seen.extend(occurrences_in_document(&case.xml));
        }
        for declared in occurrences_in_schema(&schema.text) {
            assert!(seen.contains(&declared), "{}: {declared:?}", schema.file_name);
        }
    }
}

fn check_folder<T: Document + PartialEq + std::fmt::Debug>(folder: &std::path::Path) {
    let schemas = SchemaSet::bundled().with_dir(folder).unwrap();
    let options = Options::new().schemas(schemas.clone());
    let mut rng = Rng::with_seed(2);
    for schema in files(folder) {
        let cases = fdt_tests::cases(&schema, &schemas, 3);
        assert!(!cases.is_empty());
        check_cases::<T>(&cases, &options, &mut rng);
    }
}

#[test]
fn documents_of_random_schemas_round_trip_through_their_bindings() {
    check_folder::<random::AnyDocument>(random::FOLDER.as_ref());
}

#[test]
fn documents_of_the_golden_schemas_round_trip_through_their_bindings() {
    check_folder::<golden::AnyDocument>(&workspace("tests/golden/schemas"));
}

/// Words of our messages for what XML 1.0 or its namespaces forbid, and roxmltree lets through.
const ROXMLTREE_IS_LAXER: &[&str] = &[
    "XML declaration",
    "processing instruction",
    "no character that XML can hold",
    "expected a name",
    "namespace prefix twice",
    "encoding",
];

/// Whether there is a known reason why we find no fault of form in input that roxmltree refuses.
fn may_miss_a_fault(bytes: &[u8], report: &Report) -> bool {
    // After `<?xml`, roxmltree takes only a blank, and XML any white space.
    let has_unusual_declaration = bytes.starts_with(b"<?xml") && bytes[5] != b' ';
    // Reading stops at an inline schema that cannot be used.
    let has_stopped = report.diagnostics.last().is_some_and(|last| last.path.ends_with("/Schema"));
    has_unusual_declaration || has_stopped
}

#[test]
fn well_formedness_agrees_with_roxmltree() {
    let mut rng = Rng::with_seed(3);
    let samples: Vec<_> = files(workspace("examples/samples"))
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .filter(|xml| xml.len() < 1500)
        .collect();
    let mut accepted = 0;
    let mut refused = 0;
    for _ in 0..10_000 {
        let bytes = mutate::bytes(&samples[rng.usize(..samples.len())], &mut rng);
        agreement::check::<AnyDocument>(&bytes, &Options::new());
        let report = Validator::default().validate_bytes(&bytes);
        let our_fault = report.diagnostics.iter().find(|diagnostic| {
            matches!(diagnostic.code, Code::MalformedXml | Code::Encoding | Code::TrailingNul)
        });
        let roxmltree_accepts =
            str::from_utf8(&bytes).is_ok_and(|text| roxmltree::Document::parse(text).is_ok());
        match (our_fault, roxmltree_accepts) {
            (None, true) => accepted += 1,
            (Some(_), false) => refused += 1,
            (Some(fault), true)
                if ROXMLTREE_IS_LAXER.iter().any(|words| fault.message.contains(words)) => {}
            (None, false) if may_miss_a_fault(&bytes, &report) => {}
            _ => panic!(
                "we say {our_fault:?}, roxmltree says {roxmltree_accepts}\n{}",
                String::from_utf8_lossy(&bytes)
            ),
        }
    }
    // Each verdict must come for more than a tenth of the documents, or agreement proves little.
    assert!(accepted > 1000 && refused > 1000, "{accepted} accepted, {refused} refused");
}
