//! Elements against their parent's content model.

use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Child, Element, Schema};
use fdt_xdr::text::{alternatives, quoted, suggestion};

use crate::Code;
use crate::engine::event::Event;
use crate::engine::parts::open_elements::{OpenElement, Placement};
use crate::engine::report::{At, Tolerance};
use crate::engine::schemas::declaration::{DeclaredElement, StepInParent, next_children};
use crate::engine::state::Engine;
use crate::xml::same;

/// What came of an element that its parent's content model does not expect next.
enum Fit {
    Accepted(Event),
    /// There is a diagnostic for it, or for an ancestor, so it needs none about its type.
    Reported,
}

impl<'s> Engine<'s> {
    /// Finds the type of the element that has just been opened, and its place in its parent.
    pub(in crate::engine) fn resolve_element(&mut self) -> Event {
        if self.open.depth() == 1 {
            self.note_root_namespace();
        }
        if self.inline.is_capturing() || self.scope.lookup.ignores_schemas() {
            return Event::Other;
        }
        let schema = self.schema_of(self.tag.binding);
        if let Some(schema) = schema
            && let Some((declaration, step)) = self.find_among_next_children(schema)
        {
            return self.enter_child(declaration, step);
        }
        self.enter_unexpected(schema)
    }

    fn note_root_namespace(&mut self) {
        if let Some(expected) = self.scope.note_root_namespace(self.tag.binding) {
            self.tolerate(Tolerance::IfLenient, Code::MissingNamespace, At::Element, |_| {
                format!("the root has no namespace, expected xmlns=\"{expected}\"")
            });
        }
    }

    /// Looks for the last start tag, which is in this schema, among what its parent can have next.
    #[inline]
    fn find_among_next_children(
        &self,
        schema: &'s Schema,
    ) -> Option<(DeclaredElement<'s>, StepInParent<'s>)> {
        let parent = self.open.parent()?;
        let parent_type = parent.declaration?.element;
        let name = self.tag.xml.name.local().bytes(self.input.window());
        for edge in next_children(parent_type, parent.state) {
            let child = &parent_type.children[edge.child as usize];
            if same(child.name.as_bytes(), name) && child.schema == schema.key {
                let declaration =
                    DeclaredElement { schema, element: &schema.elements[child.index] };
                return Some((declaration, StepInParent { parent_type, edge }));
            }
        }
        None
    }

    /// Enters a child that its parent's content model expects.
    #[inline(always)]
    pub(in crate::engine) fn enter_child(
        &mut self,
        declaration: DeclaredElement<'s>,
        step: StepInParent<'s>,
    ) -> Event {
        let StepInParent { parent_type, edge } = step;
        let mut event = Event::Declared;
        if parent_type.any_order {
            event = self.place_in_any_order(parent_type, edge.child as usize);
        } else {
            self.open.place_in_sequence(parent_type, edge);
        }
        self.enter(declaration);
        event
    }

    /// Gives the element that has just been opened its type.
    #[inline(always)]
    pub(in crate::engine) fn enter(&mut self, declaration: DeclaredElement<'s>) {
        self.open.declare(declaration);
        if let Content::Text(_) = declaration.element.content {
            self.texts.value.clear();
        }
    }

    #[inline]
    fn parent_declaration(&self) -> Option<DeclaredElement<'s>> {
        self.open.parent()?.declaration
    }

    /// Enters any other element: the root, open content, an inline schema, or a mistake. `schema` is
    /// that of its namespace.
    fn enter_unexpected(&mut self, schema: Option<&'s Schema>) -> Event {
        let parent = self.parent_declaration();
        if parent.is_some_and(|parent| parent.element.datatype().is_some()) {
            self.texts.interrupt_value(self.open.depth());
        }
        if schema.is_none() && self.is_schema_tag() {
            self.start_inline_schema();
            return Event::Other;
        }
        let is_attribute = false;
        if let (Some(parent), Some(schema)) = (parent, schema)
            && let Some(unknown) =
                parent.element.unknown(schema.key, self.local_name(), is_attribute)
        {
            self.report_unknown(unknown, At::Element);
            self.mark_as_unknown();
            return Event::Other;
        }

        let fit = match parent {
            Some(parent) => self.fit_into(parent, schema),
            None if self.open.parent().is_some_and(|parent| parent.is_unknown) => Fit::Reported,
            None => Fit::Accepted(Event::Other),
        };
        match schema {
            Some(schema) => self.enter_by_name(schema, &fit),
            None if self.open.depth() == 1 => self.note_uncovered_root(),
            None => {}
        }
        match fit {
            Fit::Accepted(event) => event,
            Fit::Reported => Event::Other,
        }
    }

    /// Judges an element that is not what its parent expects next.
    fn fit_into(&mut self, parent: DeclaredElement<'s>, schema: Option<&'s Schema>) -> Fit {
        let child =
            schema.and_then(|schema| parent.element.child_index(schema.key, self.local_name()));
        if let Some(child) = child
            && parent.element.any_order
        {
            return Fit::Accepted(self.place_in_any_order(parent.element, child));
        }
        // Open content may follow once all that the model requires has come.
        if parent.element.open && self.parent_state(parent.element).accepting {
            return Fit::Accepted(Event::Other);
        }
        match child {
            Some(child) => self.report_misplaced(parent.element, child),
            None => self.report_undeclared_child(parent),
        }
        Fit::Reported
    }

    /// Wherever an element stands, its content is checked if its schema declares its name.
    fn enter_by_name(&mut self, schema: &'s Schema, fit: &Fit) {
        if let Some(element) = schema.element(self.local_name()) {
            self.coverage.withdraw_wrapper_error();
            self.enter(DeclaredElement { schema, element });
            return;
        }
        if let Fit::Accepted(_) = fit {
            self.report_unknown_type(schema);
        }
        self.mark_as_unknown();
    }

    fn mark_as_unknown(&mut self) {
        if let Some(element) = self.open.innermost_mut() {
            element.is_unknown = true;
        }
    }

    /// Only a reconstruction takes any order. It warns of what the order that we assume would forbid.
    #[inline(never)] // It would crowd the usual way in `enter_child`.
    fn place_in_any_order(&mut self, parent_type: &'s Element, child: usize) -> Event {
        let Some(placement) = self.open.place_in_any_order(parent_type, child) else {
            return Event::Other;
        };
        let Placement::Placed { has_field, belongs_before } = placement else {
            self.tolerate(Tolerance::Always, Code::UnexpectedElement, At::Element, |engine| {
                format!("{} was expected only once", quoted(engine.element_name()))
            });
            return Event::Other;
        };
        if let Some(sibling) = belongs_before {
            self.tolerate(Tolerance::Always, Code::UnexpectedElement, At::Element, |engine| {
                let sibling = parent_type.children[sibling].qualified_name();
                format!("{} was expected before `{sibling}`", quoted(engine.element_name()))
            });
        }
        if has_field { Event::Declared } else { Event::Other }
    }

    #[cold]
    fn report_unknown_type(&mut self, schema: &'s Schema) {
        let message = |engine: &Self| {
            let name = engine.element_name();
            let hint = suggestion(name, schema.elements.iter().map(|element| &element.name));
            format!("`{}` declares no element {}{hint}", schema.file_name(), quoted(name))
        };
        if self.open.depth() == 1 {
            self.error(Code::UndeclaredElement, At::Element, message);
        } else {
            let tolerance = Tolerance::of(schema.declarations.reconstructed);
            self.tolerate(tolerance, Code::UndeclaredElement, At::Element, message);
        }
    }

    /// Checks that the innermost element is complete. It ends at `end` in the window.
    #[inline(always)]
    pub(in crate::engine) fn check_complete(&mut self, end: usize) {
        let Some(element) = self.open.innermost() else { return };
        let Some(DeclaredElement { element: element_type, .. }) = element.declaration else {
            if self.inline.is_at(self.open.depth()) {
                self.end_inline_schema(end);
            }
            return;
        };
        if element_type.children.is_empty() {
            if let Content::Text(datatype) = &element_type.content {
                self.check_text_value(datatype);
            }
        } else if element_type.any_order
            || !element_type.automaton.states[element.state as usize].accepting
        {
            self.check_missing_children(element_type);
        }
    }

    fn check_missing_children(&mut self, element_type: &'s Element) {
        let Some(element) = self.open.innermost() else { return };
        if element.has_refused_child {
            return;
        }
        let missing: Vec<&Child> = if element_type.any_order {
            Vec::from_iter(self.first_missing_in_any_order(element, element_type))
        } else {
            let edges = next_children(element_type, element.state);
            edges.map(|edge| &element_type.children[edge.child as usize]).collect()
        };
        if !missing.is_empty() {
            self.error(Code::MissingElement, At::Element, |engine| {
                let expected = alternatives(missing.iter().map(|child| child.qualified_name()));
                format!("{} ends too early, expected {expected}", quoted(engine.element_name()))
            });
        }
    }

    /// Such a type's model is a plain sequence, with one item for each child.
    fn first_missing_in_any_order(
        &self,
        element: &OpenElement<'_>,
        element_type: &'s Element,
    ) -> Option<&'s Child> {
        let items = element_type.particle.top_level();
        for (index, (item, child)) in items.iter().zip(&element_type.children).enumerate() {
            if !item.optional && !self.open.has_occurred(element, index) {
                return Some(child);
            }
        }
        None
    }
}
