//! Seeded edits to the schemas of `random_schema`. The result is well-formed, but may not load.

use std::ops::Range;

use fastrand::Rng;
use roxmltree::{Document, Node};

// A list in one string has its choices separated by `|`. Some are wrong on purpose, or padded.
const TYPES: &str = "string|boolean|char|i1|i2|i4|int|i8|ui1|ui2|ui4|ui8|number|float|r8|r4|decimal|fixed.14.4|date|dateTime|dateTime.tz|time|time.tz|bin.hex|bin.base64|uuid|uri|id|idref|idrefs|nmtoken|nmtokens|entity|notation|ID|datetime| int";
const DEFAULTS: &str = "1|off||x y| 5 |2020-1-2|2020-01-02|true|AB|{00000000000000000000000000000001}|a:b|1e2|2020-01-02 03:04:05";
const ENUMERATIONS: &str =
    "on off 1.2 12 auto|12 1.2 off on|on off|on off off|on N/A| on off 1.2 12|On on off 1.2 12";

/// Datatypes, each with a default that is at the edge of what it takes.
const TYPED_DEFAULTS: &[(&str, &str)] = &[
    ("date", "2020-1-2"),
    ("date", "2020-01-02"),
    ("dateTime", "2020-1-02T03:04:05"),
    ("dateTime", "2020-01-02 03:04:05"),
    ("dateTime.tz", "2020-01-02 03:04:05"),
    ("dateTime.tz", "2020-01-02t03:04:05z"),
    ("time.tz", "03:04:05+20:00"),
    ("uuid", "{00000000000000000000000000000001}"),
    ("uuid", "(00000000-0000-0000-0000-000000000001)"),
    ("uri", "a:b"),
    ("uri", "a b"),
    ("uri", "http://["),
    ("char", " "),
    ("int", " +5 "),
    ("bin.hex", "AB CD"),
    ("bin.hex' dt:maxLength='1", "AB"),
    ("bin.base64", "QR=="),
    ("number", "1e300"),
    ("boolean", "true"),
    ("idref", "a"),
    ("notation", "a"),
    ("string", ""),
];

/// The rarer things that a declaration may hold.
const UNUSUAL_MEMBERS: &[&str] = &[
    "<description>d</description>",
    "<description><b/></description>",
    "<datatype dt:type='int'/>",
    "<extends type='e0'/>",
    "<v:x xmlns:v='urn:v'/>",
    "<!--c-->",
    "<AttributeType name='a1'/>",
    "<AttributeType name='k' dt:type='id'/><attribute type='k'/>",
    "<element xmlns:n='x-schema:s0.xml' type='n:e0' minOccurs='0'/>",
    "<element xmlns:n='x-schema:FDTDataTypesSchema.xml' type='n:Display' minOccurs='0'/>",
    "<attribute xmlns:n='x-schema:FDTDataTypesSchema.xml' type='n:tag'/>",
    "<attribute type='l'/><AttributeType name='l'/>",
];

/// An attribute of the XDR language, with the values to try for it.
struct Setting {
    name: &'static str,
    values: &'static str,
}

const TYPE: Setting = Setting { name: "dt:type", values: TYPES };
const VALUES: Setting = Setting { name: "dt:values", values: ENUMERATIONS };
const MIN_LENGTH: Setting = Setting { name: "dt:minLength", values: "0|1|3|+1|9" };
const MAX_LENGTH: Setting = Setting { name: "dt:maxLength", values: "0|4|9|4294967296" };
const MIN_OCCURS: Setting = Setting { name: "minOccurs", values: "0|1| 0" };
const MAX_OCCURS: Setting = Setting { name: "maxOccurs", values: "1|*|* " };
const DEFAULT: Setting = Setting { name: "default", values: DEFAULTS };
const REQUIRED: Setting = Setting { name: "required", values: "yes|no| yes" };
const ORDER: Setting = Setting { name: "order", values: "seq|one|many| seq" };

/// The settings to try on an XDR element of this name. One that is listed twice is tried more.
fn settings(tag: &str) -> &'static [Setting] {
    match tag {
        "Schema" => &[
            Setting { name: "name", values: "s0|s1|other|a b" },
            Setting { name: "id", values: "x" },
            Setting {
                name: "xmlns:u",
                values: "x-schema:gone.xml|x-schema:s0.xml|x-schema:s1.xml",
            },
        ],
        "AttributeType" => &[
            TYPE,
            VALUES,
            MIN_LENGTH,
            MAX_LENGTH,
            Setting { name: "dt:max", values: "5|x" },
            Setting { name: "dt:minExclusive", values: "0" },
            TYPE,
            DEFAULT,
            REQUIRED,
        ],
        "ElementType" => &[
            TYPE,
            VALUES,
            MIN_LENGTH,
            MAX_LENGTH,
            Setting { name: "model", values: "open|closed| open" },
            Setting { name: "content", values: "empty|textOnly|eltOnly|mixed" },
            ORDER,
        ],
        "attribute" => {
            &[REQUIRED, DEFAULT, Setting { name: "type", values: "a0|a1|o:a2|key| a3" }, TYPE]
        }
        "group" => &[MIN_OCCURS, MAX_OCCURS, ORDER],
        _ => &[MIN_OCCURS, MAX_OCCURS, Setting { name: "type", values: "e0|e1|e2|o:e1| e0" }, TYPE],
    }
}

/// One of the choices that `|` separates.
fn pick<'a>(choices: &'a str, rng: &mut Rng) -> &'a str {
    rng.choice(choices.split('|').collect::<Vec<_>>()).unwrap()
}

fn splice(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

/// Text to add to a schema. Either part may be empty.
#[derive(Default)]
struct Addition {
    /// Goes into the edited node.
    member: String,
    /// Goes to the top of the schema.
    declaration: String,
}

impl Addition {
    fn member(member: String) -> Self {
        Self { member, ..Self::default() }
    }

    fn declaration(declaration: String) -> Self {
        Self { declaration, ..Self::default() }
    }

    /// Something that suits an XDR element of this name.
    fn random(parent_tag: &str, rng: &mut Rng) -> Self {
        // Most of these collide with a name in the schema or in its generated code.
        let name = pick("new|new|E0|a0|e1|e2Parts|e3Content|e4Item|content|items|A1|key", rng);
        let element_type = format!("<ElementType name='{name}' content='empty'/>");
        match (parent_tag, rng.u8(..7)) {
            ("Schema", 0..4) => Self::declaration(element_type),
            ("Schema", 4) => Self::declaration(format!(
                "<AttributeType name='{name}' dt:type='enumeration' dt:values='x'/>"
            )),
            ("Schema", 5 | 6) | ("AttributeType", 0..3) => {
                let (datatype, default) = rng.choice(TYPED_DEFAULTS).unwrap();
                Self::declaration(format!(
                    "<AttributeType name='typed' dt:type='{datatype}' default='{default}'/>"
                ))
            }
            ("ElementType", 0) => Self {
                member: attribute_use(name),
                declaration: format!("<AttributeType name='{name}'/>"),
            },
            ("ElementType", 1) => {
                Self::member(attribute_use(pick("a0|a1|a2|a3|o:a0|o:a1|key|o:key", rng)))
            }
            ("ElementType" | "group", 2 | 3) => {
                Self { member: element_use(name, rng), declaration: element_type }
            }
            ("ElementType" | "group", 4 | 5) => {
                let declared = pick("e0|e1|e2|e3|o:e0|o:e1", rng);
                Self::member(element_use(declared, rng))
            }
            _ => Self::member(rng.choice(UNUSUAL_MEMBERS).unwrap().to_string()),
        }
    }
}

fn attribute_use(name: &str) -> String {
    format!("<attribute type='{name}'/>")
}

fn element_use(name: &str, rng: &mut Rng) -> String {
    let occurs = pick("| minOccurs='0'| minOccurs='0'| minOccurs='0' maxOccurs='*'", rng);
    format!("<element type='{name}'{occurs}/>")
}

/// The schema with a random addition to this node.
fn add_to(text: &str, node: Node<'_, '_>, rng: &mut Rng) -> String {
    let tag = node.tag_name().name();
    let Addition { member, declaration } = Addition::random(tag, rng);

    let children: Vec<_> = node.children().filter(Node::is_element).collect();
    let end = node.range().end;
    let edited = if let Some(sibling) = rng.choice(children) {
        let offset = if rng.bool() { sibling.range().start } else { sibling.range().end };
        splice(text, offset..offset, &member)
    } else if text[node.range()].ends_with("/>") {
        splice(text, end - "/>".len()..end, &format!(">{member}</{tag}>"))
    } else {
        let end_tag_start = end - "</>".len() - tag.len();
        splice(text, end_tag_start..end_tag_start, &member)
    };

    // The first line is the start tag of `Schema`.
    edited.replacen(">\n", &format!(">\n{declaration}"), 1)
}

/// Where this attribute of the node stands, or else the empty range where it can be put.
fn attribute_range(text: &str, node: Node<'_, '_>, name: &str) -> Range<usize> {
    match node.attributes().find(|attribute| &text[attribute.range_qname()] == name) {
        Some(attribute) => attribute.range(),
        None => {
            let name_end = node.range().start + "<".len() + node.tag_name().name().len();
            name_end..name_end
        }
    }
}

/// The schema with one edit. It is unchanged if the edit would not be well-formed.
pub fn edit(text: &str, rng: &mut Rng) -> String {
    let document = Document::parse(text).unwrap();
    let nodes: Vec<_> = document.descendants().filter(Node::is_element).collect();
    let node = if rng.u8(..15) == 0 { document.root_element() } else { rng.choice(nodes).unwrap() };
    let tag = node.tag_name().name();
    let setting = rng.choice(settings(tag)).unwrap();
    let setting_range = attribute_range(text, node, setting.name);

    let edited = match (rng.u8(..16), node.next_sibling_element()) {
        // Gives the import another prefix.
        (0, _) if tag == "Schema" => text.replace("xmlns:o=", "xmlns:p=").replace("\"o:", "\"p:"),
        (0, _) => splice(text, node.range(), ""),
        (1 | 2, Some(next)) => {
            let swapped = [&text[next.range()], &text[node.range()]].concat();
            splice(text, node.range().start..next.range().end, &swapped)
        }
        (3, _) if tag != "Schema" => {
            let order = pick("seq|one|many", rng);
            let group = format!("<group order='{order}'>{}</group>", &text[node.range()]);
            splice(text, node.range(), &group)
        }
        (4, _) => splice(text, setting_range, ""),
        (5..10, _) => add_to(text, node, rng),
        _ => {
            let attribute = format!(" {}='{}'", setting.name, pick(setting.values, rng));
            splice(text, setting_range, &attribute)
        }
    };
    if Document::parse(&edited).is_ok() { edited } else { text.into() }
}

/// The lines of `new` that `old` does not have, which show an edit in the message of a failure.
pub fn added_lines(old: &str, new: &str) -> String {
    let added: Vec<_> = new.lines().filter(|line| !old.contains(&format!("{line}\n"))).collect();
    added.join("\n")
}
