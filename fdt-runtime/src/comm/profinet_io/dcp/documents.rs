//! The three forms of a PROFINET scan.

use super::{Details, Scanner};
use crate::base::data_types::VersionInformation;
use crate::base::topology_scan::TopologyScan;
use crate::profinet_io::device::{self, ProfinetIoDevice};
use crate::profinet_io::ident::{BusProtocol, DeviceRole};
use crate::profinet_io::scan_ident::*;
use crate::{Result, bus_category};

impl Scanner {
    /// The annex's scan document. A station whose I&M0 is known has an I&M entry, and any other a
    /// DCP entry. It is `final` unless the network or the capture failed.
    pub fn document(&self) -> Fdt {
        let state = if self.is_incomplete { ResultState::Error } else { ResultState::Final };
        let mut scan = ScanIdentifications::new(bus_category::PROFINET_IO, state);
        scan.items.extend(self.stations.iter().zip(&self.details).map(entry));
        Fdt::new(scan)
    }

    /// The neutral scan. It also has the type name that DCP tells, as the named value `TypeName`.
    #[cfg(feature = "ident")]
    pub fn neutral(&self) -> Result<crate::ident::Scan> {
        use crate::ident::{Id, Key, Scan, Typing};

        let mut devices = Scan::try_from(&self.document())?.devices;
        for (device, details) in devices.iter_mut().zip(&self.details) {
            let id =
                |name| Id::typed(Key::named("TypeName"), "TypeName", Typing::Text).with_value(name);
            device.ids.extend(details.type_name.as_deref().map(id));
        }
        Ok(Scan::of_bus(bus_category::PROFINET_IO, self.is_complete(), devices))
    }

    /// The scan as FDT 1.2 has it. That form has no room for errors, so it lists only the stations
    /// whose answers were sound.
    pub fn topology(&self) -> Result<TopologyScan> {
        let mut scan = TopologyScan::new();
        let stations = self.stations.iter().zip(&self.details);
        for (station, details) in stations.filter(|own| own.0.communication_error.is_none()) {
            scan.push_device(&topology_entry(station, details))?;
        }
        Ok(scan)
    }
}

fn entry((station, details): (&ScanIdentificationDcp, &Details)) -> ScanIdentificationsItem {
    let (own, Some(im0)) = (station.clone(), &details.im0) else { return station.clone().into() };
    let mut entry = ScanIdentificationIm::new(
        IdBusProtocol::new(BusProtocol::ProtocolIm),
        own.id_address,
        own.id_manufacturer,
        own.id_type_id,
        own.id_device_role,
        IdOrder::new(&im0.order_id),
        IdSerialNumber::new(&im0.serial_number),
        IdSoftwareRevision::new(&im0.software_revision),
        IdHardwareRevision::new(im0.hardware_revision.to_string()),
        ProfileId::new(im0.profile_id),
        ProfileSpecificType::new(im0.profile_specific_type),
    );
    entry.communication_error = own.communication_error;
    entry.into()
}

fn topology_entry(station: &ScanIdentificationDcp, details: &Details) -> ProfinetIoDevice {
    let role = match station.id_device_role.device_role {
        DeviceRole::ProfinetIoController => device::DeviceRole::IoController,
        DeviceRole::ProfinetIoMultiDevice => device::DeviceRole::IoMultiDevice,
        DeviceRole::ProfinetIoSupervisor => device::DeviceRole::IoSupervisor,
        DeviceRole::ProfinetIoDevice => device::DeviceRole::IoDevice,
    };
    let (address, ip) =
        (&station.id_address, |own: &Option<String>| own.clone().unwrap_or("0.0.0.0".into()));
    let mut entry = ProfinetIoDevice::new(
        &address.name_of_station,
        ip(&address.ip_address),
        ip(&address.ip_subnet_mask),
        ip(&address.ip_default_gateway),
        &address.mac_address,
        role,
        station.id_type_id.device_type_id,
        station.id_manufacturer.manufacturer_id,
    );
    let name = details.type_name.as_ref().or(details.im0.as_ref().map(|own| &own.order_id));
    entry.version_information = name.map(|name| {
        let version = details.im0.as_ref().map(|own| own.software_revision.clone());
        VersionInformation { version, ..VersionInformation::new(name) }
    });
    entry
}
