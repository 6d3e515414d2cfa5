//! The messages that a log has as XML.

use fdt_project::Document;
use fdt_runtime::{
    AnyElement, Diagnostic, Document as _, Node, Options, Position, Uuid, Validator,
};
use fdt_xdr::conventions as names;

use super::message::{Handle, Message, Protocol, Role, Service};
use super::words;
use crate::step::Step;

/// The usual name of the root around a message.
const WRAPPER: &str = "FDT";

/// `None` if the document is no message. An invalid one still has its part in the conversation.
pub(super) fn read(document: Document, log: &str, options: &Options) -> Option<Message> {
    let (mut root, mut diagnostics) = match AnyElement::from_xml_with(&document.xml, options) {
        Ok(parsed) => (parsed.value, parsed.warnings),
        Err(error) => {
            let unchecked = Validator::default().read_well_formed(&document.xml).ok()?;
            (unchecked, error.diagnostics().to_vec())
        }
    };
    let schema = document.schema().to_ascii_lowercase();
    let has_communication_schema =
        root.has_sibling_type(names::CONNECT_REQUEST) || schema.contains("communication");

    let is_wrapper =
        root.name.local() == WRAPPER || (has_communication_schema && root.attributes.is_empty());
    let wrapped = if is_wrapper { take_first_child(&mut root) } else { None };
    if wrapped.is_none() && root.name.local() == WRAPPER && diagnostics.is_empty() {
        // A root that may be empty, and is, says nothing.
        return None;
    }
    let element = wrapped.unwrap_or(root);

    let role = Role::of(&element);
    let handle = element.attribute(names::REFERENCE).map(handle_of);
    let is_message = match role {
        _ if handle.is_some() => true,
        Role::Failure | Role::Request(Service::Connect) => true,
        // Any element with an unknown name gets this role.
        Role::Request(Service::Transaction) => has_communication_schema && is_wrapper,
        _ => has_communication_schema,
    };
    if !is_message {
        return None;
    }

    let names_protocol = has_communication_schema || (!schema.is_empty() && role != Role::Failure);
    let protocol = names_protocol.then(|| Protocol::Schema(schema.into()));
    locate_in_log(&mut diagnostics, &document);
    diagnostics.extend(document.warnings);
    diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());

    let mut step = Step {
        source: document.source,
        log: log.into(),
        line: document.line,
        time_stamp: document.time_stamp,
        diagnostics,
        ..Step::default()
    };
    if let Some(Handle::Reference(reference)) = handle {
        step.reference = Some(reference);
    }
    words::describe(&element, &mut step);
    Some(Message { element, role, protocol, handle, step })
}

fn take_first_child(root: &mut AnyElement) -> Option<AnyElement> {
    std::mem::take(&mut root.children).into_iter().find_map(|node| match node {
        Node::Element(child) => Some(child),
        _ => None,
    })
}

fn handle_of(reference: &str) -> Handle {
    match Uuid::parse_str(reference.trim()) {
        Ok(uuid) => Handle::Reference(uuid),
        Err(_) => Handle::Text(reference.trim().into()),
    }
}

/// Turns positions in the document into those of the log. An encoded document has only its line.
fn locate_in_log(diagnostics: &mut [Diagnostic], document: &Document) {
    for diagnostic in diagnostics {
        let is_about_schema = diagnostic.file.is_some();
        if !is_about_schema && let Some(position) = &mut diagnostic.position {
            *position = match document.locate(*position) {
                Some((_file, in_log)) => in_log,
                None => Position { line: document.line, column: 1 },
            };
        }
    }
}
