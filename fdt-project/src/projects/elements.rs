//! Reading the trees of vendors' files, for which there are no schemas and so no generated types.

use fdt_runtime::{AnyElement, Uuid};

/// The value of an attribute in any namespace, unless it is blank.
pub(super) fn attribute(element: &AnyElement, name: &str) -> Option<String> {
    element.attribute(name).filter(|text| !text.trim().is_empty()).map(Into::into)
}

/// The first child with this local name.
pub(super) fn child<'e>(parent: &'e AnyElement, name: &str) -> Option<&'e AnyElement> {
    parent.elements().find(|element| element.name.local() == name)
}

/// The child elements from the last to the first, so that a stack gives them in document order.
pub(super) fn children_reversed(parent: &AnyElement) -> impl Iterator<Item = &AnyElement> {
    parent.children.iter().rev().filter_map(|node| node.as_element())
}

/// The element and all below it, in document order.
pub(super) fn descendants(root: &AnyElement) -> impl Iterator<Item = &AnyElement> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let element = pending.pop()?;
        pending.extend(children_reversed(element));
        Some(element)
    })
}

/// The [`descendants`] of an element that have this local name.
pub(super) fn descendants_named<'e>(
    root: &'e AnyElement,
    name: &'e str,
) -> impl Iterator<Item = &'e AnyElement> {
    descendants(root).filter(move |element| element.name.local() == name)
}

/// A bus category, which is the UUID by which FDT names a protocol. One of only zeros names none.
pub(super) fn parse_bus_category(text: &str) -> Option<Uuid> {
    let category: Uuid = text.trim().parse().ok()?;
    if category.is_nil() { None } else { Some(category) }
}

/// The category in an element's attribute `busCategory`.
pub(super) fn bus_category(element: &AnyElement) -> Option<Uuid> {
    parse_bus_category(element.attribute("busCategory")?)
}

/// The buses that a `DtmDeviceType` must be connected to, without those that it offers to others.
pub(super) fn required_buses(device_type: &AnyElement) -> Vec<Uuid> {
    descendants_named(device_type, "BusCategory")
        .filter(|bus| is_required(bus))
        .filter_map(bus_category)
        .collect()
}

/// A `BusCategory` that states no role counts as required.
fn is_required(bus: &AnyElement) -> bool {
    let mut roles =
        bus.elements().filter_map(|entry| entry.attribute("communicationType")).peekable();
    roles.peek().is_none() || roles.any(|role| role == "required")
}
