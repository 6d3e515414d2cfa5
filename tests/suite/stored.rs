//! The files in `stored/v1` must keep opening. The first release, whose schemas declared less,
//! wrote them from the documents in `stored/source`. Never rewrite them.

use std::fs;

use fdt_runtime::{AnyDocument, Document};
use fdt_tests::{files, workspace};

#[test]
fn version_1_opens_as_the_document_that_it_was_written_from() {
    let stored = files(workspace("tests/stored/v1"));
    assert!(!stored.is_empty());
    for path in stored {
        let source = workspace("tests/stored/source").join(path.file_name().unwrap());
        let expected = AnyDocument::from_bytes(&fs::read(source.with_extension("xml")).unwrap());
        let bytes = fs::read(&path).unwrap();
        let read = if path.extension().unwrap() == "json" {
            serde_json::from_slice(&bytes).unwrap()
        } else {
            AnyDocument::from_bytes(&bytes).unwrap()
        };
        assert_eq!(read, expected.unwrap(), "{path:?}");
    }
}
