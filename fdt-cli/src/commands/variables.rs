use std::path::PathBuf;

use clap::Args;
use fdt_runtime::variables::{Value, Variable};
use fdt_runtime::{AnyElement, Code, Diagnostic, Document, Result};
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

/// The variables of each document, with its name.
type Found = Vec<(String, Vec<Variable>)>;

/// A number stays a string where JSON's own would lose digits.
fn cell(value: Option<&Value>) -> serde_json::Value {
    let exact = |own: &fdt_runtime::Number| {
        let number = own.as_str().parse::<serde_json::Number>().ok()?;
        (number.to_string().parse().as_ref() == Ok(own)).then_some(number.into())
    };
    match value {
        Some(Value::Number(own)) => exact(own).unwrap_or(json!(own.as_str())),
        other => json!(other.map(Value::to_string)),
    }
}

fn row(own: &Variable, source: &str) -> Row {
    let [value, min, max] = [own.value.as_ref(), own.min(), own.max()].map(cell);
    let values = [
        json!(own.groups.join("/")),
        json!(own.name),
        value,
        json!(own.unit),
        min,
        max,
        json!(source),
    ];
    Row(COLUMNS.into_iter().zip(values).collect())
}

fn table(variables: &[Variable]) -> Table {
    let mut table = Table::new(&["PATH", "NAME", "VALUE", "UNIT", "MIN", "MAX"])
        .without_empty(&["PATH", "UNIT", "MIN", "MAX"]);
    for own in variables {
        let [value, min, max] =
            [own.value.as_ref(), own.min(), own.max()].map(|own| own.map(Value::to_string));
        for cell in
            [Some(own.groups.join("/")), Some(own.name.clone()), value, own.unit.clone(), min, max]
        {
            table.push_or_dash(cell);
        }
    }
    table
}

/// Documents without variables are passed over, valid or not, unless the user has named that file.
fn read(
    (input, is_named): (&Input, bool),
    settings: &Settings,
    found: &mut Found,
    console: &mut Console,
) -> Result<Status> {
    let (bytes, options) = (input.bytes(&settings.project_limits)?, settings.options(input));
    let mut status = Status::Fine;
    let finder = fdt_project::Finder::new().limits(settings.project_limits);
    let is_container = finder.is_container(&input.name(), &bytes);
    let is_needed = is_named && !is_container;
    let mut take = |input: &Input, xml: &[u8], mut problems: Vec<Diagnostic>| {
        match AnyElement::from_bytes_with(xml, &options) {
            Ok(parsed) => {
                let variables: Vec<_> = parsed.value.variables().collect();
                problems.extend(parsed.warnings.into_iter().filter(|_| !variables.is_empty()));
                found.extend((!variables.is_empty()).then(|| (input.name(), variables)));
            }
            Err(error) if is_needed || may_have_variables(xml) => {
                problems.extend_from_slice(error.diagnostics())
            }
            Err(_) => {}
        }
        status = status.max(console.diagnostics(&problems, Some(input)));
    };
    if is_container {
        container::for_each(input, &bytes, settings, |inner, mut problems| {
            problems.retain(|own| own.code != Code::WrongRoot);
            take(&inner, inner.document().map_or(&[], |own| own.xml.as_bytes()), problems)
        });
    } else {
        take(input, &bytes, Vec::new());
    }
    Ok(status)
}

fn may_have_variables(xml: &[u8]) -> bool {
    // Without its NULs, UTF-16 spells these names as ASCII does.
    let text = String::from_utf8_lossy(xml).replace('\0', "");
    text.contains("DtmVariable") || text.contains("DtmItem")
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let (settings, mut found, mut status) = (self.reading.load()?, Found::new(), Status::Fine);
        let expand = |path: &PathBuf| {
            Input::expand_to_any(path).into_iter().zip(std::iter::repeat(!path.is_dir()))
        };
        for (input, is_named) in self.files.iter().flat_map(expand) {
            let outcome =
                input.and_then(|own| read((&own, is_named), &settings, &mut found, console));
            status = status.max(
                outcome.unwrap_or_else(|error| console.diagnostics(error.diagnostics(), None)),
            );
        }
        if found.is_empty() && status == Status::Fine {
            console.remark(
                "warning: no variable was found; they are in parameter documents and item lists",
            );
        }
        let rows = found.iter().flat_map(|(source, all)| all.iter().map(|own| row(own, source)));
        match self.format {
            ListFormat::Csv => {
                console.write(|out| write_csv(&COLUMNS, &rows.collect::<Vec<_>>(), out))
            }
            ListFormat::Json => rows.for_each(|row| console.json_line(&row)),
            ListFormat::Text => {
                for (source, variables) in &found {
                    if found.len() > 1 {
                        console.prose(&printable(&format!("{source}:")), 2);
                    }
                    console.table(&table(variables));
                }
            }
        }
        Ok(status)
    }
}
