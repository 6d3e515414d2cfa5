//! Diagnostics, whose places and paths are worked out only when one is kept.

use std::fmt::Write;

use fdt_xdr::model::Unknown;
use fdt_xdr::text::shortened;

use super::Engine;
use crate::{Code, Diagnostic, Position, Severity};

/// Where an open element starts.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Offset(usize),
    Located(Position),
}

#[derive(Clone, Copy)]
pub(super) enum At {
    /// The start tag of the innermost open element.
    Element,
    /// An attribute of the last start tag.
    Attribute(usize),
    /// A place in the token being read.
    Offset(usize),
}

#[derive(Default)]
pub(super) struct Findings {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    dropped: usize,
}

impl Findings {
    #[cfg(feature = "serde")]
    pub fn of(error: &crate::Error) -> Self {
        Self { kept: error.diagnostics().to_vec(), errors: 1, ..Self::default() }
    }

    /// Counts a finding. Returns whether to keep it.
    pub fn count(&mut self, severity: Severity, limit: usize) -> bool {
        let count = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        let is_kept = *count <= limit.max(1);
        self.dropped += usize::from(!is_kept);
        is_kept
    }

    pub fn keeps_no_more_errors(&self, limit: usize) -> bool {
        self.errors >= limit.max(1)
    }

    pub fn add(&mut self, diagnostic: Diagnostic, limit: usize) {
        if self.count(diagnostic.severity, limit) {
            self.kept.push(diagnostic);
        }
    }

    pub fn add_first(&mut self, diagnostic: Diagnostic) {
        self.count(diagnostic.severity, usize::MAX);
        self.kept.insert(0, diagnostic);
    }

    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        if self.dropped > 0 {
            let message = format!(
                "{} more problems are not listed; in all there are {} errors and {} warnings (limit `diagnostics`)",
                self.dropped, self.errors, self.warnings
            );
            let mut summary = Diagnostic::new(Severity::Warning, Code::TooManyDiagnostics, message);
            summary.position = self.kept.last().and_then(|last| last.position);
            self.kept.push(summary);
        }
        self.kept
    }
}

impl Engine<'_> {
    #[inline]
    pub fn has_errors(&self) -> bool {
        self.findings.errors > 0
    }

    /// A warning without words yet, at the element that has just started.
    #[cfg(feature = "rules")]
    pub fn blank_warning(&mut self) -> Diagnostic {
        self.diagnostic(Severity::Warning, Code::InvalidValue, At::Element, "")
    }

    #[cfg(feature = "rules")]
    pub fn add_warning(&mut self, warning: Diagnostic) {
        self.findings.add(warning, self.limits.diagnostics);
    }

    /// Reports an error at the innermost open element, and stops reading.
    pub fn refuse(&mut self, code: Code, message: &str) {
        self.abort(code, At::Element, message);
    }

    #[cold]
    pub(super) fn abort(&mut self, code: Code, at: At, message: &str) {
        let diagnostic = self.diagnostic(Severity::Error, code, at, message);
        self.findings.add(diagnostic, usize::MAX);
        self.is_done = true;
    }

    #[cold]
    pub(super) fn report(
        &mut self,
        severity: Severity,
        code: Code,
        at: At,
        message: impl FnOnce(&Self) -> String,
    ) {
        if self.findings.count(self.in_force(severity), self.limits.diagnostics) {
            let diagnostic = self.diagnostic(severity, code, at, &message(self));
            self.findings.kept.push(diagnostic);
        }
    }

    fn in_force(&self, severity: Severity) -> Severity {
        if self.denies_warnings { Severity::Error } else { severity }
    }

    pub(super) fn error(&mut self, code: Code, at: At, message: impl FnOnce(&Self) -> String) {
        self.report(Severity::Error, code, at, message);
    }

    /// Reports what lenient mode and reconstructed schemas accept. Returns whether it is accepted.
    pub(super) fn tolerate(
        &mut self,
        reconstructed: bool,
        code: Code,
        at: At,
        message: impl FnOnce(&Self) -> String,
    ) -> bool {
        let (severity, note) = match (reconstructed, self.lenient) {
            (true, _) | (_, true) if self.denies_warnings => {
                (Severity::Warning, " (warnings are denied)")
            }
            (true, _) => (Severity::Warning, " (accepted: the schema is a reconstruction)"),
            (false, true) => (Severity::Warning, ""),
            (false, false) => (Severity::Error, " (lenient mode accepts this)"),
        };
        self.report(severity, code, at, |engine| message(engine) + note);
        severity == Severity::Warning
    }

    /// Reports what a schema names, but its import does not declare.
    pub(super) fn report_unknown(&mut self, unknown: &Unknown, at: At) {
        self.report(Severity::Warning, Code::UnknownDeclaration, at, |_| {
            unknown.explanation.clone()
        });
    }

    /// Gives each open element its line and column, while its text is still in the window.
    pub(super) fn locate_frames(&mut self) {
        let located =
            self.frames.iter().rposition(|frame| matches!(frame.place, Place::Located(_)));
        for frame in &mut self.frames[located.map_or(0, |index| index + 1)..] {
            if let Place::Offset(offset) = frame.place {
                frame.place = Place::Located(self.input.count_to(offset));
            }
        }
    }

    pub(super) fn position(&mut self, at: At) -> Position {
        #[cfg(feature = "serde")]
        if self.feed.is_some() {
            return Position { line: 1, column: 1 };
        }
        self.locate_frames();
        self.input.count_to(self.offset);
        match (at, self.frames.last().map(|frame| frame.place)) {
            (At::Element, Some(Place::Located(position))) => position,
            (At::Element, _) => self.input.locate(self.offset),
            (At::Attribute(index), _) => self.input.locate(self.tag.attributes[index].name.start),
            (At::Offset(offset), _) => self.input.locate(offset),
        }
    }

    pub(super) fn diagnostic(
        &mut self,
        severity: Severity,
        code: Code,
        at: At,
        message: &str,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(self.in_force(severity), code, message);
        (diagnostic.position, diagnostic.path) = (Some(self.position(at)), self.path(at));
        diagnostic
    }

    pub(super) fn path(&self, at: At) -> String {
        let mut path = String::new();
        for (depth, frame) in self.frames.iter().enumerate() {
            _ = write!(path, "/{}", shortened(frame.name.of(self.names_at(depth))));
            if frame.ordinal > 0 {
                _ = write!(path, "[{}]", frame.ordinal);
            }
        }
        if let At::Attribute(index) = at {
            _ = write!(path, "/@{}", shortened(self.attribute_name(index)));
        }
        path
    }

    /// The name of an open element, as written: 0 is the innermost.
    pub fn open_name(&self, levels_up: usize) -> &str {
        let depth = self.frames.len().checked_sub(levels_up + 1);
        depth.map_or("", |depth| self.frames[depth].name.of(self.names_at(depth)))
    }
}
