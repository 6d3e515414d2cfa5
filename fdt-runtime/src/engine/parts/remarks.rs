//! Comments and processing instructions, which together are called remarks here.

use crate::engine::options::Comments;
use crate::xml::tree::Node;

pub(in crate::engine) struct Remarks {
    /// What to do with the next one.
    pub mode: Comments,
    /// The remarks that are kept from before the root.
    pub prolog: Vec<Node>,
    /// The remarks that are kept from after the root.
    pub epilog: Vec<Node>,
}

impl Remarks {
    #[inline]
    pub fn new(mode: Comments) -> Self {
        Self { mode, prolog: Vec::new(), epilog: Vec::new() }
    }
}
