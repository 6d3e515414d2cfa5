use std::path::PathBuf;

use clap::Args;
use fdt_runtime::ident::{
    Catalog, Check, Device, EntryId, Explanation, Key, Matcher, Outcome, Scan, Verdict,
};
use fdt_runtime::{Code, Result};
use fdt_xdr::text::{printable, quoted};
use serde::Serialize;

use crate::arguments::{Format, Reading, Settings};
use crate::console::{Console, Status};
use crate::input::Input;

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
    checks: Option<Vec<CheckJson>>,
}

#[derive(Serialize)]
struct CheckJson {
    element: String,
    found: Option<String>,
    expected: String,
    verdict: &'static str,
}

impl From<Check> for CheckJson {
    fn from(Check { key, found, expected, verdict, .. }: Check) -> Self {
        let verdict = match verdict {
            Verdict::Fits => "fits",
            Verdict::Excluded => "excluded",
            Verdict::NotScanned => "not-scanned",
            _ => "differs",
        };
        Self {
            element: key.map_or("busCategory".into(), |key| key.to_string()),
            found,
            expected,
            verdict,
        }
    }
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
        let scan: Scan = match console.parsed(input.read(&settings.options(&input)), &input) {
            Ok(scan) => scan,
            Err(status) => return Ok(status),
        };
        let (library, status) = self.load_catalogs(&settings, console)?;
        // With a catalogue missing, the best candidate could be a wrong answer.
        if status != Status::Fine {
            return Ok(status);
        }
        let outcomes = library.matcher.match_scan(&scan);
        let devices = scan.devices.iter().zip(&outcomes).enumerate();
        let results = devices.map(|(number, (device, outcome))| {
            library.result(&scan, number, device, outcome, self.explain)
        });
        match self.format {
            Format::Json => results.for_each(|result| console.json(&result, false)),
            Format::Text => {
                let results: Vec<_> = results.collect();
                let rows: Vec<_> = results
                    .iter()
                    .zip(&scan.devices)
                    .map(|(result, device)| row(result, device))
                    .collect();
                console.table(
                    &["#", "ADDRESS", "TAG", "MANUFACTURER", "TYPE", "BEST", "SUPPORT", "NOTE"],
                    &rows,
                );
                results.iter().filter(|_| self.explain).for_each(|result| explain(result, console));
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
    fn entry(&self, id: EntryId, explanation: Option<Explanation>) -> EntryJson<'_> {
        let checks =
            explanation.map(|explanation| explanation.checks.into_iter().map(Into::into).collect());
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
        scan: &Scan,
        number: usize,
        device: &'a Device,
        outcome: &'a Outcome,
        explains: bool,
    ) -> DeviceJson<'a> {
        let candidates = outcome.candidates.iter().map(|candidate| {
            let explanation = explains
                .then(|| self.matcher.explain(scan.bus_category, device, candidate.entry))
                .flatten();
            EntryJson {
                support_level: Some(candidate.support_level.as_str()),
                constrained: Some(candidate.constrained),
                ..self.entry(candidate.entry, explanation)
            }
        });
        let count = if outcome.error.is_some() { 0 } else { NEAREST_MISSES };
        let misses =
            explains.then(|| self.matcher.nearest_misses(scan.bus_category, device, count));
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

fn label(entry: &EntryJson<'_>) -> String {
    format!("{} #{}", entry.file, entry.index)
}

fn row(result: &DeviceJson<'_>, device: &Device) -> Vec<String> {
    let or_dash =
        |text: Option<&str>| text.filter(|text| !text.is_empty()).unwrap_or("-").to_owned();
    let note = match (result.error, &result.candidates[..]) {
        (Some(error), _) => format!("communication error: {error}"),
        (_, []) => "no entry fits".into(),
        (_, [_, second, ..]) if result.tie => format!("tie with {}", label(second)),
        (_, [_]) => String::new(),
        (_, [_, others @ ..]) => format!("{} more", others.len()),
    };
    let best = result.candidates.first();
    let values = [Key::Address, Key::Tag, Key::Manufacturer, Key::TypeId]
        .map(|key| or_dash(device.value(&key)));
    let verdict = [
        or_dash(best.map(label).as_deref()),
        or_dash(best.and_then(|best| best.support_level)),
        note,
    ];
    [result.device.to_string()].into_iter().chain(values).chain(verdict).collect()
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
        console.line(printable(&format!("  {verb} {}", label(entry))));
        for check in
            entry.checks.iter().flatten().filter(|check| verb == "fits" || check.verdict != "fits")
        {
            let found = check.found.as_deref().map_or("nothing".into(), quoted);
            console.line(printable(&format!(
                "    {}: found {found}, wants {}",
                check.element, check.expected
            )));
        }
    }
}
