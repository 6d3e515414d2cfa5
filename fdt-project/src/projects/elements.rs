//! Reading the trees of vendors' files, for which there are no schemas and so no generated types.

use fdt_runtime::{AnyElement, Uuid};

/// The value of an attribute in any namespace, unless it is blank.
pub(super) fn attribute(element: &AnyElement, name: &str) -> Option<String> {
    element.attribute(name).filter(|value| !value.trim().is_empty()).map(Into::into)
}

pub(super) fn child<'e>(element: &'e AnyElement, name: &str) -> Option<&'e AnyElement> {
    element.elements().find(|own| own.name.local() == name)
}

/// The element and all below it, in document order.
pub(super) fn descendants(element: &AnyElement) -> impl Iterator<Item = &AnyElement> {
    let mut pending = vec![element];
    std::iter::from_fn(move || {
        pending.pop().inspect(|own| {
            pending.extend(own.children.iter().rev().filter_map(|own| own.as_element()))
        })
    })
}

pub(super) fn named<'e>(
    root: &'e AnyElement,
    name: &'e str,
) -> impl Iterator<Item = &'e AnyElement> {
    descendants(root).filter(move |own| own.name.local() == name)
}

pub(super) fn category(text: &str) -> Option<Uuid> {
    text.trim().parse().ok().filter(|own: &Uuid| !own.is_nil())
}

/// The buses that a `DtmDeviceType` is for, and does not only offer.
pub(super) fn required_buses(device_type: &AnyElement) -> Vec<Uuid> {
    let is_required = |bus: &&AnyElement| {
        let mut roles =
            bus.elements().filter_map(|own| own.attribute("communicationType")).peekable();
        roles.peek().is_none() || roles.any(|role| role == "required")
    };
    named(device_type, "BusCategory")
        .filter(is_required)
        .filter_map(|own| category(own.attribute("busCategory")?))
        .collect()
}

/// The name and the IP address of each PROFINET station below an element.
pub(super) fn stations(root: &AnyElement) -> impl Iterator<Item = (String, String)> {
    let both = |own| attribute(own, "nameOfStation").zip(attribute(own, "ipAddress"));
    descendants(root).filter_map(both).filter(|(_, address)| address != "0.0.0.0")
}
