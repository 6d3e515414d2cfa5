use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use fdt_runtime::base::data_types::CommunicationError;
use fdt_runtime::comm::{BusError, dcp, hart, hart_ip::Client, hart_serial::Modem, modbus_tcp};
use fdt_runtime::ident::{Key, Scan};
use fdt_runtime::{Code, Document, Error, Options, Result};
use fdt_xdr::text::printable;

use super::counted;
use crate::console::{Console, Status, progress_bar, spinner};
use crate::input::Input;

const MAX_POLLING_ADDRESS: u8 = 63;
const SILENT_SERVER: &str = "it does not answer. A device that is set up for HART-IP version 2 ignores version 1, which is all that is spoken here";

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Bus {
    /// A HART-IP server, over TCP. The usual port is 5094. This speaks version 1, and a first session
    /// locks a factory-fresh version 2 device to version 1 until a factory reset
    #[arg(long, value_name = "HOST:PORT")]
    hart_ip: Option<String>,

    /// A HART modem on a serial port, such as COM3 or /dev/ttyUSB0
    #[arg(long, value_name = "PORT")]
    hart_serial: Option<String>,

    /// A Modbus TCP server. The usual port is 502. The scan is neutral
    #[arg(long, value_name = "HOST:PORT")]
    modbus_tcp: Option<String>,

    /// Send PROFINET's DCP Identify on this interface. It needs Linux and CAP_NET_RAW
    #[arg(long, value_name = "INTERFACE")]
    profinet: Option<String>,

    /// Send nothing, and take the answers to DCP Identify from a pcap or pcapng file
    #[arg(long, value_name = "FILE")]
    capture: Option<PathBuf>,
}

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    bus: Bus,

    /// HART polling addresses or Modbus units, such as 0,3,8-10 [default: 0-15 for HART, 1 for Modbus]
    #[arg(long, value_name = "LIST", value_parser = parse_addresses, conflicts_with_all = ["profinet", "capture"])]
    addresses: Option<BTreeSet<u8>>,

    /// How long to wait for each answer. A device behind a HART gateway gets at least 12 seconds
    #[arg(long, value_name = "MS", default_value = "2000", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// Write the protocol-neutral scan, which has room for HART's 16-bit ids and long tags
    #[arg(long)]
    neutral: bool,
}

fn parse_addresses(list: &str) -> Result<BTreeSet<u8>, String> {
    let address = |text: &str| {
        text.trim()
            .parse::<u8>()
            .map_err(|_| "polling addresses are 0 to 63, and Modbus units 0 to 255")
    };
    let mut addresses = BTreeSet::new();
    for range in list.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        addresses.extend(
            Some(address(first)?..=address(last)?)
                .filter(|range| !range.is_empty())
                .ok_or("a range runs backwards")?,
        );
    }
    Ok(addresses)
}

fn failed(place: &str, cause: BusError) -> Error {
    let cause = if let BusError::LinkLost(cause) = cause { cause } else { cause.to_string() };
    Error::new(Code::Io, format!("{place}: {cause}"))
}

fn warn(console: &mut Console, address: &str, text: &str) {
    console.remark(&printable(&format!("warning: address {address}: {text}")));
}

/// What was found before a failure is written too, marked as such.
fn write(
    scan: &impl Document,
    count: usize,
    outcome: Result<()>,
    console: &mut Console,
) -> Result<Status> {
    if count == 0 && outcome.is_ok() {
        console.remark("warning: no device answered");
    }
    console.xml(&scan.to_xml_with(&Options::new().indent(2))?);
    Ok(outcome.err().map_or(Status::Fine, |error| console.diagnostics(error.diagnostics(), None)))
}

fn warn_of(error: Option<&CommunicationError>, address: &str, console: &mut Console) {
    error
        .iter()
        .filter_map(|error| error.descriptor.as_deref())
        .for_each(|text| warn(console, address, text));
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let timeout = Duration::from_millis(self.timeout.into());
        match &self.bus {
            Bus { hart_ip: Some(server), .. } => {
                let (addresses, place) =
                    (self.polling_addresses()?, format!("the HART-IP server {server}"));
                let client = Client::connect(&**server, timeout).map_err(|cause| match cause {
                    BusError::Timeout => failed(&place, BusError::Invalid(SILENT_SERVER.into())),
                    other => failed(&place, other),
                })?;
                self.hart(client, &addresses, &place, Client::take_late_addresses, console)
            }
            Bus { hart_serial: Some(port), .. } => {
                let (addresses, place) =
                    (self.polling_addresses()?, format!("the serial port {port}"));
                let modem = Modem::open(port, timeout).map_err(|cause| failed(&place, cause))?;
                self.hart(modem, &addresses, &place, Modem::take_late_addresses, console)
            }
            Bus { modbus_tcp: Some(server), .. } => self.modbus(server, timeout, console),
            Bus { profinet: Some(interface), .. } => {
                let (mut scanner, bar) = (dcp::Scanner::new(), spinner());
                let outcome = scanner.scan(interface, timeout);
                bar.finish_and_clear();
                self.profinet(
                    &scanner,
                    outcome.map_err(|cause| failed(&format!("the interface {interface}"), cause)),
                    console,
                )
            }
            Bus { capture, .. } => {
                let (input, mut scanner) =
                    (Input::new(capture.as_deref().unwrap_or(Path::new("-"))), dcp::Scanner::new());
                let outcome = scanner.read_capture(input.open()?);
                self.profinet(
                    &scanner,
                    outcome.map_err(|error| error.in_file(&input.name())),
                    console,
                )
            }
        }
    }

    fn polling_addresses(&self) -> Result<BTreeSet<u8>> {
        let addresses = self.addresses.clone().unwrap_or_else(|| (0..=15).collect());
        if addresses.last() > Some(&MAX_POLLING_ADDRESS) {
            return Err(Error::new(Code::InvalidConfig, "polling addresses are 0 to 63"));
        }
        Ok(addresses)
    }

    fn hart<B: hart::Bus>(
        &self,
        mut bus: B,
        addresses: &BTreeSet<u8>,
        place: &str,
        late: fn(&mut B) -> Vec<u8>,
        console: &mut Console,
    ) -> Result<Status> {
        let (mut scanner, bar) = (hart::Scanner::new(), progress_bar(addresses.len()));
        let outcome = addresses.iter().try_for_each(|&address| {
            bar.set_message(format!(
                "address {address}, {} so far",
                counted(scanner.count(), "device")
            ));
            for text in scanner.scan(&mut bus, address).map_err(|cause| failed(place, cause))? {
                bar.suspend(|| warn(console, &address.to_string(), &text));
            }
            for address in late(&mut bus) {
                scanner.add_late(address);
                bar.suspend(|| {
                    warn(
                        console,
                        &address.to_string(),
                        "the answer came too late; raise `--timeout`",
                    )
                });
            }
            bar.inc(1);
            Ok(())
        });
        bar.finish_and_clear();
        let (neutral, document) = (scanner.neutral(), scanner.document());
        if self.neutral {
            return write(&neutral, scanner.count(), outcome, console);
        }
        // These errors are the schema's, so the scanner has not warned of them.
        for (entry, device) in
            document.scan_identifications.scan_identification.iter().zip(&neutral.devices)
        {
            let error = entry.communication_error.as_ref().filter(|_| device.error.is_none());
            let error = error
                .filter(|error| error.descriptor.iter().any(|text| text.contains("--neutral")));
            warn_of(error, &entry.id_address.short_address.to_string(), console);
        }
        write(&document, scanner.count(), outcome, console)
    }

    fn modbus(&self, server: &str, timeout: Duration, console: &mut Console) -> Result<Status> {
        let failed = |cause| failed(&format!("the Modbus server {server}"), cause);
        let mut scanner = modbus_tcp::Scanner::connect(server, timeout).map_err(failed)?;
        let units = self.addresses.clone().unwrap_or_else(|| [1].into());
        let bar = progress_bar(units.len());
        let outcome = bar.wrap_iter(units.into_iter()).try_for_each(|unit| scanner.scan(unit));
        bar.finish_and_clear();
        let scan = scanner.neutral();
        for device in &scan.devices {
            warn_of(
                device.error.as_ref(),
                device.value(&Key::Address).unwrap_or_default(),
                console,
            );
        }
        write(&scan, scan.devices.len(), outcome.map_err(failed), console)
    }

    fn profinet(
        &self,
        scanner: &dcp::Scanner,
        outcome: Result<()>,
        console: &mut Console,
    ) -> Result<Status> {
        let (document, count) = (scanner.document(), scanner.stations().len());
        if let (0, Err(error)) = (count, &outcome) {
            return Ok(console.diagnostics(error.diagnostics(), None));
        }
        for station in scanner.stations() {
            warn_of(station.communication_error.as_ref(), &station.id_address.mac_address, console);
        }
        if self.neutral {
            write(&Scan::try_from(&document)?, count, outcome, console)
        } else {
            write(&document, count, outcome, console)
        }
    }
}
