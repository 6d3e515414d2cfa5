//! Any bytes as a project file and as a log. What is found must be found again in its own text.

#![no_main]

use fdt_project::{Finder, Limits};
use fdt_trace::Tracer;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut limits = Limits::default();
    limits.member_size = 1 << 20;
    limits.unpacked_size = 1 << 22;
    let finder = Finder::new().limits(limits);

    for document in finder.documents("file", bytes).into_iter().flatten().take(4) {
        assert!(!finder.documents("again", document.xml.as_bytes()).is_empty(), "{document:?}");
    }

    for (index, device) in finder.devices("file", bytes).devices.iter().enumerate() {
        assert!(device.parent < Some(index), "a parent must come before its children");
    }

    let tracer = Tracer::new().limits(limits);
    let (first_half, second_half) = bytes.split_at(bytes.len() / 2);
    tracer.for_each_joined([("first", first_half), ("second", second_half)], drop);
    let mut live = tracer.live("log");
    for piece in [first_half, second_half] {
        live.push(piece, drop);
        live.flush(drop);
    }
    live.finish(drop);
});
