//! Whatever edit `diff` calls harmless must leave documents, JSON and code working.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use fdt_runtime::{AnyElement, Document, Json, Options, SchemaSet};
use fdt_tests::{files, mutate, mutate_schema, random_schema};

use super::api;

/// What the old schemas make of a valid document.
struct Sample {
    xml: String,
    tree: AnyElement,
    json: Json,
    in_fields: Vec<bool>,
}

/// For each element, whether its parent's type has it in a field rather than in `extra`.
fn in_fields(xml: &str, schemas: &SchemaSet) -> Vec<bool> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let schema = |node: roxmltree::Node| schemas.library().load(node.tag_name().namespace()?).ok();
    let mut answers = Vec::new();
    for parent in document.descendants() {
        let Some(parent_schema) = schema(parent) else { continue };
        let element = parent_schema.element(parent.tag_name().name()).unwrap();
        // A child has a field if the automaton of its parent's content takes it where it stands.
        let mut state = 0;
        for child in parent.children().filter(roxmltree::Node::is_element) {
            let index = schema(child)
                .and_then(|schema| element.child_index(schema.key, child.tag_name().name()));
            let next = index.and_then(|index| element.automaton.step(state, index));
            answers.push(next.is_some());
            state = next.unwrap_or(state);
        }
    }
    answers
}

/// Valid documents of the schemas in this folder.
fn samples(folder: &Path, rng: &mut Rng) -> Vec<Sample> {
    let schemas = SchemaSet::bundled().with_dir(folder).unwrap();
    let options = Options::new().schemas(schemas.clone());
    let cases = files(folder).into_iter().flat_map(|schema| fdt_tests::cases(schema, &schemas, 4));
    let valid = cases.filter(|case| case.broken_rule.is_none());
    // The mutations that stay valid are what fills open content.
    let documents: Vec<_> =
        valid.flat_map(|case| [mutate::structure(&case.xml, rng), case.xml]).collect();
    let sample = |xml: String| {
        let tree = AnyElement::from_xml_with(&xml, &options).ok()?.value;
        let json = Json::from_document(&tree, &options).unwrap();
        Some(Sample { in_fields: in_fields(&xml, &schemas), xml, tree, json })
    };
    documents.into_iter().filter_map(sample).collect()
}

fn assert_still_work(samples: &[Sample], folder: &Path, edit: &str) {
    let schemas = SchemaSet::bundled().with_dir(folder).unwrap();
    let options = Options::new().schemas(schemas.clone());
    for Sample { xml, tree, json, in_fields: before } in samples {
        for read in [AnyElement::from_xml_with(xml, &options), json.to_document(&options)] {
            assert_eq!(read.map(|parsed| parsed.value).as_ref(), Ok(tree), "{edit}\n{xml}");
        }
        assert_eq!(in_fields(xml, &schemas), *before, "{edit}\n{xml}");
    }
}

#[test]
fn an_edit_that_diff_calls_harmless_is_harmless() {
    let rounds = std::env::var("FDT_DIFF_ROUNDS").map_or(3, |rounds| rounds.parse().unwrap());
    let mut harmless = 0;
    let mut breaking = 0;
    for round in 0..rounds {
        let mut rng = Rng::with_seed(round);
        let folder = tempfile::tempdir().unwrap();
        let old = folder.path().join("old");
        let new = folder.path().join("new");
        random_schema::write_pair(&old, round).unwrap();
        let samples = samples(&old, &mut rng);
        let old_api = api::of_folder(&old);

        for _ in 0..100 {
            random_schema::write_pair(&new, round).unwrap();
            let path = rng.choice(files(&new)).unwrap();
            let before = fs::read_to_string(&path).unwrap();
            let after = mutate_schema::edit(&before, &mut rng);
            fs::write(&path, &after).unwrap();

            // Some edits leave a schema that does not load.
            let Ok(changes) = fdt_tools::diff(&old, &new, &SchemaSet::bundled()) else { continue };
            if changes.iter().any(fdt_tools::Change::is_breaking) {
                breaking += 1;
            } else if after != before {
                let removed = mutate_schema::added_lines(&after, &before);
                let added = mutate_schema::added_lines(&before, &after);
                let edit = format!("round {round}, from\n{removed}\nto\n{added}");
                assert_still_work(&samples, &new, &edit);
                let new_api = api::of_folder(&new);
                assert_eq!(old_api.difference(&new_api).next(), None, "{edit}");
                harmless += 1;
            }
        }
    }
    println!("{harmless} harmless and {breaking} breaking edits");
    // Each verdict must come for more than a tenth of the edits, or the test proves little.
    assert!(harmless > 10 * rounds && breaking > 10 * rounds);
}
