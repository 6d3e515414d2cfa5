//! Numbers in the bytes that devices send.

/// The big-endian 16-bit number at an offset. The caller has checked the length.
pub(super) fn u16_at(bytes: &[u8], offset: usize) -> u16 {
    u16::from_be_bytes([bytes[offset], bytes[offset + 1]])
}

/// The byte order of a format that lets the sender choose one.
#[cfg(feature = "profinet-records")]
#[derive(Clone, Copy)]
pub(super) enum ByteOrder {
    Big,
    Little,
}

#[cfg(feature = "profinet-records")]
impl ByteOrder {
    /// The number in up to four bytes.
    pub fn number(self, bytes: &[u8]) -> u32 {
        let append = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        match self {
            Self::Big => bytes.iter().fold(0, append),
            Self::Little => bytes.iter().rfold(0, append),
        }
    }
}
