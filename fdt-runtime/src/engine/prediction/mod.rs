//! Start tags that are read by comparing them with what the schema expects.
//!
//! The schema says which children and attributes can come next, and the prefixes say how their names
//! are spelt. If those bytes are there, the name is known to be well-formed, bound and declared, and
//! only the values are left to check. If anything is unusual, prediction gives up. The tag is then
//! parsed from its start, which reports what is wrong.

mod attributes;
mod bound_prefixes;
mod lookahead;

use std::borrow::Cow;

use fdt_xdr::model::Schema;

use self::attributes::AttributeReader;
use self::bound_prefixes::{BoundPrefixes, MAX_BINDINGS};
use self::lookahead::Lookahead;
use super::parts::open_elements::{OpenElement, OpenElements};
use super::parts::scope::Scope;
use super::parts::start_tag::{Arrival, KnownElement, StartTag};
use super::schemas::declaration::{DeclaredElement, StepInParent, next_children};
use super::schemas::expectations::{ChildList, Expectations, ExpectedChild, Prefixed, WIDTH};
use super::schemas::plan::Plan;
use crate::xml::scan::{is_space, read_name, skip_space};
use crate::xml::{BUILT_IN, Input};

/// Working out expectations costs about as much as parsing this number of tags. After that many, it
/// pays to adapt them to the prefixes that the document uses.
pub(super) const MISSES_BEFORE_ADAPTING: u32 = 256;

pub(super) struct Prediction<'s> {
    expectations: Cow<'s, Expectations<'s>>,
    bound_prefixes: BoundPrefixes,
    /// How many tags had to be parsed.
    misses: u64,
    /// At this number of misses, the document's prefixes get expectations. With 0, prediction is off.
    adapts_at: u64,
}

impl<'s> Prediction<'s> {
    /// A generated type starts with the expectations for the prefixes that we write.
    #[inline]
    pub fn new(plan: Option<&'static Plan>, misses_before_adapting: u32) -> Self {
        let expectations = match plan {
            Some(plan) if misses_before_adapting > 0 => Cow::Borrowed(plan.expectations()),
            _ => Cow::default(),
        };
        let adapts_at = misses_before_adapting.into();
        Self { expectations, bound_prefixes: BoundPrefixes::NONE, misses: 0, adapts_at }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.adapts_at > 0
    }

    #[cfg(test)]
    pub fn misses(&self) -> u64 {
        self.misses
    }

    pub fn children_of(&self, declaration: Option<DeclaredElement<'_>>) -> Option<ChildList> {
        Some(self.expectations.of_element(declaration?)?.children)
    }

    /// Reads the tag at the input's offset into `tag`, if it starts a child that `parent` can have next.
    #[inline]
    pub fn read_child(
        &mut self,
        input: &Input<'_>,
        parent: &OpenElement<'s>,
        scope: &mut Scope<'s>,
        tag: &mut StartTag,
    ) -> Option<Arrival<'s>> {
        let children = parent.expected_children?;
        self.refresh_bound_prefixes(scope);
        let name_start = input.offset + 1;
        let mut lookahead = Lookahead::default();
        let ahead = lookahead.bytes(input.window(), name_start)?;

        let parent_type = parent.declaration?.element;
        for edge in next_children(parent_type, parent.state) {
            let Some(child) = self.expectations.child(children, edge.child) else { continue };
            if !has_name_of(child, ahead) {
                continue;
            }
            tag.binding = self.bound_prefixes.binding(child.prefix)?;
            tag.xml.name = child.name.found_at(name_start);
            let reader = AttributeReader::new(input.window(), &self.bound_prefixes, tag);
            let end =
                reader.read(child.declaration, &child.element, name_start + child.name.length())?;
            let known = KnownElement {
                declaration: child.declaration,
                step: Some(StepInParent { parent_type, edge }),
                expected_children: Some(child.element.children),
            };
            return Some(Arrival { end, known: Some(known) });
        }
        None
    }

    /// Reads the root's tag into `tag`, for a generated type. Its namespace declarations go into `scope`, where
    /// some may be left if it gives up.
    pub fn read_root(
        &mut self,
        input: &Input<'_>,
        scope: &mut Scope<'s>,
        tag: &mut StartTag,
    ) -> Option<Arrival<'s>> {
        if !self.is_on() || scope.lookup.forces_root() {
            return None;
        }
        let window = input.window();
        let plan = scope.lookup.plan()?;
        let name = read_name(window, input.offset + 1).ok()?;
        let declarations_end = read_planned_declarations(window, name.end, plan, scope)?;
        self.refresh_bound_prefixes(scope);

        tag.binding = scope.namespaces().find(name.prefix().bytes(window))?;
        tag.xml.name = name;
        let schema = scope.known_schema(tag.binding)?;
        let declaration =
            DeclaredElement { schema, element: schema.element(name.local().of(window))? };
        let expected = self.expectations.of_element(declaration)?;
        let reader = AttributeReader::new(window, &self.bound_prefixes, tag);
        let end = reader.read(declaration, expected, declarations_end)?;
        let known =
            KnownElement { declaration, step: None, expected_children: Some(expected.children) };
        Some(Arrival { end, known: Some(known) })
    }

    /// Catches up with any change to the bindings.
    #[inline]
    fn refresh_bound_prefixes(&mut self, scope: &mut Scope<'s>) {
        if scope.take_change() {
            self.bound_prefixes = BoundPrefixes::find(self.expectations.prefixes(), scope);
        }
    }

    /// Counts a tag that had to be parsed. A long document gets expectations for the prefixes it uses.
    #[inline]
    pub fn note_miss(&mut self, scope: &Scope<'s>, open: &mut OpenElements<'s>) {
        self.misses += 1;
        if self.misses == self.adapts_at {
            self.adapts_at *= 2;
            self.adapt_to_document(scope, open);
        }
    }

    #[cold]
    fn adapt_to_document(&mut self, scope: &Scope<'s>, open: &mut OpenElements<'s>) {
        if scope.namespaces().len() > MAX_BINDINGS {
            return;
        }
        let used = used_prefixes(scope);
        if used.iter().all(|used| self.expects(&used.prefix, used.schema)) {
            return;
        }

        self.expectations = Cow::Owned(Expectations::new(used));
        self.bound_prefixes = BoundPrefixes::find(self.expectations.prefixes(), scope);
        for element in open.iter_mut() {
            element.expected_children = self.children_of(element.declaration);
        }
    }

    fn expects(&self, prefix: &str, schema: &Schema) -> bool {
        let mut expected = self.expectations.prefixes().iter();
        expected.any(|expected| expected.prefix == prefix && std::ptr::eq(expected.schema, schema))
    }
}

/// Whether the bytes start with the child's name, and that is not the start of a longer name.
#[inline]
fn has_name_of(child: &ExpectedChild<'_>, ahead: &[u8; WIDTH]) -> bool {
    let after_name = ahead[child.name.length()];
    (is_space(after_name) || matches!(after_name, b'>' | b'/')) && child.name.is_start_of(ahead)
}

/// Reads the namespace declarations that follow the root's name, in any order, if each is one that we
/// write too. Returns where they end.
fn read_planned_declarations<'s>(
    window: &str,
    name_end: usize,
    plan: &'s Plan,
    scope: &mut Scope<'s>,
) -> Option<usize> {
    let mut previous_end = name_end;
    loop {
        let start = skip_space(window.as_bytes(), previous_end);
        let rest = &window.as_bytes()[start..];
        if start == previous_end || !rest.starts_with(b"xmlns") {
            return Some(previous_end);
        }
        let mut planned = plan.declarations.iter();
        let declaration = planned.find(|planned| rest.starts_with(planned.text.as_bytes()))?;
        if scope.namespaces().declares(&declaration.prefix, BUILT_IN) {
            return None;
        }
        let planned = &plan.schemas[declaration.schema];
        scope.declare_known(&declaration.prefix, &planned.namespace, &planned.schema);
        previous_end = start + declaration.text.len();
    }
}

/// The prefixes in scope whose schemas the document has used.
fn used_prefixes<'s>(scope: &Scope<'s>) -> Vec<Prefixed<'s>> {
    let mut used = Vec::new();
    for binding in scope.namespaces().visible() {
        let prefix = scope.namespaces().prefix(binding);
        // A longer prefix is in no expected name, and comparing it would make each later step slow.
        if let Some(schema) = scope.known_schema(binding)
            && prefix.len() < WIDTH
        {
            used.push(Prefixed { prefix: prefix.to_owned(), schema });
        }
    }
    used
}
