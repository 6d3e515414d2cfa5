//! What the tests share: generators of schemas and documents, compiled bindings, and short ways
//! to validate.

pub mod agreement;
pub mod large_schemas;
pub mod mutate;
pub mod mutate_schema;
pub mod random_annex;
pub mod random_schema;

use std::path::{Path, PathBuf};

use fdt_runtime::{Code, Diagnostic, Options, SchemaSet, Validator};
use fdt_tools::Case;

/// The bindings that `build.rs` makes of random schemas.
pub mod random {
    fdt_runtime::include_bindings!();

    /// The folder of those schemas.
    pub const FOLDER: &str = concat!(env!("OUT_DIR"), "/schemas");
}

/// The bindings that `build.rs` makes of large schemas.
pub mod large {
    include!(concat!(env!("OUT_DIR"), "/large_bindings/mod.rs"));

    /// The folder of those schemas.
    pub const FOLDER: &str = concat!(env!("OUT_DIR"), "/large");
}

/// The bindings of the random annexes with the seeds 0, 1 and 2, whose stems are `p`, `q` and `r`.
pub mod annexes {
    include!(concat!(env!("OUT_DIR"), "/annex_bindings/mod.rs"));
}

/// The bindings of the example annex.
pub mod annex {
    include!(concat!(env!("OUT_DIR"), "/pump_bindings/mod.rs"));
}

/// The generator's checked-in output, which must compile without warnings.
#[deny(warnings)]
pub mod golden {
    include!("../golden/expected/mod.rs");
}

/// A path below the root of the workspace.
pub fn workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// A file of `examples/samples`.
pub fn sample(name: &str) -> String {
    std::fs::read_to_string(workspace("examples/samples").join(name)).unwrap()
}

/// The conformance cases of every bundled schema, with the schema's file name.
pub fn bundled_cases(seed: u64) -> Vec<(String, Vec<Case>)> {
    let names = fdt_runtime::bundled_schemas().unwrap().into_iter().map(|schema| schema.file_name);
    names.map(|name| (name.clone(), cases(name, &SchemaSet::bundled(), seed))).collect()
}

/// The conformance cases of a schema. Panics if the validator refused a case that was meant to be
/// valid, which `sample` reports as a warning.
pub fn cases(schema: impl AsRef<Path>, schemas: &SchemaSet, seed: u64) -> Vec<Case> {
    let suite = fdt_tools::sample(schema, schemas, seed).unwrap();
    assert!(
        suite.warnings.iter().all(|warning| warning.code == Code::Inexpressible),
        "{:?}",
        suite.warnings
    );
    suite.cases
}

/// The files below a folder, sorted.
pub fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut entries: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(path) } else { vec![path] })
        .collect()
}

/// A schema around some declarations.
pub fn schema(declarations: &str) -> String {
    format!(
        r#"<Schema xmlns="urn:schemas-microsoft-com:xml-data" xmlns:dt="urn:schemas-microsoft-com:datatypes">{declarations}</Schema>"#
    )
}

/// Options under which the namespace `x-schema:s.xml` has these declarations.
pub fn with_schema(declarations: &str) -> Options {
    Options::new().schemas(SchemaSet::bundled().with_source("s.xml", schema(declarations)))
}

/// What validation finds.
pub fn diagnostics(xml: &str, options: &Options) -> Vec<Diagnostic> {
    Validator::new(options.clone()).validate_xml(xml).diagnostics
}

/// The codes of the errors that validation finds.
pub fn errors(xml: &str, options: &Options) -> Vec<Code> {
    diagnostics(xml, options)
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .map(|error| error.code)
        .collect()
}

/// The Rust examples in the README and the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/library.md")]
    struct Library;
    #[doc = include_str!("../../docs/identification.md")]
    struct Identification;
    #[doc = include_str!("../../docs/project-files.md")]
    struct ProjectFiles;
    #[doc = include_str!("../../docs/bundled-schemas.md")]
    struct BundledSchemas;
    #[doc = include_str!("../../docs/variables.md")]
    struct Variables;
}
