//! The outcome of reading a valid document.

use crate::Diagnostic;

/// A value, with the warnings from reading it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// What was read.
    pub value: T,
    /// What was tolerated.
    pub warnings: Vec<Diagnostic>,
}

impl<T> Parsed<T> {
    /// Converts the value, and keeps the warnings.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed { value: convert(self.value), warnings: self.warnings }
    }
}

impl<T> Parsed<Box<T>> {
    pub(crate) fn into_value(self) -> T {
        *self.value
    }

    pub(crate) fn unboxed(self) -> Parsed<T> {
        Parsed { value: *self.value, warnings: self.warnings }
    }
}
