//! The tokens that start with `<!` or `<?`: where they may stand, and what is kept of them.

use crate::engine::check::text::Piece;
use crate::engine::event::Event;
use crate::engine::options::Comments;
use crate::engine::parts::progress::Progress;
use crate::engine::report::At;
use crate::engine::state::Engine;
use crate::xml::Stop;
use crate::xml::markup::{self, Markup};
use crate::xml::tree::Node;
use crate::{Code, Severity};

impl Engine<'_> {
    #[inline(never)]
    pub(super) fn read_markup(&mut self) -> Result<Option<Event>, Stop> {
        let start = self.input.offset;
        self.texts.piece.clear();
        let (markup, end) = markup::read(self.input.window(), start, &mut self.texts.piece)?;
        self.check_token_length(end)?;
        if let Some(problem) = self.misplacement_of(&markup) {
            return Err(Stop::malformed(start, problem));
        }

        let event = match markup {
            Markup::CdataSection => {
                self.accept_text(Piece { offset: start, is_plain_space: false })?
            }
            Markup::Remark => self.accept_remark(end),
            Markup::Doctype => {
                self.progress = Progress::AfterDoctype;
                None
            }
            Markup::Declaration => None,
        };
        self.input.offset = end;
        Ok(event)
    }

    /// Why markup of this kind cannot stand here, if it cannot.
    fn misplacement_of(&self, markup: &Markup) -> Option<&'static str> {
        match markup {
            Markup::Declaration if !self.input.is_at_start() => Some(
                "the XML declaration must be at the very start, with not even a blank before it",
            ),
            Markup::Doctype if self.progress != Progress::Prolog => {
                Some("a DOCTYPE can stand only once, before the root element")
            }
            Markup::CdataSection if self.open.is_empty() => {
                Some("a CDATA section outside the root element")
            }
            _ => None,
        }
    }

    /// Takes the comment or processing instruction that ends at `end`.
    fn accept_remark(&mut self, end: usize) -> Option<Event> {
        let remark = &self.input.window()[self.input.offset..end];
        match self.remarks.mode {
            Comments::Skip => {}
            Comments::Warn => self.warn_of_dropped_remarks(),
            Comments::Keep if self.progress.is_before_root() => {
                self.remarks.prolog.push(markup::remark_node(remark));
            }
            Comments::Keep if self.open.is_empty() => {
                self.remarks.epilog.push(markup::remark_node(remark));
            }
            Comments::Keep => {
                self.texts.piece.push_str(remark);
                return Some(Event::Comment);
            }
        }
        None
    }

    fn warn_of_dropped_remarks(&mut self) {
        self.remarks.mode = Comments::Skip;
        self.report(Severity::Warning, Code::DroppedComment, At::Offset(self.input.offset), |_| {
            "JSON cannot hold comments and processing instructions; this one and any others are dropped".into()
        });
    }

    /// After [`Event::Comment`], its node.
    pub fn comment(&self) -> Node {
        markup::remark_node(&self.texts.piece)
    }
}
