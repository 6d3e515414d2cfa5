//! An Ethernet frame, without its tags.

pub(crate) type Mac = [u8; 6];

pub(crate) struct Frame<'f> {
    pub source: Mac,
    /// The EtherType.
    pub kind: u16,
    pub payload: &'f [u8],
}

impl<'f> Frame<'f> {
    pub fn from_ethernet(frame: &'f [u8]) -> Option<Self> {
        let (source, rest) = frame.get(6..)?.split_first_chunk()?;
        let (kind, payload) = rest.split_first_chunk()?;
        Self::new(*source, u16::from_be_bytes(*kind), payload)
    }

    pub fn new(source: Mac, mut kind: u16, mut payload: &'f [u8]) -> Option<Self> {
        loop {
            let tag = match kind {
                // VLANs, and the redundancy protocol HSR.
                0x8100 | 0x88A8 | 0x9100 => 2,
                0x892F => 4,
                _ => return Some(Self { source, kind, payload }),
            };
            let (inner, rest) = payload.get(tag..)?.split_first_chunk()?;
            (kind, payload) = (u16::from_be_bytes(*inner), rest);
        }
    }
}
