//! What is known of a station beside its entry in the scan document.

use crate::comm::profinet_io::Im0;

/// What a station's DCP entry has no room for.
#[derive(Debug, Clone, Default)]
pub(super) struct Details {
    /// The vendor's name for this kind of device.
    pub type_name: Option<String>,
    /// The instance that a record read must name.
    pub instance: Option<u16>,
    pub im0: Option<Im0>,
}
