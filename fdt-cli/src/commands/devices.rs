use std::path::PathBuf;

use clap::Args;
use fdt_project::{Comparison, Device, Finder, Inventory, State};
use fdt_runtime::ident::{self, Key, Listed, Scan};
use fdt_runtime::{Code, Result};
use fdt_xdr::text::printable;
use serde_json::json;

use crate::arguments::{ListFormat as Format, SchemaFolders};
use crate::console::Console;
use crate::input::Input;
use crate::limits::LimitArguments;
use crate::progress::spinner;
use crate::rows::{Row, write_csv};
use crate::status::Status;
use crate::table::Table;

#[derive(Args)]
pub struct Arguments {
    /// A topology export, a .zef, .xef, .pw4 or .spj, an archive or folder with one, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// Compare the devices with this scan of a bus, and fail if they differ
    #[arg(long, value_name = "FILE")]
    scan: Option<PathBuf>,

    #[command(flatten)]
    folders: SchemaFolders,

    #[command(flatten)]
    limits: LimitArguments,
}

const COLUMNS: [&str; 9] = [
    "name",
    "vendor",
    "type",
    "manufacturer_id",
    "device_type_id",
    "address",
    "prog_id",
    "parent",
    "source",
];

/// The devices of all files, then those that only a scan has, and what the scan says of each.
struct Devices {
    devices: Vec<Device>,
    compared: Option<Vec<(Option<State>, Option<Device>)>>,
}

/// A scanned device in the terms of a project.
fn as_planned(scanned: &ident::Device, source: &str) -> Device {
    let (mut device, mut addresses) = (Device::default(), scanned.addresses().into_iter());
    let text = |key| scanned.value(&key).filter(|own| !own.is_empty()).map(str::to_owned);
    let (manufacturer, device_type) = (text(Key::Manufacturer), text(Key::TypeId));
    [device.manufacturer_id, device.device_type_id] =
        [&manufacturer, &device_type].map(|own| own.as_ref()?.parse().ok());
    device.vendor = manufacturer.filter(|_| device.manufacturer_id.is_none());
    device.device_type = device_type.filter(|_| device.device_type_id.is_none());
    (device.name, device.address, device.source) =
        (text(Key::Tag), addresses.next(), source.into());
    device.ip_address = addresses.find(|own| own.parse::<std::net::Ipv4Addr>().is_ok());
    device
}

fn ids(device: &Device) -> String {
    [device.manufacturer_id, device.device_type_id]
        .map(|id| id.map_or("-".into(), |id| id.to_string()))
        .join("/")
}

impl Devices {
    fn new(inventory: Inventory, scan: Option<(Scan, String)>) -> Self {
        let Some((scan, source)) = scan else {
            return Self { devices: inventory.devices, compared: None };
        };
        let (comparisons, mut devices, mut compared) =
            (inventory.compare(&scan), inventory.devices, Vec::new());
        for Comparison { planned, scanned, state, .. } in comparisons {
            let scanned = scanned.map(|index| as_planned(&scan.devices[index], &source));
            devices.extend(scanned.clone().filter(|_| planned.is_none()));
            compared.push((state, scanned));
        }
        Self { devices, compared: Some(compared) }
    }

    fn row(&self, index: usize) -> Row {
        let own = &self.devices[index];
        let values = [
            json!(own.name),
            json!(own.vendor),
            json!(own.device_type),
            json!(own.manufacturer_id),
            json!(own.device_type_id),
            json!(own.address),
            json!(own.prog_id),
            json!(own.parent.and_then(|parent| self.devices[parent].name.as_ref())),
            json!(own.source),
        ];
        let address = own.ip_address.as_ref().map(|address| ("ip_address", json!(address)));
        let state =
            self.compared.as_ref().map(|all| ("state", json!(all[index].0.map(State::as_str))));
        Row(COLUMNS.into_iter().zip(values).chain(address).chain(state).collect())
    }

    fn tree(&self, part: std::ops::Range<usize>) -> Table {
        let mut last_child = vec![0; self.devices.len()];
        for index in part.clone() {
            self.devices[index].parent.into_iter().for_each(|parent| last_child[parent] = index);
        }
        let header = ["NAME", "ADDRESS", "VENDOR", "TYPE", "IDS", "DTM", "STATE"];
        let mut table = Table::new(&header[..header.len() - usize::from(self.compared.is_none())]);
        for (index, device) in part.map(|index| (index, &self.devices[index])) {
            let (mut branches, mut inner) = (String::new(), index);
            // Deeper levels would only push the table out of sight.
            while let Some(parent) = self.devices[inner].parent.filter(|_| branches.len() < 200) {
                let marks = if inner == index { ["├─ ", "└─ "] } else { ["│  ", "   "] };
                branches.insert_str(0, marks[usize::from(last_child[parent] == inner)]);
                inner = parent;
            }
            table.push(branches + device.name.as_deref().unwrap_or("-"));
            let both = device.address.as_ref().zip(device.ip_address.as_ref());
            let address =
                both.map(|(name, ip)| format!("{name} ({ip})")).or(device.address.clone());
            for cell in
                [&address, &device.vendor, &device.device_type, &Some(ids(device)), &device.prog_id]
            {
                table.push_or_dash(cell.as_ref());
            }
            match self.compared.as_ref().map(|all| &all[index]) {
                Some((Some(State::Different), Some(scanned))) => {
                    table.push(format_args!("different: {}", ids(scanned)))
                }
                Some((state, _)) => table.push_or_dash(state.map(State::as_str)),
                None => {}
            }
        }
        table
    }
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (limits, bar) = (self.limits.of_projects(), spinner());
        let (mut inventory, mut starts, mut status) =
            (Inventory::default(), Vec::new(), Status::Fine);
        for path in &self.paths {
            let (mut diagnostics, mut has_network) = (Vec::new(), false);
            for input in Input::expand_to_any(path) {
                match input.and_then(|input| Ok((input.name(), input.bytes(&limits)?))) {
                    Ok((name, bytes)) => {
                        bar.set_message(printable(&name).into_owned());
                        let found = Finder::new().limits(limits).devices(&name, &bytes);
                        // In a folder, most files are something else.
                        let is_other =
                            found.diagnostics.iter().any(|own| own.code == Code::WrongRoot);
                        has_network |= !is_other;
                        diagnostics.extend(
                            found.diagnostics.into_iter().filter(|_| !(is_other && path.is_dir())),
                        );
                        let first = inventory.devices.len();
                        starts.extend((!found.devices.is_empty()).then_some(first));
                        inventory.devices.extend(found.devices.into_iter().map(|mut own| {
                            own.parent = own.parent.map(|parent| first + parent);
                            own
                        }));
                    }
                    Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
                }
            }
            if !has_network && diagnostics.is_empty() {
                let error = fdt_runtime::Error::new(
                    Code::WrongRoot,
                    "no file in the folder holds an FDT topology export or a project that can be read",
                );
                diagnostics
                    .extend_from_slice(error.in_file(&fdt_xdr::files::shown(path)).diagnostics());
            }
            status = status.max(bar.suspend(|| console.diagnostics(&diagnostics, None)));
        }
        bar.finish_and_clear();
        let mut scan = None;
        // With a part of the project missing, its devices would seem unexpected.
        if let Some(input) = self.scan.as_ref().filter(|_| status == Status::Fine).map(Input::new) {
            match console.parsed(self.read_scan(&input), &input) {
                Ok(read) => scan = Some((read, input.name())),
                Err(failed) => return Ok(failed),
            }
        }
        let listed = Devices::new(inventory, scan);
        if !listed.devices.is_empty() || status == Status::Fine {
            self.print(&listed, starts, console);
        }
        if listed.devices.is_empty() && status == Status::Fine && self.format == Format::Text {
            console.remark("the network has no devices");
        }
        let differs = listed
            .compared
            .iter()
            .flatten()
            .any(|(state, _)| state.is_some_and(|own| own != State::Found));
        Ok(status.max(if differs { Status::Invalid } else { Status::Fine }))
    }

    fn read_scan(&self, input: &Input) -> Result<fdt_runtime::Parsed<Scan>> {
        let schemas = input
            .folder()
            .into_iter()
            .fold(self.folders.load()?, |set, own| set.with_document_dir(own));
        ident::stream(
            input.open()?,
            &fdt_runtime::Options::new().schemas(schemas),
            |list, devices| {
                let mut scan = Scan::from_list(list)?;
                devices(&mut |device| {
                    scan.devices.push(device.clone());
                    Ok(())
                })?;
                Ok(scan)
            },
        )
    }

    /// `starts` has the first device of each file.
    fn print(&self, listed: &Devices, mut starts: Vec<usize>, console: &mut Console) {
        let count = listed.devices.len();
        let rows = (0..count).map(|index| listed.row(index));
        match self.format {
            Format::Csv => {
                let has_ip = listed.devices.iter().any(|own| own.ip_address.is_some());
                let more =
                    [has_ip.then_some("ip_address"), listed.compared.as_ref().map(|_| "state")];
                let columns: Vec<_> =
                    COLUMNS.into_iter().chain(more.into_iter().flatten()).collect();
                console.write(|out| write_csv(&columns, &rows.collect::<Vec<_>>(), out));
            }
            Format::Json => rows.for_each(|row| console.json_line(&row)),
            Format::Text => {
                starts.extend(
                    (starts.is_empty() && count > 0).then_some(0).into_iter().chain([count]),
                );
                for part in starts.windows(2) {
                    if starts.len() > 2 {
                        console
                            .line(format_args!("{}:", printable(&listed.devices[part[0]].source)));
                    }
                    console.table(&listed.tree(part[0]..part[1]));
                }
            }
        }
    }
}
