//! Which file a namespace leads to.

use std::fs;
use std::path::Path;

use fdt_runtime::{AnyDocument, Code, Document, Options, SchemaSet};
use fdt_tests::{diagnostics, errors, sample, schema};

fn write(folder: &Path, name: &str, declarations: &str) {
    fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
    fs::write(folder.join(name), schema(declarations)).unwrap();
}

/// The errors of an empty root element in the namespace `x-schema:{reference}`.
fn check(schemas: &SchemaSet, root: &str, reference: &str) -> Vec<Code> {
    errors(
        &format!("<{root} xmlns=\"x-schema:{reference}\"/>"),
        &Options::new().schemas(schemas.clone()),
    )
}

#[test]
fn folders_come_before_the_documents_own_and_that_before_the_bundled() {
    let temporary = tempfile::tempdir().unwrap();
    let given = temporary.path().join("given");
    let beside = temporary.path().join("beside");
    write(&given, "deep/DTMInitSchema.xml", r#"<ElementType name="Given"/>"#);
    write(&beside, "dtminitschema.XML", r#"<ElementType name="Beside"/>"#);

    let schemas = SchemaSet::bundled().with_document_dir(&beside);
    assert_eq!(check(&schemas, "Beside", "DTMInitSchema.xml"), []);
    let schemas = schemas.with_dir(&given).unwrap();
    for reference in [
        "DTMInitSchema.xml",
        r"C:\FDT\DTMINITSCHEMA.xml",
        "http://example.invalid/DTMInitSchema.xml",
    ] {
        assert_eq!(check(&schemas, "Given", reference), []);
    }
}

#[test]
fn an_official_base_schema_replaces_the_reconstruction_under_the_annexes() {
    let folder = tempfile::tempdir().unwrap();
    let bundled = fdt_runtime::bundled_schemas()
        .unwrap()
        .into_iter()
        .find(|schema| schema.module == "base::data_types")
        .unwrap();
    fs::write(
        folder.path().join(&bundled.file_name),
        bundled.text.replace("meta:reconstructed=\"yes\"", ""),
    )
    .unwrap();
    let official = Options::new().schemas(SchemaSet::bundled().with_dir(folder.path()).unwrap());

    let xml = sample("hart/response.xml");
    let stray = xml.replace("byteArray", "stray=\"1\" byteArray");
    assert_eq!(
        (errors(&stray, &Options::new()), errors(&stray, &official)),
        (vec![], vec![Code::UndeclaredAttribute])
    );
    assert!(matches!(
        AnyDocument::from_xml_with(&xml, &official).unwrap().value,
        AnyDocument::Other(_)
    ));
}

#[test]
fn copies_are_no_conflict_but_different_files_are() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "a/s.xml", r#"<ElementType name="r"/>"#);
    write(folder.path(), "b/S.xml", r#"<ElementType name="r"/>"#);
    assert_eq!(check(&SchemaSet::bundled().with_dir(folder.path()).unwrap(), "r", "s.xml"), []);
    write(folder.path(), "c/s.xml", r#"<ElementType name="other"/>"#);
    assert_eq!(
        check(&SchemaSet::bundled().with_dir(folder.path()).unwrap(), "r", "s.xml"),
        [Code::SchemaConflict]
    );
}

#[test]
fn a_document_opens_nothing_outside_the_given_folders() {
    let temporary = tempfile::tempdir().unwrap();
    let inside = temporary.path().join("inside");
    let secret = temporary.path().join("secret.xml");
    write(temporary.path(), "secret.xml", r#"<ElementType name="r"/>"#);
    write(&inside, "sub/s.xml", r#"<ElementType name="r"/>"#);

    for schemas in [
        SchemaSet::bundled(),
        SchemaSet::bundled().with_document_dir(&inside),
        SchemaSet::bundled().with_dir(&inside).unwrap(),
    ] {
        for reference in ["../secret.xml", r"sub\..\..\secret.xml", secret.to_str().unwrap()] {
            assert_eq!(check(&schemas, "r", reference), [Code::SchemaNotFound], "{reference}");
        }
    }
    assert_eq!(check(&SchemaSet::bundled().with_document_dir(&inside), "r", r"SUB\s.xml"), []);
}

#[test]
fn imports_may_form_a_cycle() {
    let folder = tempfile::tempdir().unwrap();
    for (name, other) in [("a", "b"), ("b", "a")] {
        write(
            folder.path(),
            &format!("{name}.xml"),
            &format!(
                r#"<ElementType name="r" model="closed"><element xmlns:o="x-schema:{other}.xml" type="o:r"/></ElementType>"#
            ),
        );
    }
    let options = Options::new().schemas(SchemaSet::bundled().with_document_dir(folder.path()));
    assert_eq!(
        errors(
            r#"<r xmlns="x-schema:a.xml"><r xmlns="x-schema:b.xml"><r xmlns="x-schema:a.xml"/></r></r>"#,
            &options
        ),
        []
    );
}

#[test]
fn a_root_schema_binds_any_namespace_or_none() {
    let folder = tempfile::tempdir().unwrap();
    write(
        folder.path(),
        "s.xdr",
        r#"<ElementType name="n" dt:type="int"/><ElementType name="r" order="seq"><element type="n"/></ElementType>"#,
    );
    let options = Options::new()
        .schemas(SchemaSet::bundled().with_root_schema(folder.path().join("s.xdr")).unwrap());
    for root in ["r", "r xmlns=\"urn:v\"", "r xmlns=\"x-schema:gone.xml\""] {
        assert!(
            fdt_tests::agreement::check::<AnyDocument>(
                format!("<{root}><n>1</n></r>").as_bytes(),
                &options
            )
            .is_some()
        );
        assert_eq!(errors(&format!("<{root}><n>x</n></r>"), &options), [Code::InvalidValue]);
    }
}

#[test]
fn a_document_that_no_schema_covers_is_never_valid() {
    let options =
        Options::new().lenient(true).schemas(SchemaSet::bundled().with_document_dir("here"));
    let covered_child = r#"<r xmlns="x-schema:Gone.xml"><Display xmlns="x-schema:FDTDataTypesSchema.xml" string=""/></r>"#;
    for xml in ["<r/>", r#"<r xmlns="urn:v"/>"#, covered_child] {
        assert_eq!(errors(xml, &options), [Code::SchemaNotFound]);
    }
    let diagnostic = &diagnostics(r#"<r xmlns="x-schema:Gone.xml"/>"#, &options)[0];
    assert!(
        diagnostic.is_error()
            && diagnostic
                .message
                .contains("`Gone.xml` was not found; looked in `here`, the bundled"),
        "{diagnostic}"
    );
}

#[test]
#[cfg(unix)]
fn a_link_is_followed_in_a_given_folder_and_refused_aloud_beside_a_document() {
    use std::os::unix::fs::symlink;
    let temporary = tempfile::tempdir().unwrap();
    let store = temporary.path().join("store");
    let links = temporary.path().join("links");
    write(&store, "official.xml", r#"<ElementType name="Official"/>"#);
    write(&store, "more/s.xml", r#"<ElementType name="r"/>"#);
    fs::create_dir(&links).unwrap();
    for (target, link) in [
        ("official.xml", "DTMInitSchema.xml"),
        ("more", "more"),
        ("..", "up"),
        ("gone", "DTMIdentSchema.xml"),
    ] {
        symlink(store.join(target), links.join(link)).unwrap();
    }
    let given = SchemaSet::bundled().with_dir(&links).unwrap();
    assert_eq!(
        (check(&given, "Official", "DTMInitSchema.xml"), check(&given, "r", "s.xml")),
        (vec![], vec![])
    );
    assert_eq!(check(&given, "RegExpr", "DTMIdentSchema.xml"), [Code::Io]);

    let beside = Options::new().schemas(SchemaSet::bundled().with_document_dir(&links));
    let reported = diagnostics(r#"<Official xmlns="x-schema:DTMInitSchema.xml"/>"#, &beside);
    assert!(reported[0].is_error() && reported[0].message.contains("was refused"), "{reported:?}");
}
