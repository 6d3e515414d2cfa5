use std::borrow::Cow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::ident::{Id, Key, Listing};
use fdt_runtime::{Document, Json, Result};

use crate::arguments::Reading;
use crate::console::{Console, Status};
use crate::input::Input;
use crate::table::Table;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A table
    Text,
    /// The neutral document
    Xml,
    /// The neutral document, as `fdt convert` would write it
    Json,
}

#[derive(Args)]
pub struct Arguments {
    /// A scan or a catalogue, or - for standard input
    file: PathBuf,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let input = Input::new(&self.file);
        let settings = self.reading.load()?;
        let document: Listing = match console.parsed(input.read(&settings.options(&input)), &input)
        {
            Ok(document) => document,
            Err(status) => return Ok(status),
        };
        // The neutral schemas are the bundled ones, whatever the document was read with.
        let options = settings.without_schemas().indent(2);
        match self.format {
            Format::Text => console.table(&table(&document)),
            Format::Xml => console.xml(&document.to_xml_with(&options)?),
            Format::Json => console.json(&Json::from_document(&document, &options)?, true),
        }
        Ok(Status::Fine)
    }
}

/// A value and its patterns; nothing if the element is open.
fn cell(id: &Id) -> Option<Cow<'_, str>> {
    let value = id.value.as_deref().filter(|value| !value.is_empty()).map(Cow::from);
    let patterns =
        id.patterns.iter().flat_map(|pattern| [("~", &pattern.r#match), ("!~", &pattern.nomatch)]);
    let patterns =
        patterns.filter_map(|(sign, source)| Some(format!("{sign}{}", source.as_ref()?).into()));
    value.into_iter().chain(patterns).reduce(|all, more| format!("{all} {more}").into())
}

/// Gives the ids of each device or entry, and its error or its support level.
fn for_each_row(document: &Listing, mut visit: impl FnMut(&[Id], &str)) {
    match document {
        Listing::Scan(devices) => devices.for_each(|device| {
            visit(
                &device.ids,
                device.error.as_ref().map_or("-", |own| own.communication_error.as_str()),
            );
        }),
        Listing::Catalog(catalog) => {
            catalog.entries.iter().for_each(|entry| visit(&entry.ids, entry.support_level.as_str()))
        }
    }
}

fn table(document: &Listing) -> Table {
    let mut columns = [
        ("ADDRESS", Key::Address),
        ("TAG", Key::Tag),
        ("PROTOCOL", Key::BusProtocol),
        ("VERSION", Key::BusProtocolVersion),
        ("MANUFACTURER", Key::Manufacturer),
        ("TYPE", Key::TypeId),
        ("SOFTWARE", Key::SoftwareRevision),
        ("HARDWARE", Key::HardwareRevision),
        ("SERIAL", Key::SerialNumber),
    ]
    .map(|(title, key)| (title, key, false));
    for_each_row(document, |ids, _| {
        for (_, key, is_used) in columns.iter_mut().filter(|(.., is_used)| !is_used) {
            *is_used = ids.iter().any(|id| id.key == *key && cell(id).is_some());
        }
    });
    let columns = || columns.iter().filter(|(.., is_used)| *is_used);
    let last = if let Listing::Scan(_) = document { "ERROR" } else { "SUPPORT" };
    let header: Vec<_> = ["#"]
        .into_iter()
        .chain(columns().map(|(title, ..)| *title))
        .chain([last, "OTHER"])
        .collect();

    let (mut table, mut numbers) = (Table::new(&header), 0..);
    for_each_row(document, |ids, last| {
        table.push(numbers.next().unwrap_or(0));
        for (_, key, _) in columns() {
            table.push(ids.iter().filter(|id| id.key == *key).find_map(cell).unwrap_or("-".into()));
        }
        let named = ids.iter().filter(|id| matches!(id.key, Key::Named(_)));
        table.push(last);
        table.push(
            named
                .filter_map(|id| Some(format!("{}={}", id.key, cell(id)?)))
                .collect::<Vec<_>>()
                .join(", "),
        );
    });
    table
}
