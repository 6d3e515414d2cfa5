//! Any bytes as a serial line, a DCP answer, a capture, and the replies of HART devices and bridges.
//! Whatever they are, the scan must be a valid document.

#![no_main]

use std::ops::RangeInclusive;

use fdt_runtime::Document;
use fdt_runtime::comm::hart::{Bus, Request, Response, Scanner};
use fdt_runtime::comm::profinet_io::Im0;
use fdt_runtime::comm::{BusError, Capture, dcp, hart_serial::Line};

/// The response codes of a device that is busy, or of a bridge whose answer is delayed.
const BUSY_CODES: RangeInclusive<u8> = 32..=36;
/// Where the response code of a sub-device is in a bridge's reply, after a short or a long address.
const INNER_CODE_OFFSETS: [usize; 2] = [6, 10];

/// The byte of the input that separates the payloads of a capture.
const PAYLOAD_SEPARATOR: u8 = 0xF5;
/// The length of an IPv4 header and a UDP header together.
const HEADERS_LENGTH: usize = 28;

/// Each reply is a length, a response code and the data.
struct Script<'b>(&'b [u8]);

impl Bus for Script<'_> {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let ([length, code], rest) =
            self.0.split_first_chunk().ok_or(BusError::LinkLost(String::new()))?;
        let (data, rest) = rest.split_at(rest.len().min(usize::from(*length)));
        self.0 = rest;

        // Waiting for a busy device would only slow the search.
        let mut inner_codes = INNER_CODE_OFFSETS.iter().filter_map(|&offset| data.get(offset));
        if BUSY_CODES.contains(code) || inner_codes.any(|inner| BUSY_CODES.contains(inner)) {
            return Err(BusError::Busy);
        }

        let mut response = Response::to(request, data);
        response.code = *code;
        Ok(response)
    }
}

/// A pcap file with one UDP datagram for each piece of the input.
fn as_capture(bytes: &[u8]) -> Vec<u8> {
    // The magic number, version 2.4, two unused words, the longest packet, and "raw IP".
    let file_header = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65535, 101];
    let mut file = file_header.map(u32::to_le_bytes).concat();

    let mut headers = [0; HEADERS_LENGTH];
    headers[0] = 0x45; // IPv4, without options
    headers[9] = 17; // UDP

    for payload in bytes.split(|&byte| byte == PAYLOAD_SEPARATOR) {
        let length = (HEADERS_LENGTH + payload.len()) as u32;
        // Two words of time, and the length in the file and on the wire.
        let record_header = [0, 0, length, length];
        file.extend(record_header.map(u32::to_le_bytes).concat());
        file.extend(headers);
        file.extend(payload);
    }
    file
}

/// The bytes arrive a few at a time, and now and then the line falls quiet.
fn read_as_serial_line(bytes: &[u8]) {
    let mut line = Line::default();
    for (index, piece) in bytes.chunks(7).enumerate() {
        line.push(piece);
        let is_quiet = index % 64 == 63;
        while line.next_frame(is_quiet).is_some() {}
    }
}

fn read_as_profinet_reply(bytes: &[u8]) {
    let mut scanner = dcp::Scanner::new();
    scanner.add_frame(bytes);
    scanner.document().validate().unwrap();
    _ = Im0::from_record(bytes);
}

fn read_as_capture(file: &[u8]) {
    let (Capture { profinet, hart, .. }, _damage) = Capture::read(file);
    profinet.document().validate().unwrap();
    hart.document().validate().unwrap();
    profinet.topology().unwrap().validate().unwrap();
    hart.topology().unwrap().validate().unwrap();
    profinet.neutral().unwrap().validate().unwrap();
    hart.neutral().validate().unwrap();
}

fn read_as_hart_replies(bytes: &[u8]) {
    let mut bus = Script(bytes);
    let mut scanner = Scanner::new();
    for address in 0..4 {
        if scanner.scan(&mut bus, address).is_err() {
            break;
        }
    }
    scanner.document().validate().unwrap();
    scanner.neutral().validate().unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read_as_serial_line(bytes);
    read_as_profinet_reply(bytes);
    read_as_capture(bytes);
    read_as_capture(&as_capture(bytes));
    read_as_hart_replies(bytes);
});
