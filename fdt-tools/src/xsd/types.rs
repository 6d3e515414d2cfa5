//! XDR's datatypes as XSD simple types.

use fdt_xdr::datatype::{Datatype, Kind};

use super::node::Node;

const FINITE: &str = r"[+\-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+\-]?[0-9]+)?";
const HEX: &str = "[0-9A-Fa-f]";
const DAY: &str = r"[0-9]{4}-[0-9]{2}-[0-9]{2}";
const CLOCK: &str = r"([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}(\.[0-9]+)?";
const ZONE: &str = r"(Z|[+\-][0-9]{2}:[0-9]{2})?";
const UNPADDED_DAY: &str = r"[0-9]{4}-([1-9]-(0?[1-9]|[12][0-9]|3[01])|(0[1-9]|1[0-2])-[1-9])";

fn facet(name: &'static str, value: impl AsRef<str>) -> Node {
    Node::new(name).with("value", value)
}

fn restriction(base: &str, facets: impl IntoIterator<Item = Node>) -> Node {
    Node::new("simpleType")
        .child(Node::new("restriction").with("base", format!("xs:{base}")).children(facets))
}

fn patterned(base: &str, pattern: &str) -> Node {
    restriction(base, [facet("pattern", pattern)])
}

fn union(members: impl IntoIterator<Item = Node>) -> Node {
    Node::new("simpleType").child(Node::new("union").children(members))
}

/// An empty text-only element is valid, whatever its type.
pub(super) fn or_empty(node: Node, datatype: &Datatype) -> Node {
    if datatype.check("").is_ok() {
        return node;
    }
    union([
        node,
        restriction(
            if datatype.kind == Kind::String { "string" } else { "token" },
            [facet("length", "0")],
        ),
    ])
}

/// The type, and what it fails to say.
pub(super) fn simple_type(datatype: &Datatype) -> (Node, Option<&'static str>) {
    let lengths = || {
        [("minLength", datatype.min_length), ("maxLength", datatype.max_length)]
            .into_iter()
            .filter_map(|(name, length)| Some(facet(name, length?.to_string())))
    };
    let measured = match datatype.kind {
        Kind::String => Some("string"),
        Kind::Hex if datatype.has_length_limits() => Some("hexBinary"),
        Kind::Base64 => Some("base64Binary"),
        _ => None,
    };
    if let Some(base) = measured {
        // An empty value is never too short.
        let empty = datatype.min_length.map(|_| restriction(base, [facet("length", "0")]));
        return (
            empty
                .into_iter()
                .fold(restriction(base, lengths()), |node, empty| union([node, empty])),
            None,
        );
    }
    let node = unmeasured(datatype);
    let loss = match datatype.kind {
        Kind::Notation | Kind::Uri => Some("XSD has its own rules for `uri` and `notation` values"),
        _ => None,
    };
    if !datatype.has_length_limits() {
        return (node, loss);
    }
    // XDR counts the characters of any type, which XSD can do only with a pattern.
    let count = format!(
        ".{{{},{}}}",
        datatype.min_length.unwrap_or(0),
        datatype.max_length.map(|max| max.to_string()).unwrap_or_default()
    );
    (
        Node::new("simpleType")
            .child(Node::new("restriction").child(node).child(facet("pattern", count))),
        loss,
    )
}

fn unmeasured(datatype: &Datatype) -> Node {
    let built_in = |base| restriction(base, []);
    let unsigned = |base| patterned(base, "[0-9]+");
    let dates = |time: String, zone: &str| {
        let unpadded = patterned("token", &format!("{UNPADDED_DAY}({time})?{zone}"));
        let with_time =
            (!time.is_empty()).then(|| patterned("dateTime", &format!("{DAY}{time}{zone}")));
        union(with_time.into_iter().chain([patterned("date", &format!("{DAY}{zone}")), unpadded]))
    };
    let finite = |base, max: &str| {
        restriction(
            base,
            [
                facet("pattern", FINITE),
                facet("minInclusive", format!("-{max}")),
                facet("maxInclusive", max),
            ],
        )
    };
    match datatype.kind {
        Kind::Boolean => built_in("boolean"),
        // A blank is a value of its own, and around any other it does not count.
        Kind::Char => patterned("string", r" |\s*\S\s*"),
        Kind::Enumeration => {
            restriction("token", datatype.values.iter().map(|value| facet("enumeration", value)))
        }
        Kind::I1 => built_in("byte"),
        Kind::I2 => built_in("short"),
        Kind::I4 | Kind::Int => built_in("int"),
        Kind::I8 => built_in("long"),
        Kind::Ui1 => unsigned("unsignedByte"),
        Kind::Ui2 => unsigned("unsignedShort"),
        Kind::Ui4 => unsigned("unsignedInt"),
        Kind::Ui8 => unsigned("unsignedLong"),
        Kind::Number | Kind::Float | Kind::R8 => finite("double", "1.7976931348623157e308"),
        Kind::R4 => finite("float", "3.4028235e38"),
        Kind::Decimal => built_in("decimal"),
        Kind::Fixed => {
            restriction("decimal", [facet("totalDigits", "18"), facet("fractionDigits", "4")])
        }
        Kind::Date => union([patterned("date", DAY), patterned("token", UNPADDED_DAY)]),
        Kind::DateTime => dates(format!("T{CLOCK}"), ""),
        Kind::DateTimeTz => dates(format!("T{CLOCK}"), ZONE),
        Kind::Time => patterned("time", CLOCK),
        Kind::TimeTz => patterned("time", &format!("{CLOCK}{ZONE}")),
        // `xs:hexBinary` takes no blanks between digits.
        Kind::Hex => {
            union([built_in("hexBinary"), patterned("token", &format!("({HEX} ?{HEX} ?)*"))])
        }
        Kind::Uuid => {
            let digits =
                format!("({HEX}{{8}}-{HEX}{{4}}-{HEX}{{4}}-{HEX}{{4}}-{HEX}{{12}}|{HEX}{{32}})");
            restriction(
                "token",
                [digits.clone(), format!(r"\{{{digits}\}}"), format!(r"\({digits}\)")]
                    .map(|pattern| facet("pattern", pattern)),
            )
        }
        Kind::Uri => restriction("anyURI", [facet("minLength", "1")]),
        Kind::Id => built_in("ID"),
        Kind::Idref => built_in("IDREF"),
        Kind::Idrefs => built_in("IDREFS"),
        Kind::Nmtoken => built_in("NMTOKEN"),
        Kind::Nmtokens => built_in("NMTOKENS"),
        Kind::Entity => built_in("ENTITY"),
        Kind::Entities => built_in("ENTITIES"),
        Kind::Notation => built_in("NCName"),
        Kind::String | Kind::Base64 => built_in("string"),
    }
}

/// A default as XSD can have it. One that its type refuses there would spoil the whole schema.
pub(super) fn default(datatype: &Datatype, text: &str) -> Option<String> {
    let is_foreign = |text: &str| match datatype.kind {
        Kind::Uri => {
            text.contains(['%', '[', ']', '#'])
                || text.split(['/', '?']).next().is_some_and(|start| {
                    start.contains(':') && !start.starts_with(char::is_alphabetic)
                })
        }
        Kind::DateTimeTz | Kind::TimeTz => text
            .rsplit_once(['+', '-'])
            .is_some_and(|(_, zone)| zone.len() == 5 && zone.contains(':') && zone > "14:00"),
        Kind::Decimal => text.bytes().filter(u8::is_ascii_digit).count() > 18,
        _ => false,
    };
    // A length limit counts characters, so it can forbid the canonical spelling.
    let as_written = datatype.kind.is_numeric().then(|| text.to_owned());
    let mut spellings = [datatype.canonical(text)].into_iter().chain(as_written);
    spellings.find(|text| datatype.check(text).is_ok() && !is_foreign(text))
}
