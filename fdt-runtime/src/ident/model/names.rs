//! The names and shapes of single protocols' values that both reading and matching rely on.

/// The named value that holds the vendor's name, where the manufacturer is a number.
pub(crate) const VENDOR: &str = "Vendor";

/// The named value that holds the ident code of an INTERBUS device with PCP.
///
/// The ident code tells only the class of a device. PCP is the optional protocol over which a
/// device also tells its vendor and its name.
pub(crate) const IDENT_CODE: &str = "Ident Code";

/// The INTERBUS stylesheet's name for the type of a device without PCP.
pub(crate) const INTERBUS_TYPE: &str = "Ident-Code/PDLength/PALength";
/// The attributes that make up the [`INTERBUS_TYPE`]: the ident code, and the lengths of the
/// process data and of the parameter channel.
pub(crate) const INTERBUS_TYPE_PARTS: [&str; 3] = ["identCode", "PDLength", "PALength"];

/// The PROFINET stylesheet's name for the address of a station.
pub(crate) const PROFINET_ADDRESS: &str = "Address";
/// The attributes that make up the address of a PROFINET station.
pub(crate) const PROFINET_ADDRESS_PARTS: [&str; 5] =
    ["nameOfStation", "ipAddress", "macAddress", "ipSubnetMask", "ipDefaultGateway"];
pub(crate) const PROFINET_ADDRESS_SEPARATOR: char = ';';
/// How many of the [`PROFINET_ADDRESS_PARTS`], from the first, each identify the station.
pub(crate) const PROFINET_IDENTIFYING_PARTS: usize = 3;
