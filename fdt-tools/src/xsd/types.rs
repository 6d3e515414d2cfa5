//! XDR's datatypes as XSD simple types.

use fdt_xdr::datatype::{Datatype, Kind};

use super::node::Node;

/// A floating-point number other than `INF` and `NaN`.
const FINITE: &str = r"[+\-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+\-]?[0-9]+)?";
const HEX: &str = "[0-9A-Fa-f]";
const DAY: &str = r"[0-9]{4}-[0-9]{2}-[0-9]{2}";
const CLOCK: &str = r"([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}(\.[0-9]+)?";
const ZONE: &str = r"(Z|[+\-][0-9]{2}:[0-9]{2})?";
/// A date whose month or day has one digit. XDR takes it, and `xs:date` does not.
const UNPADDED_DAY: &str = r"[0-9]{4}-([1-9]-(0?[1-9]|[12][0-9]|3[01])|(0[1-9]|1[0-2])-[1-9])";

/// The furthest that XSD lets a time zone be from UTC.
const MAX_ZONE_OFFSET: &str = "14:00";
/// The digits of a decimal that every XSD validator must support.
const MAX_DECIMAL_DIGITS: usize = 18;

/// A facet is one condition of a restriction.
fn facet(name: &str, value: impl AsRef<str>) -> Node {
    Node::new(name).with("value", value)
}

fn restriction(base: &str, facets: impl IntoIterator<Item = Node>) -> Node {
    Node::new("simpleType")
        .child(Node::new("restriction").with("base", format!("xs:{base}")).children(facets))
}

fn built_in(base: &str) -> Node {
    restriction(base, [])
}

fn patterned(base: &str, pattern: &str) -> Node {
    restriction(base, [facet("pattern", pattern)])
}

fn only_empty(base: &str) -> Node {
    restriction(base, [facet("length", "0")])
}

fn union(members: impl IntoIterator<Item = Node>) -> Node {
    Node::new("simpleType").child(Node::new("union").children(members))
}

/// Lets a type take no text at all. In XDR, an empty text-only element is valid whatever its type.
pub(super) fn or_empty(simple_type: Node, datatype: &Datatype) -> Node {
    if datatype.check("").is_ok() {
        return simple_type;
    }
    let base = if datatype.kind == Kind::String { "string" } else { "token" };
    union([simple_type, only_empty(base)])
}

/// What the [`simple_type`] of a datatype fails to say.
pub(super) fn loss(datatype: &Datatype) -> Option<&'static str> {
    match datatype.kind {
        Kind::Notation | Kind::Uri => Some("XSD has its own rules for `uri` and `notation` values"),
        _ => None,
    }
}

pub(super) fn simple_type(datatype: &Datatype) -> Node {
    let has_limits = datatype.has_length_limits();
    match datatype.kind {
        Kind::String => limited_by_facets("string", datatype),
        Kind::Base64 => limited_by_facets("base64Binary", datatype),
        Kind::Hex if has_limits => limited_by_facets("hexBinary", datatype),
        _ if has_limits => limited_by_pattern(datatype),
        _ => unlimited(datatype),
    }
}

/// Restricts `base` with the facets `minLength` and `maxLength`. That suits the types whose length
/// XSD measures as XDR does.
fn limited_by_facets(base: &str, datatype: &Datatype) -> Node {
    let mut facets = Vec::new();
    if let Some(min) = datatype.min_length {
        facets.push(facet("minLength", min.to_string()));
    }
    if let Some(max) = datatype.max_length {
        facets.push(facet("maxLength", max.to_string()));
    }
    let limited = restriction(base, facets);

    // In XDR, an empty value is never too short.
    if datatype.min_length.is_some() { union([limited, only_empty(base)]) } else { limited }
}

/// Limits the length of a type with a pattern. XDR counts the characters of any type, which XSD can
/// do in no other way.
fn limited_by_pattern(datatype: &Datatype) -> Node {
    let min = datatype.min_length.unwrap_or(0);
    let max = datatype.max_length.map(|max| max.to_string()).unwrap_or_default();
    let length = facet("pattern", format!(".{{{min},{max}}}"));
    Node::new("simpleType").child(Node::new("restriction").child(unlimited(datatype)).child(length))
}

/// The type without its length limits.
fn unlimited(datatype: &Datatype) -> Node {
    match datatype.kind {
        Kind::Boolean => built_in("boolean"),
        // One blank is a valid `char`. Around any other character, blanks do not count.
        Kind::Char => patterned("string", r" |\s*\S\s*"),
        Kind::Enumeration => {
            restriction("token", datatype.values.iter().map(|value| facet("enumeration", value)))
        }
        Kind::I1 => built_in("byte"),
        Kind::I2 => built_in("short"),
        Kind::I4 | Kind::Int => built_in("int"),
        Kind::I8 => built_in("long"),
        Kind::Ui1 => without_sign("unsignedByte"),
        Kind::Ui2 => without_sign("unsignedShort"),
        Kind::Ui4 => without_sign("unsignedInt"),
        Kind::Ui8 => without_sign("unsignedLong"),
        Kind::Number | Kind::Float | Kind::R8 => finite("double", "1.7976931348623157e308"),
        Kind::R4 => finite("float", "3.4028235e38"),
        Kind::Decimal => built_in("decimal"),
        Kind::Fixed => {
            restriction("decimal", [facet("totalDigits", "18"), facet("fractionDigits", "4")])
        }
        Kind::Date => union([patterned("date", DAY), patterned("token", UNPADDED_DAY)]),
        Kind::DateTime => date_with_optional_time(""),
        Kind::DateTimeTz => date_with_optional_time(ZONE),
        Kind::Time => patterned("time", CLOCK),
        Kind::TimeTz => patterned("time", &format!("{CLOCK}{ZONE}")),
        // `xs:hexBinary` takes no blanks between digits.
        Kind::Hex => {
            union([built_in("hexBinary"), patterned("token", &format!("({HEX} ?{HEX} ?)*"))])
        }
        Kind::Uuid => uuid(),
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

fn without_sign(base: &str) -> Node {
    patterned(base, "[0-9]+")
}

fn finite(base: &str, max: &str) -> Node {
    let facets = [
        facet("pattern", FINITE),
        facet("minInclusive", format!("-{max}")),
        facet("maxInclusive", max),
    ];
    restriction(base, facets)
}

/// `zone` is the pattern of what may follow the date or the time.
fn date_with_optional_time(zone: &str) -> Node {
    union([
        patterned("dateTime", &format!("{DAY}T{CLOCK}{zone}")),
        patterned("date", &format!("{DAY}{zone}")),
        patterned("token", &format!("{UNPADDED_DAY}(T{CLOCK})?{zone}")),
    ])
}

/// The type of a UUID: with or without hyphens, and bare, in braces or in parentheses.
fn uuid() -> Node {
    let digits = format!("({HEX}{{8}}-{HEX}{{4}}-{HEX}{{4}}-{HEX}{{4}}-{HEX}{{12}}|{HEX}{{32}})");
    let patterns = [
        facet("pattern", &digits),
        facet("pattern", format!(r"\{{{digits}\}}")),
        facet("pattern", format!(r"\({digits}\)")),
    ];
    restriction("token", patterns)
}

/// A default as XSD can have it. One that its type refuses there would spoil the whole schema.
pub(super) fn default_value(datatype: &Datatype, as_written: &str) -> Option<String> {
    let is_usable =
        |text: &str| datatype.check(text).is_ok() && !xsd_may_refuse(datatype.kind, text);

    let canonical = datatype.canonical(as_written);
    if is_usable(&canonical) {
        return Some(canonical);
    }
    // A length limit counts characters, so it can forbid the canonical spelling of a number.
    if datatype.kind.is_numeric() && is_usable(as_written) {
        return Some(as_written.to_owned());
    }
    None
}

/// Whether a value that is valid in XDR may be invalid in XSD.
fn xsd_may_refuse(kind: Kind, text: &str) -> bool {
    match kind {
        Kind::Uri => {
            let first_segment = text.split(['/', '?']).next().unwrap_or_default();
            let has_bad_scheme =
                first_segment.contains(':') && !first_segment.starts_with(char::is_alphabetic);
            text.contains(['%', '[', ']', '#']) || has_bad_scheme
        }
        Kind::DateTimeTz | Kind::TimeTz => {
            let Some((_, offset)) = text.rsplit_once(['+', '-']) else { return false };
            let is_offset = offset.len() == "hh:mm".len() && offset.contains(':');
            is_offset && offset > MAX_ZONE_OFFSET
        }
        Kind::Decimal => text.bytes().filter(u8::is_ascii_digit).count() > MAX_DECIMAL_DIGITS,
        _ => false,
    }
}
