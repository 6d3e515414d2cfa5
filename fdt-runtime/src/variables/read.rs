//! From elements to variables.

use fdt_xdr::datatype::binary::decode_hex;
use fdt_xdr::datatype::temporal::parse_date_time;

use super::{Range, Value, Variable};
use crate::AnyElement;
use crate::base::data_types::EnumeratorEntry;

/// The index of each element on the way from the root, among the nodes of its parent.
pub(super) type Place = Vec<usize>;

fn children<'e>(
    parent: Option<&'e AnyElement>,
    name: &'e str,
) -> impl Iterator<Item = &'e AnyElement> {
    parent.into_iter().flat_map(AnyElement::elements).filter(move |own| own.name.local() == name)
}

/// The first element along these names.
fn below<'e>(parent: &'e AnyElement, names: &[&'e str]) -> Option<&'e AnyElement> {
    names.iter().try_fold(parent, |own, name| children(Some(own), name).next())
}

fn text(element: Option<&AnyElement>, attribute: &str) -> Option<String> {
    element?.attribute(attribute).map(Into::into)
}

fn parsed<T: std::str::FromStr>(element: Option<&AnyElement>, attribute: &str) -> Option<T> {
    element?.attribute(attribute)?.trim().parse().ok()
}

fn flag(element: Option<&AnyElement>, attribute: &str) -> Option<bool> {
    match element?.attribute(attribute)?.trim() {
        "1" | "-1" | "true" => Some(true),
        "0" | "false" => Some(false),
        _ => None,
    }
}

pub(super) fn all(root: &AnyElement) -> Vec<(Variable, Place)> {
    let (mut found, mut place, mut groups) = (Vec::new(), Place::new(), Vec::new());
    // Each with its index, and how many elements and groups are around it.
    let mut pending = vec![(root, None, 0, 0)];
    while let Some((element, index, depth, group_count)) = pending.pop() {
        place.truncate(depth);
        place.extend(index);
        groups.truncate(group_count);
        if let Some(variable) = variable(element) {
            found.push((Variable { groups: groups.clone(), ..variable }, place.clone()));
            continue;
        } else if matches!(element.name.local(), "DtmVariables" | "DtmItemInfoGroup") {
            groups.extend(text(Some(element), "name").filter(|own| !own.is_empty()));
        }
        let inner = element.children.iter().enumerate().rev();
        pending.extend(inner.filter_map(|(at, own)| {
            Some((own.as_element()?, Some(at), place.len(), groups.len()))
        }));
    }
    found
}

fn variable(element: &AnyElement) -> Option<Variable> {
    let own = Some(element);
    let (holder, ranges, [range, min, max]) = match element.name.local() {
        "DtmVariable" => {
            (below(element, &["Value"]), "Ranges", ["Range", "LowerRange", "UpperRange"])
        }
        "DtmItem" | "DtmItemInfo" => (
            own,
            "RangeDescriptions",
            ["RangeDescription", "LowerRangeDescription", "UpperRangeDescription"],
        ),
        _ => return None,
    };
    let variant = children(holder, "Variant").next();
    let ranges: Vec<_> = children(below(element, &[ranges]), range).collect();
    let units = children(own, "Unit").chain(children(own, "UnitDescription"));
    let lists = variant.into_iter().flat_map(AnyElement::elements);
    let lists = lists.chain(below(element, &["ValueDescription", "PossibleEnumerations"]));
    let lists =
        lists.flat_map(AnyElement::elements).filter(|own| own.name.local().ends_with("Entries"));
    let display = || text(children(holder, "Display").next(), "string").map(Value::Display);
    let bytes = parsed::<u32>(variant, "byteLength").map(|count| 8 * u64::from(count));
    Some(Variable {
        groups: Vec::new(),
        name: text(own, "name").or(text(own, "id")).unwrap_or_default(),
        label: text(own, "label").or(text(own, "descriptor")),
        value: variant.and_then(value).or_else(display),
        data_type: parsed(variant, "dataType").or(parsed(own, "dataType")),
        bit_length: [parsed(variant, "bitLength"), bytes]
            .into_iter()
            .flatten()
            .find(|&bits| bits > 0),
        unit: units.chain(ranges.iter().flat_map(|own| below(own, &["Unit"]))).find_map(unit),
        ranges: ranges.iter().map(|own| Range { min: end(own, min), max: end(own, max) }).collect(),
        choices: lists.flat_map(|own| entries(Some(own))).collect(),
        is_readable: flag(holder, "readAccess"),
        is_writable: flag(holder, "writeAccess"),
    })
}

fn entries(parent: Option<&AnyElement>) -> impl Iterator<Item = EnumeratorEntry> {
    children(parent, "EnumeratorEntry").map(Some).filter_map(|own| {
        let entry =
            EnumeratorEntry::new(parsed(own, "index")?, text(own, "name").unwrap_or_default());
        Some(EnumeratorEntry { descriptor: text(own, "descriptor"), ..entry })
    })
}

/// A value that lenient mode let through, and that is not of its type, is given as text.
fn value(parent: &AnyElement) -> Option<Value> {
    parent.elements().find_map(|form| {
        let typed = |attribute, read: fn(&str) -> Option<Value>| {
            form.attribute(attribute).map(|own| read(own.trim()).unwrap_or_else(|| own.into()))
        };
        match form.name.local() {
            "NumberData" => typed("number", |own| own.parse().ok().map(Value::Number)),
            "StringData" => typed("string", |_| None),
            "TimeData" => typed("time", |own| parse_date_time(own).map(Value::Time)),
            "BinaryVariable" => typed("binData", |own| decode_hex(own).map(Value::Bytes)),
            "EnumeratorVariable" => {
                entries(below(form, &["Variable"])).next().map(Value::Enumerator)
            }
            "BitEnumeratorVariable" => {
                Some(Value::Bits(entries(below(form, &["BitVariable"])).collect()))
            }
            "StructuredVariable" => {
                let bytes = text(below(form, &["BinaryVariable"]), "binData")
                    .and_then(|own| decode_hex(own.trim()));
                let parts = children(below(form, &["StructuredElements"]), "StructuredElement");
                let parts =
                    parts.map(|own| text(below(own, &["Display"]), "string").unwrap_or_default());
                Some(Value::Structure { bytes: bytes.unwrap_or_default(), parts: parts.collect() })
            }
            _ => None,
        }
    })
}

/// Some DTMs write the numbers of a range as strings.
fn end(range: &AnyElement, name: &str) -> Option<Value> {
    match value(children(Some(range), name).next()?)? {
        Value::Text(own) if own.is_empty() => None,
        Value::Text(own) => Some(own.trim().parse().map_or(Value::Text(own), Value::Number)),
        other => Some(other),
    }
}

fn unit(element: &AnyElement) -> Option<String> {
    let name = entries(Some(element)).next().map(|own| own.name);
    name.or_else(|| Some(value(element)?.to_string())).filter(|own| !own.is_empty())
}
