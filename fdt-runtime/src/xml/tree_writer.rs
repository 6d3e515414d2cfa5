//! Writes [`AnyElement`]s, declaring the namespaces that they need.

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::text::{find_illegal_char, is_ncname, join_name, push_escaped, quoted};

use super::{MAX_DEPTH_IN_MEMORY, XML_NAMESPACE, markup};
use crate::any::{ValuePrefixes, preserves_space};
use crate::words::{below, each};
use crate::{AnyAttribute, AnyElement, Code, Error, Name, Node, Options, Result};

/// Appends text with escapes, unless XML cannot hold it.
#[inline(always)]
pub(crate) fn push_checked(out: &mut String, text: &str, in_attribute: bool) -> Result<()> {
    if is_plain(text.as_bytes()) {
        out.push_str(text);
        return Ok(());
    }
    push_special(out, text, in_attribute)
}

/// `"` and `&` differ in one bit, and so do `<` and `>`. 0xEF starts U+FFFE and U+FFFF.
#[inline(always)]
fn is_plain(bytes: &[u8]) -> bool {
    #[inline(always)]
    fn specials(word: u64) -> u64 {
        below(word, b' ')
            | below((word | each(4)) ^ each(b'&'), 1)
            | below((word | each(2)) ^ each(b'>'), 1)
            | below(word ^ each(0xEF), 1)
    }
    let Some(last) = bytes.last_chunk() else {
        return specials(bytes.iter().fold(each(b' '), |word, &byte| word << 8 | u64::from(byte)))
            == 0;
    };
    if bytes.len() > 32 {
        // Branch-free, so that the compiler vectorises it.
        let is_special = |b: u8| (b < b' ') | (b | 4 == b'&') | (b | 2 == b'>') | (b == 0xEF);
        return !bytes.iter().fold(false, |any, &byte| any | is_special(byte));
    }
    // The last word overlaps the one before it.
    let mut found = specials(u64::from_le_bytes(*last));
    for word in bytes[..bytes.len() - 1].as_chunks().0 {
        found |= specials(u64::from_le_bytes(*word));
    }
    found == 0
}

#[cold]
fn push_special(out: &mut String, text: &str, in_attribute: bool) -> Result<()> {
    if let Some((_, illegal)) = find_illegal_char(text) {
        let message = format!(
            "{} has the character U+{:04X}, which XML cannot hold",
            quoted(text),
            u32::from(illegal)
        );
        return Err(Error::new(Code::InvalidValue, message));
    } else {
        push_escaped(out, text, in_attribute);
    }
    Ok(())
}

/// Starts a new line with this many blanks.
#[inline]
pub(crate) fn push_line(out: &mut String, blanks: usize) {
    const LINE: &str = "\n                               ";
    // A fixed length is copied without a call.
    let start = out.len();
    out.push_str(LINE);
    match blanks.checked_sub(LINE.len() - 1) {
        Some(more) => out.extend(std::iter::repeat_n(' ', more)),
        None => out.truncate(start + 1 + blanks),
    }
}

pub(crate) struct TreeWriter<'a> {
    out: &'a mut String,
    options: &'a Options,
    /// Prefixes and their namespaces, innermost last.
    scope: Vec<(String, String)>,
    /// How many of them enclosing elements have declared.
    assumed: usize,
}

/// An element whose children are being written.
struct Open<'e> {
    name: String,
    children: std::slice::Iter<'e, Node>,
    scope: usize,
    indented: bool,
}

impl<'a> TreeWriter<'a> {
    pub fn new(out: &'a mut String, options: &'a Options) -> Self {
        Self {
            out,
            options,
            scope: vec![(String::new(), String::new()), ("xml".into(), XML_NAMESPACE.into())],
            assumed: 0,
        }
    }

    /// Notes a declaration that an enclosing element has made.
    pub fn assume(&mut self, prefix: &str, namespace: &str) {
        self.bind(prefix, namespace);
        self.assumed = self.scope.len();
    }

    /// Notes that an enclosing element has declared a default namespace that is not known.
    pub fn forget_default(&mut self) {
        self.scope.retain(|(prefix, _)| !prefix.is_empty());
    }

    fn bind(&mut self, prefix: &str, namespace: &str) {
        self.scope.push((prefix.into(), namespace.into()));
    }

    fn bound(&self, prefix: &str) -> Option<&str> {
        self.scope
            .iter()
            .rfind(|(known, _)| known == prefix)
            .map(|(_, namespace)| namespace.as_str())
    }

    fn declare(&mut self, prefix: &str, namespace: &str) -> Result<()> {
        if self.bound(prefix) != Some(namespace) {
            self.bind(prefix, namespace);
            self.push_attribute(
                &if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") },
                namespace,
            )?;
        }
        Ok(())
    }

    /// Declares prefixes once at the top, as FDT documents do.
    fn declare_prefixes_of(&mut self, top: &AnyElement) -> Result<()> {
        const ENOUGH: usize = 32;
        for element in top.descendants() {
            for name in
                element.attributes.iter().map(|attribute| &attribute.name).chain([&element.name])
            {
                // An inline schema's namespace must not be declared before that schema.
                let is_inline = schema_reference(name.namespace())
                    .is_some_and(|reference| reference.starts_with('#'));
                if !is_inline
                    && !name.namespace().is_empty()
                    && is_ncname(name.prefix())
                    && self.bound(name.prefix()).is_none()
                    && self.scope.len() < ENOUGH
                {
                    self.declare(name.prefix(), name.namespace())?;
                }
            }
        }
        Ok(())
    }

    /// Microsoft's validator loads only the imports that a `Schema` element itself declares.
    fn declare_imports_of(&mut self, schema: &AnyElement, own_scope: usize) -> Result<()> {
        for (prefix, namespace) in
            schema.descendants().flat_map(|element| &element.value_prefixes.0)
        {
            if schema_reference(namespace).is_some()
                && !prefix.is_empty()
                && self.scope[own_scope..].iter().all(|(known, _)| known != prefix)
            {
                self.bind(prefix, namespace);
                self.push_attribute(&format!("xmlns:{prefix}"), namespace)?;
            }
        }
        Ok(())
    }

    fn push_attribute(&mut self, name: &str, value: &str) -> Result<()> {
        self.out.extend([" ", name, "=\""]);
        push_checked(self.out, value, true)
            .map_err(|error| error.edit(|d| d.path = format!("/@{name}")))?;
        self.out.push('"');
        Ok(())
    }

    /// Adds attributes to the open start tag. No prefix that is in scope is bound anew.
    pub fn attributes(&mut self, attributes: &[AnyAttribute], used: &ValuePrefixes) -> Result<()> {
        // Every tag may declare a long namespace again, so the output can outgrow its source.
        let limits = &self.options.limits;
        if self.out.len() > limits.document_size {
            return Err(Error::new(Code::LimitExceeded, super::too_large(limits.document_size)));
        }
        for (prefix, namespace) in &used.0 {
            if self.bound(prefix).is_none() {
                self.declare(prefix, namespace)?;
            }
        }
        for AnyAttribute { name, value } in attributes {
            check_name(name)?;
            let mut prefix = name.prefix().to_owned();
            if name.namespace() == XML_NAMESPACE {
                prefix = "xml".into();
            } else if !name.namespace().is_empty() {
                let mut number = 0;
                while prefix.is_empty()
                    || self.bound(&prefix).is_some_and(|bound| bound != name.namespace())
                {
                    number += 1;
                    prefix = format!("ns{number}");
                }
                self.declare(&prefix, name.namespace())?;
            } else if name.local() == "xmlns" {
                return Err(Error::new(
                    Code::MalformedXml,
                    "`xmlns` is no attribute; give the element's name a namespace",
                ));
            }
            self.push_attribute(&join_name(&prefix, name.local()), value)?;
        }
        Ok(())
    }

    /// [`element`](Self::element), for a node of any kind.
    pub fn node(&mut self, node: &Node, depth: usize, indented: bool) -> Result<()> {
        match node {
            Node::Element(element) => self.element(element, depth, indented),
            Node::Text(text) => push_checked(self.out, text, false),
            remark => {
                if indented {
                    push_line(self.out, depth * self.options.indent);
                }
                markup::push_remark(self.out, remark)
            }
        }
    }

    /// Writes an element that has `depth` ancestors, on a line of its own if `indented`.
    pub fn element(&mut self, element: &AnyElement, depth: usize, indented: bool) -> Result<()> {
        let mut open = Vec::new();
        self.descend(element, depth, indented, &mut open).map_err(|error| {
            let path: String = open.iter().flat_map(|element| ["/", &element.name]).collect();
            error.edit(|diagnostic| diagnostic.path.insert_str(0, &path))
        })
    }

    fn descend<'e>(
        &mut self,
        root: &'e AnyElement,
        depth: usize,
        indented: bool,
        open: &mut Vec<Open<'e>>,
    ) -> Result<()> {
        self.start(root, depth, indented, open)?;
        while let Some(parent) = open.last_mut() {
            let indented = parent.indented;
            match parent.children.next() {
                Some(Node::Element(child)) => self.start(child, depth, indented, open)?,
                Some(other) => self.node(other, depth + open.len(), indented)?,
                None => {
                    let (name, scope) = (std::mem::take(&mut parent.name), parent.scope);
                    open.pop();
                    if indented {
                        push_line(self.out, (depth + open.len()) * self.options.indent);
                    }
                    self.out.extend(["</", &name, ">"]);
                    self.scope.truncate(scope);
                }
            }
        }
        Ok(())
    }

    /// Its own prefix, unless its values need that for another namespace. FDT software looks names
    /// up with their prefixes, so one without gets the prefix that its schema has here.
    fn prefix_of(&self, element: &AnyElement) -> String {
        let (own, namespace) = (element.name.prefix(), element.name.namespace());
        let is_free = |prefix: &str| {
            element
                .value_prefixes
                .0
                .iter()
                .all(|(used, other)| used != prefix || **other == *namespace)
        };
        let usual = self.scope[..self.assumed].iter().find(|(_, known)| known == namespace);
        let mut prefix =
            usual.filter(|_| own.is_empty()).map_or(own, |(usual, _)| usual).to_owned();
        let mut number = 0;
        while !namespace.is_empty() && !is_free(&prefix) {
            number += 1;
            prefix = format!("ns{number}");
        }
        prefix
    }

    fn start<'e>(
        &mut self,
        element: &'e AnyElement,
        base_depth: usize,
        indented: bool,
        open: &mut Vec<Open<'e>>,
    ) -> Result<()> {
        let (depth, limit) =
            (base_depth + open.len(), self.options.limits.depth.min(MAX_DEPTH_IN_MEMORY));
        if depth >= limit {
            return Err(Error::new(Code::LimitExceeded, super::too_deep(limit)));
        }
        check_name(&element.name)?;
        if indented {
            push_line(self.out, depth * self.options.indent);
        }
        let prefix = self.prefix_of(element);
        let (name, scope) = (join_name(&prefix, element.name.local()), self.scope.len());
        self.out.extend(["<", &name]);
        // In mixed or open content, Microsoft's validator refuses white space inside a schema.
        let indented = indented
            && !is_xdr_namespace(element.name.namespace())
            && preserves_space(&element.attributes) != Some(true)
            && element.children.iter().all(|child| child.as_text().is_none())
            && element.elements().next().is_some();
        open.push(Open { name, children: element.children.iter(), scope, indented });

        self.declare(&prefix, element.name.namespace())?;
        for (other, namespace) in
            element.value_prefixes.0.iter().filter(|(used, _)| *used != prefix)
        {
            self.declare(other, namespace)?;
        }
        if element.name.local() == "Schema" && is_xdr_namespace(element.name.namespace()) {
            self.declare_imports_of(element, scope)?;
        }
        if open.len() == 1 {
            self.declare_prefixes_of(element)?;
        }
        self.attributes(&element.attributes, &element.value_prefixes)?;
        if element.children.is_empty() {
            open.pop();
            self.scope.truncate(scope);
            self.out.push('/');
        }
        self.out.push('>');
        Ok(())
    }
}

pub(crate) fn check_name(name: &Name) -> Result<()> {
    let prefix_fits =
        name.prefix().is_empty() || (is_ncname(name.prefix()) && !name.namespace().is_empty());
    if is_ncname(name.local()) && prefix_fits {
        return Ok(());
    }
    let message = format!(
        "{} is not an XML name, or has a prefix but no namespace",
        quoted(&name.to_string())
    );
    Err(Error::new(Code::MalformedXml, message))
}

#[cfg(test)]
mod tests {
    #[test]
    fn many_bytes_a_step_find_what_single_steps_would() {
        for (length, byte) in (1..50).flat_map(|length| (0..=255).map(move |byte| (length, byte))) {
            for at in 0..length {
                let mut bytes = vec![b'x'; length];
                bytes[at] = byte;
                let is_special = matches!(byte, 0..b' ' | b'"' | b'&' | b'<' | b'>' | 0xEF);
                assert_eq!(super::is_plain(&bytes), !is_special, "{bytes:?}");
            }
        }
    }
}
