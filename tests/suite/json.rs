//! The JSON shape. What these tests spell out is a stored format, and must keep opening.

use fdt_runtime::hart::communication::Fdt;
use fdt_runtime::{AnyDocument, Code, Document, Json, Options};
use fdt_tests::agreement::check_json_text;
use fdt_tests::golden::shapes::Plan;
use fdt_tests::sample;
use serde_json::json;

fn response() -> serde_json::Value {
    json!({
        "$namespace": "x-schema:FDTHARTCommunicationSchema.xml",
        "$element": "FDT",
        "DataExchangeResponse": {
            "commandNumber": 1,
            "communicationReference": "3F2504E0-4F89-41D3-9A0C-0305E82C3301",
            "CommunicationData": {"byteArray": "0740200000"},
            "Status": {"deviceStatus": 0, "CommandResponse": {"value": 0}}
        }
    })
}

#[test]
fn a_message_has_the_documented_shape() {
    let message = Fdt::from_xml(&sample("hart/response.xml")).unwrap();
    assert_eq!(serde_json::to_value(&message).unwrap(), response());
    assert_eq!(serde_json::from_value::<Fdt>(response()).unwrap(), message);
    assert_eq!(
        serde_json::from_value::<AnyDocument>(response()).unwrap(),
        AnyDocument::HartCommunicationFdt(message)
    );
}

#[test]
fn ordered_mixed_and_foreign_content_have_theirs() {
    let xml = r#"<Plan xmlns="x-schema:shapes.xml" xmlns:v="urn:v" version="1.00" v:by="me"><Note>a<v:b/></Note><A/><B/><C>1.5</C></Plan>"#;
    let stored = json!({
        "$namespace": "x-schema:shapes.xml",
        "$element": "Plan",
        "version": 1,
        "$attributes": {"v:by": "me", "xmlns:v": "urn:v"},
        "$children": [
            {"$element": "Note", "$children": ["a", {"$xml": "<v:b xmlns:v=\"urn:v\"/>"}]},
            {"$element": "A"},
            {"$element": "B", "$text": null},
            {"$element": "C", "$text": 1.5}
        ]
    });
    let plan = Plan::from_xml(xml).unwrap();
    assert_eq!(serde_json::to_value(&plan).unwrap(), stored);
    assert_eq!(serde_json::from_value::<Plan>(stored).unwrap(), plan);
}

#[test]
fn a_number_with_more_digits_than_a_double_is_a_string() {
    let message = Fdt::from_xml(&sample("hart/response.xml"))
        .unwrap()
        .with_schema_version("0.12345678901234567890123".parse::<fdt_runtime::Number>().unwrap());
    assert_eq!(
        serde_json::to_value(&message).unwrap()["schemaVersion"],
        "0.12345678901234567890123"
    );
}

#[test]
fn json_is_validated_on_the_way_in() {
    for (from, to, code) in [
        ("\"commandNumber\":1", "\"commandNumber\":256", Code::InvalidValue),
        ("\"commandNumber\":1", "\"commandNumber\":1.5", Code::InvalidValue),
        ("\"commandNumber\":1", "\"commandNumber\":true", Code::InvalidJson),
        ("\"commandNumber\":1", "\"commandNumber\":null", Code::MissingAttribute),
        ("commandNumber", "comandNumber", Code::InvalidJson),
        ("\"0740200000\"", "74", Code::InvalidJson),
        ("{\"value\":0}", "[{\"value\":0}]", Code::InvalidJson),
        ("\"value\":0", "\"value\":0,\"$children\":[{\"$xml\":\"</a><a>\"}]", Code::InvalidJson),
    ] {
        let json: Json = serde_json::from_str(&response().to_string().replace(from, to)).unwrap();
        let error = json.to_document::<Fdt>(&Options::new()).unwrap_err();
        assert!(
            error.code() == code && error.first().path.starts_with("/FDT/DataExchangeResponse"),
            "{error}"
        );
    }
    assert!(
        serde_json::from_str::<Json>(r#"{"a": 1, "a": 2}"#)
            .unwrap_err()
            .to_string()
            .contains("twice")
    );
}

#[test]
fn a_number_that_may_have_been_rounded_is_refused() {
    let options = fdt_tests::with_schema(
        r#"<AttributeType name="i" dt:type="i8"/><AttributeType name="n" dt:type="number"/>
           <ElementType name="r"><attribute type="i"/><attribute type="n"/></ElementType>"#,
    );
    for (member, is_read) in [
        (r#""i": 9007199254740993"#, true),
        (r#""i": 9007199254740993.0"#, false),
        (r#""i": 1000000000000000001.0"#, false),
        (r#""n": 0.123456789012345"#, true),
        (r#""n": 0.12345678901234567890"#, false),
    ] {
        let text = format!(r#"{{"$namespace": "x-schema:s.xml", "$element": "r", {member}}}"#);
        let read =
            serde_json::from_str::<Json>(&text).unwrap().to_document::<AnyDocument>(&options);
        let expected = if is_read { None } else { Some(Code::InvalidJson) };
        assert_eq!(read.err().map(|error| error.code()), expected, "{member}");
    }
}

#[test]
fn open_content_keeps_its_prefix() {
    let document = AnyDocument::from_xml(&sample("profinet-io/parameters.xml")).unwrap();
    let json = serde_json::to_string(&document).unwrap();
    assert!(json.contains(r#""$prefix":"pn","$element":"DeviceList""#), "{json}");
    assert_eq!(serde_json::from_str::<AnyDocument>(&json).unwrap().to_xml(), document.to_xml());
}

#[test]
fn a_number_of_any_size_equals_its_round_trip() {
    let options = fdt_tests::with_schema("<ElementType name='N' dt:type='r8'/>");
    let mut rng = fastrand::Rng::with_seed(1);
    let random = (0..500).map(|_| f64::from_bits(rng.u64(..))).filter(|number| number.is_finite());
    let powers = (-30..30).flat_map(|power| [1.0, -1.0].map(|sign| sign * 10f64.powi(power)));
    for number in random.chain(powers).chain([0.0, -0.0]) {
        let xml = format!("<N xmlns='x-schema:s.xml'>{number:e}</N>");
        let json = Json::from_xml_reader(xml.as_bytes(), &options).unwrap().value;
        let text = serde_json::to_string(&json).unwrap();
        assert_eq!(serde_json::from_str::<Json>(&text).unwrap(), json, "{text}");
    }
}

/// Pieces of JSON text, and characters that JSON restricts.
const PIECES: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "\\",
    "\\\"",
    "\\u00e4",
    "\\ud800",
    " ",
    "\n          ",
    "\r\t",
    "\u{c}",
    "\u{1f}",
    "ä",
    "0",
    "7",
    ".",
    ".50",
    "-",
    "e3",
    "12345678",
    "123456789012345678",
    "\\n",
    "true",
    "null",
    "[]",
    "{}",
    "\"value\":1,",
    "\"a\":[1.5,\"b\",false],",
];

/// Puts a piece into the text, before a character or in its place.
fn damage(text: &mut String, rng: &mut fastrand::Rng) {
    let boundaries: Vec<_> =
        text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect();
    let first = rng.usize(..boundaries.len());
    let last = (first + rng.usize(..2)).min(boundaries.len() - 1);
    text.replace_range(boundaries[first]..boundaries[last], PIECES[rng.usize(..PIECES.len())]);
}

#[test]
fn json_text_is_read_as_serde_json_reads_it() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let texts =
        [response().to_string(), format!("{:#}", response()), "[0.5,10,\"a\"]".into(), "1".into()];
    for _ in 0..20_000 {
        let mut text = texts[rng.usize(..texts.len())].clone();
        for _ in 0..rng.u8(..3) {
            damage(&mut text, rng);
        }
        check_json_text(&text);
    }

    // The last key repeats an earlier one, except in the last row. The inner objects use it too.
    for (keys, last_key) in [(3, 1), (40, 1), (40, 35), (40, 40)] {
        let members: String =
            (0..keys).map(|key| format!(r#""{key}":[{{"{last_key}":0}}],"#)).collect();
        let text = format!(r#"{{{members}"{last_key}":1}}"#);
        assert_eq!(Json::from_bytes(text.as_bytes()).is_ok(), last_key == keys, "{text}");
    }

    // A document has at most 1,024 levels of elements, each an object in an array.
    for (depth, is_read) in [(20, true), (1024, true), (3000, false)] {
        let text = "[{\"a\":".repeat(depth) + "1" + &"}]".repeat(depth);
        assert_eq!(Json::from_bytes(text.as_bytes()).is_ok(), is_read, "{depth}");
    }
}
