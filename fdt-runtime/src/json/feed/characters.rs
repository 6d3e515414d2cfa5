//! Refuses the characters that JSON can hold and XML cannot, such as most control characters.
//!
//! The engine looks for them only while it parses, so it would miss them in what it is fed.

use fdt_xdr::text::{find_illegal_char, join_name};

use crate::json::tape::Tape;
use crate::{Result, xml};

/// Checks values for characters that XML cannot hold. One search of the whole tape nearly always
/// finds no such character, and then no single value is searched.
#[derive(Clone, Copy)]
pub(super) struct CharacterCheck {
    tape_has_illegal: bool,
}

impl CharacterCheck {
    pub fn for_tape(tape: &Tape) -> Self {
        Self { tape_has_illegal: find_illegal_char(tape.all_text()).is_some() }
    }

    #[inline]
    pub fn check(self, text: &str) -> Result<()> {
        if self.tape_has_illegal {
            xml::check_characters(text)?;
        }
        Ok(())
    }

    /// Fails if an attribute's value has a character that XML cannot hold. The error's path is that
    /// of the attribute.
    #[inline]
    pub fn check_attribute(self, prefix: &str, local: &str, text: &str) -> Result<()> {
        self.check(text).map_err(|error| {
            error.edit(|diagnostic| diagnostic.path = format!("/@{}", join_name(prefix, local)))
        })
    }
}
