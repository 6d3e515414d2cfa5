use std::fmt;

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::files::stem;

use crate::binding::{Reader, Root, Schemas};
use crate::xml::{Input, TreeWriter};
use crate::{AnyAttribute, AnyElement, Element, Name, Node, Options, Parsed, Result, any};

/// What an element holds beyond its fields: open content, the text of mixed content, inline
/// schemas, and whatever lenient mode or a reconstructed schema let through.
///
/// It is written back after as many declared children as came before it, so it does not move with
/// a child that is added or removed. What is added goes after all of them.
///
/// It also holds the members that a reconstruction declared after the element's type was released.
/// Those have typed accessors on that type, and are written where the schema puts them.
///
/// ```
/// use fdt_runtime::base::{modbus_address::ModbusSerial, parameter::UserDefinedBus};
///
/// let mut bus = UserDefinedBus::new();
/// bus.extra.set(&ModbusSerial::new(17))?;
/// assert_eq!(bus.extra.get::<ModbusSerial>()?.map(|serial| serial.slave_address), Some(17));
/// # Ok::<(), fdt_runtime::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Extra(Option<Box<Kept>>);

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Kept {
    pub attributes: any::Unordered<Vec<AnyAttribute>>,
    pub value_prefixes: any::ValuePrefixes,
    /// Each with the number of declared children before it, or [`AT_END`].
    pub nodes: Vec<(usize, Node)>,
    /// Where the declared children came in another order than the fields': for each in document
    /// order, its index in field order.
    pub order: Vec<usize>,
    pub outside: Option<Box<any::Outside>>,
}

pub(crate) const AT_END: usize = usize::MAX;

impl Extra {
    /// Whether there is nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Drops everything.
    pub fn clear(&mut self) {
        self.0 = None;
    }

    /// The attributes that have no field.
    pub fn attributes(&self) -> &[AnyAttribute] {
        self.0.as_ref().map_or(&[], |kept| &kept.attributes.0)
    }

    /// The value of the first attribute with this local name, in any namespace.
    pub fn attribute(&self, local_name: &str) -> Option<&str> {
        any::find_attribute(self.attributes(), local_name)
    }

    /// Adds an attribute, or replaces its value.
    pub fn set_attribute(&mut self, name: impl Into<Name>, value: impl Into<String>) {
        let new = AnyAttribute::new(name, value);
        let attributes = &mut self.kept_mut().attributes.0;
        match attributes.iter_mut().find(|old| old.name == new.name) {
            Some(old) => *old = new,
            None => attributes.push(new),
        }
    }

    /// Keeps only the attributes that pass the test.
    pub fn retain_attributes(&mut self, keep: impl FnMut(&AnyAttribute) -> bool) {
        self.kept_mut().attributes.0.retain(keep);
        self.shrink();
    }

    /// The elements, text and comments that have no field, in document order.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.0.iter().flat_map(|kept| &kept.nodes).map(|(_, node)| node)
    }

    /// The elements among the [`nodes`](Self::nodes).
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        self.nodes().filter_map(Node::as_element)
    }

    /// All text among the [`nodes`](Self::nodes).
    pub fn text(&self) -> String {
        self.nodes().filter_map(Node::as_text).collect()
    }

    /// Adds an element or text at the end.
    pub fn push_node(&mut self, node: impl Into<Node>) {
        self.insert(AT_END, node.into());
    }

    /// Keeps only the nodes that pass the test.
    pub fn retain_nodes(&mut self, mut keep: impl FnMut(&Node) -> bool) {
        self.kept_mut().nodes.retain(|(_, node)| keep(node));
        self.shrink();
    }

    /// The comments and processing instructions before the element, such as `xml-stylesheet`. They
    /// are read with [`Options::keep_comments`], and written only before a root.
    pub fn prolog(&self) -> &[Node] {
        self.outside().map_or(&[], |outside| &outside.prolog)
    }

    /// The same after the element.
    pub fn epilog(&self) -> &[Node] {
        self.outside().map_or(&[], |outside| &outside.epilog)
    }

    /// Replaces the [`prolog`](Self::prolog) and the [`epilog`](Self::epilog).
    pub fn set_prolog_and_epilog(&mut self, prolog: Vec<Node>, epilog: Vec<Node>) {
        self.kept_mut().outside = any::Outside::boxed(prolog, epilog);
        self.shrink();
    }

    fn outside(&self) -> Option<&any::Outside> {
        self.kept()?.outside.as_deref()
    }

    /// The first element of type `T`, also if an inline schema of the same name declared it.
    pub fn get<T: Element>(&self) -> Result<Option<T>> {
        self.elements().find(|element| is_of_type::<T>(element)).map(to_typed).transpose()
    }

    /// All elements of type `T`, as [`get`](Self::get) finds them.
    pub fn get_all<T: Element>(&self) -> Result<Vec<T>> {
        self.elements().filter(|element| is_of_type::<T>(element)).map(to_typed).collect()
    }

    /// Adds a typed element at the end. It gets the prefix that its schema's elements have here
    /// already, or else the conventional one.
    pub fn push<T: Element>(&mut self, element: &T) -> Result<()> {
        self.push_node(self.prefixed(element)?);
        Ok(())
    }

    /// Replaces all elements of type `T` with this one, which gets its prefix in the same way.
    pub fn set<T: Element>(&mut self, element: &T) -> Result<()> {
        let tree = self.prefixed(element)?;
        self.retain_nodes(|node| !node.as_element().is_some_and(is_of_type::<T>));
        self.push_node(tree);
        Ok(())
    }

    fn prefixed<T: Element>(&self, element: &T) -> Result<AnyElement> {
        let mut tree = to_tree(element)?;
        let namespace = tree.name.namespace().to_owned();
        let sibling = self.elements().find(|known| known.name.namespace() == namespace);
        let prefix = sibling.map_or_else(
            || T::TYPE.schema.conventional_prefix(),
            |known| Ok(known.name.prefix()),
        )?;
        let mut pending = vec![&mut tree];
        while let Some(element) = pending.pop() {
            if element.name.prefix().is_empty() && element.name.namespace() == namespace {
                element.name.set_prefix(prefix);
            }
            pending.extend(element.children.iter_mut().filter_map(Node::as_element_mut));
        }
        Ok(tree)
    }

    #[inline]
    pub(crate) fn kept(&self) -> Option<&Kept> {
        self.0.as_deref()
    }

    pub(crate) fn kept_mut(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }

    pub(crate) fn insert(&mut self, position: usize, node: Node) {
        if node.as_text() == Some("") {
            return;
        }
        let nodes = &mut self.kept_mut().nodes;
        match (nodes.last_mut(), node) {
            (Some((at, Node::Text(text))), Node::Text(more)) if *at == position => {
                text.push_str(&more)
            }
            (_, node) => nodes.push((position, node)),
        }
    }

    /// Ends reading, after this many declared children.
    #[cold]
    pub(crate) fn settle(&mut self, children: usize, preserves_space: bool) {
        if !preserves_space && self.nodes().all(|node| node.as_text().is_none() || node.is_layout())
        {
            self.retain_nodes(|node| !node.is_layout());
        }
        for (position, _) in self.0.iter_mut().flat_map(|kept| &mut kept.nodes) {
            if *position == children {
                *position = AT_END;
            }
        }
    }

    pub(crate) fn shrink(&mut self) {
        self.0.take_if(|kept| **kept == Kept::default());
    }
}

/// As XML without its namespace declarations: `Extra(note="a" <fdt:StringData string="COM1"/>)`.
impl fmt::Debug for Extra {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(kept) = self.kept() else { return f.write_str("Extra") };
        let nodes = self.prolog().iter().chain(self.nodes()).chain(self.epilog());
        let order = (!kept.order.is_empty()).then(|| format!("order {:?}", kept.order));
        let parts =
            self.attributes().iter().map(shown_attribute).chain(nodes.map(shown)).chain(order);
        write!(f, "Extra({})", parts.collect::<Vec<_>>().join(" "))
    }
}

fn shown_attribute(attribute: &AnyAttribute) -> String {
    format!("{}={:?}", attribute.name, attribute.value)
}

fn shown(node: &Node) -> String {
    let element = match node {
        Node::Element(element) => element,
        Node::Text(text) => return format!("{text:?}"),
        other => return format!("{other:?}"),
    };
    let attributes: String =
        element.attributes.iter().map(|own| format!(" {}", shown_attribute(own))).collect();
    let content: String =
        crate::stack::with_room(0, || element.children.iter().map(shown).collect());
    match &element.name {
        name if content.is_empty() => format!("<{name}{attributes}/>"),
        name => format!("<{name}{attributes}>{content}</{name}>"),
    }
}

pub(crate) fn is_of_type<T: Element>(element: &AnyElement) -> bool {
    let Ok((schema, declaration)) = T::TYPE.resolve() else { return false };
    let Some(reference) = schema_reference(element.name.namespace()) else { return false };
    let names_schema = |name: &str| {
        let known = [schema.file_name(), stem(schema.file_name())];
        known
            .iter()
            .copied()
            .chain(schema.declarations.name.as_deref())
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    let name = last_segment(reference).trim_start_matches('#');
    element.name.local() == declaration.name && (names_schema(name) || names_schema(stem(name)))
}

/// The enclosing document decides what is acceptable, and holds the ids.
fn fragment_options() -> Options {
    Options { is_fragment: true, ..Options::new().lenient(true).keep_comments(true) }
}

pub(crate) fn to_typed<T: Element>(element: &AnyElement) -> Result<T> {
    let options = fragment_options();
    let mut xml = String::new();
    TreeWriter::new(&mut xml, &options).element(element, 0, false)?;
    let read = Reader::read_with(
        Input::from_text(&xml),
        Schemas::Forced(T::TYPE),
        &options,
        &Box::<T>::read_root,
    );
    read.map_err(|error| error.edit(|d| d.position = None)).map(Parsed::into_value)
}

pub(crate) fn to_tree<T: Element>(element: &T) -> Result<AnyElement> {
    let options = fragment_options();
    let xml = element.to_xml_with(&options)?;
    Ok(Reader::read_with(Input::from_text(&xml), T::SCHEMAS, &options, &AnyElement::read_root)?
        .value)
}
