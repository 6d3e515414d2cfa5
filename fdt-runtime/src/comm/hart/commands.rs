//! The numbers of the HART commands that this crate sends or understands.

/// Asks a device who it is. The reply has its long address, so every conversation starts with it.
pub(crate) const READ_IDENTITY: u8 = 0;
pub(super) const READ_PRIMARY_VARIABLE: u8 = 1;
pub(super) const READ_LOOP_CURRENT: u8 = 2;
pub(super) const READ_DYNAMIC_VARIABLES: u8 = 3;
pub(super) const READ_IDENTITY_BY_TAG: u8 = 11;
/// Reads the short tag, the descriptor and the date.
pub(super) const READ_TAG: u8 = 13;
pub(super) const READ_LONG_TAG: u8 = 20;
pub(super) const READ_IDENTITY_BY_LONG_TAG: u8 = 21;

/// Carries the commands above 255, whose number is then the first two bytes of the data.
pub(super) const EXTENDED_COMMAND: u8 = 31;

/// Tells, among other things, how many devices a bridge has.
pub(super) const READ_BRIDGE_CAPABILITIES: u8 = 74;
/// Carries a whole frame, which a bridge passes on to one of its devices.
pub(super) const SEND_TO_SUB_DEVICE: u8 = 77;
/// Asks a bridge what it knows of one of its devices.
pub(super) const READ_SUB_DEVICE_SUMMARY: u8 = 84;

/// Tells a HART-IP server what to publish.
pub(super) const WRITE_SUBSCRIPTION: u16 = 533;
