//! Which bus a device or an entry is for, where no bus category says so.

use super::id::Id;
use super::key::Key;
use crate::{Uuid, bus_category};

/// The protocols that we can recognise from an `IdBusProtocol`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Protocol {
    Hart,
    Profinet,
    Interbus,
    Modbus,
}

impl Protocol {
    /// The protocol that the value of `IdBusProtocol` names, or else its `protocolSpecificName`.
    pub fn of(ids: &[Id]) -> Option<Self> {
        let id = ids.iter().find(|id| id.key == Key::BusProtocol)?;
        let by_value = id.value.as_deref().and_then(Self::named);
        by_value.or_else(|| id.protocol_specific_name.as_deref().and_then(Self::named))
    }

    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "HART" => Self::Hart,
            "protocol_DCP" | "protocol_IM" | "ProfinetIO DCP" | "ProfinetIO IM" => Self::Profinet,
            "protocol_IBS" | "protocol_IBS_PCP" | "protocol_IBS_BASE_PROFILE" => Self::Interbus,
            "INTERBUS" | "INTERBUS PCP" | "Profile" => Self::Interbus,
            "protocol_Modbus" | "Modbus" => Self::Modbus,
            _ => return None,
        })
    }

    /// Whether a bus of this protocol can have that category.
    pub fn may_have(self, category: Uuid) -> bool {
        // We do not know the categories of INTERBUS and serial Modbus, so any unknown one will do.
        let is_unknown = !bus_category::ALL.contains(&category);
        match self {
            Self::Hart => category == bus_category::HART,
            Self::Profinet => category == bus_category::PROFINET_IO,
            Self::Interbus => is_unknown,
            Self::Modbus => is_unknown || category == bus_category::MODBUS_TCP,
        }
    }
}
