//! Valid elements from a schema: the smallest, random ones, and the document around one.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use fastrand::Rng;
use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::output::MARKER;
use fdt_xdr::text::{escaped, join_name};

use super::instance::{Instance, Target, Value};
use super::random;
use super::values;

/// Required content can double with each level, so the smallest document can be huge.
const MAX_SMALLEST_SIZE: usize = 20_000;
const MAX_SMALLEST_DEPTH: usize = 100;

pub(super) struct Generator<'s> {
    closure: &'s [Arc<Schema>],
    prefixes: Vec<String>,
    pub rng: Rng,
    /// For each element that can be valid, the children and the size of a small instance.
    smallest: BTreeMap<Target, (Vec<usize>, usize)>,
    /// The elements that a document of the schema can hold, with the parent on a short way there.
    parents: BTreeMap<Target, Option<(Target, usize)>>,
}

impl<'s> Generator<'s> {
    pub fn new(closure: &'s [Arc<Schema>], seed: u64) -> Self {
        let prefixes = crate::closure::prefixes(closure, &[]);
        let mut generator = Self {
            closure,
            prefixes,
            rng: Rng::with_seed(seed),
            smallest: BTreeMap::new(),
            parents: BTreeMap::new(),
        };
        generator.find_smallest();
        generator.find_parents();
        generator
    }

    pub fn element(&self, (schema, index): Target) -> &'s Element {
        &self.closure[schema].elements[index]
    }

    pub fn file_name(&self, (schema, _): Target) -> &'s str {
        self.closure[schema].file_name()
    }

    pub fn child(&self, parent: Target, child: usize) -> Target {
        let child = &self.element(parent).children[child];
        (crate::closure::position(self.closure, child.schema), child.index)
    }

    pub fn targets(&self) -> Vec<Target> {
        self.parents.keys().copied().collect()
    }

    /// Each round adds the elements whose required children the earlier rounds have made.
    fn find_smallest(&mut self) {
        let all: Vec<Target> = self
            .closure
            .iter()
            .enumerate()
            .flat_map(|(s, schema)| (0..schema.elements.len()).map(move |e| (s, e)))
            .collect();
        for _ in 0..MAX_SMALLEST_DEPTH {
            let make = |&target: &Target| {
                let mut required =
                    self.element(target).attributes.iter().filter(|attribute| attribute.required);
                required
                    .all(|attribute| !values::boundaries(attribute.datatype()).is_empty())
                    .then_some(())?;
                let children = self.completion(target, 0)?;
                let size = 1 + children
                    .iter()
                    .map(|&child| self.smallest[&self.child(target, child)].1)
                    .sum::<usize>();
                (size <= MAX_SMALLEST_SIZE).then_some((target, (children, size)))
            };
            let found: Vec<_> = all
                .iter()
                .filter(|target| !self.smallest.contains_key(target))
                .filter_map(make)
                .collect();
            if found.is_empty() {
                break;
            }
            self.smallest.extend(found);
        }
    }

    fn find_parents(&mut self) {
        let schema = &self.closure[0];
        for root in schema.roots().into_iter().chain(&schema.elements) {
            let root = (0, root.index);
            if self.parents.contains_key(&root) {
                continue;
            }
            self.parents.insert(root, None);
            let mut queue = VecDeque::from([root]);
            while let Some(parent) =
                queue.pop_front().filter(|parent| self.smallest.contains_key(parent))
            {
                for child in 0..self.element(parent).children.len() {
                    let target = self.child(parent, child);
                    if !self.parents.contains_key(&target) && self.around(parent, child).is_some() {
                        self.parents.insert(target, Some((parent, child)));
                        queue.push_back(target);
                    }
                }
            }
        }
    }

    pub fn can_make(&self, parent: Target, child: usize) -> bool {
        self.smallest.contains_key(&self.child(parent, child))
    }

    /// The fewest children that lead from the start to a state that passes the test.
    pub fn lead_in(
        &self,
        target: Target,
        is_goal: impl Fn(u32) -> bool,
    ) -> Option<(Vec<usize>, u32)> {
        self.element(target).automaton.shortest_path(
            0,
            |child| self.can_make(target, child),
            is_goal,
        )
    }

    /// The fewest children that complete the content from a state.
    pub fn completion(&self, target: Target, state: u32) -> Option<Vec<usize>> {
        let automaton = &self.element(target).automaton;
        Some(
            automaton
                .shortest_path(
                    state,
                    |child| self.can_make(target, child),
                    |state| automaton.states[state as usize].accepting,
                )?
                .0,
        )
    }

    /// The fewest children before and after one child.
    fn around(&self, parent: Target, child: usize) -> Option<(Vec<usize>, Vec<usize>)> {
        let after =
            |state| self.completion(parent, self.element(parent).automaton.step(state, child)?);
        self.can_make(parent, child).then_some(())?;
        let (before, state) = self.lead_in(parent, |state| after(state).is_some())?;
        Some((before, after(state)?))
    }

    pub fn attribute_name(&self, attribute: &Attribute) -> String {
        join_name(attribute.schema.map_or("", |key| self.prefix(key)), &attribute.name)
    }

    pub fn prefix(&self, schema: fdt_xdr::declarations::Key) -> &str {
        &self.prefixes[crate::closure::position(self.closure, schema)]
    }

    fn value(&mut self, datatype: &Datatype, is_optional: bool) -> Option<Value> {
        let pending = datatype.kind.is_id_related().then_some(datatype.kind);
        Some(Value {
            text: values::random(datatype, &mut self.rng)?,
            pending,
            is_optional,
            is_random: true,
        })
    }

    pub fn add_attribute(&mut self, instance: &mut Instance, attribute: &Attribute) {
        let fixed =
            attribute.fixed_value().map(|fixed| attribute.datatype().canonical(fixed).into());
        // A fixed reference names an id that this document does not have.
        let value = if attribute.fixed {
            fixed.filter(|_| !attribute.datatype().kind.is_id_related())
        } else {
            self.value(attribute.datatype(), !attribute.required)
        };
        value.into_iter().for_each(|value| instance.set(&self.attribute_name(attribute), value));
    }

    /// An element with its required attributes and the smallest of these children.
    pub fn with_children(&mut self, target: Target, children: &[usize]) -> Instance {
        let element = self.element(target);
        let name =
            join_name(if target.0 == 0 { "" } else { &self.prefixes[target.0] }, &element.name);
        let text = element.datatype().and_then(|datatype| self.value(datatype, true));
        let children =
            children.iter().filter_map(|&child| self.smallest(self.child(target, child))).collect();
        let mut instance = Instance { target, name, attributes: Vec::new(), text, children };
        element
            .attributes
            .iter()
            .filter(|attribute| attribute.required)
            .for_each(|attribute| self.add_attribute(&mut instance, attribute));
        instance
    }

    pub fn smallest(&mut self, target: Target) -> Option<Instance> {
        let children = self.smallest.get(&target)?.0.clone();
        Some(self.with_children(target, &children))
    }

    /// A random walk through the content model, which `budget` elements cut short.
    pub fn random(&mut self, target: Target, budget: &mut usize) -> Option<Instance> {
        if *budget == 0 {
            return self.smallest(target);
        }
        *budget -= 1;
        let element = self.element(target);
        let (mut children, mut state) = (Vec::new(), 0);
        while children.len() < 12 && self.rng.u8(..5) > 0 {
            let edges = element.automaton.states[state as usize].edges.iter();
            let edges: Vec<_> =
                edges.filter(|edge| self.can_make(target, edge.child as usize)).take(64).collect();
            let Some(edge) = random::choice(&mut self.rng, edges)
                .filter(|edge| self.completion(target, edge.target).is_some())
            else {
                break;
            };
            children.push(edge.child as usize);
            state = edge.target;
        }
        children.extend(self.completion(target, state)?);

        let mut instance = self.with_children(target, &[]);
        for attribute in element.attributes.iter().filter(|attribute| !attribute.required) {
            if self.rng.bool() {
                self.add_attribute(&mut instance, attribute);
            }
        }
        random::shuffle(&mut self.rng, &mut instance.attributes);
        if element.content == Content::Mixed && self.rng.bool() {
            instance.text = self.value(&Datatype::default(), true);
        }
        instance.children = children
            .into_iter()
            .map(|child| self.random(self.child(target, child), budget))
            .collect::<Option<_>>()?;
        Some(instance)
    }

    /// The smallest document that holds an element.
    pub fn document(&mut self, mut instance: Instance) -> Option<String> {
        while let Some(&Some((parent, child))) = self.parents.get(&instance.target) {
            let (before, after) = self.around(parent, child)?;
            let mut outer = self.with_children(parent, &[&before[..], &after].concat());
            outer.children.insert(before.len(), instance);
            instance = outer;
        }
        super::rules::keep(self, &mut instance);
        if instance.clone().link_ids().is_none() {
            self.add_optional_ids(&mut instance);
        }
        instance.link_ids()?;

        let mut declarations =
            format!(" xmlns=\"{}\"", escaped(&self.closure[0].declarations.namespace()));
        let mut body = String::new();
        instance.write(&mut body, "", None);
        for (schema, prefix) in self
            .closure
            .iter()
            .zip(&self.prefixes)
            .filter(|(_, prefix)| body.contains(&format!("{prefix}:")))
        {
            declarations +=
                &format!(" xmlns:{prefix}=\"{}\"", escaped(&schema.declarations.namespace()));
        }
        let mut xml = format!("<?xml version=\"1.0\"?>\n<!-- {MARKER} sample -->");
        instance.write(&mut xml, &declarations, Some(0));
        Some(xml + "\n")
    }

    /// Gives references something to point at: an optional id, or an optional child that has one.
    fn add_optional_ids(&mut self, instance: &mut Instance) {
        let is_id =
            |attribute: &&Attribute| attribute.datatype().kind == fdt_xdr::datatype::Kind::Id;
        let element = self.element(instance.target);
        element
            .attributes
            .iter()
            .filter(is_id)
            .take(1)
            .for_each(|attribute| self.add_attribute(instance, attribute));

        let has_id = |child: usize| {
            self.element(self.child(instance.target, child))
                .attributes
                .iter()
                .any(|attribute| is_id(&attribute))
        };
        let present: Option<Vec<_>> = instance
            .children
            .iter()
            .map(|own| {
                (0..element.children.len())
                    .find(|&child| self.child(instance.target, child) == own.target)
            })
            .collect();
        let insertion = present.and_then(|present| {
            let mut places = (0..element.children.len())
                .filter(|&child| has_id(child))
                .flat_map(|child| (0..=present.len()).map(move |at| (child, at)));
            places.find(|&(child, at)| {
                element.automaton.accepts(&[&present[..at], &[child], &present[at..]].concat())
            })
        });
        if let Some((child, at)) = insertion {
            instance.children.splice(at..at, self.smallest(self.child(instance.target, child)));
        }
        instance.children.iter_mut().for_each(|child| self.add_optional_ids(child));
    }
}
