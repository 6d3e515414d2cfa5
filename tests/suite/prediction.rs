//! The engine with prediction, judged by the engine without.
//!
//! Prediction is the short way for a tag whose bytes are those that the schema leads us to expect.

use fastrand::Rng;
use fdt_runtime::hart::{communication, scan_ident};
use fdt_runtime::{AnyDocument, AnyElement, Json, Limits, Options, profinet_io};
use fdt_tests::agreement::check_prediction;
use fdt_tests::golden::shapes::Plan;
use fdt_tests::{bundled_cases, files, mutate, sample, with_schema, workspace};
use serde_json::{Value, json};

/// Checks the input as any document and as its generated type, which is predicted from its root.
fn check(input: impl AsRef<[u8]>, options: &Options) {
    let input = input.as_ref();
    check_prediction::<AnyDocument>(input, options);

    let text = String::from_utf8_lossy(input);
    let typed_checks = [
        ("HARTCommunication", check_prediction::<communication::Fdt> as fn(&[u8], &Options)),
        ("HARTScanIdent", check_prediction::<scan_ident::Fdt>),
        ("ProfinetIOScanIdent", check_prediction::<profinet_io::scan_ident::Fdt>),
        ("ProfinetIOParameter", check_prediction::<profinet_io::parameter::DeviceList>),
        ("shapes.xml", check_prediction::<Plan>),
    ];
    for (schema_name, check_typed) in typed_checks {
        if text.contains(schema_name) {
            check_typed(input, options);
        }
    }
}

/// The documents to mutate: each sample 40 times, and every seventh conformance case.
fn documents() -> impl Iterator<Item = String> {
    let samples = files(workspace("examples/samples"))
        .into_iter()
        .map(|path| std::fs::read_to_string(path).unwrap());
    let cases = bundled_cases(1).into_iter().flat_map(|(_, cases)| cases);
    samples.flat_map(|xml| vec![xml; 40]).chain(cases.step_by(7).map(|case| case.xml))
}

/// Replaces `old` at one of the places where it stands, if there is any.
fn replace_one(text: &str, old: &str, new: &str, rng: &mut Rng) -> String {
    let starts: Vec<_> = text.match_indices(old).map(|(start, _)| start).collect();
    match rng.choice(starts) {
        Some(start) => [&text[..start], new, &text[start + old.len()..]].concat(),
        None => text.into(),
    }
}

/// Replaces one piece of markup with another that means the same, or nearly.
fn respelt(xml: &str, rng: &mut Rng) -> String {
    const PAIRS: &[(&str, &str)] = &[
        (" ", "\r\n\t "),
        (" ", ""),
        ("=", " = "),
        ("=\"", "='"),
        ("=\"", "=\"0"),
        ("=\"", "=\"99999999999999999999"),
        ("/>", " />"),
        ("/>", "/ >"),
        (">", " >"),
        (" ", "x "),
        ("fdt:", ""),
        (" xmlns", " nodeId=\"a\" xmlns"),
        (" xmlns:fdt", " xmlns:other"),
        (" xmlns:", " xmlns:fdt=\"x-schema:FDTDataTypesSchema.xml\" xmlns:"),
        (" xmlns=", " xmlns:fdt="),
        ("x-schema:", "x-schema:./"),
    ];
    let (old, new) = PAIRS[rng.usize(..PAIRS.len())];
    replace_one(xml, old, new, rng)
}

fn with_namespace(element: &str, declaration: &str, namespace: &str) -> String {
    let (start, rest) = element.split_at(element.find([' ', '/', '>']).unwrap());
    format!("{start} {declaration}='{namespace}'{rest}")
}

/// The text of an element, mostly with a change that a prediction must notice.
fn changed(element: &str, rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..9) {
        0 => {
            let declarations = ["xmlns", "xmlns:fdt", "xmlns:hartident", "xmlns:pnioident"];
            with_namespace(element, rng.choice(declarations).unwrap(), "urn:other").into()
        }
        1 => with_namespace(element, "xmlns", "x-schema:FDTDataTypesSchema.xml").into(),
        2 | 3 => {
            let value_start =
                rng.choice(["x", " ", "999", "&#49;", "&x;", "'", "<", "\n", "-"]).unwrap();
            replace_one(element, "=\"", &format!("=\"{value_start}"), rng).into()
        }
        4 => element.into(),
        5 => respelt(element, rng).into(),
        6 => {
            // Often this gives an attribute twice.
            let word = rng.choice(element.split(' ').collect::<Vec<_>>()).unwrap();
            element.replacen(' ', &format!(" {word} "), 1).into()
        }
        _ => mutate::bytes(element, rng),
    }
}

/// Writes one element five times, and changes the fourth. So the change comes after prediction has
/// taken up the prefixes of the document.
fn with_repeats(xml: &str, rng: &mut Rng) -> Vec<u8> {
    let Ok(tree) = roxmltree::Document::parse(xml) else { return xml.into() };
    let below_root: Vec<_> =
        tree.root_element().descendants().skip(1).filter(|node| node.is_element()).collect();
    let Some(node) = rng.choice(below_root) else { return xml.into() };

    let element = &xml[node.range()];
    let (before, element_and_rest) = xml.split_at(node.range().start);
    let mut bytes = Vec::from(before);
    bytes.extend(element.repeat(3).bytes());
    bytes.extend(changed(element, rng));
    bytes.extend(element_and_rest.bytes());
    bytes
}

#[test]
fn mutated_documents_give_the_same_values_and_diagnostics() {
    let rng = &mut Rng::with_seed(1);
    for xml in documents() {
        let options = Options::new().lenient(rng.bool()).keep_comments(rng.bool());
        let xml = if rng.u8(..4) == 0 { mutate::structure(&xml, rng) } else { xml };
        check(with_repeats(&xml, rng), &options);
    }
}

#[test]
fn a_message_may_be_spelt_in_any_way_and_meet_any_limit() {
    let rng = &mut Rng::with_seed(2);
    let response = sample("hart/response.xml");
    let scan = sample("hart/scan.xml");
    for round in 0..1500 {
        let mut limits = Limits::default();
        match rng.u8(..8) {
            0 => limits.attributes = rng.usize(..4),
            1 => limits.depth = rng.usize(..5),
            2 => limits.value_size = rng.usize(80..200),
            _ => {}
        }
        let xml = if round % 8 == 0 { &scan } else { &response };
        let xml = match rng.u8(..8) {
            0 => xml.repeat(2).replace("<?xml version=\"1.0\"?>", ""),
            1 => xml[..rng.usize(..xml.len())].into(),
            _ => respelt(xml, rng),
        };
        check(xml, &Options::new().lenient(rng.bool()).limits(limits));
    }
}

/// Removes, doubles or changes one member, or gives an element another prefix.
fn change_member(json: &mut Value, rng: &mut Rng) {
    if let Value::Array(items) = json {
        if let Some(item) = rng.choice(items) {
            change_member(item, rng);
        }
        return;
    }

    let Value::Object(members) = json else { return };
    let Some(key) = rng.choice(members.keys()).cloned() else { return };
    match (rng.u8(..12), members[&key].clone()) {
        (3.., Value::Object(_) | Value::Array(_)) => change_member(&mut members[&key], rng),
        (0 | 6, _) => {
            members.remove(&key);
        }
        (1 | 7, _) => {
            let prefix = ["xmlns:fdt", "xmlns:hartident", "xmlns:pnioident"][rng.usize(..3)];
            members.insert("$attributes".into(), json!({prefix: "urn:other"}));
        }
        (2 | 8, value) => {
            let prefix = ["", "fdt:", "hartident:", "pnioident:"][rng.usize(..4)];
            members.insert(format!("@{prefix}{key}"), value);
        }
        _ => members[&key] = rng.choice([json!(256), json!("x"), json!(" "), json!(null)]).unwrap(),
    }
}

#[test]
fn mutated_json_gives_the_same_values_and_diagnostics() {
    let rng = &mut Rng::with_seed(3);
    for xml in documents() {
        let options = Options::new().lenient(rng.bool());
        if let Ok(json) = Json::from_xml_reader(xml.as_bytes(), &options) {
            let mut json = serde_json::to_value(json.value).unwrap();
            for _ in 0..rng.u8(..3) {
                change_member(&mut json, rng);
            }
            check(json.to_string(), &options);
            check_prediction::<AnyElement>(json.to_string().as_bytes(), &options);
        }
    }
}

#[test]
fn a_prediction_ends_with_the_meaning_of_its_prefix_and_keeps_the_limits() {
    let options = with_schema(
        r#"<AttributeType name="n" dt:type="ui1"/><AttributeType name="i" dt:type="id"/><AttributeType name="xmlns"/>
        <ElementType name="a" content="mixed" order="many"><attribute type="n"/><attribute type="i"/><attribute type="xmlns"/><element type="a"/></ElementType>"#,
    );
    let same = "<p:a n='1'/>".repeat(9);
    let other = same.replace("p:", "q:");
    for content in [
        format!("{same}<p:a xmlns:p='urn:other'>{same}</p:a>{same}"),
        format!(
            "{same}<q:a xmlns:q='x-schema:s.xml' xmlns:p='urn:other'>{other}{same}</q:a>{other}"
        ),
        format!("<q:a xmlns:q='x-schema:s.xml' xmlns:p='urn:other'>{other}</q:a>{other}"),
        format!("<q:a xmlns:q='x-schema:s.xml'>{same}<q:a xmlns:p='urn:other'>{same}</q:a></q:a>"),
        format!("{same}<p:a xmlns='urn:other'><a/></p:a>"),
        " <p:a/> <p:a/> <p:a/><p:a i='x'/><p:a i='y'/><p:a i='x'/>".into(),
        format!("{same}<p:a n='{}1'/>", "0".repeat(99)),
        "<p:a>".repeat(9) + &"</p:a>".repeat(9),
    ] {
        let mut limits = Limits::default();
        limits.depth = 6;
        limits.value_size = 100;
        let xml = format!("<p:a xmlns:p='x-schema:s.xml'>{content}</p:a>");
        check_prediction::<AnyElement>(xml.as_bytes(), &options.clone().limits(limits));
    }
}

#[test]
fn the_window_may_end_at_any_byte_of_a_predicted_tag() {
    // A stream's first window has 4,096 bytes, and the comment moves the devices across its end.
    let scan = sample("hart/scan.xml")
        .replace("TT-102", "T&amp;ä")
        .replace("shortAddress=\"2\"", "shortAddress=\"256\"");
    let (head, rest) = scan.split_at(scan.find("<ScanIdentifications").unwrap());
    for padding in 4096_usize.saturating_sub(scan.len())..4096 - head.len() {
        check(format!("{head}<!--{}-->{rest}", "x".repeat(padding)), &Options::new());
    }
}

#[test]
fn json_has_the_types_of_an_inline_schema_that_was_defined_again() {
    let schema = |child: &str| {
        let types = format!(
            r#"<ElementType name="{child}"/><ElementType name="a" content="eltOnly" model="closed"><element type="{child}"/></ElementType>
            <ElementType name="p" content="eltOnly"><element type="a" minOccurs="0"/></ElementType>"#
        );
        json!({"$xml": fdt_tests::schema(&types).replacen(' ', " name='s' ", 1)})
    };
    let json = json!({
        "$namespace": "x-schema:DTMScanIdentSchema.xml",
        "$element": "FDT",
        "ScanIdentifications": {"resultState": "final"},
        "$children": [
            schema("b"),
            {"$namespace": "x-schema:#s", "$element": "p", "$children": [schema("c"), {"$element": "a", "b": {}}]},
        ],
    });
    check(json.to_string(), &Options::new().lenient(true));
}
