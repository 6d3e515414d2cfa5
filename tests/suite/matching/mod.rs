//! Matching of scans with catalogues, on random annexes. An annex is the schemas of one protocol.
//!
//! The matcher must agree with `plain`, which follows the rules in docs/matching.md step by step.
//! And its result must not depend on how the documents were read, or on a harmless schema edit.

mod buses;
mod plain;
mod plant;
pub mod support;

use std::fs;
use std::path::Path;

use fastrand::Rng;
use fdt_runtime::ident::{Catalog, Scan};
use fdt_runtime::{AnyElement, Document, Json, Options, SchemaSet};
use fdt_tests::annexes;
use fdt_tests::random_annex::{Annex, Attribute, CATALOG, SCAN, TYPES, spellings};

use self::plant::{Documents, Plant};
use self::support::fitting;

fn options(annex: &Annex, stem: &str) -> Options {
    let mut schemas = SchemaSet::bundled();
    for (name, text) in annex.schemas(stem) {
        schemas = schemas.with_source(&name, text);
    }
    Options::new().schemas(schemas)
}

fn read(documents: &Documents, options: &Options) -> (Scan, Catalog) {
    (
        Scan::from_xml_with(&documents.scan, options).unwrap().value,
        Catalog::from_xml_with(&documents.catalog, options).unwrap().value,
    )
}

#[test]
fn the_candidates_are_those_that_the_plain_matcher_finds() {
    let mut fits = 0;
    let mut pairs = 0;
    for seed in 0..150 {
        let annex = Annex::random(seed);
        let plant = Plant::random(&annex, &mut Rng::with_seed(seed));
        let documents = plant.documents("x");
        let (scan, catalog) = read(&documents, &options(&annex, "x"));
        let expected = plain::fitting(&annex, &plant);
        assert_eq!(
            fitting(&scan, &catalog),
            expected,
            "{annex:?}\n{}\n{}",
            documents.scan,
            documents.catalog
        );

        fits += expected.concat().len();
        pairs += expected.len() * catalog.entries.len();
    }
    // Agreement would prove little if almost no pair fitted, or most did.
    assert!((pairs / 10..pairs / 2).contains(&fits), "{fits} of {pairs}");
}

/// Reads a document from the JSON text of its XML.
fn through_json<T: Document>(xml: &str, options: &Options) -> T {
    let tree = AnyElement::from_xml_with(xml, options).unwrap().value;
    let text = serde_json::to_string(&Json::from_document(&tree, options).unwrap()).unwrap();
    let json: Json = serde_json::from_str(&text).unwrap();
    json.to_document(options).unwrap().value
}

/// Stores a scan or a catalogue with serde and loads it again, which must not change it.
fn through_serde<T>(original: &T) -> T
where
    T: PartialEq + std::fmt::Debug + serde::Serialize + serde::de::DeserializeOwned,
{
    let stored = serde_json::from_str(&serde_json::to_string(original).unwrap()).unwrap();
    assert_eq!(&stored, original);
    stored
}

/// Reads the documents as generated types and converts those. `None` unless `build.rs` has compiled
/// the annex of this seed.
fn through_generated_types(seed: u64, documents: &Documents) -> Option<(Scan, Catalog)> {
    macro_rules! read_as {
        ($scan:ident, $catalog:ident) => {{
            let scan = annexes::$scan::ScanIdentifications::from_xml(&documents.scan).unwrap();
            let catalog =
                annexes::$catalog::DeviceIdentifications::from_xml(&documents.catalog).unwrap();
            Some((scan.try_into().unwrap(), catalog.try_into().unwrap()))
        }};
    }
    match seed {
        0 => read_as!(p_scan, p_catalog),
        1 => read_as!(q_scan, q_catalog),
        2 => read_as!(r_scan, r_catalog),
        _ => None,
    }
}

#[test]
fn the_verdict_is_the_same_from_xml_typed_values_json_and_serde() {
    for round in 0..45 {
        // The first 15 rounds take the three annexes that are compiled, five times each.
        let seed = if round < 15 { round % 3 } else { round };
        let annex = Annex::random(seed);
        let stem = ["p", "q", "r"][seed as usize % 3];
        let documents = Plant::random(&annex, &mut Rng::with_seed(round)).documents(stem);
        let options = options(&annex, stem);
        let (scan, catalog) = read(&documents, &options);
        let expected = fitting(&scan, &catalog);

        let check = |way: &str, other_scan: Scan, other_catalog: Catalog| {
            assert_eq!(fitting(&other_scan, &catalog), expected, "round {round}, {way}");
            assert_eq!(fitting(&scan, &other_catalog), expected, "round {round}, {way}");
        };
        check(
            "JSON",
            through_json(&documents.scan, &options),
            through_json(&documents.catalog, &options),
        );
        check("serde", through_serde(&scan), through_serde(&catalog));
        if let Some((typed_scan, typed_catalog)) = through_generated_types(seed, &documents) {
            check("generated types", typed_scan, typed_catalog);
        }
    }
}

#[derive(Clone, Copy)]
enum EditKind {
    SetDefault,
    ChangeDatatype,
    WidenNumber,
    Reorder,
    Add,
}

/// Changes the attributes of one element: in the scan's schema, in the catalogue's, or in both.
/// An edit that does not suit the chosen attribute adds one instead, if the new name is free.
fn edit(annex: &mut Annex, rng: &mut Rng) {
    let element = rng.choice(&mut annex.elements).unwrap();
    let added = Attribute::random(rng.choice(["a", "b", "v"]).unwrap().into(), rng);
    let kind = match rng.u8(..6) {
        0 => EditKind::SetDefault,
        1 => EditKind::ChangeDatatype,
        2 => EditKind::WidenNumber,
        3 => EditKind::Reorder,
        _ => EditKind::Add,
    };
    let sides = rng.choice([&[CATALOG][..], &[SCAN], &[SCAN, CATALOG]]).unwrap();

    for &side in sides {
        let attributes = &mut element.attributes[side];
        let is_name_free = attributes.iter().all(|attribute| attribute.name != added.name);
        let position = rng.usize(..attributes.len());
        let attribute = &mut attributes[position];
        match kind {
            EditKind::SetDefault => {
                attribute.default = rng.choice(spellings(attribute.datatype)).copied()
            }
            EditKind::ChangeDatatype if attribute.default.is_none() => {
                attribute.datatype = rng.choice(TYPES).unwrap()
            }
            EditKind::WidenNumber if attribute.datatype == "ui1" => attribute.datatype = "ui2",
            EditKind::Reorder => attributes.swap(0, position),
            _ if is_name_free => attributes.insert(rng.usize(..=attributes.len()), added.clone()),
            _ => {}
        }
    }
}

fn write_schemas(annex: &Annex, folder: &Path) {
    fs::create_dir(folder).unwrap();
    for (name, text) in annex.schemas("x") {
        fs::write(folder.join(name), text).unwrap();
    }
}

#[test]
fn an_edit_that_diff_calls_harmless_changes_no_match() {
    let mut harmless = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let old = Annex::random(seed);
        let mut new = old.clone();
        edit(&mut new, rng);

        let folder = tempfile::tempdir().unwrap();
        let old_folder = folder.path().join("old");
        let new_folder = folder.path().join("new");
        write_schemas(&old, &old_folder);
        write_schemas(&new, &new_folder);
        let changes = fdt_tools::diff(old_folder, new_folder, &SchemaSet::bundled()).unwrap();
        if changes.iter().any(|change| change.breaks_documents) {
            continue;
        }

        let documents = Plant::random(&old, rng).documents("x");
        let fitting_under = |annex| {
            let (scan, catalog) = read(&documents, &options(annex, "x"));
            fitting(&scan, &catalog)
        };
        assert_eq!(fitting_under(&old), fitting_under(&new), "{seed}: {changes:?}");
        if !changes.is_empty() {
            harmless += 1;
        }
    }
    // Without this, a `diff` that called every edit breaking would pass.
    assert!(harmless > 50, "{harmless}");
}
