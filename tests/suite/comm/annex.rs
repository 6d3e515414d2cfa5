//! A channel on the example annex, and how channels hold their buses.

use fdt_runtime::comm::{annex, profinet_io};
use fdt_runtime::profinet_io::communication as pn;
use fdt_runtime::{Document, Options, Uuid};
use fdt_tests::annex::pump::communication::*;

use super::support::{Pumps, Rack};

fn speed(reference: Uuid, rpm: u16) -> Fdt {
    Fdt::new(SetSpeed::new(rpm).with_communication_reference(reference))
}

fn error_of(message: &Fdt) -> &str {
    let FdtContent::CommunicationError(error) = &message.content else { panic!("{message:?}") };
    error.communication_error.as_str()
}

#[test]
fn the_common_services_are_recognised_by_their_names() {
    let mut channel = annex::channel(Pumps::default()).unwrap();
    let [first, second, third] = [1, 2, 3].map(|station| {
        channel.request(Fdt::new(ConnectRequest::new(station)))[0].connection.unwrap()
    });

    let request = SetSpeed::new(9).with_communication_reference(first).with_node_id("n");
    assert_eq!(
        channel.request(Fdt::new(request))[0].message,
        Fdt::new(SpeedResponse::new(true, 9).with_node_id("n"))
    );
    assert_eq!(
        channel.request(Fdt::new(DisconnectRequest::new(first)))[0].message,
        Fdt::new(DisconnectResponse::new(first))
    );
    assert_eq!(
        error_of(&channel.request(speed(first, 9))[0].message),
        "invalidCommunicationReference"
    );

    let lost = channel.request(speed(second, 0));
    assert_eq!(
        (error_of(&lost[0].message), &lost[1].message),
        ("noConnection", &Fdt::new(Abort::new(second)))
    );
    assert!(channel.request(Fdt::new(Abort::new(third))).is_empty());
    assert_eq!((channel.connections().count(), channel.bus().open_connections), (0, 0));
}

#[test]
fn a_dropped_channel_disconnects_from_a_borrowed_or_boxed_bus() {
    let mut rack = Rack::default();
    let connect = pn::Fdt::new(pn::ConnectRequest::new("a", 1, 2, 3, "test"));
    let mut channel = profinet_io::channel(&mut rack);
    channel.request(connect.clone());
    assert_eq!(channel.bus().open.len(), 1);
    drop(channel);
    assert!(rack.open.is_empty());

    let boxed: Box<dyn profinet_io::Bus<Connection = usize>> = Box::new(rack);
    let mut channel = profinet_io::channel(boxed);
    let com_string = connect.to_xml().unwrap() + "\0";
    assert!(channel.request_xml(&com_string).is_err());
    let answers = channel.request_xml_with(&com_string, &Options::new().lenient(true)).unwrap();
    assert!(answers.value[0].contains("ConnectResponse"));
}
