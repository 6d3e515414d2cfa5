//! The neutral form as a document.

use fdt_xdr::text::quoted;

use super::model::{Catalog, Device, Entry, Id, Identification, Key, Scan, Written};
use super::protocols::{mapping_of, protocol_of};
use crate::binding::{Reader, Root, Schemas};
use crate::{AnyElement, Code, Document, Error, Name, Options, Result};

const SCAN: &str = "x-schema:DTMScanIdentSchema.xml";
const CATALOG: &str = "x-schema:DTMDeviceTypeIdentSchema.xml";

fn ident(name: &str) -> Name {
    Name::new("x-schema:DTMIdentSchema.xml", &format!("ident:{name}"))
}

fn fdt(name: &str) -> Name {
    Name::new("x-schema:FDTDataTypesSchema.xml", &format!("fdt:{name}"))
}

fn with_optional(
    element: AnyElement,
    name: impl Into<Name>,
    value: Option<impl ToString>,
) -> AnyElement {
    match value {
        Some(value) => element.with_attribute(name, value.to_string()),
        None => element,
    }
}

fn id_element(id: &Id, namespace: &str) -> AnyElement {
    let mut element = AnyElement::new(Name::new(namespace, id.key.element()));
    if let Key::Named(name) = &id.key {
        element = element.with_attribute(ident("name"), name);
    }
    let is_whole = id.written == Written::Whole;
    element =
        with_optional(element, ident("value"), id.value.as_deref().or((!is_whole).then_some("")));
    element =
        with_optional(element, ident("protocolSpecificName"), id.protocol_specific_name.as_ref());
    id.patterns.iter().filter(|_| is_whole).fold(element, |element, pattern| {
        let source =
            with_optional(AnyElement::new(ident("RegExpr")), "match", pattern.r#match.as_ref());
        element.with_child(with_optional(source, "nomatch", pattern.nomatch.as_ref()))
    })
}

fn with_ids(mut parent: AnyElement, ids: &[Id]) -> AnyElement {
    let namespace = parent.name.namespace().to_owned();
    let written = ids.iter().filter(|id| id.written != Written::Not);
    let (named, mut fixed): (Vec<_>, Vec<_>) =
        written.partition(|id| matches!(id.key, Key::Named(_)));
    fixed.sort_by_key(|id| &id.key);
    parent.children.extend(fixed.iter().map(|id| id_element(id, &namespace).into()));
    let mut values = AnyElement::new(Name::new(&*namespace, "IdValues"));
    values.children.extend(named.iter().map(|id| id_element(id, &namespace).into()));
    if named.is_empty() { parent } else { parent.with_child(values) }
}

fn device_element(device: &Device) -> AnyElement {
    let mut element = with_optional(
        AnyElement::new(Name::new(SCAN, "ScanIdentification")),
        "configuredState",
        device.configured_state.as_ref(),
    );
    if let Some(error) = &device.error {
        let source = AnyElement::new(fdt("CommunicationError"))
            .with_attribute("communicationError", error.communication_error.as_str());
        element = element
            .with_child(source.with_attribute("tag", error.tag.as_deref().unwrap_or_default()));
    }
    with_ids(element, &device.ids)
}

fn entry_element(entry: &Entry) -> AnyElement {
    let element = AnyElement::new(Name::new(CATALOG, "DeviceIdentification"));
    with_ids(
        element.with_attribute(ident("idDTMSupportLevel"), entry.support_level.as_str()),
        &entry.ids,
    )
}

/// Writes the items of each kind together, as the stylesheets do.
fn write<T>(
    mut list: AnyElement,
    items: &[T],
    kind: fn(&T) -> usize,
    element: fn(&T) -> AnyElement,
    options: &Options,
) -> Result<String> {
    let mut items: Vec<_> = items.iter().collect();
    items.sort_by_key(|item| kind(item));
    list.children.extend(items.into_iter().map(|item| element(item).into()));
    AnyElement::new(Name::new(list.name.namespace(), "FDT")).with_child(list).to_xml_with(options)
}

impl Root for Identification {
    const SCHEMAS: Schemas = AnyElement::SCHEMAS;

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        let schema = reader.root_schema();
        match mapping_of(schema) {
            Some(mapping) => mapping.apply(&reader.tree_as_written()?),
            // Validation says why the root has no schema.
            None if schema.is_empty() => {
                Err(Error::new(Code::WrongRoot, "this is no scan or catalogue"))
            }
            None if protocol_of(schema).is_some() => Err(reader.refuse(
                Code::NoMapping,
                &format!("no mapping to the neutral form is known for {}", quoted(schema)),
            )),
            None => Err(reader.refuse(
                Code::WrongRoot,
                &format!("{} is no scan or catalogue schema", quoted(schema)),
            )),
        }
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        match self {
            Self::Scan(scan) => scan.write_root(options),
            Self::Catalog(catalog) => catalog.write_root(options),
        }
    }
}

impl Root for Scan {
    const SCHEMAS: Schemas = AnyElement::SCHEMAS;

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        match Identification::read_root(reader)? {
            Identification::Scan(scan) => Ok(scan),
            Identification::Catalog(_) => {
                Err(Error::new(Code::WrongRoot, "found a catalogue, expected a scan"))
            }
        }
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        let category = self.bus_category.map(|category| format!("{category:X}"));
        let list = with_optional(
            AnyElement::new(Name::new(SCAN, "ScanIdentifications")),
            fdt("busCategory"),
            category,
        );
        write(
            list.with_attribute("resultState", self.result_state.as_str()),
            &self.devices,
            |device| device.kind,
            device_element,
            options,
        )
    }
}

impl Root for Catalog {
    const SCHEMAS: Schemas = AnyElement::SCHEMAS;

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        match Identification::read_root(reader)? {
            Identification::Catalog(catalog) => Ok(catalog),
            Identification::Scan(_) => {
                Err(Error::new(Code::WrongRoot, "found a scan, expected a catalogue"))
            }
        }
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        write(
            AnyElement::new(Name::new(CATALOG, "DeviceIdentifications")),
            &self.entries,
            |entry| entry.kind,
            entry_element,
            options,
        )
    }
}

crate::__documents!(Identification, Scan, Catalog);
