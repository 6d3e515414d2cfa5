//! Making diagnostics. Their words, places and paths are worked out only if they are kept.

use fdt_xdr::model::Unknown;
use fdt_xdr::text::shortened;

use super::parts::progress::Progress;
use super::state::Engine;
use crate::{Code, Diagnostic, Position, Severity};

/// What a diagnostic points at.
#[derive(Clone, Copy)]
pub(super) enum At {
    /// The start tag of the innermost open element.
    Element,
    /// The attribute of the last start tag with this index.
    Attribute(usize),
    /// A place in the token being read.
    Offset(usize),
}

/// When a fault that can be read past is only a warning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tolerance {
    IfLenient,
    /// What the document breaks is only our reconstruction, so the document may well be right.
    Always,
}

impl Tolerance {
    /// For a fault against a declaration that is official, or reconstructed.
    pub fn of(is_reconstructed: bool) -> Self {
        if is_reconstructed { Self::Always } else { Self::IfLenient }
    }
}

impl Engine<'_> {
    /// Reports an error at the innermost open element, and stops reading.
    pub fn refuse(&mut self, code: Code, message: &str) {
        self.abort(code, At::Element, message);
    }

    /// A warning without words yet, at the element that has just started.
    #[cfg(feature = "rules")]
    pub fn blank_warning(&mut self) -> Diagnostic {
        self.diagnostic(Severity::Warning, Code::InvalidValue, At::Element, "")
    }

    #[cfg(feature = "rules")]
    pub fn add_warning(&mut self, warning: Diagnostic) {
        self.findings.add(warning);
    }

    /// Reports an error, and stops reading.
    #[cold]
    pub(super) fn abort(&mut self, code: Code, at: At, message: &str) {
        let diagnostic = self.diagnostic(Severity::Error, code, at, message);
        self.findings.add_regardless(diagnostic);
        self.progress = Progress::Done;
    }

    pub(super) fn error(&mut self, code: Code, at: At, message: impl FnOnce(&Self) -> String) {
        self.report(Severity::Error, code, at, message);
    }

    /// Reports what lenient mode and reconstructed schemas accept with a warning. Returns whether it
    /// is accepted.
    pub(super) fn tolerate(
        &mut self,
        tolerance: Tolerance,
        code: Code,
        at: At,
        message: impl FnOnce(&Self) -> String,
    ) -> bool {
        let is_accepted = tolerance == Tolerance::Always || self.settings.is_lenient;
        let note = if !is_accepted {
            " (lenient mode accepts this)"
        } else if self.settings.denies_warnings {
            " (warnings are denied)"
        } else if tolerance == Tolerance::Always {
            " (accepted: the schema is a reconstruction)"
        } else {
            ""
        };
        let severity = if is_accepted { Severity::Warning } else { Severity::Error };
        self.report(severity, code, at, |engine| message(engine) + note);
        is_accepted
    }

    /// Warns of what a schema names, but the schema that it imports does not declare.
    pub(super) fn report_unknown(&mut self, unknown: &Unknown, at: At) {
        self.report(Severity::Warning, Code::UnknownDeclaration, at, |_| {
            unknown.explanation.clone()
        });
    }

    #[cold]
    pub(super) fn report(
        &mut self,
        severity: Severity,
        code: Code,
        at: At,
        message: impl FnOnce(&Self) -> String,
    ) {
        let severity = self.severity_in_force(severity);
        if self.findings.has_room_for(severity) {
            let diagnostic = self.diagnostic(severity, code, at, &message(self));
            self.findings.add(diagnostic);
        } else {
            self.findings.add_dropped(severity);
        }
    }

    fn severity_in_force(&self, severity: Severity) -> Severity {
        if self.settings.denies_warnings { Severity::Error } else { severity }
    }

    /// Makes a diagnostic without reporting it.
    pub(super) fn diagnostic(
        &mut self,
        severity: Severity,
        code: Code,
        at: At,
        message: &str,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(self.severity_in_force(severity), code, message);
        diagnostic.position = Some(self.position(at));
        diagnostic.path = self.path(at);
        diagnostic
    }

    pub(super) fn position(&mut self, at: At) -> Position {
        // A fed document has no lines. Whoever feeds it drops the positions.
        #[cfg(feature = "serde")]
        if self.feed.is_some() {
            return Position { line: 1, column: 1 };
        }
        let element_position = self.open.locate(&mut self.input);
        let token_position = self.input.count_to(self.input.offset);
        match at {
            At::Element => element_position.unwrap_or(token_position),
            At::Attribute(index) => self.input.locate(self.tag.xml.attributes[index].name.start),
            At::Offset(offset) => self.input.locate(offset),
        }
    }

    pub(super) fn path(&self, at: At) -> String {
        let element_path = self.open.path(self.input.window());
        match at {
            At::Attribute(index) => {
                format!("{element_path}/@{}", shortened(self.attribute_name(index)))
            }
            At::Element | At::Offset(_) => element_path,
        }
    }
}
