//! A made-up annex, from nothing but its schemas: scans, matches, and talks through a channel.

mod bus;

mod bindings {
    fdt::include_bindings!();
}

use bindings::pump::communication::{ConnectRequest, Message, MessageContent, SetSpeed};
use bindings::pump::device_type_ident;
use bus::{Line, Pump};
use fdt::Document;
use fdt::comm::annex;
use fdt::ident::{Catalog, Key, Matcher, Scan};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let line = Line(vec![Pump { station: 3, model: "CP-40", rpm: 0 }]);

    let scan = Scan::try_from(line.scan())?;
    let model = scan.devices[0].value(&Key::TypeId).ok_or("the pump has no model")?;
    println!("scanned: {model}");

    let catalog = device_type_ident::Fdt::from_xml(include_str!("../catalog.xml"))?;
    let mut matcher = Matcher::new();
    matcher.add(&Catalog::try_from(catalog)?)?;
    let best = &matcher.match_scan(&scan)[0].candidates[0];
    println!("matched: entry {} ({})", best.entry.index, best.support_level);

    let mut channel = annex::channel(line)?;
    let connected = channel.request(Message::new(ConnectRequest::new(3)));
    let reference = connected[0].connection.ok_or("the pump did not answer")?;

    let request = SetSpeed::new(1450).with_communication_reference(reference);
    let events = channel.request(Message::new(request));
    if let MessageContent::SpeedResponse(speed) = &events[0].message.content {
        println!("running: {} rpm, {}", speed.rpm, speed.direction_or_default());
    }
    Ok(())
}
