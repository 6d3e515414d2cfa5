//! The address of a device, which a parameter document holds with an inline schema.

use std::fmt;

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};

use crate::base::parameter::UserDefinedBus;
use crate::{AnyElement, Code, Error, Name, Result};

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
const PARTS: [&str; 3] = ["systemNumber", "segmentNumber", "positionNumber"];

/// The name of the inline schema, if the element is an INTERBUS address.
fn address_schema_name(element: &AnyElement) -> Option<&str> {
    let is_address = element.name.local() == ADDRESS
        && PARTS.iter().any(|part| element.attribute(part).is_some());
    schema_reference(element.name.namespace())?.strip_prefix('#').filter(|_| is_address)
}

fn inline_schema_name(element: &AnyElement) -> Option<&str> {
    element.attribute("name").filter(|_| is_xdr_namespace(element.name.namespace()))
}

fn address_schema(name: &str) -> AnyElement {
    let xdr = |local| {
        AnyElement::new(Name::new("urn:schemas-microsoft-com:xml-data", &format!("xdr:{local}")))
    };
    let mut schema = xdr("Schema").with_attribute("name", name);
    let mut element =
        xdr("ElementType").with_attribute("name", ADDRESS).with_attribute("model", "closed");
    for part in PARTS {
        let datatype = Name::new("urn:schemas-microsoft-com:datatypes", "dt:type");
        schema = schema.with_child(
            xdr("AttributeType").with_attribute("name", part).with_attribute(datatype, "ui1"),
        );
        element = element.with_child(
            xdr("attribute").with_attribute("type", part).with_attribute("required", "yes"),
        );
    }
    schema.with_child(element)
}

impl UserDefinedBus {
    /// The INTERBUS address, if there is one.
    pub fn interbus_address(&self) -> Result<Option<Address>> {
        let Some(element) =
            self.extra.elements().find(|element| address_schema_name(element).is_some())
        else {
            return Ok(None);
        };
        let [system, segment, position] = PARTS.map(|part| {
            let value = element.attribute(part).and_then(|value| value.trim_ascii().parse().ok());
            value.ok_or_else(|| {
                Error::new(
                    Code::InvalidValue,
                    format!("the INTERBUS address needs a `{part}` from 0 to 255"),
                )
            })
        });
        Ok(Some(Address { system: system?, segment: segment?, position: position? }))
    }

    /// Adds or replaces the INTERBUS address, with the inline schema that declares it.
    pub fn set_interbus_address(&mut self, address: Address) {
        let old_schemas: Vec<String> =
            self.extra.elements().filter_map(address_schema_name).map(str::to_owned).collect();
        self.extra.retain_nodes(|node| node.as_element().and_then(address_schema_name).is_none());
        let in_use: Vec<String> =
            self.extra.elements().map(|element| element.name.namespace().to_owned()).collect();
        let is_obsolete = |name: &str| {
            old_schemas.iter().any(|old| old == name)
                && !in_use.contains(&format!("x-schema:#{name}"))
        };
        self.extra.retain_nodes(|node| {
            !node.as_element().and_then(inline_schema_name).is_some_and(is_obsolete)
        });

        let mut name = String::from("inlineSchema");
        while self.extra.elements().any(|element| inline_schema_name(element) == Some(&name)) {
            name.push('_');
        }
        let mut element =
            AnyElement::new(Name::new(format!("x-schema:#{name}"), "interbus:Address"));
        for (part, value) in
            PARTS.into_iter().zip([address.system, address.segment, address.position])
        {
            element = element.with_attribute(part, value.to_string());
        }
        self.extra.push_node(address_schema(&name));
        self.extra.push_node(element);
    }
}
