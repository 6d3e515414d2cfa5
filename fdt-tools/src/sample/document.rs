//! From one element to the text of a whole document.

use fdt_xdr::output::MARKER;
use fdt_xdr::text::{escaped, push_escaped};

use super::generator::Generator;
use super::instance::Instance;
use super::plan::Plan;
use super::{ids, rules};

/// The smallest document that holds an element. `None` if none can be made.
pub(super) fn around(generator: &mut Generator<'_>, instance: Instance) -> Option<String> {
    let mut root = with_ancestors(generator, instance)?;
    rules::keep(generator, &mut root);
    let root = ids::linked(generator, root)?;
    Some(to_xml(generator.plan, &root))
}

/// Wraps an element in one parent after another, up to a root.
fn with_ancestors(generator: &mut Generator<'_>, mut instance: Instance) -> Option<Instance> {
    while let Some(place) = generator.plan.place(instance.element) {
        let run = generator.plan.shortest_run_through(place)?;
        let mut parent = generator.with_children(place.parent, &run.with_child_times(0));
        parent.children.insert(run.before.len(), instance);
        instance = parent;
    }
    Some(instance)
}

fn to_xml(plan: &Plan<'_>, root: &Instance) -> String {
    let default_namespace = plan.main_schema().declarations.namespace();
    let mut declarations = format!(" xmlns=\"{}\"", escaped(&default_namespace));
    for (schema, prefix) in plan.schemas_with_prefixes() {
        if mentions(root, &format!("{prefix}:")) {
            let namespace = schema.declarations.namespace();
            declarations += &format!(" xmlns:{prefix}=\"{}\"", escaped(&namespace));
        }
    }

    let mut xml = format!("<?xml version=\"1.0\"?>\n<!-- {MARKER} sample -->");
    write(&mut xml, root, &declarations, Some(0));
    xml + "\n"
}

/// Whether a text occurs in any name or value, in or below an element.
fn mentions(instance: &Instance, wanted: &str) -> bool {
    let mut attributes = instance.attributes.iter();
    instance.name.contains(wanted)
        || attributes.any(|(name, value)| name.contains(wanted) || value.text.contains(wanted))
        || instance.text.as_ref().is_some_and(|value| value.text.contains(wanted))
        || instance.children.iter().any(|child| mentions(child, wanted))
}

/// Indents, unless `depth` is `None`.
fn write(out: &mut String, instance: &Instance, declarations: &str, depth: Option<usize>) {
    start_line(out, depth);
    out.extend(["<", &instance.name, declarations]);
    for (name, value) in &instance.attributes {
        out.extend([" ", name, "=\""]);
        push_escaped(out, &value.text, true);
        out.push('"');
    }
    if instance.text.is_none() && instance.children.is_empty() {
        out.push_str("/>");
        return;
    }

    out.push('>');
    if let Some(value) = &instance.text {
        push_escaped(out, &value.text, false);
    }
    // Indentation would become a part of the text.
    let depth = if instance.text.is_some() { None } else { depth };
    for child in &instance.children {
        write(out, child, "", depth.map(|depth| depth + 1));
    }
    start_line(out, depth);
    out.extend(["</", &instance.name, ">"]);
}

fn start_line(out: &mut String, depth: Option<usize>) {
    if let Some(depth) = depth {
        out.extend(["\n", &"  ".repeat(depth)]);
    }
}
