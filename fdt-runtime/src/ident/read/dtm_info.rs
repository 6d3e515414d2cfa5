//! A `DtmInfo` of FDT 1.2, as a catalogue.

use crate::base::data_types::{BusCategory, CommunicationType, DtmDeviceType};
use crate::base::ident::IdDtmSupportLevel;
use crate::base::information::DtmInfo;
use crate::ident::model::{Catalog, DeviceType, Entry, Id, Key, Typing};
use crate::{Element, Extra, Result};

/// No device has this protocol, also when the entry has been through neutral XML.
const NO_PROTOCOL: &str = "none";

/// A child and its repeats, which a reconstruction lets through.
fn all<T: Element + Clone>(first: Option<&T>, extra: &Extra) -> Result<Vec<T>> {
    Ok(first.cloned().into_iter().chain(extra.get_all()?).collect())
}

pub(super) fn catalog(info: &DtmInfo, others: &Extra) -> Result<Catalog> {
    let mut entries = Vec::new();
    for info in all(Some(info), others)? {
        for list in all(info.dtm_device_types.as_ref(), &info.extra)? {
            list.dtm_device_type
                .iter()
                .try_for_each(|own| entry(own).map(|own| entries.push(own)))?;
        }
    }
    Ok(Catalog::new(entries))
}

fn entry(device_type: &DtmDeviceType) -> Result<Entry> {
    let lists = all(device_type.bus_categories.as_ref(), &device_type.extra)?;
    let categories: Vec<_> = lists.iter().flat_map(|list| &list.bus_category).collect();
    // Real DTMs name their device's bus without any entry.
    let is_required = |category: &&&BusCategory| {
        let roles = &category.communication_type_entry;
        roles.is_empty()
            || roles.iter().any(|own| own.communication_type == CommunicationType::Required)
    };
    let buses: Vec<_> = categories.iter().filter(is_required).map(|own| own.bus_category).collect();

    let stated = [
        (Key::Manufacturer, "manufacturerId", device_type.manufacturer_id),
        (Key::TypeId, "deviceTypeId", device_type.device_type_id),
    ];
    let id = |(key, name, number): (_, _, Option<u32>)| {
        Some(Id::typed(key, name, Typing::Number).with_value(number?.to_string()))
    };
    let mut ids: Vec<_> = stated.into_iter().filter_map(id).collect();
    // It only offers buses, or says nothing of its device.
    if buses.is_empty() && (ids.is_empty() || !categories.is_empty()) {
        ids.push(Id::typed(Key::BusProtocol, "busCategory", Typing::Text).with_value(NO_PROTOCOL));
    }
    let level = match device_type.device_type_id {
        Some(_) => IdDtmSupportLevel::SpecificSupport,
        None => IdDtmSupportLevel::GenericSupport,
    };
    let version = &device_type.version_information;
    let stated = |text: Option<&String>| text.filter(|text| !text.trim().is_empty()).cloned();
    Ok(Entry {
        name: stated(Some(&version.name)),
        vendor: stated(version.vendor.as_ref()),
        device_type: Some(DeviceType { buses, version: stated(version.version.as_ref()) }),
        ..Entry::new(level, ids)
    })
}
