//! The answers in a pcap or pcapng file.

use std::io::Read;

use pcap_file::DataLink;
use pcap_file::pcap::PcapReader;
use pcap_file::pcapng::{Block, PcapNgReader};

use super::Scanner;
use super::frame::Reply;
use crate::{Code, Error, Result};

const PCAPNG: [u8; 4] = [0x0A, 0x0D, 0x0D, 0x0A];
const PCAP: [u32; 2] = [0xA1B2_C3D4, 0xA1B2_3C4D];

fn invalid(message: impl AsRef<str>) -> Error {
    Error::new(Code::InvalidContainer, message)
}

/// How many packets were read, and the link type of any that could not be.
#[derive(Default)]
struct Progress {
    packets: u64,
    other_link: Option<DataLink>,
    has_ethernet: bool,
}

impl Scanner {
    /// Reads a capture of Ethernet, or of Linux's `any` interface. If it is cut short or damaged,
    /// the stations before that place are kept.
    pub fn read_capture(&mut self, mut capture: impl Read) -> Result<()> {
        let (mut magic, mut progress) = (Vec::new(), Progress::default());
        (&mut capture)
            .take(4)
            .read_to_end(&mut magic)
            .map_err(|cause| Error::new(Code::Io, cause.to_string()))?;
        let (is_pcap, capture) = (
            |own: &u32| magic == own.to_le_bytes() || magic == own.to_be_bytes(),
            magic.chain(capture),
        );
        let read = match () {
            () if magic == PCAPNG => self.read_pcapng(capture, &mut progress),
            () if PCAP.iter().any(is_pcap) => self.read_pcap(capture, &mut progress),
            () => return Err(invalid("this is no pcap or pcapng file")),
        };
        let problem = match (read, progress.other_link.filter(|_| !progress.has_ethernet)) {
            (Err(cause), _) => format!(
                "the capture is cut short or damaged after {} packets: {cause}",
                progress.packets
            ),
            (Ok(()), Some(link)) => {
                format!("the capture has the link type {link:?}, expected Ethernet")
            }
            (Ok(()), None) => return Ok(()),
        };
        self.is_incomplete = true;
        Err(invalid(problem))
    }

    fn read_pcap(
        &mut self,
        capture: impl Read,
        progress: &mut Progress,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let mut reader = PcapReader::new(capture)?;
        let link = reader.header().datalink;
        // Raw, because times and lengths that make no sense do no harm here.
        while let Some(packet) = reader.next_raw_packet() {
            self.add_packet(link, &packet?.data, progress);
        }
        Ok(())
    }

    fn read_pcapng(
        &mut self,
        capture: impl Read,
        progress: &mut Progress,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let mut reader = PcapNgReader::new(capture)?;
        while let Some(block) = reader.next_block() {
            let (block, state) = block?;
            let (interface, data) = match &block {
                Block::EnhancedPacket(packet) => (packet.interface_id, &packet.data),
                Block::Packet(packet) => (packet.interface_id.into(), &packet.data),
                Block::SimplePacket(packet) => (0, &packet.data),
                _ => continue,
            };
            let interface =
                state.interfaces().get(interface as usize).ok_or("a packet names no interface")?;
            self.add_packet(interface.linktype, data, progress);
        }
        Ok(())
    }

    fn add_packet(&mut self, link: DataLink, data: &[u8], progress: &mut Progress) {
        // Where Linux's own headers have the sender, the EtherType and their end.
        let cooked = |source: usize, kind: usize, end: usize| {
            Reply::new(
                *data.get(source..)?.first_chunk()?,
                *data.get(kind..)?.first_chunk()?,
                data.get(end..)?,
            )
        };
        progress.packets += 1;
        // The upper bits tell whether frames end with their checksums.
        let reply = match u32::from(link) & 0xFFFF {
            1 => Reply::from_ethernet(data),
            113 => cooked(6, 14, 16),
            276 => cooked(12, 0, 20),
            _ => return progress.other_link = Some(link),
        };
        progress.has_ethernet = true;
        reply.into_iter().for_each(|reply| self.add(&reply, None));
    }
}
