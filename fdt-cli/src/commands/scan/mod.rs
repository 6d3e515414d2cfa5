mod report;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use fdt_runtime::comm::{
    BusError, Capture, dcp, hart, hart_ip::Client, hart_serial::Modem, modbus_tcp,
};
use fdt_runtime::{Code, Error, Result};

use self::report::{Form, Report};
use crate::console::Console;
use crate::input::Input;
use crate::progress::progress_bar;
use crate::progress::spinner;
use crate::status::Status;
use crate::wording::counted;

/// A Modbus server that is no gateway may answer only this unit.
const OWN_UNIT: u8 = 255;
const LOOKED_FOR: &str = "the capture has no answer to DCP Identify, no PROFINET I&M0 record and no HART-IP reply with an identity";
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

    /// Send nothing, and take PROFINET stations or HART-IP devices from a pcap or pcapng file
    #[arg(long, value_name = "FILE")]
    capture: Option<PathBuf>,
}

#[derive(Args)]
#[command(
    override_usage = "fdt scan [OPTIONS] <--hart-ip <HOST:PORT>|--hart-serial <PORT>|\n       --modbus-tcp <HOST:PORT>|--profinet <INTERFACE>|--capture <FILE>>"
)]
pub struct Arguments {
    #[command(flatten)]
    bus: Bus,

    /// HART polling addresses or Modbus units, such as 0,3,8-10 [default: 0-15 for HART, for Modbus 1, and 255 if that is not there]
    #[arg(long, value_name = "LIST", value_parser = parse_addresses, conflicts_with_all = ["profinet", "capture"])]
    addresses: Option<BTreeSet<u8>>,

    /// How long to wait for each answer. A device behind a HART gateway gets at least 12 seconds
    #[arg(long, value_name = "MS", default_value = "2000", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// Write the protocol-neutral scan, which has room for HART's 16-bit ids and long tags
    #[arg(long)]
    neutral: bool,

    /// Write a TopologyScan, which frame applications of FDT 1.2 take
    #[arg(long, conflicts_with_all = ["neutral", "modbus_tcp"])]
    topology: bool,

    /// Also read each PROFINET station's I&M0: its order id, serial number and revisions
    #[arg(long, conflicts_with_all = ["hart_ip", "hart_serial", "modbus_tcp"])]
    im: bool,

    /// Which devices to take from a capture that has both kinds [default: profinet]
    #[arg(long, value_enum, conflicts_with_all = ["hart_ip", "hart_serial", "modbus_tcp", "profinet"])]
    protocol: Option<Protocol>,

    /// Exit with 1 after a warning, such as that the scan is incomplete
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Protocol {
    Hart,
    Profinet,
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

/// Says so if a server's address lacks its port.
fn with_port(server: &str, usual: u16) -> Result<&str> {
    let is_ipv6 = server.trim_matches(['[', ']']).parse::<std::net::Ipv6Addr>().is_ok();
    if server.contains(':') && !server.ends_with(':') && !is_ipv6 {
        return Ok(server);
    }
    let host = if is_ipv6 {
        format!("[{}]", server.trim_matches(['[', ']']))
    } else {
        server.replace(':', "")
    };
    Err(Error::new(
        Code::InvalidConfig,
        format!("the address `{server}` has no port; with the usual one it is `{host}:{usual}`"),
    ))
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let timeout = Duration::from_millis(self.timeout.into());
        let form = match (self.neutral, self.topology) {
            (true, _) => Form::Neutral,
            (_, true) => Form::Topology,
            _ => Form::Annex,
        };
        let report = Report::new(console, form, self.deny_warnings);
        match &self.bus {
            Bus { hart_ip: Some(server), .. } => {
                let (addresses, place) =
                    (self.polling_addresses()?, format!("the HART-IP server {server}"));
                let client = Client::connect(with_port(server, 5094)?, timeout).map_err(
                    |cause| match cause {
                        BusError::Timeout => {
                            failed(&place, BusError::Invalid(SILENT_SERVER.into()))
                        }
                        other => failed(&place, other),
                    },
                )?;
                scan_hart(client, &addresses, &place, Client::take_late_addresses, report)
            }
            Bus { hart_serial: Some(port), .. } => {
                let (addresses, place) =
                    (self.polling_addresses()?, format!("the serial port {port}"));
                let modem = Modem::open(port, timeout).map_err(|cause| failed(&place, cause))?;
                scan_hart(modem, &addresses, &place, Modem::take_late_addresses, report)
            }
            Bus { modbus_tcp: Some(server), .. } => {
                self.modbus(with_port(server, 502)?, timeout, report)
            }
            Bus { profinet: Some(interface), .. } => self.profinet(interface, timeout, report),
            Bus { capture, .. } => {
                self.capture(capture.as_deref().unwrap_or(Path::new("-")), report)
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

    fn modbus(&self, server: &str, timeout: Duration, mut report: Report<'_>) -> Result<Status> {
        let failed = |cause| failed(&format!("the Modbus server {server}"), cause);
        let mut scanner = modbus_tcp::Scanner::connect(server, timeout).map_err(failed)?;
        let units = self.addresses.clone().unwrap_or_else(|| [1].into());
        let bar = progress_bar(units.len());
        let mut outcome = bar.wrap_iter(units.iter()).try_for_each(|&unit| scanner.scan(unit));
        bar.finish_and_clear();
        let has_no_identity = scanner.neutral().devices.iter().all(|own| own.error.is_some());
        if has_no_identity && outcome.is_ok() && !units.contains(&OWN_UNIT) {
            match self.addresses {
                None if scanner.neutral().devices.is_empty() => outcome = scanner.scan(OWN_UNIT),
                _ => report.hint("a server that is no gateway may answer only `--addresses 255`"),
            }
        }
        scanner.take_warnings().iter().for_each(|(unit, text)| report.warn_at(unit, text));
        report.modbus(&scanner.neutral(), outcome.map_err(failed))
    }

    fn profinet(
        &self,
        interface: &str,
        timeout: Duration,
        mut report: Report<'_>,
    ) -> Result<Status> {
        let (mut scanner, bar) = (dcp::Scanner::new(), spinner());
        let outcome = scanner.scan(interface, timeout);
        let unread = if self.im { scanner.read_im0(timeout) } else { Vec::new() };
        bar.finish_and_clear();
        for (index, cause) in unread {
            let address = &scanner.stations()[index].id_address;
            let name = Some(&address.name_of_station).filter(|own| !own.is_empty());
            let text = format!("its I&M0 was not read, so it keeps its DCP entry: {cause}");
            report.warn_at(name.unwrap_or(&address.mac_address), &text);
        }
        report.profinet(
            &scanner,
            outcome.map_err(|cause| failed(&format!("the interface {interface}"), cause)),
        )
    }

    fn capture(&self, path: &Path, mut report: Report<'_>) -> Result<Status> {
        let input = Input::new(path);
        let (capture, outcome) = Capture::read(input.open()?);
        let outcome = outcome.map_err(|error| error.in_file(&input.name()));
        let (stations, devices) = (capture.profinet.stations().len(), capture.hart.count());
        if self.protocol.is_none() && stations > 0 && devices > 0 {
            let both = [counted(stations, "PROFINET station"), counted(devices, "HART device")]
                .join(" and ");
            report.warn(&format!("the capture has {both}; this is its PROFINET scan. Choose with `--protocol profinet` or `--protocol hart`"));
        } else if outcome.is_ok() {
            match (self.protocol, stations, devices) {
                (_, 0, 0) => report.hint(LOOKED_FOR),
                (Some(Protocol::Profinet), 0, _) => {
                    report.hint("the capture has only HART devices")
                }
                (Some(Protocol::Hart), _, 0) => {
                    report.hint("the capture has only PROFINET stations")
                }
                _ => {}
            }
        }
        if outcome.is_ok() && !capture.hart.is_complete() {
            report.warn("HART devices may be missing: the capture has only the start of some replies, or too many");
        }
        match self.protocol {
            Some(Protocol::Hart) => report.hart(&capture.hart, outcome),
            None if stations == 0 && devices > 0 => report.hart(&capture.hart, outcome),
            _ => report.profinet(&capture.profinet, outcome),
        }
    }
}

fn scan_hart<B: hart::Bus>(
    mut bus: B,
    addresses: &BTreeSet<u8>,
    place: &str,
    late: fn(&mut B) -> Vec<u8>,
    mut report: Report<'_>,
) -> Result<Status> {
    let (mut scanner, bar) = (hart::Scanner::new(), progress_bar(addresses.len()));
    let outcome = addresses.iter().try_for_each(|&address| {
        bar.set_message(format!(
            "address {address}, {} so far",
            counted(scanner.count(), "device")
        ));
        for text in scanner.scan(&mut bus, address).map_err(|cause| failed(place, cause))? {
            bar.suspend(|| report.warn_at(address, &text));
        }
        for address in late(&mut bus) {
            scanner.add_late(address);
            bar.suspend(|| report.warn_at(address, "the answer came too late; raise `--timeout`"));
        }
        bar.inc(1);
        Ok(())
    });
    bar.finish_and_clear();
    report.hart(&scanner, outcome)
}
