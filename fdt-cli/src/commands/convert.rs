//! `fdt convert`: a document from XML or JSON to XML or JSON.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::{Document, Options, Result, read_as_json, read_for_xml};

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
        let settings = self.reading.load()?;
        let input = Input::new(&self.file);
        let options = settings.options(&input).indent(if self.compact { 0 } else { 2 });
        Ok(match self.to {
            Target::Json => self.print_json(&input, &options, console),
            Target::Xml => print_xml(&input, &options, console),
        })
    }

    fn print_json(&self, input: &Input, options: &Options, console: &mut Console) -> Status {
        let read = input.open().and_then(|source| read_as_json(source, options));
        match console.parsed(read, input) {
            Ok(json) if self.compact => console.json_line(&json),
            Ok(json) => console.pretty_json(&json),
            Err(status) => return status,
        }
        Status::Fine
    }
}

fn print_xml(input: &Input, options: &Options, console: &mut Console) -> Status {
    let read = input.open().and_then(|source| read_for_xml(source, options));
    let document = match console.parsed(read, input) {
        // Freeing a large tree node by node takes time, and the process is about to end.
        Ok(document) => ManuallyDrop::new(document),
        Err(status) => return status,
    };

    match document.to_xml_with(options) {
        Ok(xml) => {
            console.xml(&xml);
            Status::Fine
        }
        Err(error) => console.diagnostics_about(input, error.diagnostics()),
    }
}
