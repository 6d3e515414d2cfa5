//! What all the XML files that this crate writes with quick-xml have in common.
//!
//! Names are written as they are given. Values and texts are escaped so that they read back
//! unchanged.

use std::io;

use fdt_xdr::output::MARKER;
use quick_xml::Writer;
use quick_xml::escape::partial_escape;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesDecl, BytesText, Event};

const INDENT_WIDTH: usize = 2;

pub(crate) type XmlWriter<'b> = Writer<&'b mut Vec<u8>>;

/// An indented file. A comment before its root marks it as generated, and goes on with `origin`.
pub(crate) fn document(
    encoding: Option<&str>,
    origin: &str,
    write_root: impl FnOnce(&mut XmlWriter<'_>) -> io::Result<()>,
) -> String {
    let mut bytes = Vec::new();
    let mut writer = Writer::new_with_indent(&mut bytes, b' ', INDENT_WIDTH);
    write_prolog(&mut writer, encoding, origin)
        .and_then(|()| write_root(&mut writer))
        .expect("writing to memory cannot fail");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("only strings were written")
}

fn write_prolog(
    writer: &mut XmlWriter<'_>,
    encoding: Option<&str>,
    origin: &str,
) -> io::Result<()> {
    let standalone = None;
    writer.write_event(Event::Decl(BytesDecl::new("1.0", encoding, standalone)))?;
    writer.write_event(Event::Comment(BytesText::from_escaped(format!(" {MARKER} {origin} "))))
}

/// quick-xml escapes the markup characters, and the tabs and line breaks that a reader would turn
/// into blanks. It also escapes `'`. That is undone, because double quotes do not need it, and files
/// that users have generated before would no longer be up to date.
pub(crate) fn attribute<'a>(name: &'a str, value: &'a str) -> Attribute<'a> {
    let mut attribute = Attribute::from((name, value));
    if value.contains('\'') {
        attribute.value = attribute.value.replace("&apos;", "'").into();
    }
    attribute
}

/// Escapes `<`, `&`, the `>` that could end a `]]>`, and the carriage return that a reader would
/// turn into a line feed. Quotes stay as they are.
pub(crate) fn text(text: &str) -> BytesText<'_> {
    BytesText::from_escaped(partial_escape(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn element_with(value: &str) -> String {
        document(None, "test", |writer| {
            let element = writer.create_element("a").with_attribute(attribute("b", value));
            element.write_text_content(text(value))?;
            Ok(())
        })
    }

    #[test]
    fn values_and_texts_read_back_unchanged() {
        for value in ["a\tb", "a\nb", "a\rb", "a\r\nb", " a  b ", "]]>", "<&>\"'", "'&apos;", "ä€"]
        {
            let xml = element_with(value);
            let parsed = roxmltree::Document::parse(&xml).unwrap();
            assert_eq!(parsed.root_element().attribute("b"), Some(value), "{xml}");
            assert_eq!(parsed.root_element().text(), Some(value), "{xml}");
        }
    }

    #[test]
    fn escapes_keep_their_spelling() {
        let xml = element_with("'\"\t\n\r]]>");
        let expected = "<a b=\"'&quot;&#9;&#10;&#13;]]&gt;\">'\"\t\n&#13;]]&gt;</a>\n";
        assert!(xml.ends_with(expected), "{xml}");
    }
}
