//! PROFINET stations, from their answers to DCP Identify: on a network (feature `profinet-dcp`,
//! Linux only) or in a capture (feature `profinet-capture`).

mod documents;
pub(super) mod ethernet;
mod frame;
mod nameplates;
#[cfg(feature = "profinet-dcp")]
mod network;
#[cfg(feature = "profinet-capture")]
pub(super) mod overheard;

use std::collections::HashMap;

use self::ethernet::{Frame, Mac};
use super::BusError;
use super::profinet_io::Im0;
use crate::profinet_io::scan_ident::ScanIdentificationDcp;

/// Each sender can claim any number of addresses.
const MAX_STATIONS: usize = 100_000;

/// Collects stations, each once by its MAC address, in the order in which they first answered.
///
/// A station's latest sound answer counts. One that gave only damaged ones is listed with an
/// `fdt:CommunicationError`.
#[derive(Debug, Clone, Default)]
pub struct Scanner {
    stations: Vec<ScanIdentificationDcp>,
    details: Vec<Details>,
    indices: HashMap<Mac, usize>,
    pub(super) is_incomplete: bool,
}

/// What a station's DCP entry has no room for.
#[derive(Debug, Clone, Default)]
struct Details {
    type_name: Option<String>,
    instance: Option<u16>,
    im0: Option<Im0>,
}

impl Scanner {
    /// A scanner that has found nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes an Ethernet frame. Any but an answer to Identify is passed over.
    pub fn add_frame(&mut self, frame: &[u8]) {
        Frame::from_ethernet(frame).into_iter().for_each(|own| self.add_answer(&own, None));
    }

    /// The stations so far.
    pub fn stations(&self) -> &[ScanIdentificationDcp] {
        &self.stations
    }

    /// Whether no station can be missing because the network or the capture failed.
    pub fn is_complete(&self) -> bool {
        !self.is_incomplete
    }

    pub(super) fn add_answer(&mut self, frame: &Frame<'_>, problem: Option<BusError>) {
        let Some(answer) = frame::answer(frame) else { return };
        let (station, details) = frame::station(frame.source, answer, problem);
        match self.indices.get(&frame.source) {
            Some(&index) if station.communication_error.is_none() => {
                let im0 = self.details[index].im0.take();
                (self.stations[index], self.details[index]) = (station, Details { im0, ..details });
            }
            Some(_) => {}
            None if self.stations.len() >= MAX_STATIONS => self.is_incomplete = true,
            None => {
                self.indices.insert(frame.source, self.stations.len());
                self.stations.push(station);
                self.details.push(details);
            }
        }
    }
}
