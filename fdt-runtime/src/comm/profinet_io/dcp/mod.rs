//! PROFINET stations, from their answers to DCP Identify: on a network (feature `profinet-dcp`,
//! Linux only) or in a capture (feature `profinet-capture`).

#[cfg(feature = "profinet-capture")]
mod capture;
mod frame;
#[cfg(feature = "profinet-dcp")]
mod network;

use std::collections::HashMap;

use self::frame::{Mac, Reply};
use super::BusError;
use crate::bus_category;
use crate::profinet_io::scan_ident::{
    Fdt, ResultState, ScanIdentificationDcp, ScanIdentifications,
};

/// Each sender can claim any number of addresses.
const MAX_STATIONS: usize = 100_000;

/// Collects stations, each once by its MAC address, in the order in which they first answered.
///
/// A station's latest sound answer counts. One that gave only damaged ones is listed with an
/// `fdt:CommunicationError`.
#[derive(Debug, Clone, Default)]
pub struct Scanner {
    stations: Vec<ScanIdentificationDcp>,
    indices: HashMap<Mac, usize>,
    is_incomplete: bool,
}

impl Scanner {
    /// A scanner that has found nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes an Ethernet frame. Any but an answer to Identify is passed over.
    pub fn add_frame(&mut self, frame: &[u8]) {
        Reply::from_ethernet(frame).into_iter().for_each(|reply| self.add(&reply, None));
    }

    /// The stations so far.
    pub fn stations(&self) -> &[ScanIdentificationDcp] {
        &self.stations
    }

    /// The annex's scan document. It is `final` unless the network or the capture failed.
    pub fn document(&self) -> Fdt {
        let state = if self.is_incomplete { ResultState::Error } else { ResultState::Final };
        let mut scan = ScanIdentifications::new(bus_category::PROFINET_IO, state);
        scan.items.extend(self.stations.iter().cloned().map(Into::into));
        Fdt::new(scan)
    }

    fn add(&mut self, reply: &Reply<'_>, problem: Option<BusError>) {
        let station = reply.station(problem);
        match self.indices.get(&reply.source) {
            Some(&index) if station.communication_error.is_none() => self.stations[index] = station,
            Some(_) => {}
            None if self.stations.len() >= MAX_STATIONS => self.is_incomplete = true,
            None => {
                self.indices.insert(reply.source, self.stations.len());
                self.stations.push(station);
            }
        }
    }
}
