use std::borrow::Cow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::ident::{self, Device, EachDevice, Id, Identification, Key};
use fdt_runtime::{Json, Parsed, Result};

use crate::arguments::Reading;
use crate::console::Console;
use crate::input::Input;
use crate::settings::Settings;
use crate::status::Status;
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

enum Shown {
    Table(Table),
    Xml(String),
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (settings, input) = (self.reading.load()?, Input::new(&self.file));
        // The neutral schemas are the bundled ones, whatever the document was read with.
        let options = settings.without_schemas().indent(2);
        if matches!(self.format, Format::Json)
            && let Some(parsed) = direct_json(&input, &settings)
        {
            console.diagnostics(&parsed.warnings, Some(&input));
            console.pretty_json(&parsed.value);
            return Ok(Status::Fine);
        }
        let read = input.open().and_then(|file| {
            ident::stream(file, &settings.options(&input), |list, devices| match self.format {
                Format::Text => table(&list, devices).map(Shown::Table),
                Format::Xml => ident::neutral_xml(&list, devices, &options).map(Shown::Xml),
                Format::Json => {
                    ident::neutral_xml(&list, devices, &options.clone().indent(0)).map(Shown::Xml)
                }
            })
        });
        match (console.parsed(read, &input), self.format) {
            (Err(status), _) => return Ok(status),
            (Ok(Shown::Table(table)), _) => console.table(&table),
            (Ok(Shown::Xml(xml)), Format::Json) => {
                console.pretty_json(&Json::from_xml_reader(xml.as_bytes(), &options)?.value);
            }
            (Ok(Shown::Xml(xml)), _) => console.xml(&xml),
        }
        Ok(Status::Fine)
    }
}

/// The quick way, for a file that can be read again if this does not work.
fn direct_json(input: &Input, settings: &Settings) -> Option<Parsed<Json>> {
    let (file, options) =
        (input.is_file().then(|| input.open())?.ok()?, settings.without_schemas());
    let read = ident::stream(file, &settings.options(input), |list, devices| {
        Ok(ident::neutral_json(&list, devices, &options))
    });
    let mut parsed = read.ok()?;
    let json = parsed.value.take()?;
    Some(parsed.map(|_| json))
}

/// The address by which a person would look for a device, and the next if it has several.
pub(super) fn address(device: &Device) -> String {
    match &mut device.addresses()[..] {
        [] => "-".into(),
        [only] => std::mem::take(only),
        [first, second, ..] => format!("{first} ({second})"),
    }
}

/// A value and its patterns; nothing if the element is open.
fn cell(id: &Id) -> Option<Cow<'_, str>> {
    let value = id.text().filter(|value| !value.is_empty());
    let patterns =
        id.patterns.iter().flat_map(|pattern| [("~", &pattern.r#match), ("!~", &pattern.nomatch)]);
    let patterns =
        patterns.filter_map(|(sign, source)| Some(format!("{sign}{}", source.as_ref()?).into()));
    value.into_iter().chain(patterns).reduce(|all, more| format!("{all} {more}").into())
}

const COLUMNS: [(&str, Key); 8] = [
    ("TAG", Key::Tag),
    ("PROTOCOL", Key::BusProtocol),
    ("VERSION", Key::BusProtocolVersion),
    ("MANUFACTURER", Key::Manufacturer),
    ("TYPE", Key::TypeId),
    ("SOFTWARE", Key::SoftwareRevision),
    ("HARDWARE", Key::HardwareRevision),
    ("SERIAL", Key::SerialNumber),
];

fn table(list: &Identification, devices: EachDevice<'_>) -> Result<Table> {
    let last = if let Identification::Scan(_) = list { "ERROR" } else { "SUPPORT" };
    let optional = [&["NAME", "VENDOR", "ADDRESS"][..], &COLUMNS.map(|(title, _)| title)].concat();
    let mut table =
        Table::new(&[&["#"], &optional[..], &[last, "OTHER"]].concat()).without_empty(&optional);
    let mut numbers = 0..;
    let mut add_row = |first: [Option<&str>; 3], ids: &[Id], last: Option<&str>| {
        table.push(numbers.next().unwrap_or(0));
        first.into_iter().for_each(|text| table.push_or_dash(text));
        for (_, key) in &COLUMNS {
            table.push_or_dash(ids.iter().filter(|id| id.key == *key).find_map(cell));
        }
        table.push_or_dash(last);
        let named = ids.iter().filter(|id| matches!(id.key, Key::Named(_)));
        let named: Vec<_> =
            named.filter_map(|id| Some(format!("{}={}", id.key, cell(id)?))).collect();
        table.push(named.join(", "));
    };
    if let Identification::Catalog(catalog) = list {
        for entry in &catalog.entries {
            let address = entry.ids.iter().filter(|id| id.key == Key::Address).find_map(cell);
            let first = [entry.name.as_deref(), entry.vendor.as_deref(), address.as_deref()];
            add_row(first, &entry.ids, Some(entry.support_level.as_str()));
        }
    }
    devices(&mut |device| {
        let error = device.error.as_ref().map(|own| own.communication_error.as_str());
        add_row([None, None, Some(&address(device))], &device.ids, error);
        Ok(())
    })?;
    Ok(table)
}
