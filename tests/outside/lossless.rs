//! Whether a document that we have written says all that the original did, as another parser sees it.

use std::path::Path;

use roxmltree::Node;

/// `path` only names the document in a failure.
pub fn assert_nothing_lost(path: &Path, original: &[u8], written: &[u8]) {
    let before = describe_elements(original);
    let after = describe_elements(written);
    assert_eq!(before.len(), after.len(), "{path:?}");
    for (element_before, element_after) in before.iter().zip(&after) {
        assert_eq!(element_before, element_after, "{path:?}");
    }
}

fn describe_elements(bytes: &[u8]) -> Vec<String> {
    let as_latin1 = || bytes.iter().map(|&byte| char::from(byte)).collect();
    let text = String::from_utf8(bytes.into()).unwrap_or_else(|_| as_latin1());
    let document = roxmltree::Document::parse(text.trim_start_matches('\u{FEFF}')).unwrap();
    document.descendants().filter(Node::is_element).map(describe).collect()
}

/// An element's depth, its name, its sorted attributes and its text.
fn describe(element: Node<'_, '_>) -> String {
    let mut attributes = Vec::new();
    for attribute in element.attributes() {
        let value = normalized(attribute.value());
        attributes.push(format!("{:?} {}={value}", attribute.namespace(), attribute.name()));
    }
    attributes.sort();

    let text: String =
        element.children().filter(Node::is_text).filter_map(|node| node.text()).collect();
    let depth = element.ancestors().count();
    format!("{depth} {:?} {attributes:?} {}", element.tag_name(), normalized(&text))
}

/// A value may change its spelling in case, in the zeros before a number, and in surrounding blanks.
fn normalized(value: &str) -> String {
    let parts: Vec<_> =
        value.trim().split('-').map(|part| part.trim_start_matches('0').to_lowercase()).collect();
    parts.join("-")
}
