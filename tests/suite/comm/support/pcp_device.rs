//! An INTERBUS device that speaks PCP, the protocol for its parameters.

use fdt_runtime::comm::interbus::{Bus, Identity, Initiated, Object};
use fdt_runtime::comm::{BusError, Failure};
use fdt_runtime::interbus::Address;

/// A test chooses how a service ends by a number in its request: the invoke id, the password or the
/// reason code. 1 is refused, 2 times out, and 3 is refused without an error code. With 4, Identify
/// gives a name that XML cannot hold.
#[derive(Default)]
pub struct PcpDevice {
    /// The reason code and the detail of each abort.
    pub aborts: Vec<(u8, Vec<u8>)>,
}

type Outcome<T> = Result<T, Failure<Vec<u8>>>;

fn outcome<T>(ending: u8, value: T) -> Outcome<T> {
    match ending {
        1 => Err(Failure::Refused(vec![6, 7])),
        2 => Err(BusError::Timeout.into()),
        3 => Err(Failure::Refused(vec![])),
        _ => Ok(value),
    }
}

impl Bus for PcpDevice {
    type Connection = ();

    fn initiate(&mut self, _: Address, password: u8, _: u8) -> Outcome<((), Initiated)> {
        outcome(password, ((), Initiated { version_od: 4, profile: 5, protection: 1 }))
    }

    fn read(&mut self, (): &mut (), invoke_id: u8, object: Object) -> Outcome<Vec<u8>> {
        outcome(invoke_id, vec![object.index as u8, object.sub_index])
    }

    fn write(&mut self, (): &mut (), invoke_id: u8, _: Object, _: &[u8]) -> Outcome<()> {
        outcome(invoke_id, ())
    }

    fn identify(&mut self, (): &mut (), invoke_id: u8) -> Outcome<Identity> {
        let name = if invoke_id == 4 { "\x01" } else { "Scale" };
        outcome(invoke_id, Identity { device_name: name.into(), ..Identity::default() })
    }

    fn abort(&mut self, (): (), reason_code: u8, detail: &[u8]) -> Outcome<()> {
        self.aborts.push((reason_code, detail.into()));
        outcome(reason_code, ())
    }
}
