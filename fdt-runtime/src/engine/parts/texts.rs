//! The text between tags.

#[derive(Default)]
pub(in crate::engine) struct Texts {
    /// The last piece of text with its references resolved, or the last comment as it was written.
    pub piece: String,
    /// All pieces so far of the innermost text-only element.
    pub value: String,
    /// The values of text-only elements further out. Lenient mode lets such an element have children.
    interrupted: Vec<Interrupted>,
}

struct Interrupted {
    child_depth: usize,
    value: String,
}

impl Texts {
    /// Puts the value aside, because a child starts at this depth.
    pub fn interrupt_value(&mut self, child_depth: usize) {
        let value = std::mem::take(&mut self.value);
        self.interrupted.push(Interrupted { child_depth, value });
    }

    /// Brings back the value of the element at this depth, if a child has interrupted it.
    pub fn resume_value(&mut self, depth: usize) {
        while let Some(interrupted) = self.interrupted.pop_if(|last| last.child_depth > depth) {
            self.value = interrupted.value;
        }
    }
}
