//! `fdt variables`: the variables in parameter documents and item lists.

use std::path::PathBuf;

use clap::Args;
use fdt_project::Finder;
use fdt_runtime::variables::{Value, Variable};
use fdt_runtime::{AnyElement, Code, Diagnostic, Document, Number, Options, Result};
use fdt_xdr::text::printable;
use serde_json::json;

use crate::arguments::{ListFormat, Reading};
use crate::console::Console;
use crate::container;
use crate::input::Input;
use crate::rows::{Row, write_csv};
use crate::settings::Settings;
use crate::status::Status;
use crate::table::Table;

#[derive(Args)]
pub struct Arguments {
    /// Parameter documents or item lists; projects, logs or folders with them; or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "text")]
    format: ListFormat,

    #[command(flatten)]
    reading: Reading,
}

const COLUMNS: [&str; 7] = ["path", "name", "value", "unit", "min", "max", "source"];

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let mut search = Search { settings: &settings, console, lists: Vec::new() };
        let mut status = Status::Fine;
        for path in &self.files {
            let is_named = !path.is_dir();
            for input in Input::expand_to_any(path) {
                let file_status = match input.and_then(|input| search.read_file(&input, is_named)) {
                    Ok(file_status) => file_status,
                    Err(error) => search.console.diagnostics(error.diagnostics()),
                };
                status = status.max(file_status);
            }
        }

        let lists = search.lists;
        if lists.is_empty() && status == Status::Fine {
            console.remark(
                "warning: no variable was found; they are in parameter documents and item lists",
            );
        }
        print(&lists, self.format, console);
        Ok(status)
    }
}

/// The variables of one document.
struct VariableList {
    source: String,
    variables: Vec<Variable>,
}

/// Gathers variables from files, and prints the diagnostics on the way.
struct Search<'s> {
    settings: &'s Settings,
    console: &'s mut Console,
    lists: Vec<VariableList>,
}

impl Search<'_> {
    /// Gathers the variables of a file. `is_named` says that the user gave this very file, and not
    /// a folder with it.
    fn read_file(&mut self, input: &Input, is_named: bool) -> Result<Status> {
        let settings = self.settings;
        let bytes = input.bytes(&settings.project_limits)?;
        let options = settings.options(input);

        let finder = Finder::new().limits(settings.project_limits);
        if !finder.is_container(&input.name(), &bytes) {
            let diagnostics = self.read_document(input, &bytes, &options, is_named);
            return Ok(self.console.diagnostics_about(input, &diagnostics));
        }

        let mut status = Status::Fine;
        container::for_each(input, &bytes, settings, |part, mut diagnostics| {
            // A container without documents has no variables, which is no error.
            diagnostics.retain(|diagnostic| diagnostic.code != Code::WrongRoot);
            if let Some(document) = part.document() {
                let xml = document.xml.as_bytes();
                let is_part_named = false;
                diagnostics.extend(self.read_document(&part, xml, &options, is_part_named));
            }
            status = status.max(self.console.diagnostics_about(&part, &diagnostics));
        });
        Ok(status)
    }

    /// Gathers the variables of a document, and returns the diagnostics to print. A document
    /// without variables has no diagnostics, unless it is invalid and the user has named it.
    fn read_document(
        &mut self,
        input: &Input,
        xml: &[u8],
        options: &Options,
        is_named: bool,
    ) -> Vec<Diagnostic> {
        let parsed = match AnyElement::from_bytes_with(xml, options) {
            Ok(parsed) => parsed,
            Err(error) if is_named || may_have_variables(xml) => {
                return error.diagnostics().to_vec();
            }
            Err(_) => return Vec::new(),
        };

        let variables: Vec<_> = parsed.value.variables().collect();
        if variables.is_empty() {
            return Vec::new();
        }
        self.lists.push(VariableList { source: input.name(), variables });
        parsed.warnings
    }
}

fn may_have_variables(xml: &[u8]) -> bool {
    // Without its NULs, UTF-16 spells these names as ASCII does.
    let text = String::from_utf8_lossy(xml).replace('\0', "");
    text.contains("DtmVariable") || text.contains("DtmItem")
}

fn print(lists: &[VariableList], format: ListFormat, console: &mut Console) {
    let rows = lists.iter().flat_map(VariableList::rows);
    match format {
        ListFormat::Csv => console.write(|out| write_csv(&COLUMNS, &rows.collect::<Vec<_>>(), out)),
        ListFormat::Json => {
            for row in rows {
                console.json_line(&row);
            }
        }
        ListFormat::Text => {
            for list in lists {
                if lists.len() > 1 {
                    console.prose(&printable(&format!("{}:", list.source)), 2);
                }
                console.table(&list.table());
            }
        }
    }
}

impl VariableList {
    fn rows(&self) -> impl Iterator<Item = Row> {
        self.variables.iter().map(|variable| {
            let cells = [
                json!(variable.groups.join("/")),
                json!(variable.name),
                json_cell(variable.value.as_ref()),
                json!(variable.unit),
                json_cell(variable.min()),
                json_cell(variable.max()),
                json!(self.source),
            ];
            Row(COLUMNS.into_iter().zip(cells).collect())
        })
    }

    fn table(&self) -> Table {
        let mut table = Table::new(&["PATH", "NAME", "VALUE", "UNIT", "MIN", "MAX"])
            .without_empty(&["PATH", "UNIT", "MIN", "MAX"]);
        for variable in &self.variables {
            table.push_or_dash(Some(variable.groups.join("/")));
            table.push_or_dash(Some(&variable.name));
            table.push_or_dash(variable.value.as_ref().map(Value::to_string));
            table.push_or_dash(variable.unit.as_ref());
            table.push_or_dash(variable.min().map(Value::to_string));
            table.push_or_dash(variable.max().map(Value::to_string));
        }
        table
    }
}

fn json_cell(value: Option<&Value>) -> serde_json::Value {
    match value {
        Some(Value::Number(number)) => json_number(number),
        other => json!(other.map(Value::to_string)),
    }
}

/// A number becomes a string if a JSON number would lose some of its digits.
fn json_number(number: &Number) -> serde_json::Value {
    if let Ok(as_json) = number.as_str().parse::<serde_json::Number>()
        && as_json.to_string().parse::<Number>().is_ok_and(|read_back| read_back == *number)
    {
        return as_json.into();
    }
    json!(number.as_str())
}
