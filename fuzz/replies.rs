//! Any bytes as a serial line, a DCP answer, a capture, and the replies of HART devices and bridges.
//! Whatever they are, the scan must be a valid document.

#![no_main]

use fdt_runtime::Document;
use fdt_runtime::comm::hart::{Bus, Request, Response, Scanner};
use fdt_runtime::comm::profinet_io::Im0;
use fdt_runtime::comm::{BusError, Capture, dcp, hart_serial::Line};

/// Each reply is a length, a response code and the data.
struct Script<'b>(&'b [u8]);

impl Bus for Script<'_> {
    fn command(&mut self, request: &Request) -> Result<Response, BusError> {
        let ([length, code], rest) =
            self.0.split_first_chunk().ok_or(BusError::LinkLost(String::new()))?;
        let data;
        (data, self.0) = rest.split_at(rest.len().min((*length).into()));
        let mut response = Response::to(request, data);
        response.code = *code;
        // Waiting for a busy device would only slow the search.
        let codes = [Some(code), data.get(6), data.get(10)];
        if codes.into_iter().flatten().any(|code| (32..=36).contains(code)) {
            Err(BusError::Busy)
        } else {
            Ok(response)
        }
    }
}

/// A capture of UDP datagrams with these payloads, which a mark separates.
fn as_capture(bytes: &[u8]) -> Vec<u8> {
    let mut file = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 65535, 101].map(u32::to_le_bytes).concat();
    for payload in bytes.split(|&byte| byte == 0xF5) {
        let (mut headers, length) = ([0; 28], 28 + payload.len() as u32);
        (headers[0], headers[9]) = (0x45, 17);
        file.extend(
            [&[0, 0, length, length].map(u32::to_le_bytes).concat(), &headers[..], payload]
                .concat(),
        );
    }
    file
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut line = Line::default();
    for (index, piece) in bytes.chunks(7).enumerate() {
        line.push(piece);
        while line.next_frame(index % 64 == 63).is_some() {}
    }

    let mut stations = dcp::Scanner::new();
    stations.add_frame(bytes);
    stations.document().validate().unwrap();
    _ = Im0::from_record(bytes);
    for file in [bytes, &as_capture(bytes)] {
        let Capture { profinet, hart, .. } = Capture::read(file).0;
        profinet.document().validate().and(hart.document().validate()).unwrap();
        profinet.topology().and(hart.topology()).unwrap().validate().unwrap();
        profinet.neutral().unwrap().validate().and(hart.neutral().validate()).unwrap();
    }

    let (mut bus, mut devices) = (Script(bytes), Scanner::new());
    _ = (0..4).try_for_each(|address| devices.scan(&mut bus, address).map(drop));
    devices.document().validate().and(devices.neutral().validate()).unwrap();
});
