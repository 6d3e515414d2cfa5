//! The address of a device in a parameter document.
//!
//! The schema of that document has no element for it. So the document brings an *inline schema*: a
//! `Schema` element beside the address, which the address names as its namespace `x-schema:#name`.

use std::fmt;

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};

use crate::base::parameter::UserDefinedBus;
use crate::{AnyElement, Code, Error, Extra, Name, Result};

/// Where a device is on an INTERBUS. It prints as `system.segment.position`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    /// The bus system.
    pub system: u8,
    /// The segment within the system.
    pub segment: u8,
    /// The place within the segment.
    pub position: u8,
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.system, self.segment, self.position)
    }
}

const ADDRESS: &str = "Address";
const SYSTEM: &str = "systemNumber";
const SEGMENT: &str = "segmentNumber";
const POSITION: &str = "positionNumber";
const PARTS: [&str; 3] = [SYSTEM, SEGMENT, POSITION];

const XDR_NAMESPACE: &str = "urn:schemas-microsoft-com:xml-data";
const DATATYPES_NAMESPACE: &str = "urn:schemas-microsoft-com:datatypes";

impl UserDefinedBus {
    /// The INTERBUS address, if there is one.
    pub fn interbus_address(&self) -> Result<Option<Address>> {
        let Some(element) = self.extra.elements().find(|element| is_address(element)) else {
            return Ok(None);
        };
        Ok(Some(Address {
            system: read_part(element, SYSTEM)?,
            segment: read_part(element, SEGMENT)?,
            position: read_part(element, POSITION)?,
        }))
    }

    /// Adds or replaces the INTERBUS address, with the inline schema that declares it.
    pub fn set_interbus_address(&mut self, address: Address) {
        remove_addresses(&mut self.extra);

        let schema_name = unused_schema_name(&self.extra);
        let element = AnyElement::new(Name::new(namespace_of(&schema_name), "interbus:Address"))
            .with_attribute(SYSTEM, address.system.to_string())
            .with_attribute(SEGMENT, address.segment.to_string())
            .with_attribute(POSITION, address.position.to_string());
        self.extra.push_node(address_schema(&schema_name));
        self.extra.push_node(element);
    }
}

fn is_address(element: &AnyElement) -> bool {
    schema_of_address(element).is_some()
}

/// If the element is an INTERBUS address, the name of the inline schema that it refers to.
fn schema_of_address(element: &AnyElement) -> Option<&str> {
    if element.name.local() != ADDRESS || PARTS.iter().all(|part| element.attribute(part).is_none())
    {
        return None;
    }
    schema_reference(element.name.namespace())?.strip_prefix('#')
}

/// If the element is an inline schema, its name.
fn inline_schema_name(element: &AnyElement) -> Option<&str> {
    if is_xdr_namespace(element.name.namespace()) { element.attribute("name") } else { None }
}

fn namespace_of(inline_schema: &str) -> String {
    format!("x-schema:#{inline_schema}")
}

fn read_part(address: &AnyElement, part: &str) -> Result<u8> {
    let number = address.attribute(part).and_then(|text| text.trim_ascii().parse().ok());
    number.ok_or_else(|| {
        let message = format!("the INTERBUS address needs a `{part}` from 0 to 255");
        Error::new(Code::InvalidValue, message)
    })
}

/// Removes the addresses, and those of their inline schemas that no other element uses.
fn remove_addresses(extra: &mut Extra) {
    let mut obsolete_schemas: Vec<String> =
        extra.elements().filter_map(schema_of_address).map(str::to_owned).collect();
    extra.retain_nodes(|node| !node.as_element().is_some_and(is_address));

    obsolete_schemas.retain(|schema| {
        let namespace = namespace_of(schema);
        extra.elements().all(|element| element.name.namespace() != namespace)
    });
    extra.retain_nodes(|node| match node.as_element().and_then(inline_schema_name) {
        Some(name) => !obsolete_schemas.iter().any(|obsolete| obsolete == name),
        None => true,
    });
}

fn unused_schema_name(extra: &Extra) -> String {
    let mut name = String::from("inlineSchema");
    while extra.elements().any(|element| inline_schema_name(element) == Some(&name)) {
        name.push('_');
    }
    name
}

/// An inline schema that declares the address, with one required byte for each part.
fn address_schema(name: &str) -> AnyElement {
    let xdr = |local| AnyElement::new(Name::new(XDR_NAMESPACE, &format!("xdr:{local}")));
    let mut schema = xdr("Schema").with_attribute("name", name);
    let mut element_type =
        xdr("ElementType").with_attribute("name", ADDRESS).with_attribute("model", "closed");

    for part in PARTS {
        let attribute_type = xdr("AttributeType")
            .with_attribute("name", part)
            .with_attribute(Name::new(DATATYPES_NAMESPACE, "dt:type"), "ui1");
        schema = schema.with_child(attribute_type);

        let attribute =
            xdr("attribute").with_attribute("type", part).with_attribute("required", "yes");
        element_type = element_type.with_child(attribute);
    }
    schema.with_child(element_type)
}
