//! From declarations to the checked model.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::automaton::Automaton;
use crate::datatype::{Datatype, Fault, Kind};
use crate::declarations::{
    AttributeType, AttributeUse, Declarations, ElementType, Group, Item, Key, Late, Member, Order,
    Reference, Table,
};
use crate::model::{Attribute, Child, Element, Import, Particle, Schema, Term, Unknown};
use crate::text::{join_name, quoted, suggestion};
use crate::{Code, Diagnostic, Error, Limits, Severity};

/// Finds the schema that a namespace of the referring schema names.
type Find<'a> = &'a dyn Fn(&str, &Declarations) -> Result<Arc<Declarations>, Error>;

impl Schema {
    /// Resolves and checks a schema. It needs only the declarations of its imports and not their
    /// models, so schemas may import each other.
    pub fn compile(
        declarations: &Arc<Declarations>,
        find: Find<'_>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let mut resolver = Resolver {
            declarations,
            find,
            limits,
            targets: HashMap::new(),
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

/// Why a value cannot be the default of an attribute, if it cannot.
pub(crate) fn default_problem(datatype: &Datatype, default: &str) -> Option<String> {
    if datatype.kind == Kind::Id {
        return Some("an `id` cannot have a default".into());
    }
    let default = datatype.kind.significant(default);
    match datatype.check(default) {
        Ok(()) => None,
        Err(Fault::Unlisted) if datatype.open => None,
        Err(fault) => Some(format!("the default is invalid: {}", datatype.explain(fault, default))),
    }
}

struct Resolver<'a> {
    /// The schema being resolved.
    declarations: &'a Arc<Declarations>,
    find: Find<'a>,
    limits: &'a Limits,
    /// The schema of each namespace that was looked up, or `None` if that failed.
    targets: HashMap<&'a str, Option<Arc<Declarations>>>,
    imports: Vec<Import>,
    /// The unknown members of the element being resolved.
    unknown: Vec<Unknown>,
    diagnostics: Vec<Diagnostic>,
    /// The work that all automata of the schema may still take.
    automaton_budget: usize,
}

/// What a reference is meant to name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TypeKind {
    Attribute,
    Element,
}

/// The distinct children of the element being resolved.
#[derive(Default)]
struct Children {
    list: Vec<Child>,
    /// The index into `list`, by a child's schema and its index there.
    indices: HashMap<(Key, usize), usize>,
}

/// The `minOccurs` and `maxOccurs` of a member. The default is exactly once.
#[derive(Clone, Copy, Default)]
struct Occurrence {
    optional: bool,
    repeated: bool,
}

impl<'a> Resolver<'a> {
    fn report(&mut self, severity: Severity, code: Code, offset: usize, message: &str) {
        if self.limits.has_room_for(severity, &self.diagnostics) {
            self.diagnostics.push(self.declarations.diagnostic(severity, code, offset, message));
        }
    }

    fn error(&mut self, offset: usize, message: &str) {
        self.report(Severity::Error, Code::InvalidSchema, offset, message);
    }

    /// The schema that a reference points into. A failure is reported once.
    fn target(&mut self, reference: &'a Reference) -> Option<Arc<Declarations>> {
        let Some(namespace) = reference.namespace.as_deref() else {
            return Some(self.declarations.clone());
        };
        if let Some(known) = self.targets.get(namespace) {
            return known.clone();
        }

        let lookup = (self.find)(namespace, self.declarations);
        match &lookup {
            Ok(declarations) => self.imports.push(Import {
                namespace: namespace.into(),
                prefix: reference.prefix.clone(),
                declarations: declarations.clone(),
            }),
            // The file was found but is faulty, and its problems have their own places.
            Err(error) if error.first().file.is_some() => {
                self.diagnostics.extend_from_slice(error.diagnostics())
            }
            Err(error) => {
                self.report(Severity::Error, error.code(), reference.offset, &error.first().message)
            }
        }
        let target = lookup.ok();
        self.targets.insert(namespace, target.clone());
        target
    }

    /// Reports a name that the target does not declare. If the target is another schema and either
    /// is a reconstruction, the name may be right all the same, and becomes an unknown member.
    fn unresolved<'n>(
        &mut self,
        kind: TypeKind,
        reference: &Reference,
        target: &Declarations,
        declared_names: impl Iterator<Item = &'n String>,
    ) {
        let may_exist = target.key != self.declarations.key
            && (target.reconstructed || self.declarations.reconstructed);
        // The search for a hint is slow, so it is skipped for an error that would be dropped.
        if !may_exist && !self.limits.has_room_for(Severity::Error, &self.diagnostics) {
            return;
        }

        let is_attribute = kind == TypeKind::Attribute;
        let problem = format!(
            "`{}` declares no {} type {}",
            target.origin.file_name,
            if is_attribute { "attribute" } else { "element" },
            quoted(&reference.name)
        );
        let candidates = declared_names.map(|name| join_name(&reference.prefix, name));
        let hint = suggestion(&reference.name, candidates);
        if !may_exist {
            self.error(reference.offset, &(problem + &hint));
            return;
        }

        let reconstruction = if target.reconstructed { target } else { self.declarations };
        let explanation = format!(
            "{problem}, so it is taken as unknown content and not checked: `{}` is a reconstruction, which the official schema replaces{hint}",
            reconstruction.origin.file_name
        );
        self.report(Severity::Warning, Code::UnknownDeclaration, reference.offset, &explanation);
        let name = reference.name.clone();
        self.unknown.push(Unknown { schema: target.key, name, is_attribute, explanation });
    }

    fn element(&mut self, index: usize, declaration: &'a ElementType) -> Element {
        let attributes = self.attributes(declaration);

        let mut children = Children::default();
        let particle = self.group(&declaration.model, Occurrence::default(), &mut children);
        let mut children = children.list;
        mark_repeating(&mut children, &particle);
        let automaton = self.automaton(declaration, &particle);
        let any_order = self.allows_any_order(declaration, &particle, &children);

        let is_marked = |attribute: &Attribute| attribute.tolerant || attribute.twin.is_some();
        Element {
            name: declaration.name.clone(),
            schema: self.declarations.key,
            index,
            content: declaration.content.clone(),
            open: declaration.open,
            reconstructed: self.declarations.reconstructed,
            required_attributes: attributes.iter().filter(|attribute| attribute.required).count(),
            has_marked_attributes: attributes.iter().any(is_marked),
            late: declaration.late,
            attributes,
            any_order,
            unknown: std::mem::take(&mut self.unknown),
            keys: Default::default(),
            children,
            particle,
            automaton,
        }
    }

    fn automaton(&mut self, element: &ElementType, particle: &Particle) -> Automaton {
        let states = self.limits.automaton_states;
        if let Some(automaton) = Automaton::new(particle, states, &mut self.automaton_budget) {
            return automaton;
        }
        let message = format!(
            "the content model of `{}` is too complex for {states} states (limit `automaton_states`)",
            element.name
        );
        self.report(Severity::Error, Code::LimitExceeded, element.offset, &message);
        Automaton::default()
    }

    /// Decides [`Element::any_order`], and reports late children in a model that cannot have them.
    fn allows_any_order(
        &mut self,
        element: &ElementType,
        particle: &Particle,
        children: &[Child],
    ) -> bool {
        let members = particle.top_level();
        let names_each_child_once =
            members.len() == children.len() && members.iter().all(Particle::is_child);
        let is_order_a_guess =
            self.declarations.reconstructed && names_each_child_once && !element.open;

        let has_late_children = children.iter().any(|child| child.late != Late::None);
        let requires_late_child = members
            .iter()
            .zip(children)
            .any(|(member, child)| child.late == Late::All && !member.optional);
        if has_late_children && (!is_order_a_guess || requires_late_child) {
            let message =
                "a late child must be optional, in a closed sequence of distinct children";
            self.error(element.offset, message);
        }
        is_order_a_guess && (children.len() > 1 || has_late_children)
    }

    fn attributes(&mut self, element: &'a ElementType) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        let mut seen = HashSet::new();
        let mut has_id = false;
        for usage in &element.attributes {
            let Some(attribute) = self.attribute(element, usage) else { continue };
            let name = attribute.qualified_name();
            let offset = attribute.offset;

            if !seen.insert((attribute.schema, attribute.name.clone())) {
                let message = format!("`{}` lists the attribute `{name}` twice", element.name);
                self.error(offset, &message);
            } else if attribute.datatype().kind == Kind::Id {
                if has_id {
                    let message = format!(
                        "`{name}` is a second `id` of `{}`, which Microsoft's validator may refuse",
                        element.name
                    );
                    self.report(Severity::Warning, Code::RepeatedDeclaration, offset, &message);
                }
                has_id = true;
            }
            if attribute.tolerant && (attribute.required || attribute.default.is_some()) {
                let message =
                    format!("`{name}` is late, so it must be optional and have no default");
                self.error(offset, &message);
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

        // Only a name without a prefix can mean a type that is declared inside the element.
        let no_types = Table::default();
        let local_types = if is_prefixed { &no_types } else { &element.local_types };
        let local = local_types.get(&reference.name);
        let Some(declaration) = local.or_else(|| target.attribute_types.get(&reference.name))
        else {
            let declared = local_types.items.iter().chain(&target.attribute_types.items);
            let names = declared.map(|declaration| &declaration.name);
            self.unresolved(TypeKind::Attribute, reference, &target, names);
            return None;
        };

        // In XDR, an attribute that is required and has a default is fixed, and may be left out.
        let default = self.default_value(usage, declaration);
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

    /// The default that the element gives an attribute, or else that of the attribute's type.
    fn default_value(
        &mut self,
        usage: &AttributeUse,
        declaration: &AttributeType,
    ) -> Option<Arc<str>> {
        let Some(default) = &usage.default else { return declaration.default.clone() };
        if let Some(problem) = default_problem(&declaration.datatype, default) {
            self.error(usage.reference.offset, &problem);
        }
        Some(declaration.datatype.kind.significant(default).into())
    }

    fn group(&mut self, group: &'a Group, occurs: Occurrence, children: &mut Children) -> Particle {
        let mut members = Vec::new();
        for member in &group.members {
            if let Some(particle) = self.member(member, children) {
                members.push(particle);
            }
        }
        if members.is_empty() {
            return Particle::empty();
        }

        // The alternative that a document takes may be an unknown one, which the model leaves out.
        let has_unknown = members.len() < group.members.len();
        match group.order {
            Order::Seq => Particle::sequence(members, occurs.optional, occurs.repeated),
            Order::One => {
                Particle::choice(members, occurs.optional || has_unknown, occurs.repeated)
            }
            Order::Many => Particle::any_number_of(members),
        }
    }

    /// The particle for a member. `None` if it names no element that is declared.
    fn member(&mut self, member: &'a Member, children: &mut Children) -> Option<Particle> {
        let optional = member.optional == Some(true);
        let repeated = member.repeated == Some(true);
        match &member.item {
            Item::Element(reference) => {
                let child = self.child(reference, member.late, children)?;
                Some(Particle { term: Term::Child(child), optional, repeated })
            }
            Item::Group(group) => {
                let particle = self.group(group, Occurrence { optional, repeated }, children);
                let is_empty = !particle.is_child() && particle.members().is_empty();
                if is_empty { None } else { Some(particle) }
            }
        }
    }

    /// The index of a child among its parent's children, to which it is added if it is new.
    fn child(
        &mut self,
        reference: &'a Reference,
        late: Late,
        children: &mut Children,
    ) -> Option<usize> {
        let target = self.target(reference)?;
        let Some(index) = target.element_types.index_of(&reference.name) else {
            let names = target.element_types.items.iter().map(|element| &element.name);
            self.unresolved(TypeKind::Element, reference, &target, names);
            return None;
        };

        let next_position = children.list.len();
        let position = *children.indices.entry((target.key, index)).or_insert(next_position);
        if position == next_position {
            children.list.push(Child {
                name: reference.name.clone(),
                schema: target.key,
                index,
                prefix: reference.prefix.clone(),
                repeats: false,
                late,
            });
        }
        Some(position)
    }
}

/// Sets [`Child::repeats`] for each child that the model names twice, or in a part that repeats.
fn mark_repeating(children: &mut [Child], model: &Particle) {
    let mut counts = vec![0; children.len()];
    let in_repetition = false;
    count_occurrences(model, in_repetition, &mut counts);
    for (child, count) in children.iter_mut().zip(counts) {
        child.repeats = count > 1;
    }
}

/// Counts each mention of a child once, or twice if it can be repeated.
fn count_occurrences(particle: &Particle, in_repetition: bool, counts: &mut [usize]) {
    let in_repetition = in_repetition || particle.repeated;
    if let Term::Child(child) = particle.term {
        counts[child] += if in_repetition { 2 } else { 1 };
    }
    for member in particle.members() {
        count_occurrences(member, in_repetition, counts);
    }
}
