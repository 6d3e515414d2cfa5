//! The bounds that keep hostile input from taking all time or memory.

use crate::{Diagnostic, Severity};

/// Bounds on what one document or schema may cost. Input past a bound is refused with
/// [`Code::LimitExceeded`](crate::Code::LimitExceeded).
///
/// ```
/// # use fdt_xdr as fdt_runtime;
/// let mut limits = fdt_runtime::Limits::default();
/// limits.value_size = 256 << 20;
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deeply elements may nest. Default: 256.
    pub depth: usize,
    /// How many attributes one element may have, and how many namespace declarations may be in
    /// scope. Default: 1,024.
    pub attributes: usize,
    /// The bytes of one tag with its attribute values, one text or one comment. Default: 16 MiB.
    pub value_size: usize,
    /// The bytes of a document that is read into memory. Validation alone streams, and has no
    /// such bound. Default: 512 MiB.
    pub document_size: usize,
    /// The bytes of a schema file, or of all inline schemas of a document. Default: 16 MiB.
    pub schema_size: usize,
    /// The states of one element's content automaton. Default: 10,000.
    pub automaton_states: usize,
    /// How many errors are kept, and how many warnings. Further ones are counted. Default: 1,000.
    pub diagnostics: usize,
}

impl Limits {
    /// The work that the automata of one schema, or of one document's inline schemas, may take.
    #[doc(hidden)]
    pub fn automaton_steps(&self) -> usize {
        const STEPS_PER_STATE: usize = 2000;
        self.automaton_states.saturating_mul(STEPS_PER_STATE)
    }

    /// Whether one more diagnostic of this severity may be kept. The first always may.
    pub(crate) fn has_room_for(&self, severity: Severity, kept: &[Diagnostic]) -> bool {
        let count = kept.iter().filter(|diagnostic| diagnostic.severity == severity).count();
        count < self.diagnostics.max(1)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 256,
            attributes: 1024,
            value_size: 16 << 20,
            document_size: 512 << 20,
            schema_size: 16 << 20,
            automaton_states: 10_000,
            diagnostics: 1000,
        }
    }
}
