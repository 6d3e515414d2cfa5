use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::{Document, Result, read_as_json, read_for_xml};

use crate::arguments::Reading;
use crate::console::Console;
use crate::input::Input;
use crate::status::Status;

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Xml,
    Json,
}

#[derive(Args)]
pub struct Arguments {
    /// An XML or JSON document, or - for standard input
    file: PathBuf,

    #[arg(long, value_enum)]
    to: Target,

    /// Write one line, without indentation
    #[arg(long)]
    compact: bool,

    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (settings, input) = (self.reading.load()?, Input::new(&self.file));
        let options = settings.options(&input).indent(if self.compact { 0 } else { 2 });
        let converted = match self.to {
            Target::Json => console
                .parsed(input.open().and_then(|own| read_as_json(own, &options)), &input)
                .map(|json| {
                    if self.compact { console.json_line(&json) } else { console.pretty_json(&json) }
                }),
            Target::Xml => console
                .parsed(input.open().and_then(|own| read_for_xml(own, &options)), &input)
                .and_then(|document| {
                    // The process is about to end, so nothing is freed.
                    let written = std::mem::ManuallyDrop::new(document).to_xml_with(&options);
                    let failed = |error: fdt_runtime::Error| {
                        console.diagnostics(error.diagnostics(), Some(&input))
                    };
                    written.map_err(failed).map(|xml| console.xml(&xml))
                }),
        };
        Ok(converted.err().unwrap_or(Status::Fine))
    }
}
