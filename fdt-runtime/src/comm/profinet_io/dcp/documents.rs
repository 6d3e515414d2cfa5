//! The three forms of a PROFINET scan.

use super::Scanner;
use super::details::Details;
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
        for (station, details) in self.stations.iter().zip(&self.details) {
            scan.items.push(scan_entry(station.clone(), details));
        }
        Fdt::new(scan)
    }

    /// The neutral scan. It also has the type name that DCP tells, as the named value `TypeName`.
    #[cfg(feature = "ident")]
    pub fn neutral(&self) -> Result<crate::ident::Scan> {
        use crate::ident::{Id, Key, Scan, Typing};

        let mut devices = Scan::try_from(&self.document())?.devices;
        for (device, details) in devices.iter_mut().zip(&self.details) {
            if let Some(type_name) = details.type_name.as_deref() {
                let id = Id::typed(Key::named("TypeName"), "TypeName", Typing::Text);
                device.ids.push(id.with_value(type_name));
            }
        }
        Ok(Scan::of_bus(bus_category::PROFINET_IO, self.is_complete(), devices))
    }

    /// The scan as FDT 1.2 has it. That form has no room for errors, so it lists only the stations
    /// whose answers were sound.
    pub fn topology(&self) -> Result<TopologyScan> {
        let mut scan = TopologyScan::new();
        for (station, details) in self.stations.iter().zip(&self.details) {
            if station.communication_error.is_none() {
                scan.push_device(&topology_entry(station, details))?;
            }
        }
        Ok(scan)
    }
}

fn scan_entry(station: ScanIdentificationDcp, details: &Details) -> ScanIdentificationsItem {
    let Some(im0) = &details.im0 else { return station.into() };
    let mut entry = ScanIdentificationIm::new(
        IdBusProtocol::new(BusProtocol::ProtocolIm),
        station.id_address,
        station.id_manufacturer,
        station.id_type_id,
        station.id_device_role,
        IdOrder::new(&im0.order_id),
        IdSerialNumber::new(&im0.serial_number),
        IdSoftwareRevision::new(&im0.software_revision),
        IdHardwareRevision::new(im0.hardware_revision.to_string()),
        ProfileId::new(im0.profile_id),
        ProfileSpecificType::new(im0.profile_specific_type),
    );
    entry.communication_error = station.communication_error;
    entry.into()
}

fn topology_entry(station: &ScanIdentificationDcp, details: &Details) -> ProfinetIoDevice {
    let role = match station.id_device_role.device_role {
        DeviceRole::ProfinetIoController => device::DeviceRole::IoController,
        DeviceRole::ProfinetIoMultiDevice => device::DeviceRole::IoMultiDevice,
        DeviceRole::ProfinetIoSupervisor => device::DeviceRole::IoSupervisor,
        DeviceRole::ProfinetIoDevice => device::DeviceRole::IoDevice,
    };
    let address = &station.id_address;
    let ip_or_zeros = |ip: &Option<String>| ip.clone().unwrap_or("0.0.0.0".into());
    let mut entry = ProfinetIoDevice::new(
        &address.name_of_station,
        ip_or_zeros(&address.ip_address),
        ip_or_zeros(&address.ip_subnet_mask),
        ip_or_zeros(&address.ip_default_gateway),
        &address.mac_address,
        role,
        station.id_type_id.device_type_id,
        station.id_manufacturer.manufacturer_id,
    );

    let im0 = details.im0.as_ref();
    if let Some(name) = details.type_name.as_ref().or(im0.map(|im0| &im0.order_id)) {
        let version = im0.map(|im0| im0.software_revision.clone());
        entry.version_information =
            Some(VersionInformation { version, ..VersionInformation::new(name) });
    }
    entry
}
