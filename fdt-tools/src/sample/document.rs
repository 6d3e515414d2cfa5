//! From one element to the text of a whole document.

use std::io;

use quick_xml::events::{BytesStart, Event};

use super::generator::Generator;
use super::instance::Instance;
use super::plan::Plan;
use super::{ids, rules};
use crate::xml::{self, XmlWriter};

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
    let mut tag = BytesStart::new(&root.name);
    tag.push_attribute(xml::attribute("xmlns", &plan.main_schema().declarations.namespace()));
    for (schema, prefix) in plan.schemas_with_prefixes() {
        if mentions(root, &format!("{prefix}:")) {
            let namespace = schema.declarations.namespace();
            tag.push_attribute(xml::attribute(&format!("xmlns:{prefix}"), &namespace));
        }
    }
    let declared_encoding = None;
    xml::document(declared_encoding, "sample", |writer| write_element(writer, tag, root))
}

/// Whether a text occurs in any name or value, in or below an element.
fn mentions(instance: &Instance, wanted: &str) -> bool {
    let mut attributes = instance.attributes.iter();
    instance.name.contains(wanted)
        || attributes.any(|(name, value)| name.contains(wanted) || value.text.contains(wanted))
        || instance.text.as_ref().is_some_and(|value| value.text.contains(wanted))
        || instance.children.iter().any(|child| mentions(child, wanted))
}

/// `tag` has the element's name, and any namespace declarations.
fn write_element(
    writer: &mut XmlWriter<'_>,
    mut tag: BytesStart<'_>,
    instance: &Instance,
) -> io::Result<()> {
    for (name, value) in &instance.attributes {
        tag.push_attribute(xml::attribute(name, &value.text));
    }
    if instance.text.is_none() && instance.children.is_empty() {
        return writer.write_event(Event::Empty(tag));
    }

    writer.write_event(Event::Start(tag.borrow()))?;
    if let Some(value) = &instance.text {
        writer.write_event(Event::Text(xml::text(&value.text)))?;
        // Indentation would become a part of the text, so the children get a writer without it.
        write_children(&mut XmlWriter::new(writer.get_mut()), instance)?;
    } else {
        write_children(writer, instance)?;
    }
    writer.write_event(Event::End(tag.to_end()))
}

fn write_children(writer: &mut XmlWriter<'_>, parent: &Instance) -> io::Result<()> {
    for child in &parent.children {
        write_element(writer, BytesStart::new(&child.name), child)?;
    }
    Ok(())
}
