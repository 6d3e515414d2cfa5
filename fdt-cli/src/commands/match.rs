use std::collections::HashSet;
use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use fdt_runtime::ident::{Catalog, EntryId, Key, Matched, Reporter, Verdict};
use fdt_runtime::{Code, Error, Parsed, Result};
use fdt_xdr::text::{printable, quoted};

use super::ident::address;
use crate::arguments::{Format, Reading};
use crate::console::Console;
use crate::input::Input;
use crate::settings::Settings;
use crate::status::Status;
use crate::table::Table;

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

/// What reading one catalogue gave.
type Loaded = (Input, Result<Parsed<()>>);

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (settings, input) = (self.reading.load()?, Input::new(&self.scan));
        let mut reporter = Reporter { explains: self.explain, ..Reporter::default() };
        let loaded = self.load_catalogs(&settings, &mut reporter);
        let header = [
            "#",
            "ADDRESS",
            "TAG",
            "MANUFACTURER",
            "TYPE",
            "BEST",
            "NAME",
            "VENDOR",
            "SUPPORT",
            "NOTE",
        ];
        let (mut table, mut explained, mut json) =
            (Table::new(&header).without_empty(&["NAME", "VENDOR"]), String::new(), Vec::new());
        // Nothing is printed until the scan has turned out valid.
        let matched = input.open().and_then(|scan| {
            reporter.run(scan, &settings.options(&input), |own| match self.format {
                Format::Json => {
                    _ = serde_json::to_writer(&mut json, own).map(|()| json.push(b'\n'))
                }
                Format::Text => {
                    add_row(&mut table, own, &reporter);
                    if self.explain {
                        explain(&mut explained, own, &reporter);
                    }
                }
            })
        });
        if let Err(status) = console.parsed(matched, &input) {
            return Ok(status);
        }
        let failures =
            loaded?.into_iter().filter_map(|(file, read)| console.parsed(read, &file).err());
        // With a catalogue missing, the best candidate could be a wrong answer.
        if let Some(status) = failures.max() {
            return Ok(status);
        }
        match self.format {
            Format::Json => console.serialized_json(&json),
            Format::Text => {
                console.table(&table);
                explained.lines().for_each(|line| console.prose(line, 6));
            }
        }
        Ok(Status::Fine)
    }

    fn load_catalogs(&self, settings: &Settings, reporter: &mut Reporter) -> Result<Vec<Loaded>> {
        let (mut loaded, mut seen) = (Vec::new(), HashSet::new());
        for path in &self.catalogs {
            for input in Input::expand_to_xml(path) {
                let input = input?;
                let parsed = input.read::<Catalog>(&settings.options(&input));
                let is_other_kind = path.is_dir()
                    && parsed.as_ref().is_err_and(|error| error.code() == Code::WrongRoot);
                let identity =
                    std::fs::canonicalize(input.name()).unwrap_or_else(|_| input.name().into());
                if is_other_kind || !seen.insert(identity) {
                    continue;
                }
                let added = parsed.and_then(|parsed| {
                    reporter.matcher.add(&parsed.value)?;
                    reporter.files.push(input.name());
                    Ok(parsed.map(drop))
                });
                loaded.push((input, added));
            }
        }
        if loaded.is_empty() {
            Err(Error::new(Code::Io, "no catalogue was found"))
        } else {
            Ok(loaded)
        }
    }
}

fn place(entry: EntryId, reporter: &Reporter) -> String {
    format!("{} #{}", reporter.files[entry.catalog], entry.index)
}

fn add_row(table: &mut Table, matched: &Matched<'_>, reporter: &Reporter) {
    let Matched { number, device, outcome, .. } = matched;
    table.push(number);
    table.push(address(device));
    for key in [Key::Tag, Key::Manufacturer, Key::TypeId] {
        table.push_or_dash(device.ids.iter().find(|id| id.key == key).and_then(|id| id.text()));
    }
    let best = outcome.candidates.first();
    table.push_or_dash(best.map(|best| place(best.entry, reporter)));
    table.push_or_dash(best.and_then(|best| best.name.as_ref()));
    table.push_or_dash(best.and_then(|best| best.vendor.as_ref()));
    table.push_or_dash(best.map(|best| best.support_level.as_str()));
    let others = match (&outcome.error, &outcome.candidates[..]) {
        (Some(error), _) => format!("communication error: {}", error.communication_error),
        (_, []) => "no entry fits".into(),
        (_, [_, second, ..]) if outcome.is_tie() => {
            format!("tie with {}", place(second.entry, reporter))
        }
        (_, [_]) => String::new(),
        (_, [_, others @ ..]) => format!("{} more", others.len()),
    };
    match best.is_some_and(|best| best.bus_only) {
        true if others.is_empty() => table.push("only the bus was compared"),
        true => table.push(format_args!("only the bus was compared; {others}")),
        false => table.push(others),
    }
}

fn explain(out: &mut String, matched: &Matched<'_>, reporter: &Reporter) {
    let mut line = |text: &str| _ = writeln!(out, "{}", printable(text));
    let error = matched.outcome.error.as_ref().map(|error| {
        format!(
            " not matched because of the communication error {}",
            quoted(error.communication_error.as_str())
        )
    });
    line("");
    line(&format!("device {}:{}", matched.number, error.unwrap_or_default()));
    let fits =
        matched.outcome.candidates.iter().filter_map(|own| Some(("fits", matched.explain(own)?)));
    for (verb, explanation) in fits.chain(matched.misses().into_iter().map(|miss| ("misses", miss)))
    {
        line(&format!("  {verb} {}", place(explanation.entry, reporter)));
        for check in
            explanation.checks.iter().filter(|own| verb == "fits" || own.verdict != Verdict::Fits)
        {
            let found = check.found.as_deref().map_or("nothing".into(), quoted);
            let element = check.key.as_ref().map_or("busCategory".into(), Key::to_string);
            line(&format!("    {element}: found {found}, wants {}", check.expected));
        }
    }
}
