//! What the attributes say of the elements that are the same in every annex: the list, a device, an
//! entry and a communication error.

use std::str::FromStr;

use fdt_xdr::conventions::{SCAN_LIST, SUPPORT_LEVEL};
use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::text::quoted;

use super::tag::StartTag;
use crate::base::data_types::CommunicationError;
use crate::base::ident::IdDtmSupportLevel;
use crate::ident::model::{Catalog, Device, DeviceType, Entry, Identification, Scan, compared_as};
use crate::{Code, Error, ParseValueError, Result, Uuid};

/// The scan or the catalogue that this tag starts, still empty.
pub(super) fn list<'s>(tag: &impl StartTag<'s>) -> Result<Identification> {
    let bus_category = bus_category(tag)?;
    if tag.name() != SCAN_LIST {
        return Ok(Identification::Catalog(Catalog { bus_category, entries: Vec::new() }));
    }

    let mut scan = Scan { bus_category, ..Scan::new([]) };
    if let Some(state) = optional(tag, "resultState")? {
        scan.result_state = state;
    }
    Ok(Identification::Scan(scan))
}

fn bus_category<'s>(tag: &impl StartTag<'s>) -> Result<Option<Uuid>> {
    let Some(text) = tag.attribute("busCategory") else { return Ok(None) };
    let Some(bytes) = parse_uuid(text) else {
        let message = format!("the bus category {} is no UUID", quoted(text));
        return Err(Error::new(Code::InvalidValue, message));
    };
    Ok(Some(Uuid::from_bytes(bytes)))
}

/// The device that this tag starts, still without ids.
pub(super) fn device<'s>(tag: &impl StartTag<'s>, kind: usize) -> Result<Device> {
    Ok(Device { kind, configured_state: optional(tag, "configuredState")?, ..Device::new([]) })
}

/// The entry that this tag starts, still without ids.
pub(super) fn entry<'s>(tag: &impl StartTag<'s>, kind: usize) -> Result<Entry> {
    let mut entry = Entry { kind, ..Entry::new(support_level(tag)?, []) };
    entry.name = tag.undeclared(compared_as::TYPE_NAME).map(str::to_owned);
    entry.vendor = tag.undeclared(compared_as::TYPE_VENDOR).map(str::to_owned);
    // A device type of FDT 1.2 always has this attribute, which is empty if it has no version.
    if let Some(version) = tag.undeclared(compared_as::TYPE_VERSION) {
        let version = (!version.is_empty()).then(|| version.to_owned());
        entry.device_type = Some(DeviceType { buses: Vec::new(), version });
    }
    Ok(entry)
}

fn support_level<'s>(tag: &impl StartTag<'s>) -> Result<IdDtmSupportLevel> {
    let schema_has_no_levels = tag.declaration().is_some() && tag.slot_of(SUPPORT_LEVEL).is_none();
    if schema_has_no_levels {
        Ok(optional(tag, SUPPORT_LEVEL)?.unwrap_or(IdDtmSupportLevel::SpecificSupport))
    } else {
        required(tag, SUPPORT_LEVEL)
    }
}

pub(super) fn communication_error<'s>(tag: &impl StartTag<'s>) -> Result<CommunicationError> {
    let mut error = CommunicationError::new(required(tag, "communicationError")?);
    error.tag = tag.attribute("tag").map(str::to_owned);
    error.descriptor = tag.attribute("descriptor").map(str::to_owned);
    Ok(error)
}

fn optional<'s, T>(tag: &impl StartTag<'s>, attribute: &str) -> Result<Option<T>>
where
    T: FromStr<Err = ParseValueError>,
{
    let Some(text) = tag.attribute(attribute) else { return Ok(None) };
    match text.parse() {
        Ok(value) => Ok(Some(value)),
        Err(cause) => Err(Error::new(Code::InvalidValue, format!("`{attribute}`: {cause}"))),
    }
}

fn required<'s, T>(tag: &impl StartTag<'s>, attribute: &str) -> Result<T>
where
    T: FromStr<Err = ParseValueError>,
{
    optional(tag, attribute)?.ok_or_else(|| {
        let message = format!("{} needs the attribute `{attribute}`", quoted(tag.name()));
        Error::new(Code::MissingAttribute, message)
    })
}
