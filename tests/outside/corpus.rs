//! Documents and schemas that other people's tools wrote, in the folder `FDT_CORPUS`.

use std::fs;
use std::path::{Path, PathBuf};

use fdt_runtime::{AnyDocument, Code, Diagnostic, Document, Json, Options, SchemaSet, Validator};
use fdt_tests::{agreement, files, workspace};

use crate::builds::generating_crate;
use crate::microsoft;
use crate::support::{cargo, given_folder, run};

/// Where we differ from .NET on purpose, with the row of `docs/microsoft-validator.md` that says so.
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
    let folder = given_folder("FDT_CORPUS").join("xdr");
    let manual = fs::read_to_string(workspace("docs/microsoft-validator.md")).unwrap();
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

/// The real documents that break a rule: with which code, and whether strict mode refuses them.
const FAULTY: &[(&str, Code, bool)] = &[
    ("HART_ConnectResponse_INVALID_unprefixed_tag.xml", Code::AttributePrefix, true),
    ("DTMParameter_profinet_ET200SP.xml", Code::UndeclaredAttribute, true),
    // `tag` for `fdt:tag`, from code that its authors have since corrected.
    ("Parameters_variables.xml", Code::AttributePrefix, false),
];

fn assert_whole_through_xml_and_json(path: &Path, document: &AnyDocument, options: &Options) {
    let json = serde_json::to_value(Json::from_document(document, options).unwrap()).unwrap();
    assert!(!json.to_string().contains("$xml"), "{path:?}");
    let stored = serde_json::from_value::<Json>(json).unwrap().to_document::<AnyDocument>(options);
    for document in [document, &stored.unwrap().value] {
        let written = document.to_xml_with(options).unwrap();
        assert_nothing_lost(path, &fs::read(path).unwrap(), written.as_bytes());
    }
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn real_fdt_documents_read_without_a_warning_and_lose_nothing() {
    let corpus = given_folder("FDT_CORPUS");
    for path in
        ["fdt", "field/lasec", "field/schneider"].iter().flat_map(|to| files(corpus.join(to)))
    {
        let bytes = fs::read(&path).unwrap();
        let found = Validator::default().validate_bytes(&bytes).diagnostics;
        let expected = FAULTY.iter().filter(|(name, ..)| path.ends_with(name));
        assert!(
            found
                .iter()
                .map(|d| (d.code, d.is_error()))
                .eq(expected.map(|fault| (fault.1, fault.2))),
            "{path:?}: {found:?}"
        );
        let lenient = Options::new().lenient(true);
        match agreement::check::<AnyDocument>(&bytes, &lenient) {
            // That one is a part of a document, whose root has no variant.
            Some(AnyDocument::Other(_)) if !path.ends_with("BusInformation_cip.xml") => {
                panic!("{path:?} has no type")
            }
            Some(document) => assert_whole_through_xml_and_json(&path, &document, &lenient),
            None => assert!(path.ends_with(FAULTY[0].0)),
        }
    }
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn a_vendors_documents_convert_with_one_warning_and_lose_nothing() {
    let corpus = given_folder("FDT_CORPUS");
    let lenient = Options::new().lenient(true);
    for path in files(corpus.join("field/vendor")) {
        let parsed = AnyDocument::from_bytes_with(&fs::read(&path).unwrap(), &lenient).unwrap();
        assert_eq!(parsed.warnings.len(), 1, "{:?}", parsed.warnings);
        assert_whole_through_xml_and_json(&path, &parsed.value, &lenient);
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

/// Builds bindings for a folder of schemas, and gives what they write of each document.
fn through_bindings(schemas: &Path, documents: &[PathBuf]) -> Vec<String> {
    let scratch =
        generating_crate(&format!(".schema_dir({schemas:?})"), &[("src/main.rs", CONVERTER)]);
    let convert =
        |path| run(cargo(scratch.path(), "run --quiet").stdin(fs::File::open(path).unwrap()));
    documents.iter().map(convert).collect()
}

#[test]
#[ignore = "needs FDT_CORPUS, and builds a large crate"]
fn bindings_for_civilization_iv_compile_and_lose_nothing() {
    let folder = given_folder("FDT_CORPUS").join("xdr/civ4-advciv/XML");
    let mut documents = files(&folder);
    documents.retain(|path| !path.to_string_lossy().ends_with("Schema.xml"));
    assert!(documents.len() > 30);
    for (path, written) in documents.iter().zip(through_bindings(&folder, &documents)) {
        assert_nothing_lost(path, &fs::read(path).unwrap(), written.as_bytes());
    }
}

#[test]
#[ignore = "needs Mono, and builds a crate"]
fn inferred_schemas_load_in_microsofts_validator_and_their_bindings_lose_nothing() {
    check_inferred_schemas(&files(workspace("tests/vendor")));
}

#[test]
#[ignore = "needs Mono and FDT_CORPUS, and builds a crate"]
fn the_same_holds_of_schemas_inferred_from_a_real_vendors_documents() {
    check_inferred_schemas(&files(given_folder("FDT_CORPUS").join("field/vendor")));
}

fn check_inferred_schemas(documents: &[PathBuf]) {
    assert!(!documents.is_empty());
    let (inferred, with_bundled) = (tempfile::tempdir().unwrap(), microsoft::bundled_folder());
    let output = fdt_tools::infer(documents, &SchemaSet::bundled()).unwrap();
    output.write_to(&inferred).and_then(|()| output.write_to(&with_bundled)).unwrap();

    let written = through_bindings(inferred.path(), documents);
    for (path, written) in documents.iter().zip(&written) {
        let read = fs::read_to_string(path).unwrap().replace("Access=\"-1\"", "Access=\"1\"");
        assert_nothing_lost(path, read.as_bytes(), written.as_bytes());
    }
    assert_eq!(microsoft::judge(with_bundled.path(), &written), vec![None; written.len()]);
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn real_documents_give_every_variable_and_take_its_value_back() {
    let corpus = given_folder("FDT_CORPUS");
    let mut total = 0;
    for path in files(corpus.join("fdt")).into_iter().chain(files(corpus.join("field"))) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let Ok(plain) = roxmltree::Document::parse(text.trim_start_matches('\u{FEFF}')) else {
            continue;
        };
        let is_one = |own: &roxmltree::Node| {
            ["DtmVariable", "DtmItemInfo", "DtmItem"].contains(&own.tag_name().name())
        };
        let expected = plain.descendants().filter(is_one).count();
        if expected > 0 {
            let mut tree = fdt_runtime::AnyElement::from_xml(&text).unwrap();
            let before = tree.clone();
            assert_eq!(tree.variables().count(), expected, "{path:?}");
            for variable in before.variables().filter(|own| own.value.is_some()) {
                let refusal =
                    tree.set_variable(&variable.path(), variable.value.clone().unwrap()).err();
                // A command that has not been given yet is 0, which its range does not have.
                assert!(refusal.is_none() || variable.name == "V_SystemCommand", "{refusal:?}");
            }
            assert_eq!(tree, before, "{path:?}");
            total += expected;
        }
    }
    assert!(total >= 55, "{total}");
}
