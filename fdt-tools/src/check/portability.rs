//! What loads here, and not in Microsoft's .NET validator. A test finds these by trying both on
//! edited schemas.

use std::collections::HashSet;

use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::declarations::{Content, is_datatypes_namespace, is_xdr_namespace};
use fdt_xdr::model::Schema;
use fdt_xdr::text::{is_nmtoken, quoted, split_name};
use roxmltree::{Document, Node, ParsingOptions};

/// Each problem with its offset.
pub(super) fn problems(schema: &Schema) -> Vec<(usize, String)> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let Ok(document) = Document::parse_with_options(&schema.declarations.text, options) else {
        return Vec::new();
    };
    let mut search =
        Search { schema, found: Vec::new(), declared: HashSet::new(), is_mixed: false };
    search.node(document.root_element());
    search.defaults();
    search.found
}

fn kind_of<'a>(node: Node<'a, '_>) -> &'a str {
    if node.tag_name().namespace().is_some_and(is_xdr_namespace) {
        node.tag_name().name()
    } else {
        ""
    }
}

fn facet<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let holders =
        [node].into_iter().chain(node.children().filter(|child| kind_of(*child) == "datatype"));
    let mut attributes = holders.flat_map(|holder| holder.attributes());
    Some(
        attributes
            .find(|a| a.name() == name && a.namespace().is_some_and(is_datatypes_namespace))?
            .value(),
    )
}

fn takes_blanks(node: Node<'_, '_>, attribute: &str, value: &str) -> bool {
    kind_of(node) == "Schema" || attribute == "default" || matches!(value.trim_ascii(), "0" | "1")
}

struct Search<'a> {
    schema: &'a Schema,
    found: Vec<(usize, String)>,
    /// The attribute types so far, each with the offset of what holds it.
    declared: HashSet<(usize, &'a str)>,
    /// Whether the content of the element type being searched is mixed.
    is_mixed: bool,
}

impl<'a> Search<'a> {
    fn refuses(&mut self, offset: usize, what: &str) {
        self.found.push((offset, format!("Microsoft's validator refuses {what}")));
    }

    fn node(&mut self, node: Node<'a, '_>) {
        let (name, offset) =
            (node.attribute("name").unwrap_or_default().trim_ascii(), node.range().start);
        match kind_of(node) {
            "Schema" | "datatype" => {}
            "AttributeType" => {
                self.declared.extend(node.parent().map(|parent| (parent.range().start, name)));
                self.datatype(node);
            }
            "ElementType" => {
                let declaration = self.schema.declarations.element_types.get(name);
                self.is_mixed = declaration.is_some_and(|own| own.content == Content::Mixed);
                self.datatype(node);
            }
            "group" => self.group(node),
            "attribute" | "element" => self.reference(node),
            _ => return,
        }
        for attribute in node.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            let is_taken = match attribute.namespace().map(is_datatypes_namespace) {
                Some(true) => {
                    matches!(kind_of(node), "AttributeType" | "ElementType" | "datatype")
                        && (kind_of(node) == "datatype"
                            || ["type", "values", "minLength", "maxLength"].contains(&name))
                }
                None if value != value.trim_ascii() && !takes_blanks(node, name, value) => {
                    self.refuses(offset, &format!("blanks around the value of `{name}`"));
                    continue;
                }
                _ => true,
            };
            if !is_taken {
                self.refuses(
                    offset,
                    &format!("`dt:{name}` on `{}`, where it has no effect here", kind_of(node)),
                );
            }
        }
        node.children().for_each(|child| self.node(child));
    }

    fn datatype(&mut self, node: Node<'a, '_>) {
        let (offset, written) = (node.range().start, facet(node, "type").unwrap_or("string"));
        if let Some(kind) =
            Kind::from_name(written.trim_ascii()).filter(|kind| kind.name() != written)
        {
            self.refuses(offset, &format!("the type {}; write `{}`", quoted(written), kind.name()));
        }
        for value in facet(node, "values").unwrap_or_default().split_ascii_whitespace() {
            if !is_nmtoken(value) {
                self.refuses(
                    offset,
                    &format!(
                        "the value {}: an enumeration takes only the characters of XML names",
                        quoted(value)
                    ),
                );
            }
        }
        let [min, max] = ["minLength", "maxLength"].map(|name| {
            let text = facet(node, name)?.trim_ascii();
            let length = text.parse::<u32>().ok().filter(|_| !text.starts_with('+'));
            if length.is_none() {
                self.refuses(
                    offset,
                    &format!("the `dt:{name}` {}; it takes 32 bits, without a sign", quoted(text)),
                );
            }
            length
        });
        if min.zip(max).is_some_and(|(min, max)| min > max) {
            self.refuses(offset, "a `dt:minLength` above `dt:maxLength`");
        }
    }

    fn group(&mut self, node: Node<'a, '_>) {
        let order =
            node.ancestors().find_map(|holder| holder.attribute("order")).map(str::trim_ascii);
        if self.is_mixed && order.is_some_and(|order| order != "many") {
            self.refuses(
                node.range().start,
                "a `seq` or `one` group in mixed content; give the element `content=\"eltOnly\"`",
            );
        }
        if order.map_or(self.is_mixed, |order| order == "many")
            && node.attribute("maxOccurs").is_some_and(|most| most.trim_ascii() == "1")
        {
            // It depends on which of the two attributes comes first.
            let message = "Microsoft's validator may refuse `maxOccurs=\"1\"` on a group whose order is `many`";
            self.found.push((node.range().start, message.into()));
        }
    }

    fn reference(&mut self, node: Node<'a, '_>) {
        let (prefix, name) = split_name(node.attribute("type").unwrap_or_default().trim_ascii());
        let (root, offset) = (node.document().root_element(), node.range().start);
        if let Some(namespace) = node.lookup_namespace_uri(Some(prefix)) {
            if root.namespaces().all(|declared| declared.uri() != namespace) {
                let problem = format!(
                    "loads only the imports that `Schema` itself declares; move `xmlns:{prefix}` there"
                );
                self.found.push((offset, format!("Microsoft's validator {problem}")));
            }
        } else if let Some(parent) = node.parent().filter(|_| kind_of(node) == "attribute") {
            let is_local = parent.children().any(|child| {
                kind_of(child) == "AttributeType" && child.attribute("name") == Some(name)
            });
            if !self.declared.contains(&(if is_local { parent } else { root }.range().start, name))
            {
                let problem = format!(
                    "loses the type of `{name}`, which is declared after its use; move it up"
                );
                self.found.push((offset, format!("Microsoft's validator {problem}")));
            }
        }
    }

    fn defaults(&mut self) {
        let declarations = &self.schema.declarations;
        let locals =
            declarations.element_types.items.iter().flat_map(|element| &element.local_types.items);
        let types = declarations
            .attribute_types
            .items
            .iter()
            .chain(locals)
            .map(|own| (&own.datatype, &own.default, own.offset));
        let uses = self.schema.elements.iter().flat_map(|element| &element.attributes);
        let uses = uses
            .filter(|usage| usage.default != usage.declaration.default)
            .map(|usage| (usage.datatype(), &usage.default, usage.offset));
        for (datatype, default, offset) in types.chain(uses) {
            if let Some(default) =
                default.as_deref().filter(|default| is_unusual(datatype, default))
            {
                let message = format!(
                    "Microsoft's validator may refuse the default {} as `{}`",
                    quoted(default),
                    datatype.kind.name()
                );
                self.found.push((offset, message));
            }
        }
    }
}

/// Whether a value is in one of the spellings that only we read.
fn is_unusual(datatype: &Datatype, text: &str) -> bool {
    match datatype.kind {
        Kind::Date | Kind::DateTime | Kind::DateTimeTz => {
            let canonical = datatype.canonical(text);
            text.get(..10) != canonical.get(..10) || text.contains([' ', 't', 'z'])
        }
        Kind::Uuid => text.len() == 34,
        Kind::Uri => {
            text.contains(['[', ']'])
                || text.split_once(':').is_some_and(|(scheme, _)| scheme.len() < 2)
        }
        Kind::Hex | Kind::Base64 => datatype.max_length.is_some_and(|max| text.len() > max),
        Kind::Enumeration => datatype.check(text).is_err(),
        _ => false,
    }
}
