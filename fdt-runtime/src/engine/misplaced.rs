//! What to say of a child that does not fit, and how to mend it.

use fdt_xdr::declarations::Key;
use fdt_xdr::model::{Child, Element, Schema};
use fdt_xdr::text::{alternatives, closest, quoted, suggestion};

use super::{At, Engine, Meaning};
use crate::Code;

impl<'s> Engine<'s> {
    /// Which earlier sibling keeps the innermost element from standing here, if one does.
    fn conflict(&self, parent: &'s Element, child: usize) -> Option<String> {
        let (frame, automaton) = (&self.frames[self.frames.len() - 2], &parent.automaton);
        let name = quoted(self.open_name(0));
        let has_occurred = |sibling: usize| self.counts[frame.counts + sibling] > 0;
        if has_occurred(child) && !parent.children[child].repeats {
            return Some(format!(
                "found {name}, expected {}; it may occur only once",
                self.expectation(parent)
            ));
        }
        let siblings =
            || (0..parent.children.len()).filter(|&other| other != child && has_occurred(other));
        let after_child = automaton.children_after(child);
        let before_child = automaton.children_before(child);
        let sibling = siblings().find(|sibling| !before_child.contains(sibling))?;
        let other = parent.children[sibling].qualified_name();
        Some(if after_child.contains(&sibling) {
            format!("{name} must come before `{other}`")
        } else {
            format!("{name} and `{other}` are alternatives; only one of them may occur")
        })
    }

    /// What may come next in the parent of the innermost element.
    fn expectation(&self, parent: &'s Element) -> String {
        if parent.any_order {
            return alternatives(parent.children.iter().map(Child::qualified_name));
        }
        let state = self.parent_state(parent);
        let names = alternatives(
            state.edges.iter().map(|edge| parent.children[edge.child as usize].qualified_name()),
        );
        match (state.edges.is_empty(), state.accepting) {
            (true, _) if parent.children.is_empty() => "no child".into(),
            (true, _) => "no further child".into(),
            (false, true) => format!("{names}, or no further child"),
            (false, false) => names,
        }
    }

    #[cold]
    pub(super) fn report_misplaced(&mut self, parent: &'s Element, child: usize) {
        let expected = |e: &Self| {
            format!("found {}, expected {}", quoted(e.open_name(0)), e.expectation(parent))
        };
        let message = |e: &Self| e.conflict(parent, child).unwrap_or_else(|| expected(e));
        if parent.reconstructed {
            self.tolerate(true, Code::UnexpectedElement, At::Element, message);
            return;
        }
        if self.findings.keeps_no_more_errors(self.limits.diagnostics) {
            // The search below is too dear for an error that is only counted.
            return self.error(Code::UnexpectedElement, At::Element, message);
        }
        // If it fits further on, something was left out: go on from there.
        let (index, automaton) = (self.frames.len() - 2, &parent.automaton);
        let ahead = automaton.shortest_path(
            self.frames[index].state,
            |_| true,
            |state| automaton.step(state, child).is_some(),
        );
        match ahead {
            Some((_, state)) => {
                if !std::mem::take(&mut self.frames[index].has_misfit) {
                    self.error(Code::MissingElement, At::Element, |e| expected(e) + " before it");
                }
                self.frames[index].state = automaton.step(state, child).unwrap_or(state);
            }
            None => self.error(Code::UnexpectedElement, At::Element, message),
        }
    }

    #[cold]
    pub(super) fn report_undeclared_child(&mut self, schema: &'s Schema, parent: &'s Element) {
        let message = |e: &Self| {
            let (name, local) = (e.open_name(0), e.tag.name.local().of(&e.input.text));
            let problem = format!("{} has no child {}", quoted(e.open_name(1)), quoted(name));
            let names = parent.children.iter().map(Child::qualified_name);
            match parent.children.iter().find(|child| child.name == local) {
                Some(child) => format!(
                    "{problem} in this namespace; write {}",
                    e.spelling(schema, child.schema, &child.prefix, local, true)
                ),
                None if closest(name, names.clone()).is_some() => {
                    problem + &suggestion(name, names)
                }
                None => format!("{problem}; expected {}", e.expectation(parent)),
            }
        };
        if !self.tolerate(parent.reconstructed, Code::UndeclaredElement, At::Element, message) {
            let index = self.frames.len() - 2;
            self.frames[index].has_misfit = true;
        }
    }

    /// How this document would write a name of the schema `target`, which `user` refers to.
    pub(super) fn spelling(
        &self,
        user: &Schema,
        target: Key,
        prefix: &str,
        local: &str,
        is_element: bool,
    ) -> String {
        let import = user.imports.iter().find(|import| import.declarations.key == target);
        let namespace =
            import.map_or_else(|| user.declarations.namespace(), |import| import.namespace.clone());
        let is_target = |&binding: &usize| match self.namespaces.meaning(binding) {
            Meaning::Schema(schema) => schema.key == target,
            _ => {
                let name = self.namespaces.name(binding);
                let planned = self.lookup.plan().into_iter().flat_map(|plan| &plan.schemas);
                name.eq_ignore_ascii_case(&namespace)
                    || planned.filter(|own| own.key == target).any(|own| own.namespace == name)
            }
        };
        let mut prefixes = self
            .namespaces
            .visible()
            .filter(is_target)
            .map(|binding| self.namespaces.prefix(binding));
        match prefixes.find(|prefix| is_element || !prefix.is_empty()) {
            Some(prefix) => quoted(&fdt_xdr::text::join_name(prefix, local)),
            None if prefix.is_empty() => format!("`{local}` with xmlns=\"{namespace}\""),
            None => format!("`{prefix}:{local}` and declare xmlns:{prefix}=\"{namespace}\""),
        }
    }
}
