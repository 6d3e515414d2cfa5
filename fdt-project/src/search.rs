//! The state of one search: where in the file it is, what it has cost, and who gets its findings.

use std::ops::ControlFlow;

use fdt_runtime::{Options, Validator};
use fdt_xdr::text::printable;
use fdt_xdr::{Code, Diagnostic, Error, Position, Severity};

use crate::document::Document;
use crate::finding::{Finding, Hex, Whereabouts};
use crate::limits::Limits;

/// How many characters of a step a source keeps. Steps are names from the file, which may be of any
/// length, and each source below repeats them.
const MAX_STEP_LENGTH: usize = 400;

/// Receives what a search finds.
pub(crate) trait Visitor {
    /// Whether an element with this name is wanted as a document, though it has no schema.
    fn wants(&self, _element_name: &[u8]) -> bool {
        false
    }

    /// Whether the file is read as the log of a conversation. Then an `FDT` without a schema is a
    /// document too, and runs of hex are reported.
    fn reads_log(&self) -> bool {
        false
    }

    /// Parses a document, which fails if it is not well-formed.
    fn read(&mut self, document: &Document, _cost: &mut Cost) -> Result<Values, Error> {
        parser().check_well_formed(&document.xml)?;
        Ok(Values::Search)
    }

    /// Takes a finding. `Break` ends the search.
    fn take(&mut self, finding: Finding, whereabouts: Whereabouts<'_>) -> ControlFlow<()>;
}

/// What is to be done with the values of a document, which may hold further documents.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Values {
    Search,
    /// The visitor has looked into those that it needs.
    Skip,
}

/// A parser without limits on size, because the limits of the search already bound a document.
pub(crate) fn parser() -> Validator {
    let mut limits = fdt_runtime::Limits::default();
    limits.value_size = usize::MAX;
    limits.document_size = usize::MAX;
    Validator::new(Options::new().limits(limits))
}

/// A visitor that hands each document and each problem to a closure.
pub(crate) struct Listing<F>(F);

impl<F: FnMut(Result<Document, Error>) -> ControlFlow<()>> Listing<F> {
    pub fn new(take: F) -> Self {
        Self(take)
    }
}

impl<F: FnMut(Result<Document, Error>) -> ControlFlow<()>> Visitor for Listing<F> {
    fn take(&mut self, finding: Finding, _: Whereabouts<'_>) -> ControlFlow<()> {
        match finding {
            Finding::Document(document) => self.0(Ok(document)),
            Finding::Problem(error) | Finding::CutAtEnd(error) => self.0(Err(error)),
            Finding::Hex(_) => ControlFlow::Continue(()),
        }
    }
}

/// Where the bytes that are being searched come from.
#[derive(Clone, Default)]
pub(crate) struct Place {
    /// How many bytes of the source name the file, or the member of an archive.
    pub file_length: usize,
    /// The same, but without the members of an archive that is itself encoded in a text.
    pub outer_file_length: usize,
    /// Where the bytes start in that file. `None` if they do not stand there as they are.
    pub start: Option<Position>,
    /// The line of the value that holds the bytes.
    pub line: Option<u64>,
    /// Whether a text around the bytes has a whole line after them.
    pub has_later_lines: bool,
    /// How many lines of the text came before these bytes, if it is searched piece by piece.
    pub earlier_lines: u64,
    /// The time that a log gives for that value.
    pub time_stamp: Option<String>,
    pub origin: Origin,
}

impl Place {
    /// Whether the bytes are a value of a text, or in an archive that is one.
    fn is_in_text(&self) -> bool {
        self.line.is_some() || self.outer_file_length < self.file_length
    }
}

/// What the bytes were decoded from, where that matters to their search.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Origin {
    /// A string of JSON or CSV, whose line the source already names.
    String,
    /// Hex or base64.
    Digits,
    #[default]
    Other,
}

/// What a search has used up of its limits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    bytes: u64,
    members: usize,
    /// A limit on the whole file was reached, or the visitor has had enough.
    is_spent: bool,
}

/// Searches bytes of any kind. It is passed in, because it uses the layers, which use this file.
pub(crate) type Descend = fn(&mut Search<'_>, &[u8]);

pub(crate) struct Search<'v> {
    pub limits: Limits,
    pub visitor: &'v mut dyn Visitor,
    descend: Descend,
    pub skips_comments: bool,
    /// The name of the file and each step into it so far, joined by `!`.
    pub source: String,
    pub place: Place,
    /// The line of the outermost text that is being looked into.
    outer_line: u64,
    /// How many layers are around the bytes that are being searched.
    depth: usize,
    pub cost: Cost,
    problem_count: usize,
    /// How many documents and problems there have been.
    pub finding_count: usize,
    /// The bytes may be the remains of something deleted, so what is broken in them is no problem.
    pub is_stale: bool,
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
            outer_line: 1,
            depth: 0,
            cost: Cost::default(),
            problem_count: 0,
            finding_count: 0,
            is_stale: false,
        }
    }

    pub fn skip_comments(self, skips_comments: bool) -> Self {
        Self { skips_comments, ..self }
    }

    /// Searches a whole file, and returns what that has cost.
    pub fn run(self, bytes: &[u8]) -> Cost {
        self.run_after(0, bytes)
    }

    /// Searches the piece of a text that follows so many of its lines.
    pub fn run_after(mut self, earlier_lines: u64, bytes: &[u8]) -> Cost {
        self.place = Place { earlier_lines, ..self.start_of_file() };
        (self.descend)(&mut self, bytes);

        let left_out = self.problem_count.saturating_sub(self.limits.listed_problems());
        if left_out > 0 {
            let message = format!("{left_out} more problems are not listed (limit `diagnostics`)");
            self.give_last_error(Code::TooManyDiagnostics, message);
        }
        self.cost
    }

    /// The place of the file or member that the source now names.
    pub fn start_of_file(&self) -> Place {
        let file_length = self.source.len();
        let is_in_text = self.place.is_in_text();
        Place {
            file_length,
            outer_file_length: if is_in_text { self.place.outer_file_length } else { file_length },
            start: Some(Position { line: 1, column: 1 }),
            ..Place::default()
        }
    }

    /// Notes that this part of the current text is looked into next.
    pub fn note_part(&mut self, part: &Place) {
        if !self.place.is_in_text()
            && let Some(line) = part.line
        {
            self.outer_line = line;
        }
    }

    pub fn is_over(&self) -> bool {
        self.cost.is_spent
    }

    /// Adds a step to the source while `work` runs. An empty step adds nothing.
    pub fn step_into<T>(&mut self, step: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer_length = self.source.len();
        if !step.is_empty() {
            self.source.push('!');
            self.source.extend(printable(step).chars().take(MAX_STEP_LENGTH));
        }
        let outcome = work(self);
        self.source.truncate(outer_length);
        outcome
    }

    /// Searches what has been unpacked or decoded.
    pub fn nested(&mut self, bytes: &[u8], place: Place) {
        let limit = self.limits.nesting;
        if self.depth >= limit {
            let message = format!("containers nest more than {limit} deep (limit `nesting`)");
            self.fail(Code::LimitExceeded, message);
            return;
        }

        self.depth += 1;
        let outer_place = std::mem::replace(&mut self.place, place);
        // A user may raise the limit beyond what the stack holds.
        fdt_runtime::binding::with_room(0, || (self.descend)(self, bytes));
        self.place = outer_place;
        self.depth -= 1;
    }

    /// Counts bytes and members before they are unpacked. Returns whether the limits allow them.
    /// If not, the search is over.
    pub fn afford(&mut self, bytes: u64, members: usize) -> bool {
        self.cost.bytes = self.cost.bytes.saturating_add(bytes);
        self.cost.members = self.cost.members.saturating_add(members);
        if self.is_over() {
            return false;
        }

        let Limits { unpacked_size: max_bytes, members: max_members, .. } = self.limits;
        let message = if self.cost.bytes > max_bytes as u64 {
            format!("the file unpacks to more than {max_bytes} bytes (limit `unpacked_size`)")
        } else if self.cost.members > max_members {
            format!("the file has more than {max_members} members (limit `members`)")
        } else {
            return true;
        };
        self.cost.is_spent = true;
        self.give_last_error(Code::LimitExceeded, message);
        false
    }

    pub fn report_document(&mut self, document: Document) {
        self.finding_count += 1;
        self.give(Finding::Document(document));
    }

    pub fn report_hex(&mut self, hex: Hex) {
        self.finding_count += 1;
        self.give(Finding::Hex(hex));
    }

    pub fn fail(&mut self, code: Code, message: impl AsRef<str>) {
        self.report_error(Error::new(code, message));
    }

    pub fn report_error(&mut self, error: Error) {
        self.report_problem(error, Finding::Problem);
    }

    /// Reports a document that is cut short, perhaps only because its file ends.
    pub fn report_cut_at_end(&mut self, error: Error) {
        self.report_problem(error, Finding::CutAtEnd);
    }

    fn report_problem(&mut self, error: Error, as_finding: fn(Error) -> Finding) {
        if self.is_stale && error.code() != Code::LimitExceeded {
            return;
        }
        self.problem_count += 1;
        self.finding_count += 1;
        if self.problem_count <= self.limits.listed_problems() {
            self.give(as_finding(error.in_file(&self.source)));
        }
    }

    /// A warning about what the source now names.
    pub fn warning(&self, code: Code, message: &str) -> Diagnostic {
        let mut warning = Diagnostic::new(Severity::Warning, code, message);
        warning.file = Some(self.source.clone());
        warning
    }

    fn give(&mut self, finding: Finding) {
        let file = &self.source[..self.place.outer_file_length];
        if self.visitor.take(finding, Whereabouts { file, line: self.outer_line }).is_break() {
            self.cost.is_spent = true;
        }
    }

    /// Tells why findings are missing. The limit on problems does not apply to this one.
    fn give_last_error(&mut self, code: Code, message: String) {
        self.give(Finding::Problem(Error::new(code, message).in_file(&self.source)));
    }
}
