//! Reading, writing and matching within one process.

use std::hint::black_box;
use std::path::Path;

use fdt_benchmarks::{peers, workloads};
use fdt_runtime::ident::Matcher;
use fdt_runtime::{Document, Options, SchemaSet, Validator, hart, profinet_io};
use serde::{Serialize, de::DeserializeOwned};

use crate::timer::{Seconds, compare};
use crate::{Result, workspace};

pub fn run(_: &Path) -> Result<String> {
    let columns = [
        column::<hart::communication::Fdt, peers::Message>(&workloads::message())?,
        column::<hart::scan_ident::Fdt, peers::Scan>(&workloads::scan(20_000, false))?,
        column::<profinet_io::parameter::DeviceList, peers::DeviceList>(&workloads::parameters())?,
    ];
    let mut table = String::from("| | message | scan | parameters |\n|---|---|---|---|\n");
    for (row, (title, _)) in columns[0].iter().enumerate() {
        table += &format!(
            "| {title} | {} |\n",
            columns.each_ref().map(|column| &*column[row].1).join(" | ")
        );
    }
    Ok(table + "\n" + &matching() + &matching_parts())
}

fn column<Ours, Theirs>(xml: &str) -> Result<Vec<(&'static str, String)>>
where
    Ours: Document + Serialize + DeserializeOwned,
    Theirs: Serialize + DeserializeOwned,
{
    let (ours, theirs) = (Ours::from_xml(xml)?, quick_xml::de::from_str::<Theirs>(xml)?);
    let (our_json, their_json) = (serde_json::to_string(&ours)?, serde_json::to_string(&theirs)?);
    let bundled = Validator::default();
    let loaded = Validator::new(
        Options::new().schemas(SchemaSet::bundled().with_dir(workspace("xdr-schemas"))?),
    );
    let [tree, serde, floor, read, validate, validate_loaded, json_read, derived_read] = compare([
        &|| drop(black_box(roxmltree::Document::parse(black_box(xml)).unwrap())),
        &|| drop(black_box(quick_xml::de::from_str::<Theirs>(black_box(xml)).unwrap())),
        &|| peers::tokenize(black_box(xml)).unwrap(),
        &|| drop(black_box(Ours::from_xml(black_box(xml)).unwrap())),
        &|| assert!(bundled.validate_xml(black_box(xml)).is_valid()),
        &|| assert!(loaded.validate_xml(black_box(xml)).is_valid()),
        &|| drop(black_box(serde_json::from_str::<Ours>(black_box(&our_json)).unwrap())),
        &|| drop(black_box(serde_json::from_str::<Theirs>(black_box(&their_json)).unwrap())),
    ]);
    let [serialize, write, json_write, derived_write] = compare([
        &|| drop(black_box(quick_xml::se::to_string(black_box(&theirs)).unwrap())),
        &|| drop(black_box(black_box(&ours).to_xml().unwrap())),
        &|| drop(black_box(serde_json::to_string(black_box(&ours)).unwrap())),
        &|| drop(black_box(serde_json::to_string(black_box(&theirs)).unwrap())),
    ]);
    let ratio = |ratio: f64| format!("{ratio:.2}");
    Ok(vec![
        ("bytes", xml.len().to_string()),
        ("quick-xml `Reader`, nothing checked (the floor)", floor.to_string()),
        ("roxmltree, tree only", tree.to_string()),
        ("quick-xml serde, no validation", serde.to_string()),
        ("**typed, validated read**", read.to_string()),
        ("validation alone", validate.to_string()),
        ("quick-xml serde serializer", serialize.to_string()),
        ("**checked write**", write.to_string()),
        ("derived serde_json read, no validation", derived_read.to_string()),
        ("**validated serde_json read**", json_read.to_string()),
        ("derived serde_json write", derived_write.to_string()),
        ("**checked serde_json write**", json_write.to_string()),
        ("read: times as fast as serde", ratio(serde.over(&read))),
        ("read: times as fast as roxmltree", ratio(tree.over(&read))),
        ("read: times the floor's time", ratio(read.over(&floor))),
        ("write: times as fast as serde", ratio(serialize.over(&write))),
        ("JSON read: times our XML read's time", ratio(json_read.over(&read))),
        ("JSON write: times our XML write's time", ratio(json_write.over(&write))),
        ("run-time schema: times a bundled one's time", ratio(validate_loaded.over(&validate))),
    ])
}

fn matching() -> String {
    const SIZE: usize = 10_000;
    let (scan, catalog) = workloads::plant(SIZE);
    let matcher = || {
        let mut matcher = Matcher::new();
        matcher.add(&catalog).unwrap();
        matcher
    };
    let [indexed] =
        compare([&|| drop(black_box(matcher().match_scan(&scan)))]).map(|times| times.median());

    // It takes seconds, so once is enough.
    let (prepared, start) = (matcher(), std::time::Instant::now());
    let expected: Vec<_> = scan
        .devices
        .iter()
        .map(|device| prepared.match_device_with_every_entry(None, device))
        .collect();
    let every_pair = Seconds(start.elapsed().as_secs_f64());
    assert!(expected == prepared.match_scan(&scan), "the index changed the result");
    format!(
        "Matching {SIZE} devices with {SIZE} entries: {indexed} with building the index, {every_pair} for every pair ({:.0} times), same result.\n",
        every_pair / indexed
    )
}

fn matching_parts() -> String {
    let run = |(scan, catalog): &(_, _)| {
        let mut matcher = Matcher::new();
        matcher.add(catalog).unwrap();
        assert!(matcher.match_scan(scan).iter().all(|outcome| outcome.candidates.len() == 1));
    };
    let [small, large] = [1_000, 10_000].map(workloads::plant_with_parts);
    let [small, large] = compare([&|| run(&small), &|| run(&large)]);
    format!(
        "With a type of two parts: {large}, {:.1} times as long as a tenth of both.\n",
        large.over(&small)
    )
}
