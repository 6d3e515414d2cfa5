//! The engine with prediction, judged by the engine without.

use fastrand::Rng;
use fdt_runtime::hart::{communication, scan_ident};
use fdt_runtime::{AnyDocument, AnyElement, Json, Limits, Options, profinet_io};
use fdt_tests::agreement::check_prediction;
use fdt_tests::golden::shapes::Plan;
use fdt_tests::{bundled_cases, files, mutate, sample, with_schema, workspace};

/// As any document, and as its generated type, which is predicted from its root on.
fn check(input: impl AsRef<[u8]>, options: &Options) {
    let (input, text) = (input.as_ref(), String::from_utf8_lossy(input.as_ref()));
    check_prediction::<AnyDocument>(input, options);
    let typed = [
        ("HARTCommunication", check_prediction::<communication::Fdt> as fn(&[u8], &Options)),
        ("HARTScanIdent", check_prediction::<scan_ident::Fdt>),
        ("ProfinetIOScanIdent", check_prediction::<profinet_io::scan_ident::Fdt>),
        ("ProfinetIOParameter", check_prediction::<profinet_io::parameter::DeviceList>),
        ("shapes.xml", check_prediction::<Plan>),
    ];
    typed.iter().filter(|own| text.contains(own.0)).for_each(|own| own.1(input, options));
}

fn documents() -> impl Iterator<Item = String> {
    let samples = files(workspace("examples/samples"))
        .into_iter()
        .map(|own| std::fs::read_to_string(own).unwrap());
    let cases = bundled_cases(1).into_iter().flat_map(|own| own.1).step_by(7).map(|own| own.xml);
    samples.flat_map(|own| vec![own; 40]).chain(cases)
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
    let starts: Vec<_> = xml.match_indices(old).map(|(at, _)| at).collect();
    rng.choice(starts).map_or(xml.into(), |at| [&xml[..at], new, &xml[at + old.len()..]].concat())
}

/// Writes some elements several times, one of them changed. So the change comes after the prefixes
/// of the document have been taken up.
fn with_repeats(xml: &str, rng: &mut Rng) -> Vec<u8> {
    let Ok(tree) = roxmltree::Document::parse(xml) else { return xml.into() };
    let inner: Vec<_> =
        tree.root_element().descendants().skip(1).filter(|own| own.is_element()).collect();
    let Some(range) = rng.choice(inner).map(|own| own.range()) else { return xml.into() };
    let own = &xml[range.clone()];
    let rebound = |prefix: &str, namespace: &str| {
        let at = own.find([' ', '/', '>']).unwrap();
        format!("{} xmlns{prefix}='{namespace}'{}", &own[..at], &own[at..]).into_bytes()
    };
    let in_value = |text: &str, rng: &mut Rng| {
        let starts: Vec<_> = own.match_indices("=\"").map(|(at, _)| at + 2).collect();
        rng.choice(starts)
            .map_or(own.into(), |at| [&own[..at], text, &own[at..]].concat())
            .into_bytes()
    };
    let changed = match rng.u8(..9) {
        0 => rebound(["", ":fdt", ":hartident", ":pnioident"][rng.usize(..4)], "urn:other"),
        1 => rebound("", "x-schema:FDTDataTypesSchema.xml"),
        2 | 3 => {
            in_value(["x", " ", "999", "&#49;", "&x;", "'", "<", "\n", "-"][rng.usize(..9)], rng)
        }
        4 => own.into(),
        5 => respelt(own, rng).into(),
        6 => own
            .replacen(
                " ",
                &format!(" {} ", rng.choice(own.split(' ').collect::<Vec<_>>()).unwrap()),
                1,
            )
            .into(),
        _ => mutate::bytes(own, rng),
    };
    let (before, after) = (&xml[..range.end], &xml[range.start..]);
    [before, own, own]
        .map(str::as_bytes)
        .into_iter()
        .chain([&changed, after.as_bytes()])
        .flatten()
        .copied()
        .collect()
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
    let messages = ["hart/response.xml", "hart/scan.xml"].map(sample);
    for round in 0..1500 {
        let mut limits = Limits::default();
        match rng.u8(..8) {
            0 => limits.attributes = rng.usize(..4),
            1 => limits.depth = rng.usize(..5),
            2 => limits.value_size = rng.usize(80..200),
            _ => {}
        }
        let xml = &messages[usize::from(round % 8 == 0)];
        let xml = match rng.u8(..8) {
            0 => xml.repeat(2).replace("<?xml version=\"1.0\"?>", ""),
            1 => xml[..rng.usize(..xml.len())].into(),
            _ => respelt(xml, rng),
        };
        check(xml, &Options::new().lenient(rng.bool()).limits(limits));
    }
}

/// Removes, doubles or changes one member, or gives an element another prefix.
fn change_member(json: &mut serde_json::Value, rng: &mut Rng) {
    use serde_json::{Value, json};
    let Value::Object(members) = json else {
        let item = json.as_array_mut().and_then(|own| rng.choice(own.iter_mut()));
        return item.into_iter().for_each(|item| change_member(item, rng));
    };
    let Some(key) = rng.choice(members.keys()).cloned() else { return };
    match (rng.u8(..12), members[&key].clone()) {
        (3.., Value::Object(_) | Value::Array(_)) => change_member(&mut members[&key], rng),
        (0 | 6, _) => _ = members.remove(&key),
        (1 | 7, _) => {
            let prefix = ["xmlns:fdt", "xmlns:hartident", "xmlns:pnioident"][rng.usize(..3)];
            members.insert("$attributes".into(), json!({prefix: "urn:other"}));
        }
        (2 | 8, own) => {
            let prefix = ["", "fdt:", "hartident:", "pnioident:"][rng.usize(..4)];
            members.insert(format!("@{prefix}{key}"), own);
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
            (0..rng.u8(..3)).for_each(|_| change_member(&mut json, rng));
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
        (limits.depth, limits.value_size) = (6, 100);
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
        serde_json::json!({"$xml": fdt_tests::schema(&types).replacen(' ', " name='s' ", 1)})
    };
    let json = serde_json::json!({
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
