//! Matching on random annexes, against a plain matcher and against itself.

mod buses;
mod plain;

use fastrand::Rng;
use fdt_runtime::ident::{Catalog, Matcher, Scan};
use fdt_runtime::{AnyElement, Document, Json, Options, SchemaSet};
use fdt_tests::annexes;
use fdt_tests::random_annex::{Annex, Attribute, TYPES, spellings};

use self::plain::Plant;

fn fitting(scan: &Scan, catalog: &Catalog) -> Vec<Vec<usize>> {
    let mut matcher = Matcher::new();
    matcher.add(catalog).unwrap();
    let outcomes = matcher.match_scan(scan);
    outcomes.iter().map(|own| own.candidates.iter().map(|fit| fit.entry.index).collect()).collect()
}

fn options(annex: &Annex, stem: &str) -> Options {
    let add = |set: SchemaSet, (name, text): (String, String)| set.with_source(&name, text);
    Options::new().schemas(annex.schemas(stem).into_iter().fold(SchemaSet::bundled(), add))
}

fn read([scan, catalog]: &[String; 2], options: &Options) -> (Scan, Catalog) {
    (
        Scan::from_xml_with(scan, options).unwrap().value,
        Catalog::from_xml_with(catalog, options).unwrap().value,
    )
}

#[test]
fn the_candidates_are_those_of_comparing_every_pair_by_the_manual() {
    let (mut fits, mut pairs) = (0, 0);
    for seed in 0..150 {
        let annex = Annex::random(seed);
        let plant = Plant::random(&annex, &mut Rng::with_seed(seed));
        let documents = plant.documents(&annex, "x");
        let ((scan, catalog), expected) =
            (read(&documents, &options(&annex, "x")), plant.fitting(&annex));
        assert_eq!(fitting(&scan, &catalog), expected, "{annex:?}\n{}", documents.join("\n"));
        (fits, pairs) =
            (fits + expected.concat().len(), pairs + expected.len() * catalog.entries.len());
    }
    assert!((pairs / 10..pairs / 2).contains(&fits), "{fits} of {pairs}");
}

/// The document after it has been JSON, and after it has been its neutral form in serde's hands.
fn detours<T>(xml: &str, direct: &T, options: &Options) -> [T; 2]
where
    T: Document + PartialEq + std::fmt::Debug + serde::Serialize + serde::de::DeserializeOwned,
{
    let tree = AnyElement::from_xml_with(xml, options).unwrap().value;
    let json = serde_json::to_string(&Json::from_document(&tree, options).unwrap()).unwrap();
    let json: Json = serde_json::from_str(&json).unwrap();
    let stored = serde_json::from_str(&serde_json::to_string(direct).unwrap()).unwrap();
    assert_eq!(&stored, direct);
    [json.to_document(options).unwrap().value, stored]
}

#[test]
fn the_verdict_is_the_same_from_xml_typed_values_json_and_serde() {
    macro_rules! typed {
        ($scan:ident, $catalog:ident) => {
            |[scan, catalog]| {
                let scan = annexes::$scan::ScanIdentifications::from_xml(scan).unwrap();
                let catalog = annexes::$catalog::DeviceIdentifications::from_xml(catalog).unwrap();
                (scan.try_into().unwrap(), catalog.try_into().unwrap())
            }
        };
    }
    type Read = fn(&[String; 2]) -> (Scan, Catalog);
    let typed: [Read; 3] =
        [typed!(p_scan, p_catalog), typed!(q_scan, q_catalog), typed!(r_scan, r_catalog)];
    for round in 0..45 {
        // The first three annexes are compiled.
        let seed = if round < 15 { round % 3 } else { round };
        let (annex, stem) = (Annex::random(seed as u64), ["p", "q", "r"][seed % 3]);
        let documents =
            Plant::random(&annex, &mut Rng::with_seed(round as u64)).documents(&annex, stem);
        let options = options(&annex, stem);
        let (scan, catalog) = read(&documents, &options);
        let mut others: Vec<_> = (detours(&documents[0], &scan, &options).into_iter())
            .zip(detours(&documents[1], &catalog, &options))
            .collect();
        others.extend(typed.get(seed).map(|read| read(&documents)));
        for (way, (other_scan, other_catalog)) in others.iter().enumerate() {
            for found in [fitting(other_scan, &catalog), fitting(&scan, other_catalog)] {
                assert_eq!(found, fitting(&scan, &catalog), "round {round}, way {way}");
            }
        }
    }
}

fn edit(annex: &mut Annex, rng: &mut Rng) {
    let sides = &mut annex.elements[rng.usize(..3)].1;
    let added = Attribute::random(rng.choice(["a", "b", "v"]).unwrap().into(), rng);
    let (kind, chosen) = (rng.u8(..6), rng.usize(..3));
    for (_, attributes) in sides.iter_mut().enumerate().filter(|(side, _)| *side != chosen) {
        let at = rng.usize(..attributes.len());
        match kind {
            0 => attributes[at].default = rng.choice(spellings(attributes[at].datatype)).copied(),
            1 if attributes[at].default.is_none() => {
                attributes[at].datatype = rng.choice(TYPES).unwrap()
            }
            2 if attributes[at].datatype == "ui1" => attributes[at].datatype = "ui2",
            3 => attributes.swap(0, at),
            _ if attributes.iter().all(|own| own.name != added.name) => {
                attributes.insert(rng.usize(..=attributes.len()), added.clone());
            }
            _ => {}
        }
    }
}

#[test]
fn an_edit_that_diff_calls_harmless_changes_no_match() {
    let mut harmless = 0;
    for seed in 0..250 {
        let (old, rng) = (Annex::random(seed), &mut Rng::with_seed(seed));
        let (mut new, folder) = (old.clone(), tempfile::tempdir().unwrap());
        edit(&mut new, rng);
        let [before, after] = [("old", &old), ("new", &new)].map(|(name, annex)| {
            let path = folder.path().join(name);
            std::fs::create_dir(&path).unwrap();
            annex
                .schemas("x")
                .iter()
                .for_each(|(name, text)| std::fs::write(path.join(name), text).unwrap());
            path
        });
        let changes = fdt_tools::diff(before, after, &SchemaSet::bundled()).unwrap();
        if !changes.iter().any(|change| change.breaks_documents) {
            let documents = Plant::random(&old, rng).documents(&old, "x");
            let [before, after] = [&old, &new].map(|annex| read(&documents, &options(annex, "x")));
            assert_eq!(
                fitting(&before.0, &before.1),
                fitting(&after.0, &after.1),
                "{seed}: {changes:?}"
            );
            harmless += usize::from(!changes.is_empty());
        }
    }
    assert!(harmless > 50, "{harmless}");
}
