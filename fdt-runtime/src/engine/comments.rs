//! Comments and processing instructions.

use super::{At, Engine, Event};
use crate::any::Outside;
use crate::options::Comments;
use crate::xml::markup;
use crate::{Code, Node, Severity};

pub(super) struct Remarks {
    mode: Comments,
    prolog: Vec<Node>,
    epilog: Vec<Node>,
}

impl Remarks {
    pub fn new(mode: Comments) -> Self {
        Self { mode, prolog: Vec::new(), epilog: Vec::new() }
    }
}

impl Engine<'_> {
    /// Whether the root has just ended, and what stands around it is kept.
    #[inline]
    pub fn may_have_outside(&self) -> bool {
        self.remarks.mode == Comments::Keep && self.frames.is_empty()
    }

    /// Takes the one that ends at `end`. Returns whether it is an event.
    pub(super) fn accept_remark(&mut self, end: usize) -> bool {
        let remark = &self.input.text[self.offset..end];
        match self.remarks.mode {
            Comments::Skip => {}
            Comments::Warn => {
                self.remarks.mode = Comments::Skip;
                self.report(Severity::Warning, Code::DroppedComment, At::Offset(self.offset), |_| {
                    "JSON cannot hold comments and processing instructions; this one and any others are dropped".into()
                });
            }
            Comments::Keep if !self.frames.is_empty() => {
                self.text.push_str(remark);
                return true;
            }
            Comments::Keep if self.has_root => self.remarks.epilog.push(markup::node(remark)),
            Comments::Keep => self.remarks.prolog.push(markup::node(remark)),
        }
        false
    }

    /// After [`Event::Comment`], its node.
    pub fn comment(&self) -> Node {
        markup::node(&self.text)
    }

    /// Within a text-only element, whether none of its value has come yet.
    pub fn is_before_value(&self) -> bool {
        self.value.trim_ascii().is_empty()
    }

    /// If the root has just ended, reads on and gives what stands around it.
    pub fn take_outside(&mut self) -> Option<Box<Outside>> {
        self.may_have_outside().then_some(())?;
        while self.next() != Event::Done {}
        let Remarks { prolog, epilog, .. } = &mut self.remarks;
        Outside::boxed(std::mem::take(prolog), std::mem::take(epilog))
    }
}
