//! Any bytes as a schema. What loads must also give Rust code and XSD.

#![no_main]

use fdt_runtime::{Code, SchemaSet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let schemas = SchemaSet::bundled().with_source("fuzzed.xml", bytes);
    if fdt_tools::xsd("fuzzed.xml", &schemas).is_ok() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fuzzed.xml");
        std::fs::write(&path, bytes).unwrap();
        if let Err(error) = fdt_codegen::Config::new().schema_file(path).render() {
            assert_ne!(error.code(), Code::InvalidConfig, "{error}");
        }
    }
});
