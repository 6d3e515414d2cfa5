//! Writing gives a valid document, or an error that names the field.

use fdt_runtime::base::data_types::{CommunicationData, Display};
use fdt_runtime::hart::{communication, scan_ident::IdHardwareRevision};
use fdt_runtime::profinet_io::{parameter::ModuleList, scan_ident::IdOrder};
use fdt_runtime::{AnyElement, Code, Document, Name, Options, Uuid};
use fdt_tests::golden::shapes::{A, Ambiguous, C, Chain, Note, Plan, PlanContent};

#[test]
fn prefixes_and_values_have_their_conventional_spelling() {
    let request = communication::DataExchangeRequest::new(3, Uuid::from_u128(0xAB))
        .with_node_id("n")
        .with_communication_data(CommunicationData::new([0x0A]));
    let expected = concat!(
        r#"<?xml version="1.0"?><FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">"#,
        r#"<DataExchangeRequest fdt:nodeId="n" commandNumber="3" communicationReference="00000000-0000-0000-0000-0000000000AB">"#,
        r#"<fdt:CommunicationData byteArray="0A"/></DataExchangeRequest></FDT>"#
    );
    let message = communication::Fdt::new(request);
    assert_eq!(message.to_xml().unwrap(), expected);
    let other_prefix = expected.replace("fdt:", "x:").replace("xmlns:fdt", "xmlns:x");
    assert_eq!(communication::Fdt::from_xml(&other_prefix), Ok(message));
}

#[test]
fn text_stays_text() {
    let text = " <a b=\"c\">&amp;'\t\r\n]]> \u{FFFD}😀";
    assert_eq!(Display::from_xml(&Display::new(text).to_xml().unwrap()).unwrap().string, text);
    let xml = Note::new().with_text(text).to_xml_with(&Options::new().indent(2)).unwrap();
    assert_eq!(Note::from_xml(&xml).unwrap().text(), text);
}

#[test]
fn what_the_schema_would_reject_is_refused() {
    let plan = || Plan::new([Note::new()]);
    for (result, code, words) in [
        (ModuleList::new([]).validate(), Code::MissingElement, "field `module`"),
        (IdOrder::new("x".repeat(21)).validate(), Code::ValueLength, "field `order_id`"),
        (Display::new("a\x07").validate(), Code::InvalidValue, "field `string`"),
        (
            IdHardwareRevision::new(f64::NAN).validate(),
            Code::InvalidValue,
            "field `hardware_revision`",
        ),
        (plan().with_version(2).validate(), Code::FixedValue, "field `version`"),
        (plan().with_content(PlanContent::C(vec![])).validate(), Code::MissingElement, "field `C`"),
        (
            plan().with_content(vec![C::new(1.0), C::new(f32::INFINITY)]).validate(),
            Code::InvalidValue,
            "`C[1]`",
        ),
        (Plan::new([Note::new().with_text("\0")]).validate(), Code::InvalidValue, "/Plan/Note"),
        (Ambiguous::new([A::new().into()]).validate(), Code::MissingElement, "`B` or `C`"),
        (
            Chain::new().with_key("k").with_chain(Chain::new().with_key("k")).validate(),
            Code::DuplicateId,
            "/Chain/Chain/@key",
        ),
        (Chain::new().with_key(" k").validate(), Code::InvalidValue, "field `key`"),
        (
            Chain::new().with_key("k").with_see(vec!["k k".into()]).validate(),
            Code::InvalidValue,
            "field `see`",
        ),
        (Chain::new().with_see(vec!["k".into()]).validate(), Code::UnresolvedIdref, "`k`"),
    ] {
        let error = result.unwrap_err();
        assert!(error.code() == code && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn extra_content_cannot_smuggle_in_markup() {
    let smuggled = [
        AnyElement::new("a/><b"),
        AnyElement::new(Name::new("urn:v", "a")).with_attribute("b=\"\" c", ""),
        AnyElement::new("a").with_attribute("xmlns", "urn:v"),
        AnyElement::new("p:a"),
    ];
    for element in smuggled {
        let mut note = Note::new();
        note.extra.push_node(element);
        let mut written = Vec::new();
        assert_eq!(note.to_writer(&mut written).unwrap_err().code(), Code::MalformedXml);
        assert!(written.is_empty());
    }
}

#[test]
fn an_extra_attribute_does_not_take_over_a_prefix() {
    let mut plan = Plan::new([Note::new()]).with_content(CommunicationData::new([]));
    plan.extra.set_attribute(Name::new("urn:v", "fdt:x"), "1");
    assert_eq!(Plan::from_xml(&plan.to_xml().unwrap()), Ok(plan));
}

#[test]
fn an_extra_attribute_keeps_the_prefix_that_its_value_uses() {
    let xml = r#"<?xml version="1.0"?><Note xmlns="x-schema:shapes.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml" xmlns:t="urn:t" xmlns:v="urn:v" v:kind="t:b"/>"#;
    assert_eq!(Note::from_xml(xml).unwrap().to_xml().unwrap(), xml);
}

#[test]
fn text_that_only_looks_like_a_prefixed_name_round_trips() {
    let xml = r#"<Deadband xmlns="x-schema:FDTDataTypesSchema.xml" xmlns:t="urn:t">t:b</Deadband>"#;
    assert!(
        fdt_tests::agreement::check::<fdt_runtime::AnyDocument>(xml.as_bytes(), &Options::new())
            .is_some()
    );
}

#[test]
fn foreign_content_keeps_the_prefixes_that_its_values_use() {
    let xml = r#"<Note xmlns="x-schema:shapes.xml" xmlns:v="urn:v" xmlns:t="urn:t"><v:a kind="t:b"> <v:c/> </v:a></Note>"#;
    let written = Note::from_xml(xml).unwrap().to_xml().unwrap();
    assert!(
        written.contains(r#"<v:a xmlns:v="urn:v" xmlns:t="urn:t" kind="t:b"> <v:c/> </v:a>"#),
        "{written}"
    );
}

#[test]
fn white_space_under_xml_space_is_neither_dropped_nor_added() {
    let indented = Options::new().indent(2);
    for (attribute, content) in [
        (r#" xml:space="preserve""#, "\n<a xmlns=\"urn:v\">\n</a>"),
        (r#" xml:space="preserve""#, "<a xmlns=\"urn:v\"><b/></a>"),
        ("", "text<a xmlns=\"urn:v\" xml:space=\"preserve\"><b>\n</b></a>"),
    ] {
        let xml = format!(r#"<Note xmlns="x-schema:shapes.xml"{attribute}>{content}</Note>"#);
        let written = Note::from_xml(&xml).unwrap().to_xml_with(&indented).unwrap();
        assert!(written.ends_with(&format!(">{content}</Note>")), "{written}");
    }
}

#[test]
fn numbers_are_ordered_by_value() {
    let ascending = ["-10", "-9.5", "-9", "-0.05", "0", "0.05", "0.5", "9", "9.25", "1e1"];
    assert!(
        ascending
            .map(|text| text.parse::<fdt_runtime::Number>().unwrap())
            .is_sorted_by(|earlier, later| earlier < later)
    );
}

#[test]
fn typed_open_content_may_refer_to_an_id_outside_it() {
    let target = Chain::new().with_key("k");
    let referrer = Chain::new().with_see(vec!["k".into()]);
    let mut note = Note::new();
    note.extra.push(&referrer).unwrap();
    assert_eq!(note.validate().unwrap_err().code(), Code::UnresolvedIdref);
    note.extra.push(&target).unwrap();
    let read = Note::from_xml(&note.to_xml().unwrap()).unwrap();
    assert_eq!(read.extra.get_all::<Chain>().unwrap(), [referrer, target]);
}
