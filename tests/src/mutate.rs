//! Seeded damage to documents.

use fastrand::Rng;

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

/// One change to the elements, attributes or text of a document, which stays well-formed.
pub fn structure(xml: &str, rng: &mut Rng) -> String {
    let document = roxmltree::Document::parse(xml).unwrap();
    let elements: Vec<_> = document.descendants().filter(roxmltree::Node::is_element).collect();
    let (node, other) =
        (elements[rng.usize(..elements.len())], elements[rng.usize(..elements.len())]);
    let (range, value) = (node.range(), VALUES[rng.usize(..VALUES.len())]);
    let attribute = rng.choice(node.attributes().collect::<Vec<_>>());
    let name_end = range.start + xml[range.clone()].find([' ', '/', '>']).unwrap();
    let name = &xml[range.start + 1..name_end];
    let is_root = node == document.root_element();
    let replace = |range: std::ops::Range<usize>, text: &str| {
        [&xml[..range.start], text, &xml[range.end..]].concat()
    };
    let append = |content: &str| match xml[range.clone()].strip_suffix("/>") {
        Some(tag) => replace(range.clone(), &format!("{tag}>{content}</{name}>")),
        None => replace(range.end - name.len() - 3..range.end - name.len() - 3, content),
    };
    let copy = if other == document.root_element() { "<stray/>" } else { &xml[other.range()] };
    let mutated = match (rng.u8(..12), attribute) {
        (0..=3, Some(attribute)) => replace(attribute.range_value(), value),
        (4, Some(attribute)) => replace(attribute.range(), ""),
        (5, _) => replace(
            name_end..name_end,
            [" stray=\"1\"", " xmlns:v=\"urn:v\" v:x=\"1\"", " xml:lang=\"en\""][rng.usize(..3)],
        ),
        (0 | 6, _) if !is_root => replace(range.clone(), ""),
        (1 | 7, _) if !is_root => replace(range.start..range.start, copy),
        (8, _) if !is_root => replace(range.start..range.start, "<v:x xmlns:v=\"urn:v\"/>"),
        (2 | 9, _) => {
            match node.first_child().filter(|_| node.children().all(|child| child.is_text())) {
                Some(text) => replace(text.range(), value),
                None => append(value),
            }
        }
        (10, _) => append(
            ["<v:x xmlns:v=\"urn:v\">t</v:x>", "<!--c-->", "<![CDATA[]]>", "&#32;"][rng.usize(..4)],
        ),
        _ => append(copy),
    };
    if roxmltree::Document::parse(&mutated).is_ok() { mutated } else { xml.into() }
}

/// One or two changes to the text, which may be anything afterwards.
pub fn bytes(xml: &str, rng: &mut Rng) -> Vec<u8> {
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
    let mut bytes = xml.as_bytes().to_vec();
    for _ in 0..rng.u8(1..3) {
        let at = rng.usize(..=bytes.len());
        let end = (at + rng.usize(..4)).min(bytes.len());
        match rng.u8(..10) {
            0 => bytes.truncate(at),
            1 => drop(bytes.splice(at..end, [rng.u8(..)])),
            2 | 3 => drop(bytes.drain(at..end)),
            _ => drop(bytes.splice(at..at, PIECES[rng.usize(..PIECES.len())].bytes())),
        }
    }
    bytes
}
