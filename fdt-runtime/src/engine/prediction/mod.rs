//! Start tags that are read by comparing them with what the schema expects.
//!
//! If the expected bytes of a name are there, it is known to be well-formed, bound and declared.
//! If anything is unusual, nothing has happened, and the usual path reads the tag from its start
//! and reports what is wrong.

mod attributes;
mod expectations;
mod root;

use std::borrow::Cow;

use fdt_xdr::automaton::Edge;
use fdt_xdr::model::{Element, Schema};

use self::attributes::Attributes;
pub(super) use self::expectations::Children;
pub(crate) use self::expectations::Expectations;
use self::expectations::{Bindings, MAX_BINDINGS, WIDTH, ahead};
use super::content::next_child;
use super::{Engine, Event, Meaning};
use crate::binding::Plan;
use crate::xml::tag::QName;

/// Working out expectations costs about as much as reading so many tags without.
const USUAL_PATIENCE: u32 = 256;

pub(super) struct Prediction<'s> {
    expected: Cow<'s, Expectations<'s>>,
    bindings: Bindings,
    /// Whether a prefix may have changed its meaning since `bindings` were found.
    pub is_stale: bool,
    /// How many tags were not predicted, and at which number to look at the document's prefixes.
    misses: u64,
    patience: u64,
}

impl<'s> Prediction<'s> {
    /// A generated type starts with the expectations for the prefixes that we write.
    #[inline(always)]
    pub fn new(plan: Option<&'static Plan>, patience: Option<u32>) -> Self {
        let plan = plan.filter(|_| patience != Some(0));
        Self {
            expected: plan.map_or_else(Cow::default, |plan| Cow::Borrowed(plan.expectations())),
            bindings: Bindings::NONE,
            is_stale: false,
            misses: 0,
            patience: patience.unwrap_or(USUAL_PATIENCE).into(),
        }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.patience > 0
    }

    pub fn children_of(&self, declaration: Option<(&Schema, &Element)>) -> Children {
        let own = declaration.and_then(|(schema, element)| self.expected.type_of(schema, element));
        own.map_or(Children::NONE, |own| own.children)
    }
}

impl<'s> Engine<'s> {
    /// Opens the element that starts at `offset`, if it is one that can come here.
    #[inline(always)]
    pub(super) fn read_predicted(&mut self) -> Option<Event> {
        let Some(parent) = self.frames.last() else { return self.read_predicted_root() };
        let Prediction { expected, bindings, is_stale, .. } = &mut self.prediction;
        let children = expected.children(parent.children)?;
        if *is_stale {
            (*bindings, *is_stale) = (expected.bindings(&self.namespaces), false);
        }
        let (input, start) = (&*self.input.text, self.offset + 1);
        let spare = &mut None;
        let window = ahead(input.as_bytes(), start, spare)?;
        let (edge, (binding, found)) = next_child(
            parent.declaration?.1,
            parent.state,
            #[inline(always)]
            |child| {
                let own = children.get(child)?;
                matches!(window.get(usize::from(own.name.end))?, 0..=b' ' | b'>' | b'/')
                    .then_some(())?;
                Some((own.name.starts(window, bindings)?, own))
            },
        )?;
        let &(schema, element, ref own) = found.child.as_ref()?;
        let (local, at) =
            (start + usize::from(found.name.local), start + usize::from(found.name.end));
        self.tag.name = QName { start, local, end: at };
        let attributes = Attributes { tag: &mut self.tag, slots: &mut self.slots, input, bindings };
        let end = attributes.read(&own.fields, element.required_attributes, at)?;
        let children = own.children;
        self.open_predicted(binding, edge, (schema, element), children, end)
    }

    /// Opens a child whose tag is in `tag` and `slots`, and is valid unless it breaks a limit.
    #[inline(always)]
    pub(super) fn open_predicted(
        &mut self,
        binding: usize,
        edge: Edge,
        declaration: (&'s Schema, &'s Element),
        children: Children,
        end: usize,
    ) -> Option<Event> {
        self.push_predicted(binding, self.namespaces.len(), children, end)?;
        let event = self.enter_child(edge, declaration);
        self.check_marked_attributes(declaration.1);
        (self.must_close, self.offset) = (self.tag.self_closing, end);
        Some(event)
    }

    #[inline(always)]
    fn push_predicted(
        &mut self,
        binding: usize,
        scope: usize,
        children: Children,
        end: usize,
    ) -> Option<()> {
        let is_within_limits = end - self.offset <= self.limits.value_size
            && self.frames.len() < self.limits.depth
            && self.tag.attributes.len() + (self.namespaces.len() - scope)
                <= self.limits.attributes;
        is_within_limits.then_some(())?;
        self.binding = binding;
        self.undeclared.clear();
        self.push_frame(scope, children);
        Some(())
    }

    /// After a tag that was not predicted. A long document gets expectations for its own prefixes.
    #[inline]
    pub(super) fn note_miss(&mut self) {
        self.prediction.misses += 1;
        if self.prediction.misses == self.prediction.patience {
            self.prediction.patience *= 2;
            self.expect_own_prefixes();
        }
    }

    #[cold]
    fn expect_own_prefixes(&mut self) {
        let (namespaces, prediction) = (&self.namespaces, &mut self.prediction);
        let used = || {
            namespaces.visible().filter_map(|binding| match *namespaces.meaning(binding) {
                // A longer prefix is in no predicted name, and would make each later step slow.
                Meaning::Schema(schema) if namespaces.prefix(binding).len() < WIDTH => {
                    Some((namespaces.prefix(binding), schema))
                }
                _ => None,
            })
        };
        if namespaces.len() <= MAX_BINDINGS
            && !used().all(|(prefix, schema)| prediction.expected.has(prefix, schema))
        {
            (prediction.expected, prediction.is_stale) =
                (Cow::Owned(Expectations::new(used())), true);
            for frame in &mut self.frames {
                frame.children = prediction.children_of(frame.declaration);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::base::scan_ident::Fdt;
    use crate::binding::{Root, Schemas};
    use crate::engine::Arena;
    use crate::xml::Input;

    fn misses(schemas: Schemas, prefix: &str, devices: usize) -> u64 {
        let device =
            format!("\n<ScanIdentification><IdAddress  {prefix}:value='1' /></ScanIdentification>");
        let xml = format!(
            r#"<FDT xmlns="x-schema:DTMScanIdentSchema.xml" xmlns:{prefix}="x-schema:DTMIdentSchema.xml"><ScanIdentifications resultState="final">{}</ScanIdentifications></FDT>"#,
            device.repeat(devices)
        );
        let (options, arena) = (Options::new(), Arena::default());
        let lookup = schemas.lookup(&options, &arena).unwrap();
        let mut engine = Engine::new(Input::from_text(&xml), lookup, &options);
        assert!(engine.finish().is_empty());
        engine.prediction.misses
    }

    #[test]
    fn our_prefixes_are_predicted_at_once_and_others_in_a_long_document() {
        assert_eq!(misses(Fdt::SCHEMAS, "ident", 1), 0);
        assert_eq!(misses(Fdt::SCHEMAS, "other", 2000), u64::from(USUAL_PATIENCE));
        assert_eq!(misses(crate::AnyElement::SCHEMAS, "other", 2000), u64::from(USUAL_PATIENCE));
    }
}
