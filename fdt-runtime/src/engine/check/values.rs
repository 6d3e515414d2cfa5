//! Values against their datatypes, and references against the document's ids.

use fdt_xdr::datatype::{Datatype, Fault, Kind, explain_fixed};
use fdt_xdr::text::quoted;

use crate::engine::parts::ids::Reference;
use crate::engine::report::{At, Tolerance};
use crate::engine::state::Engine;
use crate::{Code, Diagnostic, Severity};

pub(super) enum Verdict {
    Valid,
    /// It is a known quirk, and is read as this value.
    Replaced(&'static str),
    Invalid,
}

/// Whether this is the `-1` that COM writes for true.
pub(super) fn is_com_true(datatype: &Datatype, text: &str) -> bool {
    datatype.kind == Kind::Boolean && text == "-1"
}

impl Engine<'_> {
    /// Checks a value, and reports what is wrong with it. `tolerance` decides whether a quirk is
    /// accepted outside lenient mode.
    pub(super) fn check_value(
        &mut self,
        datatype: &Datatype,
        text: &str,
        at: At,
        tolerance: Tolerance,
    ) -> Verdict {
        let Err(fault) = datatype.check(text) else {
            if datatype.kind == Kind::Id {
                self.define_id(text, at);
            } else if datatype.kind.is_id_related() {
                self.refer_to_ids(text, at);
            }
            return Verdict::Valid;
        };

        let explain = |_: &Self| datatype.explain(fault, text);
        if fault == Fault::Unlisted && datatype.open {
            self.tolerate(Tolerance::Always, fault.code(), at, explain);
            return Verdict::Valid;
        }
        if is_com_true(datatype, text) {
            self.tolerate(tolerance, fault.code(), at, |engine| {
                explain(engine) + "; `-1` is how COM writes true"
            });
            return Verdict::Replaced("1");
        }
        self.error(fault.code(), at, explain);
        Verdict::Invalid
    }

    /// Checks a value against the only one that is allowed.
    pub(super) fn check_fixed_value(
        &mut self,
        datatype: &Datatype,
        text: &str,
        fixed: &str,
        at: At,
    ) {
        if !datatype.same_value(fixed, text) {
            self.error(Code::FixedValue, at, |_| explain_fixed(text, fixed));
        }
    }

    fn define_id(&mut self, id: &str, at: At) {
        if !self.ids.define(id) {
            self.error(Code::DuplicateId, at, |_| {
                format!("the id {} is already used in this document", quoted(id))
            });
        }
    }

    /// An id may be defined after it is referred to, so the place of the reference is kept until the end.
    fn refer_to_ids(&mut self, ids: &str, at: At) {
        if !ids.split_ascii_whitespace().any(|id| self.ids.is_new(id)) {
            return;
        }
        let path = if self.ids.keeps_paths() { self.path(at) } else { String::new() };
        let reference = Reference { position: self.position(at), path: path.into() };
        self.ids.await_all(ids, &reference);
    }

    /// At the end of the document, reports each reference to an id that was never defined.
    pub(in crate::engine) fn report_unresolved_ids(&mut self) {
        if !self.ids.has_unresolved() || self.settings.is_fragment {
            return;
        }
        for (id, reference) in self.ids.take_unresolved() {
            if !self.findings.has_room_for(Severity::Error) {
                self.findings.add_dropped(Severity::Error);
                continue;
            }
            let message = format!("nothing in this document has the id {}", quoted(&id));
            let mut diagnostic = Diagnostic::new(Severity::Error, Code::UnresolvedIdref, message);
            diagnostic.position = Some(reference.position);
            diagnostic.path = reference.path.to_string();
            self.findings.add(diagnostic);
        }
    }
}
