//! No document within the limits overflows the stack, whatever its types.

use std::fmt::Debug;

use fdt_codegen::{Code, Config};
use fdt_runtime::{Document, Options, SchemaSet};
use fdt_tests::large::{self, boxed, inline, web};
use fdt_tests::{agreement, large_schemas};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// Reads, clones, writes and drops, as XML and as JSON, on a stack of this size.
fn survives<T>(xml: String, stack: usize)
where
    T: Document + Clone + PartialEq + Debug + serde::Serialize + serde::de::DeserializeOwned,
{
    let work = move || {
        let value = Box::new(T::from_xml(&xml).unwrap());
        let written = value.clone().to_xml().unwrap();
        // Writing adds the XML declaration.
        assert_eq!(written.matches('<').count(), xml.matches('<').count() + 1);
        assert!(serde_json::to_string(&value).is_ok());
    };
    std::thread::Builder::new().stack_size(stack).spawn(work).unwrap().join().unwrap();
}

fn wide(file: &str) -> String {
    format!("<Root xmlns='x-schema:{file}'><L0x3><L1x3><L2x3><L3x3/></L2x3></L1x3></L0x3></Root>")
}

#[test]
fn only_a_type_that_would_be_too_large_boxes_its_children() {
    let inline = inline::Root::new();
    let boxed = boxed::Root::new();
    assert_eq!((inline.l0x0, boxed.l0x0), (None::<inline::L0x0>, None::<Box<boxed::L0x0>>));
    // The generator boxes children above 160 KiB, so the first type is just below that.
    assert!(size_of::<inline::Root>() > 150 * KIB && size_of::<boxed::Root>() < KIB);
}

#[test]
fn large_types_fit_a_threads_stack() {
    survives::<boxed::Root>(wide("boxed.xml"), 256 * KIB);
    survives::<inline::Root>(wide("inline.xml"), 2 * MIB);
    survives::<large::AnyDocument>(wide("inline.xml"), 2 * MIB);
}

#[test]
fn a_large_recursive_type_nests_to_the_limit() {
    let xml = format!(
        "<E0 xmlns='x-schema:web.xml'>{}<E1/>{}</E0>",
        "<E1><E0>".repeat(127),
        "</E0></E1>".repeat(127)
    );
    survives::<web::E0>(xml.clone(), 256 * KIB);
    let options = Options::new().schemas(SchemaSet::bundled().with_dir(large::FOLDER).unwrap());
    assert!(agreement::check::<web::E0>(xml.as_bytes(), &options).is_some());
}

#[test]
fn a_field_is_boxed_on_request() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.xml"), large_schemas::chain(3)).unwrap();
    let config = Config::new().schema_dir(folder.path());
    let output = config.clone().boxed("E1::e2").render().unwrap();
    let (_, code) = output.files().find(|(name, _)| *name == "s.rs").unwrap();
    let code = str::from_utf8(code).unwrap();
    assert!(code.contains("pub e2: Option<Box<E2>>") && code.contains("pub e1: Option<E1>"));
    assert_eq!(output.warnings(), []);
    for path in ["E1::a0", "e2", "E9::e2"] {
        assert_eq!(config.clone().boxed(path).render().unwrap_err().code(), Code::InvalidConfig);
    }
}

#[test]
fn nested_json_text_fits_a_small_stack() {
    let text = r#"{"a":"#.repeat(40) + "1" + &"}".repeat(40);
    let work = move || fdt_runtime::Json::from_bytes(text.as_bytes()).is_ok();
    assert!(std::thread::Builder::new().stack_size(64 * KIB).spawn(work).unwrap().join().unwrap());
}
