//! What a lint finds.

use fdt_runtime::Code;

/// A warning whose line and column are not worked out yet.
pub(super) struct Problem {
    pub code: Code,
    /// Where it is in the text of the schema.
    pub offset: usize,
    pub message: String,
}

impl Problem {
    pub fn new(code: Code, offset: usize, message: String) -> Self {
        Self { code, offset, message }
    }
}
