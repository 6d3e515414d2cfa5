//! `fdt ident`: a scan or a catalogue of any protocol, in the protocol-neutral form.

use std::borrow::Cow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::ident::{self, Device, EachDevice, Entry, Id, Identification, Key};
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

/// What is made while the document is read. It is printed only if the document is valid.
enum Prepared {
    Table(Table),
    Xml(String),
    XmlForJson(String),
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let input = Input::new(&self.file);
        if matches!(self.format, Format::Json)
            && let Some(parsed) = direct_json(&input, &settings)
        {
            console.diagnostics_about(&input, &parsed.warnings);
            console.pretty_json(&parsed.value);
            return Ok(Status::Fine);
        }

        // The neutral schemas are the bundled ones, whatever the document was read with.
        let indented = settings.without_schemas().indent(2);
        let compact = settings.without_schemas().indent(0);
        let prepared = input.open().and_then(|source| {
            ident::stream(source, &settings.options(&input), |list, devices| match self.format {
                Format::Text => table(&list, devices).map(Prepared::Table),
                Format::Xml => ident::neutral_xml(&list, devices, &indented).map(Prepared::Xml),
                Format::Json => {
                    ident::neutral_xml(&list, devices, &compact).map(Prepared::XmlForJson)
                }
            })
        });

        match console.parsed(prepared, &input) {
            Err(status) => return Ok(status),
            Ok(Prepared::Table(table)) => console.table(&table),
            Ok(Prepared::Xml(xml)) => console.xml(&xml),
            Ok(Prepared::XmlForJson(xml)) => {
                console.pretty_json(&Json::from_xml_reader(xml.as_bytes(), &indented)?.value);
            }
        }
        Ok(Status::Fine)
    }
}

/// The JSON without a detour through XML text, which is quicker but does not always work. So it is
/// tried only for a file, which can be read a second time.
fn direct_json(input: &Input, settings: &Settings) -> Option<Parsed<Json>> {
    if !input.is_file() {
        return None;
    }
    let file = input.open().ok()?;
    let neutral_options = settings.without_schemas();
    let read = ident::stream(file, &settings.options(input), |list, devices| {
        Ok(ident::neutral_json(&list, devices, &neutral_options))
    });

    let mut parsed = read.ok()?;
    let json = parsed.value.take()?;
    Some(parsed.map(|_| json))
}

/// The address by which a person would look for a device, and the next if it has several.
pub(super) fn address(device: &Device) -> String {
    let mut addresses = device.addresses().into_iter();
    let Some(first) = addresses.next() else { return "-".into() };
    match addresses.next() {
        Some(second) => format!("{first} ({second})"),
        None => first,
    }
}

/// The title of each column that shows one `Id…` element, with that element's key.
const ID_COLUMNS: [(&str, Key); 8] = [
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
    let mut optional_titles = vec!["NAME", "VENDOR", "ADDRESS"];
    optional_titles.extend(ID_COLUMNS.map(|(title, _)| title));
    let state_title = if matches!(list, Identification::Scan(_)) { "ERROR" } else { "SUPPORT" };
    let titles = [&["#"], &optional_titles[..], &[state_title, "OTHER"]].concat();
    let mut table = Table::new(&titles).without_empty(&optional_titles);

    let mut number = 0;
    if let Identification::Catalog(catalog) = list {
        for entry in &catalog.entries {
            TableRow::of_entry(entry).add_to(&mut table, number);
            number += 1;
        }
    }
    devices(&mut |device| {
        TableRow::of_device(device).add_to(&mut table, number);
        number += 1;
        Ok(())
    })?;
    Ok(table)
}

/// What the table shows of a catalogue's entry or of a scanned device.
struct TableRow<'r> {
    name: Option<&'r str>,
    vendor: Option<&'r str>,
    address: Option<Cow<'r, str>>,
    ids: &'r [Id],
    /// The support level of an entry, or the communication error of a device.
    state: Option<&'r str>,
}

impl<'r> TableRow<'r> {
    fn of_entry(entry: &'r Entry) -> Self {
        Self {
            name: entry.name.as_deref(),
            vendor: entry.vendor.as_deref(),
            address: cell_for_key(&entry.ids, &Key::Address),
            ids: &entry.ids,
            state: Some(entry.support_level.as_str()),
        }
    }

    fn of_device(device: &'r Device) -> Self {
        Self {
            name: None,
            vendor: None,
            address: Some(address(device).into()),
            ids: &device.ids,
            state: device.error.as_ref().map(|error| error.communication_error.as_str()),
        }
    }

    fn add_to(self, table: &mut Table, number: usize) {
        table.push(number);
        table.push_or_dash(self.name);
        table.push_or_dash(self.vendor);
        table.push_or_dash(self.address);
        for (_, key) in &ID_COLUMNS {
            table.push_or_dash(cell_for_key(self.ids, key));
        }
        table.push_or_dash(self.state);

        let named_ids = self.ids.iter().filter(|id| matches!(id.key, Key::Named(_)));
        let others: Vec<_> =
            named_ids.filter_map(|id| Some(format!("{}={}", id.key, cell(id)?))).collect();
        table.push(others.join(", "));
    }
}

fn cell_for_key<'i>(ids: &'i [Id], key: &Key) -> Option<Cow<'i, str>> {
    ids.iter().filter(|id| id.key == *key).find_map(cell)
}

/// The value, then `~` before each pattern that must match and `!~` before each that must not.
/// `None` if the element has neither a value nor a pattern.
fn cell(id: &Id) -> Option<Cow<'_, str>> {
    let mut cell = id.text().unwrap_or_default();
    let mut append = |sign: &str, expression: &str| {
        let blank = if cell.is_empty() { "" } else { " " };
        cell.to_mut().extend([blank, sign, expression]);
    };
    for pattern in &id.patterns {
        if let Some(expression) = &pattern.r#match {
            append("~", expression);
        }
        if let Some(expression) = &pattern.nomatch {
            append("!~", expression);
        }
    }
    if cell.is_empty() { None } else { Some(cell) }
}
