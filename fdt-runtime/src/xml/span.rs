//! Places in the input's window. They are offsets, so that holding one does not borrow the window.

/// A range of bytes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    #[inline]
    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    #[inline]
    pub fn bytes(self, text: &str) -> &[u8] {
        &text.as_bytes()[self.start..self.end]
    }
}

/// A qualified name: `local` or `prefix:local`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct QName {
    pub start: usize,
    /// The same as `start` if there is no prefix.
    pub local_start: usize,
    pub end: usize,
}

impl QName {
    #[inline]
    pub fn whole(self) -> Span {
        Span { start: self.start, end: self.end }
    }

    /// The prefix without its colon. It is empty if there is none.
    #[inline]
    pub fn prefix(self) -> Span {
        let end = if self.has_prefix() { self.local_start - 1 } else { self.start };
        Span { start: self.start, end }
    }

    #[inline]
    pub fn local(self) -> Span {
        Span { start: self.local_start, end: self.end }
    }

    #[inline]
    pub fn has_prefix(self) -> bool {
        self.local_start > self.start
    }

    /// The prefix that an attribute of this name declares: `a` for `xmlns:a`, and an empty span for
    /// `xmlns`.
    pub fn declared_prefix(self) -> Span {
        if self.has_prefix() { self.local() } else { Span::default() }
    }
}
