//! The I&M0 records in replies that somebody else asked for.

use std::collections::{BTreeMap, HashMap};
use std::net::IpAddr;

use super::details::Details;
use super::ethernet::Mac;
use super::{MAX_STATIONS, Scanner, identify};
use crate::Uuid;
use crate::comm::profinet_io::records::im;
use crate::comm::profinet_io::records::reply::{Fragments, RecordData};
use crate::comm::profinet_io::records::rpc::{Call, Packet, RESPONSE};
use crate::comm::profinet_io::{Im0, Record};
use crate::profinet_io::scan_ident::ScanIdentificationDcp;

const MAX_OPEN_CALLS: usize = 16;

/// What the replies from one IP address have told.
struct Heard {
    /// The sender of the first reply's frame.
    mac: Mac,
    /// The first call, which has the station's ids.
    call: Call,
    /// Which I&M0 the station's filter data names as that of the whole device.
    device_record: Option<Record>,
    im0_records: BTreeMap<Record, Im0>,
}

impl Heard {
    /// Takes the I&M0 that stands for the whole device.
    fn take_device_im0(&mut self) -> Option<Im0> {
        // Without filter data, a record from further back in the rack is taken for a module's.
        let first = self.im0_records.keys().next().copied().filter(|record| record.slot <= 1);
        self.im0_records.remove(&self.device_record.or(first)?)
    }

    fn has_ids_of(&self, station: &ScanIdentificationDcp) -> bool {
        station.id_manufacturer.manufacturer_id == u32::from(self.call.vendor_id)
            && station.id_type_id.device_type_id == u32::from(self.call.device_id)
    }

    /// The entry of a station that has not answered Identify.
    fn entry(&self, address: IpAddr) -> ScanIdentificationDcp {
        let mut station = identify::blank_station(self.mac);
        station.id_address.ip_address = Some(address.to_string());
        station.id_manufacturer.manufacturer_id = self.call.vendor_id.into();
        station.id_type_id.device_type_id = self.call.device_id.into();
        station
    }
}

/// Collects I&M0 records from the UDP datagrams of a capture.
#[derive(Default)]
pub(crate) struct Listener {
    stations: BTreeMap<IpAddr, Heard>,
    /// The replies that are not whole yet, by the activity of their call.
    open_calls: HashMap<Uuid, Fragments>,
    /// How many stations and records are kept, together.
    kept: usize,
}

impl Listener {
    /// Takes a datagram. Any but the reply to a read of I&M0 or of the filter data is passed over.
    pub fn take(&mut self, mac: Mac, sender: IpAddr, datagram: &[u8]) {
        let Some(packet) = Packet::parse(datagram) else { return };
        let Some(RecordData { record, data }) = self.complete_reply(&packet) else { return };
        let is_filter = record.index == im::FILTER.index;
        let is_im0 = record.index == im::USUAL_IM0.index;
        if !(is_filter || is_im0) || self.kept >= MAX_STATIONS {
            return;
        }

        let heard = self.stations.entry(sender).or_insert_with(|| {
            self.kept += 1;
            Heard { mac, call: packet.call, device_record: None, im0_records: BTreeMap::new() }
        });
        if is_filter {
            heard.device_record = im::device_record(&data).or(heard.device_record);
        } else if let Ok(im0) = Im0::from_record(&data) {
            let is_new = heard.im0_records.insert(record, im0).is_none();
            self.kept += usize::from(is_new);
        }
    }

    /// The record, if this packet is the last that a successful reply was missing.
    fn complete_reply(&mut self, packet: &Packet<'_>) -> Option<RecordData> {
        if packet.kind != RESPONSE {
            return None;
        }
        if self.open_calls.len() > MAX_OPEN_CALLS {
            self.open_calls.clear();
        }
        let outcome = self.open_calls.entry(packet.call.activity).or_default().add(packet)?;
        self.open_calls.remove(&packet.call.activity);
        outcome.ok()
    }

    /// Gives each I&M0 to its station, and adds the stations that have not answered Identify.
    pub fn add_to(self, scanner: &mut Scanner) {
        scanner.is_incomplete |= self.kept >= MAX_STATIONS;
        let by_ip_address = indices_by_ip_address(&scanner.stations);

        for (address, mut heard) in self.stations {
            let Some(im0) = heard.take_device_im0() else { continue };
            // Behind a router, the sender of the frame is not the station, so the ids must agree.
            let by_mac = scanner
                .indices
                .get(&heard.mac)
                .filter(|&&index| heard.has_ids_of(&scanner.stations[index]));
            match by_ip_address.get(&address).or(by_mac) {
                Some(&index) => scanner.details[index].im0 = Some(im0),
                None => {
                    scanner.stations.push(heard.entry(address));
                    scanner.details.push(Details { im0: Some(im0), ..Details::default() });
                }
            }
        }
    }
}

/// Of several stations with one address, the last counts.
fn indices_by_ip_address(stations: &[ScanIdentificationDcp]) -> HashMap<IpAddr, usize> {
    let mut indices = HashMap::new();
    for (index, station) in stations.iter().enumerate() {
        if let Some(text) = &station.id_address.ip_address
            && let Ok(address) = text.parse()
        {
            indices.insert(address, index);
        }
    }
    indices
}
