//! Any bytes as a document, in both modes.

#![no_main]

#[path = "../tests/src/agreement.rs"]
mod agreement;

use fdt_runtime::{AnyDocument, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for lenient in [false, true] {
        agreement::check::<AnyDocument>(bytes, &Options::new().lenient(lenient));
    }
});
