//! The messages that a channel makes itself, from what the annex's schema declares.

use fdt_xdr::conventions as names;
use fdt_xdr::datatype::Kind;
use fdt_xdr::model::{Element as Declaration, Schema};

use crate::base::data_types::{CommunicationError, CommunicationErrorKind};
use crate::binding::late::attribute_name;
use crate::extra::{to_tree, to_typed};
use crate::{AnyAttribute, AnyElement, Code, Element, Error, Name, Node, Result, Uuid};

pub(super) struct Messages<M> {
    /// For an error that the annex's own `CommunicationError` cannot express.
    plain_error: M,
}

/// The declaration of one of the root's children.
fn child_of<M: Element>(name: &str) -> Option<(&'static Schema, &'static Declaration)> {
    let (_, root) = M::TYPE.resolve().ok()?;
    let child = root.children.iter().find(|child| child.name == name)?;
    let mut schemas = M::TYPE.schema.plan().ok()?.schemas.iter();
    let schema = &schemas.find(|planned| planned.key == child.schema)?.schema;
    Some((schema, &schema.elements[child.index]))
}

/// An element with the given attributes where it declares them, and zeros for other required ones.
fn element(
    (schema, declaration): (&Schema, &Declaration),
    given: &[(&str, Option<&str>)],
) -> AnyElement {
    let mut element =
        AnyElement::new(Name::new(schema.declarations.namespace(), &declaration.name));
    for attribute in &declaration.attributes {
        let zero = match attribute.datatype() {
            datatype if datatype.kind.can_be_empty() => "",
            datatype if datatype.kind == Kind::Enumeration => &datatype.values[0],
            _ => "0",
        };
        let value =
            given.iter().find(|(name, _)| *name == attribute.name).and_then(|(_, value)| *value);
        let value = value.or(attribute.required.then_some(zero));
        element
            .attributes
            .extend(value.map(|value| AnyAttribute::new(attribute_name(schema, attribute), value)));
    }
    element
}

/// `None` if the annex has no such message.
fn message<M: Element>(name: &str, given: &[(&str, Option<&str>)]) -> Result<Option<M>> {
    let root = element(M::TYPE.resolve()?, &[]);
    let cannot = |error: Error| {
        error.edit(|d| d.message.insert_str(0, &format!("a channel cannot make a `{name}`: ")))
    };
    child_of::<M>(name)
        .map(|child| to_typed(&root.with_child(element(child, given))).map_err(cannot))
        .transpose()
}

fn about<M: Element>(name: &str, reference: Uuid) -> Result<Option<M>> {
    message(name, &[(names::REFERENCE, Some(&format!("{reference:X}")))])
}

fn failure<M: Element>(error: &CommunicationError) -> Result<Option<M>> {
    let given = [
        ("communicationError", Some(error.communication_error.as_str())),
        ("descriptor", error.descriptor.as_deref()),
        (names::NODE_ID, error.node_id.as_deref()),
    ];
    message(names::COMMUNICATION_ERROR, &given)
}

impl<M: Element + Clone> Messages<M> {
    pub fn new() -> Result<Self> {
        about::<M>(names::ABORT, Uuid::nil())
            .and_then(|_| about::<M>(names::DISCONNECT_RESPONSE, Uuid::nil()))?;
        let plain_error = failure(&CommunicationError::new(CommunicationErrorKind::Abort))?.ok_or_else(|| {
            Error::new(Code::InvalidSchema, "a channel needs `fdt:CommunicationError` among the children of its messages' root")
        })?;
        Ok(Self { plain_error })
    }

    pub fn error(&self, error: CommunicationError) -> M {
        failure(&error).ok().flatten().unwrap_or_else(|| self.plain_error.clone())
    }

    /// An annex without `Abort` can say only that the connection is gone.
    pub fn abort(&self, reference: Uuid) -> M {
        let gone = || self.error(CommunicationError::new(CommunicationErrorKind::NoConnection));
        about(names::ABORT, reference).ok().flatten().unwrap_or_else(gone)
    }

    pub fn disconnect_response(&self, reference: Uuid) -> Option<M> {
        about(names::DISCONNECT_RESPONSE, reference).ok().flatten()
    }
}

/// The response with the request's `nodeId`, if it can have one and has none.
pub(super) fn echo<M: Element>(response: M, node_id: Option<String>) -> M {
    let with_id = |node_id: String| {
        let mut tree = to_tree(&response).ok()?;
        let child = tree.children.iter_mut().find_map(Node::as_element_mut)?;
        let (schema, declaration) = child_of::<M>(child.name.local())?;
        let attribute = declaration.attributes.iter().find(|own| own.name == names::NODE_ID)?;
        child.attribute(names::NODE_ID).is_none().then_some(())?;
        child.attributes.push(AnyAttribute::new(attribute_name(schema, attribute), node_id));
        to_typed(&tree).ok()
    };
    node_id.and_then(with_id).unwrap_or(response)
}
