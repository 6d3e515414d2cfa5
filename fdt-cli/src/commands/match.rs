//! `fdt match`: the catalogue entries that fit each device of a scan.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use fdt_runtime::ident::{Catalog, Check, EntryId, Key, Matched, Outcome, Reporter, Verdict};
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

const TITLES: [&str; 10] =
    ["#", "ADDRESS", "TAG", "MANUFACTURER", "TYPE", "BEST", "NAME", "VENDOR", "SUPPORT", "NOTE"];
/// The indentation with which a long line of an explanation continues on a terminal.
const EXPLANATION_INDENT: usize = 6;

/// A catalogue, with the errors or warnings from adding it to the matcher.
struct LoadedCatalog {
    input: Input,
    outcome: Result<Parsed<()>>,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let mut reporter = Reporter { explains: self.explain, ..Reporter::default() };
        // What is wrong with the catalogues is told only after what is wrong with the scan.
        let catalogs = self.load_catalogs(&settings, &mut reporter);

        let scan = Input::new(&self.scan);
        let mut results = Results::new(self.format);
        let outcome = scan.open().and_then(|source| {
            let options = settings.options(&scan);
            reporter.run(source, &options, |matched| results.add(matched, &reporter))
        });
        if let Err(status) = console.parsed(outcome, &scan) {
            return Ok(status);
        }

        let mut worst_failure = None;
        for LoadedCatalog { input, outcome } in catalogs? {
            worst_failure = worst_failure.max(console.parsed(outcome, &input).err());
        }
        // With a catalogue missing, the best candidate could be a wrong answer.
        if let Some(status) = worst_failure {
            return Ok(status);
        }

        results.print(console);
        Ok(Status::Fine)
    }

    fn load_catalogs(
        &self,
        settings: &Settings,
        reporter: &mut Reporter,
    ) -> Result<Vec<LoadedCatalog>> {
        let mut catalogs = Vec::new();
        let mut seen_files = HashSet::new();
        for path in &self.catalogs {
            for input in Input::expand_to_xml(path) {
                let input = input?;
                let parsed = input.read::<Catalog>(&settings.options(&input));
                let is_other_kind =
                    parsed.as_ref().is_err_and(|error| error.code() == Code::WrongRoot);
                if is_other_kind && path.is_dir() {
                    continue;
                }

                // A catalogue that is given twice would tie with itself.
                let file =
                    std::fs::canonicalize(input.name()).unwrap_or_else(|_| input.name().into());
                if !seen_files.insert(file) {
                    continue;
                }

                let outcome = parsed.and_then(|parsed| {
                    reporter.matcher.add(&parsed.value)?;
                    reporter.files.push(input.name());
                    Ok(parsed.map(drop))
                });
                catalogs.push(LoadedCatalog { input, outcome });
            }
        }

        if catalogs.is_empty() {
            return Err(Error::new(Code::Io, "no catalogue was found"));
        }
        Ok(catalogs)
    }
}

/// What there is to print. It is held back until the whole scan has turned out valid.
enum Results {
    Text { table: Table, explanations: String },
    Json { lines: Vec<u8> },
}

impl Results {
    fn new(format: Format) -> Self {
        match format {
            Format::Text => Self::Text {
                table: Table::new(&TITLES).without_empty(&["NAME", "VENDOR"]),
                explanations: String::new(),
            },
            Format::Json => Self::Json { lines: Vec::new() },
        }
    }

    fn add(&mut self, matched: &Matched<'_>, reporter: &Reporter) {
        match self {
            Self::Text { table, explanations } => {
                add_row(table, matched, reporter);
                if reporter.explains {
                    explain(explanations, matched, reporter);
                }
            }
            Self::Json { lines } => {
                if serde_json::to_writer(&mut *lines, matched).is_ok() {
                    lines.push(b'\n');
                }
            }
        }
    }

    fn print(&self, console: &mut Console) {
        match self {
            Self::Text { table, explanations } => {
                console.table(table);
                for line in explanations.lines() {
                    console.prose(line, EXPLANATION_INDENT);
                }
            }
            Self::Json { lines } => console.serialized_json(lines),
        }
    }
}

/// How a catalogue's entry is named in the output, such as "catalog.xml #2".
fn entry_name(entry: EntryId, reporter: &Reporter) -> String {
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
    table.push_or_dash(best.map(|best| entry_name(best.entry, reporter)));
    table.push_or_dash(best.and_then(|best| best.name.as_ref()));
    table.push_or_dash(best.and_then(|best| best.vendor.as_ref()));
    table.push_or_dash(best.map(|best| best.support_level.as_str()));

    let note = note(outcome, reporter);
    if !best.is_some_and(|best| best.bus_only) {
        table.push(note);
    } else if note.is_empty() {
        table.push("only the bus was compared");
    } else {
        table.push(format_args!("only the bus was compared; {note}"));
    }
}

/// Why there is no best candidate, or what other candidates there are.
fn note(outcome: &Outcome, reporter: &Reporter) -> String {
    if let Some(error) = &outcome.error {
        return format!("communication error: {}", error.communication_error);
    }
    match &outcome.candidates[..] {
        [] => "no entry fits".into(),
        [_] => String::new(),
        [_, second, ..] if outcome.is_tie() => {
            format!("tie with {}", entry_name(second.entry, reporter))
        }
        [_, others @ ..] => format!("{} more", others.len()),
    }
}

/// Adds a paragraph with all checks of each entry that fits, and the failed checks of near misses.
fn explain(out: &mut String, matched: &Matched<'_>, reporter: &Reporter) {
    let mut add_line = |line: &str| {
        out.push_str(&printable(line));
        out.push('\n');
    };

    let mut heading = format!("device {}:", matched.number);
    if let Some(error) = &matched.outcome.error {
        let error = quoted(error.communication_error.as_str());
        heading += &format!(" not matched because of the communication error {error}");
    }
    add_line("");
    add_line(&heading);

    for candidate in &matched.outcome.candidates {
        let Some(explanation) = matched.explain(candidate) else { continue };
        add_line(&format!("  fits {}", entry_name(explanation.entry, reporter)));
        for check in &explanation.checks {
            add_line(&check_line(check));
        }
    }
    for miss in matched.misses() {
        add_line(&format!("  misses {}", entry_name(miss.entry, reporter)));
        for check in miss.checks.iter().filter(|check| check.verdict != Verdict::Fits) {
            add_line(&check_line(check));
        }
    }
}

fn check_line(check: &Check) -> String {
    let element = check.key.as_ref().map_or("busCategory".into(), Key::to_string);
    let scanned = check.found.as_deref().map_or("nothing".into(), quoted);
    format!("    {element}: found {scanned}, wants {}", check.expected)
}
