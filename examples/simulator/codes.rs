//! The numbers of HART that the simulated devices use.

/// Command numbers.
pub mod command {
    pub const READ_IDENTITY: u8 = 0;
    pub const READ_PRIMARY_VALUE: u8 = 1;
    pub const READ_TAG_DESCRIPTOR_DATE: u8 = 13;
    pub const READ_LONG_TAG: u8 = 20;
    /// Carries a command whose number is above 255. That number starts its data.
    pub const EXTENDED: u8 = 31;
    pub const WRITE_PRIMARY_UNIT: u8 = 44;
    pub const READ_IO_CAPABILITIES: u8 = 74;
    pub const SEND_TO_SUB_DEVICE: u8 = 77;
    pub const READ_SUB_DEVICE_IDENTITY: u8 = 84;
    /// An extended command, with which a client asks a HART-IP server for burst messages.
    pub const WRITE_SUBSCRIPTION: u16 = 533;
}

/// Response codes.
pub mod response {
    pub const SUCCESS: u8 = 0;
    pub const INVALID_SELECTION: u8 = 2;
    /// The answer is on its way, and the request is to be sent again.
    pub const DELAYED: u8 = 33;
    pub const NOT_IMPLEMENTED: u8 = 64;
    /// What a HART-IP server answers if no device has the address.
    pub const NOBODY: u8 = 0x84;
}

/// Unit codes.
pub mod unit {
    pub const BAR: u8 = 7;
    pub const KILOPASCAL: u8 = 12;
    pub const CELSIUS: u8 = 32;
}

/// The first byte of every answer to [`command::READ_IDENTITY`].
pub const IDENTITY_MARK: u8 = 254;
/// The bits of a long address's first byte that belong to the device. The other two are flags.
pub const ADDRESS_BITS: u8 = 0x3F;
