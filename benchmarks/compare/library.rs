//! Reading, writing and matching within one process.

use std::hint::black_box;
use std::path::Path;

use fdt_benchmarks::{peers, workloads};
use fdt_runtime::ident::Matcher;
use fdt_runtime::{Document, Options, SchemaSet, Validator, hart, profinet_io};

use crate::timer::Timer;
use crate::{Result, workspace};

pub fn run(timer: &mut Timer, _: &Path) -> Result<String> {
    let columns = [
        column::<hart::communication::Fdt, peers::Message>(
            timer,
            "message",
            &workloads::message(),
        )?,
        column::<hart::scan_ident::Fdt, peers::Scan>(
            timer,
            "scan",
            &workloads::scan(20_000, false),
        )?,
        column::<profinet_io::parameter::DeviceList, peers::DeviceList>(
            timer,
            "parameters",
            &workloads::parameters(),
        )?,
    ];
    let mut table = String::from("| | message | scan | parameters |\n|---|---|---|---|\n");
    for (row, (title, _)) in columns[0].iter().enumerate() {
        table += &format!(
            "| {title} | {} |\n",
            columns.each_ref().map(|column| &*column[row].1).join(" | ")
        );
    }
    Ok(table + "\n" + &matching(timer)?)
}

fn column<Ours: Document, Theirs: serde::Serialize + serde::de::DeserializeOwned>(
    timer: &mut Timer,
    name: &str,
    xml: &str,
) -> Result<Vec<(&'static str, String)>> {
    let (ours, theirs) = (Ours::from_xml(xml)?, quick_xml::de::from_str::<Theirs>(xml)?);
    let bundled = Validator::default();
    let loaded = Validator::new(
        Options::new().schemas(SchemaSet::bundled().with_dir(workspace("xdr-schemas"))?),
    );
    let [floor, tree, serde, read, validate, validate_loaded, serialize, write] = timer.compare(
        name,
        [
            ("floor", &|| peers::tokenize(black_box(xml)).unwrap()),
            ("roxmltree", &|| drop(black_box(roxmltree::Document::parse(black_box(xml)).unwrap()))),
            ("serde", &|| {
                drop(black_box(quick_xml::de::from_str::<Theirs>(black_box(xml)).unwrap()))
            }),
            ("read", &|| drop(black_box(Ours::from_xml(black_box(xml)).unwrap()))),
            ("validate", &|| assert!(bundled.validate_xml(black_box(xml)).is_valid())),
            ("validate-loaded", &|| assert!(loaded.validate_xml(black_box(xml)).is_valid())),
            ("serialize", &|| {
                drop(black_box(quick_xml::se::to_string(black_box(&theirs)).unwrap()))
            }),
            ("write", &|| drop(black_box(black_box(&ours).to_xml().unwrap()))),
        ],
    )?;
    Ok(vec![
        ("bytes", xml.len().to_string()),
        ("quick-xml `Reader`, nothing checked (the floor)", floor.to_string()),
        ("roxmltree, tree only", tree.to_string()),
        ("quick-xml serde, no validation", serde.to_string()),
        ("**typed, validated read**", read.to_string()),
        ("validation alone", validate.to_string()),
        ("quick-xml serde serializer", serialize.to_string()),
        ("**checked write**", write.to_string()),
        ("read: times as fast as serde", format!("{:.2}", serde / read)),
        ("read: times as fast as roxmltree", format!("{:.2}", tree / read)),
        ("read: times the floor's time", format!("{:.2}", read / floor)),
        ("write: times as fast as serde", format!("{:.2}", serialize / write)),
        (
            "run-time schema: times a bundled one's time",
            format!("{:.2}", validate_loaded / validate),
        ),
    ])
}

fn matching(timer: &mut Timer) -> Result<String> {
    const SIZE: usize = 10_000;
    let (scan, catalog) = workloads::plant(SIZE);
    let matcher = || {
        let mut matcher = Matcher::new();
        matcher.add(&catalog).unwrap();
        matcher
    };
    let [indexed] =
        timer.compare("match", [("indexed", &|| drop(black_box(matcher().match_scan(&scan))))])?;

    // It takes seconds, so once is enough.
    let (prepared, start) = (matcher(), std::time::Instant::now());
    let expected: Vec<_> = scan
        .devices
        .iter()
        .map(|device| prepared.match_device_with_every_entry(None, device))
        .collect();
    let every_pair = crate::timer::Seconds(start.elapsed().as_secs_f64());
    assert!(expected == prepared.match_scan(&scan), "the index changed the result");
    Ok(format!(
        "Matching {SIZE} devices with {SIZE} entries: {indexed} with building the index, {every_pair} for every pair ({:.0} times), same result.\n",
        every_pair / indexed
    ))
}
