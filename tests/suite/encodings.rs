//! Files as Windows tools save them.

use std::io::Read;

use fdt_runtime::base::data_types::Display;
use fdt_runtime::{Code, Document, Options, Position, SchemaSet};
use fdt_tests::{errors, schema};

fn document(encoding: &str, text: &str) -> String {
    let declaration = if encoding.is_empty() {
        String::new()
    } else {
        format!("<?xml version='1.0' encoding='{encoding}'?>")
    };
    format!(
        "{declaration}\r\n<?pi?><!-- c --><Display xmlns='x-schema:FDTDataTypesSchema.xml'\r\n string='{text}'/>\r\n"
    )
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// Each character as one byte, which is ISO-8859-1.
fn single_bytes(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// A stream that gives one byte at a time.
struct Trickle<'b>(&'b [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn every_encoding_gives_the_same_value() {
    // Long enough for characters to straddle the pieces of a stream.
    let text = "Ü°a".repeat(30_000);
    let mut inputs = vec![
        single_bytes(&document("ISO-8859-1", &text)),
        single_bytes(&document("windows-1252", &text)),
    ];
    for xml in ["", "UTF-8", "UTF-16"].map(|declared| document(declared, &text)) {
        for xml in [format!("\u{FEFF}{xml}"), xml] {
            inputs.extend([
                utf16(&xml, u16::to_le_bytes),
                utf16(&xml, u16::to_be_bytes),
                xml.into_bytes(),
            ]);
        }
    }
    for bytes in inputs {
        assert!(Display::from_bytes(&bytes).unwrap().string == text);
        assert!(Display::from_reader(Trickle(&bytes)).unwrap().string == text);
    }
    assert_eq!(
        Display::from_bytes(&single_bytes(&document("Shift_JIS", "\u{83}\u{41}"))).unwrap().string,
        "ア"
    );
}

#[test]
fn white_space_in_attributes_is_normalised_unless_it_is_a_reference() {
    assert_eq!(
        Display::from_xml(&document("", "a\r\nb\tc&#10;&#x9;&apos;")).unwrap().string,
        "a b c\n\t'"
    );
}

#[test]
fn undecodable_bytes_name_the_likely_cause() {
    let error = Display::from_bytes(&single_bytes(&document("", "aÜ"))).unwrap_err();
    assert_eq!(
        (error.code(), error.first().position),
        (Code::Encoding, Some(Position { line: 3, column: 11 }))
    );
    assert!(error.to_string().contains("windows-1252"));

    let mut cut = utf16(&document("", "a"), u16::to_le_bytes);
    cut.pop();
    let utf32: Vec<u8> = document("", "a")
        .chars()
        .flat_map(|character| u32::from(character).to_le_bytes())
        .collect();
    for (bytes, cause) in [
        (cut, "cut short"),
        (utf32, "UTF-32"),
        (document("EBCDIC", "a").into_bytes(), "`EBCDIC`"),
        (document("US-ASCII", "é").into_bytes(), "not ASCII"),
    ] {
        let error = Display::from_bytes(&bytes).unwrap_err();
        assert!(error.code() == Code::Encoding && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_com_string_may_end_in_nul_but_hide_nothing_behind_it() {
    let lenient = Options::new().lenient(true);
    let padded = document("UTF-16", "a") + &"\0".repeat(100_000);
    let bytes = utf16(&padded, u16::to_le_bytes);
    assert_eq!(Display::from_bytes(&bytes).unwrap_err().code(), Code::TrailingNul);
    assert_eq!(Display::from_bytes_with(&bytes, &lenient).unwrap().warnings.len(), 1);
    let hiding = Display::from_reader_with((padded + "<a/>").as_bytes(), &lenient);
    assert_eq!(hiding.unwrap_err().code(), Code::MalformedXml);
}

#[test]
fn schema_files_are_decoded_like_documents() {
    let text = schema(r#"<ElementType name="Größe"/>"#);
    for bytes in [
        utf16(&text, u16::to_be_bytes),
        single_bytes(&format!("<?xml version=\"1.0\" encoding=\"latin1\"?>{text}")),
    ] {
        let options = Options::new().schemas(SchemaSet::bundled().with_source("s.xml", bytes));
        assert_eq!(errors(r#"<Größe xmlns="x-schema:s.xml"/>"#, &options), []);
    }
}

#[test]
fn iso_8859_has_controls_where_windows_has_letters() {
    for (label, text) in
        [("ISO-8859-1", "\u{85}ä"), ("latin5", "\u{85}ä"), ("windows-1252", "…ä"), ("cp1254", "…ä")]
    {
        let start = format!(
            "<?xml version='1.0' encoding='{label}'?><Display xmlns='x-schema:FDTDataTypesSchema.xml' string='"
        );
        let bytes = [start.as_bytes(), b"\x85\xE4'/>"].concat();
        let display = fdt_runtime::base::data_types::Display::from_bytes(&bytes).unwrap();
        assert_eq!(display.string, text, "{label}");
    }
}
