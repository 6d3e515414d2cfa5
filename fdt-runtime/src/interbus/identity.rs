//! How a device's identity maps to FDT's general types.

use super::device::InterbusDevice;
use super::{Address, pcp_communication};
use crate::base::data_types::{DtmDeviceType, VersionInformation};

impl pcp_communication::IdentifyResponse {
    /// The device's identity as a DTM states it for its device type, and as a topology scan
    /// reports it. `None` if the service failed.
    pub fn version_information(&self) -> Option<VersionInformation> {
        if self.error_code.iter().any(|&byte| byte != 0) {
            return None;
        }
        let identity = VersionInformation::new(&self.device_name)
            .with_vendor(&self.manufacturer_name)
            .with_version(&self.revision);
        Some(identity)
    }

    /// The device's entry in a topology scan. `None` if the service failed.
    ///
    /// Identify does not tell the rest: the master knows the address, the ident code and the
    /// lengths of the parameter and process data.
    pub fn topology_entry(
        &self,
        address: Address,
        ident_code: u8,
        pa_length: u8,
        pd_length: u8,
    ) -> Option<InterbusDevice> {
        let Address { system, segment, position } = address;
        let device =
            InterbusDevice::new(system, segment, position, ident_code, pa_length, pd_length);
        Some(device.with_version_information([self.version_information()?]))
    }
}

/// The general description of an INTERBUS device type: the ident code is its `deviceTypeId`, and
/// the vendor's IEEE OUI, such as `[0x00, 0xA0, 0x45]`, its `manufacturerId`.
///
/// An ident code only tells the class of a device, so it is `version` that tells types apart.
pub fn device_type(
    version: VersionInformation,
    ident_code: u8,
    vendor_oui: Option<[u8; 3]>,
) -> DtmDeviceType {
    let mut device_type = DtmDeviceType::new(version).with_device_type_id(ident_code.into());
    device_type.manufacturer_id =
        vendor_oui.map(|[high, middle, low]| u32::from_be_bytes([0, high, middle, low]));
    device_type
}
