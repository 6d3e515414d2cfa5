//! Why a token could not be read.

use crate::Code;

#[derive(Debug)]
pub(crate) enum Stop {
    /// The window ends inside the token. It is read again from its start when there is more text.
    Incomplete,
    /// Reading cannot go on. The box keeps every `Result<_, Stop>` small.
    Refused(Box<Refusal>),
}

#[derive(Debug)]
pub(crate) struct Refusal {
    pub code: Code,
    /// Where in the window the fault is.
    pub offset: usize,
    pub message: String,
}

impl Stop {
    #[cold]
    pub fn malformed(offset: usize, message: impl Into<String>) -> Self {
        Self::refused(Code::MalformedXml, offset, message.into())
    }

    #[cold]
    pub fn over_limit(offset: usize, message: String) -> Self {
        Self::refused(Code::LimitExceeded, offset, message)
    }

    /// Refuses the character at `offset`, which the grammar does not allow there.
    #[cold]
    pub fn unexpected(input: &str, offset: usize, expected: &str) -> Self {
        let Some(found) = input[offset..].chars().next() else { return Self::Incomplete };
        if found.is_ascii() {
            return Self::malformed(offset, format!("found `{found}`, expected {expected}"));
        }
        let code_point = u32::from(found);
        Self::malformed(
            offset,
            format!("found `{found}` (U+{code_point:04X}), expected {expected}"),
        )
    }

    fn refused(code: Code, offset: usize, message: String) -> Self {
        Self::Refused(Box::new(Refusal { code, offset, message }))
    }
}
