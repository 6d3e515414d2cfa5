//! Reading records without a connection, which PROFINET calls Read Implicit.

pub(crate) mod im;
pub(crate) mod reply;
pub(crate) mod rpc;
mod station;

use std::collections::HashMap;
use std::net::IpAddr;
use std::time::Duration;

use fdt_xdr::text::quoted;

pub use self::im::Im0;
use self::reply::Outcome;
pub use self::station::Station;
use super::{Bus, Record};
use crate::comm::BusError;
use crate::profinet_io::communication::ConnectRequest;

/// A PROFINET [`Bus`] that only reads. It uses an ordinary UDP socket, so it needs no privileges.
///
/// Connecting sends nothing: it looks the `nameOfStation` up among the stations that you have
/// added. A name that is an IP address needs no entry. Each write fails, because that takes a
/// connection.
///
/// ```no_run
/// use std::time::Duration;
/// use fdt_runtime::comm::profinet_io::{self, RecordReader, Station};
///
/// let station = Station::new([192, 0, 2, 7], 42, 0x0301);
/// let bus = RecordReader::new(Duration::from_secs(2)).with_stations([("io-7", station)]);
/// let channel = profinet_io::channel(bus);
/// ```
#[derive(Debug, Clone)]
pub struct RecordReader {
    timeout: Duration,
    stations: HashMap<String, Station>,
}

impl RecordReader {
    /// A reader that knows no station by name yet. `timeout` limits each read, with its repeats.
    pub fn new(timeout: Duration) -> Self {
        Self { timeout, stations: HashMap::new() }
    }

    /// Adds stations by their names, whose case does not matter. A DCP scan gives such a list.
    #[must_use]
    pub fn with_stations(
        mut self,
        stations: impl IntoIterator<Item = (impl AsRef<str>, Station)>,
    ) -> Self {
        for (name, station) in stations {
            self.stations.insert(name.as_ref().to_ascii_lowercase(), station);
        }
        self
    }
}

impl Bus for RecordReader {
    type Connection = Station;

    fn connect(&mut self, request: &ConnectRequest) -> Outcome<Station> {
        let name = &request.name_of_station;
        if let Some(station) = self.stations.get(&name.to_ascii_lowercase()) {
            return Ok(*station);
        }

        let address: IpAddr = name.parse().map_err(|_| BusError::NoDevice)?;
        let narrow = |id: u32| {
            let cause = format!("the ids of {} must have 16 bits, and one is {id}", quoted(name));
            u16::try_from(id).map_err(|_| BusError::Invalid(cause))
        };
        Ok(Station::new(address, narrow(request.manufacturer_id)?, narrow(request.device_type_id)?))
    }

    fn read(
        &mut self,
        station: &mut Station,
        record: Record,
        max_length: Option<u32>,
    ) -> Outcome<Vec<u8>> {
        station.read(record, max_length, self.timeout)
    }

    fn write(&mut self, _: &mut Station, _: Record, _: &[u8]) -> Outcome<()> {
        let cause =
            "this bus only reads: a write takes a PROFINET connection, which it does not open";
        Err(BusError::Invalid(cause.into()).into())
    }
}
