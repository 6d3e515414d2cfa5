//! Reading the nameplates, the I&M0 records, of the stations that DCP has found.

use std::collections::HashMap;
use std::net::Ipv4Addr;
use std::sync::Mutex;
use std::time::Duration;

use super::Scanner;
use super::details::Details;
use crate::comm::Failure;
use crate::comm::profinet_io::{Im0, Station};
use crate::profinet_io::scan_ident::ScanIdentificationDcp;

/// How many stations are read at once: enough that the timeouts of silent ones do not add up, and
/// few enough not to load a plant's network.
const READS_AT_ONCE: usize = 8;

/// How to reach a station, or why that cannot be done.
type Reach = Result<Station, &'static str>;

impl Scanner {
    /// The stations that have a name and an IP address, for a
    /// [`RecordReader`](crate::comm::profinet_io::RecordReader).
    pub fn named_stations(&self) -> Vec<(&str, Station)> {
        let mut named = Vec::new();
        for (entry, reach) in self.stations.iter().zip(self.reaches()) {
            let name = entry.id_address.name_of_station.as_str();
            if let Ok(station) = reach
                && !name.is_empty()
            {
                named.push((name, station));
            }
        }
        named
    }

    /// Reads each station's I&M0, a few stations at a time. `timeout` limits each read.
    ///
    /// Returns those that keep their DCP entry: the index of each in [`stations`](Self::stations),
    /// and the reason in words.
    pub fn read_im0(&mut self, timeout: Duration) -> Vec<(usize, String)> {
        let waiting = Mutex::new(self.reaches().into_iter().zip(&mut self.details).enumerate());
        let problems = Mutex::new(Vec::new());
        let next_station = || waiting.lock().ok()?.next();
        let work = || {
            while let Some((index, (reach, details))) = next_station() {
                match read_im0(reach, timeout) {
                    Ok(im0) => details.im0 = Some(im0),
                    Err(cause) => {
                        if let Ok(mut problems) = problems.lock() {
                            problems.push((index, cause));
                        }
                    }
                }
            }
        };

        std::thread::scope(|scope| {
            for _ in 1..READS_AT_ONCE {
                // If a thread cannot be started, the others do its share.
                _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });

        let mut problems = problems.into_inner().unwrap_or_default();
        problems.sort();
        problems
    }

    /// How to reach each of the stations.
    fn reaches(&self) -> Vec<Reach> {
        let mut stations_at = HashMap::new();
        for entry in &self.stations {
            *stations_at.entry(&entry.id_address.ip_address).or_insert(0) += 1;
        }

        let entries = self.stations.iter().zip(&self.details);
        entries
            .map(|(entry, details)| {
                reach(entry, details, stations_at[&entry.id_address.ip_address])
            })
            .collect()
    }
}

fn reach(entry: &ScanIdentificationDcp, details: &Details, stations_at_address: usize) -> Reach {
    let address = unicast_address(entry).ok_or("it has no IP address")?;
    if entry.communication_error.is_some() {
        return Err("its answer to DCP was damaged");
    }
    if stations_at_address > 1 {
        return Err("another station has the same IP address");
    }

    let vendor_id = entry.id_manufacturer.manufacturer_id as u16;
    let device_id = entry.id_type_id.device_type_id as u16;
    let station = Station::new(address, vendor_id, device_id);
    Ok(match details.instance {
        Some(instance) => station.with_instance(instance),
        None => station,
    })
}

/// The station's IP address, if that can be the address of a single station.
fn unicast_address(entry: &ScanIdentificationDcp) -> Option<Ipv4Addr> {
    let address: Ipv4Addr = entry.id_address.ip_address.as_ref()?.parse().ok()?;
    if address.is_unspecified() || address.is_multicast() || address.is_broadcast() {
        return None;
    }
    Some(address)
}

/// Reads one station's I&M0. An error is the reason in words.
fn read_im0(reach: Reach, timeout: Duration) -> Result<Im0, String> {
    reach?.read_im0(timeout).map_err(|failure| match failure {
        Failure::Bus(cause) => cause.to_string(),
        Failure::Refused(refusal) => format!(
            "it refuses with {:02X} {:02X} {:02X}",
            refusal.error_decode, refusal.error_code1, refusal.error_code2
        ),
    })
}
