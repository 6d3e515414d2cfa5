//! The exit status.

use fdt_runtime::{Code, Diagnostic};

/// The exit status. The variants go from best to worst, so the status of several results is their
/// maximum.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Fine = 0,
    Invalid = 1,
    CouldNotRun = 2,
}

impl Status {
    /// The status of the worst error. Warnings do not count.
    pub fn of(diagnostics: &[Diagnostic]) -> Self {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(Self::of_error).max().unwrap_or(Self::Fine)
    }

    fn of_error(error: &Diagnostic) -> Self {
        match error.code {
            Code::Io | Code::InvalidConfig => Self::CouldNotRun,
            _ => Self::Invalid,
        }
    }
}
