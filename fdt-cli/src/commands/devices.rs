use std::borrow::Cow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_project::{Device, Finder};
use fdt_runtime::{Code, Result};
use fdt_xdr::text::printable;
use serde::Serialize;

use crate::arguments::LimitArguments;
use crate::console::{Console, Status, spinner};
use crate::input::Input;
use crate::table::Table;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// A tree
    Text,
    /// A table for a spreadsheet
    Csv,
    /// One JSON object a line
    Json,
}

#[derive(Args)]
pub struct Arguments {
    /// A .zef, a topology export, a SYCON_net.xml, an archive or folder with one, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Serialize)]
struct Row<'d> {
    name: Option<Cow<'d, str>>,
    vendor: Option<Cow<'d, str>>,
    r#type: Option<Cow<'d, str>>,
    manufacturer_id: Option<u32>,
    device_type_id: Option<u32>,
    address: Option<Cow<'d, str>>,
    prog_id: Option<Cow<'d, str>>,
    parent: Option<Cow<'d, str>>,
    source: Cow<'d, str>,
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

fn rows<'d>(
    devices: &'d [Device],
    cell: fn(&'d str) -> Cow<'d, str>,
) -> impl Iterator<Item = Row<'d>> {
    let text = move |value: &'d Option<String>| value.as_deref().map(cell);
    devices.iter().map(move |device| Row {
        name: text(&device.name),
        vendor: text(&device.vendor),
        r#type: text(&device.device_type),
        manufacturer_id: device.manufacturer_id,
        device_type_id: device.device_type_id,
        address: text(&device.address),
        prog_id: text(&device.prog_id),
        parent: device.parent.and_then(|parent| text(&devices[parent].name)),
        source: cell(&device.source),
    })
}

/// A spreadsheet would run what starts like a formula, also after a `;`, where some split cells.
fn inert(text: &str) -> Cow<'_, str> {
    let guard = |part: &str| {
        let is_formula = part
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠']);
        format!("{}{}", if is_formula { "'" } else { "" }, printable(part))
    };
    text.split(';').map(guard).collect::<Vec<_>>().join(";").into()
}

fn write_csv(projects: &[Vec<Device>], out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    projects
        .iter()
        .flat_map(|devices| rows(devices, inert))
        .try_for_each(|row| writer.serialize(row))?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

fn tree(devices: &[Device]) -> Table {
    let mut last_child = vec![0; devices.len()];
    for (index, device) in devices.iter().enumerate() {
        device.parent.into_iter().for_each(|parent| last_child[parent] = index);
    }
    let mut table = Table::new(&["NAME", "ADDRESS", "VENDOR", "TYPE", "IDS", "DTM"]);
    for (index, device) in devices.iter().enumerate() {
        let (mut branches, mut inner) = (String::new(), index);
        while let Some(parent) = devices[inner].parent {
            let marks = if inner == index { ["├─ ", "└─ "] } else { ["│  ", "   "] };
            branches.insert_str(0, marks[usize::from(last_child[parent] == inner)]);
            inner = parent;
        }
        let ids = [device.manufacturer_id, device.device_type_id]
            .map(|id| id.map_or("-".into(), |id| id.to_string()));
        table.push(branches + device.name.as_deref().unwrap_or("-"));
        for cell in [
            &device.address,
            &device.vendor,
            &device.device_type,
            &Some(ids.join("/")),
            &device.prog_id,
        ] {
            table.push(cell.as_deref().unwrap_or("-"));
        }
    }
    table
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (limits, bar) = (self.limits.of_projects(), spinner());
        let (mut projects, mut status) = (Vec::new(), Status::Fine);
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
                        projects.extend(Some(found.devices).filter(|devices| !devices.is_empty()));
                    }
                    Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
                }
            }
            if !has_network && diagnostics.is_empty() {
                let error = fdt_runtime::Error::new(
                    Code::WrongRoot,
                    "no file in the folder holds an FDT topology export or a SYCON.net network",
                );
                diagnostics
                    .extend_from_slice(error.in_file(&fdt_xdr::files::shown(path)).diagnostics());
            }
            status = status.max(bar.suspend(|| console.diagnostics(&diagnostics, None)));
        }
        bar.finish_and_clear();
        if !projects.is_empty() || status == Status::Fine {
            self.print(&projects, console);
        }
        if projects.is_empty() && status == Status::Fine && self.format == Format::Text {
            console.remark("the network has no devices");
        }
        Ok(status)
    }

    fn print(&self, projects: &[Vec<Device>], console: &mut Console) {
        match self.format {
            Format::Csv => console.write(|out| write_csv(projects, out)),
            Format::Json => projects
                .iter()
                .flat_map(|devices| rows(devices, Cow::from))
                .for_each(|row| console.json(&row, false)),
            Format::Text => {
                for devices in projects {
                    if projects.len() > 1 {
                        console.line(format_args!("{}:", printable(&devices[0].source)));
                    }
                    console.table(&tree(devices));
                }
            }
        }
    }
}
