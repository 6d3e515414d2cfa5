//! From declarations to the checked model.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::automaton::Automaton;
use crate::datatype::{Datatype, Fault, Kind};
use crate::declarations::{
    AttributeType, AttributeUse, Declarations, ElementType, Group, Item, Key, Late, Order,
    Reference,
};
use crate::model::{Attribute, Child, Element, Import, Particle, Schema, Term, Unknown};
use crate::text::{join_name, quoted, suggestion};
use crate::{Code, Diagnostic, Error, Limits, Severity};

/// Finds the schema that a namespace of the referring schema names.
type Find<'a> = &'a dyn Fn(&str, &Declarations) -> Result<Arc<Declarations>, Error>;

impl Schema {
    /// Needs only the declarations of its imports, so cycles of imports end by themselves.
    pub fn compile(
        declarations: &Arc<Declarations>,
        find: Find<'_>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let mut resolver = Resolver {
            own: declarations,
            find,
            limits,
            found: HashMap::new(),
            imports: Vec::new(),
            unknown: Vec::new(),
            diagnostics: declarations.warnings.clone(),
            automaton_budget: limits.automaton_steps(),
        };
        let types = declarations.element_types.items.iter().enumerate();
        let elements = types.map(|(index, element)| resolver.element(index, element)).collect();
        Ok(Self {
            declarations: declarations.clone(),
            key: declarations.key,
            imports: resolver.imports,
            elements,
            warnings: Error::check(resolver.diagnostics)?,
            automaton_steps: limits.automaton_steps() - resolver.automaton_budget,
        })
    }
}

pub(crate) fn default_problem(datatype: &Datatype, value: &str) -> Option<String> {
    if datatype.kind == Kind::Id {
        return Some("an `id` cannot have a default".into());
    }
    let value = datatype.kind.significant(value);
    let fault = datatype
        .check(value)
        .err()
        .filter(|&fault| !(fault == Fault::Unlisted && datatype.open))?;
    Some(format!("the default is invalid: {}", datatype.explain(fault, value)))
}

struct Resolver<'a> {
    own: &'a Arc<Declarations>,
    find: Find<'a>,
    limits: &'a Limits,
    found: HashMap<&'a str, Option<Arc<Declarations>>>,
    imports: Vec<Import>,
    /// Those of the element being resolved.
    unknown: Vec<Unknown>,
    diagnostics: Vec<Diagnostic>,
    /// The work that all automata of the schema may still take.
    automaton_budget: usize,
}

#[derive(Default)]
struct Children {
    list: Vec<Child>,
    indices: HashMap<(Key, usize), usize>,
}

impl<'a> Resolver<'a> {
    fn report(&mut self, severity: Severity, code: Code, offset: usize, message: &str) {
        if self.limits.has_room_for(severity, &self.diagnostics) {
            self.diagnostics.push(self.own.diagnostic(severity, code, offset, message));
        }
    }

    /// The schema that a reference points into. A failure is reported once.
    fn target(&mut self, reference: &'a Reference) -> Option<Arc<Declarations>> {
        let Some(namespace) = reference.namespace.as_deref() else { return Some(self.own.clone()) };
        if let Some(known) = self.found.get(namespace) {
            return known.clone();
        }
        let found = (self.find)(namespace, self.own);
        match &found {
            Ok(declarations) => self.imports.push(Import {
                namespace: namespace.into(),
                prefix: reference.prefix.clone(),
                declarations: declarations.clone(),
            }),
            Err(error) if error.first().file.is_some() => {
                self.diagnostics.extend_from_slice(error.diagnostics())
            }
            Err(error) => {
                self.report(Severity::Error, error.code(), reference.offset, &error.first().message)
            }
        }
        self.found.entry(namespace).or_insert(found.ok()).clone()
    }

    /// A name that another schema lacks may be right all the same, if either is a reconstruction.
    fn unresolved<'n>(
        &mut self,
        is_attribute: bool,
        reference: &Reference,
        target: &Declarations,
        known: impl Iterator<Item = &'n String>,
    ) {
        let may_exist =
            target.key != self.own.key && (target.reconstructed || self.own.reconstructed);
        if !may_exist && !self.limits.has_room_for(Severity::Error, &self.diagnostics) {
            return;
        }
        let problem = format!(
            "`{}` declares no {} type {}",
            target.origin.file_name,
            if is_attribute { "attribute" } else { "element" },
            quoted(&reference.name)
        );
        let hint =
            suggestion(&reference.name, known.map(|name| join_name(&reference.prefix, name)));
        if !may_exist {
            let message = problem + &hint;
            return self.report(Severity::Error, Code::InvalidSchema, reference.offset, &message);
        }
        let guessed = if target.reconstructed { target } else { self.own };
        let explanation = format!(
            "{problem}, so it is taken as unknown content and not checked: `{}` is a reconstruction, which the official schema replaces (`--schemas DIR`){hint}",
            guessed.origin.file_name
        );
        self.report(Severity::Warning, Code::UnknownDeclaration, reference.offset, &explanation);
        let name = reference.name.clone();
        self.unknown.push(Unknown { schema: target.key, name, is_attribute, explanation });
    }

    fn element(&mut self, index: usize, declaration: &'a ElementType) -> Element {
        let attributes = self.attributes(declaration);
        let mut children = Children::default();
        let particle = self.group(&declaration.model, false, false, &mut children);
        let mut children = children.list;
        let mut counts = vec![0; children.len()];
        add_most_occurrences(&particle, 1, &mut counts);
        for (child, count) in children.iter_mut().zip(counts) {
            child.repeats = count > 1;
        }

        let states = self.limits.automaton_states;
        let automaton = Automaton::new(&particle, states, &mut self.automaton_budget).unwrap_or_else(|| {
            let message = format!("the content model of `{}` is too complex for {states} states (limit `automaton_states`)", declaration.name);
            self.report(Severity::Error, Code::LimitExceeded, declaration.offset, &message);
            Automaton::default()
        });
        let items = particle.top_level();
        let is_plain = items.len() == children.len()
            && items.iter().all(|item| matches!(item.term, Term::Child(_)));
        let is_loose = self.own.reconstructed && is_plain && !declaration.open;
        let has_late_children = children.iter().any(|child| child.late != Late::None);
        let is_required =
            |(item, child): (&Particle, &Child)| child.late == Late::All && !item.optional;
        if has_late_children && (!is_loose || items.iter().zip(&children).any(is_required)) {
            let message =
                "a late child must be optional, in a closed sequence of distinct children";
            self.report(Severity::Error, Code::InvalidSchema, declaration.offset, message);
        }
        Element {
            name: declaration.name.clone(),
            schema: self.own.key,
            index,
            content: declaration.content.clone(),
            open: declaration.open,
            reconstructed: self.own.reconstructed,
            required_attributes: attributes.iter().filter(|attribute| attribute.required).count(),
            has_marked_attributes: attributes.iter().any(|own| own.tolerant || own.twin.is_some()),
            late: declaration.late,
            attributes,
            any_order: is_loose && (children.len() > 1 || has_late_children),
            unknown: std::mem::take(&mut self.unknown),
            keys: Default::default(),
            children,
            particle,
            automaton,
        }
    }

    fn attributes(&mut self, element: &'a ElementType) -> Vec<Attribute> {
        let (mut attributes, mut seen, mut has_id) = (Vec::new(), HashSet::new(), false);
        for usage in &element.attributes {
            let Some(attribute) = self.attribute(element, usage) else { continue };
            let name = attribute.qualified_name();
            if !seen.insert((attribute.schema, attribute.name.clone())) {
                self.report(
                    Severity::Error,
                    Code::InvalidSchema,
                    attribute.offset,
                    &format!("`{}` lists the attribute `{name}` twice", element.name),
                );
            } else if attribute.datatype().kind == Kind::Id && std::mem::replace(&mut has_id, true)
            {
                let message = format!(
                    "`{name}` is a second `id` of `{}`, which Microsoft's validator may refuse",
                    element.name
                );
                self.report(
                    Severity::Warning,
                    Code::RepeatedDeclaration,
                    attribute.offset,
                    &message,
                );
            }
            if attribute.tolerant && (attribute.required || attribute.default.is_some()) {
                let message =
                    format!("`{name}` is late, so it must be optional and have no default");
                self.report(Severity::Error, Code::InvalidSchema, attribute.offset, &message);
            }
            attributes.push(attribute);
        }
        attributes.sort_by_key(|attribute| attribute.late);
        attributes
    }

    fn attribute(
        &mut self,
        element: &'a ElementType,
        usage: &'a AttributeUse,
    ) -> Option<Attribute> {
        let reference = &usage.reference;
        let target = self.target(reference)?;
        let is_prefixed = reference.namespace.is_some();
        let locals: &[Arc<AttributeType>] =
            if is_prefixed { &[] } else { &element.local_types.items };
        let local = element.local_types.get(&reference.name).filter(|_| !is_prefixed);
        let Some(declaration) = local.or_else(|| target.attribute_types.get(&reference.name))
        else {
            let known = locals
                .iter()
                .chain(&target.attribute_types.items)
                .map(|declaration| &declaration.name);
            self.unresolved(true, reference, &target, known);
            return None;
        };
        if let Some(problem) =
            usage.default.as_ref().and_then(|value| default_problem(&declaration.datatype, value))
        {
            self.report(Severity::Error, Code::InvalidSchema, reference.offset, &problem);
        }
        let own = usage.default.as_ref().map(|value| declaration.datatype.kind.significant(value));
        let default = own.map(Arc::from).or_else(|| declaration.default.clone());
        let required = usage.required || declaration.required;
        Some(Attribute {
            name: reference.name.clone(),
            schema: is_prefixed.then_some(target.key),
            prefix: reference.prefix.clone(),
            declaration: declaration.clone(),
            local: local.is_some(),
            required: required && default.is_none(),
            fixed: required && default.is_some(),
            default,
            late: usage.late,
            tolerant: usage.late || element.late,
            lenient: usage.lenient,
            twin: usage.twin.clone(),
            offset: reference.offset,
        })
    }

    fn group(
        &mut self,
        group: &'a Group,
        optional: bool,
        repeated: bool,
        children: &mut Children,
    ) -> Particle {
        let mut members = Vec::new();
        for member in &group.members {
            let (optional, repeated) =
                (member.optional == Some(true), member.repeated == Some(true));
            members.extend(match &member.item {
                Item::Group(inner) => {
                    Some(self.group(inner, optional, repeated, children)).filter(|group| {
                        !group.members().is_empty() || matches!(group.term, Term::Child(_))
                    })
                }
                Item::Element(reference) => self
                    .child(reference, member.late, children)
                    .map(|child| Particle { term: Term::Child(child), optional, repeated }),
            });
        }
        // The alternative that a document takes may be an unknown one, which the model leaves out.
        let has_unknown = members.len() < group.members.len();
        match group.order {
            _ if members.is_empty() => Particle::group(false, members, true, false),
            Order::Seq => Particle::group(false, members, optional, repeated),
            Order::One => Particle::group(true, members, optional || has_unknown, repeated),
            Order::Many => Particle::group(true, members, true, true),
        }
    }

    fn child(
        &mut self,
        reference: &'a Reference,
        late: Late,
        children: &mut Children,
    ) -> Option<usize> {
        let target = self.target(reference)?;
        let Some(index) = target.element_types.index_of(&reference.name) else {
            self.unresolved(
                false,
                reference,
                &target,
                target.element_types.items.iter().map(|element| &element.name),
            );
            return None;
        };
        Some(*children.indices.entry((target.key, index)).or_insert_with(|| {
            let (name, prefix) = (reference.name.clone(), reference.prefix.clone());
            children.list.push(Child {
                name,
                schema: target.key,
                index,
                prefix,
                repeats: false,
                late,
            });
            children.list.len() - 1
        }))
    }
}

/// Counts each mention of a child, and twice if it is repeated.
fn add_most_occurrences(particle: &Particle, weight: usize, counts: &mut [usize]) {
    let weight = if particle.repeated { 2 } else { weight };
    if let Term::Child(child) = particle.term {
        counts[child] += weight;
    }
    for member in particle.members() {
        add_most_occurrences(member, weight, counts);
    }
}
