//! The trace of a log that is still being written.

use std::fmt;

use fdt_project::Limits;
use fdt_project::log::GrowingLog;
use fdt_runtime::Options;

use crate::conversation::SeparateLogs;
use crate::step::Step;

/// Takes a log in pieces of any size, and gives its steps as they come. [`Tracer::live`] starts one.
///
/// Its memory is bounded by the longest line or document, and not by the length of the log. An
/// archive can only be read as a whole, so its steps all come from [`finish`](Self::finish).
///
/// ```
/// let mut trace = fdt_trace::Tracer::new().live("modem");
/// let mut steps = Vec::new();
/// trace.push(b"10:00:01.000 sent FF FF FF FF FF 02 80 00 00 82\n", |step| steps.push(step));
/// trace.flush(|step| steps.push(step));
/// assert_eq!(steps[0].summary, "command 0 (read unique identifier)");
///
/// trace.finish(|step| steps.push(step));
/// assert!(steps[1].is_addition);
/// assert_eq!(steps[1].diagnostics[0].code.as_str(), "unanswered-request");
/// ```
///
/// [`Tracer::live`]: crate::Tracer::live
#[must_use]
pub struct LiveTrace {
    log: GrowingLog,
    conversations: SeparateLogs,
}

impl LiveTrace {
    pub(crate) fn new(name: &str, options: Options, limits: Limits) -> Self {
        Self { log: GrowingLog::new(limits, name), conversations: SeparateLogs::new(options) }
    }

    /// Adds the next bytes. `visit` gets the steps that no later message can add to.
    pub fn push(&mut self, bytes: &[u8], mut visit: impl FnMut(Step)) {
        self.log.push(bytes, |finding, file| self.conversations.take(finding, file, &mut visit));
    }

    /// Gives `visit` a step for each complete message that has had none. Call it when the log pauses.
    /// What is found out about such a message later comes as an [addition](Step::is_addition).
    pub fn flush(&mut self, mut visit: impl FnMut(Step)) {
        self.log.flush(|finding, file| self.conversations.take(finding, file, &mut visit));
        self.conversations.flush(&mut visit);
    }

    /// Ends the log, and gives `visit` the steps that are left.
    pub fn finish(mut self, mut visit: impl FnMut(Step)) {
        self.log.finish(|finding, file| self.conversations.take(finding, file, &mut visit));
        self.conversations.finish(&mut visit);
    }
}

impl fmt::Debug for LiveTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveTrace").finish_non_exhaustive()
    }
}
