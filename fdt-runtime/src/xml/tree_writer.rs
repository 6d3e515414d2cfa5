//! Writes [`AnyElement`]s, declaring the namespaces that they need.

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::text::{is_ncname, join_name};

use super::limits::{too_deep, too_large};
use super::name::{Name, check_name};
use super::namespaces::XML_NAMESPACE;
use super::output::{Layout, push_attribute_value, push_line, push_remark, push_text};
use super::tree::{AnyAttribute, AnyElement, Node, ValuePrefix, ValuePrefixes, preserves_space};
use crate::{Code, Error, Result};

/// The most bindings that are declared on the top element. Any others are declared where they are used.
const MAX_BINDINGS_AT_TOP: usize = 32;

pub(crate) struct TreeWriter<'a> {
    out: &'a mut String,
    layout: Layout,
    /// The prefixes in scope, the innermost last.
    bindings: Vec<Binding>,
    /// How many of them were declared around the tree, by whoever wrote its ancestors.
    assumed_bindings: usize,
}

struct Binding {
    prefix: String,
    namespace: String,
}

/// An element whose start tag has been written, and whose end tag has not.
struct Unfinished<'e> {
    /// With the prefix that it was written with.
    name: String,
    remaining_children: std::slice::Iter<'e, Node>,
    first_binding: usize,
    indents_children: bool,
}

impl<'a> TreeWriter<'a> {
    pub fn new(out: &'a mut String, layout: Layout) -> Self {
        let mut writer = Self { out, layout, bindings: Vec::new(), assumed_bindings: 0 };
        writer.bind("", "");
        writer.bind("xml", XML_NAMESPACE);
        writer
    }

    /// Notes a declaration that an enclosing element has made.
    pub fn assume(&mut self, prefix: &str, namespace: &str) {
        self.bind(prefix, namespace);
        self.assumed_bindings = self.bindings.len();
    }

    /// Notes that an enclosing element has declared a default namespace that is not known.
    pub fn forget_default(&mut self) {
        self.bindings.retain(|binding| !binding.prefix.is_empty());
    }

    /// Writes a node that has `depth` ancestors. Text is never indented.
    pub fn node(&mut self, node: &Node, depth: usize, is_indented: bool) -> Result<()> {
        match node {
            Node::Element(element) => self.element(element, depth, is_indented),
            Node::Text(text) => push_text(self.out, text),
            Node::Comment(_) | Node::ProcessingInstruction { .. } => {
                if is_indented {
                    self.start_line(depth);
                }
                push_remark(self.out, node)
            }
        }
    }

    /// Writes an element without line breaks, as if it had no ancestors.
    pub fn fragment(&mut self, element: &AnyElement) -> Result<()> {
        let is_indented = false;
        self.element(element, 0, is_indented)
    }

    /// Writes an element that has `depth` ancestors, on a line of its own if it is indented.
    pub fn element(&mut self, element: &AnyElement, depth: usize, is_indented: bool) -> Result<()> {
        let mut unfinished = Vec::new();
        self.write_tree(element, depth, is_indented, &mut unfinished).map_err(|error| {
            let path: String =
                unfinished.iter().flat_map(|ancestor| ["/", &ancestor.name]).collect();
            error.edit(|diagnostic| diagnostic.path.insert_str(0, &path))
        })
    }

    /// It does not recurse, since a tree may be deep. After an error, `unfinished` is the way to it.
    fn write_tree<'e>(
        &mut self,
        top: &'e AnyElement,
        top_depth: usize,
        is_indented: bool,
        unfinished: &mut Vec<Unfinished<'e>>,
    ) -> Result<()> {
        self.start_element(top, top_depth, is_indented, unfinished)?;
        loop {
            let child_depth = top_depth + unfinished.len();
            let Some(parent) = unfinished.last_mut() else { return Ok(()) };
            let is_indented = parent.indents_children;
            match parent.remaining_children.next() {
                Some(Node::Element(child)) => {
                    self.start_element(child, child_depth, is_indented, unfinished)?;
                }
                Some(other) => self.node(other, child_depth, is_indented)?,
                None => {
                    self.end_element(parent, child_depth - 1);
                    unfinished.pop();
                }
            }
        }
    }

    /// Writes a start tag. An element with children is left on `unfinished`.
    fn start_element<'e>(
        &mut self,
        element: &'e AnyElement,
        depth: usize,
        is_indented: bool,
        unfinished: &mut Vec<Unfinished<'e>>,
    ) -> Result<()> {
        if depth >= self.layout.max_depth {
            return Err(Error::new(Code::LimitExceeded, too_deep(self.layout.max_depth)));
        }
        check_name(&element.name)?;
        if is_indented {
            self.start_line(depth);
        }

        let prefix = self.prefix_of(element);
        let name = join_name(&prefix, element.name.local());
        self.out.extend(["<", &name]);
        let is_top = unfinished.is_empty();
        let first_binding = self.bindings.len();
        unfinished.push(Unfinished {
            name,
            remaining_children: element.children.iter(),
            first_binding,
            indents_children: is_indented && can_indent_children(element),
        });

        self.declare_needs_of(element, &prefix)?;
        if is_top {
            self.declare_prefixes_below(element)?;
        }
        self.attributes(&element.attributes, &element.value_prefixes)?;

        if element.children.is_empty() {
            unfinished.pop();
            self.bindings.truncate(first_binding);
            self.out.push('/');
        }
        self.out.push('>');
        Ok(())
    }

    fn end_element(&mut self, element: &Unfinished<'_>, depth: usize) {
        if element.indents_children {
            self.start_line(depth);
        }
        self.out.extend(["</", &element.name, ">"]);
        self.bindings.truncate(element.first_binding);
    }

    fn start_line(&mut self, depth: usize) {
        push_line(self.out, depth * self.layout.indent);
    }

    /// Adds attributes to the start tag being written. No prefix that is in scope is bound anew.
    pub fn attributes(
        &mut self,
        attributes: &[AnyAttribute],
        value_prefixes: &ValuePrefixes,
    ) -> Result<()> {
        // Every tag may declare a long namespace again, so the output can outgrow its source.
        if self.out.len() > self.layout.max_size {
            return Err(Error::new(Code::LimitExceeded, too_large(self.layout.max_size)));
        }
        for ValuePrefix { prefix, namespace } in &value_prefixes.0 {
            if self.namespace_of(prefix).is_none() {
                self.declare(prefix, namespace)?;
            }
        }
        for AnyAttribute { name, value } in attributes {
            check_name(name)?;
            let prefix = self.declare_attribute_prefix(name)?;
            self.push_attribute(&join_name(&prefix, name.local()), value)?;
        }
        Ok(())
    }

    fn push_attribute(&mut self, name: &str, value: &str) -> Result<()> {
        self.out.extend([" ", name, "=\""]);
        push_attribute_value(self.out, value)
            .map_err(|error| error.edit(|diagnostic| diagnostic.path = format!("/@{name}")))?;
        self.out.push('"');
        Ok(())
    }

    /// Chooses the prefix of an attribute, and declares it if need be.
    fn declare_attribute_prefix(&mut self, name: &Name) -> Result<String> {
        let namespace = name.namespace();
        if namespace == XML_NAMESPACE {
            return Ok("xml".into());
        }
        if namespace.is_empty() {
            if name.local() == "xmlns" {
                let message = "`xmlns` is no attribute; give the element's name a namespace";
                return Err(Error::new(Code::MalformedXml, message));
            }
            return Ok(String::new());
        }
        // An attribute without a prefix would be in no namespace.
        let prefix = first_usable_prefix(name.prefix(), |prefix| {
            !prefix.is_empty() && self.namespace_of(prefix).is_none_or(|bound| bound == namespace)
        });
        self.declare(&prefix, namespace)?;
        Ok(prefix)
    }

    /// Chooses the prefix of an element.
    fn prefix_of(&self, element: &AnyElement) -> String {
        let namespace = element.name.namespace();
        let mut preferred = element.name.prefix();
        // FDT software looks names up with their prefixes, so a name without one gets the prefix that
        // its schema has in the enclosing document.
        if preferred.is_empty() {
            let assumed = &self.bindings[..self.assumed_bindings];
            if let Some(binding) = assumed.iter().find(|binding| binding.namespace == namespace) {
                preferred = &binding.prefix;
            }
        }
        if namespace.is_empty() {
            return preferred.to_owned();
        }
        // The element's values may need a prefix for another namespace.
        first_usable_prefix(preferred, |prefix| {
            let mut used_by_values = element.value_prefixes.0.iter();
            used_by_values.all(|used| used.prefix != prefix || *used.namespace == *namespace)
        })
    }

    /// Declares the prefixes of an element's name and of its values.
    fn declare_needs_of(&mut self, element: &AnyElement, name_prefix: &str) -> Result<()> {
        let first_binding = self.bindings.len();
        self.declare(name_prefix, element.name.namespace())?;
        for ValuePrefix { prefix, namespace } in &element.value_prefixes.0 {
            if prefix != name_prefix {
                self.declare(prefix, namespace)?;
            }
        }
        if element.name.local() == "Schema" && is_xdr_namespace(element.name.namespace()) {
            self.declare_imports_of(element, first_binding)?;
        }
        Ok(())
    }

    /// Microsoft's validator loads only the imports that a `Schema` element itself declares, so they
    /// are declared even if they are in scope already.
    fn declare_imports_of(&mut self, schema: &AnyElement, first_binding: usize) -> Result<()> {
        for element in schema.descendants() {
            for ValuePrefix { prefix, namespace } in &element.value_prefixes.0 {
                let is_import = !prefix.is_empty() && schema_reference(namespace).is_some();
                let declared_here = &self.bindings[first_binding..];
                if is_import && declared_here.iter().all(|binding| binding.prefix != *prefix) {
                    self.push_declaration(prefix, namespace)?;
                }
            }
        }
        Ok(())
    }

    /// Declares the prefixes of a whole tree once at its top, as FDT documents do.
    fn declare_prefixes_below(&mut self, top: &AnyElement) -> Result<()> {
        for element in top.descendants() {
            let attribute_names = element.attributes.iter().map(|attribute| &attribute.name);
            for name in attribute_names.chain([&element.name]) {
                if can_be_declared_at_top(name)
                    && self.namespace_of(name.prefix()).is_none()
                    && self.bindings.len() < MAX_BINDINGS_AT_TOP
                {
                    self.push_declaration(name.prefix(), name.namespace())?;
                }
            }
        }
        Ok(())
    }

    /// Declares a prefix, unless it has this meaning already.
    fn declare(&mut self, prefix: &str, namespace: &str) -> Result<()> {
        if self.namespace_of(prefix) == Some(namespace) {
            return Ok(());
        }
        self.push_declaration(prefix, namespace)
    }

    fn push_declaration(&mut self, prefix: &str, namespace: &str) -> Result<()> {
        self.bind(prefix, namespace);
        let name = if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") };
        self.push_attribute(&name, namespace)
    }

    fn bind(&mut self, prefix: &str, namespace: &str) {
        self.bindings.push(Binding { prefix: prefix.into(), namespace: namespace.into() });
    }

    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        let binding = self.bindings.iter().rfind(|binding| binding.prefix == prefix)?;
        Some(&binding.namespace)
    }
}

/// The preferred prefix if it is usable, and else the first usable one of `ns1`, `ns2` and so on.
fn first_usable_prefix(preferred: &str, is_usable: impl Fn(&str) -> bool) -> String {
    let mut prefix = preferred.to_owned();
    let mut number = 0;
    while !is_usable(&prefix) {
        number += 1;
        prefix = format!("ns{number}");
    }
    prefix
}

fn can_be_declared_at_top(name: &Name) -> bool {
    // An inline schema's namespace must not be declared before that schema.
    let is_inline =
        schema_reference(name.namespace()).is_some_and(|reference| reference.starts_with('#'));
    !is_inline && !name.namespace().is_empty() && is_ncname(name.prefix())
}

/// Whether line breaks between the children would change nothing.
fn can_indent_children(element: &AnyElement) -> bool {
    // In mixed or open content, Microsoft's validator refuses white space inside a schema.
    !is_xdr_namespace(element.name.namespace())
        && preserves_space(&element.attributes) != Some(true)
        && element.children.iter().all(|child| child.as_text().is_none())
        && element.elements().next().is_some()
}
