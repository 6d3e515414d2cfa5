//! How to make one id from a child of a device or of an entry.

use std::borrow::Cow;

use fdt_xdr::conventions::is_neutral;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Element;

use super::convention::{self, PartSource};
use super::mapping::{Row, Source};
use super::tag::{StartTag, attribute_slot};
use crate::Number;
use crate::ident::model::{Form, Id, Key, Typing};

/// The rank of an id that no row lists. Such ids follow all others.
const LAST_RANK: usize = usize::MAX;

pub(super) struct Recipe {
    /// The id without its value.
    pub template: Id,
    /// Its place among the ids of its device or entry.
    pub rank: usize,
    shape: Shape,
    /// Whether an empty value stays one. Otherwise the id then has no value.
    keeps_empty: bool,
}

/// How an element holds its value.
enum Shape {
    /// As in neutral XML: in the attributes `name`, `protocolSpecificName` and `value`.
    Neutral,
    /// In these places, one for each part.
    Parts(Vec<PartSource>),
}

impl Recipe {
    /// The recipe for an element that a row lists. `None` if the row needs the element's
    /// declaration, and there is none.
    pub fn by_row(
        row: &Row,
        rank: usize,
        declaration: Option<&Element>,
        is_scan: bool,
    ) -> Option<Self> {
        let mut template = row.template.clone();
        let shape = match &row.source {
            Source::Attributes { attributes, .. } => {
                let sources = attributes.iter().map(|name| PartSource::Attribute {
                    name: name.clone(),
                    slot: declaration.and_then(|element| attribute_slot(element, name)),
                });
                Shape::Parts(sources.collect())
            }
            Source::Declared(_) => {
                let (conventional, sources) = convention::id_of(declaration?);
                template.form = Form { written: template.form.written, ..conventional.form };
                Shape::Parts(sources)
            }
            Source::Neutral | Source::Nothing => Shape::Neutral,
        };
        Some(Self { template, rank, shape, keeps_empty: is_scan && !row.drops_empty })
    }

    /// The recipe for an element that no row lists.
    pub fn by_convention(declaration: &Element, is_scan: bool) -> Self {
        let (template, shape) = if is_neutral(declaration) {
            (neutral_template(declaration), Shape::Neutral)
        } else {
            let (template, sources) = convention::id_of(declaration);
            (template, Shape::Parts(sources))
        };
        Self { template, rank: LAST_RANK, shape, keeps_empty: is_scan }
    }

    /// Whether the element has any attribute or text to take a value from.
    pub fn reads_a_value(&self) -> bool {
        match &self.shape {
            Shape::Neutral => true,
            Shape::Parts(sources) => !sources.is_empty(),
        }
    }

    /// Fills a copy of the template from the tag. The [text](Self::awaited_text) may still be
    /// missing.
    #[inline]
    pub fn fill<'s>(&self, id: &mut Id, tag: &impl StartTag<'s>) {
        let Shape::Parts(sources) = &self.shape else { return fill_neutral(id, tag) };
        for (index, source) in sources.iter().enumerate() {
            let PartSource::Attribute { name, slot } = source else { continue };
            let declared = tag.declaration().zip(*slot);
            let datatype = declared.map(|(element, slot)| element.attributes[slot].datatype());
            let text = tag.value(*slot, name).unwrap_or_default();
            set_part(id, index, &spelling(datatype, text));
        }
        finish_value(id, self.keeps_empty);
    }

    /// How to complete the id at the end tag, if the text of the element is part of its value.
    pub fn awaited_text<'s>(&self, tag: &impl StartTag<'s>) -> Option<AwaitedText<'s>> {
        let Shape::Parts(sources) = &self.shape else { return None };
        if !matches!(sources.last(), Some(PartSource::Text)) {
            return None;
        }
        let datatype = tag.declaration()?.datatype();
        Some(AwaitedText { datatype, part: sources.len() - 1, keeps_empty: self.keeps_empty })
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
        set_part(id, self.part, &spelling(self.datatype, text));
        finish_value(id, self.keeps_empty);
    }
}

fn neutral_template(declaration: &Element) -> Id {
    let mut template = Id::new(convention::key_of(&declaration.name));
    template.form.typing = match attribute_slot(declaration, "value") {
        Some(slot) => convention::typing_of(declaration.attributes[slot].datatype()),
        None => Typing::Text,
    };
    template
}

fn fill_neutral<'s>(id: &mut Id, tag: &impl StartTag<'s>) {
    if let Key::Named(key) = &mut id.key
        && let Some(name) = tag.attribute("name")
    {
        name.clone_into(key);
    }
    id.protocol_specific_name = tag.attribute("protocolSpecificName").map(Into::into);
    id.value = tag.attribute("value").map(Into::into);
    id.set_parts(id.evident_parts());
}

/// A value as a typed document would spell it, so that XML and typed values give the same ids. Only
/// a number stays as it is written, if that is the same number.
#[inline]
fn spelling<'t>(datatype: Option<&Datatype>, text: &'t str) -> Cow<'t, str> {
    let Some(datatype) = datatype else { return text.into() };
    let written = datatype.kind.significant(text);
    if datatype.kind.integer_range().is_some() {
        return written.into();
    }

    let typed = datatype.spelling(text);
    let is_same_number = datatype.kind.is_numeric()
        && (typed == written
            || written.parse::<Number>().is_ok_and(|number| number.as_str() == typed));
    if is_same_number { written.into() } else { typed }
}

/// Sets one part of an id's value, or all of it if it has no parts.
#[inline]
fn set_part(id: &mut Id, index: usize, text: &str) {
    match id.form.parts.as_mut().and_then(|parts| parts.list.get_mut(index)) {
        Some(part) => text.clone_into(&mut part.text),
        None => text.clone_into(id.value.get_or_insert_default()),
    }
}

/// Joins the parts into the value, and removes a value that is empty and not to be kept.
#[inline]
fn finish_value(id: &mut Id, keeps_empty: bool) {
    let value = id.value.get_or_insert_default();
    let is_empty = match &id.form.parts {
        Some(parts) => {
            value.clear();
            parts.join(value);
            parts.list.iter().all(|part| part.text.is_empty())
        }
        None => value.is_empty(),
    };
    if is_empty && !keeps_empty {
        id.value = None;
    }
}
