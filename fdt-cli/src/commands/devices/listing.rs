//! The devices that `fdt devices` has found, as a tree, as CSV or as JSON.

use std::net::Ipv4Addr;
use std::ops::Range;

use fdt_project::{Comparison, Device, Inventory, State};
use fdt_runtime::ident::{self, Key, Scan};
use fdt_xdr::text::printable;
use serde_json::json;

use crate::arguments::ListFormat;
use crate::console::Console;
use crate::rows::{Row, write_csv};
use crate::table::Table;

/// The columns that CSV and JSON always have.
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

/// Deeper levels of the tree are not drawn. They would only push the table out of sight.
const MAX_BRANCH_BYTES: usize = 200;

/// The devices of several project files, in one list.
#[derive(Default)]
pub struct Plant {
    inventory: Inventory,
    /// The index of the first device of each file that has any.
    file_starts: Vec<usize>,
}

impl Plant {
    pub fn add_file(&mut self, devices: Vec<Device>) {
        let start = self.inventory.devices.len();
        if !devices.is_empty() {
            self.file_starts.push(start);
        }
        for mut device in devices {
            device.parent = device.parent.map(|parent| start + parent);
            self.inventory.devices.push(device);
        }
    }
}

pub struct Listing {
    /// The devices of all files, and then those that only the scan has.
    devices: Vec<Device>,
    file_starts: Vec<usize>,
    /// One for each device, if there is a scan.
    findings: Option<Vec<Finding>>,
}

/// What a scan says of a device.
struct Finding {
    /// `None` if the scan cannot tell.
    state: Option<State>,
    scanned: Option<Device>,
}

impl Listing {
    pub fn new(plant: Plant) -> Self {
        Self { devices: plant.inventory.devices, file_starts: plant.file_starts, findings: None }
    }

    pub fn compared(plant: Plant, scan: &Scan, scan_name: &str) -> Self {
        let comparisons = plant.inventory.compare(scan);
        let mut devices = plant.inventory.devices;
        let mut findings = Vec::new();
        for Comparison { planned, scanned, state, .. } in comparisons {
            let scanned = scanned.map(|index| as_planned(&scan.devices[index], scan_name));
            if planned.is_none()
                && let Some(unplanned) = &scanned
            {
                devices.push(unplanned.clone());
            }
            findings.push(Finding { state, scanned });
        }
        Self { devices, file_starts: plant.file_starts, findings: Some(findings) }
    }

    pub fn is_empty(&self) -> bool {
        self.devices.is_empty()
    }

    pub fn differs_from_scan(&self) -> bool {
        let Some(findings) = &self.findings else { return false };
        findings.iter().filter_map(|finding| finding.state).any(|state| state != State::Found)
    }

    pub fn print(&self, format: ListFormat, console: &mut Console) {
        let rows = (0..self.devices.len()).map(|index| self.row(index));
        match format {
            ListFormat::Csv => {
                console.write(|out| write_csv(&self.csv_columns(), &rows.collect::<Vec<_>>(), out));
            }
            ListFormat::Json => {
                for row in rows {
                    console.json_line(&row);
                }
            }
            ListFormat::Text => self.print_trees(console),
        }
    }

    fn csv_columns(&self) -> Vec<&'static str> {
        let mut columns = COLUMNS.to_vec();
        if self.devices.iter().any(|device| device.ip_address.is_some()) {
            columns.push("ip_address");
        }
        if self.findings.is_some() {
            columns.push("state");
        }
        columns
    }

    fn row(&self, index: usize) -> Row {
        let device = &self.devices[index];
        let values = [
            json!(device.name),
            json!(device.vendor),
            json!(device.device_type),
            json!(device.manufacturer_id),
            json!(device.device_type_id),
            json!(device.address),
            json!(device.prog_id),
            json!(device.parent.and_then(|parent| self.devices[parent].name.as_ref())),
            json!(device.source),
        ];

        let mut cells = Vec::with_capacity(COLUMNS.len() + 2);
        cells.extend(COLUMNS.into_iter().zip(values));
        if let Some(ip_address) = &device.ip_address {
            cells.push(("ip_address", json!(ip_address)));
        }
        if let Some(findings) = &self.findings {
            cells.push(("state", json!(findings[index].state.map(State::as_str))));
        }
        Row(cells)
    }

    /// Prints a tree for each file. The devices that only the scan has are at the end of the last.
    fn print_trees(&self, console: &mut Console) {
        if self.is_empty() {
            return;
        }
        if self.file_starts.len() <= 1 {
            console.table(&self.tree(0..self.devices.len()));
            return;
        }

        for (file, &start) in self.file_starts.iter().enumerate() {
            let end = self.file_starts.get(file + 1).copied().unwrap_or(self.devices.len());
            console.line(format_args!("{}:", printable(&self.devices[start].source)));
            console.table(&self.tree(start..end));
        }
    }

    fn tree(&self, indices: Range<usize>) -> Table {
        let mut last_children = vec![0; self.devices.len()];
        for index in indices.clone() {
            if let Some(parent) = self.devices[index].parent {
                last_children[parent] = index;
            }
        }

        let mut titles = vec!["NAME", "ADDRESS", "VENDOR", "TYPE", "IDS", "DTM"];
        if self.findings.is_some() {
            titles.push("STATE");
        }
        let mut table = Table::new(&titles);
        for index in indices {
            let device = &self.devices[index];
            table
                .push(self.branches(index, &last_children) + device.name.as_deref().unwrap_or("-"));
            table.push_or_dash(addresses(device));
            table.push_or_dash(device.vendor.as_ref());
            table.push_or_dash(device.device_type.as_ref());
            table.push_or_dash(Some(ids(device)));
            table.push_or_dash(device.prog_id.as_ref());
            if let Some(findings) = &self.findings {
                findings[index].add_to(&mut table);
            }
        }
        table
    }

    /// The lines of the tree before a device's name. `last_children` has the index of each
    /// device's last child.
    fn branches(&self, index: usize, last_children: &[usize]) -> String {
        let mut branches = String::new();
        let mut child = index;
        while let Some(parent) = self.devices[child].parent
            && branches.len() < MAX_BRANCH_BYTES
        {
            let is_last = last_children[parent] == child;
            let branch = if child == index {
                if is_last { "└─ " } else { "├─ " }
            } else if is_last {
                "   "
            } else {
                "│  "
            };
            branches.insert_str(0, branch);
            child = parent;
        }
        branches
    }
}

impl Finding {
    fn add_to(&self, table: &mut Table) {
        if self.state == Some(State::Different)
            && let Some(scanned) = &self.scanned
        {
            table.push(format_args!("different: {}", ids(scanned)));
        } else {
            table.push_or_dash(self.state.map(State::as_str));
        }
    }
}

/// A scanned device in the terms of a project.
fn as_planned(scanned: &ident::Device, source: &str) -> Device {
    let text = |key| scanned.value(&key).filter(|text| !text.is_empty());
    let mut device = Device::default();
    device.name = text(Key::Tag).map(str::to_owned);
    device.source = source.into();

    // Some protocols identify a manufacturer or a type by a number, and others by a name.
    if let Some(manufacturer) = text(Key::Manufacturer) {
        match manufacturer.parse() {
            Ok(id) => device.manufacturer_id = Some(id),
            Err(_) => device.vendor = Some(manufacturer.into()),
        }
    }
    if let Some(device_type) = text(Key::TypeId) {
        match device_type.parse() {
            Ok(id) => device.device_type_id = Some(id),
            Err(_) => device.device_type = Some(device_type.into()),
        }
    }

    let mut addresses = scanned.addresses().into_iter();
    device.address = addresses.next();
    device.ip_address = addresses.find(|address| address.parse::<Ipv4Addr>().is_ok());
    device
}

/// The address on the bus, and after it the IP address if there is one.
fn addresses(device: &Device) -> Option<String> {
    let address = device.address.as_ref()?;
    Some(match &device.ip_address {
        Some(ip_address) => format!("{address} ({ip_address})"),
        None => address.clone(),
    })
}

/// The ids of the manufacturer and of the type, such as "249/7".
fn ids(device: &Device) -> String {
    format!("{}/{}", id_or_dash(device.manufacturer_id), id_or_dash(device.device_type_id))
}

fn id_or_dash(id: Option<impl ToString>) -> String {
    id.map_or_else(|| "-".into(), |id| id.to_string())
}
