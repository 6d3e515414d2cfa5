//! Reading, writing and matching within one process.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use fdt_benchmarks::{peers, workloads};
use fdt_runtime::ident::{Catalog, Matcher, Scan};
use fdt_runtime::{Document, Options, SchemaSet, Validator, hart, profinet_io};
use serde::{Serialize, de::DeserializeOwned};

use crate::support::{Result, SCAN_DEVICES, workspace};
use crate::timer::{Seconds, Times, compare};

/// How many devices are matched, with as many entries of a catalog.
const PLANT_SIZE: usize = 10_000;

pub fn run(_scratch: &Path) -> Result<String> {
    let message = column::<hart::communication::Fdt, peers::Message>(&workloads::message())?;
    let scan = column::<hart::scan_ident::Fdt, peers::Scan>(&workloads::scan(SCAN_DEVICES, false))?;
    let parameters =
        column::<profinet_io::parameter::DeviceList, peers::DeviceList>(&workloads::parameters())?;

    let mut table = String::from("| | message | scan | parameters |\n|---|---|---|---|\n");
    for ((message, scan), parameters) in message.iter().zip(&scan).zip(&parameters) {
        let title = message.row_title;
        table += &format!("| {title} | {} | {} | {} |\n", message.text, scan.text, parameters.text);
    }
    Ok(table + "\n" + &matching() + &matching_by_parts())
}

struct Cell {
    row_title: &'static str,
    text: String,
}

impl Cell {
    fn time(row_title: &'static str, times: &Times) -> Self {
        Self { row_title, text: times.to_string() }
    }

    fn ratio(row_title: &'static str, numerator: &Times, denominator: &Times) -> Self {
        Self { row_title, text: format!("{:.2}", numerator.over(denominator)) }
    }
}

/// Measures one document. `Ours` is its generated type, and `Theirs` derives serde's traits.
fn column<Ours, Theirs>(xml: &str) -> Result<Vec<Cell>>
where
    Ours: Document + Serialize + DeserializeOwned,
    Theirs: Serialize + DeserializeOwned,
{
    let ours = Ours::from_xml(xml)?;
    let theirs: Theirs = quick_xml::de::from_str(xml)?;
    let read = time_reading(xml, &ours, &theirs)?;
    let write = time_writing(&ours, &theirs);

    Ok(vec![
        Cell { row_title: "bytes", text: xml.len().to_string() },
        Cell::time("quick-xml `Reader`, nothing checked (the floor)", &read.floor),
        Cell::time("roxmltree, tree only", &read.tree),
        Cell::time("quick-xml serde, no validation", &read.their_xml),
        Cell::time("**typed, validated read**", &read.our_xml),
        Cell::time("validation alone", &read.validation),
        Cell::time("quick-xml serde serializer", &write.their_xml),
        Cell::time("**checked write**", &write.our_xml),
        Cell::time("derived serde_json read, no validation", &read.their_json),
        Cell::time("**validated serde_json read**", &read.our_json),
        Cell::time("derived serde_json write", &write.their_json),
        Cell::time("**checked serde_json write**", &write.our_json),
        Cell::ratio("read: times as fast as serde", &read.their_xml, &read.our_xml),
        Cell::ratio("read: times as fast as roxmltree", &read.tree, &read.our_xml),
        Cell::ratio("read: times the floor's time", &read.our_xml, &read.floor),
        Cell::ratio("write: times as fast as serde", &write.their_xml, &write.our_xml),
        Cell::ratio("JSON read: times our XML read's time", &read.our_json, &read.our_xml),
        Cell::ratio("JSON write: times our XML write's time", &write.our_json, &write.our_xml),
        Cell::ratio(
            "run-time schema: times a bundled one's time",
            &read.loaded_validation,
            &read.validation,
        ),
    ])
}

struct ReadTimes {
    tree: Times,
    their_xml: Times,
    floor: Times,
    our_xml: Times,
    validation: Times,
    /// With schemas that are loaded at run time.
    loaded_validation: Times,
    our_json: Times,
    their_json: Times,
}

fn time_reading<Ours, Theirs>(xml: &str, ours: &Ours, theirs: &Theirs) -> Result<ReadTimes>
where
    Ours: Document + Serialize + DeserializeOwned,
    Theirs: Serialize + DeserializeOwned,
{
    let our_text = serde_json::to_string(ours)?;
    let their_text = serde_json::to_string(theirs)?;
    let bundled = Validator::default();
    let loaded_schemas = SchemaSet::bundled().with_dir(workspace("xdr-schemas"))?;
    let loaded = Validator::new(Options::new().schemas(loaded_schemas));

    let [tree, their_xml, floor, our_xml, validation, loaded_validation, our_json, their_json] =
        compare([
            &|| drop(black_box(roxmltree::Document::parse(black_box(xml)).unwrap())),
            &|| drop(black_box(quick_xml::de::from_str::<Theirs>(black_box(xml)).unwrap())),
            &|| peers::tokenize(black_box(xml)).unwrap(),
            &|| drop(black_box(Ours::from_xml(black_box(xml)).unwrap())),
            &|| assert!(bundled.validate_xml(black_box(xml)).is_valid()),
            &|| assert!(loaded.validate_xml(black_box(xml)).is_valid()),
            &|| drop(black_box(serde_json::from_str::<Ours>(black_box(&our_text)).unwrap())),
            &|| drop(black_box(serde_json::from_str::<Theirs>(black_box(&their_text)).unwrap())),
        ]);
    Ok(ReadTimes {
        tree,
        their_xml,
        floor,
        our_xml,
        validation,
        loaded_validation,
        our_json,
        their_json,
    })
}

struct WriteTimes {
    their_xml: Times,
    our_xml: Times,
    our_json: Times,
    their_json: Times,
}

fn time_writing(ours: &(impl Document + Serialize), theirs: &impl Serialize) -> WriteTimes {
    let [their_xml, our_xml, our_json, their_json] = compare([
        &|| drop(black_box(quick_xml::se::to_string(black_box(theirs)).unwrap())),
        &|| drop(black_box(black_box(ours).to_xml().unwrap())),
        &|| drop(black_box(serde_json::to_string(black_box(ours)).unwrap())),
        &|| drop(black_box(serde_json::to_string(black_box(theirs)).unwrap())),
    ]);
    WriteTimes { their_xml, our_xml, our_json, their_json }
}

fn matcher_for(catalog: &Catalog) -> Matcher {
    let mut matcher = Matcher::new();
    matcher.add(catalog).unwrap();
    matcher
}

/// Matching through the index, beside comparing every device with every entry.
fn matching() -> String {
    let (scan, catalog) = workloads::plant(PLANT_SIZE);
    let [indexed] = compare([&|| drop(black_box(matcher_for(&catalog).match_scan(&scan)))]);

    // It takes seconds, so once is enough.
    let matcher = matcher_for(&catalog);
    let start = Instant::now();
    let expected: Vec<_> = scan
        .devices
        .iter()
        .map(|device| matcher.match_device_with_every_entry(None, device))
        .collect();
    let every_pair = Seconds::since(start);
    assert!(expected == matcher.match_scan(&scan), "the index changed the result");

    format!(
        "Matching {PLANT_SIZE} devices with {PLANT_SIZE} entries: {indexed} with building the index, \
         {every_pair} for every pair ({:.0} times), same result.\n",
        every_pair / indexed.median()
    )
}

/// How the time grows if no single part of an id is enough to find the entry.
fn matching_by_parts() -> String {
    let match_all = |(scan, catalog): &(Scan, Catalog)| {
        let matcher = matcher_for(catalog);
        assert!(matcher.match_scan(scan).iter().all(|outcome| outcome.candidates.len() == 1));
    };
    let small_plant = workloads::plant_with_parts(PLANT_SIZE / 10);
    let large_plant = workloads::plant_with_parts(PLANT_SIZE);
    let [small, large] = compare([&|| match_all(&small_plant), &|| match_all(&large_plant)]);
    format!(
        "With a type of two parts: {large}, {:.1} times as long as a tenth of both.\n",
        large.over(&small)
    )
}
