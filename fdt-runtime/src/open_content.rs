//! Typed access to what the annexes put into the open elements of the base schemas.

use crate::base::parameter::BusInformation;
#[cfg(feature = "profinet-io")]
use crate::base::parameter::UserDefinedBus;
use crate::base::topology_scan::TopologyScan;
#[cfg(feature = "profinet-io")]
use crate::profinet_io::parameter::DeviceList;
use crate::{Element, Result};

impl TopologyScan {
    /// The scanned devices of one protocol, such as `hart::device::HartDevice`.
    pub fn devices<T: Element>(&self) -> Result<Vec<T>> {
        self.extra.get_all()
    }

    /// Adds a scanned device.
    pub fn push_device<T: Element>(&mut self, device: &T) -> Result<()> {
        self.extra.push(device)
    }
}

#[cfg(feature = "profinet-io")]
impl UserDefinedBus {
    /// The PROFINET IO configuration, if there is one.
    pub fn device_list(&self) -> Result<Option<DeviceList>> {
        self.extra.get()
    }

    /// Adds or replaces the PROFINET IO configuration.
    pub fn set_device_list(&mut self, devices: &DeviceList) -> Result<()> {
        self.extra.set(devices)
    }
}

impl BusInformation {
    /// The numeric bus address, whether the document gives it as a child or as an attribute.
    pub fn address(&self) -> Option<u32> {
        self.slave_address_element.first().map(|child| child.slave_address).or(self.slave_address)
    }
}
