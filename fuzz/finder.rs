//! Any bytes as a project file. What is found must be found again in its own text.

#![no_main]

use fdt_project::{Finder, Limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut limits = Limits::default();
    (limits.member_size, limits.unpacked_size) = (1 << 20, 1 << 22);
    let finder = Finder::new().limits(limits);
    for document in finder.documents("file", bytes).into_iter().flatten().take(4) {
        assert!(!finder.documents("again", document.xml.as_bytes()).is_empty(), "{document:?}");
    }
    let devices = finder.devices("file", bytes).devices;
    assert!(devices.iter().enumerate().all(|(index, device)| device.parent < Some(index)));
});
