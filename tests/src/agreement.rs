//! Checks that the different ways to read a document agree. They hold for any input whatever, so
//! the fuzz target for documents uses them too.

use std::fmt::Debug;

use fdt_runtime::{AnyElement, Code, Diagnostic, Document, Json, Options, Validator};
use serde::Deserialize;

/// Checks that the typed reader and the validator agree, from a slice and from a stream, and that
/// a value which was read survives XML and JSON. Returns the value, if the input can be read.
pub fn check<T: Document + PartialEq + Debug>(input: &[u8], options: &Options) -> Option<T> {
    let shown = String::from_utf8_lossy(input);
    let validator = Validator::new(options.clone());
    let report = validator.validate_bytes(input);
    assert_eq!(validator.validate_reader(input).is_valid(), report.is_valid(), "{shown}");

    let read = T::from_bytes_with(input, options);
    // Lenient reading takes a document whose root has no schema, while validation refuses it.
    if !report.diagnostics.iter().any(is_missing_root_schema) {
        match &read {
            Ok(parsed) => assert_eq!(parsed.warnings, report.diagnostics, "{shown}"),
            Err(error) => assert_eq!(error.diagnostics(), report.diagnostics, "{shown}"),
        }
    }

    let document = read.ok()?.value;
    check_xml_round_trip(&document, input, options);
    check_json_round_trip(&document, input, options);
    Some(document)
}

fn is_missing_root_schema(diagnostic: &Diagnostic) -> bool {
    let is_at_root = diagnostic.path.matches('/').count() == 1;
    diagnostic.code == Code::SchemaNotFound && diagnostic.is_error() && is_at_root
}

/// The written XML must give the same value again, and the same tree as the input, which shows
/// that the value has lost nothing.
fn check_xml_round_trip<T: Document + PartialEq + Debug>(
    document: &T,
    input: &[u8],
    options: &Options,
) {
    let shown = String::from_utf8_lossy(input);
    let tree =
        |bytes: &[u8]| AnyElement::from_bytes_with(bytes, options).map(|parsed| parsed.value);
    for indent in [0, 1] {
        let xml = document
            .to_xml_with(&options.clone().indent(indent))
            .unwrap_or_else(|error| panic!("{error:?}\n{shown}"));
        let read_again = T::from_xml_with(&xml, options).map(|parsed| parsed.value);
        assert_eq!(read_again.as_ref(), Ok(document), "{shown}\n{xml}");
        assert_eq!(tree(xml.as_bytes()), tree(input), "{shown}\n{xml}");
    }
}

fn check_json_round_trip<T: Document + PartialEq + Debug>(
    document: &T,
    input: &[u8],
    options: &Options,
) {
    let shown = String::from_utf8_lossy(input);
    let text = serde_json::to_string(&Json::from_document(document, options).unwrap()).unwrap();
    let json = parse_with_serde_json(&text).unwrap();
    let read_again = json.to_document::<T>(options).map(|parsed| parsed.value);
    assert_eq!(read_again.as_ref(), Ok(document), "{shown}\n{text}");
}

/// Like `serde_json::from_str`, but at any depth.
fn parse_with_serde_json(text: &str) -> serde_json::Result<Json> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let json = Json::deserialize(&mut parser)?;
    parser.end()?;
    Ok(json)
}

/// Checks that prediction, the engine's short way for expected tags, changes no value and no
/// diagnostic: from a slice, from a stream or from JSON, and with our prefixes or the document's.
pub fn check_prediction<T: Document + PartialEq + Debug>(input: &[u8], options: &Options) {
    let shown = String::from_utf8_lossy(input);
    let json = Json::from_bytes(input).ok();
    let outcome = |options: Options| {
        let reads = match &json {
            Some(json) => vec![json.to_document(&options)],
            None => vec![T::from_bytes_with(input, &options), T::from_reader_with(input, &options)],
        };
        let validator = Validator::new(options);
        (reads, validator.validate_bytes(input), validator.validate_reader(input))
    };

    // 0 switches prediction off, and 1 has it take up the document's prefixes at once.
    let unpredicted = outcome(options.clone().predict_after(0));
    assert_eq!(outcome(options.clone()), unpredicted, "{shown}");
    assert_eq!(outcome(options.clone().predict_after(1)), unpredicted, "{shown}");
}

/// Checks that a `Json` holds what serde_json's `Value` holds of the same text. Two differences are
/// let through: `Json` refuses a key that is given twice, and it reads deeper nesting.
pub fn check_json_text(text: &str) {
    // `from_bytes` takes a NUL or a byte order mark as a sign of the encoding. serde_json does not.
    if text.contains(['\0', '\u{FEFF}']) {
        return;
    }
    let expected = serde_json::from_str::<serde_json::Value>(text);
    match (Json::from_bytes(text.as_bytes()), expected) {
        (Ok(json), Ok(value)) => assert_eq!(serde_json::to_value(&json).unwrap(), value, "{text}"),
        (Ok(_), Err(error)) => assert!(error.to_string().contains("recursion limit"), "{text}"),
        (Err(error), Ok(_)) => assert!(error.to_string().contains("given twice"), "{text}"),
        (Err(error), Err(_)) => assert!(error.first().position.is_some(), "{text}"),
    }
}
