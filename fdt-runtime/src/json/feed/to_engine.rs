//! The calls that hand the engine a start tag, a text or a whole element.
//!
//! A start tag is *plain* if it needs no new namespace declaration and has nothing but valid,
//! declared attributes, all required ones among them. The engine then need not look up its names.

use super::characters::CharacterCheck;
use super::members::DeclaredMember;
use super::resolver::{Resolved, Resolver};
use super::undeclared::UndeclaredMember;
use crate::engine::{Inlet, PlainChild, Step};
use crate::json::scalars;
use crate::xml::TreeWriter;
use crate::{AnyElement, Options, Result};

pub(super) struct StartTag<'t, 's> {
    pub owner: &'t Resolved<'s>,
    pub attributes: &'t [DeclaredMember<'s>],
    /// The members of `$attributes`, if the element has that key.
    pub undeclared: Option<&'t [UndeclaredMember<'s>]>,
    /// Whether it is the root, or is of another schema than its parent.
    pub enters_schema: bool,
    /// Whether it is also the element's end, like `<a/>`.
    pub is_empty: bool,
}

#[inline]
pub(super) fn start_tag<'s>(
    tag: &StartTag<'_, 's>,
    resolver: &Resolver<'s>,
    characters: CharacterCheck,
    inlet: &mut Inlet<'_, 's>,
) -> Result<Step<'s>> {
    let owner = tag.owner;
    let undeclared = tag.undeclared.unwrap_or_default();

    // The document's declarations come first, so that no name takes one of their prefixes.
    for member in undeclared {
        if let UndeclaredMember::Declaration { prefix, namespace } = *member {
            inlet.feed_binding(prefix, namespace);
        }
    }
    let is_name_plain = inlet.feed_name(owner.name);
    if tag.enters_schema {
        // The imports are declared once here, rather than on every element below that uses them.
        for import in &owner.schema.imports {
            let namespace = resolver.namespace(import.declarations.key, owner);
            inlet.offer_binding(&import.prefix, namespace);
        }
    }

    let are_attributes_plain = declared_attributes(tag, resolver, characters, inlet)?;
    for member in undeclared {
        if let UndeclaredMember::Attribute { name, text } = *member {
            characters.check_attribute(name.prefix, name.local, text)?;
            inlet.feed_attribute(name, text);
        }
    }

    let is_plain = is_name_plain && are_attributes_plain && tag.undeclared.is_none();
    let plain_child = match owner.child_index {
        Some(index) if is_plain => Some(PlainChild { index, element: owner.element }),
        _ => None,
    };
    Ok(Step::Start { is_empty: tag.is_empty, plain_child })
}

/// Feeds the declared attributes. Returns whether all of them are plain, and no required one is
/// missing.
#[inline]
fn declared_attributes<'s>(
    tag: &StartTag<'_, 's>,
    resolver: &Resolver<'s>,
    characters: CharacterCheck,
    inlet: &mut Inlet<'_, 's>,
) -> Result<bool> {
    let element = tag.owner.element;
    let mut are_plain = true;
    let mut required_count = 0;
    for &DeclaredMember { index, json } in tag.attributes {
        let attribute = &element.attributes[index];
        // Null means that the attribute is absent.
        let Some(text) = scalars::xml_text(json, attribute.datatype().kind, || json.key())? else {
            continue;
        };
        characters.check_attribute(&attribute.prefix, &attribute.name, &text)?;

        let namespace = attribute.schema.map_or("", |schema| resolver.namespace(schema, tag.owner));
        are_plain &= inlet.feed_declared(index, attribute, namespace, &text);
        required_count += usize::from(attribute.required);
    }
    Ok(are_plain && required_count == element.required_attributes)
}

pub(super) fn text<'s>(
    text: &str,
    characters: CharacterCheck,
    inlet: &mut Inlet<'_, 's>,
) -> Result<Step<'s>> {
    characters.check(text)?;
    Ok(inlet.feed_text(text))
}

/// Feeds an element that has `depth` ancestors as XML text, for the engine to parse.
pub(super) fn tree<'s>(
    tree: &AnyElement,
    depth: usize,
    options: &Options,
    inlet: &mut Inlet<'_, 's>,
) -> Result<Step<'s>> {
    let mut xml = String::new();
    let mut writer = TreeWriter::new(&mut xml, options.layout());
    if depth > 0 {
        // An ancestor may have declared a default namespace, which the tree must not inherit.
        writer.forget_default();
    }
    let is_indented = false;
    writer.element(tree, depth, is_indented)?;
    Ok(inlet.feed_xml(xml))
}
