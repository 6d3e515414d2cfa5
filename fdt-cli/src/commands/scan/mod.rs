//! `fdt scan`: asks the devices on a bus who they are, and writes a scan document.

mod addresses;
mod capture;
mod report;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use fdt_runtime::comm::{BusError, dcp, hart, hart_ip::Client, hart_serial::Modem, modbus_tcp};
use fdt_runtime::{Code, Error, Result};

use self::addresses::{parse_addresses, require_port};
use self::capture::Protocol;
use self::report::{Form, Report};
use crate::console::Console;
use crate::progress::{progress_bar, spinner};
use crate::status::Status;
use crate::wording::counted;

const HART_IP_PORT: u16 = 5094;
/// A polling address is the short address of a HART device on its loop.
const DEFAULT_POLLING_ADDRESSES: RangeInclusive<u8> = 0..=15;
const MAX_POLLING_ADDRESS: u8 = 63;
const SILENT_SERVER: &str = "it does not answer. A device that is set up for HART-IP version 2 ignores version 1, which is all that is spoken here";

const MODBUS_PORT: u16 = 502;
/// A unit is the address of a Modbus device behind a server.
const DEFAULT_UNIT: u8 = 1;
/// The unit that means the server itself. One that is no gateway may answer no other.
const SERVER_UNIT: u8 = 255;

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

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let report = Report::new(console, self.form(), self.deny_warnings);
        // clap has checked that exactly one bus is given.
        match &self.bus {
            Bus { hart_ip: Some(server), .. } => self.hart_ip(server, report),
            Bus { hart_serial: Some(port), .. } => self.hart_serial(port, report),
            Bus { modbus_tcp: Some(server), .. } => self.modbus(server, report),
            Bus { profinet: Some(interface), .. } => self.profinet(interface, report),
            Bus { capture: file, .. } => {
                capture::scan(file.as_deref().unwrap_or(Path::new("-")), self.protocol, report)
            }
        }
    }

    fn form(&self) -> Form {
        if self.neutral {
            Form::Neutral
        } else if self.topology {
            Form::Topology
        } else {
            Form::Annex
        }
    }

    fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout.into())
    }

    fn polling_addresses(&self) -> Result<BTreeSet<u8>> {
        let addresses =
            self.addresses.clone().unwrap_or_else(|| DEFAULT_POLLING_ADDRESSES.collect());
        if addresses.iter().any(|&address| address > MAX_POLLING_ADDRESS) {
            return Err(Error::new(Code::InvalidConfig, "polling addresses are 0 to 63"));
        }
        Ok(addresses)
    }

    fn hart_ip(&self, server: &str, report: Report<'_>) -> Result<Status> {
        let addresses = self.polling_addresses()?;
        require_port(server, HART_IP_PORT)?;

        let place = format!("the HART-IP server {server}");
        let client = Client::connect(server, self.timeout()).map_err(|cause| match cause {
            BusError::Timeout => bus_failure(&place, BusError::Invalid(SILENT_SERVER.into())),
            other => bus_failure(&place, other),
        })?;
        scan_hart(client, &addresses, &place, Client::take_late_addresses, report)
    }

    fn hart_serial(&self, port: &str, report: Report<'_>) -> Result<Status> {
        let addresses = self.polling_addresses()?;
        let place = format!("the serial port {port}");
        let modem =
            Modem::open(port, self.timeout()).map_err(|cause| bus_failure(&place, cause))?;
        scan_hart(modem, &addresses, &place, Modem::take_late_addresses, report)
    }

    fn modbus(&self, server: &str, mut report: Report<'_>) -> Result<Status> {
        require_port(server, MODBUS_PORT)?;
        let failed = |cause| bus_failure(&format!("the Modbus server {server}"), cause);
        let mut scanner = modbus_tcp::Scanner::connect(server, self.timeout()).map_err(failed)?;

        let units = self.addresses.clone().unwrap_or_else(|| [DEFAULT_UNIT].into());
        let bar = progress_bar(units.len());
        let mut outcome = bar.wrap_iter(units.iter()).try_for_each(|&unit| scanner.scan(unit));
        bar.finish_and_clear();

        let devices = scanner.neutral().devices;
        let has_no_identity = devices.iter().all(|device| device.error.is_some());
        if has_no_identity && outcome.is_ok() && !units.contains(&SERVER_UNIT) {
            if self.addresses.is_none() && devices.is_empty() {
                outcome = scanner.scan(SERVER_UNIT);
            } else {
                report.hint("a server that is no gateway may answer only `--addresses 255`");
            }
        }

        for (unit, warning) in scanner.take_warnings() {
            report.warn_at(unit, &warning);
        }
        report.modbus(&scanner.neutral(), outcome.map_err(failed))
    }

    /// Scans for PROFINET stations. DCP Identify finds them. I&M0 is a record in which each says
    /// more about itself.
    fn profinet(&self, interface: &str, mut report: Report<'_>) -> Result<Status> {
        let mut scanner = dcp::Scanner::new();
        let bar = spinner();
        let outcome = scanner.scan(interface, self.timeout());
        let unread = if self.im { scanner.read_im0(self.timeout()) } else { Vec::new() };
        bar.finish_and_clear();

        for (index, cause) in unread {
            let address = &scanner.stations()[index].id_address;
            let has_name = !address.name_of_station.is_empty();
            let station = if has_name { &address.name_of_station } else { &address.mac_address };
            let warning = format!("its I&M0 was not read, so it keeps its DCP entry: {cause}");
            report.warn_at(station, &warning);
        }

        let place = format!("the interface {interface}");
        report.profinet(&scanner, outcome.map_err(|cause| bus_failure(&place, cause)))
    }
}

/// Describes a failure of the bus. `place` names the server, the port or the interface.
fn bus_failure(place: &str, cause: BusError) -> Error {
    let cause = match cause {
        BusError::LinkLost(reason) => reason,
        other => other.to_string(),
    };
    Error::new(Code::Io, format!("{place}: {cause}"))
}

/// Scans for HART devices. `take_late_addresses` gives the addresses whose answers came after their
/// timeout.
fn scan_hart<B: hart::Bus>(
    mut bus: B,
    addresses: &BTreeSet<u8>,
    place: &str,
    take_late_addresses: fn(&mut B) -> Vec<u8>,
    mut report: Report<'_>,
) -> Result<Status> {
    let mut scanner = hart::Scanner::new();
    let bar = progress_bar(addresses.len());
    let mut outcome = Ok(());
    for &address in addresses {
        let devices = counted(scanner.count(), "device");
        bar.set_message(format!("address {address}, {devices} so far"));
        let warnings = match scanner.scan(&mut bus, address) {
            Ok(warnings) => warnings,
            Err(cause) => {
                outcome = Err(bus_failure(place, cause));
                break;
            }
        };

        for warning in warnings {
            bar.suspend(|| report.warn_at(address, &warning));
        }
        for late_address in take_late_addresses(&mut bus) {
            scanner.add_late(late_address);
            let warning = "the answer came too late; raise `--timeout`";
            bar.suspend(|| report.warn_at(late_address, warning));
        }
        bar.inc(1);
    }
    bar.finish_and_clear();
    report.hart(&scanner, outcome)
}
