//! The record replies of real PROFINET devices, read by us and by tshark.

use std::fs;
use std::net::UdpSocket;
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use fdt_runtime::comm::profinet_io::{Im0, Record, Station};
use fdt_runtime::comm::{Capture, Failure};
use fdt_runtime::ident::Key;
use fdt_runtime::profinet_io::communication::ResponseError;
use fdt_xdr::datatype::binary::decode_hex;

use crate::support::{given_folder, run};

// Where the header of a DCE/RPC packet has its byte order, and the UUID that identifies a call.
const BYTE_ORDER: usize = 4;
const BIG_ENDIAN: u8 = 0;
const ACTIVITY: Range<usize> = 40..56;
/// The parts of that UUID which are numbers, and so follow the byte order.
const ACTIVITY_NUMBERS: [Range<usize>; 3] = [40..44, 44..46, 46..48];

/// The index of I&M0, the record in which a device identifies itself.
const IM0_INDEX: u16 = 0xAFF0;
const UNKNOWN_INDEX: u16 = 0xAFFE;

/// The values of these fields in each packet that passes the filter.
fn tshark<const N: usize>(capture: &Path, filter: &str, fields: [&str; N]) -> Vec<[String; N]> {
    let mut tshark = Command::new("tshark");
    tshark.args(["-T", "fields", "-E", "occurrence=f", "-Y", filter, "-r"]).arg(capture);
    for field in fields {
        tshark.args(["-e", field]);
    }
    let to_row = |line: &str| {
        let values: Vec<String> = line.split('\t').map(Into::into).collect();
        values.try_into().unwrap()
    };
    run(&mut tshark).lines().map(to_row).collect()
}

/// tshark prints some numbers in hex.
fn number(text: &str) -> u16 {
    match text.strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16).unwrap(),
        None => text.parse().unwrap(),
    }
}

/// Reads a record from a station that answers with a captured reply.
fn replayed(mut reply: Vec<u8>, record: Record) -> Result<Vec<u8>, Failure<ResponseError>> {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap();
    std::thread::spawn(move || {
        let mut request = [0; 1500];
        let (_, sender) = socket.recv_from(&mut request).unwrap();
        // The reply must belong to our call, not to the captured one.
        reply[ACTIVITY].copy_from_slice(&request[ACTIVITY]);
        if reply[BYTE_ORDER] == BIG_ENDIAN {
            for field in ACTIVITY_NUMBERS {
                reply[field].reverse();
            }
        }
        socket.send_to(&reply, sender).unwrap();
    });

    let mut station = Station::new(address.ip(), 1, 2).with_port(address.port());
    station.read(record, None, Duration::from_secs(20))
}

/// A record of the device as a whole.
fn device_record(index: u16) -> Record {
    Record { api: 0, slot: 0, sub_slot: 1, index }
}

fn assert_each_reply_gives_its_data(capture: &Path) {
    let fields = [
        "udp.payload",
        "pn_io.slot_nr",
        "pn_io.subslot_nr",
        "pn_io.index",
        "pn_io.record_data_length",
    ];
    let replies = tshark(capture, "dcerpc.pkt_type == 2", fields);
    assert_eq!(replies.len(), 9);
    for [payload, slot, sub_slot, index, length] in replies {
        let reply = decode_hex(&payload).unwrap();
        let data = reply[reply.len() - usize::from(number(&length))..].to_vec();
        let record = Record {
            api: 0,
            slot: number(&slot),
            sub_slot: number(&sub_slot),
            index: number(&index),
        };
        assert_eq!(replayed(reply, record), Ok(data));
    }
}

fn assert_im0_is_read_as_by_tshark(reply: Vec<u8>) {
    let scratch = tempfile::tempdir().unwrap();
    let dump = scratch.path().join("dump");
    let capture = scratch.path().join("im0.pcap");
    let digits: String = reply.iter().map(|byte| format!(" {byte:02x}")).collect();
    fs::write(&dump, format!("0000{digits}\n")).unwrap();
    run(Command::new("text2pcap").args(["-u", "34964,49152"]).args([&dump, &capture]));

    let fields = [
        "pn_io.order_id",
        "pn_io.im_serial_number",
        "pn_io.im_hardware_revision",
        "pn_io.im_profile_id",
        "pn_io.im_profile_specific_type",
        "pn_io.im_sw_revision_functional_enhancement",
        "pn_io.im_revision_bugfix",
        "pn_io.im_sw_revision_internal_change",
    ];
    let [order_id, serial_number, hardware, profile_id, profile_type, software @ ..] =
        tshark(&capture, "pn_io.order_id", fields).remove(0);
    let [enhancement, bugfix, internal] = software.map(|part| number(&part));

    let ours = Im0::from_record(&replayed(reply, device_record(IM0_INDEX)).unwrap()).unwrap();
    assert_eq!(ours.order_id, order_id.trim_end());
    assert_eq!(ours.serial_number, serial_number.trim_end());
    assert_eq!(ours.hardware_revision, number(&hardware));
    assert_eq!(ours.profile_id, number(&profile_id));
    assert_eq!(ours.profile_specific_type, number(&profile_type));
    assert_eq!(ours.software_revision, format!("V{enhancement}.{bugfix}.{internal}"));

    let (overheard, _) = Capture::read(fs::File::open(capture).unwrap());
    let scan = overheard.profinet.neutral().unwrap();
    assert_eq!(scan.devices[0].value(&Key::SerialNumber), Some(&*ours.serial_number));
}

#[test]
#[ignore = "needs tshark and FDT_CORPUS"]
fn real_replies_decode_to_what_tshark_shows() {
    let folder = given_folder("FDT_CORPUS").join("field/records");
    assert_each_reply_gives_its_data(&folder.join("reads.pcapng"));

    let reply = |name: &str| fs::read(folder.join(format!("{name}.reply.bin"))).unwrap();
    let refusal = Failure::Refused(ResponseError::new(0x80, 0xB0, 10));
    assert_eq!(replayed(reply("bad-index"), device_record(UNKNOWN_INDEX)), Err(refusal));

    assert_im0_is_read_as_by_tshark(reply("im0"));
}

#[test]
#[ignore = "needs editcap and FDT_CORPUS"]
fn real_captures_give_their_hart_devices_in_each_format() {
    let folder = given_folder("FDT_CORPUS").join("field/captures");
    let converted = tempfile::NamedTempFile::new().unwrap();
    for (name, identity) in [
        ("hart-ip.pcap", ["38", "78", "210", "wihartgw"]),
        ("hart-ip_publish_and_keepAlive.pcapng", ["249", "253", "9774703", "b8-27-eb-95-26-6f"]),
    ] {
        for format in ["pcap", "pcapng", "nsecpcap", "modpcap", "snoop"] {
            run(Command::new("editcap")
                .args(["-F", format])
                .arg(folder.join(name))
                .arg(converted.path()));
            let (capture, outcome) = Capture::read(fs::File::open(converted.path()).unwrap());
            outcome.unwrap();

            let scan = capture.hart.neutral();
            let [device] = &scan.devices[..] else { panic!("{name}") };
            let keys = [Key::Manufacturer, Key::TypeId, Key::SerialNumber, Key::Tag];
            assert_eq!(keys.map(|key| device.value(&key).unwrap()), identity, "{name} {format}");
        }
    }
}
