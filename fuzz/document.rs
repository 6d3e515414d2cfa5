//! Any bytes as a document, in both modes.

#![no_main]

#[path = "../tests/src/agreement.rs"]
mod agreement;

use fdt_runtime::{AnyDocument, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for lenient in [false, true] {
        let options = Options::new().lenient(lenient);
        agreement::check::<AnyDocument>(bytes, &options);
        // Only a long document is predicted.
        agreement::check_prediction::<AnyDocument>(&[bytes, &[b' '; 2048]].concat(), &options);
    }
});
