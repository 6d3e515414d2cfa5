//! Seeded properties, driven by the schemas, so that a new schema is covered by itself.

use std::collections::BTreeSet;

use fastrand::Rng;
use fdt_runtime::{AnyDocument, Code, Document, Options, SchemaSet, Validator, bundled_schemas};
use fdt_tests::{agreement, bundled_cases, files, golden, mutate, random, workspace};
use fdt_tools::Case;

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

#[test]
fn the_cases_reach_every_root_and_every_child_as_a_generated_type() {
    let local = |name: &str| name.rsplit(':').next().unwrap().to_owned();
    for (schema, (_, cases)) in bundled_schemas().unwrap().iter().zip(bundled_cases(2)) {
        let mut seen = BTreeSet::new();
        for case in cases.iter().filter(|case| case.broken_rule.is_none()) {
            assert!(
                !matches!(AnyDocument::from_xml(&case.xml).unwrap(), AnyDocument::Other(_)),
                "{}",
                case.xml
            );
            for node in roxmltree::Document::parse(&case.xml)
                .unwrap()
                .descendants()
                .filter(|node| node.is_element())
            {
                seen.insert((local(node.tag_name().name()), None));
                seen.extend(node.parent_element().map(|parent| {
                    (local(parent.tag_name().name()), Some(local(node.tag_name().name())))
                }));
            }
        }
        let declarations = roxmltree::Document::parse(&schema.text).unwrap();
        for parent in declarations.descendants().filter(|node| node.has_tag_name("ElementType")) {
            let children = parent.descendants().filter(|node| node.has_tag_name("element"));
            for child in children.map(|child| child.attribute("type").map(local)).chain([None]) {
                let pair = (local(parent.attribute("name").unwrap()), child);
                assert!(seen.contains(&pair), "{}: {pair:?}", schema.file_name);
            }
        }
    }
}

fn check_folder<T: Document + PartialEq + std::fmt::Debug>(folder: &std::path::Path) {
    let schemas = SchemaSet::bundled().with_dir(folder).unwrap();
    let (options, mut rng) = (Options::new().schemas(schemas.clone()), Rng::with_seed(2));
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

/// What XML 1.0 or its namespaces forbid and roxmltree lets through, by our message.
const ROXMLTREE_IS_LAXER: &[&str] = &[
    "XML declaration",
    "processing instruction",
    "no character that XML can hold",
    "expected a name",
    "namespace prefix twice",
    "encoding",
];

#[test]
fn well_formedness_agrees_with_roxmltree() {
    let mut rng = Rng::with_seed(3);
    let samples: Vec<_> = files(workspace("examples/samples"))
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .filter(|xml| xml.len() < 1500)
        .collect();
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..10_000 {
        let bytes = mutate::bytes(&samples[rng.usize(..samples.len())], &mut rng);
        agreement::check::<AnyDocument>(&bytes, &Options::new());
        let report = Validator::default().validate_bytes(&bytes);
        let ours = report.diagnostics.iter().find(|found| {
            matches!(found.code, Code::MalformedXml | Code::Encoding | Code::TrailingNul)
        });
        let theirs =
            str::from_utf8(&bytes).is_ok_and(|text| roxmltree::Document::parse(text).is_ok());
        match (ours, theirs) {
            (None, true) => accepted += 1,
            (Some(_), false) => refused += 1,
            (Some(found), true)
                if ROXMLTREE_IS_LAXER.iter().any(|rule| found.message.contains(rule)) => {}
            // roxmltree takes only a blank here, and XML any white space.
            (None, false) if bytes.starts_with(b"<?xml") && bytes[5] != b' ' => {}
            // Reading stops at an inline schema that cannot be used.
            (None, false)
                if report
                    .diagnostics
                    .last()
                    .is_some_and(|found| found.path.ends_with("/Schema")) => {}
            _ => panic!(
                "we say {ours:?}, roxmltree says {theirs}\n{}",
                String::from_utf8_lossy(&bytes)
            ),
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} accepted, {refused} refused");
}
