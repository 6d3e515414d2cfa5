//! Which bus a device or an entry is for, where no bus category says so.

use super::id::Id;
use super::key::Key;
use crate::{Uuid, bus_category};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Protocol {
    Hart,
    Profinet,
    Interbus,
    Modbus,
}

impl Protocol {
    /// By the value of `IdBusProtocol`, or else by the stylesheet's name for it.
    pub fn of(ids: &[Id]) -> Option<Self> {
        let id = ids.iter().find(|id| id.key == Key::BusProtocol)?;
        [&id.value, &id.protocol_specific_name].into_iter().flatten().find_map(|name| {
            Some(match name.as_str() {
                "HART" => Self::Hart,
                "protocol_DCP" | "protocol_IM" | "ProfinetIO DCP" | "ProfinetIO IM" => {
                    Self::Profinet
                }
                "protocol_IBS" | "protocol_IBS_PCP" | "protocol_IBS_BASE_PROFILE" => Self::Interbus,
                "INTERBUS" | "INTERBUS PCP" | "Profile" => Self::Interbus,
                "protocol_Modbus" | "Modbus" => Self::Modbus,
                _ => return None,
            })
        })
    }

    pub fn may_have(self, category: Uuid) -> bool {
        // We lack the categories of INTERBUS and serial Modbus, but they are none that we have.
        let is_unknown = !bus_category::ALL.contains(&category);
        match self {
            Self::Hart => category == bus_category::HART,
            Self::Profinet => category == bus_category::PROFINET_IO,
            Self::Interbus => is_unknown,
            Self::Modbus => is_unknown || category == bus_category::MODBUS_TCP,
        }
    }
}
