//! The state of one search: where it is, and what it has cost.

use fdt_runtime::{Options, Validator};
use fdt_xdr::text::printable;
use fdt_xdr::{Code, Diagnostic, Error, Position, Severity};

use crate::document::Document;
use crate::limits::Limits;

/// Who takes what a search finds.
pub(crate) trait Visitor {
    /// Whether an element with this name is wanted as a document, though it has no schema.
    fn wants(&self, _: &[u8]) -> bool {
        false
    }

    /// Parses a document, which fails if it is not well-formed. Returns whether to search its values.
    fn read(&mut self, document: &Document, _: &mut Cost) -> Result<bool, Error> {
        parser().check_well_formed(&document.xml).map(|()| true)
    }

    /// Returns whether to go on.
    fn take(&mut self, found: Result<Document, Error>) -> bool;
}

/// The limits of the search bound what a document can hold.
pub(crate) fn parser() -> Validator {
    let mut limits = fdt_runtime::Limits::default();
    (limits.value_size, limits.document_size) = (usize::MAX, usize::MAX);
    Validator::new(Options::new().limits(limits))
}

/// A visitor that only takes.
pub(crate) struct Listing<F>(F);

impl<F: FnMut(Result<Document, Error>) -> bool> Listing<F> {
    pub fn new(take: F) -> Self {
        Self(take)
    }
}

impl<F: FnMut(Result<Document, Error>) -> bool> Visitor for Listing<F> {
    fn take(&mut self, found: Result<Document, Error>) -> bool {
        self.0(found)
    }
}

/// What is known of the text that is being searched.
#[derive(Clone, Default)]
pub(crate) struct Place {
    /// How much of the source names the file or member.
    pub file_length: usize,
    /// Where the text starts in that, unless it has been decoded.
    pub start: Option<Position>,
    /// Those of the value that the text comes from.
    pub line: Option<u64>,
    pub time_stamp: Option<String>,
    /// It is a string of a log, whose line has been named already.
    pub is_string: bool,
    /// It has been decoded from hex or base64.
    pub is_from_digits: bool,
}

/// Searches what a layer gave.
pub(crate) type Descend = fn(&mut Search<'_>, &[u8]);

/// Names come from the file, and each source repeats them.
const MAX_STEP: usize = 400;

pub(crate) struct Search<'v> {
    pub limits: Limits,
    pub visitor: &'v mut dyn Visitor,
    descend: Descend,
    pub skips_comments: bool,
    pub source: String,
    pub place: Place,
    depth: usize,
    pub cost: Cost,
    problems: usize,
    /// How many documents and problems there have been.
    pub findings: usize,
    /// What is broken here may be the remains of something deleted.
    pub is_stale: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    bytes: u64,
    members: usize,
    /// A limit on the whole was reached, or the visitor has had enough.
    is_spent: bool,
}

impl<'v> Search<'v> {
    pub fn new(limits: Limits, name: &str, visitor: &'v mut dyn Visitor, descend: Descend) -> Self {
        Self {
            limits,
            visitor,
            descend,
            skips_comments: false,
            source: name.into(),
            place: Place::default(),
            depth: 0,
            cost: Cost::default(),
            problems: 0,
            findings: 0,
            is_stale: false,
        }
    }

    pub fn skip_comments(self, skips_comments: bool) -> Self {
        Self { skips_comments, ..self }
    }

    /// Returns what it has cost.
    pub fn run(mut self, bytes: &[u8]) -> Cost {
        self.place = self.start_of_file();
        (self.descend)(&mut self, bytes);
        if let Some(left_out @ 1..) = self.problems.checked_sub(self.limits.diagnostics.max(1)) {
            let message = format!("{left_out} more problems are not listed (limit `diagnostics`)");
            self.visitor
                .take(Err(Error::new(Code::TooManyDiagnostics, message).in_file(&self.source)));
        }
        self.cost
    }

    pub fn start_of_file(&self) -> Place {
        let start = Some(Position { line: 1, column: 1 });
        Place { file_length: self.source.len(), start, ..Place::default() }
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

    /// Searches what has been unpacked or decoded.
    pub fn nested(&mut self, bytes: &[u8], place: Place) {
        if self.depth >= self.limits.nesting {
            let limit = self.limits.nesting;
            return self.fail(
                Code::LimitExceeded,
                format!("containers nest more than {limit} deep (limit `nesting`)"),
            );
        }
        self.depth += 1;
        let outer = std::mem::replace(&mut self.place, place);
        fdt_runtime::binding::with_room(0, || (self.descend)(self, bytes));
        self.place = outer;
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
        self.visitor.take(Err(Error::new(Code::LimitExceeded, problem).in_file(&self.source)));
        false
    }

    pub fn found(&mut self, document: Document) {
        self.findings += 1;
        self.cost.is_spent |= !self.visitor.take(Ok(document));
    }

    pub fn fail(&mut self, code: Code, message: impl AsRef<str>) {
        self.report(Error::new(code, message));
    }

    pub fn report(&mut self, error: Error) {
        if self.is_stale && error.code() != Code::LimitExceeded {
            return;
        }
        (self.problems, self.findings) = (self.problems + 1, self.findings + 1);
        if self.problems <= self.limits.diagnostics.max(1) {
            self.cost.is_spent |= !self.visitor.take(Err(error.in_file(&self.source)));
        }
    }

    pub fn warning(&self, code: Code, message: &str) -> Diagnostic {
        let mut warning = Diagnostic::new(Severity::Warning, code, message);
        warning.file = Some(self.source.clone());
        warning
    }
}
