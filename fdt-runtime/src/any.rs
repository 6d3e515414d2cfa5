//! XML that has no generated type.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::binding::{Reader, Root, Schemas};
use crate::{Options, Result, xml};

/// Implements equality, order and hashing through a key.
macro_rules! compare_by {
    ([$($generics:tt)*] $type:ty, |$value:ident| $key:expr) => {
        impl<$($generics)*> PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                ({ let $value = self; $key }) == ({ let $value = other; $key })
            }
        }

        impl<$($generics)*> Eq for $type {}

        impl<$($generics)*> PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl<$($generics)*> Ord for $type {
            fn cmp(&self, other: &Self) -> Ordering {
                Ord::cmp(&{ let $value = self; $key }, &{ let $value = other; $key })
            }
        }

        impl<$($generics)*> Hash for $type {
            fn hash<H: Hasher>(&self, state: &mut H) {
                let $value = self;
                $key.hash(state);
            }
        }
    };
}

/// The name of an element or attribute. The prefix is only a preference for writing, and does
/// not count in comparisons.
#[derive(Debug, Clone)]
pub struct Name {
    namespace: Arc<str>,
    prefix: Box<str>,
    local: Box<str>,
}

impl Name {
    /// A name such as `local` or `prefix:local`. The empty namespace is none.
    pub fn new(namespace: impl Into<Arc<str>>, name: &str) -> Self {
        let (prefix, local) = fdt_xdr::text::split_name(name);
        Self { namespace: namespace.into(), prefix: prefix.into(), local: local.into() }
    }

    /// The namespace name, or the empty string.
    pub fn namespace(&self) -> &str {
        &self.namespace
    }

    /// The prefix, or the empty string.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    /// The name without its prefix.
    pub fn local(&self) -> &str {
        &self.local
    }

    pub(crate) fn set_prefix(&mut self, prefix: &str) {
        self.prefix = prefix.into();
    }

    fn identity(&self) -> (&str, &str) {
        (&self.local, &self.namespace)
    }
}

/// A name in no namespace.
impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self::new("", name)
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&fdt_xdr::text::join_name(&self.prefix, &self.local))
    }
}

compare_by!([] Name, |name| name.identity());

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
pub(crate) struct Unordered<T>(pub T);

impl<T: AsRef<[AnyAttribute]>> Unordered<T> {
    fn sorted(&self) -> Vec<&AnyAttribute> {
        let mut attributes: Vec<_> = self.0.as_ref().iter().collect();
        attributes.sort();
        attributes
    }
}

compare_by!([T: AsRef<[AnyAttribute]>] Unordered<T>, |attributes| attributes.sorted());

/// A child of an element.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Node {
    /// An element.
    Element(AnyElement),
    /// Text, without escapes.
    Text(String),
    /// What stands between `<!--` and `-->`. See [`Options::keep_comments`].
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
    pub fn boxed(prolog: Vec<Node>, epilog: Vec<Node>) -> Option<Box<Self>> {
        (!prolog.is_empty() || !epilog.is_empty()).then(|| Box::new(Self { prolog, epilog }))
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
        if let Self::Element(element) = self { Some(element) } else { None }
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
pub(crate) struct ReadWith(pub Option<Arc<fdt_xdr::declarations::Declarations>>);

impl std::fmt::Debug for ReadWith {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.as_ref().map(|schema| &schema.origin.file_name).fmt(f)
    }
}

compare_by!([] AnyElement, |element| (&element.name, Unordered(&element.attributes), &element.children, &element.outside));

/// The namespace bindings that values may use, as in `type="fdt:tag"`. The empty prefix is the
/// default namespace. They are a guess, and so do not count in comparisons.
#[derive(Debug, Clone, Default)]
pub(crate) struct ValuePrefixes(pub Vec<(String, Arc<str>)>);

compare_by!([] ValuePrefixes, |_prefixes| 0);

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

    /// The same after it.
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
            pending.pop().inspect(|element| pending.extend(element.elements()))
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
    let is_space = |a: &&AnyAttribute| a.name.identity() == ("space", xml::XML_NAMESPACE);
    attributes.iter().find(is_space).map(|attribute| attribute.value.trim_ascii() == "preserve")
}

impl Clone for AnyElement {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            attributes: self.attributes.clone(),
            children: crate::stack::with_room(0, || self.children.clone()),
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

impl Root for AnyElement {
    const SCHEMAS: Schemas = Schemas::Any(&crate::generated::BUNDLE);

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        reader.tree()
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        write_tree(self, Self::SCHEMAS, options)
    }
}

/// Writes a tree as a document, and validates what it wrote.
pub fn write_tree(root: &AnyElement, schemas: Schemas, options: &Options) -> Result<String> {
    let mut xml = String::from(xml::DECLARATION);
    xml::push_outside(&mut xml, root.prolog(), options)?;
    xml::TreeWriter::new(&mut xml, options).element(root, 0, options.indent > 0)?;
    xml::push_outside(&mut xml, root.epilog(), options)?;
    schemas.check_written(&xml, options)?;
    Ok(xml)
}
