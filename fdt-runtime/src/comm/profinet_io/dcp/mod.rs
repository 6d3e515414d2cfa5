//! PROFINET stations, from their answers to DCP Identify: on a network (feature `profinet-dcp`,
//! Linux only) or in a capture (feature `profinet-capture`).
//!
//! DCP, the Discovery and Configuration Protocol, runs directly on Ethernet. Its Identify asks all
//! stations for their names, addresses and ids.

mod details;
mod documents;
pub(super) mod ethernet;
mod identify;
mod nameplates;
#[cfg(feature = "profinet-dcp")]
mod network;
#[cfg(feature = "profinet-capture")]
pub(super) mod overheard;

use std::collections::HashMap;

use self::details::Details;
use self::ethernet::{Frame, Mac};
use self::identify::Description;
use super::BusError;
use crate::profinet_io::scan_ident::ScanIdentificationDcp;

/// Bounds the memory, since one sender can claim any number of addresses.
const MAX_STATIONS: usize = 100_000;

/// Collects stations, each once by its MAC address, in the order in which they first answered.
///
/// A station's latest sound answer counts. One that gave only damaged ones is listed with an
/// `fdt:CommunicationError`.
#[derive(Debug, Clone, Default)]
pub struct Scanner {
    stations: Vec<ScanIdentificationDcp>,
    /// One for each of the `stations`.
    details: Vec<Details>,
    /// Where each station that has answered Identify is in those two lists.
    indices: HashMap<Mac, usize>,
    pub(super) is_incomplete: bool,
}

impl Scanner {
    /// A scanner that has found nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes an Ethernet frame. Any but an answer to Identify is passed over.
    pub fn add_frame(&mut self, frame: &[u8]) {
        if let Some(frame) = Frame::from_ethernet(frame) {
            let problem = None;
            self.add_answer(&frame, problem);
        }
    }

    /// The stations so far.
    pub fn stations(&self) -> &[ScanIdentificationDcp] {
        &self.stations
    }

    /// Whether no station can be missing because the network or the capture failed.
    pub fn is_complete(&self) -> bool {
        !self.is_incomplete
    }

    /// Takes a frame if it is an answer to Identify. With a `problem`, it counts as a damaged one.
    pub(super) fn add_answer(&mut self, frame: &Frame<'_>, problem: Option<BusError>) {
        let Some(answer) = identify::answer_in(frame) else { return };
        let Description { station, details } = Description::read(frame.source, answer, problem);
        match self.indices.get(&frame.source) {
            Some(&index) if station.communication_error.is_none() => {
                let im0 = self.details[index].im0.take();
                self.stations[index] = station;
                self.details[index] = Details { im0, ..details };
            }
            // A damaged answer does not replace an earlier one.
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
