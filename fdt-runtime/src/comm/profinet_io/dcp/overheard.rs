//! The I&M0 records in replies that somebody else asked for.

use std::collections::{BTreeMap, HashMap};
use std::net::IpAddr;

use super::ethernet::Mac;
use super::{Details, MAX_STATIONS, Scanner, frame};
use crate::Uuid;
use crate::comm::profinet_io::records::im;
use crate::comm::profinet_io::records::rpc::{Call, Fragments, Packet, RESPONSE};
use crate::comm::profinet_io::{Im0, Record};

const MAX_OPEN_CALLS: usize = 16;

struct Heard {
    mac: Mac,
    call: Call,
    /// Which I&M0 its filter data names as the device's.
    of_device: Option<Record>,
    records: BTreeMap<Record, Im0>,
}

#[derive(Default)]
pub(crate) struct Listener {
    stations: BTreeMap<IpAddr, Heard>,
    open: HashMap<Uuid, Fragments>,
    count: usize,
}

impl Listener {
    pub fn take(&mut self, mac: Mac, sender: IpAddr, datagram: &[u8]) -> Option<()> {
        let packet = Packet::parse(datagram).filter(|own| own.kind == RESPONSE)?;
        if self.open.len() > MAX_OPEN_CALLS {
            self.open.clear();
        }
        let answer = self.open.entry(packet.call.activity).or_default().add(&packet)?;
        self.open.remove(&packet.call.activity);
        let is_wanted =
            |(own, _): &(Record, _)| [im::FILTER.index, im::USUAL_IM0.index].contains(&own.index);
        let (record, data) =
            answer.ok().filter(|own| is_wanted(own) && self.count < MAX_STATIONS)?;
        let heard = self.stations.entry(sender).or_insert_with(|| {
            self.count += 1;
            Heard { mac, call: packet.call, of_device: None, records: BTreeMap::new() }
        });
        if record.index == im::FILTER.index {
            heard.of_device = im::of_device(&data).or(heard.of_device);
        } else if heard.records.insert(record, Im0::from_record(&data).ok()?).is_none() {
            self.count += 1;
        }
        Some(())
    }

    pub fn add_to(self, scanner: &mut Scanner) {
        scanner.is_incomplete |= self.count >= MAX_STATIONS;
        let addresses =
            scanner.stations.iter().map(|own| own.id_address.ip_address.as_ref()?.parse().ok());
        let by_address: HashMap<Option<IpAddr>, _> = addresses.zip(0..).collect();
        let told_by_dcp = scanner.stations.len();
        for (address, Heard { mac, call, of_device, mut records }) in self.stations {
            // Without filter data, a record from further back in the rack is taken for a module's.
            let first = records.keys().next().copied().filter(|own| own.slot <= 1);
            let Some(im0) = of_device.or(first).and_then(|own| records.remove(&own)) else {
                continue;
            };
            // Behind a router, the sender of the frame is not the station.
            let has_its_ids = |&index: &usize| {
                let own = &scanner.stations[index];
                let ids = (own.id_manufacturer.manufacturer_id, own.id_type_id.device_type_id);
                index < told_by_dcp && ids == (call.vendor_id.into(), call.device_id.into())
            };
            let by_mac = scanner.indices.get(&mac).copied().filter(has_its_ids);
            match by_address.get(&Some(address)).copied().or(by_mac) {
                Some(index) => scanner.details[index].im0 = Some(im0),
                None => {
                    let mut station = frame::blank_station(mac);
                    station.id_address.ip_address = Some(address.to_string());
                    station.id_manufacturer.manufacturer_id = call.vendor_id.into();
                    station.id_type_id.device_type_id = call.device_id.into();
                    scanner.stations.push(station);
                    scanner.details.push(Details { im0: Some(im0), ..Details::default() });
                }
            }
        }
    }
}
