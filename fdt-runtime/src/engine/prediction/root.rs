//! The root of a generated type, whose namespace declarations are predicted too.

use std::borrow::Cow;

use fdt_xdr::model::{Element, Schema};

use super::{Attributes, Prediction};
use crate::binding::Plan;
use crate::engine::{Engine, Event, Meaning};
use crate::xml::{BUILT_IN, tag};

impl<'s> Engine<'s> {
    #[inline(never)]
    pub(super) fn read_predicted_root(&mut self) -> Option<Event> {
        let is_usual = self.prediction.is_on() && !self.has_root && !self.lookup.forces_root();
        let plan = self.lookup.plan().filter(|_| is_usual)?;
        let Some((schema, element, end)) = self.read_root_tag(plan) else {
            self.namespaces.truncate(BUILT_IN);
            self.prediction.is_stale = true;
            return None;
        };
        self.begin(schema, element);
        self.check_marked_attributes(element);
        (self.has_root, self.must_close, self.offset) = (true, self.tag.self_closing, end);
        Some(Event::Other)
    }

    /// It must start with declarations that we write too, in any order.
    #[inline(always)]
    fn read_root_tag(&mut self, plan: &'s Plan) -> Option<(&'s Schema, &'s Element, usize)> {
        let Prediction { expected, bindings, .. } = &mut self.prediction;
        let input = &*self.input.text;
        let name = tag::read_name(input, self.offset + 1).ok()?;
        let mut at = name.end;
        loop {
            let start = tag::skip_space(input.as_bytes(), at);
            let rest = &input.as_bytes()[start..];
            if start == at || !rest.starts_with(b"xmlns") {
                break;
            }
            let index =
                plan.declarations.iter().position(|own| rest.starts_with(own.text.as_bytes()))?;
            let declared = &plan.declarations[index];
            let planned = &plan.schemas[declared.schema];
            if self.namespaces.declares(&declared.prefix, BUILT_IN) {
                return None;
            }
            bindings.set(index, self.namespaces.len());
            self.namespaces.push(
                Cow::from(&declared.prefix),
                Cow::from(&planned.namespace),
                Meaning::Schema(&planned.schema),
            );
            at = start + declared.text.len();
        }
        let binding = self.namespaces.find(name.prefix().bytes(input))?;
        let Meaning::Schema(schema) = *self.namespaces.meaning(binding) else { return None };
        let element = schema.element(name.local().of(input))?;
        let own = expected.type_of(schema, element)?;
        self.tag.name = name;
        let attributes = Attributes { tag: &mut self.tag, slots: &mut self.slots, input, bindings };
        let (end, children) =
            (attributes.read(&own.fields, element.required_attributes, at)?, own.children);
        self.push_predicted(binding, BUILT_IN, children, end)?;
        Some((schema, element, end))
    }
}
