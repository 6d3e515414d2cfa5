//! The record replies of real PROFINET devices, read by us and by tshark.

use std::fs;
use std::net::UdpSocket;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use fdt_runtime::comm::profinet_io::{Im0, Record, Station};
use fdt_runtime::comm::{Capture, Failure};
use fdt_runtime::ident::Key;
use fdt_runtime::profinet_io::communication::ResponseError;
use fdt_xdr::datatype::binary::decode_hex;

use crate::support::{given_folder, run};

fn tshark(capture: &Path, filter: &str, fields: &str) -> Vec<Vec<String>> {
    let mut tshark = Command::new("tshark");
    tshark.args(["-T", "fields", "-E", "occurrence=f", "-Y", filter, "-r"]).arg(capture);
    tshark.args(fields.split(' ').flat_map(|own| ["-e", own]));
    run(&mut tshark).lines().map(|line| line.split('\t').map(Into::into).collect()).collect()
}

fn number(text: &str) -> u32 {
    text.strip_prefix("0x")
        .map_or_else(|| text.parse(), |own| u32::from_str_radix(own, 16))
        .unwrap()
}

/// Reads a record from a station that answers with these bytes, as part of our call.
fn replayed(mut reply: Vec<u8>, record: Record) -> Result<Vec<u8>, Failure<ResponseError>> {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap();
    std::thread::spawn(move || {
        let mut request = [0; 1500];
        let sender = socket.recv_from(&mut request).unwrap().1;
        reply[40..56].copy_from_slice(&request[40..56]);
        if reply[4] == 0 {
            [40..44, 44..46, 46..48].into_iter().for_each(|field| reply[field].reverse());
        }
        socket.send_to(&reply, sender).unwrap();
    });
    Station::new(address.ip(), 1, 2).with_port(address.port()).read(
        record,
        None,
        Duration::from_secs(20),
    )
}

#[test]
#[ignore = "needs tshark and FDT_CORPUS"]
fn real_replies_decode_to_what_tshark_shows() {
    let folder = given_folder("FDT_CORPUS").join("field/records");
    let fields = "udp.payload pn_io.slot_nr pn_io.subslot_nr pn_io.index pn_io.record_data_length";
    let rows = tshark(&folder.join("reads.pcapng"), "dcerpc.pkt_type == 2", fields);
    assert_eq!(rows.len(), 9);
    for row in rows {
        let (reply, [slot, sub_slot, index, length]) =
            (decode_hex(&row[0]).unwrap(), [1, 2, 3, 4].map(|at| number(&row[at]) as u16));
        let data = reply[reply.len() - usize::from(length)..].to_vec();
        assert_eq!(replayed(reply, Record { api: 0, slot, sub_slot, index }), Ok(data));
    }

    let file = |name: &str| fs::read(folder.join(format!("{name}.reply.bin"))).unwrap();
    let record = |index| Record { api: 0, slot: 0, sub_slot: 1, index };
    let refusal = Failure::Refused(ResponseError::new(0x80, 0xB0, 10));
    assert_eq!(replayed(file("bad-index"), record(0xAFFE)), Err(refusal));

    let scratch = tempfile::tempdir().unwrap();
    let (dump, capture) = (scratch.path().join("dump"), scratch.path().join("im0.pcap"));
    let digits: String = file("im0").iter().map(|own| format!(" {own:02x}")).collect();
    fs::write(&dump, format!("0000{digits}\n")).unwrap();
    run(Command::new("text2pcap").args(["-u", "34964,49152"]).args([&dump, &capture]));
    let own = Im0::from_record(&replayed(file("im0"), record(0xAFF0)).unwrap()).unwrap();
    let fields = "pn_io.order_id pn_io.im_serial_number pn_io.im_hardware_revision pn_io.im_profile_id pn_io.im_profile_specific_type pn_io.im_sw_revision_functional_enhancement pn_io.im_revision_bugfix pn_io.im_sw_revision_internal_change";
    let row = tshark(&capture, "pn_io.order_id", fields).remove(0);
    let numbers = [2, 3, 4, 5, 6, 7].map(|at| number(&row[at]) as u16);
    assert_eq!([&own.order_id, &own.serial_number], [row[0].trim_end(), row[1].trim_end()]);
    assert_eq!([own.hardware_revision, own.profile_id, own.profile_specific_type], numbers[..3]);
    assert_eq!(own.software_revision, format!("V{}.{}.{}", numbers[3], numbers[4], numbers[5]));
    let scan = Capture::read(fs::File::open(capture).unwrap()).0.profinet.neutral().unwrap();
    assert_eq!(scan.devices[0].value(&Key::SerialNumber), Some(&*own.serial_number));
}

#[test]
#[ignore = "needs editcap and FDT_CORPUS"]
fn real_captures_give_their_hart_devices_in_each_format() {
    let folder = given_folder("FDT_CORPUS").join("field/captures");
    let scratch = tempfile::NamedTempFile::new().unwrap();
    for (name, identity) in [
        ("hart-ip.pcap", ["38", "78", "210", "wihartgw"]),
        ("hart-ip_publish_and_keepAlive.pcapng", ["249", "253", "9774703", "b8-27-eb-95-26-6f"]),
    ] {
        for format in ["pcap", "pcapng", "nsecpcap", "modpcap", "snoop"] {
            run(Command::new("editcap")
                .args(["-F", format])
                .arg(folder.join(name))
                .arg(scratch.path()));
            let (capture, outcome) = Capture::read(fs::File::open(scratch.path()).unwrap());
            let [device] = &outcome.map(|()| capture.hart.neutral()).unwrap().devices[..] else {
                panic!("{name}")
            };
            let keys = [Key::Manufacturer, Key::TypeId, Key::SerialNumber, Key::Tag];
            assert_eq!(keys.map(|key| device.value(&key).unwrap()), identity, "{name} {format}");
        }
    }
}
