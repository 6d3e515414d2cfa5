//! How far reading has got.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Progress {
    /// Neither the root nor a DOCTYPE has come.
    Prolog,
    /// The root has not come, and no second DOCTYPE may.
    AfterDoctype,
    /// The root has started, and may have ended.
    Body,
    /// The last start tag closed itself, and its end is the next event.
    EndIsDue,
    /// The input has ended, or cannot be read any further.
    Done,
}

impl Progress {
    #[inline]
    pub fn is_before_root(self) -> bool {
        matches!(self, Self::Prolog | Self::AfterDoctype)
    }
}
