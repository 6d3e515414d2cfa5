//! The help: the commands by task, and an example for each.

use clap::Command;
use clap::builder::Styles;

use crate::terminal::{output_width, wrapped};

/// A heading in the list of commands.
struct Task {
    title: &'static str,
    examples: &'static [Example],
}

/// A command line that runs in a checkout.
struct Example {
    command: &'static str,
    arguments: &'static str,
}

const fn example(command: &'static str, arguments: &'static str) -> Example {
    Example { command, arguments }
}

const TASKS: [Task; 5] = [
    Task {
        title: "Check documents and logs",
        examples: &[
            example("validate", "--rules examples/samples"),
            example("trace", "examples/logs/frame.log"),
            example("convert", "--to json examples/samples/hart/response.xml"),
        ],
    },
    Task {
        title: "Look into a project",
        examples: &[
            example("devices", "examples/samples/project/topology.xml"),
            example("variables", "examples/samples/project/parameters.xml"),
            example("extract", "examples/logs/frame.log --out found"),
        ],
    },
    Task {
        title: "Find devices and their DTMs",
        examples: &[
            example("scan", "--capture examples/logs/stations.pcap --neutral"),
            example("ident", "examples/samples/hart/scan.xml"),
            example("match", "--scan examples/samples/hart/scan.xml examples/samples/hart"),
        ],
    },
    Task {
        title: "Work on schemas",
        examples: &[
            example("schemas", "hart::communication"),
            example("check", "examples/own-schema/schemas"),
            example("diff", "hart::device hart::device"),
            example("generate", "examples/own-schema/schemas --out bindings"),
            example("infer", "examples/own-schema/scan.xml --out inferred"),
            example("sample", "hart::communication --out suite"),
            example("xsd", "hart::communication --out xsd"),
        ],
    },
    Task { title: "Set up", examples: &[example("completions", "bash")] },
];

/// The room for a command's name in the list.
const NAME_WIDTH: usize = 13;

/// Replaces clap's flat list of commands, and ends the help of each command with its example.
pub fn with_tasks_and_examples(mut fdt: Command) -> Command {
    let width = output_width();
    let styles = Styles::default();
    let header = styles.get_header();

    let mut list = String::new();
    for Task { title, examples } in TASKS {
        list += &format!("{header}{title}:{header:#}\n");
        for example in examples {
            fdt = fdt.mut_subcommand(example.command, |command| {
                list += &list_entry(&command, &styles, width);
                with_example(command, example, &styles)
            });
        }
        list += "\n";
    }

    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{list}{header}Options:{header:#}\n{{options}}{{after-help}}"
    );
    // To clap, zero means that it does not wrap.
    fdt.help_template(template).term_width(width.unwrap_or(0))
}

fn list_entry(command: &Command, styles: &Styles, width: Option<usize>) -> String {
    let literal = styles.get_literal();
    let name = command.get_name();
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    let line = format!("  {literal}{name:NAME_WIDTH$}{literal:#}{about}\n");
    wrapped(&line, width.unwrap_or(usize::MAX), NAME_WIDTH + 2)
}

fn with_example(command: Command, example: &Example, styles: &Styles) -> Command {
    let header = styles.get_header();
    let note = command.get_after_help().map(|note| format!("{note}\n\n")).unwrap_or_default();
    let command_line = format!("fdt {} {}", example.command, example.arguments);
    command.after_help(format!("{note}{header}Example:{header:#}\n  {command_line}"))
}
