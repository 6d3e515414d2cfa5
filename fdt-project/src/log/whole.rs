//! Searching bytes that are all there.

use std::ops::ControlFlow;

use crate::finding::{Finding, Whereabouts};
use crate::layers;
use crate::limits::Limits;
use crate::search::Visitor;

/// Gives `visit` each finding, with the name of the file or the archive's member that holds it.
pub fn search(limits: Limits, name: &str, bytes: &[u8], mut visit: impl FnMut(Finding, &str)) {
    search_after(0, limits, name, bytes, |finding, whereabouts| visit(finding, whereabouts.file));
}

/// The same for the piece of a text that follows so many of its lines.
pub(super) fn search_after(
    earlier_lines: u64,
    limits: Limits,
    name: &str,
    bytes: &[u8],
    visit: impl FnMut(Finding, Whereabouts<'_>),
) {
    // A message that is left out would make its answer look wrong.
    let limits = Limits { diagnostics: usize::MAX, ..limits };
    layers::new_search(limits, name, &mut LogVisitor(visit))
        .skip_comments(true)
        .run_after(earlier_lines, bytes);
}

struct LogVisitor<F>(F);

impl<F: FnMut(Finding, Whereabouts<'_>)> Visitor for LogVisitor<F> {
    fn reads_log(&self) -> bool {
        true
    }

    fn take(&mut self, finding: Finding, whereabouts: Whereabouts<'_>) -> ControlFlow<()> {
        self.0(finding, whereabouts);
        ControlFlow::Continue(())
    }
}
