//! A PROFINET bus whose failures and clock the tests control.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use fdt_runtime::comm::profinet_io::{Bus, Record};
use fdt_runtime::comm::{BusError, Clock, Failure};
use fdt_runtime::profinet_io::communication::{ConnectRequest, ResponseError};

/// A clock that moves only when it is told to. Its clones share one time.
#[derive(Clone, Default)]
pub struct ManualClock {
    milliseconds: Arc<AtomicU64>,
}

impl Clock for ManualClock {
    fn now(&self) -> Duration {
        Duration::from_millis(self.milliseconds.load(Relaxed))
    }

    fn sleep(&mut self, duration: Duration) {
        self.milliseconds.fetch_add(duration.as_millis() as u64, Relaxed);
    }
}

/// The index of a record that the station refuses.
pub const REFUSED: u16 = 100;
/// The index of a record for which no answer comes.
pub const SILENT: u16 = 101;
/// The index of a record whose use loses the link.
pub const UNPLUGS: u16 = 102;

/// Every station is there but `absent`, and `locked` refuses. A read or a write takes 10 ms.
#[derive(Default)]
pub struct Rack {
    pub clock: ManualClock,
    /// The time and the record's index of each read or write.
    pub calls: Vec<(u64, u16)>,
    /// The open connections, which are numbered from 1.
    pub open: BTreeSet<usize>,
    /// The connections that fail when they are checked.
    pub dead: BTreeSet<usize>,
    last_connection: usize,
}

type Outcome<T> = Result<T, Failure<ResponseError>>;

impl Bus for Rack {
    type Connection = usize;

    fn connect(&mut self, request: &ConnectRequest) -> Outcome<usize> {
        match &*request.name_of_station {
            "absent" => Err(BusError::NoDevice.into()),
            "locked" => Err(Failure::Refused(ResponseError::new(0x81, 1, 2))),
            _ => {
                self.last_connection += 1;
                self.open.insert(self.last_connection);
                Ok(self.last_connection)
            }
        }
    }

    fn read(&mut self, connection: &mut usize, record: Record, _: Option<u32>) -> Outcome<Vec<u8>> {
        assert!(self.open.contains(connection));
        let start = self.clock.milliseconds.fetch_add(10, Relaxed);
        self.calls.push((start, record.index));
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
