//! Checking a document against the rules while the engine validates it.

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::text::{printable, split_name};

use super::prefixes::{self, Parent};
use super::rule::{INFERENCE, Rule};
use super::seen::Seen;
use super::tables::about;
use crate::engine::{DeclaredElement, Engine, Event};
use crate::{Code, Diagnostic};

/// Reads the whole document, and adds a warning for each rule that it breaks.
pub(crate) fn apply(engine: &mut Engine<'_>) {
    let mut walk = Walk::default();
    loop {
        match engine.next() {
            Event::Declared | Event::Other => walk.start(engine),
            Event::End => walk.end(engine),
            Event::Text | Event::Comment => {}
            Event::Done => return,
        }
    }
}

#[derive(Default)]
struct Walk<'s> {
    /// What has been seen of each open element, from the root inwards. Rules get to look at this.
    open: Vec<Seen>,
    /// What else is kept of the same elements.
    pending: Vec<PendingChecks<'s>>,
    /// The usual prefixes that the document has been warned about. One warning for each is enough.
    reported_prefixes: Vec<String>,
}

/// What is needed to check an open element's children, and the element itself when it ends.
struct PendingChecks<'s> {
    declaration: Option<DeclaredElement<'s>>,
    rules: Vec<&'static Rule>,
    /// If there are rules, a warning without words that has the position of the start tag.
    blank_warning: Option<Diagnostic>,
}

impl<'s> Walk<'s> {
    fn start(&mut self, engine: &mut Engine<'s>) {
        self.check_prefixes(engine);

        let seen = seen_start_tag(engine);
        let rules: Vec<_> = match schema_reference(engine.namespace()) {
            Some(reference) => about(last_segment(reference), &seen.name).collect(),
            None => Vec::new(),
        };
        let blank_warning = if rules.is_empty() { None } else { Some(engine.blank_warning()) };

        self.pending.push(PendingChecks {
            declaration: engine.declaration(),
            rules,
            blank_warning,
        });
        self.open.push(seen);
    }

    fn check_prefixes(&mut self, engine: &mut Engine<'s>) {
        let parent = match self.pending.last().map(|parent| parent.declaration) {
            None => Parent::None,
            Some(None) => Parent::Undeclared,
            Some(Some(declaration)) => Parent::Declared(declaration),
        };
        for odd in prefixes::odd_prefixes(engine, parent) {
            if !self.reported_prefixes.contains(&odd.usual) {
                self.reported_prefixes.push(odd.usual);
                let blank = engine.blank_warning();
                warn(engine, blank, Code::UnconventionalPrefix, &odd.problem, INFERENCE);
            }
        }
    }

    fn end(&mut self, engine: &mut Engine<'s>) {
        let (Some(seen), Some(pending)) = (self.open.pop(), self.pending.pop()) else { return };

        if let Some(blank) = &pending.blank_warning {
            for rule in pending.rules {
                if let Some(problem) = (rule.check)(&seen, &self.open) {
                    warn(engine, blank.clone(), rule.code, &problem, rule.basis);
                }
            }
        }

        if let Some(parent) = self.open.last_mut() {
            parent.add_child(seen);
        }
    }
}

/// The element that has just started.
fn seen_start_tag(engine: &Engine<'_>) -> Seen {
    let local = |name| split_name(name).1.to_owned();
    let attributes = engine
        .all_attributes()
        .map(|attribute| (local(attribute.name), attribute.value.to_owned()));
    Seen::new(local(engine.element_name()), attributes.collect())
}

fn warn(engine: &mut Engine<'_>, mut blank: Diagnostic, code: Code, problem: &str, basis: &str) {
    blank.code = code;
    blank.message = printable(&format!("{problem} ({basis})")).into();
    engine.add_warning(blank);
}
