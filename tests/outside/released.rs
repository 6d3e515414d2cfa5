//! Today's crates against a release. `.ci/released` puts its tree and its command `fdt` into the
//! folder `FDT_RELEASE`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fdt_runtime::{AnyDocument, Document, Json, Options, SchemaSet};
use fdt_tests::{files, workspace};

use crate::lossless::assert_nothing_lost;
use crate::support::{given_folder, run};

/// The samples of the release, documents with content that it did not declare, and every fifth valid
/// document of the suites that it writes for its schemas.
fn documents(release: &Path, scratch: &Path) -> Vec<PathBuf> {
    let mut documents = files(release.join("examples/samples"));
    documents.extend(files(workspace("tests/stored/source")));
    for (number, schema) in files(release.join("xdr-schemas")).iter().enumerate() {
        if schema.extension().is_some_and(|extension| extension == "xml") {
            let suite = scratch.join(number.to_string());
            let mut sample = Command::new(release.join("fdt"));
            run(sample.arg("sample").arg(schema.file_name().unwrap()).arg("--out").arg(&suite));
            documents.extend(files(suite.join("valid")).into_iter().step_by(5));
        }
    }
    documents
}

#[test]
#[ignore = "needs FDT_RELEASE"]
fn the_xml_and_json_that_it_writes_open_whole() {
    let release = given_folder("FDT_RELEASE");
    let scratch = tempfile::tempdir().unwrap();
    assert!(open_what_it_writes(&release, &documents(&release, scratch.path())) > 300);
}

#[test]
#[ignore = "needs FDT_RELEASE and FDT_CORPUS"]
fn what_it_writes_of_real_documents_opens_whole() {
    let corpus = given_folder("FDT_CORPUS");
    let folders = ["fdt", "field/lasec", "field/schneider"];
    let documents: Vec<_> = folders.iter().flat_map(|folder| files(corpus.join(folder))).collect();
    assert!(open_what_it_writes(&given_folder("FDT_RELEASE"), &documents) > 10);
}

/// What the release has written of one document.
struct Converted {
    xml: Vec<u8>,
    json: Vec<u8>,
    is_lenient: bool,
}

/// `None` if the release refuses the document in this mode.
fn convert(release: &Path, document: &Path, is_lenient: bool) -> Option<Converted> {
    let convert_to = |format: &str| {
        let mut command = Command::new(release.join("fdt"));
        command.args(["convert", "--to", format]);
        if is_lenient {
            command.arg("--lenient");
        }
        command.arg(document).output().unwrap()
    };
    let xml = convert_to("xml");
    if !xml.status.success() {
        return None;
    }
    Some(Converted { xml: xml.stdout, json: convert_to("json").stdout, is_lenient })
}

/// Lets the release convert each document, and opens the results. Returns how many it converted,
/// so that a test can fail if the release has refused nearly all.
fn open_what_it_writes(release: &Path, documents: &[PathBuf]) -> usize {
    let mut opened = 0;
    for path in documents {
        let converted = convert(release, path, false).or_else(|| convert(release, path, true));
        let Some(Converted { xml, json, is_lenient }) = converted else { continue };
        let json: Json = serde_json::from_slice(&json).unwrap();

        // What was written in strict mode must open in strict mode.
        let options = Options::new().lenient(is_lenient);
        for read in [AnyDocument::from_bytes_with(&xml, &options), json.to_document(&options)] {
            let document = read.unwrap_or_else(|error| panic!("{path:?}: {error:?}")).value;
            // The release wrote two bus addresses that disagree, which now only lenient mode does.
            let written = document.to_xml_with(&Options::new().lenient(true)).unwrap();
            assert_nothing_lost(path, &xml, written.as_bytes());
        }
        opened += 1;
    }
    println!("{opened} documents opened as XML and as JSON");
    opened
}

#[test]
#[ignore = "needs FDT_RELEASE"]
fn its_generated_names_and_types_are_all_still_there() {
    let release = given_folder("FDT_RELEASE");
    let old = release.join("xdr-schemas");
    let new = workspace("xdr-schemas");
    assert!(fs::exists(old.join("base")).unwrap());
    let mut changes = fdt_tools::diff(old, new, &SchemaSet::bundled()).unwrap();
    changes.retain(fdt_tools::Change::is_breaking);
    assert_eq!(changes, []);
}
