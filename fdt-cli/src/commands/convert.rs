use std::io::Read;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::{AnyDocument, Code, Document, Error, Json, Result};
use fdt_xdr::encoding::DETECTION_BYTES;

use crate::arguments::Reading;
use crate::console::{Console, Status};
use crate::input::Input;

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
        let options = match self.to {
            Target::Xml => options.keep_comments(true),
            Target::Json => options.warn_of_comments(),
        };
        let (max_size, is_pretty) = (settings.limits.document_size, !self.compact);
        let document = match (open(&input, max_size), self.to) {
            (Ok(Source::Xml(xml)), Target::Json) => {
                let json = console.parsed(Json::from_xml_reader(xml, &options), &input);
                return Ok(json
                    .map(|json| console.json(&json, is_pretty))
                    .err()
                    .unwrap_or(Status::Fine));
            }
            (Ok(Source::Xml(xml)), Target::Xml) => AnyDocument::from_reader_with(xml, &options),
            (Ok(Source::Json(json)), _) => json.to_document(&options),
            (Err(error), _) => Err(error),
        };
        let document = match console.parsed(document, &input) {
            Ok(document) => document,
            Err(status) => return Ok(status),
        };
        let written = match self.to {
            Target::Xml => document.to_xml_with(&options).map(|xml| console.xml(&xml)),
            Target::Json => {
                Json::from_document(&document, &options).map(|json| console.json(&json, is_pretty))
            }
        };
        // The process is about to end.
        std::mem::forget(document);
        Ok(written.map_or_else(
            |error| console.diagnostics(error.diagnostics(), Some(&input)),
            |()| Status::Fine,
        ))
    }
}

enum Source<'i> {
    Xml(Box<dyn Read + 'i>),
    Json(Json),
}

fn open(input: &Input, max_size: usize) -> Result<Source<'_>> {
    let failed = |cause: std::io::Error| Error::new(Code::Io, cause.to_string());
    let (mut source, mut bytes) = (input.open()?, Vec::new());
    (&mut source).take(DETECTION_BYTES as u64).read_to_end(&mut bytes).map_err(failed)?;
    if !Json::is_start(&bytes) {
        return Ok(Source::Xml(Box::new(std::io::Cursor::new(bytes).chain(source))));
    }
    source.take(max_size as u64).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > max_size {
        return Err(Error::new(
            Code::LimitExceeded,
            format!("the document is larger than {max_size} bytes (limit `document_size`)"),
        ));
    }
    Json::from_bytes(&bytes).map(Source::Json)
}
