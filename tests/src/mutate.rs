//! Seeded damage to documents.

use std::ops::Range;

use fastrand::Rng;
use roxmltree::{Document, Node};

/// Values at the edges of the datatypes, on either side.
const VALUES: &[&str] = &[
    "",
    " ",
    "0",
    "1",
    "-1",
    "+1",
    "007",
    " 5 ",
    "255",
    "256",
    "65536",
    "4294967296",
    "-129",
    "1.5",
    "1.",
    ".5",
    "1e2",
    "1,5",
    "NaN",
    "true",
    "True",
    "a",
    "a b",
    "a:b",
    "ab",
    "AB CD",
    "abc",
    "QQ==",
    "off",
    "final",
    "ä",
    "2020-02-29",
    "2021-02-29",
    "2020-2-3",
    "2020-02-03T04:05:06",
    "2020-02-03T04:05:06.5+01:00",
    "04:05:06",
    "04:05:06Z",
    "24:00:00",
    "0a1b2c3d-0000-4000-8000-00000000abcd",
    "{0A1B2C3D-0000-4000-8000-00000000ABCD}",
    "0A1B2C3D00004000800000000000ABCD",
    "i0",
];

/// Attributes that no schema declares.
const STRAY_ATTRIBUTES: [&str; 3] =
    [" stray=\"1\"", " xmlns:v=\"urn:v\" v:x=\"1\"", " xml:lang=\"en\""];

/// Content that is neither a declared child nor plain text.
const UNUSUAL_CONTENT: [&str; 4] =
    ["<v:x xmlns:v=\"urn:v\">t</v:x>", "<!--c-->", "<![CDATA[]]>", "&#32;"];

/// Pieces of markup, and characters that XML restricts.
const PIECES: &[&str] = &[
    "<",
    ">",
    "/",
    "\"",
    "'",
    "&",
    "=",
    ":",
    " ",
    "\0",
    "\x01",
    "\r",
    "é",
    "\u{FFFF}",
    "×",
    "-",
    "1",
    "&amp;",
    "&#0;",
    "&#x41;",
    "&#xD800;",
    "&x;",
    "]]>",
    "<!--",
    "-->",
    "<!--a--b-->",
    "<![CDATA[",
    "<?",
    "?>",
    "<?a b?>",
    "<?xml version=\"1.0\"?>",
    "<a>",
    "</a>",
    "<a/>",
    " a=\"1\"",
    " p:a=\"1\"",
    " xmlns:p=\"u\"",
    " xmlns:q=\"u\" q:a=\"1\" xmlns:r=\"u\" r:a=\"2\"",
    " xmlns=\"\"",
    " xmlns:xml=\"u\"",
];

/// An element to change. Each method returns the whole document with one change.
struct Target<'a> {
    xml: &'a str,
    element: Node<'a, 'a>,
}

impl Target<'_> {
    /// Where the name ends in the start tag.
    fn name_end(&self) -> usize {
        let range = self.element.range();
        range.start + self.xml[range].find([' ', '/', '>']).unwrap()
    }

    fn replace(&self, range: Range<usize>, text: &str) -> String {
        [&self.xml[..range.start], text, &self.xml[range.end..]].concat()
    }

    fn insert(&self, offset: usize, text: &str) -> String {
        self.replace(offset..offset, text)
    }

    fn insert_before(&self, sibling: &str) -> String {
        self.insert(self.element.range().start, sibling)
    }

    fn append(&self, content: &str) -> String {
        let range = self.element.range();
        let name = &self.xml[range.start + 1..self.name_end()];
        let end_tag = format!("</{name}>");
        match self.xml[range.clone()].strip_suffix("/>") {
            Some(start_tag) => self.replace(range, &format!("{start_tag}>{content}{end_tag}")),
            None => self.insert(range.end - end_tag.len(), content),
        }
    }

    /// Replaces the text of an element that holds only text, and adds text to any other.
    fn set_text(&self, text: &str) -> String {
        if let Some(old_text) = self.element.first_child()
            && self.element.children().all(|child| child.is_text())
        {
            return self.replace(old_text.range(), text);
        }
        self.append(text)
    }
}

/// One change to the elements, attributes or text of a document, which stays well-formed.
pub fn structure(xml: &str, rng: &mut Rng) -> String {
    let document = Document::parse(xml).unwrap();
    let elements: Vec<_> = document.descendants().filter(Node::is_element).collect();
    let element = elements[rng.usize(..elements.len())];
    let copied = elements[rng.usize(..elements.len())];
    let value = VALUES[rng.usize(..VALUES.len())];
    let attribute = rng.choice(element.attributes().collect::<Vec<_>>());

    let target = Target { xml, element };
    let is_root = element == document.root_element();
    let copy = if copied == document.root_element() { "<stray/>" } else { &xml[copied.range()] };
    // A number whose change does not suit this element falls through to a later arm.
    let mutated = match (rng.u8(..12), attribute) {
        (0..=3, Some(attribute)) => target.replace(attribute.range_value(), value),
        (4, Some(attribute)) => target.replace(attribute.range(), ""),
        (5, _) => target.insert(target.name_end(), rng.choice(STRAY_ATTRIBUTES).unwrap()),
        (0 | 6, _) if !is_root => target.replace(element.range(), ""),
        (1 | 7, _) if !is_root => target.insert_before(copy),
        (8, _) if !is_root => target.insert_before("<v:x xmlns:v=\"urn:v\"/>"),
        (2 | 9, _) => target.set_text(value),
        (10, _) => target.append(rng.choice(UNUSUAL_CONTENT).unwrap()),
        _ => target.append(copy),
    };
    if Document::parse(&mutated).is_ok() { mutated } else { xml.into() }
}

/// One or two changes to the text, which may be anything afterwards.
pub fn bytes(xml: &str, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = xml.as_bytes().to_vec();
    for _ in 0..rng.u8(1..3) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..4)).min(bytes.len());
        match rng.u8(..10) {
            0 => bytes.truncate(start),
            1 => {
                bytes.splice(start..end, [rng.u8(..)]);
            }
            2 | 3 => {
                bytes.drain(start..end);
            }
            _ => {
                let piece = PIECES[rng.usize(..PIECES.len())];
                bytes.splice(start..start, piece.bytes());
            }
        }
    }
    bytes
}
