//! Random replies to the universal commands, decoded by us and by hartip-py.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use fdt_runtime::comm::hart::{UniversalReply, unit_symbol};
use fdt_tests::workspace;
use serde_json::{Value, json};

use crate::support::{given_folder, run};

fn random_reply(command: u8, unit: u8, rng: &mut Rng) -> Vec<u8> {
    // In eighths, which both print exactly.
    let float = |rng: &mut Rng| (f32::from(rng.i16(..)) / 8.0).to_be_bytes().to_vec();
    let bytes = |count, rng: &mut Rng| (0..count).map(|_| rng.u8(1..)).collect::<Vec<_>>();
    match command {
        0 if rng.bool() => [vec![254], bytes(3, rng), vec![5], bytes(7, rng)].concat(),
        0 => [vec![254], bytes(3, rng), vec![7], bytes(17, rng)].concat(),
        1 => [vec![unit], float(rng)].concat(),
        2 => [float(rng), float(rng)].concat(),
        3 => {
            (0..rng.u8(..5)).fold(float(rng), |all, _| [all, vec![rng.u8(..)], float(rng)].concat())
        }
        13 => {
            // A text that ends in a letter has no padding, on which decoders may differ.
            let text = |count, rng: &mut Rng| [bytes(count, rng), vec![rng.u8(1..27)]].concat();
            [text(5, rng), text(11, rng), vec![rng.u8(1..29), rng.u8(1..13), rng.u8(1..)]].concat()
        }
        _ => {
            let length = rng.usize(..=32);
            (0..32).map(|at| if at < length { rng.alphanumeric() as u8 } else { 0 }).collect()
        }
    }
}

/// Our symbol as hartip-py spells it.
fn in_ascii(symbol: &str) -> String {
    const OTHERS: [(&str, &str); 9] = [
        ("ft³/min", "cfm"),
        ("ft³/s", "cfs"),
        ("ft³/d", "cfd"),
        ("gal/min", "gpm"),
        ("gal/s", "gps"),
        ("g/cm³", "g/cc"),
        ("²", "2"),
        ("³", "3"),
        ("°", "deg"),
    ];
    let symbol = symbol.replace('Ω', "ohm").replace('µ', "u");
    OTHERS.iter().fold(symbol, |symbol, (ours, theirs)| symbol.replace(ours, theirs))
}

fn ours(command: u8, data: &[u8], theirs: &Value) -> Value {
    match UniversalReply::decode(command, data).unwrap().unwrap() {
        UniversalReply::Identity(own) => json!([
            own.device_id,
            own.universal_revision,
            own.device_revision,
            own.software_revision,
            own.expanded_device_type,
            own.manufacturer
        ]),
        UniversalReply::PrimaryVariable(own) => {
            let symbol =
                unit_symbol(own.unit).map_or(theirs[2].clone(), |own| in_ascii(own).into());
            json!([own.value, own.unit, symbol])
        }
        UniversalReply::LoopCurrent { milliamperes, percent, .. } => json!([milliamperes, percent]),
        UniversalReply::DynamicVariables { milliamperes, variables, .. } => {
            json!([milliamperes, Vec::from_iter(variables.iter().map(|own| (own.value, own.unit)))])
        }
        UniversalReply::Tag { tag, descriptor, date, .. } => {
            json!([tag, descriptor, date.unwrap().to_string()])
        }
        UniversalReply::LongTag(tag) => json!([tag]),
        other => panic!("{other:?}"),
    }
}

#[test]
#[ignore = "needs FDT_HARTIP_PY"]
fn universal_replies_and_units_mean_what_hartip_py_says() {
    let packages = given_folder("FDT_HARTIP_PY");
    let rng = &mut Rng::with_seed(1);
    let replies: Vec<_> = (0..=255)
        .flat_map(|unit| [0, 1, 2, 3, 13, 20].map(|own| (own, random_reply(own, unit, rng))))
        .collect();
    let line = |(command, data): &(u8, Vec<u8>)| {
        format!("{command} {}\n", String::from_iter(data.iter().map(|own| format!("{own:02X}"))))
    };
    let input = tempfile::NamedTempFile::new().unwrap();
    fs::write(&input, String::from_iter(replies.iter().map(line))).unwrap();
    let printed = run(Command::new("/usr/bin/python3")
        .arg(workspace("tests/peers/hart_replies.py"))
        .env("PYTHONPATH", packages)
        .stdin(input.reopen().unwrap()));

    assert_eq!(printed.lines().count(), replies.len());
    for ((command, data), line) in replies.iter().zip(printed.lines()) {
        let theirs: Value = serde_json::from_str(line).unwrap();
        assert_eq!(ours(*command, data, &theirs), theirs, "command {command}: {data:02X?}");
    }
}
