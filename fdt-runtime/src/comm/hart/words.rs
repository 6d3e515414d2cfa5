//! What HART's numbers are called.

/// The name of a universal command, which every device knows.
pub fn command_name(command: u8) -> Option<&'static str> {
    Some(match command {
        0 => "read unique identifier",
        1 => "read primary variable",
        2 => "read loop current and percent of range",
        3 => "read dynamic variables and loop current",
        6 => "write polling address",
        7 => "read loop configuration",
        8 => "read dynamic variable classifications",
        9 => "read device variables with status",
        11 => "read unique identifier by tag",
        12 => "read message",
        13 => "read tag, descriptor and date",
        14 => "read primary variable transducer information",
        15 => "read device information",
        16 => "read final assembly number",
        17 => "write message",
        18 => "write tag, descriptor and date",
        19 => "write final assembly number",
        20 => "read long tag",
        21 => "read unique identifier by long tag",
        22 => "write long tag",
        38 => "reset configuration changed flag",
        48 => "read additional device status",
        _ => return None,
    })
}

/// The name of a response code that means the same for every command.
pub fn response_code_name(code: u8) -> Option<&'static str> {
    Some(match code {
        0 => "success",
        2 => "invalid selection",
        3 => "parameter too large",
        4 => "parameter too small",
        5 => "too few data bytes",
        6 => "device-specific error",
        7 => "in write protect mode",
        16 => "access restricted",
        17 => "invalid device variable index",
        18 => "invalid units code",
        19 => "device variable index not allowed",
        20 => "invalid extended command number",
        32 => "busy",
        33 => "delayed response initiated",
        34 => "delayed response running",
        35 => "delayed response dead",
        36 => "delayed response conflict",
        64 => "command not implemented",
        _ => return None,
    })
}

/// The names of the bits that are set. `names` go from the highest bit down, and are empty for bits
/// that are not to be listed.
fn set_bits(byte: u8, names: [&'static str; 8]) -> impl Iterator<Item = &'static str> {
    let masks = (0..8).map(|index| 0x80_u8 >> index);
    masks
        .zip(names)
        .filter(move |(mask, name)| byte & mask != 0 && !name.is_empty())
        .map(|(_, name)| name)
}

/// The names of the bits that are set in the second status byte.
pub fn device_status_names(status: u8) -> impl Iterator<Item = &'static str> {
    let names = [
        "device malfunction",
        "configuration changed",
        "cold start",
        "more status available",
        "loop current fixed",
        "loop current saturated",
        "non-primary variable out of limits",
        "primary variable out of limits",
    ];
    set_bits(status, names)
}

/// The names of the errors in a first status byte whose top bit says that the device could not read
/// the request.
pub fn communication_error_names(status: u8) -> impl Iterator<Item = &'static str> {
    let names = [
        "",
        "vertical parity",
        "overrun",
        "framing",
        "longitudinal parity",
        "no such device",
        "buffer overflow",
        "",
    ];
    set_bits(status, names)
}

/// The symbols of the unit codes from 1 on, ten in a row, and empty where we have none. The codes
/// from 170 to 219 depend on the kind of variable, so they get no symbol.
#[rustfmt::skip]
const UNITS: [&str; 139] = [
    "inH2O", "inHg", "ftH2O", "mmH2O", "mmHg", "psi", "bar", "mbar", "g/cm²", "kg/cm²",
    "Pa", "kPa", "torr", "atm", "ft³/min", "gal/min", "L/min", "", "m³/h", "ft/s",
    "m/s", "gal/s", "", "L/s", "", "ft³/s", "ft³/d", "m³/s", "m³/d", "",
    "", "°C", "°F", "°R", "K", "mV", "Ω", "Hz", "mA", "gal",
    "L", "", "m³", "ft", "m", "bbl", "in", "cm", "mm", "min",
    "s", "h", "d", "cSt", "cP", "µS", "%", "V", "pH", "g",
    "kg", "t", "lb", "", "", "mS/cm", "µS/cm", "N", "", "g/s",
    "g/min", "g/h", "kg/s", "kg/min", "kg/h", "kg/d", "t/min", "t/h", "t/d", "lb/s",
    "lb/min", "lb/h", "lb/d", "", "", "", "", "", "", "SG",
    "g/cm³", "kg/m³", "lb/gal", "lb/ft³", "g/mL", "kg/L", "g/L", "lb/in³", "", "",
    "°Bx", "", "", "°API", "", "", "", "", "", "",
    "yd³", "ft³", "in³", "in/s", "in/min", "ft/min", "°/s", "rps", "rpm", "m/h",
    "Nm³/h", "NL/h", "scfm", "", "oz", "", "kW", "kWh", "hp", "ft³/h",
    "m³/min", "bbl/s", "bbl/min", "bbl/h", "bbl/d", "gal/h", "", "L/h", "ppm",
];

/// The symbol of a common unit, such as `bar` for the code 7.
pub fn unit_symbol(code: u8) -> Option<&'static str> {
    match code {
        143 => Some("°"),
        153 => Some("pF"),
        163 => Some("kΩ"),
        169 => Some("ppb"),
        237 => Some("MPa"),
        _ => UNITS
            .get(usize::from(code).checked_sub(1)?)
            .copied()
            .filter(|symbol| !symbol.is_empty()),
    }
}
