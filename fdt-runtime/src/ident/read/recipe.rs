//! From one child of a device or of an entry to its ids.

use std::borrow::Cow;
use std::collections::HashMap;

use fdt_xdr::conventions::{holds_values, is_neutral};
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Element;

use super::convention::{self, Origin};
use super::mapping::{Mapping, Row, Source};
use super::tag::Tag;
use crate::Number;
use crate::ident::model::{Form, Id, Key, Typing};

/// One kind of device, with what has been worked out of the children that were met.
pub(super) struct Kind<'m, 's> {
    pub suffix: String,
    /// The stylesheets write the devices of one kind together, in this order.
    pub number: usize,
    rows: &'m [Row],
    follows_convention: bool,
    is_scan: bool,
    children: Vec<Child<'s>>,
    indices: HashMap<(String, Option<*const Element>), usize>,
    /// The child after the last one, which is mostly the next.
    expected: usize,
}

pub(super) struct Child<'s> {
    declaration: Option<&'s Element>,
    pub holds_values: bool,
    pub recipes: Vec<Recipe>,
}

/// How to make one id.
pub(super) struct Recipe {
    pub template: Id,
    /// Its place among the ids of its device.
    pub rank: usize,
    /// `None` for an element in the neutral shape.
    origins: Option<Vec<Origin>>,
    keeps_empty: bool,
}

impl<'m, 's> Kind<'m, 's> {
    pub fn new(
        mapping: &'m Mapping,
        suffix: &str,
        is_declared: bool,
        is_scan: bool,
    ) -> Option<Self> {
        let (number, rows) = match mapping.kinds.iter().position(|(known, _)| known == suffix) {
            Some(number) => (number, &mapping.kinds[number].1[..]),
            None if mapping.follows_convention && is_declared => (mapping.kinds.len(), &[][..]),
            None => return None,
        };
        Some(Self {
            suffix: suffix.into(),
            number,
            rows,
            follows_convention: mapping.follows_convention,
            is_scan,
            children: Vec::new(),
            indices: HashMap::new(),
            expected: 0,
        })
    }

    /// The rank and the id of each value that the protocol does not have.
    pub fn constants(&self) -> impl Iterator<Item = (usize, &Id)> {
        let rows = self.rows.iter().enumerate().filter(|(_, row)| row.element().is_none());
        let ids = rows.map(|(rank, row)| (rank, &row.template));
        ids.filter(|(_, id)| self.is_scan || !id.key.is_scan_only())
    }

    #[inline]
    pub fn child(&mut self, tag: &impl Tag<'s>) -> &Child<'s> {
        let declaration = tag.declaration();
        let is_it = |child: &Child<'_>| {
            child.declaration.zip(declaration).is_some_and(|(a, b)| std::ptr::eq(a, b))
        };
        let index = [self.expected, 0]
            .into_iter()
            .find(|&index| self.children.get(index).is_some_and(is_it));
        let index = index.unwrap_or_else(|| self.find_child(tag.name(), declaration));
        self.expected = index + 1;
        &self.children[index]
    }

    fn find_child(&mut self, name: &str, declaration: Option<&'s Element>) -> usize {
        let identity = (name.to_owned(), declaration.map(std::ptr::from_ref));
        if let Some(&index) = self.indices.get(&identity) {
            return index;
        }
        let rows = self.rows.iter().enumerate().filter(|(_, row)| row.element() == Some(name));
        let mut recipes: Vec<_> =
            rows.filter_map(|(rank, row)| self.by_row(row, rank, declaration)).collect();
        let conventional = declaration.filter(|_| self.follows_convention);
        let holds_values = name == "IdValues" || conventional.is_some_and(holds_values);
        if let Some(declaration) = conventional.filter(|_| recipes.is_empty()) {
            let recipe = self.by_convention(declaration);
            let has_value = recipe.origins.as_ref().is_none_or(|origins| !origins.is_empty());
            recipes.extend((has_value || !holds_values).then_some(recipe));
        }
        self.children.push(Child { declaration, holds_values, recipes });
        self.indices.insert(identity, self.children.len() - 1);
        self.children.len() - 1
    }

    fn by_row(&self, row: &Row, rank: usize, declaration: Option<&Element>) -> Option<Recipe> {
        let mut template = row.template.clone();
        let origins = match &row.source {
            Source::Attributes { attributes, .. } => {
                let slot =
                    |name: &str| declaration?.attributes.iter().position(|own| own.name == name);
                Some(
                    attributes
                        .iter()
                        .map(|own| Origin::Attribute(own.clone(), slot(own)))
                        .collect(),
                )
            }
            Source::Declared(_) => {
                let (declared, origins) = convention::id_of(declaration?);
                template.form = Form { written: template.form.written, ..declared.form };
                Some(origins)
            }
            Source::Neutral | Source::Nothing => None,
        };
        Some(Recipe { template, rank, origins, keeps_empty: self.is_scan && !row.drops_empty })
    }

    fn by_convention(&self, declaration: &Element) -> Recipe {
        let (template, origins) = match convention::id_of(declaration) {
            (id, _) if is_neutral(declaration) => {
                let value = declaration.attributes.iter().find(|own| own.name == "value");
                let typing =
                    value.map_or(Typing::Text, |own| convention::typing_of(own.datatype()));
                (Id { form: Form { typing, ..Form::default() }, ..Id::new(id.key) }, None)
            }
            (id, origins) => (id, Some(origins)),
        };
        Recipe { template, rank: usize::MAX, origins, keeps_empty: self.is_scan }
    }
}

/// A value as a typed document would give it, unless it is the same number as it is written.
#[inline]
fn spelt<'t>(datatype: Option<&Datatype>, text: &'t str) -> Cow<'t, str> {
    let Some(datatype) = datatype else { return text.into() };
    let written = datatype.kind.significant(text);
    if datatype.kind.integer_range().is_some() {
        return written.into();
    }
    let spelling = datatype.spelling(text);
    let is_same_number = || written.parse::<Number>().is_ok_and(|own| own.as_str() == spelling);
    if datatype.kind.is_numeric() && (spelling == written || is_same_number()) {
        written.into()
    } else {
        spelling
    }
}

/// Sets one part of an id's value, or all of it if it has no parts.
#[inline]
fn set_part(id: &mut Id, index: usize, text: &str) {
    match id.form.parts.as_mut().and_then(|parts| parts.list.get_mut(index)) {
        Some(part) => text.clone_into(&mut part.text),
        None => text.clone_into(id.value.get_or_insert_default()),
    }
}

impl Recipe {
    /// Fills a copy of the template. The text of the element may follow.
    #[inline]
    pub fn fill<'s>(&self, id: &mut Id, tag: &impl Tag<'s>) {
        let Some(origins) = &self.origins else { return fill_neutral(id, tag) };
        for (index, origin) in origins.iter().enumerate() {
            if let Origin::Attribute(name, slot) = origin {
                let declared =
                    tag.declaration().zip(*slot).map(|(own, slot)| &own.attributes[slot]);
                let text = tag.value(*slot, name).unwrap_or_default();
                set_part(id, index, &spelt(declared.map(|own| own.datatype()), text));
            }
        }
        settle(id, self.keeps_empty);
    }

    pub fn awaited_text<'s>(&self, tag: &impl Tag<'s>) -> Option<AwaitedText<'s>> {
        let origins =
            self.origins.as_ref().filter(|own| matches!(own.last(), Some(Origin::Text)))?;
        let datatype = tag.declaration()?.datatype();
        Some(AwaitedText { datatype, part: origins.len() - 1, keeps_empty: self.keeps_empty })
    }
}

/// The last part of an id, which is the text of its element.
pub(super) struct AwaitedText<'s> {
    datatype: Option<&'s Datatype>,
    part: usize,
    keeps_empty: bool,
}

impl AwaitedText<'_> {
    pub fn fill(self, id: &mut Id, text: &str) {
        set_part(id, self.part, &spelt(self.datatype, text));
        settle(id, self.keeps_empty);
    }
}

#[inline]
fn settle(id: &mut Id, keeps_empty: bool) {
    let value = id.value.get_or_insert_default();
    let is_empty = match &id.form.parts {
        Some(parts) => {
            value.clear();
            parts.join(value);
            parts.list.iter().all(|part| part.text.is_empty())
        }
        None => value.is_empty(),
    };
    id.value.take_if(|_| is_empty && !keeps_empty);
}

fn fill_neutral<'s>(id: &mut Id, tag: &impl Tag<'s>) {
    if let (Key::Named(key), Some(name)) = (&mut id.key, tag.attribute("name")) {
        name.clone_into(key);
    }
    id.protocol_specific_name = tag.attribute("protocolSpecificName").map(Into::into);
    id.value = tag.attribute("value").map(Into::into);
    id.set_parts(id.evident_parts());
}
