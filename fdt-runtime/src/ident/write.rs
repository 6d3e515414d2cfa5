//! The neutral form as XML, through the writer of the generated types.

use std::cell::RefCell;

use super::model::{Catalog, Device, Entry, Id, Key, Origin, Scan, Written, compared_as};
use crate::base::data_types::CommunicationError;
use crate::base::ident::RegExpr;
use crate::base::{device_type_ident as listed, scan_ident as scanned};
use crate::binding::{ElementBinding, ElementType, Tag, Writer};
use crate::{AnyElement, Extra, Name, Options, Result, Uuid};

const FDT: &str = r#" xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;
const IDENT: &str = r#" xmlns:ident="x-schema:DTMIdentSchema.xml""#;

/// The element for each position of a key, and then the one around the named values.
type Elements = [Option<ElementType>; 11];

const SCANNED: Elements = [
    Some(scanned::IdBusProtocol::TYPE),
    Some(scanned::IdBusProtocolVersion::TYPE),
    Some(scanned::IdAddress::TYPE),
    Some(scanned::IdManufacturer::TYPE),
    Some(scanned::IdTypeId::TYPE),
    Some(scanned::IdSoftwareRevision::TYPE),
    Some(scanned::IdHardwareRevision::TYPE),
    Some(scanned::IdDeviceTag::TYPE),
    Some(scanned::IdSerialNumber::TYPE),
    Some(scanned::IdValue::TYPE),
    Some(scanned::IdValues::TYPE),
];
const LISTED: Elements = [
    Some(listed::IdBusProtocol::TYPE),
    Some(listed::IdBusProtocolVersion::TYPE),
    None,
    Some(listed::IdManufacturer::TYPE),
    Some(listed::IdTypeId::TYPE),
    Some(listed::IdSoftwareRevision::TYPE),
    Some(listed::IdHardwareRevision::TYPE),
    None,
    None,
    Some(listed::IdValue::TYPE),
    Some(listed::IdValues::TYPE),
];

const SCAN: [ElementType; 2] = [scanned::Fdt::TYPE, scanned::ScanIdentifications::TYPE];

/// How much is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// What the stylesheets write, with the items of each kind together.
    Stylesheet,
    /// All that is needed to read the same value back.
    Whole,
}

type Fill<'f> = &'f dyn Fn(&mut Tag<'_, '_>) -> Result<()>;

#[inline]
fn element(writer: &mut Writer<'_>, of: ElementType, extra: &Extra, fill: Fill<'_>) -> Result<()> {
    let mut tag = writer.start(of, extra)?;
    fill(&mut tag)?;
    tag.end()
}

#[inline]
fn child(parent: &mut Tag<'_, '_>, of: ElementType, extra: &Extra, fill: Fill<'_>) -> Result<()> {
    parent.child(of, &|writer| element(writer, of, extra, fill))
}

fn document([root, list]: [ElementType; 2], options: &Options, fill: Fill<'_>) -> Result<String> {
    let none = &Extra::default();
    let mut xml = Writer::write_document(root, options, &|writer| {
        element(writer, root, none, &|tag| child(tag, list, none, fill))
    })?;
    // Like the stylesheets, declare only the prefixes that are used.
    let start = xml.find(" xmlns:").unwrap_or(0);
    let end = start + FDT.len() + IDENT.len();
    let used = |text: &str| memchr::memmem::find(&xml.as_bytes()[end..], text.as_bytes()).is_some();
    let ident = if used(" ident:") { IDENT } else { "" };
    let wanted = match used(" fdt:busCategory=") {
        true => [FDT, ident],
        false => [ident, if used("<fdt:") { FDT } else { "" }],
    };
    xml.replace_range(start..end, &wanted.concat());
    Ok(xml)
}

pub(super) fn scan(
    scan: &Scan,
    devices: super::read::EachDevice<'_>,
    extent: Extent,
    options: &Options,
) -> Result<String> {
    let devices = RefCell::new(devices);
    document(SCAN, options, &|tag| scan_list(tag, scan, *devices.borrow_mut(), extent))
}

/// The same as events, without XML in between. Returns false if only the engine can judge it.
#[cfg(feature = "serde")]
pub(super) fn emit_scan(
    scan: &Scan,
    devices: super::read::EachDevice<'_>,
    options: &Options,
    events: &mut dyn crate::binding::Events,
) -> bool {
    let (devices, [root, list], none) = (RefCell::new(devices), SCAN, &Extra::default());
    let fill: Fill<'_> = &|tag| scan_list(tag, scan, *devices.borrow_mut(), Extent::Stylesheet);
    Writer::emit_document(root, options, events, &|writer| {
        element(writer, root, none, &|tag| child(tag, list, none, fill))
    })
}

fn scan_list(
    tag: &mut Tag<'_, '_>,
    scan: &Scan,
    devices: super::read::EachDevice<'_>,
    extent: Extent,
) -> Result<()> {
    tag.optional_attribute("bus_category", &scan.bus_category)?;
    tag.attribute("result_state", &scan.result_state)?;
    let mut later = Vec::new();
    devices(&mut |own| {
        if own.kind == 0 || extent == Extent::Whole {
            return device(tag, own, extent, scan.origin);
        }
        later.push(own.clone());
        Ok(())
    })?;
    later.sort_by_key(|own| own.kind);
    later.iter().try_for_each(|own| device(tag, own, extent, scan.origin))
}

pub(super) fn catalog(catalog: &Catalog, extent: Extent, options: &Options) -> Result<String> {
    let mut entries: Vec<_> = catalog.entries.iter().collect();
    entries.sort_by_key(|entry| if extent == Extent::Whole { 0 } else { entry.kind });
    document([listed::Fdt::TYPE, listed::DeviceIdentifications::TYPE], options, &|tag| {
        let category = catalog.bus_category.filter(|_| extent == Extent::Whole);
        tag.optional_attribute("bus_category", &category)?;
        entries.iter().try_for_each(|own| entry(tag, own, extent))
    })
}

fn device(parent: &mut Tag<'_, '_>, device: &Device, extent: Extent, origin: Origin) -> Result<()> {
    let ids = Ids::new(&device.ids, &SCANNED, extent);
    let error = device.error.as_ref().map(|error| {
        let is_whole = extent == Extent::Whole;
        let tag = error.tag.clone().or((!is_whole).then(String::new));
        let descriptor = error.descriptor.clone().filter(|_| is_whole || origin.is_own_scanner);
        CommunicationError {
            tag,
            descriptor,
            ..CommunicationError::new(error.communication_error.clone())
        }
    });
    child(parent, scanned::ScanIdentification::TYPE, &ids.extra(device.kind, &[]), &|tag| {
        tag.optional_attribute("configured_state", &device.configured_state)?;
        tag.optional(&error)?;
        ids.write(tag)
    })
}

fn entry(parent: &mut Tag<'_, '_>, entry: &Entry, extent: Extent) -> Result<()> {
    let ids = Ids::new(&entry.ids, &LISTED, extent);
    // Without its buses and names, a device type of FDT 1.2 would fit other devices.
    let mut extra = ids.extra(entry.kind, entry.device_type.as_ref().map_or(&[], |own| &own.buses));
    let version = entry.device_type.as_ref().map(|own| own.version.clone().unwrap_or_default());
    let labels = [compared_as::TYPE_NAME, compared_as::TYPE_VENDOR, compared_as::TYPE_VERSION];
    for (name, text) in labels.into_iter().zip([&entry.name, &entry.vendor, &version]) {
        text.iter().for_each(|text| extra.set_attribute(name, text));
    }
    child(parent, listed::DeviceIdentification::TYPE, &extra, &|tag| {
        tag.attribute("support_level", &entry.support_level)?;
        ids.write(tag)
    })
}

/// The ids of one device or entry.
struct Ids<'i> {
    all: &'i [Id],
    /// The indices of those that are written: by their keys, with the named ones last.
    order: Vec<usize>,
    elements: &'static Elements,
    is_whole: bool,
}

impl<'i> Ids<'i> {
    fn new(all: &'i [Id], elements: &'static Elements, extent: Extent) -> Self {
        let is_whole = extent == Extent::Whole;
        let mut order = Vec::with_capacity(all.len());
        order.extend(
            (0..all.len()).filter(|&own| is_whole || all[own].form.written != Written::Not),
        );
        order.sort_by_key(|&index| all[index].key.position());
        Self { all, order, elements, is_whole }
    }

    fn at<'a>(&'a self, indices: &'a [usize]) -> impl Iterator<Item = &'i Id> + 'a {
        indices.iter().map(|&index| &self.all[index])
    }

    /// What the neutral schemas do not declare.
    fn extra(&self, kind: usize, buses: &[Uuid]) -> Extra {
        let mut extra = Extra::default();
        if self.is_whole || !buses.is_empty() {
            let text = compared_as::describe(kind, buses, self.all, &self.order);
            text.into_iter().for_each(|text| extra.set_attribute(compared_as::ATTRIBUTE, text));
        }
        for id in self.at(&self.order).filter(|id| self.elements[id.key.position()].is_none()) {
            extra.push_node(undeclared(id));
        }
        extra
    }

    fn write(&self, parent: &mut Tag<'_, '_>) -> Result<()> {
        let fixed = self.order.partition_point(|&own| !matches!(self.all[own].key, Key::Named(_)));
        let (fixed, named) = self.order.split_at(fixed);
        self.at(fixed).try_for_each(|id| self.id(parent, id))?;
        let Some(list) = self.elements[10].filter(|_| !named.is_empty()) else { return Ok(()) };
        child(parent, list, &Extra::default(), &|tag| {
            self.at(named).try_for_each(|id| self.id(tag, id))
        })
    }

    fn id(&self, parent: &mut Tag<'_, '_>, id: &Id) -> Result<()> {
        let Some(of) = self.elements[id.key.position()] else { return Ok(()) };
        let is_whole = self.is_whole || id.form.written == Written::Whole;
        child(parent, of, &Extra::default(), &|tag| {
            if let Key::Named(name) = &id.key {
                tag.attribute("key", name)?;
            }
            match &id.value {
                None if !is_whole => tag.attribute("value", &String::new())?,
                value => tag.optional_attribute("value", value)?,
            }
            tag.optional_attribute("protocol_specific_name", &id.protocol_specific_name)?;
            tag.many("patterns", if is_whole { &id.patterns } else { &[] })
        })
    }
}

/// An entry's address, tag or serial number, for which the neutral catalogue has no element.
fn undeclared(id: &Id) -> AnyElement {
    let ident = |name| Name::new("x-schema:DTMIdentSchema.xml", name);
    let with = |element, attributes: [(Name, &Option<String>); 2]| {
        let given = attributes.into_iter().filter_map(|(name, text)| Some((name, text.as_ref()?)));
        given.fold(AnyElement::new(element), |own, (name, text)| own.with_attribute(name, text))
    };
    let pattern = |own: &RegExpr| {
        with(
            ident("ident:RegExpr"),
            [("match".into(), &own.r#match), ("nomatch".into(), &own.nomatch)],
        )
    };
    let element = with(
        Name::new("x-schema:DTMDeviceTypeIdentSchema.xml", id.key.element()),
        [
            (ident("ident:value"), &id.value),
            (ident("ident:protocolSpecificName"), &id.protocol_specific_name),
        ],
    );
    id.patterns.iter().map(pattern).fold(element, AnyElement::with_child)
}
