//! From the element of a variable or an item to a [`Variable`].

use std::str::FromStr;

use fdt_xdr::datatype::binary::decode_hex;
use fdt_xdr::datatype::temporal::parse_date_time;

use super::value::Value;
use super::variable::{Range, Variable};
use crate::AnyElement;
use crate::base::data_types::EnumeratorEntry;

/// Parameter documents and item lists have different names for the elements of ranges.
struct RangeNames {
    list: &'static str,
    range: &'static str,
    min: &'static str,
    max: &'static str,
}

const VARIABLE_RANGES: RangeNames =
    RangeNames { list: "Ranges", range: "Range", min: "LowerRange", max: "UpperRange" };
const ITEM_RANGES: RangeNames = RangeNames {
    list: "RangeDescriptions",
    range: "RangeDescription",
    min: "LowerRangeDescription",
    max: "UpperRangeDescription",
};

/// The variable that an element is, without its groups.
pub(super) fn variable(element: &AnyElement) -> Option<Variable> {
    // The holder is the element around the value, and has the access rights.
    let (holder, names) = match element.name.local() {
        "DtmVariable" => (child(element, "Value"), VARIABLE_RANGES),
        "DtmItem" | "DtmItemInfo" => (Some(element), ITEM_RANGES),
        _ => return None,
    };
    let variant = holder.and_then(|holder| child(holder, "Variant"));
    let ranges: Vec<_> = listed(element, names.list, names.range).collect();

    let stated_type = variant.and_then(|variant| parsed(variant, "dataType"));
    let displayed = || display_string(holder?).map(Value::Display);
    Some(Variable {
        groups: Vec::new(),
        name: text(element, "name").or_else(|| text(element, "id")).unwrap_or_default(),
        label: text(element, "label").or_else(|| text(element, "descriptor")),
        value: variant.and_then(value_in).or_else(displayed),
        data_type: stated_type.or_else(|| parsed(element, "dataType")),
        bit_length: variant.and_then(bit_length),
        unit: unit(element, &ranges),
        ranges: ranges.iter().map(|element| range(element, &names)).collect(),
        choices: choices(element, variant),
        is_readable: holder.and_then(|holder| flag(holder, "readAccess")),
        is_writable: holder.and_then(|holder| flag(holder, "writeAccess")),
    })
}

/// The length of a variable in bits. A length of 0 counts as none.
fn bit_length(variant: &AnyElement) -> Option<u64> {
    let bits = parsed::<u64>(variant, "bitLength").filter(|&bits| bits > 0);
    let bytes = parsed::<u32>(variant, "byteLength").filter(|&bytes| bytes > 0);
    bits.or(bytes.map(|bytes| 8 * u64::from(bytes)))
}

/// The unit of the variable itself, or else of the first of its ranges that has one.
fn unit(variable: &AnyElement, ranges: &[&AnyElement]) -> Option<String> {
    children(variable, "Unit")
        .chain(children(variable, "UnitDescription"))
        .chain(ranges.iter().filter_map(|range| child(range, "Unit")))
        .find_map(unit_name)
}

fn unit_name(unit: &AnyElement) -> Option<String> {
    let name = match entries(unit).next() {
        Some(entry) => entry.name,
        None => value_in(unit)?.to_string(),
    };
    if name.is_empty() { None } else { Some(name) }
}

fn range(element: &AnyElement, names: &RangeNames) -> Range {
    Range { min: range_end(element, names.min), max: range_end(element, names.max) }
}

fn range_end(range: &AnyElement, name: &str) -> Option<Value> {
    match value_in(child(range, name)?)? {
        Value::Text(text) if text.is_empty() => None,
        // Some DTMs write the numbers of a range as strings.
        Value::Text(text) => match text.trim().parse() {
            Ok(number) => Some(Value::Number(number)),
            Err(_) => Some(Value::Text(text)),
        },
        other => Some(other),
    }
}

/// A variable lists its choices beside its value, and an item in the description of its value.
fn choices(variable: &AnyElement, variant: Option<&AnyElement>) -> Vec<EnumeratorEntry> {
    let mut owners = Vec::new();
    if let Some(variant) = variant {
        owners.extend(variant.elements());
    }
    if let Some(description) = child(variable, "ValueDescription") {
        owners.extend(child(description, "PossibleEnumerations"));
    }

    owners
        .into_iter()
        .flat_map(AnyElement::elements)
        .filter(|list| list.name.local().ends_with("Entries"))
        .flat_map(entries)
        .collect()
}

/// The value that a child of this element holds.
fn value_in(parent: &AnyElement) -> Option<Value> {
    parent.elements().find_map(value)
}

/// The value that an element holds. `None` if it is not of a kind that holds one.
fn value(element: &AnyElement) -> Option<Value> {
    // Lenient mode lets through a value that is not of its type. That is given as text.
    let parsed_or_text = |attribute, parse: fn(&str) -> Option<Value>| {
        let text = element.attribute(attribute)?;
        Some(parse(text.trim()).unwrap_or_else(|| text.into()))
    };
    match element.name.local() {
        "NumberData" => parsed_or_text("number", |text| text.parse().ok().map(Value::Number)),
        "StringData" => text(element, "string").map(Value::Text),
        "TimeData" => parsed_or_text("time", |text| parse_date_time(text).map(Value::Time)),
        "BinaryVariable" => parsed_or_text("binData", |text| decode_hex(text).map(Value::Bytes)),
        "EnumeratorVariable" => entries(child(element, "Variable")?).next().map(Value::Enumerator),
        "BitEnumeratorVariable" => {
            let bits = listed(element, "BitVariable", "EnumeratorEntry").filter_map(entry);
            Some(Value::Bits(bits.collect()))
        }
        "StructuredVariable" => Some(structure(element)),
        _ => None,
    }
}

fn structure(element: &AnyElement) -> Value {
    let hex = child(element, "BinaryVariable").and_then(|binary| binary.attribute("binData"));
    let bytes = hex.and_then(|hex| decode_hex(hex.trim())).unwrap_or_default();
    let parts = listed(element, "StructuredElements", "StructuredElement")
        .map(|part| display_string(part).unwrap_or_default())
        .collect();
    Value::Structure { bytes, parts }
}

fn display_string(parent: &AnyElement) -> Option<String> {
    text(child(parent, "Display")?, "string")
}

fn entries(parent: &AnyElement) -> impl Iterator<Item = EnumeratorEntry> {
    children(parent, "EnumeratorEntry").filter_map(entry)
}

fn entry(element: &AnyElement) -> Option<EnumeratorEntry> {
    let name = text(element, "name").unwrap_or_default();
    let mut entry = EnumeratorEntry::new(parsed(element, "index")?, name);
    entry.descriptor = text(element, "descriptor");
    Some(entry)
}

fn children<'e>(parent: &'e AnyElement, name: &'e str) -> impl Iterator<Item = &'e AnyElement> {
    parent.elements().filter(move |child| child.name.local() == name)
}

fn child<'e>(parent: &'e AnyElement, name: &'e str) -> Option<&'e AnyElement> {
    children(parent, name).next()
}

/// The elements named `member` in the child named `list`, if there is that child.
fn listed<'e>(
    parent: &'e AnyElement,
    list: &'e str,
    member: &'e str,
) -> impl Iterator<Item = &'e AnyElement> {
    children(parent, list).take(1).flat_map(move |list| children(list, member))
}

fn text(element: &AnyElement, attribute: &str) -> Option<String> {
    element.attribute(attribute).map(Into::into)
}

fn parsed<T: FromStr>(element: &AnyElement, attribute: &str) -> Option<T> {
    element.attribute(attribute)?.trim().parse().ok()
}

fn flag(element: &AnyElement, attribute: &str) -> Option<bool> {
    match element.attribute(attribute)?.trim() {
        "1" | "-1" | "true" => Some(true),
        "0" | "false" => Some(false),
        _ => None,
    }
}
