//! The bounds on a search, which keep a small file from taking much memory or time.

/// What one file may cost. Going past one gives [`Code::LimitExceeded`](crate::Code::LimitExceeded).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of one member of an archive, which is held in memory. By default 256 MiB.
    pub member_size: usize,
    /// The bytes of all that is unpacked and decoded. By default 1 GiB.
    pub unpacked_size: usize,
    /// How deep containers and encodings may nest. By default 16.
    pub nesting: usize,
    /// How many members and streams there may be in all. By default 100,000.
    pub members: usize,
    /// How many problems are reported one by one. By default 1,000.
    pub diagnostics: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            member_size: 256 << 20,
            unpacked_size: 1 << 30,
            nesting: 16,
            members: 100_000,
            diagnostics: 1000,
        }
    }
}

impl Limits {
    /// How many problems are listed. The first always is, so that no failure goes unseen.
    pub(crate) fn listed_problems(&self) -> usize {
        self.diagnostics.max(1)
    }
}
