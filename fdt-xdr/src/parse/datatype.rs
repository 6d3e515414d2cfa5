//! The `dt:` attributes of a declaration, which are called facets.

use std::collections::HashSet;

use roxmltree::Node;

use super::parser::Parser;
use super::xml::{Located, xdr_name};
use crate::datatype::{Datatype, Kind};
use crate::declarations::{DATATYPES, is_datatypes_namespace};
use crate::text::{quoted, suggestion};
use crate::{Code, Severity};

impl Parser<'_> {
    /// Warns of the first `type` attribute whose namespace looks like a misspelt [`DATATYPES`].
    pub(super) fn check_datatypes_namespace(&mut self, root: Node<'_, '_>) {
        for attribute in root.descendants().flat_map(|node| node.attributes()) {
            if attribute.name() == "type"
                && let Some(namespace) = attribute.namespace()
                && is_misspelt_datatypes_namespace(namespace)
            {
                let message = format!(
                    "`{namespace}` is not `{DATATYPES}`, so every type given in it is ignored"
                );
                let offset = attribute.range().start;
                self.report(Severity::Warning, Code::DatatypesNamespace, offset, &message);
                return;
            }
        }
    }

    /// The type given on a node or on its `datatype` children.
    pub(super) fn datatype(&mut self, node: Node<'_, '_>) -> Option<Datatype> {
        let mut holders = vec![node];
        for child in node.children().filter(|child| xdr_name(*child) == Some("datatype")) {
            self.allow_attributes(child, &[]);
            holders.push(child);
        }
        if let Some(second) = facets(&holders, "type").nth(1) {
            self.error(second.offset, "the type is given twice");
        }

        let min_length = self.length(&holders, "minLength");
        let max_length = self.length(&holders, "maxLength");
        let type_name = facets(&holders, "type").next();
        let kind = match type_name {
            Some(name) => self.kind(name),
            None => Kind::String,
        };
        let no_values = Located { text: "", offset: node.range().start };
        let values = self.values(facets(&holders, "values").next().unwrap_or(no_values), kind);

        // Microsoft's validator ignores the lengths of an element that has no type.
        if type_name.is_none() && xdr_name(node) != Some("AttributeType") {
            return None;
        }
        let open = self.reconstructed && kind == Kind::Enumeration && !values.is_empty();
        Some(Datatype { kind, values, min_length, max_length, open })
    }

    fn length(&mut self, holders: &[Node<'_, '_>], name: &str) -> Option<usize> {
        let Located { text, offset } = facets(holders, name).next()?;
        let length = text.parse().ok();
        if length.is_none() {
            let message = format!("`dt:{name}` is {}, expected a whole number", quoted(text));
            self.error(offset, &message);
        }
        length
    }

    fn kind(&mut self, name: Located<'_>) -> Kind {
        if let Some(kind) = Kind::from_name(name.text) {
            return kind;
        }
        let hint = suggestion(name.text, Kind::ALL.iter().map(|kind| kind.name()));
        self.error(name.offset, &format!("{} is not an XDR datatype{hint}", quoted(name.text)));
        Kind::String
    }

    /// The distinct values of `dt:values`, which an enumeration must have and no other type may.
    fn values(&mut self, list: Located<'_>, kind: Kind) -> Vec<String> {
        let mut seen = HashSet::new();
        let distinct = list.text.split_ascii_whitespace().filter(|value| seen.insert(*value));
        let values: Vec<_> = distinct.map(str::to_owned).collect();

        if kind == Kind::Enumeration && values.is_empty() {
            self.error(list.offset, "an enumeration needs `dt:values`");
        } else if kind != Kind::Enumeration && !values.is_empty() {
            self.error(list.offset, "`dt:values` needs `dt:type=\"enumeration\"`");
        }
        values
    }
}

/// The trimmed value of a facet, for each of the nodes that has it.
fn facets<'a>(holders: &[Node<'a, '_>], name: &str) -> impl Iterator<Item = Located<'a>> {
    holders.iter().filter_map(move |holder| {
        let facet = holder.attributes().find(|attribute| {
            attribute.name() == name && attribute.namespace().is_some_and(is_datatypes_namespace)
        })?;
        Some(Located::of(facet).trimmed())
    })
}

fn is_misspelt_datatypes_namespace(namespace: &str) -> bool {
    /// Saves comparing a long text, which cannot be near.
    const TOO_LONG: usize = 100;
    const MAX_TYPOS: usize = 4;
    !is_datatypes_namespace(namespace)
        && namespace.len() < TOO_LONG
        && strsim::levenshtein(&namespace.to_lowercase(), DATATYPES) <= MAX_TYPOS
}
