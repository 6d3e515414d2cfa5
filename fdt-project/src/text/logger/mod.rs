//! Undoing what a logger does to a document of several lines. It either starts each line with a
//! prefix of its own, such as the time, or writes each line break as an escape, such as `\n`.
//!
//! Both are overwritten with blanks, so that everything else keeps its offset, line and column.

mod escapes;
mod prefixes;
mod shape;
mod walk;

use std::borrow::Cow;
use std::ops::Range;

/// A text without what a logger has put into its documents.
pub(super) struct Restored<'t> {
    /// Where the logger's own text was, in order. Each range starts a line.
    pub prefixes: Vec<Range<usize>>,
    without_prefixes: Cow<'t, [u8]>,
    /// `None` if there are no escapes.
    without_escapes: Option<Vec<u8>>,
}

impl<'t> Restored<'t> {
    pub fn of_log(log: &'t [u8]) -> Self {
        let prefixes = prefixes::find(log);
        let without_prefixes = blanked(log, &prefixes).map_or(Cow::Borrowed(log), Cow::Owned);
        let without_escapes = blanked(&without_prefixes, &escapes::find(&without_prefixes));
        Self { prefixes, without_prefixes, without_escapes }
    }

    pub fn unchanged(text: &'t [u8]) -> Self {
        Self { prefixes: Vec::new(), without_prefixes: Cow::Borrowed(text), without_escapes: None }
    }

    pub fn is_changed(&self) -> bool {
        !self.prefixes.is_empty() || self.without_escapes.is_some()
    }

    /// The text in which to read markup.
    pub fn text(&self) -> &[u8] {
        self.without_escapes.as_deref().unwrap_or(&self.without_prefixes)
    }

    /// The text in which to read strings and other values. A string of JSON needs its escapes.
    pub fn with_escapes(&self) -> &[u8] {
        &self.without_prefixes
    }
}

/// `None` if there is nothing to overwrite.
fn blanked(text: &[u8], ranges: &[Range<usize>]) -> Option<Vec<u8>> {
    if ranges.is_empty() {
        return None;
    }
    let mut blanked = text.to_vec();
    for range in ranges {
        blanked[range.clone()].fill(b' ');
    }
    Some(blanked)
}
