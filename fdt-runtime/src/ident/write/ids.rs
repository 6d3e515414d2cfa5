//! Writing the ids of one device or entry.

use super::elements::write_child;
use super::schema::NeutralSchema;
use crate::base::ident::RegExpr;
use crate::binding::Tag;
use crate::ident::model::{Id, Key, Written, compared_as};
use crate::{AnyElement, Extra, Name, Result, Uuid};

const IDENT_NAMESPACE: &str = "x-schema:DTMIdentSchema.xml";
const CATALOG_NAMESPACE: &str = "x-schema:DTMDeviceTypeIdentSchema.xml";

/// How much is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ident) enum Extent {
    /// What the stylesheets write, with the devices or entries of each kind together.
    Stylesheet,
    /// All that is needed to read the same value back.
    Whole,
}

/// The ids of one device or entry, ready to be written.
pub(super) struct OrderedIds<'i> {
    ids: &'i [Id],
    /// The indices of the ids that are written, in the order of their keys. The named ones are
    /// last.
    order: Vec<usize>,
    schema: NeutralSchema,
    extent: Extent,
}

impl<'i> OrderedIds<'i> {
    pub fn new(ids: &'i [Id], schema: NeutralSchema, extent: Extent) -> Self {
        let mut order = Vec::with_capacity(ids.len());
        for (index, id) in ids.iter().enumerate() {
            if extent == Extent::Whole || id.form.written != Written::Not {
                order.push(index);
            }
        }
        order.sort_by_key(|&index| ids[index].key.position());
        Self { ids, order, schema, extent }
    }

    /// What the element of the device or entry needs beyond what the neutral schema declares.
    pub fn extra(&self, kind: usize, buses: &[Uuid]) -> Extra {
        let mut extra = Extra::default();
        if (self.extent == Extent::Whole || !buses.is_empty())
            && let Some(text) = compared_as::describe(kind, buses, self.ids, &self.order)
        {
            extra.set_attribute(compared_as::ATTRIBUTE, text);
        }

        for &index in &self.order {
            let id = &self.ids[index];
            if self.schema.id(&id.key).is_none() {
                extra.push_node(undeclared_id(id));
            }
        }
        extra
    }

    /// Writes the ids that the schema has elements for. The others are in [`extra`](Self::extra).
    pub fn write(&self, parent: &mut Tag<'_, '_>) -> Result<()> {
        let is_fixed = |&index: &usize| !matches!(self.ids[index].key, Key::Named(_));
        let (fixed, named) = self.order.split_at(self.order.partition_point(is_fixed));

        self.write_each(parent, fixed)?;
        if named.is_empty() {
            return Ok(());
        }
        write_child(parent, self.schema.named_values(), &Extra::default(), &|tag| {
            self.write_each(tag, named)
        })
    }

    fn write_each(&self, parent: &mut Tag<'_, '_>, indices: &[usize]) -> Result<()> {
        for &index in indices {
            let id = &self.ids[index];
            if let Some(element) = self.schema.id(&id.key) {
                write_child(parent, element, &Extra::default(), &|tag| self.fill_id(tag, id))?;
            }
        }
        Ok(())
    }

    fn fill_id(&self, tag: &mut Tag<'_, '_>, id: &Id) -> Result<()> {
        let is_whole = self.extent == Extent::Whole || id.form.written == Written::Whole;
        if let Key::Named(name) = &id.key {
            tag.attribute("key", name)?;
        }
        if id.value.is_none() && !is_whole {
            tag.attribute("value", &String::new())?;
        } else {
            tag.optional_attribute("value", &id.value)?;
        }
        tag.optional_attribute("protocol_specific_name", &id.protocol_specific_name)?;
        tag.many("patterns", if is_whole { &id.patterns } else { &[] })
    }
}

/// An entry's address, tag or serial number, for which the neutral catalogue has no element.
fn undeclared_id(id: &Id) -> AnyElement {
    let mut element = AnyElement::new(Name::new(CATALOG_NAMESPACE, id.key.element()));
    if let Some(value) = &id.value {
        element = element.with_attribute(Name::new(IDENT_NAMESPACE, "ident:value"), value);
    }
    if let Some(name) = &id.protocol_specific_name {
        let attribute = Name::new(IDENT_NAMESPACE, "ident:protocolSpecificName");
        element = element.with_attribute(attribute, name);
    }
    for pattern in &id.patterns {
        element = element.with_child(undeclared_pattern(pattern));
    }
    element
}

fn undeclared_pattern(pattern: &RegExpr) -> AnyElement {
    let mut element = AnyElement::new(Name::new(IDENT_NAMESPACE, "ident:RegExpr"));
    if let Some(source) = &pattern.r#match {
        element = element.with_attribute("match", source);
    }
    if let Some(source) = &pattern.nomatch {
        element = element.with_attribute("nomatch", source);
    }
    element
}
