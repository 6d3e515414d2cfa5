//! Modbus devices, for which there is no scan schema.

use super::{Device, Id, Key, Typing};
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
/// The keys of the first objects, which every device must have.
const MANDATORY_KEYS: [Key; 3] = [Key::Manufacturer, Key::TypeId, Key::SoftwareRevision];

impl Device {
    /// A Modbus device, from the ids and values that Read Device Identification returns.
    ///
    /// Objects 0 to 2 are mandatory. Those above 6 are named like `Object 0x80`.
    pub fn from_modbus_objects<T: Into<String>>(
        address: &str,
        objects: impl IntoIterator<Item = (u8, T)>,
    ) -> Result<Self> {
        let objects: Vec<_> = objects.into_iter().collect();
        let count = |wanted: u8| objects.iter().filter(|(number, _)| *number == wanted).count();

        for &(number, _) in &objects {
            if count(number) > 1 {
                return Err(object_error(Code::InvalidValue, number, "given twice"));
            }
        }
        for number in (0..).take(MANDATORY_KEYS.len()) {
            if count(number) == 0 {
                return Err(object_error(Code::MissingElement, number, "missing"));
            }
        }
        Ok(Self::with_modbus_objects(address, objects))
    }

    /// A Modbus device from whichever objects a scanner got. Mandatory ones may be missing, and
    /// repeats are not refused.
    pub(crate) fn with_modbus_objects<T: Into<String>>(
        address: &str,
        objects: impl IntoIterator<Item = (u8, T)>,
    ) -> Self {
        let mut ids = vec![
            Id::typed(Key::BusProtocol, "Modbus", Typing::Text).with_value("protocol_Modbus"),
            Id::typed(Key::Address, "Address", Typing::Text).with_value(address),
        ];
        for (number, value) in objects {
            let name = object_name(number);
            let key = match MANDATORY_KEYS.get(usize::from(number)) {
                Some(key) => key.clone(),
                None => Key::named(&name),
            };
            ids.push(Id::typed(key, &name, Typing::Text).with_value(value));
        }
        Self::new(ids)
    }
}

fn object_name(number: u8) -> String {
    match OBJECTS.get(usize::from(number)) {
        Some(&name) => name.into(),
        None => format!("Object {number:#04X}"),
    }
}

fn object_error(code: Code, number: u8, problem: &str) -> Error {
    let name = object_name(number);
    Error::new(code, format!("the identification object {number} ({name}) is {problem}"))
}
