//! The ids by which FDT documents name fieldbus protocols, as real frame applications and DTMs
//! write them.
//!
//! We have no reliable source for those of INTERBUS, serial Modbus and the other protocols.

use uuid::{Uuid, uuid};

/// EtherCAT.
pub const ETHERCAT: Uuid = uuid!("F3D5F96F-BB67-4210-9A8A-0D98B4C426DA");

/// EtherNet/IP.
pub const ETHERNET_IP: Uuid = uuid!("6CD80F51-019D-4E60-AEAC-B10144943B4B");

/// HART.
pub const HART: Uuid = uuid!("036D1498-387B-11D4-86E1-00E0987270B9");

/// IO-Link.
pub const IO_LINK: Uuid = uuid!("2C4CD8B8-D509-4ECB-94A7-019F12569C8B");

/// Modbus over TCP.
pub const MODBUS_TCP: Uuid = uuid!("59629A41-285F-11DB-A98B-0800200C9A66");

/// PROFIBUS DP-V0.
pub const PROFIBUS_DP_V0: Uuid = uuid!("036D1497-387B-11D4-86E1-00E0987270B9");

/// PROFIBUS DP-V1.
pub const PROFIBUS_DP_V1: Uuid = uuid!("036D1499-387B-11D4-86E1-00E0987270B9");

/// PROFINET IO.
pub const PROFINET_IO: Uuid = uuid!("DFC98364-DAB8-493B-BB92-23B3F92FEBCD");

/// Every category above.
#[cfg(feature = "ident")]
pub(crate) const ALL: [Uuid; 8] =
    [ETHERCAT, ETHERNET_IP, HART, IO_LINK, MODBUS_TCP, PROFIBUS_DP_V0, PROFIBUS_DP_V1, PROFINET_IO];
