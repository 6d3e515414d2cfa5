//! What must hold for any input whatever. The fuzz target for documents uses it too.

use std::fmt::Debug;

use fdt_runtime::{AnyElement, Code, Document, Json, Options, Validator};
use serde::Deserialize;

/// The typed reader and the validator agree, from a slice and from a stream, and what reads is
/// written back whole as XML and as JSON. Returns the value, if the input is valid.
pub fn check<T: Document + PartialEq + Debug>(input: &[u8], options: &Options) -> Option<T> {
    let shown = String::from_utf8_lossy(input);
    let validator = Validator::new(options.clone());
    let report = validator.validate_bytes(input);
    assert_eq!(validator.validate_reader(input).is_valid(), report.is_valid(), "{shown}");
    // Lenient reading takes such a document, which validation refuses.
    let lacks_root_schema = report.diagnostics.iter().any(|found| {
        found.code == Code::SchemaNotFound
            && found.is_error()
            && found.path.matches('/').count() == 1
    });
    let parsed = match T::from_bytes_with(input, options) {
        Ok(parsed) => parsed,
        Err(error) => {
            if !lacks_root_schema {
                assert_eq!(error.diagnostics(), report.diagnostics, "{shown}");
            }
            return None;
        }
    };
    if !lacks_root_schema {
        assert_eq!(parsed.warnings, report.diagnostics, "{shown}");
    }

    let tree =
        |bytes: &[u8]| AnyElement::from_bytes_with(bytes, options).map(|parsed| parsed.value);
    for indent in [0, 1] {
        let xml = parsed
            .value
            .to_xml_with(&options.clone().indent(indent))
            .unwrap_or_else(|error| panic!("{error:?}\n{shown}"));
        assert_eq!(
            T::from_xml_with(&xml, options).map(|again| again.value).as_ref(),
            Ok(&parsed.value),
            "{shown}\n{xml}"
        );
        assert_eq!(tree(xml.as_bytes()), tree(input), "{shown}\n{xml}");
    }
    let json =
        serde_json::to_string(&Json::from_document(&parsed.value, options).unwrap()).unwrap();
    let mut parser = serde_json::Deserializer::from_str(&json);
    parser.disable_recursion_limit();
    let stored = Json::deserialize(&mut parser).unwrap().to_document::<T>(options);
    assert_eq!(stored.map(|again| again.value).as_ref(), Ok(&parsed.value), "{shown}\n{json}");
    Some(parsed.value)
}

/// Prediction changes no value and no diagnostic: from a slice, from a stream or from JSON, and with
/// our prefixes or the document's.
pub fn check_prediction<T: Document + PartialEq + Debug>(input: &[u8], options: &Options) {
    let json = Json::from_bytes(input).ok();
    let outcome = |options: Options| {
        let reads = match &json {
            Some(json) => vec![json.to_document(&options)],
            None => vec![T::from_bytes_with(input, &options), T::from_reader_with(input, &options)],
        };
        let validator = Validator::new(options);
        (reads, validator.validate_bytes(input), validator.validate_reader(input))
    };
    let (shown, plain) =
        (String::from_utf8_lossy(input), outcome(options.clone().predict_after(0)));
    for options in [options.clone(), options.clone().predict_after(1)] {
        assert_eq!(outcome(options), plain, "{shown}");
    }
}

/// Our reading of JSON text takes what serde_json takes, and gives the same.
pub fn check_json_text(text: &str) {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let theirs = Json::deserialize(&mut parser).and_then(|json| parser.end().map(|()| json));
    // These two tell the encoding of bytes.
    if !text.contains(['\0', '\u{FEFF}']) {
        assert_eq!(Json::from_bytes(text.as_bytes()).ok(), theirs.ok(), "{text}");
    }
}
