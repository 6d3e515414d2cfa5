//! How a text ends. That tells a document which the end of a log has cut from one that is broken.

use std::cell::OnceCell;

use memchr::{memmem, memrchr};

/// A line with one of these may be a part of a document, whether that is escaped or not.
const SIGNS_OF_MARKUP: [&[u8]; 5] = [b"<", b"=\"", b"='", b"&lt;", br"\u003c"];

pub(super) struct TextEnd<'t> {
    text: &'t [u8],
    /// Where the last line starts that is not blank, and has its line break. A line without one may
    /// have been cut anywhere, even in the prefix before more of a document.
    last_line_start: OnceCell<usize>,
    last_markup: OnceCell<usize>,
}

impl<'t> TextEnd<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self { text, last_line_start: OnceCell::new(), last_markup: OnceCell::new() }
    }

    pub fn has_line_after(&self, offset: usize) -> bool {
        offset < *self.last_line_start.get_or_init(|| last_line_start(self.text))
    }

    pub fn has_line_after_all_markup(&self) -> bool {
        let last_markup = self.last_markup.get_or_init(|| {
            let offsets = SIGNS_OF_MARKUP.iter().filter_map(|sign| memmem::rfind(self.text, sign));
            offsets.max().unwrap_or(0)
        });
        self.has_line_after(*last_markup)
    }
}

fn last_line_start(text: &[u8]) -> usize {
    let whole_lines = &text[..memrchr(b'\n', text).unwrap_or(0)];
    let is_visible = |byte: &u8| *byte > b' ';
    let last_visible = whole_lines.iter().rposition(is_visible).unwrap_or(0);
    memrchr(b'\n', &text[..last_visible]).map_or(0, |line_break| line_break + 1)
}
