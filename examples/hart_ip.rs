//! Starts a simulated HART-IP transmitter, scans it, matches it, connects, reads its primary
//! value and receives a burst frame.

use std::time::Duration;

use fdt_runtime::Document;
use fdt_runtime::comm::hart::{self, Channels};
use fdt_runtime::comm::hart_ip::Client;
use fdt_runtime::hart::communication::{
    ConnectRequest, DisconnectRequest, Fdt, FdtContent, ShortAddress, SubscribeRequest,
};
use fdt_runtime::hart::{channel_parameter, scan_ident};
use fdt_runtime::ident::{Catalog, Matcher, Scan};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut client = Client::connect(fdt_examples::start_server(0)?, Duration::from_millis(500))?;

    let mut found =
        scan_ident::ScanIdentifications::new(hart::BUS_CATEGORY, scan_ident::ResultState::Final);
    for address in 0..=2 {
        found.scan_identification.extend(hart::scan_address(&mut client, address)?);
    }
    let device = found.scan_identification.first().ok_or("no device answered")?;
    let (tag, address) = (&device.id_tag.tag, device.id_address.short_address);
    println!("scanned: {tag} at address {address}");

    let mut matcher = Matcher::new();
    matcher.add(&Catalog::from_xml(include_str!("samples/hart/catalog.xml"))?)?;
    let outcomes = matcher.match_scan(&Scan::try_from(&found)?);
    let best = outcomes[0].candidates.first().ok_or("no DTM fits")?;
    println!("matched: entry {} ({})", best.entry.index, best.support_level);

    let mut channel = hart::channel(client);
    let events = channel.request(Fdt::new(ConnectRequest::new(tag, ShortAddress::new(address))));
    let FdtContent::ConnectResponse(connected) = &events[0].message.content else {
        return Err(events[0].message.to_xml()?.into());
    };
    let reference = connected.communication_reference;

    let channels = Channels::new([
        channel_parameter::Fdt::from_xml(include_str!("samples/hart/channel-pressure.xml"))?
            .fdt_channel,
        channel_parameter::Fdt::from_xml(include_str!("samples/hart/channel-pressure-unit.xml"))?
            .fdt_channel,
    ])?;
    let pressure = |message: &Fdt| -> Result<String, Box<dyn std::error::Error>> {
        let FdtContent::DataExchangeResponse(response) = &message.content else {
            return Err(message.to_xml()?.into());
        };
        let decoded = channels.decode("pressure", response)?;
        let reading = decoded.get("pressure").ok_or("the reply has no pressure")?;
        Ok(format!("{} {}", reading.value, reading.unit.as_deref().unwrap_or("?")))
    };
    let events = channel.request(Fdt::new(channels.read_request("pressure", reference, &[])?));
    println!("read: {}", pressure(&events[0].message)?);

    channel.request(Fdt::new(SubscribeRequest::new(reference)));
    let burst = (0..500).find_map(|_| {
        std::thread::sleep(Duration::from_millis(10));
        channel.poll().pop()
    });
    println!("burst: {}", pressure(&burst.ok_or("no burst frame came")?.message)?);

    channel.request(Fdt::new(DisconnectRequest::new(reference)));
    Ok(())
}
