//! Starts a simulated HART-IP transmitter, scans it, matches it, connects, reads its primary
//! value and receives a burst frame.

use std::error::Error;
use std::time::Duration;

use fdt_runtime::Document;
use fdt_runtime::comm::hart::{self, Channels};
use fdt_runtime::comm::hart_ip::Client;
use fdt_runtime::hart::communication::{
    ConnectRequest, DisconnectRequest, Fdt, FdtContent, ShortAddress, SubscribeRequest,
};
use fdt_runtime::hart::{channel_parameter, scan_ident};
use fdt_runtime::ident::{Catalog, Matcher, Scan};

fn main() -> Result<(), Box<dyn Error>> {
    let any_free_port = 0;
    let server = fdt_examples::start_server(any_free_port)?;
    let mut client = Client::connect(server, Duration::from_millis(500))?;

    let scan = scan(&mut client)?;
    let device = scan.scan_identification.first().ok_or("no device answered")?;
    let tag = &device.id_tag.tag;
    let address = device.id_address.short_address;
    println!("scanned: {tag} at address {address}");

    print_best_match(&scan)?;
    print_pressures(client, ConnectRequest::new(tag, ShortAddress::new(address)))
}

/// Asks the first three polling addresses who is there.
fn scan(client: &mut Client) -> Result<scan_ident::ScanIdentifications, Box<dyn Error>> {
    let mut scan =
        scan_ident::ScanIdentifications::new(hart::BUS_CATEGORY, scan_ident::ResultState::Final);
    for address in 0..=2 {
        scan.scan_identification.extend(hart::scan_address(client, address)?);
    }
    Ok(scan)
}

/// Looks the first device up in the catalogue of a DTM, which is a driver for devices.
fn print_best_match(scan: &scan_ident::ScanIdentifications) -> Result<(), Box<dyn Error>> {
    let mut matcher = Matcher::new();
    matcher.add(&Catalog::from_xml(include_str!("samples/hart/catalog.xml"))?)?;
    let outcomes = matcher.match_scan(&Scan::try_from(scan)?);
    let best = outcomes[0].candidates.first().ok_or("no DTM fits")?;
    println!("matched: entry {} ({})", best.entry.index, best.support_level);
    Ok(())
}

/// Connects, asks for the pressure once, and then waits for the device to send it unasked.
fn print_pressures(client: Client, connect: ConnectRequest) -> Result<(), Box<dyn Error>> {
    let mut channel = hart::channel(client);
    let events = channel.request(Fdt::new(connect));
    let FdtContent::ConnectResponse(connected) = &events[0].message.content else {
        return Err(events[0].message.to_xml()?.into());
    };
    let reference = connected.communication_reference;

    let process_channels = process_channels()?;
    let read = process_channels.read_request("pressure", reference, &[])?;
    let events = channel.request(Fdt::new(read));
    println!("read: {}", pressure(&process_channels, &events[0].message)?);

    channel.request(Fdt::new(SubscribeRequest::new(reference)));
    let mut burst = None;
    for _ in 0..500 {
        std::thread::sleep(Duration::from_millis(10));
        burst = channel.poll().pop();
        if burst.is_some() {
            break;
        }
    }
    let burst = burst.ok_or("no burst frame came")?;
    println!("burst: {}", pressure(&process_channels, &burst.message)?);

    channel.request(Fdt::new(DisconnectRequest::new(reference)));
    Ok(())
}

/// A process channel says which command reads a value, and where in the reply that value is.
fn process_channels() -> Result<Channels, Box<dyn Error>> {
    let pressure =
        channel_parameter::Fdt::from_xml(include_str!("samples/hart/channel-pressure.xml"))?;
    let unit =
        channel_parameter::Fdt::from_xml(include_str!("samples/hart/channel-pressure-unit.xml"))?;
    Ok(Channels::new([pressure.fdt_channel, unit.fdt_channel])?)
}

/// The pressure in a reply, with its unit.
fn pressure(process_channels: &Channels, reply: &Fdt) -> Result<String, Box<dyn Error>> {
    let FdtContent::DataExchangeResponse(response) = &reply.content else {
        return Err(reply.to_xml()?.into());
    };
    let readings = process_channels.decode("pressure", response)?;
    let reading = readings.get("pressure").ok_or("the reply has no pressure")?;
    Ok(format!("{} {}", reading.value, reading.unit.as_deref().unwrap_or("?")))
}
