//! HART frames as hex, from a model of a serial line and of the programs that log one. The frames
//! are put together here, and not by the code that reads them.

use fastrand::Rng;

use super::support::{Finding, errors, findings, rounds, shown, trace, tracer};

const SHORT_REQUEST: u8 = 0x02;
const SHORT_REPLY: u8 = 0x06;
const LONG_FRAME: u8 = 0x80;
/// The unit bar, and 2.5 as a float.
const PRESSURE: [u8; 5] = [0x07, 0x40, 0x20, 0x00, 0x00];
/// Each starts with the bit of the primary master.
const ADDRESSES: [&[u8]; 3] = [&[0x80], &[0x83], &[0xB9, 0x07, 0x00, 0x00, 0x07]];

fn frame(delimiter: u8, address: &[u8], command: u8, data: &[u8]) -> Vec<u8> {
    let delimiter = if address.len() > 1 { delimiter | LONG_FRAME } else { delimiter };
    let mut frame = [&[delimiter], address, &[command, data.len() as u8], data].concat();
    frame.push(frame.iter().fold(0, |checksum, byte| checksum ^ byte));
    frame
}

fn request(address: &[u8], command: u8) -> Vec<u8> {
    frame(SHORT_REQUEST, address, command, &[])
}

fn reply(address: &[u8], command: u8) -> Vec<u8> {
    frame(SHORT_REPLY, address, command, &[&[0, 0], &PRESSURE[..]].concat())
}

const STYLES: [fn(&[u8]) -> String; 5] = [
    |bytes| bytes.iter().map(|byte| format!("{byte:02X}")).collect(),
    |bytes| bytes.iter().map(|byte| format!("{byte:02x} ")).collect(),
    |bytes| Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).join("-"),
    |bytes| bytes.iter().map(|byte| format!("0x{byte:02X}, ")).collect(),
    |bytes| bytes.iter().map(|byte| format!("[{byte:02X}]")).collect(),
];

fn log_of(frames: &[Vec<u8>], rng: &mut Rng) -> String {
    let style = rng.choice(STYLES).unwrap();
    let mut log = String::new();
    for frame in frames {
        let mut bytes = [&vec![0xFF; rng.usize(2..8)], &frame[..]].concat();
        if rng.bool() {
            // Noise when the carrier drops.
            bytes.push(rng.u8(..));
        }
        log += &format!("10:00:00 COM3 {}\n", style(&bytes));
    }
    log
}

#[test]
fn replies_go_to_their_requests_and_a_repeat_after_silence_is_no_fault() {
    let tracer = tracer();
    for seed in 0..rounds() {
        let rng = &mut Rng::with_seed(seed);
        let mut frames = Vec::new();
        let mut expected_answers = Vec::new();
        for _ in 0..rng.usize(1..20) {
            let address = rng.choice(ADDRESSES).unwrap();
            let command = rng.choice([1, 130, 131]).unwrap();
            for _ in 0..rng.choice([1, 1, 1, 2, 3]).unwrap() {
                frames.push(request(address, command));
                expected_answers.push(None);
            }
            expected_answers.push(Some(frames.len() as u64));
            frames.push(reply(address, command));
        }

        let steps = trace(&tracer, &log_of(&frames, rng));
        assert_eq!(findings(&steps), [], "{seed}{}", shown(&steps));
        let answers: Vec<_> = steps.iter().map(|step| step.answers).collect();
        assert_eq!(answers, expected_answers, "{seed}{}", shown(&steps));
        assert!(steps.iter().all(|step| step.time_stamp.as_deref() == Some("10:00:00")));
    }
}

/// A capital letter is a request, and a small one its reply. `?` is a reply with a wrong checksum.
fn findings_of(script: &str) -> Vec<Finding> {
    let address = ADDRESSES[2];
    let frame_of = |letter: u8| match letter {
        b'?' => {
            let mut damaged = reply(address, 130);
            *damaged.last_mut().unwrap() ^= 1;
            damaged
        }
        b'A'..=b'Z' => request(address, 130 + (letter - b'A')),
        _ => reply(address, 130 + (letter - b'a')),
    };
    let frames: Vec<_> = script.bytes().map(frame_of).collect();
    findings(&trace(&tracer(), &log_of(&frames, &mut Rng::with_seed(1))))
}

#[test]
fn each_course_on_a_serial_line_has_just_its_own_finding() {
    for (what, script, expected) in [
        ("a reply after the next request", "AaBCbc", None),
        ("replies to a request and to its repeat", "AaBbCCcc", None),
        ("only replies", "abcabc", None),
        ("a damaged request", "AaBb?cDd", None),
        ("a request that is given up", "AaBBBCc", Some((5, "unanswered-request"))),
        ("a reply to another command", "AaBbCd", Some((6, "mismatched-response"))),
        ("a second reply", "AaBbb", Some((5, "unexpected-response"))),
    ] {
        assert_eq!(findings_of(script), Vec::from_iter(expected), "{what}");
    }
}

#[test]
fn other_hex_is_left_alone() {
    let whole_frame = "FFFFFFFFFF0280000082";
    let log = format!(
        r#"10:00:00 erased: FF FF FF FF FF FF FF FF FF FF FF FF
10:00:01 wrong checksum: FFFFFFFFFF0280000083, no preamble: 0280000082
10:00:02 <FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml"><DataExchangeRequest commandNumber="77" communicationReference="00000000-0000-0000-0000-000000000001"><fdt:CommunicationData byteArray="{whole_frame}"/></DataExchangeRequest></FDT>
"#
    );
    let steps = trace(&tracer(), &log);
    assert_eq!(Vec::from_iter(steps.iter().map(|step| step.line)), [3]);
    assert_eq!(errors(&steps), []);
}
