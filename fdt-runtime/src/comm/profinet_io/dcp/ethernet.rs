//! An Ethernet frame, without its tags.

pub(crate) type Mac = [u8; 6];

// The EtherTypes that start a tag, after which another EtherType follows.
const VLAN: u16 = 0x8100;
const OUTER_VLAN: u16 = 0x88A8;
const OLD_OUTER_VLAN: u16 = 0x9100;
/// High-availability Seamless Redundancy.
const HSR: u16 = 0x892F;

pub(crate) struct Frame<'f> {
    pub source: Mac,
    /// Says which protocol the payload is.
    pub ether_type: u16,
    pub payload: &'f [u8],
}

impl<'f> Frame<'f> {
    pub fn from_ethernet(frame: &'f [u8]) -> Option<Self> {
        let (_destination, rest): (&Mac, _) = frame.split_first_chunk()?;
        let (source, rest) = rest.split_first_chunk()?;
        let (ether_type, payload) = rest.split_first_chunk()?;
        Self::new(*source, u16::from_be_bytes(*ether_type), payload)
    }

    /// Skips any tags at the start of the payload.
    pub fn new(source: Mac, mut ether_type: u16, mut payload: &'f [u8]) -> Option<Self> {
        loop {
            let tag_length = match ether_type {
                VLAN | OUTER_VLAN | OLD_OUTER_VLAN => 2,
                HSR => 4,
                _ => return Some(Self { source, ether_type, payload }),
            };
            let (inner_type, rest) = payload.get(tag_length..)?.split_first_chunk()?;
            ether_type = u16::from_be_bytes(*inner_type);
            payload = rest;
        }
    }
}
