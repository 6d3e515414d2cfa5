//! The schemas that all protocols share.

use self::parameter::{BusInformation, SlaveAddress};
use self::topology_scan::TopologyScan;
pub use crate::generated::base::*;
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

impl BusInformation {
    /// The numeric bus address, whether the document gives it as a child or as an attribute.
    pub fn address(&self) -> Option<u32> {
        self.slave_address_element.first().map(|child| child.slave_address).or(self.slave_address)
    }

    /// Changes the [`address`](Self::address) wherever it stands, or adds it as a child, as real
    /// DTMs write it. Further children, which are those of a redundant device, stay.
    pub fn set_address(&mut self, address: u32) {
        if let Some(attribute) = &mut self.slave_address {
            *attribute = address;
        }
        if let Some(child) = self.slave_address_element.first_mut() {
            child.slave_address = address;
        } else if self.slave_address.is_none() {
            self.slave_address_element.push(SlaveAddress::new(address));
        }
    }
}
