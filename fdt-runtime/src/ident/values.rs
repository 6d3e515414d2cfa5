//! From one child of a device or of an entry to its ids.

use std::borrow::Cow;
use std::collections::HashMap;

use fdt_xdr::datatype::Datatype;
use fdt_xdr::model::Element;

use super::convention::{self, Part};
use super::listing::{NO_VALUE, Packed, PackedId};
use super::mapping::{Mapping, Row, Source};
use super::model::{Form, Id, Key, Typing};
use super::sources::Tag;
use crate::base::ident::RegExpr;

/// One kind of device, with what has been worked out of the children that were met.
pub(super) struct Kind<'m, 's> {
    pub suffix: String,
    /// The stylesheets write the devices of one kind together, in this order.
    pub number: usize,
    rows: &'m [Row],
    follows_convention: bool,
    is_scan: bool,
    /// The template and rank of each value that the protocol does not have.
    constants: Vec<(u32, u32)>,
    children: Vec<Child<'s>>,
    indices: HashMap<(String, Option<*const Element>), usize>,
    /// The child after the last one, which is mostly the next.
    expected: usize,
}

struct Child<'s> {
    declaration: Option<&'s Element>,
    is_holder: bool,
    recipes: Vec<Recipe<'s>>,
}

/// How to make one id.
struct Recipe<'s> {
    template: u32,
    rank: u32,
    /// `None` for an element in the neutral shape.
    parts: Option<Vec<Part<'s>>>,
    separator: Option<char>,
    /// Whether values are spelt canonically and escaped, which the stylesheets do not do.
    is_conventional: bool,
    keeps_empty: bool,
}

impl<'m, 's> Kind<'m, 's> {
    pub fn new(
        mapping: &'m Mapping,
        suffix: &str,
        is_declared: bool,
        is_scan: bool,
        values: &mut Values,
    ) -> Option<Self> {
        let (number, rows) = match mapping.kinds.iter().position(|(known, _)| known == suffix) {
            Some(number) => (number, &mapping.kinds[number].1[..]),
            None if mapping.follows_convention && is_declared => (mapping.kinds.len(), &[][..]),
            None => return None,
        };
        let is_constant =
            |row: &Row| row.element().is_none() && (is_scan || !row.template.key.is_scan_only());
        let constants = (0..).zip(rows).filter(|(_, row)| is_constant(row));
        Some(Self {
            suffix: suffix.into(),
            number,
            rows,
            follows_convention: mapping.follows_convention,
            is_scan,
            constants: constants
                .map(|(rank, row)| (values.template(row.template.clone()), rank))
                .collect(),
            children: Vec::new(),
            indices: HashMap::new(),
            expected: 0,
        })
    }

    #[inline]
    fn child(&mut self, tag: &impl Tag<'s>, values: &mut Values) -> &Child<'s> {
        let declaration = tag.declaration();
        let is_it = |child: &Child<'_>| {
            child.declaration.zip(declaration).is_some_and(|(a, b)| std::ptr::eq(a, b))
        };
        let index = [self.expected, 0]
            .into_iter()
            .find(|&index| self.children.get(index).is_some_and(is_it));
        let index = index.unwrap_or_else(|| self.find_child(tag.name(), declaration, values));
        self.expected = index + 1;
        &self.children[index]
    }

    fn find_child(
        &mut self,
        name: &str,
        declaration: Option<&'s Element>,
        values: &mut Values,
    ) -> usize {
        let identity = (name.to_owned(), declaration.map(std::ptr::from_ref));
        if let Some(&index) = self.indices.get(&identity) {
            return index;
        }
        let rows = (0..).zip(self.rows).filter(|(_, row)| row.element() == Some(name));
        let mut recipes: Vec<_> =
            rows.filter_map(|(rank, row)| self.by_row(row, rank, declaration, values)).collect();
        let conventional = declaration.filter(|_| self.follows_convention);
        let is_holder = name == "IdValues" || conventional.is_some_and(convention::is_holder);
        if let Some(declaration) = conventional.filter(|_| recipes.is_empty()) {
            let recipe = self.by_convention(declaration, values);
            recipes.extend(Some(recipe).filter(|own| {
                !is_holder || own.parts.as_ref().is_none_or(|parts| !parts.is_empty())
            }));
        }
        self.children.push(Child { declaration, is_holder, recipes });
        self.indices.insert(identity, self.children.len() - 1);
        self.children.len() - 1
    }

    fn by_row(
        &self,
        row: &Row,
        rank: u32,
        declaration: Option<&'s Element>,
        values: &mut Values,
    ) -> Option<Recipe<'s>> {
        let mut id = row.template.clone();
        let parts = match &row.source {
            Source::Attributes { attributes, .. } => {
                let slot = |name: &String| {
                    declaration?.attributes.iter().position(|own| own.name == *name)
                };
                Some(
                    attributes
                        .iter()
                        .map(|name| Part::Attribute(name.clone().into(), slot(name)))
                        .collect(),
                )
            }
            Source::Declared(_) => {
                let (declared, parts) = convention::id_of(declaration?);
                id.form = Form { written: id.form.written, parts: None, ..declared.form };
                Some(parts)
            }
            Source::Neutral | Source::Nothing => None,
        };
        let (separator, keeps_empty) = (id.form.separator, self.is_scan && !row.drops_empty);
        Some(Recipe {
            template: values.template(id),
            rank,
            parts,
            separator,
            is_conventional: false,
            keeps_empty,
        })
    }

    fn by_convention(&self, declaration: &'s Element, values: &mut Values) -> Recipe<'s> {
        let (id, parts) = match convention::id_of(declaration) {
            (id, _) if convention::is_neutral(declaration) => {
                let value = declaration.attributes.iter().find(|own| own.name == "value");
                let typing =
                    value.map_or(Typing::Text, |own| convention::typing_of(own.datatype()));
                (Id { form: Form { typing, ..Form::default() }, ..Id::new(id.key) }, None)
            }
            (id, parts) => (id, Some(parts)),
        };
        let separator = id.form.separator;
        Recipe {
            template: values.template(id),
            rank: u32::MAX,
            parts,
            separator,
            is_conventional: true,
            keeps_empty: self.is_scan,
        }
    }
}

#[derive(Default)]
pub(super) struct Values {
    pub packed: Packed,
    /// The templates that elements in the neutral shape have given, by the names that they gave.
    neutral: HashMap<(u32, Option<String>, Option<String>), u32>,
    /// For each template of such an element, the one that it gave last.
    last_neutral: Vec<u32>,
    awaited: Option<AwaitedText>,
}

/// The last id ends with the text of its element.
struct AwaitedText {
    datatype: Datatype,
    start: usize,
    is_joined: bool,
    is_kept: bool,
}

/// Equal values that are no numbers must be spelt alike, because they are compared as text.
fn spelt<'t>(datatype: &Datatype, text: &'t str) -> Cow<'t, str> {
    if datatype.kind.is_numeric() {
        datatype.kind.significant(text).into()
    } else {
        datatype.spelling(text)
    }
}

impl Values {
    fn template(&mut self, id: Id) -> u32 {
        self.last_neutral.push(self.packed.templates.len() as u32);
        self.packed.templates.push(id);
        self.packed.templates.len() as u32 - 1
    }

    #[inline]
    fn push(&mut self, template: u32, rank: u32, start: Option<usize>) {
        let value = start.map_or(NO_VALUE, |start| start..self.packed.text.len());
        self.packed.ids.push(PackedId { template, rank, value, patterns: 0..0 });
    }

    pub fn add_constants(&mut self, kind: &Kind<'_, '_>) {
        kind.constants.iter().for_each(|&(template, rank)| self.push(template, rank, None));
    }

    /// Adds the ids that an element gives. Returns whether its children may give more.
    #[inline]
    pub fn add<'s>(&mut self, kind: &mut Kind<'_, 's>, tag: &impl Tag<'s>) -> bool {
        self.awaited = None;
        let child = kind.child(tag, self);
        for recipe in &child.recipes {
            match &recipe.parts {
                Some(parts) => self.add_parts(recipe, parts, child.declaration, tag),
                None => self.add_neutral(recipe, tag),
            }
        }
        child.is_holder
    }

    #[inline]
    fn add_parts<'s>(
        &mut self,
        recipe: &Recipe<'_>,
        parts: &[Part<'_>],
        declaration: Option<&Element>,
        tag: &impl Tag<'s>,
    ) {
        let (text, mut is_kept) = (&mut self.packed.text, recipe.keeps_empty);
        let (start, is_joined) = (text.len(), parts.len() > 1);
        for (index, part) in parts.iter().enumerate() {
            text.extend(recipe.separator.filter(|_| index > 0));
            let Part::Attribute(name, slot) = part else {
                let datatype = declaration.and_then(Element::datatype).cloned();
                self.awaited =
                    datatype.map(|datatype| AwaitedText { datatype, start, is_joined, is_kept });
                continue;
            };
            let value = tag.value(*slot, name).unwrap_or_default();
            is_kept |= !value.is_empty();
            match declaration.zip(*slot).filter(|_| recipe.is_conventional) {
                Some((element, slot)) => {
                    push_value(text, element.attributes[slot].datatype(), value, is_joined)
                }
                None => text.push_str(value),
            }
        }
        self.push(recipe.template, recipe.rank, is_kept.then_some(start));
    }

    pub fn add_text(&mut self, text: &str) {
        let Some((awaited, id)) = self.awaited.take().zip(self.packed.ids.last_mut()) else {
            return;
        };
        push_value(&mut self.packed.text, &awaited.datatype, text, awaited.is_joined);
        if awaited.is_kept || !awaited.datatype.kind.significant(text).is_empty() {
            id.value = awaited.start..self.packed.text.len();
        }
    }

    fn add_neutral<'s>(&mut self, recipe: &Recipe<'_>, tag: &impl Tag<'s>) {
        let (base, specific) = (recipe.template as usize, tag.attribute("protocolSpecificName"));
        let last = &self.packed.templates[self.last_neutral[base] as usize];
        let name = matches!(last.key, Key::Named(_)).then(|| tag.attribute("name")).flatten();
        let is_same_key = match (&last.key, &self.packed.templates[base].key) {
            (Key::Named(known), Key::Named(default)) => known == name.unwrap_or(default),
            _ => true,
        };
        if !is_same_key || last.protocol_specific_name.as_deref() != specific {
            let names = (recipe.template, name.map(str::to_owned), specific.map(str::to_owned));
            self.last_neutral[base] = self.neutral.get(&names).copied().unwrap_or_else(|| {
                let template = self.neutral_template(base, name, specific);
                *self.neutral.entry(names).or_insert(template)
            });
        }
        let (start, value) = (self.packed.text.len(), tag.attribute("value"));
        self.packed.text.extend(value);
        self.push(self.last_neutral[base], recipe.rank, value.map(|_| start));
    }

    fn neutral_template(&mut self, base: usize, name: Option<&str>, specific: Option<&str>) -> u32 {
        let base = &self.packed.templates[base];
        let id = Id {
            protocol_specific_name: specific.map(str::to_owned),
            form: Form { typing: base.form.typing, ..convention::neutral_form(specific) },
            ..Id::new(name.map_or_else(|| base.key.clone(), Key::named))
        };
        self.template(id)
    }

    /// Gives a pattern to the ids from `first` on.
    pub fn add_pattern(&mut self, first: usize, pattern: RegExpr) {
        self.packed.patterns.push(pattern);
        let end = self.packed.patterns.len() as u32;
        for id in &mut self.packed.ids[first..] {
            id.patterns = if id.patterns.is_empty() { end - 1 } else { id.patterns.start }..end;
        }
    }
}

fn push_value(out: &mut String, datatype: &Datatype, text: &str, is_joined: bool) {
    let text = spelt(datatype, text);
    if is_joined { convention::push_part(out, &text) } else { out.push_str(&text) }
}
