//! The services of PCP, the protocol for the parameters of INTERBUS devices.

use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::interbus;
use fdt_runtime::interbus::pcp_communication::*;

use super::support::{PcpDevice, summary};

#[test]
fn each_service_succeeds_is_refused_and_times_out() {
    let mut channel = interbus::channel(PcpDevice::default());
    let event = channel.request(Fdt::new(ConnectRequest::new(1, 2, 3, 0, 0))).remove(0);
    let reference = event.connection.unwrap();
    assert_eq!(event.message, Fdt::new(ConnectResponse::new(1, 2, 3, 4, 5, 1, reference, [])));
    assert_eq!(
        channel.request(Fdt::new(ReadRequest::new(0, 96, 2, reference)))[0].message,
        Fdt::new(ReadResponse::new(reference, [], CommunicationData::new([96, 2])))
    );

    // The id tells the device how to end the service.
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
    let mut channel = interbus::channel(PcpDevice::default());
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

#[test]
fn an_identity_becomes_the_entry_of_the_sample_topology() {
    use fdt_runtime::Document;
    use fdt_runtime::base::topology_scan::TopologyScan;

    let sample = TopologyScan::from_xml(&fdt_tests::sample("interbus/topology.xml")).unwrap();
    let mut response = IdentifyResponse::new(Default::default(), "Acme", "Scale 40", "1.10", []);
    let address = fdt_runtime::interbus::Address { system: 1, segment: 2, position: 0 };
    assert_eq!(
        Vec::from_iter(response.topology_entry(address, 243, 1, 32)),
        sample.devices().unwrap()
    );
    response.error_code = vec![6];
    assert_eq!(response.topology_entry(address, 243, 1, 32), None);
}
