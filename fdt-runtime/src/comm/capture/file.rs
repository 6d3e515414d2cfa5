//! The packets of a pcap, pcapng or snoop file, which may be gzipped.
//!
//! Only what leads to the packets is read. Real files have times, options and reserved fields that
//! stricter readers refuse.

use std::io::{self, BufReader, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use super::packet::ETHERNET;

const GZIP: [u8; 2] = [0x1F, 0x8B];
const PCAPNG: u32 = 0x0A0D_0D0A;
const PCAPNG_ORDER: u32 = 0x1A2B_3C4D;
/// With microseconds, with nanoseconds, and with a longer header before each packet.
const PCAP: [(u32, usize); 3] = [(0xA1B2_C3D4, 16), (0xA1B2_3C4D, 16), (0xA1B2_CD34, 24)];
/// No Ethernet frame is longer, so the rest of a record is skipped.
const MAX_KEPT: u64 = 1 << 18;
const MAX_INTERFACES: usize = 1 << 16;

/// Takes the link type and the bytes of a packet.
pub(super) type Visit<'v> = &'v mut dyn FnMut(u16, &[u8]);

pub(super) enum Problem {
    NoCapture,
    Damaged(io::Error),
}

struct File<'r> {
    source: BufReader<Box<dyn Read + 'r>>,
    is_big_endian: bool,
    bytes: Vec<u8>,
}

fn damaged(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}

/// The first bytes, and a reader that still gives them.
fn peek<'r>(mut source: impl Read + 'r) -> io::Result<([u8; 4], Box<dyn Read + 'r>)> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    Ok((*start.first_chunk().unwrap_or(&[0; 4]), Box::new(io::Cursor::new(start).chain(source))))
}

pub(super) fn read(source: impl Read, visit: Visit<'_>) -> Result<(), Problem> {
    let (mut magic, mut source) = peek(source).map_err(Problem::Damaged)?;
    if magic.starts_with(&GZIP) {
        (magic, source) = peek(MultiGzDecoder::new(source)).map_err(Problem::Damaged)?;
    }
    let [big, little] = [u32::from_be_bytes(magic), u32::from_le_bytes(magic)];
    let mut file = File { source: BufReader::new(source), is_big_endian: true, bytes: Vec::new() };
    match PCAP.into_iter().find(|own| own.0 == big || own.0 == little) {
        Some((own, header)) => {
            file.is_big_endian = own == big;
            file.pcap(header, visit)
        }
        None if big == PCAPNG => file.pcapng(visit),
        None if &magic == b"snoo" => file.snoop(visit),
        None => return Err(Problem::NoCapture),
    }
    .map_err(Problem::Damaged)
}

impl File<'_> {
    fn has_more(&mut self) -> io::Result<bool> {
        Ok(!io::BufRead::fill_buf(&mut self.source)?.is_empty())
    }

    fn next(&mut self, length: impl TryInto<u64>) -> io::Result<()> {
        let length = length.try_into().unwrap_or(u64::MAX);
        self.bytes.clear();
        let kept = self.source.by_ref().take(length.min(MAX_KEPT)).read_to_end(&mut self.bytes)?;
        let rest = length.saturating_sub(MAX_KEPT);
        let skipped = io::copy(&mut self.source.by_ref().take(rest), &mut io::sink())?;
        if kept as u64 + skipped < length {
            Err(damaged("it ends inside a record"))
        } else {
            Ok(())
        }
    }

    /// Of the bytes that were read last.
    fn number(&self, at: usize, length: usize) -> io::Result<u32> {
        let bytes =
            self.bytes.get(at..at + length).ok_or_else(|| damaged("a record is too short"))?;
        let push = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        Ok(if self.is_big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rfold(0, push)
        })
    }

    fn pcap(&mut self, header: usize, visit: Visit<'_>) -> io::Result<()> {
        self.next(24)?;
        // The upper bits tell whether frames end with their checksums.
        let link = self.number(20, 4)? as u16;
        while self.has_more()? {
            self.next(header)?;
            self.next(self.number(8, 4)?)?;
            visit(link, &self.bytes);
        }
        Ok(())
    }

    fn snoop(&mut self, visit: Visit<'_>) -> io::Result<()> {
        self.next(16)?;
        let link = if matches!(self.number(12, 4)?, 0 | 4) { ETHERNET } else { u16::MAX };
        while self.has_more()? {
            self.next(24)?;
            let (length, record) = (self.number(4, 4)?, self.number(8, 4)?);
            self.next(record.saturating_sub(24))?;
            visit(link, self.bytes.get(..length as usize).unwrap_or(&self.bytes));
        }
        Ok(())
    }

    fn pcapng(&mut self, visit: Visit<'_>) -> io::Result<()> {
        let mut links = Vec::new();
        while self.has_more()? {
            // No block is shorter. Its third word starts the body, or ends an empty block.
            self.next(12)?;
            let kind = self.number(0, 4)?;
            if kind == PCAPNG {
                self.is_big_endian = self.bytes[8..] == PCAPNG_ORDER.to_be_bytes();
                links.clear();
            }
            let (word, half) = (self.number(8, 4)?, self.number(8, 2)?);
            let rest = self
                .number(4, 4)?
                .checked_sub(12)
                .ok_or_else(|| damaged("a block is too short"))?;
            self.next(u64::from(rest).next_multiple_of(4))?;
            let (interface, start, length) = match kind {
                1 if links.len() < MAX_INTERFACES => {
                    links.push(half as u16);
                    continue;
                }
                2 => (half, 16, self.number(8, 4)?),
                3 => (0, 0, word.min(rest.saturating_sub(4))),
                6 => (word, 16, self.number(8, 4)?),
                _ => continue,
            };
            let link = links
                .get(interface as usize)
                .ok_or_else(|| damaged("a packet names no interface"))?;
            let data = self.bytes.get(start..).unwrap_or_default();
            visit(*link, data.get(..length as usize).unwrap_or(data));
        }
        Ok(())
    }
}
