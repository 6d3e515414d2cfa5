//! The diagnostics of one document. All are counted, and up to a limit they are kept.

use crate::{Code, Diagnostic, Severity};

pub(in crate::engine) struct Findings {
    kept: Vec<Diagnostic>,
    /// How many errors are kept, and how many warnings.
    limit: usize,
    errors: usize,
    warnings: usize,
    dropped: usize,
}

impl Findings {
    #[inline]
    pub fn new(limit: usize) -> Self {
        Self { kept: Vec::new(), limit: limit.max(1), errors: 0, warnings: 0, dropped: 0 }
    }

    #[inline]
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether one more of this severity would be kept. If not, it need not be worded.
    pub fn has_room_for(&self, severity: Severity) -> bool {
        let count = if severity == Severity::Error { self.errors } else { self.warnings };
        count < self.limit
    }

    /// Counts a diagnostic, and keeps it if there is room.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.has_room_for(diagnostic.severity) {
            self.add_regardless(diagnostic);
        } else {
            self.add_dropped(diagnostic.severity);
        }
    }

    /// Counts a diagnostic that there is no room for.
    pub fn add_dropped(&mut self, severity: Severity) {
        self.count(severity);
        self.dropped += 1;
    }

    /// Keeps a diagnostic even if there is no room.
    pub fn add_regardless(&mut self, diagnostic: Diagnostic) {
        self.count(diagnostic.severity);
        self.kept.push(diagnostic);
    }

    /// Keeps a diagnostic before all others, even if there is no room.
    pub fn add_first(&mut self, diagnostic: Diagnostic) {
        self.count(diagnostic.severity);
        self.kept.insert(0, diagnostic);
    }

    /// Forgets all that has been found, in favour of this error.
    #[cfg(feature = "serde")]
    pub fn replace_with(&mut self, error: &crate::Error) {
        *self = Self { kept: error.diagnostics().to_vec(), errors: 1, ..Self::new(self.limit) };
    }

    fn count(&mut self, severity: Severity) {
        if severity == Severity::Error {
            self.errors += 1;
        } else {
            self.warnings += 1;
        }
    }

    /// Takes the diagnostics that were kept. If any were dropped, a last one says how many.
    pub fn take(&mut self) -> Vec<Diagnostic> {
        let Self { mut kept, errors, warnings, dropped, .. } =
            std::mem::replace(self, Self::new(self.limit));
        if dropped > 0 {
            let message = format!(
                "{dropped} more problems are not listed; in all there are {errors} errors and {warnings} warnings (limit `diagnostics`)"
            );
            let mut summary = Diagnostic::new(Severity::Warning, Code::TooManyDiagnostics, message);
            summary.position = kept.last().and_then(|last| last.position);
            kept.push(summary);
        }
        kept
    }
}
