//! A PROFINET bus, other buses and a clock that the tests control.

pub mod frames;
mod pcp_device;
mod pumps;
pub mod station;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use fdt_runtime::comm::profinet_io::{Bus, Record};
use fdt_runtime::comm::{BusError, Clock, Event, Failure};
use fdt_runtime::profinet_io::communication::{ConnectRequest, ResponseError};
use fdt_runtime::{AnyElement, Document};

pub use self::pcp_device::PcpDevice;
pub use self::pumps::Pumps;

/// In milliseconds.
#[derive(Clone, Default)]
pub struct ManualClock(pub Arc<AtomicU64>);

impl Clock for ManualClock {
    fn now(&self) -> Duration {
        Duration::from_millis(self.0.load(Relaxed))
    }

    fn sleep(&mut self, duration: Duration) {
        self.0.fetch_add(duration.as_millis() as u64, Relaxed);
    }
}

/// Reading these records fails.
pub const REFUSED: u16 = 100;
pub const SILENT: u16 = 101;
pub const UNPLUGS: u16 = 102;

/// Each call takes 10 ms.
#[derive(Default)]
pub struct Rack {
    pub clock: ManualClock,
    /// When each record was read or written.
    pub calls: Vec<(u64, u16)>,
    pub open: BTreeSet<usize>,
    pub dead: BTreeSet<usize>,
    opened: usize,
}

type Outcome<T> = Result<T, Failure<ResponseError>>;

impl Bus for Rack {
    type Connection = usize;

    fn connect(&mut self, request: &ConnectRequest) -> Outcome<usize> {
        match &*request.name_of_station {
            "absent" => return Err(BusError::NoDevice.into()),
            "locked" => return Err(Failure::Refused(ResponseError::new(0x81, 1, 2))),
            _ => self.opened += 1,
        }
        self.open.insert(self.opened);
        Ok(self.opened)
    }

    fn read(&mut self, connection: &mut usize, record: Record, _: Option<u32>) -> Outcome<Vec<u8>> {
        assert!(self.open.contains(connection));
        self.calls.push((self.clock.0.fetch_add(10, Relaxed), record.index));
        match record.index {
            REFUSED => Err(Failure::Refused(ResponseError::new(0x80, 0xB0, 0))),
            SILENT => Err(BusError::Timeout.into()),
            UNPLUGS => Err(BusError::LinkLost("cable\0".into()).into()),
            _ => Ok(vec![1, 2, 3]),
        }
    }

    fn write(&mut self, connection: &mut usize, record: Record, _: &[u8]) -> Outcome<()> {
        self.read(connection, record, None).map(drop)
    }

    fn disconnect(&mut self, connection: usize) -> Outcome<()> {
        assert!(self.open.remove(&connection));
        Ok(())
    }

    fn check(&mut self, connection: &mut usize) -> Result<(), BusError> {
        if self.dead.contains(connection) { Err(BusError::NoDevice) } else { Ok(()) }
    }
}

/// Each event as its element's name, with `!` if the device refused, or as its error's kind.
/// Reading it back also shows that it is valid.
pub fn summary<M: Document>(events: &[Event<M>]) -> Vec<String> {
    let summarise = |event: &Event<M>| {
        let root = AnyElement::from_xml(&event.message.to_xml().unwrap()).unwrap();
        let message = root.elements().next().unwrap();
        let is_refusal = message.elements().any(|child| child.name.local() == "ResponseError")
            || message.attribute("errorCode").is_some_and(|code| !code.is_empty());
        message.attribute("communicationError").unwrap_or(message.name.local()).to_owned()
            + if is_refusal { "!" } else { "" }
    };
    events.iter().map(summarise).collect()
}
