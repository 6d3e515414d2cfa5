//! One message, and what it is for.

use fdt_runtime::{AnyElement, Diagnostic, Document, Options, Severity, Uuid, Validator};
use fdt_xdr::conventions as names;

use crate::steps::Step;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Service {
    Connect,
    Disconnect,
    Subscription,
    Transaction,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Request(Service),
    Response(Service),
    /// It comes unasked, to a connection with a subscription.
    Burst,
    /// It comes unasked.
    Indication,
    /// An `fdt:CommunicationError`, which does not say whose answer it is.
    Failure,
    SequenceBegin,
    SequenceEnd,
    SequenceStart,
    Cancel,
    Abort,
}

pub(crate) struct Message {
    /// The child of the root.
    pub element: AnyElement,
    pub role: Role,
    pub step: Step,
}

pub(crate) fn child<'e>(element: &'e AnyElement, name: &str) -> Option<&'e AnyElement> {
    element.elements().find(|own| own.name.local() == name)
}

pub(crate) fn is_true(element: &AnyElement, attribute: &str) -> bool {
    element.attribute(attribute).is_some_and(|own| matches!(own.trim(), "1" | "true" | "-1"))
}

/// Whether a response says that the service was not carried out.
pub(crate) fn is_refusal(response: &AnyElement) -> bool {
    child(response, "ResponseError").is_some()
        || response.attribute("communicationError").is_some()
        || response
            .attribute("errorCode")
            .is_some_and(|code| code.trim().bytes().any(|digit| digit != b'0'))
}

fn role(element: &AnyElement) -> Role {
    match element.name.local() {
        names::CONNECT_REQUEST => Role::Request(Service::Connect),
        names::CONNECT_RESPONSE => Role::Response(Service::Connect),
        names::DISCONNECT_REQUEST => Role::Request(Service::Disconnect),
        names::DISCONNECT_RESPONSE => Role::Response(Service::Disconnect),
        names::SUBSCRIBE_REQUEST | names::UNSUBSCRIBE_REQUEST => {
            Role::Request(Service::Subscription)
        }
        names::SUBSCRIBE_RESPONSE | names::UNSUBSCRIBE_RESPONSE => {
            Role::Response(Service::Subscription)
        }
        names::COMMUNICATION_ERROR => Role::Failure,
        names::SEQUENCE_BEGIN => Role::SequenceBegin,
        names::SEQUENCE_END => Role::SequenceEnd,
        names::SEQUENCE_START => Role::SequenceStart,
        names::CANCEL => Role::Cancel,
        names::ABORT => Role::Abort,
        _ if is_true(element, "burstFrame") => Role::Burst,
        name if name.ends_with(names::RESPONSE) => Role::Response(Service::Transaction),
        name if name.ends_with(names::INDICATION) => Role::Indication,
        _ => Role::Request(Service::Transaction),
    }
}

impl Message {
    /// `None` if the document is no message. An invalid one still has its part in the conversation.
    pub fn read(document: fdt_project::Document, options: &Options) -> Option<Self> {
        let (mut root, mut found) = match AnyElement::from_xml_with(&document.xml, options) {
            Ok(parsed) => (parsed.value, parsed.warnings),
            Err(error) => (
                Validator::default().read_well_formed(&document.xml).ok()?,
                error.diagnostics().to_vec(),
            ),
        };
        let has_communication_schema = root.has_sibling_type(names::CONNECT_REQUEST)
            || document.schema().to_ascii_lowercase().contains("communication");
        let is_wrapper =
            root.name.local() == "FDT" || (has_communication_schema && root.attributes.is_empty());
        let inner =
            root.children.iter().position(|own| own.as_element().is_some()).filter(|_| is_wrapper);
        let element = match inner.map(|index| root.children.swap_remove(index)) {
            Some(fdt_runtime::Node::Element(element)) => element,
            // An empty root says nothing.
            _ if is_wrapper && root.name.local() == "FDT" && found.is_empty() => return None,
            _ => root,
        };
        let (role, reference) = (role(&element), element.attribute(names::REFERENCE));
        let is_named_as_one = reference.is_some() || role != Role::Request(Service::Transaction);
        (is_named_as_one
            && (has_communication_schema || reference.is_some() || role == Role::Failure)
            || (has_communication_schema && is_wrapper)
            || role == Role::Request(Service::Connect))
        .then_some(())?;

        let locate = |own: &mut Diagnostic| {
            let start = fdt_runtime::Position { line: document.line, column: 1 };
            own.position = own.position.filter(|_| own.file.is_none()).map_or(own.position, |at| {
                Some(document.locate(at).map_or(start, |(_, found)| found))
            });
        };
        found.iter_mut().for_each(locate);
        found.extend(document.warnings.iter().cloned());
        found.sort_by_key(|own| own.severity != Severity::Error);
        let step = Step {
            message: Some(element.name.local().into()),
            reference: reference.and_then(|own| Uuid::parse_str(own.trim()).ok()),
            diagnostics: found,
            source: document.source,
            line: document.line,
            time_stamp: document.time_stamp,
            ..Step::default()
        };
        Some(Self { element, role, step })
    }
}
