//! Modbus devices, for which there is no scan schema.

use super::Key::{self, *};
use super::{Device, Id, Typing};
use crate::{Code, Error, Result};

/// The Modbus identification objects, in the order of their ids.
pub(crate) const OBJECTS: [&str; 7] = [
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
        let objects: Vec<_> = objects.into_iter().collect();
        let count = |number| objects.iter().filter(|(own, _)| *own == number).count();
        let fault = |code, number, problem| {
            Err(Error::new(
                code,
                format!("the identification object {number} ({}) is {problem}", name_of(number)),
            ))
        };
        if let Some(&(number, _)) = objects.iter().find(|(number, _)| count(*number) > 1) {
            return fault(Code::InvalidValue, number, "given twice");
        } else if let Some(number) = (0..).take(BASIC.len()).find(|&number| count(number) == 0) {
            return fault(Code::MissingElement, number, "missing");
        }
        Ok(Self::with_modbus_objects(address, objects))
    }

    /// With whichever objects there are.
    pub(crate) fn with_modbus_objects<T: Into<String>>(
        address: &str,
        objects: impl IntoIterator<Item = (u8, T)>,
    ) -> Self {
        let id =
            |key, name: &str, value: String| Id::typed(key, name, Typing::Text).with_value(value);
        let object = |(number, value): (u8, T)| {
            let name = name_of(number);
            id(
                BASIC.get(usize::from(number)).cloned().unwrap_or_else(|| Key::named(&name)),
                &name,
                value.into(),
            )
        };
        let first = [
            id(BusProtocol, "Modbus", "protocol_Modbus".into()),
            id(Address, "Address", address.into()),
        ];
        Self::new(first.into_iter().chain(objects.into_iter().map(object)))
    }
}

fn name_of(object: u8) -> String {
    OBJECTS
        .get(usize::from(object))
        .map_or_else(|| format!("Object {object:#04X}"), |&name| name.into())
}
