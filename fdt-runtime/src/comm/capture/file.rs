//! The packets of a pcap, pcapng or snoop file, which may be gzipped.
//!
//! Only what leads to the packets is read. Real files have times, options and reserved fields that
//! stricter readers refuse.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use super::packet::link_type;
use crate::comm::bytes::ByteOrder;

const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];
/// No Ethernet frame is longer, so the rest of a record is skipped.
const MAX_KEPT: u64 = 1 << 18;
const MAX_INTERFACES: usize = 1 << 16;

// The types of pcapng's blocks. That of the first block serves as the format's magic number.
const SECTION_HEADER: u32 = 0x0A0D_0D0A;
const INTERFACE_DESCRIPTION: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const ENHANCED_PACKET: u32 = 6;
/// The first word of a section header's body, which shows the byte order of the section.
const BYTE_ORDER_MAGIC: u32 = 0x1A2B_3C4D;

/// Takes the link type and the bytes of a packet.
pub(super) type Visit<'v> = &'v mut dyn FnMut(u16, &[u8]);

pub(super) enum Problem {
    /// The file is of none of these formats.
    NoCapture,
    Damaged(io::Error),
}

enum Format {
    Pcap { order: ByteOrder, packet_header_length: u64 },
    Pcapng,
    Snoop,
}

impl Format {
    /// The format of a file that starts with these bytes.
    fn of(magic: [u8; 4]) -> Option<Self> {
        for order in [ByteOrder::Big, ByteOrder::Little] {
            match order.number(&magic) {
                // With times in microseconds, or in nanoseconds.
                0xA1B2_C3D4 | 0xA1B2_3C4D => {
                    return Some(Self::Pcap { order, packet_header_length: 16 });
                }
                // What Wireshark calls modified pcap.
                0xA1B2_CD34 => return Some(Self::Pcap { order, packet_header_length: 24 }),
                SECTION_HEADER => return Some(Self::Pcapng),
                _ => {}
            }
        }
        (&magic == b"snoo").then_some(Self::Snoop)
    }
}

/// Gives each packet of a file to `visit`.
pub(super) fn read(source: impl Read, visit: Visit<'_>) -> Result<(), Problem> {
    let (mut magic, mut source) = peek(source).map_err(Problem::Damaged)?;
    if magic.starts_with(&GZIP_MAGIC) {
        (magic, source) = peek(MultiGzDecoder::new(source)).map_err(Problem::Damaged)?;
    }
    let format = Format::of(magic).ok_or(Problem::NoCapture)?;

    let mut file =
        CaptureFile { source: BufReader::new(source), order: ByteOrder::Big, piece: Vec::new() };
    let outcome = match format {
        Format::Pcap { order, packet_header_length } => {
            file.order = order;
            file.read_pcap(packet_header_length, visit)
        }
        Format::Pcapng => file.read_pcapng(visit),
        Format::Snoop => file.read_snoop(visit),
    };
    outcome.map_err(Problem::Damaged)
}

/// The first four bytes, or zeros if there are fewer, and a reader that still gives them.
fn peek<'r>(mut source: impl Read + 'r) -> io::Result<([u8; 4], Box<dyn Read + 'r>)> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let magic = start.first_chunk().copied().unwrap_or_default();
    Ok((magic, Box::new(io::Cursor::new(start).chain(source))))
}

fn damaged(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}

/// A file that is read piece by piece: a header, then a packet, and so on.
struct CaptureFile<'r> {
    source: BufReader<Box<dyn Read + 'r>>,
    order: ByteOrder,
    /// The bytes that were read last.
    piece: Vec<u8>,
}

/// Where the packet of a pcapng block is, in what follows the first word of the block's body.
struct PacketPlace {
    interface: u32,
    start: usize,
    length: u32,
}

impl CaptureFile<'_> {
    fn has_more(&mut self) -> io::Result<bool> {
        Ok(!self.source.fill_buf()?.is_empty())
    }

    fn read_piece(&mut self, length: u64) -> io::Result<()> {
        self.piece.clear();
        let kept = self.source.by_ref().take(length.min(MAX_KEPT)).read_to_end(&mut self.piece)?;
        let excess = length.saturating_sub(MAX_KEPT);
        let skipped = io::copy(&mut self.source.by_ref().take(excess), &mut io::sink())?;
        if kept as u64 + skipped < length {
            return Err(damaged("it ends inside a record"));
        }
        Ok(())
    }

    /// A number in the piece that was read last.
    fn number_at(&self, offset: usize, length: usize) -> io::Result<u32> {
        match self.piece.get(offset..offset + length) {
            Some(bytes) => Ok(self.order.number(bytes)),
            None => Err(damaged("a record is too short")),
        }
    }

    fn read_pcap(&mut self, packet_header_length: u64, visit: Visit<'_>) -> io::Result<()> {
        const FILE_HEADER_LENGTH: u64 = 24;

        self.read_piece(FILE_HEADER_LENGTH)?;
        // The upper bits tell only whether frames end with their checksums.
        let link = self.number_at(20, 4)? as u16;

        while self.has_more()? {
            self.read_piece(packet_header_length)?;
            let packet_length = self.number_at(8, 4)?;
            self.read_piece(packet_length.into())?;
            visit(link, &self.piece);
        }
        Ok(())
    }

    fn read_snoop(&mut self, visit: Visit<'_>) -> io::Result<()> {
        const FILE_HEADER_LENGTH: u64 = 16;
        const PACKET_HEADER_LENGTH: u64 = 24;
        // Snoop has its own numbers for link types.
        const IEEE_802_3: u32 = 0;
        const ETHERNET: u32 = 4;

        self.read_piece(FILE_HEADER_LENGTH)?;
        let link = match self.number_at(12, 4)? {
            IEEE_802_3 | ETHERNET => link_type::ETHERNET,
            _ => link_type::UNKNOWN,
        };

        while self.has_more()? {
            self.read_piece(PACKET_HEADER_LENGTH)?;
            let packet_length = self.number_at(4, 4)?;
            // A record is the header, the packet and any padding.
            let record_length = self.number_at(8, 4)?;
            self.read_piece(u64::from(record_length).saturating_sub(PACKET_HEADER_LENGTH))?;
            visit(link, at_most(&self.piece, packet_length));
        }
        Ok(())
    }

    /// Reads the blocks of a pcapng file. A block is its type, its length, a body, and its length
    /// again.
    fn read_pcapng(&mut self, visit: Visit<'_>) -> io::Result<()> {
        const EMPTY_BLOCK_LENGTH: u32 = 12;

        // The link type of each interface of the current section.
        let mut links = Vec::new();
        while self.has_more()? {
            // This takes in the first word of the body, unless that is empty.
            self.read_piece(EMPTY_BLOCK_LENGTH.into())?;
            let block_type = self.number_at(0, 4)?;
            if block_type == SECTION_HEADER {
                let is_big_endian = self.piece[8..] == BYTE_ORDER_MAGIC.to_be_bytes();
                self.order = if is_big_endian { ByteOrder::Big } else { ByteOrder::Little };
                links.clear();
            }
            let first_word = self.number_at(8, 4)?;
            let first_half_word = self.number_at(8, 2)?;
            let Some(body_length) = self.number_at(4, 4)?.checked_sub(EMPTY_BLOCK_LENGTH) else {
                return Err(damaged("a block is too short"));
            };

            self.read_piece(u64::from(body_length).next_multiple_of(4))?;
            let place = match block_type {
                INTERFACE_DESCRIPTION if links.len() < MAX_INTERFACES => {
                    links.push(first_half_word as u16);
                    continue;
                }
                OBSOLETE_PACKET => self.timed_packet(first_half_word)?,
                ENHANCED_PACKET => self.timed_packet(first_word)?,
                SIMPLE_PACKET => {
                    let length = first_word.min(body_length.saturating_sub(4));
                    PacketPlace { interface: 0, start: 0, length }
                }
                _ => continue,
            };

            let Some(&link) = links.get(place.interface as usize) else {
                return Err(damaged("a packet names no interface"));
            };
            visit(link, at_most(self.piece.get(place.start..).unwrap_or_default(), place.length));
        }
        Ok(())
    }

    /// Where the packet is in a block that has a time, the captured length and the original length
    /// before it.
    fn timed_packet(&self, interface: u32) -> io::Result<PacketPlace> {
        Ok(PacketPlace { interface, start: 16, length: self.number_at(8, 4)? })
    }
}

fn at_most(bytes: &[u8], length: u32) -> &[u8] {
    bytes.get(..length as usize).unwrap_or(bytes)
}
