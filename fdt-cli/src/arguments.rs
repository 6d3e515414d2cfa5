//! The arguments that several commands share.

use std::cell::RefCell;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fdt_runtime::{Limits, Options, Result, SchemaSet};

use crate::bundled::Copies;
use crate::console::Console;
use crate::input::Input;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum VerdictFormat {
    /// For people
    Text,
    /// One JSON object a line
    Json,
    /// A JUnit report, for a CI system
    Junit,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ListFormat {
    /// For people
    Text,
    /// A table for a spreadsheet
    Csv,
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

// PowerShell's `>` would change the encoding.
#[derive(Args)]
pub struct Printing<A: Args> {
    #[command(flatten)]
    arguments: A,

    /// Write the result to this file, which is replaced in one step
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl<A: Args> Printing<A> {
    pub fn open(self, console: &mut Console) -> Result<A> {
        self.output.iter().try_for_each(|path| console.redirect(path))?;
        Ok(self.arguments)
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

    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Args)]
pub struct LimitArguments {
    /// Change a limit (repeatable). Of documents: depth, attributes, value_size, document_size,
    /// schema_size, automaton_states, diagnostics. Of project files: member_size, unpacked_size,
    /// nesting, members
    #[arg(long = "limit", value_name = "NAME=N", value_parser = parse_limit)]
    changes: Vec<(Limit, usize)>,
}

type AllLimits = (Limits, fdt_project::Limits);
type Limit = fn(&mut AllLimits) -> &mut usize;

impl LimitArguments {
    fn load(&self) -> AllLimits {
        let mut limits = AllLimits::default();
        self.changes.iter().for_each(|(limit, value)| *limit(&mut limits) = *value);
        limits.1.diagnostics = limits.0.diagnostics;
        limits
    }

    pub fn of_projects(&self) -> fdt_project::Limits {
        self.load().1
    }
}

fn parse_limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as depth=500")?;
    let limit: Limit = match name.replace('-', "_").as_str() {
        "depth" => |limits| &mut limits.0.depth,
        "attributes" => |limits| &mut limits.0.attributes,
        "value_size" => |limits| &mut limits.0.value_size,
        "document_size" => |limits| &mut limits.0.document_size,
        "schema_size" => |limits| &mut limits.0.schema_size,
        "automaton_states" => |limits| &mut limits.0.automaton_states,
        "diagnostics" => |limits| &mut limits.0.diagnostics,
        "member_size" => |limits| &mut limits.1.member_size,
        "unpacked_size" => |limits| &mut limits.1.unpacked_size,
        "nesting" => |limits| &mut limits.1.nesting,
        "members" => |limits| &mut limits.1.members,
        _ => return Err("no limit has this name; see --help".into()),
    };
    let value: u64 = value.parse().map_err(|_| "expected a whole number after `=`")?;
    Ok((limit, usize::try_from(value).unwrap_or(usize::MAX)))
}

impl Reading {
    pub fn denies_warnings(&self) -> bool {
        self.warnings.are_denied
    }

    pub fn load(&self) -> Result<Settings> {
        let (limits, project_limits) = self.limits.load();
        let mut schemas = self.folders.load()?.with_limits(limits);
        if let Some(root_schema) = &self.schema {
            let mut copies = Copies::default();
            let file = copies.file(root_schema, &schemas)?;
            schemas = schemas.with_root_schema(file)?;
        }
        let options = Options::new()
            .lenient(self.lenient)
            .deny_warnings(self.warnings.are_denied)
            .limits(limits);
        Ok(Settings { schemas, project_limits, options, last_folder: RefCell::default() })
    }
}

pub struct Settings {
    schemas: SchemaSet,
    pub project_limits: fdt_project::Limits,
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
