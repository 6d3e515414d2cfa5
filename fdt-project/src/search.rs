//! The state of one search: where it is, and what it has cost.

use fdt_xdr::text::printable;
use fdt_xdr::{Code, Diagnostic, Error, Severity};

use crate::{Document, Limits};

/// Names come from the file, and each source repeats them.
const MAX_STEP: usize = 400;

pub(crate) struct Search<'v> {
    pub limits: Limits,
    visit: &'v mut dyn FnMut(Result<Document, Error>),
    pub source: String,
    depth: usize,
    pub cost: Cost,
    problems: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    bytes: u64,
    members: usize,
    /// A limit on the whole was reached.
    is_spent: bool,
}

impl<'v> Search<'v> {
    pub fn new(
        limits: Limits,
        name: &str,
        visit: &'v mut dyn FnMut(Result<Document, Error>),
    ) -> Self {
        Self { limits, visit, source: name.into(), depth: 0, cost: Cost::default(), problems: 0 }
    }

    pub fn run(mut self, bytes: &[u8]) {
        self.bytes(bytes);
        if let Some(left_out @ 1..) = self.problems.checked_sub(self.limits.diagnostics.max(1)) {
            let message = format!("{left_out} more problems are not listed (limit `diagnostics`)");
            (self.visit)(Err(Error::new(Code::TooManyDiagnostics, message).in_file(&self.source)));
        }
    }

    pub fn is_over(&self) -> bool {
        self.cost.is_spent
    }

    /// Does some work one step further in. An empty step is none.
    pub fn at(&mut self, step: &str, work: impl FnOnce(&mut Self)) {
        let length = self.source.len();
        if !step.is_empty() {
            self.source.push('!');
            self.source.extend(printable(step).chars().take(MAX_STEP));
        }
        work(self);
        self.source.truncate(length);
    }

    /// Does some work on what has been unpacked or decoded.
    pub fn nested(&mut self, work: impl FnOnce(&mut Self)) {
        if self.depth >= self.limits.nesting {
            let limit = self.limits.nesting;
            return self.fail(
                Code::LimitExceeded,
                format!("containers nest more than {limit} deep (limit `nesting`)"),
            );
        }
        self.depth += 1;
        fdt_runtime::binding::with_room(0, || work(self));
        self.depth -= 1;
    }

    /// Counts bytes and members before they are made. Returns whether to go on.
    pub fn afford(&mut self, bytes: u64, members: usize) -> bool {
        let (cost, Limits { unpacked_size, members: max_members, .. }) =
            (&mut self.cost, self.limits);
        (cost.bytes, cost.members) =
            (cost.bytes.saturating_add(bytes), cost.members.saturating_add(members));
        let problem = match *cost {
            Cost { is_spent: true, .. } => return false,
            Cost { bytes, .. } if bytes > unpacked_size as u64 => format!(
                "the file unpacks to more than {unpacked_size} bytes (limit `unpacked_size`)"
            ),
            Cost { members, .. } if members > max_members => {
                format!("the file has more than {max_members} members (limit `members`)")
            }
            _ => return true,
        };
        cost.is_spent = true;
        (self.visit)(Err(Error::new(Code::LimitExceeded, problem).in_file(&self.source)));
        false
    }

    pub fn found(&mut self, document: Document) {
        (self.visit)(Ok(document));
    }

    pub fn fail(&mut self, code: Code, message: impl AsRef<str>) {
        self.report(Error::new(code, message));
    }

    pub fn report(&mut self, error: Error) {
        self.problems += 1;
        if self.problems <= self.limits.diagnostics.max(1) {
            (self.visit)(Err(error.in_file(&self.source)));
        }
    }

    pub fn warning(&self, code: Code, message: &str) -> Diagnostic {
        let mut warning = Diagnostic::new(Severity::Warning, code, message);
        warning.file = Some(self.source.clone());
        warning
    }
}
