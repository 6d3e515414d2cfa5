//! The messages that a channel makes itself, from what the annex's schema declares.

use fdt_xdr::conventions as names;
use fdt_xdr::datatype::Kind;
use fdt_xdr::model::Attribute;

use crate::base::data_types::{CommunicationError, CommunicationErrorKind};
use crate::binding::late::attribute_name;
use crate::binding::trees::{to_tree, to_typed};
use crate::engine::DeclaredElement;
use crate::{AnyAttribute, AnyElement, Code, Element, Error, Name, Node, Result, Uuid};

/// Makes messages whose root element is `M`.
pub(super) struct Messages<M> {
    /// Stands in for an error that the annex's own `CommunicationError` cannot express.
    plain_error: M,
}

impl<M: Element + Clone> Messages<M> {
    /// Makes each message once, so that an annex for which that fails is refused at the start.
    pub fn new() -> Result<Self> {
        connection_message::<M>(names::ABORT, Uuid::nil())?;
        connection_message::<M>(names::DISCONNECT_RESPONSE, Uuid::nil())?;
        match error_message(&CommunicationError::new(CommunicationErrorKind::Abort))? {
            Some(plain_error) => Ok(Self { plain_error }),
            None => Err(Error::new(
                Code::InvalidSchema,
                "a channel needs `fdt:CommunicationError` among the children of its messages' root",
            )),
        }
    }

    pub fn error(&self, error: CommunicationError) -> M {
        match error_message(&error) {
            Ok(Some(message)) => message,
            _ => self.plain_error.clone(),
        }
    }

    pub fn abort(&self, reference: Uuid) -> M {
        match connection_message(names::ABORT, reference) {
            Ok(Some(message)) => message,
            // An annex without `Abort` can say only that the connection is gone.
            _ => self.error(CommunicationError::new(CommunicationErrorKind::NoConnection)),
        }
    }

    pub fn disconnect_response(&self, reference: Uuid) -> Option<M> {
        connection_message(names::DISCONNECT_RESPONSE, reference).ok().flatten()
    }
}

/// The response with the request's `nodeId`, if it can have one and has none.
pub(super) fn echo_node_id<M: Element>(response: M, node_id: Option<String>) -> M {
    match node_id {
        Some(node_id) => with_node_id(&response, node_id).unwrap_or(response),
        None => response,
    }
}

fn with_node_id<M: Element>(response: &M, node_id: String) -> Option<M> {
    let mut tree = to_tree(response).ok()?;
    let child = tree.children.iter_mut().find_map(Node::as_element_mut)?;
    if child.attribute(names::NODE_ID).is_some() {
        return None;
    }

    let DeclaredElement { schema, element: declaration } = child_of_root::<M>(child.name.local())?;
    let attribute =
        declaration.attributes.iter().find(|attribute| attribute.name == names::NODE_ID)?;
    child.attributes.push(AnyAttribute::new(attribute_name(schema, attribute), node_id));
    to_typed(&tree).ok()
}

/// A message that says nothing but which connection it concerns.
fn connection_message<M: Element>(name: &str, reference: Uuid) -> Result<Option<M>> {
    message(name, &[(names::REFERENCE, Some(&format!("{reference:X}")))])
}

fn error_message<M: Element>(error: &CommunicationError) -> Result<Option<M>> {
    let given = [
        ("communicationError", Some(error.communication_error.as_str())),
        ("descriptor", error.descriptor.as_deref()),
        (names::NODE_ID, error.node_id.as_deref()),
    ];
    message(names::COMMUNICATION_ERROR, &given)
}

/// A root with one child, which has the `given` attributes. `None` if the annex has no such child.
fn message<M: Element>(name: &str, given: &[(&str, Option<&str>)]) -> Result<Option<M>> {
    let root = M::TYPE.resolve()?;
    let Some(child) = child_of_root::<M>(name) else { return Ok(None) };
    let tree = element(root, &[]).with_child(element(child, given));

    match to_typed(&tree) {
        Ok(message) => Ok(Some(message)),
        Err(error) => {
            let context = format!("a channel cannot make a `{name}`: ");
            Err(error.edit(|diagnostic| diagnostic.message.insert_str(0, &context)))
        }
    }
}

/// The declaration of one of the root's children.
fn child_of_root<M: Element>(name: &str) -> Option<DeclaredElement<'static>> {
    let root = M::TYPE.resolve().ok()?.element;
    let child = root.children.iter().find(|child| child.name == name)?;
    let mut schemas = M::TYPE.schema.plan().ok()?.schemas.iter();
    let schema = &schemas.find(|planned| planned.key == child.schema)?.schema;
    Some(DeclaredElement { schema, element: &schema.elements[child.index] })
}

/// An element with those `given` attributes that it declares, and placeholders for its other
/// required ones.
fn element(declaration: DeclaredElement<'_>, given: &[(&str, Option<&str>)]) -> AnyElement {
    let schema = declaration.schema;
    let mut element =
        AnyElement::new(Name::new(schema.declarations.namespace(), &declaration.element.name));
    for attribute in &declaration.element.attributes {
        let value = match given.iter().find(|(name, _)| *name == attribute.name) {
            Some(&(_, Some(value))) => value,
            _ if attribute.required => placeholder(attribute),
            _ => continue,
        };
        element.attributes.push(AnyAttribute::new(attribute_name(schema, attribute), value));
    }
    element
}

/// The value that says the least: nothing, the first choice, or zero.
fn placeholder(attribute: &Attribute) -> &str {
    let datatype = attribute.datatype();
    if datatype.kind.can_be_empty() {
        ""
    } else if datatype.kind == Kind::Enumeration {
        &datatype.values[0]
    } else {
        "0"
    }
}
