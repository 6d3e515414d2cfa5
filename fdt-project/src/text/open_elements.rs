//! The elements whose start tags the scanner has seen, and whose end tags it has not.

use std::collections::HashMap;

use super::findings::Root;
use super::namespaces::Scope;

/// The most elements that are kept open. In a log, what only looks like a start tag is never
/// closed, so their number needs a bound.
const MAX_OPEN: usize = 4096;

pub(super) struct OpenElement<'t> {
    pub name: &'t [u8],
    /// The namespace declarations that hold inside it.
    pub scope: Scope,
    /// It is the root of a document, or inside one.
    pub is_in_document: bool,
    /// The document that it is the root of, unless it turns out to be a part of another.
    pub document: Option<OpenDocument<'t>>,
}

pub(super) struct OpenDocument<'t> {
    pub root: Root<'t>,
    /// How many candidates were held when it began. Those after them are inside it.
    pub candidates_before: usize,
}

#[derive(Default)]
pub(super) struct OpenElements<'t> {
    /// From the outermost to the innermost.
    stack: Vec<OpenElement<'t>>,
    /// How many have each name. With it, an end tag that closes nothing costs no search of the stack.
    name_counts: HashMap<&'t [u8], usize>,
}

impl<'t> OpenElements<'t> {
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    pub fn is_full(&self) -> bool {
        self.depth() >= MAX_OPEN
    }

    pub fn innermost(&self) -> Option<&OpenElement<'t>> {
        self.stack.last()
    }

    /// The namespace declarations that the next element inherits.
    pub fn scope(&self) -> Scope {
        self.innermost().map(|element| element.scope).unwrap_or_default()
    }

    pub fn is_in_document(&self) -> bool {
        self.innermost().is_some_and(|element| element.is_in_document)
    }

    /// How many elements are around the outermost document. If none is open, that is all of them.
    pub fn depth_outside_documents(&self) -> usize {
        self.stack.partition_point(|element| !element.is_in_document)
    }

    /// How many elements are around the innermost one with this name.
    pub fn depth_of(&self, name: &[u8]) -> Option<usize> {
        if !self.name_counts.contains_key(name) {
            return None;
        }
        self.stack.iter().rposition(|element| element.name == name)
    }

    pub fn push(&mut self, element: OpenElement<'t>) {
        *self.name_counts.entry(element.name).or_default() += 1;
        self.stack.push(element);
    }

    pub fn pop(&mut self) -> Option<OpenElement<'t>> {
        let element = self.stack.pop()?;
        self.uncount(element.name);
        Some(element)
    }

    /// Makes room, and returns the elements that had to go. A document that has just begun is in
    /// the inner half, and so is kept.
    pub fn remove_outer_half(&mut self) -> Vec<OpenElement<'t>> {
        let outer_half: Vec<_> = self.stack.drain(..MAX_OPEN / 2).collect();
        for element in &outer_half {
            self.uncount(element.name);
        }

        // The roots that were removed no longer make anything a part of a document.
        let mut is_in_document = false;
        for element in &mut self.stack {
            is_in_document |= element.document.is_some();
            element.is_in_document = is_in_document;
        }
        outer_half
    }

    fn uncount(&mut self, name: &[u8]) {
        if let Some(count) = self.name_counts.get_mut(name)
            && *count > 1
        {
            *count -= 1;
        } else {
            self.name_counts.remove(name);
        }
    }
}
