//! From what the scanner has noted to documents and errors, each with its source, line and time.

use std::cell::OnceCell;
use std::ops::Range;

use fdt_xdr::text::quoted;
use fdt_xdr::{Code, Error, Position};
use memchr::memchr;

use super::encodings::{Encoding, into_text, is_well_formed};
use super::end::TextEnd;
use super::findings::{Candidate, Findings, Root, Value};
use super::hex;
use super::lines::{LineSteps, Lines, content_start};
use super::logger::Restored;
use super::namespaces::Bindings;
use super::standalone::{Excerpt, Standalone};
use super::time_stamp::TimeStamps;
use crate::document::{Document, Placement, within};
use crate::finding::Hex;
use crate::search::{Origin, Place, Search, Values};

/// How many bytes of the name of an attribute or element a source keeps.
const MAX_NAME_LENGTH: usize = 100;

/// Reports the findings of one text.
pub(super) struct Reporter<'t> {
    /// The text as the logger wrote it. Columns and time stamps are taken from this one.
    logged: &'t [u8],
    restored: &'t Restored<'t>,
    /// Where the text starts after a byte order mark and blanks. A later piece of a text has none.
    content_start: Option<usize>,
    end: TextEnd<'t>,
    /// No hex before this offset is still to be reported.
    hex_from: usize,
    lines: Lines<'t>,
    line_steps: LineSteps,
    time_stamps: TimeStamps<'t>,
    /// Values that start before this offset are in a document whose values the visitor skips.
    skipped_until: usize,
    /// The root element of the last document that proved to be well-formed.
    last_well_formed: Range<usize>,
    is_text_well_formed: OnceCell<bool>,
}

impl<'t> Reporter<'t> {
    pub fn new(logged: &'t [u8], restored: &'t Restored<'t>, whole: &Place) -> Self {
        Self {
            logged,
            restored,
            content_start: (whole.earlier_lines == 0).then(|| content_start(logged)),
            end: TextEnd::new(logged),
            hex_from: 0,
            lines: Lines::new(logged, whole.earlier_lines + 1),
            line_steps: LineSteps::default(),
            time_stamps: TimeStamps::new(logged),
            skipped_until: 0,
            last_well_formed: 0..0,
            is_text_well_formed: OnceCell::new(),
        }
    }

    /// Whether the whole text is one well-formed XML document, with or without a schema.
    pub fn is_text_well_formed(&self) -> bool {
        *self.is_text_well_formed.get_or_init(|| is_well_formed(self.logged))
    }

    /// Only well-formed XML has comments. Elsewhere, `<!--` and `-->` are text like any other.
    fn is_in_well_formed_xml(&self, offset: usize) -> bool {
        self.last_well_formed.contains(&offset) || self.is_text_well_formed()
    }

    /// Reports the candidates and searches the values, all in the order of the text.
    pub fn report(
        &mut self,
        findings: Findings<'_>,
        bindings: &Bindings<'_>,
        search: &mut Search<'_>,
    ) {
        let Findings { mut candidates, values } = findings;
        candidates.sort_by_key(Candidate::start);
        let mut values = values.into_iter().peekable();
        for candidate in candidates {
            while let Some(value) = values.next_if(|value| value.range.start < candidate.start()) {
                self.search_value(&value, search);
            }
            self.report_candidate(candidate, bindings, search);
        }
        for value in values {
            self.search_value(&value, search);
        }
    }

    /// Reports the runs of hex up to `end`, if the search wants them. They are looked for only in
    /// the text of a file itself, where the strings of JSON and CSV show them as they are.
    pub fn report_hex_before(&mut self, end: usize, search: &mut Search<'_>) {
        if !search.visitor.reads_log() || search.place.line.is_some() {
            return;
        }
        while let Some(run) = hex::first_run(self.logged, self.hex_from..end) {
            let step = self.line_step(run.range.start, &search.place);
            let Place { line, time_stamp, .. } = self.enter(run.range.clone(), search);
            self.time_stamps.end_entry_at(run.range.end);
            self.hex_from = run.range.end;

            search.step_into(&step, |search| {
                let source = search.source.clone();
                let line = line.unwrap_or(1);
                search.report_hex(Hex { source, line, time_stamp, bytes: run.bytes });
            });
        }
        self.pass_hex_before(end);
    }

    /// The hex in a document, such as the data of a request, is no frame of its own.
    fn pass_hex_before(&mut self, end: usize) {
        self.hex_from = self.hex_from.max(end);
    }

    /// The place of the part of the text that is reported next.
    fn enter(&mut self, part: Range<usize>, search: &mut Search<'_>) -> Place {
        let whole = &search.place;
        let position = self.lines.position(part.start);
        let start = whole.start.map(|whole_start| within(whole_start, position));
        let line = match start {
            Some(start) => start.line,
            None => whole.line.unwrap_or(position.line),
        };
        let has_later_lines = whole.has_later_lines || self.end.has_line_after(part.end);
        let time_stamp =
            whole.time_stamp.clone().or_else(|| self.time_stamps.of_entry(part, position.line));
        let place = Place {
            file_length: whole.file_length,
            outer_file_length: whole.outer_file_length,
            start,
            line: Some(line),
            has_later_lines,
            earlier_lines: 0,
            time_stamp,
            origin: Origin::Other,
        };
        search.note_part(&place);
        place
    }

    /// The step in a source that names the line of this offset.
    fn line_step(&mut self, offset: usize, whole: &Place) -> String {
        let line = self.lines.position(offset).line;
        // The source has just named the line of the string, and `line 1` after it would say nothing.
        let is_needless =
            whole.origin == Origin::String && line == 1 && self.line_steps.is_unused();
        let step = self.line_steps.next_on(line);
        if is_needless { String::new() } else { step }
    }

    fn is_skipped(&self, value: &Value<'_>, search: &Search<'_>) -> bool {
        let start = value.range.start;
        if start < self.skipped_until {
            return true;
        }
        value.encoding == Encoding::Comment
            && search.skips_comments
            && self.is_in_well_formed_xml(start)
    }

    /// Decodes a value, and searches what that gives.
    fn search_value(&mut self, value: &Value<'_>, search: &mut Search<'_>) {
        self.report_hex_before(value.range.start, search);
        let encoded = &self.restored.with_escapes()[value.range.clone()];
        // It counts with what it would decode to as hex.
        if self.is_skipped(value, search) || !search.afford(encoded.len() as u64 / 2, 0) {
            return;
        }
        let decoded = value.encoding.decode(encoded);

        let steps_before = self.line_steps;
        let step = value_step(value.name, self.line_step(value.range.start, &search.place));
        let mut place = self.enter(value.range.clone(), search);
        place.origin = origin(value.encoding);
        if *decoded != *encoded {
            place.start = None;
        }

        let count_before = search.finding_count;
        search.step_into(&step, |search| search.nested(&decoded, place));
        if search.finding_count == count_before {
            // A value with nothing in it takes no number from the findings on its line.
            self.line_steps = steps_before;
        } else {
            self.time_stamps.extend_entry_to(value.range.end);
            self.pass_hex_before(value.range.end);
        }
    }

    fn report_candidate(
        &mut self,
        candidate: Candidate<'_>,
        bindings: &Bindings<'_>,
        search: &mut Search<'_>,
    ) {
        if search.is_over() {
            return;
        }
        let range = candidate.range();
        self.report_hex_before(range.start, search);
        self.pass_hex_before(range.end);

        // A document that starts the text has the source of the text.
        let step = if Some(range.start) == self.content_start {
            String::new()
        } else {
            self.line_step(range.start, &search.place)
        };
        let place = self.enter(range.clone(), search);
        self.time_stamps.end_entry_at(range.end);

        let mut exposed = Vec::new();
        search.step_into(&step, |search| match candidate {
            Candidate::Closed { root, end, inner } => {
                if let Err(error) = self.report_document(&root, end, place, bindings, search) {
                    search.report_error(error);
                    exposed = inner;
                }
            }
            Candidate::Cut(root) => {
                let name = quoted(&String::from_utf8_lossy(root.local_name));
                let message = format!("the document is cut short: {name} is never closed");
                self.report_cut(malformed_at(&place, &message), range.start, search);
            }
            Candidate::BrokenTag { .. } => {
                let message = "a document starts here, but its first tag is malformed or cut short";
                self.report_cut(malformed_at(&place, message), range.start, search);
            }
        });

        // What seemed to be parts of a document that is malformed may be sound documents.
        exposed.sort_by_key(Candidate::start);
        for inner_candidate in exposed {
            self.report_candidate(inner_candidate, bindings, search);
        }
    }

    /// Reports a document that begins at `start` and has no end.
    fn report_cut(&mut self, error: Error, start: usize, search: &mut Search<'_>) {
        if self.hex_from <= start {
            let rest = &self.logged[start..];
            self.pass_hex_before(start + memchr(b'\n', rest).unwrap_or(rest.len()));
        }
        if search.place.has_later_lines || self.end.has_line_after_all_markup() {
            search.report_error(error);
        } else {
            search.report_cut_at_end(error);
        }
    }

    /// Cuts out a document and has the visitor read it. Fails if it is not well-formed.
    fn report_document(
        &mut self,
        root: &Root<'_>,
        end: usize,
        place: Place,
        bindings: &Bindings<'_>,
        search: &mut Search<'_>,
    ) -> Result<(), Error> {
        let excerpt = Excerpt::new(self.logged, self.restored, root, end, bindings);
        // Many small documents can each repeat long declarations and a long source.
        if !search.afford((excerpt.added_size() + search.source.len()) as u64, 0) {
            return Ok(());
        }
        let document = new_document(root, excerpt.to_standalone(), place, search);

        match search.visitor.read(&document, &mut search.cost) {
            Ok(Values::Search) => {}
            Ok(Values::Skip) => self.skipped_until = end,
            Err(error) => return Err(locate_in_file(error, &document)),
        }
        self.last_well_formed = root.tag_start..end;
        search.report_document(document);
        Ok(())
    }
}

fn origin(encoding: Encoding) -> Origin {
    match encoding {
        Encoding::Quoted(_) => Origin::String,
        Encoding::Binary => Origin::Digits,
        Encoding::Verbatim | Encoding::Comment | Encoding::Escaped => Origin::Other,
    }
}

/// The step in a source for a value, such as `Data in line 2`. Either part may be empty.
fn value_step(name: &[u8], line_step: String) -> String {
    let name = String::from_utf8_lossy(&name[..name.len().min(MAX_NAME_LENGTH)]);
    if name.is_empty() {
        line_step
    } else if line_step.is_empty() {
        name.into_owned()
    } else {
        format!("{name} in {line_step}")
    }
}

fn new_document(
    root: &Root<'_>,
    standalone: Standalone,
    place: Place,
    search: &Search<'_>,
) -> Document {
    let Standalone { xml, is_encoding_guessed, changes } = standalone;
    let mut warnings = Vec::new();
    if is_encoding_guessed {
        let message =
            "these bytes are not UTF-8 and declare no code page, so they are read as windows-1252";
        warnings.push(search.warning(Code::Encoding, message));
    }

    let Place { file_length, start, line, time_stamp, .. } = place;
    Document {
        source: search.source.clone(),
        root: into_text(root.local_name.to_vec()).text,
        namespace: into_text(root.namespace.to_vec()).text,
        xml,
        warnings,
        line: line.unwrap_or(1),
        time_stamp,
        placement: start.map(|start| Placement { file_length, start, changes }),
    }
}

/// An error at the start of a place. If that is encoded, only its line is known.
fn malformed_at(place: &Place, message: &str) -> Error {
    let start_of_line = place.line.map(|line| Position { line, column: 1 });
    let position = place.start.or(start_of_line);
    Error::new(Code::MalformedXml, message).edit(|diagnostic| diagnostic.position = position)
}

/// Gives an error about a document the positions in its file, and at least the path of its root.
fn locate_in_file(error: Error, document: &Document) -> Error {
    error.edit(|diagnostic| {
        if let Some(position) = &mut diagnostic.position {
            *position = match document.locate(*position) {
                Some((_file, in_file)) => in_file,
                None => Position { line: document.line, column: 1 },
            };
        }
        if diagnostic.path.is_empty() {
            diagnostic.path = format!("/{}", document.root);
        }
    })
}
