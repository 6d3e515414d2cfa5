//! The DTM instances of a project.

use std::collections::HashMap;

use fdt_xdr::text::quoted;
use fdt_xdr::{Code, Diagnostic, Error, Severity};
use roxmltree::Node;

use crate::search::Cost;
use crate::{Document, Finder, sycon, topology};

/// One DTM instance. What the project does not say is `None`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// What the project calls it.
    pub name: Option<String>,
    /// The vendor of its device type.
    pub vendor: Option<String>,
    /// The name of its device type.
    pub device_type: Option<String>,
    /// The protocol's number for the manufacturer.
    pub manufacturer_id: Option<u32>,
    /// The protocol's number for the device type.
    pub device_type_id: Option<u32>,
    /// Its bus address, IP address or station name.
    pub address: Option<String>,
    /// The COM name of its DTM.
    pub prog_id: Option<String>,
    /// The index, in the same list, of the instance whose channel it is connected to.
    pub parent: Option<usize>,
    /// The [source](Document::source) of the document that lists it.
    pub source: String,
}

/// What a file says of its DTM instances.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inventory {
    /// In document order.
    pub devices: Vec<Device>,
    /// If there is an error among them, devices may be missing. A file without any network has one.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads the networks of one file.
pub(crate) struct Lister<'f> {
    pub finder: &'f Finder,
    /// Of looking into the DTMs' own data.
    pub cost: Cost,
    source: String,
    inventory: Inventory,
}

pub(crate) fn list(finder: &Finder, name: &str, bytes: &[u8]) -> Inventory {
    let mut lister = Lister {
        finder,
        cost: Cost::default(),
        source: String::new(),
        inventory: Inventory::default(),
    };
    let mut has_network = false;
    finder.for_each(name, bytes, |found| match found {
        Ok(document) => has_network |= lister.read(&document),
        Err(error) => lister.inventory.diagnostics.extend_from_slice(error.diagnostics()),
    });
    let diagnostics = &mut lister.inventory.diagnostics;
    if !has_network && !diagnostics.iter().any(Diagnostic::is_error) {
        let message =
            "it holds neither an FDT topology export nor a SYCON.net network (`SYCON_net.xml`)";
        diagnostics
            .extend_from_slice(Error::new(Code::WrongRoot, message).in_file(name).diagnostics());
    }
    lister.inventory
}

/// roxmltree refuses some that XML allows.
pub(crate) fn without_declaration(xml: &str) -> &str {
    xml.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).map_or(xml, |(_, rest)| rest)
}

/// The value of an attribute in any namespace, unless it is blank.
pub(crate) fn attribute(element: Node<'_, '_>, name: &str) -> Option<String> {
    let value = element.attributes().find(|own| own.name() == name)?.value();
    (!value.trim().is_empty()).then(|| value.to_owned())
}

pub(crate) fn child<'a, 't>(element: Node<'a, 't>, name: &str) -> Option<Node<'a, 't>> {
    element.children().find(|own| own.tag_name().name() == name)
}

impl Lister<'_> {
    /// Returns whether the document is a network.
    fn read(&mut self, document: &Document) -> bool {
        let is = |schema: &str| document.schema().eq_ignore_ascii_case(schema);
        let (element, read): (_, fn(&mut Self, Node<'_, '_>) -> Device) = match &*document.root {
            _ if is("FDTTopologyImportExportSchema.xml") => ("DTMNode", topology::device),
            "Devices" if is("StoreSchema.xml") => ("Device", sycon::device),
            _ => return false,
        };
        self.source.clone_from(&document.source);
        self.inventory.diagnostics.extend_from_slice(&document.warnings);
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let tree = match roxmltree::Document::parse_with_options(
            without_declaration(&document.xml),
            options,
        ) {
            Ok(tree) => tree,
            Err(cause) => {
                self.report(Severity::Error, Code::MalformedXml, &cause.to_string());
                return true;
            }
        };
        let mut indices = HashMap::new();
        for node in tree.descendants().filter(|node| node.tag_name().name() == element) {
            let parent = node.ancestors().find_map(|outer| indices.get(&outer.id()).copied());
            let device = Device { parent, source: self.source.clone(), ..read(self, node) };
            indices.insert(node.id(), self.inventory.devices.len());
            self.inventory.devices.push(device);
        }
        true
    }

    fn report(&mut self, severity: Severity, code: Code, message: &str) {
        let mut diagnostic = Diagnostic::new(severity, code, message);
        diagnostic.file = Some(self.source.clone());
        self.inventory.diagnostics.push(diagnostic);
    }

    /// The manufacturer and the device type that an element states.
    pub fn ids(&mut self, element: Option<Node<'_, '_>>) -> [Option<u32>; 2] {
        ["manufacturerId", "deviceTypeId"].map(|name| {
            let text = attribute(element?, name)?;
            let number = text.trim().parse().ok();
            if number.is_none() && self.inventory.diagnostics.len() < self.finder.limits.diagnostics
            {
                let message = format!(
                    "`{name}` is {}, expected a whole number; it is left out",
                    quoted(&text)
                );
                self.report(Severity::Warning, Code::InvalidValue, &message);
            }
            number
        })
    }
}
