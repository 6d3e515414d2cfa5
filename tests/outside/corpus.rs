//! Documents and schemas that other people's tools wrote, in the folder `FDT_CORPUS`.

use std::fs;
use std::path::Path;

use fdt_runtime::{AnyDocument, Code, Diagnostic, Document, Options, SchemaSet, Validator};
use fdt_tests::{agreement, files, workspace};

use crate::support::{cargo, given_folder, run, write_crate};

/// Where we differ from .NET on purpose, with the row of `docs/parsing.md` that says so.
const DIFFERENCES: &[(&str, &str)] = &[
    ("msxml-sdk/orderschema.xml", "Case of type names"),
    ("sqlxml-docs/updating-data-using-xml-updategrams-1.xdr", "Two id attributes on one element"),
    ("foxpro-help/0e51628a-7e55-4025-8e92-cc1b6edee2fc-1.xml", "No schema covers the document"),
];

/// Elements, attributes and text as an independent parser sees them. Values of the corpus may
/// change their spelling in case, in the zeros before a number, and in surrounding blanks.
fn content(bytes: &[u8]) -> Vec<String> {
    let text = String::from_utf8(bytes.into())
        .unwrap_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect());
    let value = |text: &str| {
        text.trim()
            .split('-')
            .map(|part| part.trim_start_matches('0').to_lowercase())
            .collect::<Vec<_>>()
            .join("-")
    };
    let describe = |node: roxmltree::Node| {
        let mut attributes: Vec<_> = node
            .attributes()
            .map(|a| format!("{:?} {}={}", a.namespace(), a.name(), value(a.value())))
            .collect();
        attributes.sort();
        let text: String = node
            .children()
            .filter(roxmltree::Node::is_text)
            .filter_map(|text| text.text())
            .collect();
        format!(
            "{} {:?} {attributes:?} {}",
            node.ancestors().count(),
            node.tag_name(),
            value(&text)
        )
    };
    roxmltree::Document::parse(text.trim_start_matches('\u{FEFF}'))
        .unwrap()
        .descendants()
        .filter(roxmltree::Node::is_element)
        .map(describe)
        .collect()
}

pub fn assert_nothing_lost(path: &Path, read: &[u8], written: &[u8]) {
    let (before, after) = (content(read), content(written));
    assert_eq!(before.len(), after.len(), "{path:?}");
    before.iter().zip(&after).for_each(|(before, after)| assert_eq!(before, after, "{path:?}"));
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn each_xdr_case_gets_the_verdict_of_dotnet_or_is_a_documented_difference() {
    let Some(folder) = given_folder("FDT_CORPUS").map(|corpus| corpus.join("xdr")) else { return };
    let manual = fs::read_to_string(workspace("docs/parsing.md")).unwrap();
    for line in fs::read_to_string(folder.join("cases.tsv")).unwrap().lines().skip(1) {
        let [name, kind, bound, verdict, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let path = folder.join(name);
        let schemas = SchemaSet::bundled().with_document_dir(path.parent().unwrap());
        let found = if kind == "schema" {
            fdt_tools::check([&path], &schemas).unwrap()
        } else {
            let options = Options::new().schemas(if bound.is_empty() {
                schemas
            } else {
                schemas.with_root_schema(folder.join(bound)).unwrap()
            });
            agreement::check::<AnyDocument>(&fs::read(&path).unwrap(), &options);
            Validator::new(options).validate_bytes(&fs::read(&path).unwrap()).diagnostics
        };
        let is_documented = DIFFERENCES
            .iter()
            .any(|(file, row)| *file == name && manual.contains(&format!("| {row} |")));
        assert_eq!(
            found.iter().any(Diagnostic::is_error) == (verdict == "ok"),
            is_documented,
            "{name}: {found:?}"
        );
    }
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn real_fdt_documents_read_and_lose_nothing() {
    let Some(folder) = given_folder("FDT_CORPUS").map(|corpus| corpus.join("fdt")) else { return };
    for path in files(folder) {
        let (name, bytes) = (path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        let lacks_schema = name.starts_with("FunctionCall")
            || (name.ends_with("Response.xml")
                && path.parent().unwrap().ends_with("wetcon")
                && !name.contains("Protocols"));
        let expected = match name {
            _ if lacks_schema => Some((Code::SchemaNotFound, "Schema.xml` was not found")),
            _ if name.contains("INVALID") => Some((Code::AttributePrefix, "write `fdt:tag`")),
            _ if name.contains("ET200SP") => Some((Code::UndeclaredAttribute, "lenient")),
            _ => None,
        };
        match (AnyDocument::from_bytes(&bytes), expected) {
            (Ok(_), None) => {}
            (Err(error), Some((code, words)))
                if error.code() == code && error.to_string().contains(words) => {}
            (outcome, _) => panic!("{name}: {:?}", outcome.err()),
        }
        let lenient = Options::new().lenient(true);
        let document = agreement::check::<AnyDocument>(&bytes, &lenient);
        assert_eq!(
            document.is_some(),
            expected.is_none_or(|(code, _)| code == Code::UndeclaredAttribute),
            "{name}"
        );
        if let Some(document) = document {
            assert!(!matches!(document, AnyDocument::Other(_)), "{name}");
            assert_nothing_lost(&path, &bytes, document.to_xml_with(&lenient).unwrap().as_bytes());
        }
    }
}

const CONVERTER: &str = r#"#![deny(warnings)]
mod bindings {
    fdt_runtime::include_bindings!();
}
use fdt_runtime::Document;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let document = bindings::AnyDocument::from_reader(std::io::stdin())?;
    assert!(!matches!(document, bindings::AnyDocument::Other(_)));
    Ok(document.to_writer(std::io::stdout())?)
}"#;

#[test]
#[ignore = "needs FDT_CORPUS, and builds a large crate"]
fn bindings_for_civilization_iv_compile_and_lose_nothing() {
    let Some(folder) = given_folder("FDT_CORPUS").map(|corpus| corpus.join("xdr/civ4-advciv/XML"))
    else {
        return;
    };
    let scratch = tempfile::tempdir().unwrap();
    let dependencies = format!(
        "[dependencies]\nfdt-runtime.path = {:?}\n[build-dependencies]\nfdt-codegen.path = {:?}",
        workspace("fdt-runtime"),
        workspace("fdt-codegen")
    );
    let build = format!(
        "fn main() {{ fdt_codegen::Config::new().schema_dir({folder:?}).generate().unwrap() }}"
    );
    write_crate(scratch.path(), &dependencies, &[("build.rs", &build), ("src/main.rs", CONVERTER)]);
    let documents: Vec<_> = files(folder)
        .into_iter()
        .filter(|path| !path.to_string_lossy().ends_with("Schema.xml"))
        .collect();
    assert!(documents.len() > 30);
    for path in documents {
        assert_nothing_lost(
            &path,
            &fs::read(&path).unwrap(),
            run(cargo(scratch.path(), "run --quiet").stdin(fs::File::open(&path).unwrap()))
                .as_bytes(),
        );
    }
}
