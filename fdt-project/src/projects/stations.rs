//! The IP addresses of PROFINET stations. A project addresses such a device by its station name, and
//! often only the data of its master has the IP address for that name.

use std::collections::HashMap;

use fdt_runtime::AnyElement;

use super::device::Device;
use super::elements::{attribute, descendants};

/// The IP address of a station that has not been given one.
const UNASSIGNED: &str = "0.0.0.0";

pub(super) struct Station {
    name: String,
    pub ip_address: String,
}

impl Station {
    fn read(element: &AnyElement) -> Option<Self> {
        let name = attribute(element, "nameOfStation")?;
        let ip_address = attribute(element, "ipAddress").filter(|address| address != UNASSIGNED)?;
        Some(Self { name, ip_address })
    }
}

/// Each station for which this element, or one below it, gives a name and an IP address.
pub(super) fn stations_in(root: &AnyElement) -> impl Iterator<Item = Station> {
    descendants(root).filter_map(Station::read)
}

/// Gives each device without an IP address that of the station which its address names.
pub(super) fn add_ip_addresses(devices: &mut [Device], stations: &[Station]) {
    // A name for which the file has different addresses gets `None`.
    let mut addresses: HashMap<&String, Option<&String>> = HashMap::new();
    for Station { name, ip_address } in stations {
        let known = addresses.entry(name).or_insert(Some(ip_address));
        if *known != Some(ip_address) {
            *known = None;
        }
    }

    for device in devices {
        if device.ip_address.is_none()
            && let Some(name) = &device.address
            && let Some(ip_address) = addresses.get(name)
        {
            device.ip_address = ip_address.cloned();
        }
    }
}
