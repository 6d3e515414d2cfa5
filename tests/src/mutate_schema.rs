//! Seeded edits to the schemas of `random_schema`. The result is well-formed, but may not load.

use std::ops::Range;

use fastrand::Rng;
use roxmltree::{Document, Node};

const TYPES: &str = "string|boolean|char|i1|i2|i4|int|i8|ui1|ui2|ui4|ui8|number|float|r8|r4|decimal|fixed.14.4|date|dateTime|dateTime.tz|time|time.tz|bin.hex|bin.base64|uuid|uri|id|idref|idrefs|nmtoken|nmtokens|entity|notation|ID|datetime| int";
const DEFAULTS: &str = "1|off||x y| 5 |2020-1-2|2020-01-02|true|AB|{00000000000000000000000000000001}|a:b|1e2|2020-01-02 03:04:05";
const TYPED_DEFAULTS: &str = "date=>2020-1-2|date=>2020-01-02|dateTime=>2020-1-02T03:04:05|dateTime=>2020-01-02 03:04:05|dateTime.tz=>2020-01-02 03:04:05|dateTime.tz=>2020-01-02t03:04:05z|time.tz=>03:04:05+20:00|uuid=>{00000000000000000000000000000001}|uuid=>(00000000-0000-0000-0000-000000000001)|uri=>a:b|uri=>a b|uri=>http://[|char=> |int=> +5 |bin.hex=>AB CD|bin.hex' dt:maxLength='1=>AB|bin.base64=>QR==|number=>1e300|boolean=>true|idref=>a|notation=>a|string=>";
const OCCURRENCE: [(&str, &str); 2] = [("minOccurs", "0|1| 0"), ("maxOccurs", "1|*|* ")];
const REQUIRED: (&str, &str) = ("required", "yes|no| yes");
const ORDER: (&str, &str) = ("order", "seq|one|many| seq");

/// For each kind of node, its attributes with the values to try.
fn settings(kind: &str) -> Vec<(&'static str, &'static str)> {
    let facets = [
        ("dt:type", TYPES),
        (
            "dt:values",
            "on off 1.2 12 auto|12 1.2 off on|on off|on off off|on N/A| on off 1.2 12|On on off 1.2 12",
        ),
        ("dt:minLength", "0|1|3|+1|9"),
        ("dt:maxLength", "0|4|9|4294967296"),
        ("dt:max", "5|x"),
        ("dt:minExclusive", "0"),
    ];
    match kind {
        "Schema" => vec![
            ("name", "s0|s1|other|a b"),
            ("id", "x"),
            ("xmlns:u", "x-schema:gone.xml|x-schema:s0.xml|x-schema:s1.xml"),
        ],
        "AttributeType" => [&facets[..], &[facets[0], ("default", DEFAULTS), REQUIRED]].concat(),
        "ElementType" => [
            &facets[..4],
            &[("model", "open|closed| open"), ("content", "empty|textOnly|eltOnly|mixed"), ORDER],
        ]
        .concat(),
        "attribute" => {
            vec![REQUIRED, ("default", DEFAULTS), ("type", "a0|a1|o:a2|key| a3"), facets[0]]
        }
        "group" => [&OCCURRENCE[..], &[ORDER]].concat(),
        _ => [&OCCURRENCE[..], &[("type", "e0|e1|e2|o:e1| e0"), facets[0]]].concat(),
    }
}

fn pick<'o>(options: &'o str, rng: &mut Rng) -> &'o str {
    rng.choice(options.split('|').collect::<Vec<_>>()).unwrap()
}

fn splice(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

/// Something to put into a node, and the global declaration that it needs.
fn addition(parent: &str, rng: &mut Rng) -> (String, String) {
    let name = pick("new|new|E0|a0|e1|e2Parts|e3Content|e4Item|content|items|A1|key", rng);
    let child = |name: &str, rng: &mut Rng| {
        format!(
            "<element type='{name}'{}/>",
            pick("| minOccurs='0'| minOccurs='0'| minOccurs='0' maxOccurs='*'", rng)
        )
    };
    let attribute = |name: &str| format!("<attribute type='{name}'/>");
    let element_type = format!("<ElementType name='{name}' content='empty'/>");
    match (parent, rng.u8(..7)) {
        ("Schema", 0..4) => (String::new(), element_type),
        ("Schema", 5 | 6) | ("AttributeType", 0..3) => {
            let (kind, default) = pick(TYPED_DEFAULTS, rng).rsplit_once("=>").unwrap();
            (
                String::new(),
                format!("<AttributeType name='typed' dt:type='{kind}' default='{default}'/>"),
            )
        }
        ("Schema", 4) => (
            String::new(),
            format!("<AttributeType name='{name}' dt:type='enumeration' dt:values='x'/>"),
        ),
        ("ElementType", 0) => (attribute(name), format!("<AttributeType name='{name}'/>")),
        ("ElementType", 1) => {
            (attribute(pick("a0|a1|a2|a3|o:a0|o:a1|key|o:key", rng)), String::new())
        }
        ("ElementType" | "group", 2 | 3) => (child(name, rng), element_type),
        ("ElementType" | "group", 4 | 5) => {
            (child(pick("e0|e1|e2|e3|o:e0|o:e1", rng), rng), String::new())
        }
        _ => {
            let others = "<description>d</description>|<description><b/></description>|<datatype dt:type='int'/>|<extends type='e0'/>|<v:x xmlns:v='urn:v'/>|<!--c-->|<AttributeType name='a1'/>|<AttributeType name='k' dt:type='id'/><attribute type='k'/>|<element xmlns:n='x-schema:s0.xml' type='n:e0' minOccurs='0'/>|<element xmlns:n='x-schema:FDTDataTypesSchema.xml' type='n:Display' minOccurs='0'/>|<attribute xmlns:n='x-schema:FDTDataTypesSchema.xml' type='n:tag'/>|<attribute type='l'/><AttributeType name='l'/>";
            (pick(others, rng).into(), String::new())
        }
    }
}

fn insert(text: &str, node: Node<'_, '_>, rng: &mut Rng) -> String {
    let (kind, range) = (node.tag_name().name(), node.range());
    let (member, declaration) = addition(kind, rng);
    let edited = match rng.choice(node.children().filter(Node::is_element).collect::<Vec<_>>()) {
        Some(sibling) => {
            let at = if rng.bool() { sibling.range().start } else { sibling.range().end };
            splice(text, at..at, &member)
        }
        None if text[range.clone()].ends_with("/>") => {
            splice(text, range.end - 2..range.end, &format!(">{member}</{kind}>"))
        }
        None => splice(text, range.end - kind.len() - 3..range.end - kind.len() - 3, &member),
    };
    edited.replacen(">\n", &format!(">\n{declaration}"), 1)
}

/// One edit.
pub fn edit(text: &str, rng: &mut Rng) -> String {
    let document = Document::parse(text).unwrap();
    let nodes: Vec<_> = document.descendants().filter(Node::is_element).collect();
    let node = if rng.u8(..15) == 0 { nodes[0] } else { rng.choice(nodes).unwrap() };
    let (kind, range) = (node.tag_name().name(), node.range());
    let (name, values) = rng.choice(settings(kind)).unwrap();
    let present = node
        .attributes()
        .find(|attribute| &text[attribute.range_qname()] == name)
        .map(|found| found.range());
    let after_name = range.start + 1 + kind.len();
    let edited = match (rng.u8(..16), node.next_sibling_element()) {
        (0, _) if kind == "Schema" => text.replace("xmlns:o=", "xmlns:p=").replace("\"o:", "\"p:"),
        (0, _) => splice(text, range, ""),
        (1 | 2, Some(next)) => splice(
            text,
            range.start..next.range().end,
            &[&text[next.range()], &text[range]].concat(),
        ),
        (3, _) if kind != "Schema" => splice(
            text,
            range.clone(),
            &format!("<group order='{}'>{}</group>", pick("seq|one|many", rng), &text[range]),
        ),
        (4, _) => splice(text, present.unwrap_or(after_name..after_name), ""),
        (5..10, _) => insert(text, node, rng),
        _ => splice(
            text,
            present.unwrap_or(after_name..after_name),
            &format!(" {name}='{}'", pick(values, rng)),
        ),
    };
    if Document::parse(&edited).is_ok() { edited } else { text.into() }
}
