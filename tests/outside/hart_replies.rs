//! Random replies to the universal commands, decoded by us and by hartip-py.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use fdt_runtime::comm::hart::{UniversalReply, unit_symbol};
use fdt_tests::workspace;
use serde_json::{Value, json};

use crate::support::{given_folder, run};

// The numbers of the universal commands, which every HART device answers.
const IDENTITY: u8 = 0;
const PRIMARY_VARIABLE: u8 = 1;
const LOOP_CURRENT: u8 = 2;
const DYNAMIC_VARIABLES: u8 = 3;
const TAG: u8 = 13;
const LONG_TAG: u8 = 20;
const COMMANDS: [u8; 6] =
    [IDENTITY, PRIMARY_VARIABLE, LOOP_CURRENT, DYNAMIC_VARIABLES, TAG, LONG_TAG];

struct Reply {
    command: u8,
    data: Vec<u8>,
}

/// A number of eighths, which both sides print exactly.
fn random_float(rng: &mut Rng) -> Vec<u8> {
    (f32::from(rng.i16(..)) / 8.0).to_be_bytes().to_vec()
}

fn random_bytes(count: usize, rng: &mut Rng) -> Vec<u8> {
    (0..count).map(|_| rng.u8(1..)).collect()
}

/// Packed ASCII of this many bytes. It ends in a letter, because decoders may differ on padding.
fn random_packed_text(length: usize, rng: &mut Rng) -> Vec<u8> {
    let mut text = random_bytes(length - 1, rng);
    text.push(rng.u8(1..27));
    text
}

fn random_identity(rng: &mut Rng) -> Vec<u8> {
    // A reply of HART 7 has more fields after its revision than one of HART 5.
    let (revision, rest_length) = if rng.bool() { (5, 7) } else { (7, 17) };
    [vec![254], random_bytes(3, rng), vec![revision], random_bytes(rest_length, rng)].concat()
}

/// The loop current, and up to four variables, each after its unit.
fn random_dynamic_variables(rng: &mut Rng) -> Vec<u8> {
    let variable_count = rng.u8(..5);
    let mut data = random_float(rng);
    for _ in 0..variable_count {
        data.push(rng.u8(..));
        data.extend(random_float(rng));
    }
    data
}

fn random_tag(rng: &mut Rng) -> Vec<u8> {
    let tag = random_packed_text(6, rng);
    let descriptor = random_packed_text(12, rng);
    let day_month_year = vec![rng.u8(1..29), rng.u8(1..13), rng.u8(1..)];
    [tag, descriptor, day_month_year].concat()
}

fn random_long_tag(rng: &mut Rng) -> Vec<u8> {
    const FIELD_LENGTH: usize = 32;
    let length = rng.usize(..=FIELD_LENGTH);
    let mut tag: Vec<u8> = (0..length).map(|_| rng.alphanumeric() as u8).collect();
    tag.resize(FIELD_LENGTH, 0);
    tag
}

/// `unit` is for the primary variable.
fn random_reply(command: u8, unit: u8, rng: &mut Rng) -> Reply {
    let data = match command {
        IDENTITY => random_identity(rng),
        PRIMARY_VARIABLE => [vec![unit], random_float(rng)].concat(),
        LOOP_CURRENT => [random_float(rng), random_float(rng)].concat(),
        DYNAMIC_VARIABLES => random_dynamic_variables(rng),
        TAG => random_tag(rng),
        LONG_TAG => random_long_tag(rng),
        _ => unreachable!("command {command}"),
    };
    Reply { command, data }
}

/// Our symbol as hartip-py spells it.
fn in_ascii(symbol: &str) -> String {
    const SPELLINGS: [(&str, &str); 11] = [
        ("Ω", "ohm"),
        ("µ", "u"),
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
    let mut symbol = symbol.to_owned();
    for (ours, theirs) in SPELLINGS {
        symbol = symbol.replace(ours, theirs);
    }
    symbol
}

/// What we read in a reply, in the form in which `hart_replies.py` prints `their_reading`.
fn our_reading(reply: &Reply, their_reading: &Value) -> Value {
    match UniversalReply::decode(reply.command, &reply.data).unwrap().unwrap() {
        UniversalReply::Identity(identity) => json!([
            identity.device_id,
            identity.universal_revision,
            identity.device_revision,
            identity.software_revision,
            identity.expanded_device_type,
            identity.manufacturer
        ]),
        UniversalReply::PrimaryVariable(variable) => {
            let symbol = match unit_symbol(variable.unit) {
                Some(symbol) => in_ascii(symbol).into(),
                // We need not know every unit that they do.
                None => their_reading[2].clone(),
            };
            json!([variable.value, variable.unit, symbol])
        }
        UniversalReply::LoopCurrent { milliamperes, percent, .. } => json!([milliamperes, percent]),
        UniversalReply::DynamicVariables { milliamperes, variables, .. } => {
            let variables: Vec<_> =
                variables.iter().map(|variable| (variable.value, variable.unit)).collect();
            json!([milliamperes, variables])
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
    let mut rng = Rng::with_seed(1);
    let mut replies = Vec::new();
    for unit in 0..=u8::MAX {
        for command in COMMANDS {
            replies.push(random_reply(command, unit, &mut rng));
        }
    }

    let mut lines = String::new();
    for Reply { command, data } in &replies {
        let digits: String = data.iter().map(|byte| format!("{byte:02X}")).collect();
        lines += &format!("{command} {digits}\n");
    }
    let input = tempfile::NamedTempFile::new().unwrap();
    fs::write(&input, lines).unwrap();
    let printed = run(Command::new("/usr/bin/python3")
        .arg(workspace("tests/peers/hart_replies.py"))
        .env("PYTHONPATH", packages)
        .stdin(input.reopen().unwrap()));

    assert_eq!(printed.lines().count(), replies.len());
    for (reply, line) in replies.iter().zip(printed.lines()) {
        let theirs: Value = serde_json::from_str(line).unwrap();
        let ours = our_reading(reply, &theirs);
        assert_eq!(ours, theirs, "command {}: {:02X?}", reply.command, reply.data);
    }
}
