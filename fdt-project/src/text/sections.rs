//! Comments, CDATA sections and processing instructions: the markup whose content is not parsed.

use std::ops::Range;

use memchr::memmem;

#[derive(Clone, Copy)]
pub(super) enum SectionKind {
    Comment,
    Cdata,
    Instruction,
}

impl SectionKind {
    const ALL: [Self; 3] = [Self::Comment, Self::Cdata, Self::Instruction];

    fn opening(self) -> &'static [u8] {
        match self {
            Self::Comment => b"<!--",
            Self::Cdata => b"<![CDATA[",
            Self::Instruction => b"<?",
        }
    }

    fn closing(self) -> &'static [u8] {
        match self {
            Self::Comment => b"-->",
            Self::Cdata => b"]]>",
            Self::Instruction => b"?>",
        }
    }
}

pub(super) struct Section {
    pub kind: SectionKind,
    /// What stands between its opening and its closing.
    pub content: Range<usize>,
    /// The offset after its closing.
    pub end: usize,
}

/// What the last search for a kind of closing has shown.
#[derive(Clone, Copy)]
enum NextClosing {
    Unknown,
    At(usize),
    NoMore,
}

/// Finds the sections of a text, from its front to its back.
pub(super) struct Sections<'t> {
    text: &'t [u8],
    /// One for each kind. Without them, many openings before one far closing would take quadratic time.
    next_closings: [NextClosing; SectionKind::ALL.len()],
}

impl<'t> Sections<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self { text, next_closings: [NextClosing::Unknown; SectionKind::ALL.len()] }
    }

    /// The section that opens at `start`, if one does and it is ever closed.
    pub fn starting_at(&mut self, start: usize) -> Option<Section> {
        let rest = &self.text[start..];
        let kind = SectionKind::ALL.into_iter().find(|kind| rest.starts_with(kind.opening()))?;
        let content_start = start + kind.opening().len();
        let content_end = self.find_closing(kind, content_start)?;
        let end = content_end + kind.closing().len();
        Some(Section { kind, content: content_start..content_end, end })
    }

    fn find_closing(&mut self, kind: SectionKind, from: usize) -> Option<usize> {
        let next_closing = &mut self.next_closings[kind as usize];
        match *next_closing {
            NextClosing::NoMore => return None,
            NextClosing::At(closing) if closing >= from => return Some(closing),
            NextClosing::At(_) | NextClosing::Unknown => {}
        }

        let closing = memmem::find(&self.text[from..], kind.closing()).map(|length| from + length);
        *next_closing = closing.map_or(NextClosing::NoMore, NextClosing::At);
        closing
    }
}
