//! Any bytes as a serial line, a DCP answer, a capture, and the replies of HART devices and bridges.
//! Whatever they are, the scan must be a valid document.

#![no_main]

use fdt_runtime::Document;
use fdt_runtime::comm::hart::{Bus, Request, Response, Scanner};
use fdt_runtime::comm::{BusError, dcp, hart_serial::Line};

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

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut line = Line::default();
    for (index, piece) in bytes.chunks(7).enumerate() {
        line.push(piece);
        while line.next_frame(index % 64 == 63).is_some() {}
    }

    let mut stations = dcp::Scanner::new();
    stations.add_frame(bytes);
    _ = stations.read_capture(bytes);
    stations.document().validate().unwrap();

    let (mut bus, mut devices) = (Script(bytes), Scanner::new());
    _ = (0..4).try_for_each(|address| devices.scan(&mut bus, address).map(drop));
    devices.document().validate().and(devices.neutral().validate()).unwrap();
});
