//! Past a limit comes a clear refusal, never a crash.

use std::io::Read;

use fdt_runtime::{AnyDocument, AnyElement, Code, Document, Limits, Options, SchemaSet, Validator};
use fdt_tests::golden::shapes::{Chain, Note};
use fdt_tests::{diagnostics, errors, sample, schema, with_schema};

fn limited(change: impl FnOnce(&mut Limits)) -> Options {
    let mut limits = Limits::default();
    change(&mut limits);
    Options::new().limits(limits)
}

fn nested(depth: usize) -> String {
    format!(
        "<Chain xmlns=\"x-schema:shapes.xml\">{}{}",
        "<Chain>".repeat(depth - 1),
        "</Chain>".repeat(depth)
    )
}

#[test]
fn each_limit_refuses_by_its_name() {
    let xml = sample("hart/scan.xml");
    for (options, name) in [
        (limited(|limits| limits.depth = 3), "`depth`"),
        (limited(|limits| limits.attributes = 2), "`attributes`"),
        (limited(|limits| limits.value_size = 50), "`value_size`"),
        (limited(|limits| limits.document_size = 1000), "`document_size`"),
    ] {
        for result in [
            AnyDocument::from_xml_with(&xml, &options),
            AnyDocument::from_reader_with(xml.as_bytes(), &options),
        ] {
            let error = result.unwrap_err();
            assert!(
                error.code() == Code::LimitExceeded && error.to_string().contains(name),
                "{error}"
            );
        }
    }
}

#[test]
fn depth_never_overflows_the_stack() {
    assert!(Chain::from_xml(&nested(256)).unwrap().validate().is_ok());
    assert_eq!(Chain::from_xml(&nested(257)).unwrap_err().code(), Code::LimitExceeded);

    let unlimited = limited(|limits| limits.depth = usize::MAX);
    assert_eq!(
        Chain::from_xml_with(&nested(100_000), &unlimited).unwrap_err().code(),
        Code::LimitExceeded
    );
    let schemas =
        SchemaSet::bundled().with_dir(fdt_tests::workspace("tests/golden/schemas")).unwrap();
    assert_eq!(errors(&nested(100_000), &unlimited.clone().schemas(schemas)), []);

    let mut note = Note::new();
    note.extra.push_node(
        (0..100_000).fold(AnyElement::new("a"), |inner, _| AnyElement::new("a").with_child(inner)),
    );
    assert_eq!(note.to_xml_with(&unlimited).unwrap_err().code(), Code::LimitExceeded);
    let chain = (0..300).fold(Chain::new(), |inner, _| Chain::new().with_chain(inner));
    assert_eq!(chain.validate().unwrap_err().code(), Code::LimitExceeded);
}

#[test]
fn an_endless_value_is_refused() {
    let endless = b"<a b=\"".chain(std::io::repeat(b'x'));
    let report =
        Validator::new(limited(|limits| limits.value_size = 1 << 20)).validate_reader(endless);
    assert_eq!(report.diagnostics[0].code, Code::LimitExceeded);
}

#[test]
fn entities_are_not_expanded() {
    let doctype = r#"<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]>"#;
    assert_eq!(errors(&format!("{doctype}<a>&d;</a>"), &Options::new()), [Code::MalformedXml]);
    let schemas = SchemaSet::bundled().with_source("s.xml", doctype.to_owned() + &schema(""));
    assert!(
        diagnostics(r#"<a xmlns="x-schema:s.xml"/>"#, &Options::new().schemas(schemas))[0]
            .message
            .contains("not expanded")
    );
}

#[test]
fn surplus_diagnostics_are_counted() {
    let found = diagnostics(
        &sample("hart/scan.xml").replace("\"0\"", "\"x\""),
        &limited(|limits| limits.diagnostics = 2),
    );
    assert_eq!(
        found.iter().map(|found| found.code).collect::<Vec<_>>(),
        [Code::InvalidValue, Code::InvalidValue, Code::TooManyDiagnostics]
    );
    assert!(found[2].message.contains("8 errors"), "{}", found[2]);
}

#[test]
fn schemas_that_would_explode_are_refused() {
    let either = r#"<group order="one"><element type="a"/><element type="b"/></group>"#;
    let exponential = format!(
        r#"<group order="many"><element type="a"/><element type="b"/></group><element type="a"/>{}"#,
        either.repeat(40)
    );
    let deep =
        format!("{}<element type=\"a\"/>{}", "<group>".repeat(50_000), "</group>".repeat(50_000));
    for model in [exponential, deep] {
        let options = with_schema(&format!(
            r#"<ElementType name="a"/><ElementType name="b" content="eltOnly">{model}</ElementType>"#
        ));
        assert_eq!(errors(r#"<a xmlns="x-schema:s.xml"/>"#, &options), [Code::LimitExceeded]);
    }
    let mut limits = Limits::default();
    limits.schema_size = 20;
    let small = SchemaSet::bundled().with_source("s.xml", schema("")).with_limits(limits);
    assert_eq!(
        errors(r#"<a xmlns="x-schema:s.xml"/>"#, &Options::new().schemas(small)),
        [Code::LimitExceeded]
    );
}
