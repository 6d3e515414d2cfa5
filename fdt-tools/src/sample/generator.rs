//! Valid elements with random values: the smallest ones, and ones with random content.

use fastrand::Rng;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::Content;
use fdt_xdr::model::Attribute;

use super::instance::{Instance, Value};
use super::plan::{ElementId, Plan, START};
use super::{random, values};

/// The most children that a random walk chooses. The required ones may add to them.
const MAX_RANDOM_CHILDREN: usize = 12;
/// Before each child, a random walk ends with a chance of one in this many.
const ODDS_OF_ENDING: u8 = 5;
/// How many of the children that can come next a random walk chooses among, counted from the first.
const MAX_CHOICES: usize = 64;

pub(super) struct Generator<'p> {
    pub plan: &'p Plan<'p>,
    rng: Rng,
}

impl<'p> Generator<'p> {
    pub fn new(plan: &'p Plan<'p>, seed: u64) -> Self {
        Self { plan, rng: Rng::with_seed(seed) }
    }

    /// A random value of a type. `None` if the type has no value that can be made.
    fn random_value(&mut self, datatype: &Datatype) -> Option<Value> {
        Some(Value {
            text: values::random(datatype, &mut self.rng)?,
            id_kind: datatype.kind.is_id_related().then_some(datatype.kind),
            is_optional: true,
            is_random: true,
        })
    }

    fn attribute_value(&mut self, attribute: &Attribute) -> Option<Value> {
        let datatype = attribute.datatype();
        if !attribute.fixed {
            let value = self.random_value(datatype)?;
            return Some(Value { is_optional: !attribute.required, ..value });
        }
        // A fixed reference names an id that this document does not have.
        if datatype.kind.is_id_related() {
            return None;
        }
        Some(Value::chosen(datatype.canonical(attribute.fixed_value()?)))
    }

    /// Gives an attribute a valid value, if one can be made.
    pub fn add_attribute(&mut self, instance: &mut Instance, attribute: &Attribute) {
        if let Some(value) = self.attribute_value(attribute) {
            instance.set(&self.plan.attribute_name(attribute), value);
        }
    }

    /// An element with its required attributes, and the smallest instance of each of these children.
    pub fn with_children(&mut self, id: ElementId, run: &[usize]) -> Instance {
        let element = self.plan.element(id);
        let mut instance = Instance::empty(id, self.plan.element_name(id));
        if let Some(datatype) = element.datatype() {
            instance.text = self.random_value(datatype);
        }
        instance.children =
            run.iter().filter_map(|&child| self.smallest(self.plan.child(id, child))).collect();
        for attribute in element.attributes.iter().filter(|attribute| attribute.required) {
            self.add_attribute(&mut instance, attribute);
        }
        instance
    }

    /// An element with only what is required. `None` if it cannot be valid.
    pub fn smallest(&mut self, id: ElementId) -> Option<Instance> {
        let run = self.plan.smallest_run(id)?;
        Some(self.with_children(id, run))
    }

    /// An element with random attributes and children. Each such element uses up one of `budget`,
    /// and once that is spent, the remaining ones are the smallest.
    pub fn random(&mut self, id: ElementId, budget: &mut usize) -> Option<Instance> {
        if *budget == 0 {
            return self.smallest(id);
        }
        *budget -= 1;
        let element = self.plan.element(id);
        let run = self.random_run(id)?;

        let mut instance = self.with_children(id, &[]);
        for attribute in element.attributes.iter().filter(|attribute| !attribute.required) {
            if self.rng.bool() {
                self.add_attribute(&mut instance, attribute);
            }
        }
        random::shuffle(&mut self.rng, &mut instance.attributes);

        if element.content == Content::Mixed && self.rng.bool() {
            instance.text = self.random_value(&Datatype::default());
        }
        for child in run {
            instance.children.push(self.random(self.plan.child(id, child), budget)?);
        }
        Some(instance)
    }

    /// A random walk through the content model, and then the shortest way to its end.
    fn random_run(&mut self, id: ElementId) -> Option<Vec<usize>> {
        let plan = self.plan;
        let states = &plan.element(id).automaton.states;
        let mut run = Vec::new();
        let mut state = START;
        while run.len() < MAX_RANDOM_CHILDREN && self.rng.u8(..ODDS_OF_ENDING) > 0 {
            let choices = states[state as usize]
                .edges
                .iter()
                .filter(|edge| plan.can_make(id, edge.child as usize))
                .take(MAX_CHOICES)
                .collect();
            let Some(edge) = random::choice(&mut self.rng, choices) else { break };
            if plan.completion(id, edge.target).is_none() {
                break;
            }
            run.push(edge.child as usize);
            state = edge.target;
        }
        run.extend(plan.completion(id, state)?);
        Some(run)
    }
}
