//! From the stations that DCP found to their records.

use std::collections::HashMap;
use std::net::Ipv4Addr;
use std::sync::Mutex;
use std::time::Duration;

use super::Scanner;
use crate::comm::Failure;
use crate::comm::profinet_io::{Im0, Station};

/// Enough that silent stations do not add up, and few enough not to load a plant's network.
const AT_ONCE: usize = 8;

impl Scanner {
    /// The stations that have a name and an IP address, for a
    /// [`RecordReader`](crate::comm::profinet_io::RecordReader).
    pub fn named_stations(&self) -> Vec<(&str, Station)> {
        let names = self.stations.iter().map(|own| &*own.id_address.name_of_station);
        let named = names.zip(self.targets()).filter(|(name, _)| !name.is_empty());
        named.filter_map(|(name, station)| Some((name, station.ok()?))).collect()
    }

    /// Reads each station's I&M0, a few stations at a time. `timeout` limits each read.
    ///
    /// Returns those that keep their DCP entry: the index of each in [`stations`](Self::stations),
    /// and the reason in words.
    pub fn read_im0(&mut self, timeout: Duration) -> Vec<(usize, String)> {
        let targets = self.targets();
        let (waiting, problems) = (
            Mutex::new(targets.into_iter().zip(&mut self.details).enumerate()),
            Mutex::new(Vec::new()),
        );
        let next = || waiting.lock().ok()?.next();
        let work = || {
            while let Some((index, (target, details))) = next() {
                match target.map_err(String::from).and_then(|own| read(own, timeout)) {
                    Ok(im0) => details.im0 = Some(im0),
                    Err(cause) => {
                        problems.lock().iter_mut().for_each(|own| own.push((index, cause.clone())))
                    }
                }
            }
        };
        std::thread::scope(|scope| {
            // If a thread cannot be started, the others do its share.
            (1..AT_ONCE).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, work));
            work();
        });
        let mut problems = problems.into_inner().unwrap_or_default();
        problems.sort();
        problems
    }

    /// How to reach each station, or why that cannot be done.
    fn targets(&self) -> Vec<Result<Station, &'static str>> {
        let mut users = HashMap::new();
        self.stations
            .iter()
            .for_each(|own| *users.entry(&own.id_address.ip_address).or_insert(0) += 1);
        let is_single =
            |own: &Ipv4Addr| !(own.is_unspecified() || own.is_multicast() || own.is_broadcast());
        let target = |index: usize| {
            let station = &self.stations[index];
            let text = &station.id_address.ip_address;
            let address = text.as_ref().and_then(|own| own.parse().ok()).filter(is_single);
            let address = address.ok_or("it has no IP address")?;
            if station.communication_error.is_some() {
                return Err("its answer to DCP was damaged");
            } else if users[text] > 1 {
                return Err("another station has the same IP address");
            }
            let (vendor, device) =
                (station.id_manufacturer.manufacturer_id, station.id_type_id.device_type_id);
            let target = Station::new(address, vendor as u16, device as u16);
            Ok(self.details[index].instance.map_or(target, |own| target.with_instance(own)))
        };
        (0..self.stations.len()).map(target).collect()
    }
}

fn read(mut station: Station, timeout: Duration) -> Result<Im0, String> {
    station.read_im0(timeout).map_err(|failure| match failure {
        Failure::Bus(cause) => cause.to_string(),
        Failure::Refused(own) => {
            format!(
                "it refuses with {:02X} {:02X} {:02X}",
                own.error_decode, own.error_code1, own.error_code2
            )
        }
    })
}
