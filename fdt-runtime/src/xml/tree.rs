//! XML that has no generated type, as a tree.

use std::fmt;
use std::sync::Arc;

use fdt_xdr::declarations::Declarations;

use super::compare::compare_by_key;
use super::name::Name;
use super::namespaces::XML_NAMESPACE;
use crate::stack::with_room;

/// An attribute that has no generated field.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct AnyAttribute {
    /// Its name.
    pub name: Name,
    /// Its value, without escapes.
    pub value: String,
}

impl AnyAttribute {
    /// An attribute with this name and value.
    pub fn new(name: impl Into<Name>, value: impl Into<String>) -> Self {
        Self { name: name.into(), value: value.into() }
    }
}

/// Attributes that compare without their order, which XML gives no meaning.
#[derive(Debug, Clone, Default)]
pub(crate) struct UnorderedAttributes(pub Vec<AnyAttribute>);

impl UnorderedAttributes {
    fn comparison_key(&self) -> Vec<&AnyAttribute> {
        sorted(&self.0)
    }
}

compare_by_key!(UnorderedAttributes);

/// [`UnorderedAttributes`] that belong to an element. They are sorted only if a comparison gets to them.
struct BorrowedAttributes<'a>(&'a [AnyAttribute]);

impl BorrowedAttributes<'_> {
    fn comparison_key(&self) -> Vec<&AnyAttribute> {
        sorted(self.0)
    }
}

compare_by_key!(BorrowedAttributes<'_>);

fn sorted(attributes: &[AnyAttribute]) -> Vec<&AnyAttribute> {
    let mut attributes: Vec<_> = attributes.iter().collect();
    attributes.sort();
    attributes
}

/// A child of an element.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Node {
    /// An element.
    Element(AnyElement),
    /// Text, without escapes.
    Text(String),
    /// What stands between `<!--` and `-->`. See [`Options::keep_comments`](crate::Options::keep_comments).
    Comment(String),
    /// `<?target data?>`.
    ProcessingInstruction {
        /// Whom it is for, such as `xml-stylesheet`.
        target: String,
        /// The rest, as it stands.
        data: String,
    },
}

/// The comments and processing instructions before and after a root.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Outside {
    pub prolog: Vec<Node>,
    pub epilog: Vec<Node>,
}

impl Outside {
    /// `None` if there is nothing on either side.
    pub fn boxed(prolog: Vec<Node>, epilog: Vec<Node>) -> Option<Box<Self>> {
        if prolog.is_empty() && epilog.is_empty() {
            return None;
        }
        Some(Box::new(Self { prolog, epilog }))
    }
}

impl Node {
    /// The element, if it is one.
    pub fn as_element(&self) -> Option<&AnyElement> {
        match self {
            Self::Element(element) => Some(element),
            _ => None,
        }
    }

    pub(crate) fn as_element_mut(&mut self) -> Option<&mut AnyElement> {
        match self {
            Self::Element(element) => Some(element),
            _ => None,
        }
    }

    /// The text, if it is text.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn is_layout(&self) -> bool {
        self.as_text().is_some_and(is_layout)
    }

    /// Whether it is text that says more than where a line starts.
    pub(crate) fn is_real_text(&self) -> bool {
        self.as_text().is_some_and(|text| !is_layout(text))
    }
}

/// Whether a text is only white space around a line break.
pub(crate) fn is_layout(text: &str) -> bool {
    text.trim_ascii().is_empty() && text.contains('\n')
}

impl From<AnyElement> for Node {
    fn from(element: AnyElement) -> Self {
        Self::Element(element)
    }
}

/// An element as a tree of names and text.
///
/// It holds open content, and whole documents of schemas that were loaded at run time. As a
/// [`Document`](crate::Document) it is validated when read and when written, like any other.
/// Values of a known type are read into their canonical spelling. It implements `Drop`, so move a
/// field out with [`std::mem::take`].
///
/// ```
/// use fdt_runtime::{AnyElement, Document};
///
/// let xml = r#"<CommunicationData xmlns="x-schema:FDTDataTypesSchema.xml" byteArray="0a"/>"#;
/// assert_eq!(AnyElement::from_xml(xml)?.attribute("byteArray"), Some("0A"));
/// # Ok::<(), fdt_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct AnyElement {
    /// Its name.
    pub name: Name,
    /// Its attributes, without namespace declarations. Their order does not count in comparisons.
    pub attributes: Vec<AnyAttribute>,
    /// Its children and text, in order.
    pub children: Vec<Node>,
    pub(crate) value_prefixes: ValuePrefixes,
    pub(crate) outside: Option<Box<Outside>>,
    pub(crate) schema: ReadWith,
}

/// The schema that declared an element when it was read. It does not count in comparisons.
#[derive(Clone, Default)]
pub(crate) struct ReadWith(pub Option<Arc<Declarations>>);

impl fmt::Debug for ReadWith {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().map(|schema| &schema.origin.file_name).fmt(f)
    }
}

/// The namespace bindings that an element's values may use, as in `type="fdt:tag"`. They are a guess,
/// and so do not count in comparisons.
#[derive(Debug, Clone, Default)]
pub(crate) struct ValuePrefixes(pub Vec<ValuePrefix>);

#[derive(Clone)]
pub(crate) struct ValuePrefix {
    /// It is empty for the default namespace.
    pub prefix: String,
    pub namespace: Arc<str>,
}

impl fmt::Debug for ValuePrefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (&self.prefix, &self.namespace).fmt(f)
    }
}

impl ValuePrefixes {
    /// A constant, so that all compare equal.
    fn comparison_key(&self) -> u8 {
        0
    }
}

compare_by_key!(ValuePrefixes);

impl AnyElement {
    fn comparison_key(&self) -> ElementKey<'_> {
        ElementKey {
            name: &self.name,
            attributes: BorrowedAttributes(&self.attributes),
            children: &self.children,
            outside: &self.outside,
        }
    }
}

/// What counts when elements are compared, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct ElementKey<'e> {
    name: &'e Name,
    attributes: BorrowedAttributes<'e>,
    children: &'e [Node],
    outside: &'e Option<Box<Outside>>,
}

compare_by_key!(AnyElement);

impl AnyElement {
    /// An empty element.
    pub fn new(name: impl Into<Name>) -> Self {
        Self {
            name: name.into(),
            attributes: Vec::new(),
            children: Vec::new(),
            value_prefixes: ValuePrefixes::default(),
            outside: None,
            schema: ReadWith::default(),
        }
    }

    /// Adds an attribute.
    #[must_use]
    pub fn with_attribute(mut self, name: impl Into<Name>, value: impl Into<String>) -> Self {
        self.attributes.push(AnyAttribute::new(name, value));
        self
    }

    /// Adds a child at the end.
    #[must_use]
    pub fn with_child(mut self, child: impl Into<Node>) -> Self {
        self.children.push(child.into());
        self
    }

    /// The value of the first attribute with this local name, in any namespace.
    pub fn attribute(&self, local_name: &str) -> Option<&str> {
        find_attribute(&self.attributes, local_name)
    }

    /// The children that are elements.
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        self.children.iter().filter_map(Node::as_element)
    }

    /// The comments and processing instructions before it. They are written only before a root.
    pub fn prolog(&self) -> &[Node] {
        self.outside.as_ref().map_or(&[], |outside| &outside.prolog)
    }

    /// The comments and processing instructions after it. They are written only after a root.
    pub fn epilog(&self) -> &[Node] {
        self.outside.as_ref().map_or(&[], |outside| &outside.epilog)
    }

    /// Replaces the [`prolog`](Self::prolog) and the [`epilog`](Self::epilog).
    pub fn set_prolog_and_epilog(&mut self, prolog: Vec<Node>, epilog: Vec<Node>) {
        self.outside = Outside::boxed(prolog, epilog);
    }

    /// Whether the schema that it was read with has an element of this name.
    #[doc(hidden)]
    pub fn has_sibling_type(&self, name: &str) -> bool {
        self.schema.0.as_ref().is_some_and(|schema| schema.element_types.get(name).is_some())
    }

    /// The element and all below it, in no particular order.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &AnyElement> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let element = pending.pop()?;
            pending.extend(element.elements());
            Some(element)
        })
    }

    /// The text directly inside the element.
    pub fn text(&self) -> String {
        self.children.iter().filter_map(Node::as_text).collect()
    }
}

pub(crate) fn find_attribute<'a>(
    attributes: &'a [AnyAttribute],
    local_name: &str,
) -> Option<&'a str> {
    attributes
        .iter()
        .find(|attribute| attribute.name.local() == local_name)
        .map(|attribute| attribute.value.as_str())
}

/// What `xml:space` says, if it is among the attributes.
pub(crate) fn preserves_space(attributes: &[AnyAttribute]) -> Option<bool> {
    let is_xml_space = |name: &Name| name.local() == "space" && name.namespace() == XML_NAMESPACE;
    let attribute = attributes.iter().find(|attribute| is_xml_space(&attribute.name))?;
    Some(attribute.value.trim_ascii() == "preserve")
}

impl Clone for AnyElement {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            attributes: self.attributes.clone(),
            children: with_room(0, || self.children.clone()),
            value_prefixes: self.value_prefixes.clone(),
            outside: self.outside.clone(),
            schema: self.schema.clone(),
        }
    }
}

// The derived drop would recurse once a level.
impl Drop for AnyElement {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        while let Some(node) = pending.pop() {
            if let Node::Element(mut element) = node {
                pending.append(&mut element.children);
            }
        }
    }
}
