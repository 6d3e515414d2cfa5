//! Modbus devices, for which there is no scan schema.

use super::Key::{self, *};
use super::model::{Device, Id, Typing};
use crate::{Code, Error, Result};

/// The Modbus identification objects, in the order of their ids.
pub(super) const OBJECTS: [&str; 7] = [
    "VendorName",
    "ProductCode",
    "MajorMinorRevision",
    "VendorURL",
    "ProductName",
    "ModelName",
    "UserApplicationName",
];
const BASIC: [Key; 3] = [Manufacturer, TypeId, SoftwareRevision];

impl Device {
    /// A Modbus device, from the ids and values that Read Device Identification returns.
    ///
    /// Objects 0 to 2 are mandatory. Those above 6 are named like `Object 0x80`.
    pub fn from_modbus_objects<T: Into<String>>(
        address: &str,
        objects: impl IntoIterator<Item = (u8, T)>,
    ) -> Result<Self> {
        let id =
            |key, name: &str, value: String| Id::typed(key, name, Typing::Text).with_value(value);
        let mut ids = vec![
            id(BusProtocol, "Modbus", "protocol_Modbus".into()),
            id(Address, "Address", address.into()),
        ];
        for (number, value) in objects {
            let name = OBJECTS
                .get(usize::from(number))
                .map_or_else(|| format!("Object {number:#04X}"), |&name| name.into());
            let key = BASIC.get(usize::from(number)).cloned().unwrap_or_else(|| Key::named(&name));
            if ids.iter().any(|known| known.key == key) {
                return Err(Error::new(
                    Code::InvalidValue,
                    format!("the identification object {number} ({name}) is given twice"),
                ));
            }
            ids.push(id(key, &name, value.into()));
        }
        match BASIC.iter().position(|key| ids.iter().all(|id| id.key != *key)) {
            Some(number) => Err(Error::new(
                Code::MissingElement,
                format!("the identification object {number} ({}) is missing", OBJECTS[number]),
            )),
            None => Ok(Self::new(ids)),
        }
    }
}
