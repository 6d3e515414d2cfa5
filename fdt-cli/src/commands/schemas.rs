use std::collections::BTreeMap;

use clap::Args;
use fdt_runtime::{BundledSchema, Result, bundled_schemas};
use serde::Serialize;

use crate::arguments::Format;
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

#[derive(Serialize)]
struct SchemaJson<'s> {
    module: &'s str,
    file: &'s str,
    reconstructed: bool,
    source: Option<&'s str>,
    methods: &'s [String],
}

fn methods_table(schemas: &[BundledSchema]) -> Table {
    let mut modules = BTreeMap::<_, Vec<_>>::new();
    for schema in schemas {
        schema.methods.iter().for_each(|own| modules.entry(own).or_default().push(schema.module));
    }
    let rows = modules.into_iter().map(|(method, own)| vec![method.clone(), own.join(", ")]);
    Table::new(&["METHOD", "CARRIES"]).with_rows(rows)
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let schemas = bundled_schemas()?;
        if let Some(name) = &self.name {
            console.line(crate::bundled::named(name)?.text.trim_end());
        } else if self.format == Format::Json {
            for BundledSchema { module, file_name, reconstructed, source, methods, .. } in &schemas
            {
                console.json_line(&SchemaJson {
                    module,
                    file: file_name,
                    reconstructed: *reconstructed,
                    source: source.as_deref(),
                    methods,
                });
            }
        } else {
            let methods = methods_table(&schemas);
            let row = |schema: BundledSchema| {
                let status = if schema.reconstructed { "reconstructed" } else { "verbatim" };
                vec![
                    schema.module.into(),
                    schema.file_name,
                    status.into(),
                    schema.source.unwrap_or_else(|| "-".into()),
                ]
            };
            console.table(
                &Table::new(&["MODULE", "FILE", "STATUS", "SOURCE"])
                    .with_rows(schemas.into_iter().map(row)),
            );
            console.line("");
            console.table(&methods);
        }
        Ok(Status::Fine)
    }
}
