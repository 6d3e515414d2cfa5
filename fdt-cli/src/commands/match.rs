use std::fmt;
use std::path::PathBuf;

use clap::Args;
use fdt_runtime::ident::{
    Catalog, Check, Device, Devices, EntryId, Explanation, Key, Matcher, Outcome, Verdict,
};
use fdt_runtime::{Code, Result, Uuid};
use fdt_xdr::text::{printable, quoted};
use serde::Serialize;

use crate::arguments::{Format, Reading, Settings};
use crate::console::{Console, Status};
use crate::input::Input;
use crate::table::Table;

const NEAREST_MISSES: usize = 3;

#[derive(Args)]
pub struct Arguments {
    /// The scan, or - for standard input
    #[arg(long, value_name = "FILE")]
    scan: PathBuf,

    /// Catalogue files, or folders, in which documents of other kinds are passed over
    #[arg(required = true, value_name = "CATALOG")]
    catalogs: Vec<PathBuf>,

    /// Show which elements fitted, and why the nearest misses did not
    #[arg(long)]
    explain: bool,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct DeviceJson<'a> {
    device: usize,
    address: Option<&'a str>,
    error: Option<&'a str>,
    tie: bool,
    candidates: Vec<EntryJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    misses: Option<Vec<EntryJson<'a>>>,
}

#[derive(Serialize)]
struct EntryJson<'a> {
    file: &'a str,
    index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    support_level: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    constrained: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checks: Option<Vec<Check>>,
}

/// The catalogues, and the file of each.
#[derive(Default)]
struct Library {
    matcher: Matcher,
    files: Vec<String>,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (settings, input) = (self.reading.load()?, Input::new(&self.scan));
        let devices: Devices = match console.parsed(input.read(&settings.options(&input)), &input) {
            Ok(devices) => devices,
            Err(status) => return Ok(status),
        };
        let (library, status) = self.load_catalogs(&settings, console)?;
        // With a catalogue missing, the best candidate could be a wrong answer.
        if status != Status::Fine {
            return Ok(status);
        }
        match self.format {
            Format::Json => {
                library.results(&devices, self.explain, |result, _| console.json(result, false))
            }
            Format::Text => {
                let mut table = Table::new(&[
                    "#",
                    "ADDRESS",
                    "TAG",
                    "MANUFACTURER",
                    "TYPE",
                    "BEST",
                    "SUPPORT",
                    "NOTE",
                ]);
                library
                    .results(&devices, false, |result, device| add_row(&mut table, result, device));
                console.table(&table);
                if self.explain {
                    library.results(&devices, true, |result, _| explain(result, console));
                }
            }
        }
        Ok(Status::Fine)
    }

    fn load_catalogs(
        &self,
        settings: &Settings,
        console: &mut Console,
    ) -> Result<(Library, Status)> {
        let (mut library, mut status, mut seen) =
            (Library::default(), Status::Fine, std::collections::HashSet::new());
        for path in &self.catalogs {
            for input in Input::expand(path) {
                let input = input?;
                let parsed = input.read::<Catalog>(&settings.options(&input));
                let is_other_kind = path.is_dir()
                    && parsed.as_ref().is_err_and(|error| error.code() == Code::WrongRoot);
                if is_other_kind
                    || !seen.insert(
                        std::fs::canonicalize(input.name()).unwrap_or_else(|_| input.name().into()),
                    )
                {
                    continue;
                }
                match console.parsed(
                    parsed.and_then(|parsed| library.matcher.add(&parsed.value).map(|()| parsed)),
                    &input,
                ) {
                    Ok(_) => library.files.push(input.name()),
                    Err(failed) => status = status.max(failed),
                }
            }
        }
        if library.files.is_empty() && status == Status::Fine {
            return Err(fdt_runtime::Error::new(Code::Io, "no catalogue was found"));
        }
        Ok((library, status))
    }
}

impl Library {
    fn results(
        &self,
        devices: &Devices,
        explains: bool,
        mut visit: impl FnMut(&DeviceJson<'_>, &Device),
    ) {
        let (bus, mut number) = (devices.scan.bus_category, 0);
        devices.for_each(|device| {
            let outcome = self.matcher.match_device(bus, device);
            visit(&self.result(bus, number, device, &outcome, explains), device);
            number += 1;
        });
    }

    fn entry(&self, id: EntryId, explanation: Option<Explanation>) -> EntryJson<'_> {
        let checks = explanation.map(|explanation| explanation.checks);
        EntryJson {
            file: &self.files[id.catalog],
            index: id.index,
            support_level: None,
            constrained: None,
            checks,
        }
    }

    fn result<'a>(
        &'a self,
        bus_category: Option<Uuid>,
        number: usize,
        device: &'a Device,
        outcome: &'a Outcome,
        explains: bool,
    ) -> DeviceJson<'a> {
        let candidates = outcome.candidates.iter().map(|candidate| {
            let explanation = explains
                .then(|| self.matcher.explain(bus_category, device, candidate.entry))
                .flatten();
            EntryJson {
                support_level: Some(candidate.support_level.as_str()),
                constrained: Some(candidate.constrained),
                ..self.entry(candidate.entry, explanation)
            }
        });
        let count = if outcome.error.is_some() { 0 } else { NEAREST_MISSES };
        let misses = explains.then(|| self.matcher.nearest_misses(bus_category, device, count));
        DeviceJson {
            device: number,
            address: device.value(&Key::Address),
            error: outcome.error.as_ref().map(|error| error.communication_error.as_str()),
            tie: outcome.is_tie(),
            candidates: candidates.collect(),
            misses: misses.map(|misses| {
                misses.into_iter().map(|miss| self.entry(miss.entry, Some(miss))).collect()
            }),
        }
    }
}

impl fmt::Display for EntryJson<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} #{}", self.file, self.index)
    }
}

fn add_row(table: &mut Table, result: &DeviceJson<'_>, device: &Device) {
    table.push(result.device);
    for key in [Key::Address, Key::Tag, Key::Manufacturer, Key::TypeId] {
        table.push(device.value(&key).filter(|text| !text.is_empty()).unwrap_or("-"));
    }
    let best = result.candidates.first();
    table.push(best.map_or(&"-" as &dyn fmt::Display, |best| best));
    table.push(best.and_then(|best| best.support_level).unwrap_or("-"));
    match (result.error, &result.candidates[..]) {
        (Some(error), _) => table.push(format_args!("communication error: {error}")),
        (_, []) => table.push("no entry fits"),
        (_, [_, second, ..]) if result.tie => table.push(format_args!("tie with {second}")),
        (_, [_]) => table.push(""),
        (_, [_, others @ ..]) => table.push(format_args!("{} more", others.len())),
    }
}

fn explain(result: &DeviceJson<'_>, console: &mut Console) {
    let error = result
        .error
        .map(|error| format!(" not matched because of the communication error {}", quoted(error)));
    console.line(format_args!(
        "\ndevice {}:{}",
        result.device,
        printable(&error.unwrap_or_default())
    ));
    let misses = result.misses.iter().flatten().map(|miss| ("misses", miss));
    for (verb, entry) in result.candidates.iter().map(|candidate| ("fits", candidate)).chain(misses)
    {
        console.line(printable(&format!("  {verb} {entry}")));
        for check in entry
            .checks
            .iter()
            .flatten()
            .filter(|check| verb == "fits" || check.verdict != Verdict::Fits)
        {
            let found = check.found.as_deref().map_or("nothing".into(), quoted);
            let element = check.key.as_ref().map_or("busCategory".into(), Key::to_string);
            console.line(printable(&format!(
                "    {element}: found {found}, wants {}",
                check.expected
            )));
        }
    }
}
