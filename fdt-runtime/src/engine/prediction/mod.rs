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
use self::lookahead::bytes_ahead;
use super::parts::open_elements::{OpenElement, OpenElements};
use super::parts::scope::Scope;
use super::parts::start_tag::{Arrival, KnownElement, StartTag};
use super::schemas::declaration::{Declaration, next_children};
use super::schemas::expectations::{ChildList, Expectations, ExpectedChild, Prefixed, WIDTH};
use super::schemas::plan::Plan;
use crate::xml::scan::{is_space, read_name, skip_space};
use crate::xml::{BUILT_IN, Input};

/// Working out expectations costs about as much as parsing so many tags.
pub(super) const MISSES_BEFORE_REVIEW: u32 = 256;

pub(super) struct Prediction<'s> {
    expectations: Cow<'s, Expectations<'s>>,
    bound_prefixes: BoundPrefixes,
    /// How many tags had to be parsed.
    misses: u64,
    /// At this number of misses, the document's prefixes get expectations. With 0, prediction is off.
    next_review: u64,
}

impl<'s> Prediction<'s> {
    /// A generated type starts with the expectations for the prefixes that we write.
    #[inline]
    pub fn new(plan: Option<&'static Plan>, misses_before_review: u32) -> Self {
        let expectations = match plan {
            Some(plan) if misses_before_review > 0 => Cow::Borrowed(plan.expectations()),
            _ => Cow::default(),
        };
        let next_review = misses_before_review.into();
        Self { expectations, bound_prefixes: BoundPrefixes::NONE, misses: 0, next_review }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.next_review > 0
    }

    #[cfg(test)]
    pub fn misses(&self) -> u64 {
        self.misses
    }

    pub fn children_of(&self, declaration: Option<Declaration<'_>>) -> Option<ChildList> {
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
        self.follow(scope);
        let name_start = input.offset + 1;
        let ahead = bytes_ahead(input.window(), name_start)?;

        for edge in next_children(parent.declaration?.element, parent.state) {
            let Some(child) = self.expectations.child(children, edge.child) else { continue };
            if !has_name_of(child, &ahead) {
                continue;
            }
            tag.binding = self.bound_prefixes.binding(child.prefix)?;
            tag.xml.name = child.name.found_at(name_start);
            let reader = AttributeReader::new(input.window(), &self.bound_prefixes, tag);
            let end =
                reader.read(child.declaration, &child.element, name_start + child.name.length())?;
            let known = KnownElement {
                declaration: child.declaration,
                edge: Some(edge),
                expected_children: Some(child.element.children),
            };
            return Some(Arrival { end, known: Some(known) });
        }
        None
    }

    /// The same for the root of a generated type. Its namespace declarations go into `scope`, where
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
        self.follow(scope);

        tag.binding = scope.namespaces().find(name.prefix().bytes(window))?;
        tag.xml.name = name;
        let schema = scope.known_schema(tag.binding)?;
        let declaration = Declaration { schema, element: schema.element(name.local().of(window))? };
        let expected = self.expectations.of_element(declaration)?;
        let reader = AttributeReader::new(window, &self.bound_prefixes, tag);
        let end = reader.read(declaration, expected, declarations_end)?;
        let known =
            KnownElement { declaration, edge: None, expected_children: Some(expected.children) };
        Some(Arrival { end, known: Some(known) })
    }

    /// Catches up with any change to the bindings.
    #[inline]
    fn follow(&mut self, scope: &mut Scope<'s>) {
        if scope.take_change() {
            self.bound_prefixes = BoundPrefixes::find(self.expectations.prefixes(), scope);
        }
    }

    /// Counts a tag that had to be parsed. A long document gets expectations for the prefixes it uses.
    #[inline]
    pub fn note_miss(&mut self, scope: &Scope<'s>, open: &mut OpenElements<'s>) {
        self.misses += 1;
        if self.misses == self.next_review {
            self.next_review *= 2;
            self.review(scope, open);
        }
    }

    #[cold]
    fn review(&mut self, scope: &Scope<'s>, open: &mut OpenElements<'s>) {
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
