//! Any bytes as a document, in strict and in lenient mode, and as JSON.

#![no_main]

#[path = "../tests/src/agreement.rs"]
mod agreement;

use fdt_runtime::{AnyDocument, Options, hart};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for lenient in [false, true] {
        let options = Options::new().lenient(lenient);
        agreement::check::<AnyDocument>(bytes, &options);
        agreement::check_prediction::<AnyDocument>(bytes, &options);
        agreement::check_prediction::<hart::communication::Fdt>(bytes, &options);
        agreement::check_prediction::<hart::scan_ident::Fdt>(bytes, &options);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        agreement::check_json_text(text);
    }
});
