//! The PROFINET IO schemas.

use self::parameter::DeviceList;
use crate::Result;
use crate::base::parameter::UserDefinedBus;
pub use crate::generated::profinet_io::*;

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
