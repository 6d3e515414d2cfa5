//! `fdt schemas`: the list of the bundled schemas, or the text of one.

use std::collections::BTreeMap;

use clap::Args;
use fdt_runtime::{BundledSchema, Result, bundled_schemas};
use serde::Serialize;

use crate::arguments::Format;
use crate::bundled;
use crate::console::Console;
use crate::status::Status;
use crate::table::Table;

#[derive(Args)]
pub struct Arguments {
    /// Print this schema, given by its module or its file name
    #[arg(conflicts_with = "format")]
    name: Option<String>,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        if let Some(name) = &self.name {
            console.line(bundled::named(name)?.text.trim_end());
            return Ok(Status::Fine);
        }

        let schemas = bundled_schemas()?;
        match self.format {
            Format::Text => {
                console.table(&schemas_table(&schemas));
                console.line("");
                console.table(&methods_table(&schemas));
            }
            Format::Json => {
                for schema in &schemas {
                    console.json_line(&SchemaJson::from(schema));
                }
            }
        }
        Ok(Status::Fine)
    }
}

#[derive(Serialize)]
struct SchemaJson<'s> {
    module: &'s str,
    file: &'s str,
    reconstructed: bool,
    source: Option<&'s str>,
    methods: &'s [String],
}

impl<'s> From<&'s BundledSchema> for SchemaJson<'s> {
    fn from(schema: &'s BundledSchema) -> Self {
        Self {
            module: schema.module,
            file: &schema.file_name,
            reconstructed: schema.reconstructed,
            source: schema.source.as_deref(),
            methods: &schema.methods,
        }
    }
}

fn schemas_table(schemas: &[BundledSchema]) -> Table {
    let mut table = Table::new(&["MODULE", "FILE", "STATUS", "SOURCE"]);
    for schema in schemas {
        table.push(schema.module);
        table.push(&schema.file_name);
        table.push(if schema.reconstructed { "reconstructed" } else { "verbatim" });
        table.push(schema.source.as_deref().unwrap_or("-"));
    }
    table
}

/// Each method of FDT's interfaces, with the modules whose documents it carries.
fn methods_table(schemas: &[BundledSchema]) -> Table {
    let mut modules_by_method = BTreeMap::<&str, Vec<&str>>::new();
    for schema in schemas {
        for method in &schema.methods {
            modules_by_method.entry(method).or_default().push(schema.module);
        }
    }

    let mut table = Table::new(&["METHOD", "CARRIES"]);
    for (method, modules) in modules_by_method {
        table.push(method);
        table.push(modules.join(", "));
    }
    table
}
