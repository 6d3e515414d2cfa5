//! Documents and schemas that other people's tools wrote, in the folder `FDT_CORPUS`.

use std::fs;
use std::path::{Path, PathBuf};

use fdt_runtime::{AnyDocument, Code, Diagnostic, Document, Json, Options, SchemaSet, Validator};
use fdt_tests::{agreement, files, workspace};

use crate::builds::generating_crate;
use crate::lossless::assert_nothing_lost;
use crate::oracle;
use crate::support::{cargo, given_folder, run};

/// Where we differ from .NET on purpose, with the row of `docs/microsoft-validator.md` that says so.
const DIFFERENCES: &[(&str, &str)] = &[
    ("msxml-sdk/orderschema.xml", "Case of type names"),
    ("sqlxml-docs/updating-data-using-xml-updategrams-1.xdr", "Two id attributes on one element"),
    ("foxpro-help/0e51628a-7e55-4025-8e92-cc1b6edee2fc-1.xml", "No schema covers the document"),
];

/// Validates a document with the schemas beside it, and with `root_schema` for its root if one is given.
fn validate(path: &Path, root_schema: Option<PathBuf>) -> Vec<Diagnostic> {
    let mut schemas = schemas_beside(path);
    if let Some(root_schema) = root_schema {
        schemas = schemas.with_root_schema(root_schema).unwrap();
    }
    let options = Options::new().schemas(schemas);
    let bytes = fs::read(path).unwrap();
    agreement::check::<AnyDocument>(&bytes, &options);
    Validator::new(options).validate_bytes(&bytes).diagnostics
}

fn schemas_beside(path: &Path) -> SchemaSet {
    SchemaSet::bundled().with_document_dir(path.parent().unwrap())
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn each_xdr_case_gets_the_verdict_of_dotnet_or_is_a_documented_difference() {
    let folder = given_folder("FDT_CORPUS").join("xdr");
    let manual = fs::read_to_string(workspace("docs/microsoft-validator.md")).unwrap();
    for line in fs::read_to_string(folder.join("cases.tsv")).unwrap().lines().skip(1) {
        let columns: Vec<_> = line.split('\t').collect();
        let [name, kind, root_schema, their_verdict, ..] = columns[..] else { panic!("{line}") };
        let path = folder.join(name);
        let diagnostics = if kind == "schema" {
            fdt_tools::check([&path], &schemas_beside(&path)).unwrap()
        } else if root_schema.is_empty() {
            validate(&path, None)
        } else {
            validate(&path, Some(folder.join(root_schema)))
        };

        let we_accept = !diagnostics.iter().any(Diagnostic::is_error);
        let they_accept = their_verdict == "ok";
        let is_documented = DIFFERENCES
            .iter()
            .any(|(file, row)| *file == name && manual.contains(&format!("| {row} |")));
        assert_eq!(we_accept != they_accept, is_documented, "{name}: {diagnostics:?}");
    }
}

/// A real document that breaks a rule.
struct Fault {
    file_name: &'static str,
    code: Code,
    /// Whether strict mode refuses the document.
    is_error: bool,
}

/// The one document that not even lenient mode reads.
const UNREADABLE: &str = "HART_ConnectResponse_INVALID_unprefixed_tag.xml";

const FAULTS: &[Fault] = &[
    Fault { file_name: UNREADABLE, code: Code::AttributePrefix, is_error: true },
    Fault {
        file_name: "DTMParameter_profinet_ET200SP.xml",
        code: Code::UndeclaredAttribute,
        is_error: true,
    },
    // `tag` for `fdt:tag`, from code that its authors have since corrected.
    Fault { file_name: "Parameters_variables.xml", code: Code::AttributePrefix, is_error: false },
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
    let folders = ["fdt", "field/lasec", "field/schneider"];
    for path in folders.iter().flat_map(|folder| files(corpus.join(folder))) {
        let bytes = fs::read(&path).unwrap();
        let diagnostics = Validator::default().validate_bytes(&bytes).diagnostics;
        let reported: Vec<_> =
            diagnostics.iter().map(|diagnostic| (diagnostic.code, diagnostic.is_error())).collect();
        let expected: Vec<_> = FAULTS
            .iter()
            .filter(|fault| path.ends_with(fault.file_name))
            .map(|fault| (fault.code, fault.is_error))
            .collect();
        assert_eq!(reported, expected, "{path:?}: {diagnostics:?}");

        let lenient = Options::new().lenient(true);
        match agreement::check::<AnyDocument>(&bytes, &lenient) {
            // That file is only a part of a document, so `AnyDocument` has no variant for its root.
            Some(AnyDocument::Other(_)) if !path.ends_with("BusInformation_cip.xml") => {
                panic!("{path:?} has no type")
            }
            Some(document) => assert_whole_through_xml_and_json(&path, &document, &lenient),
            None => assert!(path.ends_with(UNREADABLE)),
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

/// A program that reads a document into generated types, and writes it again.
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
    // A corpus that lacks the documents must not pass.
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
    let inferred = tempfile::tempdir().unwrap();
    let with_bundled = oracle::bundled_folder();
    let output = fdt_tools::infer(documents, &SchemaSet::bundled()).unwrap();
    output.write_to(&inferred).unwrap();
    output.write_to(&with_bundled).unwrap();

    let written = through_bindings(inferred.path(), documents);
    for (path, written) in documents.iter().zip(&written) {
        // A boolean that was read as -1 is written as 1.
        let read = fs::read_to_string(path).unwrap().replace("Access=\"-1\"", "Access=\"1\"");
        assert_nothing_lost(path, read.as_bytes(), written.as_bytes());
    }
    assert_eq!(oracle::judge(with_bundled.path(), &written), vec![None; written.len()]);
}

/// How many variables another parser counts in a text. What is no XML has none.
fn count_variables(text: &str) -> usize {
    const NAMES: [&str; 3] = ["DtmVariable", "DtmItemInfo", "DtmItem"];
    let Ok(document) = roxmltree::Document::parse(text.trim_start_matches('\u{FEFF}')) else {
        return 0;
    };
    document.descendants().filter(|node| NAMES.contains(&node.tag_name().name())).count()
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn real_documents_give_every_variable_and_take_its_value_back() {
    let corpus = given_folder("FDT_CORPUS");
    let mut total = 0;
    for path in files(corpus.join("fdt")).into_iter().chain(files(corpus.join("field"))) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let expected = count_variables(&text);
        if expected == 0 {
            continue;
        }
        let original = fdt_runtime::AnyElement::from_xml(&text).unwrap();
        assert_eq!(original.variables().count(), expected, "{path:?}");

        let mut edited = original.clone();
        for variable in original.variables() {
            let Some(value) = variable.value.clone() else { continue };
            let refusal = edited.set_variable(&variable.path(), value).err();
            // A command that has not been given yet is 0, which its range does not have.
            assert!(refusal.is_none() || variable.name == "V_SystemCommand", "{refusal:?}");
        }
        assert_eq!(edited, original, "{path:?}");
        total += expected;
    }
    // A corpus that lacks the documents with variables must not pass.
    assert!(total >= 55, "{total}");
}
