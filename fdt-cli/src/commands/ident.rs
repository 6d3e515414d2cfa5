use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::ident::{Id, Identification, Key};
use fdt_runtime::{Document, Json, Result};

use crate::arguments::Reading;
use crate::console::{Console, Status};
use crate::input::Input;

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
        let options = self.reading.load()?.options(&input).indent(2);
        let document: Identification = match console.parsed(input.read(&options), &input) {
            Ok(document) => document,
            Err(status) => return Ok(status),
        };
        // The neutral schemas are the bundled ones, whatever the document was read with.
        let options = options.schemas(Default::default());
        match self.format {
            Format::Text => table(&document, console),
            Format::Xml => console.xml(&document.to_xml_with(&options)?),
            Format::Json => console.json(&Json::from_document(&document, &options)?, true),
        }
        Ok(Status::Fine)
    }
}

/// A value and its patterns; nothing if the element is open.
fn cell(id: &Id) -> Option<String> {
    let patterns =
        id.patterns.iter().flat_map(|pattern| [("~", &pattern.r#match), ("!~", &pattern.nomatch)]);
    let patterns =
        patterns.filter_map(|(sign, source)| Some(format!("{sign}{}", source.as_ref()?)));
    let parts: Vec<_> =
        id.value.iter().filter(|value| !value.is_empty()).cloned().chain(patterns).collect();
    (!parts.is_empty()).then(|| parts.join(" "))
}

fn table(document: &Identification, console: &mut Console) {
    let (last_title, rows): (_, Vec<(&[Id], String)>) = match document {
        Identification::Scan(scan) => {
            let error = |device: &fdt_runtime::ident::Device| {
                device.error.as_ref().map(|error| error.communication_error.to_string())
            };
            (
                "ERROR",
                scan.devices
                    .iter()
                    .map(|device| (&device.ids[..], error(device).unwrap_or_else(|| "-".into())))
                    .collect(),
            )
        }
        Identification::Catalog(catalog) => (
            "SUPPORT",
            catalog
                .entries
                .iter()
                .map(|entry| (&entry.ids[..], entry.support_level.to_string()))
                .collect(),
        ),
    };
    let mut columns = vec![
        ("ADDRESS", Key::Address),
        ("TAG", Key::Tag),
        ("PROTOCOL", Key::BusProtocol),
        ("VERSION", Key::BusProtocolVersion),
        ("MANUFACTURER", Key::Manufacturer),
        ("TYPE", Key::TypeId),
        ("SOFTWARE", Key::SoftwareRevision),
        ("HARDWARE", Key::HardwareRevision),
        ("SERIAL", Key::SerialNumber),
    ];
    columns.retain(|(_, key)| {
        rows.iter().flat_map(|(ids, _)| *ids).any(|id| id.key == *key && cell(id).is_some())
    });

    let row = |(number, (ids, last)): (usize, &(&[Id], String))| {
        let cells = columns.iter().map(|(_, key)| {
            ids.iter().filter(|id| id.key == *key).find_map(cell).unwrap_or_else(|| "-".into())
        });
        let named = ids
            .iter()
            .filter(|id| matches!(id.key, Key::Named(_)))
            .filter_map(|id| Some(format!("{}={}", id.key, cell(id)?)));
        [number.to_string()]
            .into_iter()
            .chain(cells)
            .chain([last.clone(), named.collect::<Vec<_>>().join(", ")])
            .collect()
    };
    let header: Vec<_> = ["#"]
        .into_iter()
        .chain(columns.iter().map(|(title, _)| *title))
        .chain([last_title, "OTHER"])
        .collect();
    console.table(&header, &rows.iter().enumerate().map(row).collect::<Vec<_>>());
}
