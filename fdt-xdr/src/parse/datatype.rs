//! The `dt:` attributes of a declaration.

use roxmltree::Node;

use super::Parser;
use super::xml::xdr_name;
use crate::datatype::{Datatype, Kind};
use crate::declarations::{DATATYPES, is_datatypes_namespace};
use crate::text::{quoted, suggestion, trim};
use crate::{Code, Severity};

/// The value and offset of a `dt:` attribute.
fn facet<'a>(node: Node<'a, '_>, name: &str) -> Option<(&'a str, usize)> {
    let attribute = node
        .attributes()
        .find(|a| a.name() == name && a.namespace().is_some_and(is_datatypes_namespace))?;
    Some((trim(attribute.value()), attribute.range().start))
}

impl Parser<'_> {
    pub(super) fn check_datatypes_namespace(&mut self, root: Node<'_, '_>) {
        let is_near_miss = |namespace: &str| {
            !is_datatypes_namespace(namespace)
                && namespace.len() < 100
                && strsim::levenshtein(&namespace.to_lowercase(), DATATYPES) <= 4
        };
        let mut attributes = root.descendants().flat_map(|node| node.attributes());
        if let Some(found) =
            attributes.find(|a| a.name() == "type" && a.namespace().is_some_and(is_near_miss))
        {
            let namespace = found.namespace().unwrap_or_default();
            let message =
                format!("`{namespace}` is not `{DATATYPES}`, so every type given in it is ignored");
            self.report(Severity::Warning, Code::DatatypesNamespace, found.range().start, &message);
        }
    }

    /// The type given on a node or on its `datatype` children.
    pub(super) fn datatype(&mut self, node: Node<'_, '_>) -> Option<Datatype> {
        let mut holders = vec![node];
        for child in node.children().filter(|child| xdr_name(*child) == Some("datatype")) {
            self.allow_attributes(child, &[]);
            holders.push(child);
        }
        let find = |name| holders.iter().find_map(|holder| facet(*holder, name));
        if let Some((_, offset)) = holders.iter().filter_map(|holder| facet(*holder, "type")).nth(1)
        {
            self.error(offset, "the type is given twice");
        }
        let mut length = |name| {
            let (text, offset) = find(name)?;
            let length = text.parse().ok();
            if length.is_none() {
                self.error(
                    offset,
                    &format!("`dt:{name}` is {}, expected a whole number", quoted(text)),
                );
            }
            length
        };
        let mut datatype = Datatype {
            min_length: length("minLength"),
            max_length: length("maxLength"),
            ..Datatype::default()
        };
        if let Some((name, offset)) = find("type") {
            datatype.kind = Kind::from_name(name).unwrap_or_else(|| {
                let hint = suggestion(name, Kind::ALL.iter().map(|kind| kind.name()));
                self.error(offset, &format!("{} is not an XDR datatype{hint}", quoted(name)));
                Kind::String
            });
        }
        let (values, offset) = find("values").unwrap_or(("", node.range().start));
        let mut seen = std::collections::HashSet::new();
        datatype.values = values
            .split_ascii_whitespace()
            .filter(|value| seen.insert(*value))
            .map(str::to_owned)
            .collect();
        match (datatype.kind, datatype.values.is_empty()) {
            (Kind::Enumeration, true) => self.error(offset, "an enumeration needs `dt:values`"),
            (Kind::Enumeration, false) => datatype.open = self.reconstructed,
            (_, false) => self.error(offset, "`dt:values` needs `dt:type=\"enumeration\"`"),
            (_, true) => {}
        }
        // Microsoft's validator ignores the lengths of an element that has no type.
        (find("type").is_some() || xdr_name(node) == Some("AttributeType")).then_some(datatype)
    }
}
