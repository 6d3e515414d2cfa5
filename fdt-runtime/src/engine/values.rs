//! Values against their datatypes, and the ids of a document.

use std::collections::{BTreeMap, BTreeSet};

use fdt_xdr::datatype::{Datatype, Fault, Kind};
use fdt_xdr::text::quoted;

use super::{At, Engine};
use crate::{Code, Diagnostic, Severity};

pub(super) enum Verdict {
    Valid,
    /// Lenient mode reads it as this.
    Replaced(&'static str),
    Invalid,
}

#[derive(Default)]
pub(super) struct Ids {
    defined: BTreeSet<Box<str>>,
    /// For each id that is referred to but not yet defined, the error at its first use.
    awaited: BTreeMap<Box<str>, Diagnostic>,
}

impl Engine<'_> {
    pub(super) fn check_text_value(&mut self, datatype: &Datatype) {
        self.resume_value();
        let mut value = std::mem::take(&mut self.value);
        let text = datatype.kind.significant(&value);
        // An empty element has no value to check.
        if !text.is_empty()
            && let Verdict::Replaced(replacement) = self.check_value(datatype, text, At::Element)
        {
            value = replacement.into();
        }
        self.value = value;
    }

    pub(super) fn check_value(&mut self, datatype: &Datatype, text: &str, at: At) -> Verdict {
        let Err(fault) = datatype.check(text) else {
            if datatype.kind.is_id_related() {
                self.note_ids(datatype.kind, text, at);
            }
            return Verdict::Valid;
        };
        let message = |_: &Self| datatype.explain(fault, text);
        if fault == Fault::Unlisted && datatype.open {
            self.tolerate(true, fault.code(), at, message);
            Verdict::Valid
        } else if datatype.kind == Kind::Boolean && text == "-1" {
            self.tolerate(false, fault.code(), at, |e| {
                message(e) + "; `-1` is how COM writes true"
            });
            Verdict::Replaced("1")
        } else {
            self.error(fault.code(), at, message);
            Verdict::Invalid
        }
    }

    fn note_ids(&mut self, kind: Kind, text: &str, at: At) {
        if kind == Kind::Id {
            self.ids.awaited.remove(text);
            if !self.ids.defined.insert(text.into()) {
                self.error(Code::DuplicateId, at, |_| {
                    format!("the id {} is already used in this document", quoted(text))
                });
            }
            return;
        }
        for id in text.split_ascii_whitespace() {
            if !self.ids.defined.contains(id) && !self.ids.awaited.contains_key(id) {
                let message = format!("nothing in this document has the id {}", quoted(id));
                let diagnostic =
                    self.diagnostic(Severity::Error, Code::UnresolvedIdref, at, &message);
                self.ids.awaited.insert(id.into(), diagnostic);
            }
        }
    }

    pub(super) fn check_idrefs(&mut self) {
        if self.ids.awaited.is_empty() {
            return;
        }
        let mut unresolved: Vec<_> = std::mem::take(&mut self.ids.awaited).into_values().collect();
        unresolved.sort_by_key(|diagnostic| diagnostic.position);
        for diagnostic in unresolved {
            self.findings.add(diagnostic, self.limits.diagnostics);
        }
    }
}
