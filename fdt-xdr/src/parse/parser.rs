//! Reading the attributes and children of a schema's nodes, and collecting what is wrong with them.

use roxmltree::Node;

use super::xml::{Located, plain_attribute, xdr_name};
use crate::declarations::is_datatypes_namespace;
use crate::text::{alternatives, position_at, quoted, suggestion, trim};
use crate::{Code, Diagnostic, Limits, Severity};

/// The namespace of the attributes that this project adds to XDR.
pub(super) const META: &str = "urn:fdt-rs:schema";

/// The attributes of the datatypes namespace, which schemas write with the prefix `dt`.
const FACETS: &[&str] =
    &["type", "values", "minLength", "maxLength", "min", "max", "minExclusive", "maxExclusive"];

/// The words that an attribute may have as its value, each with its meaning.
type Keywords<'k, T> = &'k [(&'k str, T)];

pub(super) const YES_OR_NO: Keywords<'_, bool> = &[("yes", true), ("no", false)];

/// Goes on after a problem, so that one run reports all of them.
pub(super) struct Parser<'t> {
    pub text: &'t str,
    pub limits: &'t Limits,
    /// Whether the schema says that it is a reconstruction.
    pub reconstructed: bool,
    pub diagnostics: Vec<Diagnostic>,
}

impl Parser<'_> {
    pub fn diagnostic(
        &self,
        severity: Severity,
        code: Code,
        offset: usize,
        message: &str,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(severity, code, message);
        diagnostic.position = Some(position_at(self.text, offset));
        diagnostic
    }

    pub fn report(&mut self, severity: Severity, code: Code, offset: usize, message: &str) {
        if self.limits.has_room_for(severity, &self.diagnostics) {
            self.diagnostics.push(self.diagnostic(severity, code, offset, message));
        }
    }

    pub fn error(&mut self, offset: usize, message: &str) {
        self.report(Severity::Error, Code::InvalidSchema, offset, message);
    }

    /// Reports each attribute that is neither allowed, nor a facet, nor of a foreign namespace.
    pub fn allow_attributes(&mut self, node: Node<'_, '_>, allowed: &[&str]) {
        for attribute in node.attributes() {
            let known = match attribute.namespace() {
                None => allowed,
                Some(namespace) if is_datatypes_namespace(namespace) => FACETS,
                Some(_) => continue,
            };
            let name = attribute.name();
            if !known.contains(&name) {
                let hint = if FACETS.contains(&name) {
                    format!("; did you mean `dt:{name}`?")
                } else {
                    suggestion(name, known)
                };
                let message =
                    format!("`{}` has no attribute {}{hint}", node.tag_name().name(), quoted(name));
                self.error(attribute.range().start, &message);
            }
        }
    }

    /// The allowed children. Descriptions, `extends` and foreign elements are skipped, and anything
    /// else is reported.
    pub fn allow_children<'a, 'i>(
        &mut self,
        node: Node<'a, 'i>,
        allowed: &[&str],
    ) -> Vec<Node<'a, 'i>> {
        let parent = node.tag_name().name();
        let mut children = Vec::new();
        for child in node.children() {
            let offset = child.range().start;
            match xdr_name(child) {
                Some(name) if allowed.contains(&name) => children.push(child),
                Some("description" | "extends") => {}
                Some(name) => {
                    let hint = suggestion(name, allowed);
                    self.error(offset, &format!("`{parent}` cannot hold {}{hint}", quoted(name)));
                }
                None if child.is_text() && !trim(child.text().unwrap_or_default()).is_empty() => {
                    let message = format!("`{parent}` cannot hold text; put it in a `description`");
                    self.error(offset, &message);
                }
                None => {}
            }
        }
        children
    }

    /// The trimmed value of an attribute whose absence is an error.
    pub fn mandatory<'a>(&mut self, node: Node<'a, '_>, name: &str) -> Option<Located<'a>> {
        let Some(attribute) = plain_attribute(node, name) else {
            let message = format!("`{}` needs a `{name}`", node.tag_name().name());
            self.error(node.range().start, &message);
            return None;
        };
        Some(attribute.trimmed())
    }

    /// The meaning of an attribute whose value is a keyword, unless it is absent or wrong.
    pub fn keyword<T: Copy>(
        &mut self,
        node: Node<'_, '_>,
        name: &str,
        keywords: Keywords<'_, T>,
    ) -> Option<T> {
        self.meaning(name, plain_attribute(node, name)?, keywords)
    }

    /// Like [`Self::keyword`], for an attribute in [`META`]. It counts only in a reconstruction.
    pub fn mark<T: Copy>(
        &mut self,
        node: Node<'_, '_>,
        name: &str,
        keywords: Keywords<'_, T>,
    ) -> Option<T> {
        if !self.reconstructed {
            return None;
        }
        self.meaning(name, Located::of(node.attribute_node((META, name))?), keywords)
    }

    pub fn is_marked(&mut self, node: Node<'_, '_>, name: &str) -> bool {
        self.mark(node, name, YES_OR_NO).unwrap_or(false)
    }

    fn meaning<T: Copy>(
        &mut self,
        name: &str,
        written: Located<'_>,
        keywords: Keywords<'_, T>,
    ) -> Option<T> {
        let word = trim(written.text);
        if let Some((_, meaning)) = keywords.iter().find(|(keyword, _)| *keyword == word) {
            return Some(*meaning);
        }
        let expected = alternatives(keywords.iter().map(|(keyword, _)| keyword));
        let message = format!("`{name}` is {}, expected {expected}", quoted(written.text));
        self.error(written.offset, &message);
        None
    }
}
