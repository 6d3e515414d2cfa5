//! What is known of the DTM instances of a project. A DTM is the driver of one device.

use fdt_runtime::Uuid;
use fdt_xdr::Diagnostic;

/// One DTM instance. What the project does not say is `None`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// What the project calls it.
    pub name: Option<String>,
    /// The vendor of its device type.
    pub vendor: Option<String>,
    /// The name of its device type.
    pub device_type: Option<String>,
    /// The protocol's number for the manufacturer.
    pub manufacturer_id: Option<u32>,
    /// The protocol's number for the device type.
    pub device_type_id: Option<u32>,
    /// Its bus address, IP address or station name.
    pub address: Option<String>,
    /// The IP address of a station whose `address` is its name.
    pub ip_address: Option<String>,
    /// The categories of the buses that it may be on. Empty if the project does not say.
    pub bus_categories: Vec<Uuid>,
    /// The COM name of its DTM.
    pub prog_id: Option<String>,
    /// The index, in the same list, of the instance whose channel it is connected to.
    pub parent: Option<usize>,
    /// The [source](crate::Document::source) of the document that lists it.
    pub source: String,
}

/// What a file says of its DTM instances.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inventory {
    /// In document order.
    pub devices: Vec<Device>,
    /// If there is an error among them, devices may be missing. A file without any network has one.
    pub diagnostics: Vec<Diagnostic>,
}
