//! The commands by task, and an example for each.

use clap::Command;
use clap::builder::Styles;

use crate::terminal::{output_width, wrapped};

/// Each command with the arguments of its example, which runs in a checkout.
const TASKS: [(&str, &[(&str, &str)]); 5] = [
    (
        "Check documents and logs",
        &[
            ("validate", "--rules examples/samples"),
            ("trace", "examples/logs/frame.log"),
            ("convert", "--to json examples/samples/hart/response.xml"),
        ],
    ),
    (
        "Look into a project",
        &[
            ("devices", "examples/samples/project/topology.xml"),
            ("variables", "examples/samples/project/parameters.xml"),
            ("extract", "examples/logs/frame.log --out found"),
        ],
    ),
    (
        "Find devices and their DTMs",
        &[
            ("scan", "--capture examples/logs/stations.pcap --neutral"),
            ("ident", "examples/samples/hart/scan.xml"),
            ("match", "--scan examples/samples/hart/scan.xml examples/samples/hart"),
        ],
    ),
    (
        "Work on schemas",
        &[
            ("schemas", "hart::communication"),
            ("check", "examples/own-schema/schemas"),
            ("diff", "hart::device hart::device"),
            ("generate", "examples/own-schema/schemas --out bindings"),
            ("infer", "examples/own-schema/scan.xml --out inferred"),
            ("sample", "hart::communication --out suite"),
            ("xsd", "hart::communication --out xsd"),
        ],
    ),
    ("Set up", &[("completions", "bash")]),
];

const NAME_WIDTH: usize = 13;

pub fn with_tasks_and_examples(mut fdt: Command) -> Command {
    let (width, styles, mut list) = (output_width(), Styles::default(), String::new());
    let (header, literal) = (styles.get_header(), styles.get_literal());
    for (task, commands) in TASKS {
        list += &format!("{header}{task}:{header:#}\n");
        for (name, example) in commands {
            fdt = fdt.mut_subcommand(name, |own| {
                let about = own.get_about().map(ToString::to_string).unwrap_or_default();
                let line = format!("  {literal}{name:NAME_WIDTH$}{literal:#}{about}\n");
                list += &wrapped(&line, width.unwrap_or(usize::MAX), NAME_WIDTH + 2);
                let note = own.get_after_help().map(|own| format!("{own}\n\n")).unwrap_or_default();
                own.after_help(format!("{note}{header}Example:{header:#}\n  fdt {name} {example}"))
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
