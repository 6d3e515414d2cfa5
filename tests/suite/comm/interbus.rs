//! The PCP services.

use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::interbus::{self, Bus, Identity, Initiated, Object};
use fdt_runtime::comm::{BusError, Failure};
use fdt_runtime::interbus::Address;
use fdt_runtime::interbus::pcp_communication::*;

use super::support::summary;

/// The invoke id says how a service ends.
#[derive(Default)]
struct Device {
    aborts: Vec<(u8, Vec<u8>)>,
}

type Outcome<T> = Result<T, Failure<Vec<u8>>>;

fn outcome<T>(invoke_id: u8, value: T) -> Outcome<T> {
    match invoke_id {
        1 => Err(Failure::Refused(vec![6, 7])),
        2 => Err(BusError::Timeout.into()),
        3 => Err(Failure::Refused(vec![])),
        _ => Ok(value),
    }
}

impl Bus for Device {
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
        outcome(
            invoke_id,
            Identity {
                device_name: if invoke_id == 4 { "\x01" } else { "Scale" }.into(),
                ..Identity::default()
            },
        )
    }

    fn abort(&mut self, (): (), reason_code: u8, detail: &[u8]) -> Outcome<()> {
        self.aborts.push((reason_code, detail.into()));
        outcome(reason_code, ())
    }
}

#[test]
fn each_service_succeeds_is_refused_and_times_out() {
    let mut channel = interbus::channel(Device::default());
    let event = channel.request(Fdt::new(ConnectRequest::new(1, 2, 3, 0, 0))).remove(0);
    let reference = event.connection.unwrap();
    assert_eq!(event.message, Fdt::new(ConnectResponse::new(1, 2, 3, 4, 5, 1, reference, [])));
    assert_eq!(
        channel.request(Fdt::new(ReadRequest::new(0, 96, 2, reference)))[0].message,
        Fdt::new(ReadResponse::new(reference, [], CommunicationData::new([96, 2])))
    );

    for id in 0..4 {
        let requests: [(_, FdtContent); 4] = [
            ("Connect", ConnectRequest::new(1, 2, 3, id, 0).into()),
            ("Read", ReadRequest::new(id, 1, 0, reference).into()),
            ("Write", WriteRequest::new(id, 1, 0, reference, CommunicationData::new([1])).into()),
            ("Identify", IdentifyRequest::new(id, reference).into()),
        ];
        for (name, request) in requests {
            let expected = [
                format!("{name}Response"),
                format!("{name}Response!"),
                "timeout".into(),
                "abort".into(),
            ];
            assert_eq!(
                summary(&channel.request(Fdt::new(request))),
                [expected[usize::from(id)].clone()]
            );
        }
    }
    assert_eq!(
        summary(&channel.request(Fdt::new(IdentifyRequest::new(4, reference)))),
        ["abort"],
        "a name that XML cannot hold"
    );
}

#[test]
fn the_reason_for_ending_reaches_the_bus() {
    let mut channel = interbus::channel(Device::default());
    let [first, second] = [0; 2].map(|_| {
        channel.request(Fdt::new(ConnectRequest::new(1, 2, 3, 0, 0)))[0].connection.unwrap()
    });
    assert_eq!(
        summary(&channel.request(Fdt::new(DisconnectRequest::new(1, [8], first)))),
        ["DisconnectResponse!"]
    );
    assert_eq!(channel.request(Fdt::new(Abort::new(second, 9, [7]))), []);
    assert_eq!(
        (channel.connections().count(), &channel.bus_mut().aborts[..]),
        (0, &[(1, vec![8]), (9, vec![7])][..])
    );
}
