//! `fdt devices`: the DTM instances of project files, and how they compare with a scan.

mod listing;

use std::path::{Path, PathBuf};

use clap::Args;
use fdt_project::{Finder, Inventory, Limits};
use fdt_runtime::ident::{self, Listed, Scan};
use fdt_runtime::{Code, Diagnostic, Error, Options, Parsed, Result};
use fdt_xdr::files::shown;
use fdt_xdr::text::printable;
use indicatif::ProgressBar;

use self::listing::{Listing, Plant};
use crate::arguments::{ListFormat as Format, SchemaFolders};
use crate::console::Console;
use crate::input::Input;
use crate::limits::LimitArguments;
use crate::progress::spinner;
use crate::status::Status;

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

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let limits = self.limits.of_projects();
        let bar = spinner();
        let mut plant = Plant::default();
        let mut status = Status::Fine;
        for path in &self.paths {
            let diagnostics = read_path(path, limits, &bar, &mut plant);
            status = status.max(bar.suspend(|| console.diagnostics(&diagnostics)));
        }
        bar.finish_and_clear();

        // With a part of the project missing, its devices would seem unexpected in the scan.
        let listing = if let Some(scan_file) = &self.scan
            && status == Status::Fine
        {
            let input = Input::new(scan_file);
            match console.parsed(self.read_scan(&input), &input) {
                Ok(scan) => Listing::compared(plant, &scan, &input.name()),
                Err(scan_status) => return Ok(scan_status),
            }
        } else {
            Listing::new(plant)
        };

        if !listing.is_empty() || status == Status::Fine {
            listing.print(self.format, console);
        }
        if listing.is_empty() && status == Status::Fine && self.format == Format::Text {
            console.remark("the network has no devices");
        }
        if listing.differs_from_scan() {
            status = status.max(Status::Invalid);
        }
        Ok(status)
    }

    fn read_scan(&self, input: &Input) -> Result<Parsed<Scan>> {
        let mut schemas = self.folders.load()?;
        if let Some(folder) = input.folder() {
            schemas = schemas.with_document_dir(folder);
        }

        ident::stream(input.open()?, &Options::new().schemas(schemas), |list, devices| {
            let mut scan = Scan::from_list(list)?;
            devices(&mut |device| {
                scan.devices.push(device.clone());
                Ok(())
            })?;
            Ok(scan)
        })
    }
}

/// Adds the devices of a file, or of all files in a folder. Returns the diagnostics to print.
fn read_path(path: &Path, limits: Limits, bar: &ProgressBar, plant: &mut Plant) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut has_network = false;
    for input in Input::expand_to_any(path) {
        let inventory = match input.and_then(|input| read_file(&input, limits, bar)) {
            Ok(inventory) => inventory,
            Err(error) => {
                diagnostics.extend_from_slice(error.diagnostics());
                continue;
            }
        };

        let is_network =
            inventory.diagnostics.iter().all(|diagnostic| diagnostic.code != Code::WrongRoot);
        has_network |= is_network;
        // In a folder, most files are something else, and that is no error.
        if is_network || !path.is_dir() {
            diagnostics.extend(inventory.diagnostics);
        }
        plant.add_file(inventory.devices);
    }

    if !has_network && diagnostics.is_empty() {
        let message =
            "no file in the folder holds an FDT topology export or a project that can be read";
        return Error::new(Code::WrongRoot, message).in_file(&shown(path)).diagnostics().to_vec();
    }
    diagnostics
}

fn read_file(input: &Input, limits: Limits, bar: &ProgressBar) -> Result<Inventory> {
    let bytes = input.bytes(&limits)?;
    let name = input.name();
    bar.set_message(printable(&name).into_owned());
    Ok(Finder::new().limits(limits).devices(&name, &bytes))
}
