use std::collections::BTreeSet;
use std::time::Duration;

use clap::Args;
use fdt_runtime::comm::{BusError, hart, hart_ip::Client};
use fdt_runtime::hart::scan_ident::{Fdt, ResultState, ScanIdentification, ScanIdentifications};
use fdt_runtime::{Code, Document, Error, Options, Result};
use fdt_xdr::text::printable;

use super::counted;
use crate::console::{Console, Status, progress_bar};

#[derive(Args)]
pub struct Arguments {
    /// The HART-IP server, over TCP. The usual port is 5094
    #[arg(long, value_name = "HOST:PORT")]
    hart_ip: String,

    /// The polling addresses, such as 0-15 or 0,3,8-10
    #[arg(long, value_name = "LIST", default_value = "0-15", value_parser = parse_addresses)]
    addresses: BTreeSet<u8>,

    /// How long to wait for each answer
    #[arg(long, value_name = "MS", default_value = "2000", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

fn parse_addresses(list: &str) -> Result<BTreeSet<u8>, String> {
    let address = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|&address: &u8| address <= 63)
            .ok_or("polling addresses are 0 to 63")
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

/// Some servers answer every polling address with their own identity.
fn is_same_device(a: &ScanIdentification, b: &ScanIdentification) -> bool {
    let mut moved = b.clone();
    moved.id_address = a.id_address.clone();
    a.communication_error.is_none() && *a == moved
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let failed = |cause: BusError| {
            let cause =
                if let BusError::LinkLost(cause) = cause { cause } else { cause.to_string() };
            Error::new(Code::Io, format!("the HART-IP server {}: {cause}", self.hart_ip))
        };
        let mut client =
            Client::connect(&*self.hart_ip, Duration::from_millis(self.timeout.into()))
                .map_err(failed)?;
        let mut scan = ScanIdentifications::new(hart::BUS_CATEGORY, ResultState::Final);
        let (bar, mut failure) = (progress_bar(self.addresses.len()), None);
        for &address in &self.addresses {
            bar.set_message(format!(
                "address {address}, {} so far",
                counted(scan.scan_identification.len(), "device")
            ));
            let mut warn = |text: &str| {
                bar.suspend(|| {
                    console.remark(&format!("warning: address {address}: {}", printable(text)))
                })
            };
            match hart::scan_address(&mut client, address) {
                Ok(Some(device))
                    if scan
                        .scan_identification
                        .iter()
                        .any(|known| is_same_device(known, &device)) =>
                {
                    warn("the same device answered again; it is listed once")
                }
                Ok(Some(device)) => {
                    device
                        .communication_error
                        .iter()
                        .filter_map(|error| error.descriptor.as_deref())
                        .for_each(warn);
                    scan.scan_identification.push(device);
                }
                Ok(None) => {}
                Err(cause) => {
                    (scan.result_state, failure) = (ResultState::Error, Some(failed(cause)));
                    break;
                }
            }
            bar.inc(1);
        }
        bar.finish_and_clear();
        if scan.scan_identification.is_empty() && failure.is_none() {
            console.remark("warning: no device answered at these addresses");
        }
        // What was found before a failure is written too, marked as such.
        console.xml(&Fdt::new(scan).to_xml_with(&Options::new().indent(2))?);
        failure.map_or(Ok(Status::Fine), Err)
    }
}
