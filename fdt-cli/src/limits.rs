//! The argument `--limit NAME=N`.

use clap::Args;
use fdt_runtime::Limits;

#[derive(Args)]
pub struct LimitArguments {
    /// Change a limit (repeatable). Of documents: depth, attributes, value_size, document_size,
    /// schema_size, automaton_states, diagnostics. Of project files: member_size, unpacked_size,
    /// nesting, members
    #[arg(long = "limit", value_name = "NAME=N", value_parser = parse_change)]
    changes: Vec<LimitChange>,
}

#[derive(Default)]
pub struct AllLimits {
    pub documents: Limits,
    pub projects: fdt_project::Limits,
}

/// Picks one of the limits.
type Field = fn(&mut AllLimits) -> &mut usize;

#[derive(Clone)]
struct LimitChange {
    field: Field,
    value: usize,
}

impl LimitArguments {
    /// The default limits, with the changes that the arguments ask for.
    pub fn applied_to_defaults(&self) -> AllLimits {
        let mut limits = AllLimits::default();
        for LimitChange { field, value } in &self.changes {
            *field(&mut limits) = *value;
        }
        // Both have a limit of this name, and the one argument sets both.
        limits.projects.diagnostics = limits.documents.diagnostics;
        limits
    }

    pub fn of_projects(&self) -> fdt_project::Limits {
        self.applied_to_defaults().projects
    }
}

fn parse_change(text: &str) -> Result<LimitChange, String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as depth=500")?;
    let field: Field = match name.replace('-', "_").as_str() {
        "depth" => |limits| &mut limits.documents.depth,
        "attributes" => |limits| &mut limits.documents.attributes,
        "value_size" => |limits| &mut limits.documents.value_size,
        "document_size" => |limits| &mut limits.documents.document_size,
        "schema_size" => |limits| &mut limits.documents.schema_size,
        "automaton_states" => |limits| &mut limits.documents.automaton_states,
        "diagnostics" => |limits| &mut limits.documents.diagnostics,
        "member_size" => |limits| &mut limits.projects.member_size,
        "unpacked_size" => |limits| &mut limits.projects.unpacked_size,
        "nesting" => |limits| &mut limits.projects.nesting,
        "members" => |limits| &mut limits.projects.members,
        _ => return Err("no limit has this name; see --help".into()),
    };

    // A 32-bit build takes the same numbers as a 64-bit one.
    let value: u64 = value.parse().map_err(|_| "expected a whole number after `=`")?;
    Ok(LimitChange { field, value: usize::try_from(value).unwrap_or(usize::MAX) })
}
