//! The arguments that several commands share.

use std::cell::RefCell;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::{Limits, Options, Result, SchemaSet};

use crate::input::Input;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Args)]
pub struct SchemaFolders {
    /// Look for schemas below this folder before the bundled ones (repeatable)
    #[arg(long = "schemas", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

impl SchemaFolders {
    pub fn load(&self) -> Result<SchemaSet> {
        self.folders.iter().try_fold(SchemaSet::bundled(), SchemaSet::with_dir)
    }
}

#[derive(Args)]
pub struct Warnings {
    /// Treat every warning as an error
    #[arg(long = "deny-warnings")]
    pub are_denied: bool,
}

#[derive(Args)]
pub struct Reading {
    #[command(flatten)]
    folders: SchemaFolders,

    /// Validate the root's namespace with this schema, also if the root has none
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,

    /// Keep undeclared content and read common quirks, with warnings
    #[arg(long)]
    lenient: bool,

    #[command(flatten)]
    warnings: Warnings,

    /// Change a limit: depth, attributes, value_size, document_size, schema_size,
    /// automaton_states or diagnostics (repeatable)
    #[arg(long = "limit", value_name = "NAME=N", value_parser = parse_limit)]
    limits: Vec<(Limit, usize)>,
}

type Limit = fn(&mut Limits) -> &mut usize;

fn parse_limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as depth=500")?;
    let limit: Limit = match name.replace('-', "_").as_str() {
        "depth" => |limits| &mut limits.depth,
        "attributes" => |limits| &mut limits.attributes,
        "value_size" => |limits| &mut limits.value_size,
        "document_size" => |limits| &mut limits.document_size,
        "schema_size" => |limits| &mut limits.schema_size,
        "automaton_states" => |limits| &mut limits.automaton_states,
        "diagnostics" => |limits| &mut limits.diagnostics,
        _ => return Err("no limit has this name; see --help".into()),
    };
    Ok((limit, value.parse().map_err(|_| "expected a whole number after `=`")?))
}

impl Reading {
    pub fn load(&self) -> Result<Settings> {
        let mut limits = Limits::default();
        self.limits.iter().for_each(|(limit, value)| *limit(&mut limits) = *value);
        let schemas = self
            .schema
            .iter()
            .try_fold(self.folders.load()?.with_limits(limits), SchemaSet::with_root_schema)?;
        let options = Options::new()
            .lenient(self.lenient)
            .deny_warnings(self.warnings.are_denied)
            .limits(limits);
        Ok(Settings { schemas, limits, options, last_folder: RefCell::default() })
    }
}

pub struct Settings {
    schemas: SchemaSet,
    pub limits: Limits,
    options: Options,
    /// The documents of one folder come together and share a set, with the schemas that it loads.
    last_folder: RefCell<Option<(PathBuf, SchemaSet)>>,
}

impl Settings {
    pub fn without_schemas(&self) -> Options {
        self.options.clone()
    }

    /// The options for a document, whose own folder is searched for schemas too.
    pub fn options(&self, input: &Input) -> Options {
        let Some(folder) = input.folder() else {
            return self.options.clone().schemas(self.schemas.clone());
        };
        let mut last = self.last_folder.borrow_mut();
        last.take_if(|(known, _)| known != folder);
        let (_, schemas) = last
            .get_or_insert_with(|| (folder.into(), self.schemas.clone().with_document_dir(folder)));
        self.options.clone().schemas(schemas.clone())
    }
}
