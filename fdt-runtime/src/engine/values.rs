//! Values against their datatypes, and the ids of a document.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fdt_xdr::datatype::{Datatype, Fault, Kind};
use fdt_xdr::text::quoted;

use super::{At, Engine};
use crate::{Code, Diagnostic, Position, Severity};

/// A path can be far longer than its reference. Past this, a reference keeps only its position.
const MAX_PATH_BYTES: usize = 16 << 20;

pub(super) enum Verdict {
    Valid,
    /// Lenient mode reads it as this.
    Replaced(&'static str),
    Invalid,
}

#[derive(Default)]
pub(super) struct Ids {
    defined: BTreeSet<Box<str>>,
    /// For each id that is referred to but not yet defined, the position and path of its first use.
    awaited: BTreeMap<Box<str>, (Position, Arc<str>)>,
    path_bytes: usize,
    /// The rest of the document may define them.
    may_be_elsewhere: bool,
}

impl Ids {
    pub fn new(may_be_elsewhere: bool) -> Self {
        Self { may_be_elsewhere, ..Self::default() }
    }
}

impl Engine<'_> {
    pub(super) fn check_text_value(&mut self, datatype: &Datatype) {
        self.resume_value();
        let mut value = std::mem::take(&mut self.value);
        let text = datatype.kind.significant(&value);
        // An empty element has no value to check.
        if !text.is_empty()
            && let Verdict::Replaced(replacement) =
                self.check_value(datatype, text, At::Element, false)
        {
            value = replacement.into();
        }
        self.value = value;
    }

    pub(super) fn check_value(
        &mut self,
        datatype: &Datatype,
        text: &str,
        at: At,
        is_lenient: bool,
    ) -> Verdict {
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
            self.tolerate(is_lenient, fault.code(), at, |e| {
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
        let mut place = None;
        for id in text.split_ascii_whitespace() {
            if !self.ids.defined.contains(id) && !self.ids.awaited.contains_key(id) {
                let place = place.get_or_insert_with(|| {
                    let path = if self.ids.path_bytes < MAX_PATH_BYTES {
                        self.path(at)
                    } else {
                        String::new()
                    };
                    self.ids.path_bytes += path.len();
                    (self.position(at), Arc::from(path))
                });
                self.ids.awaited.insert(id.into(), place.clone());
            }
        }
    }

    pub(super) fn check_idrefs(&mut self) {
        if self.ids.awaited.is_empty() || self.ids.may_be_elsewhere {
            return;
        }
        let mut unresolved: Vec<_> = std::mem::take(&mut self.ids.awaited).into_iter().collect();
        unresolved.sort_by_key(|(_, (position, _))| *position);
        for (id, (position, path)) in unresolved {
            if self.findings.keeps_no_more_errors(self.limits.diagnostics) {
                self.findings.count(Severity::Error, self.limits.diagnostics);
                continue;
            }
            let message = format!("nothing in this document has the id {}", quoted(&id));
            let mut diagnostic = Diagnostic::new(Severity::Error, Code::UnresolvedIdref, message);
            (diagnostic.position, diagnostic.path) = (Some(position), path.to_string());
            self.findings.add(diagnostic, self.limits.diagnostics);
        }
    }
}
