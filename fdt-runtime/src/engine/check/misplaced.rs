//! What to say of a child that does not fit, and how to go on after it.

use fdt_xdr::automaton::State;
use fdt_xdr::model::{Child, Element};
use fdt_xdr::text::{alternatives, closest, quoted, suggestion};

use super::prefixes::IntendedName;
use crate::engine::report::{At, Tolerance};
use crate::engine::schemas::declaration::DeclaredElement;
use crate::engine::state::Engine;
use crate::{Code, Severity};

impl<'s> Engine<'s> {
    /// The state that the automaton of the innermost element's parent is in.
    pub(super) fn parent_state(&self, parent_type: &'s Element) -> &'s State {
        let state = self.open.parent().map_or(0, |parent| parent.state);
        &parent_type.automaton.states[state as usize]
    }

    /// The innermost element is the child with this index of its parent's type, but cannot stand here.
    #[cold]
    pub(super) fn report_misplaced(&mut self, parent_type: &'s Element, child: usize) {
        let message = |engine: &Self| engine.describe_misplaced(parent_type, child);
        if parent_type.reconstructed {
            self.tolerate(Tolerance::Always, Code::UnexpectedElement, At::Element, message);
            return;
        }
        // The search is too dear for an error that is only counted.
        if self.findings.has_room_for(Severity::Error)
            && let Some(state) = self.state_further_on(parent_type, child)
        {
            self.skip_missing_children(parent_type, state);
            return;
        }
        self.error(Code::UnexpectedElement, At::Element, message);
    }

    /// If the child could come after others that were left out, the parent's state after it.
    fn state_further_on(&self, parent_type: &Element, child: usize) -> Option<u32> {
        let automaton = &parent_type.automaton;
        let takes_child = |state| automaton.step(state, child).is_some();
        let (_, state) =
            automaton.shortest_path(self.open.parent()?.state, |_| true, takes_child)?;
        automaton.step(state, child)
    }

    /// Reports that something was left out before the innermost element, and goes on from `state`.
    fn skip_missing_children(&mut self, parent_type: &'s Element, state: u32) {
        // A child that was refused is probably the missing one, misspelt.
        if self.open.parent().is_some_and(|parent| !parent.has_refused_child) {
            self.error(Code::MissingElement, At::Element, |engine| {
                engine.found_and_expected(parent_type) + " before it"
            });
        }
        if let Some(parent) = self.open.parent_mut() {
            parent.has_refused_child = false;
            parent.state = state;
        }
    }

    /// Names the earlier sibling that keeps the child from standing here, if there is one.
    fn describe_misplaced(&self, parent_type: &'s Element, child: usize) -> String {
        let has_occurred = |sibling: usize| {
            self.open.parent().is_some_and(|parent| self.open.has_occurred(parent, sibling))
        };
        if has_occurred(child) && !parent_type.children[child].repeats {
            return self.found_and_expected(parent_type) + "; it may occur only once";
        }

        let allowed_before = parent_type.automaton.children_before(child);
        let is_in_the_way = |&sibling: &usize| {
            sibling != child && has_occurred(sibling) && !allowed_before.contains(&sibling)
        };
        let Some(sibling) = (0..parent_type.children.len()).find(is_in_the_way) else {
            return self.found_and_expected(parent_type);
        };
        let name = quoted(self.element_name());
        let sibling_name = parent_type.children[sibling].qualified_name();
        if parent_type.automaton.children_after(child).contains(&sibling) {
            format!("{name} must come before `{sibling_name}`")
        } else {
            format!("{name} and `{sibling_name}` are alternatives; only one of them may occur")
        }
    }

    fn found_and_expected(&self, parent_type: &'s Element) -> String {
        let expected = self.describe_next_children(parent_type);
        format!("found {}, expected {expected}", quoted(self.element_name()))
    }

    /// What may come next in the parent of the innermost element.
    fn describe_next_children(&self, parent_type: &'s Element) -> String {
        if parent_type.any_order {
            return alternatives(parent_type.children.iter().map(Child::qualified_name));
        }
        if parent_type.children.is_empty() {
            return "no child".into();
        }
        let state = self.parent_state(parent_type);
        if state.edges.is_empty() {
            return "no further child".into();
        }
        let children = state.edges.iter().map(|edge| &parent_type.children[edge.child as usize]);
        let names = alternatives(children.map(Child::qualified_name));
        if state.accepting { format!("{names}, or no further child") } else { names }
    }

    /// The type of the innermost element's parent does not name it at all.
    #[cold]
    pub(super) fn report_undeclared_child(&mut self, parent: DeclaredElement<'s>) {
        let tolerance = Tolerance::of(parent.element.reconstructed);
        let is_accepted =
            self.tolerate(tolerance, Code::UndeclaredElement, At::Element, |engine| {
                engine.describe_undeclared_child(parent)
            });
        if !is_accepted && let Some(parent) = self.open.parent_mut() {
            parent.has_refused_child = true;
        }
    }

    fn describe_undeclared_child(&self, parent: DeclaredElement<'s>) -> String {
        let name = self.element_name();
        let problem = format!("{} has no child {}", quoted(self.parent_name()), quoted(name));
        let children = &parent.element.children;

        if let Some(namesake) = children.iter().find(|child| child.name == self.local_name()) {
            let intended = IntendedName {
                schema: namesake.schema,
                prefix: &namesake.prefix,
                local: &namesake.name,
                is_attribute: false,
            };
            let spelling = self.right_spelling(parent.schema, &intended);
            return format!("{problem} in this namespace; write {spelling}");
        }
        let child_names = children.iter().map(Child::qualified_name);
        if closest(name, child_names.clone()).is_some() {
            return problem + &suggestion(name, child_names);
        }
        format!("{problem}; expected {}", self.describe_next_children(parent.element))
    }
}
