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
    let decoy = "<!-- <!ENTITY -->";
    let schemas = SchemaSet::bundled().with_source("s.xml", [decoy, doctype, &schema("")].concat());
    assert!(
        diagnostics(r#"<a xmlns="x-schema:s.xml"/>"#, &Options::new().schemas(schemas))[0]
            .message
            .contains("not expanded")
    );
}

#[test]
fn surplus_diagnostics_are_counted() {
    let reported = diagnostics(
        &sample("hart/scan.xml").replace("\"0\"", "\"x\""),
        &limited(|limits| limits.diagnostics = 2),
    );
    assert_eq!(
        reported.iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>(),
        [Code::InvalidValue, Code::InvalidValue, Code::TooManyDiagnostics]
    );
    assert!(reported[2].message.contains("8 errors"), "{}", reported[2]);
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

#[test]
fn the_limits_of_one_set_do_not_reach_another() {
    let mut limits = Limits::default();
    limits.schema_size = 20;
    let roomy = SchemaSet::bundled().with_source("s.xml", schema(r#"<ElementType name="a"/>"#));
    let tight = Options::new().schemas(roomy.clone().with_limits(limits));
    let xml = r#"<a xmlns="x-schema:s.xml"/>"#;
    assert_eq!(errors(xml, &tight), [Code::LimitExceeded]);
    assert_eq!(errors(xml, &Options::new().schemas(roomy)), []);
    assert_eq!(errors(xml, &tight), [Code::LimitExceeded]);
    assert_eq!(errors(&sample("hart/response.xml"), &tight), []);
}

#[test]
fn inline_schemas_share_one_budget() {
    let model = r#"<element type="a" minOccurs="0"/>"#.repeat(15);
    let document = |count: usize| {
        let declarations =
            format!(r#"<ElementType name="a" content="eltOnly">{model}</ElementType>"#);
        let named = |number| {
            schema(&declarations).replace("<Schema", &format!("<Schema name=\"s{number}\""))
        };
        format!(r#"<r>{}<a xmlns="x-schema:#s0"/></r>"#, (0..count).map(named).collect::<String>())
    };
    let options = limited(|limits| limits.automaton_states = 20);
    assert_eq!(errors(&document(2), &options), []);
    assert_eq!(errors(&document(200), &options), [Code::LimitExceeded]);
}

#[test]
fn dangling_references_past_the_limit_are_only_counted() {
    let mut limits = Limits::default();
    limits.diagnostics = 2;
    let options = with_schema(r#"<ElementType name="r" dt:type="idrefs"/>"#).limits(limits);
    let reported = diagnostics(r#"<r xmlns="x-schema:s.xml">a b c d</r>"#, &options);
    assert_eq!((reported.len(), &*reported[1].path), (3, "/r"));
    assert!(reported[2].message.contains("4 errors"), "{}", reported[2]);
}

#[test]
fn writing_stops_as_soon_as_repeated_declarations_outgrow_the_limit() {
    let mut note = Note::new();
    for _ in 0..100 {
        note.extra.push_node(AnyElement::new(fdt_runtime::Name::new("n".repeat(4000), "a")));
    }
    let error = note.to_xml_with(&limited(|limits| limits.document_size = 10_000)).unwrap_err();
    assert_eq!((error.code(), &*error.first().path), (Code::LimitExceeded, "/Note/a"));
}
