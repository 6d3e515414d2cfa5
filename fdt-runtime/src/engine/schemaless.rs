//! Roots that no schema covers, and schemas that are missing or broken.

use std::collections::BTreeSet;

use fdt_xdr::datatype::{Fault, Kind};
use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::text::{alternatives, quoted};

use super::{At, Engine, Meaning};
use crate::xml::Stop;
use crate::{Code, Diagnostic, Error, Severity};

const ROWSET: &str = "urn:schemas-microsoft-com:rowset";
/// Documents choose the names, so past this many each use is reported again.
const MAX_REMEMBERED: usize = 1024;

#[derive(Default)]
pub(super) struct Uncovered {
    /// The error for a root without a schema, which is reported at the end if it still stands.
    root: Option<Box<Diagnostic>>,
    /// Whether the root names a schema that is missing, rather than none.
    lacks_root_schema: bool,
    /// Whether lenient reading takes such a root as a tree.
    pub is_taken: bool,
    /// The schemas that have been reported, and those that the root's diagnostic is to name.
    reported: BTreeSet<String>,
    also_missing: Vec<String>,
}

impl Engine<'_> {
    /// For a consumer that can do nothing with a root without a schema.
    #[cfg(feature = "ident")]
    pub fn require_root_schema(&mut self) {
        self.uncovered.is_taken = false;
    }

    /// A root that names no schema is a mere wrapper if one covers something inside it.
    #[inline]
    pub(super) fn note_covered_element(&mut self) {
        if !self.uncovered.lacks_root_schema {
            self.uncovered.root = None;
        }
    }

    #[cold]
    pub(super) fn note_uncovered_root(&mut self) {
        let namespace =
            match (self.namespaces.meaning(self.binding), self.namespaces.name(self.binding)) {
                (Meaning::Unavailable, _) => return,
                (_, "") => "has no namespace".into(),
                (_, namespace) => format!("is in the namespace {}", quoted(namespace)),
            };
        let root = quoted(self.open_name(0));
        let message = if self
            .namespaces
            .visible()
            .any(|known| self.namespaces.name(known) == ROWSET)
        {
            "this is an ADO recordset, whose dialect of XDR is not supported".into()
        } else if let Some(kind) = other_kind(self.namespaces.name(self.binding)) {
            format!("this is {kind}, and no FDT document")
        } else {
            format!(
                "no schema covers the root {root}, which {namespace}, or anything in it; if an XDR schema declares {root}, name it with xmlns=\"x-schema:FILE\", or bind it (`--schema FILE`)"
            )
        };
        self.defer(&message);
    }

    fn defer(&mut self, message: &str) {
        let error = self.diagnostic(Severity::Error, Code::SchemaNotFound, At::Element, message);
        self.uncovered.root = Some(Box::new(error));
    }

    pub(super) fn report_uncovered_root(&mut self) {
        let Some(mut diagnostic) = self.uncovered.root.take() else { return };
        if !self.uncovered.also_missing.is_empty() {
            let others = alternatives(&self.uncovered.also_missing);
            diagnostic.message += &fdt_xdr::text::printable(&format!("; nor was {others} found"));
        }
        if self.uncovered.is_taken && !self.denies_warnings {
            diagnostic.severity = Severity::Warning;
            diagnostic.message += " (read all the same; only what has a schema is checked)";
        }
        self.findings.add_first(*diagnostic);
    }

    /// Reports that a namespace's schema is missing or broken, once for each schema.
    #[cold]
    pub(super) fn report_unavailable(&mut self, error: &Error, binding: usize) {
        let (cause, namespace) = (error.first(), self.namespaces.name(binding));
        let name = last_segment(schema_reference(namespace).unwrap_or(namespace)).to_owned();
        let reported = &mut self.uncovered.reported;
        if reported.contains(&name.to_lowercase()) {
            return;
        } else if reported.len() < MAX_REMEMBERED {
            reported.insert(name.to_lowercase());
        }
        if cause.file.is_some() {
            self.report_broken(error);
        } else if cause.code != Code::SchemaNotFound {
            self.error(cause.code, At::Element, |_| cause.message.clone());
        } else if self.frames.len() == 1 && binding == self.binding {
            self.report_missing_root_schema(&cause.message);
        } else if self.uncovered.lacks_root_schema && self.uncovered.root.is_some() {
            self.uncovered.also_missing.push(name);
        } else {
            self.tolerate(false, cause.code, At::Element, |_| cause.message.clone());
        }
        // The schema that failed is why nothing is covered, and other advice would mislead.
        if self.has_errors() {
            self.note_covered_element();
        }
    }

    fn report_missing_root_schema(&mut self, problem: &str) {
        self.uncovered.lacks_root_schema = true;
        if self.uncovered.is_taken {
            return self.defer(problem);
        }
        self.error(Code::SchemaNotFound, At::Element, |_| {
            format!("{problem}. Without it, `fdt convert --lenient` reads the document, and `fdt infer` makes a schema from samples")
        });
    }

    /// The diagnostics of a document all point into it, so the schema's place goes in the text.
    fn report_broken(&mut self, error: &Error) {
        for cause in error.diagnostics().iter().filter(|cause| cause.is_error()) {
            let code =
                if cause.code == Code::MalformedXml { Code::InvalidSchema } else { cause.code };
            let place =
                cause.position.map(|at| format!(":{}:{}", at.line, at.column)).unwrap_or_default();
            let file = cause.file.as_deref().unwrap_or_default();
            self.error(code, At::Element, |_| {
                format!("the schema cannot be used: {file}{place}: {}", cause.message)
            });
        }
    }

    /// Where a document is read without its root's schema, an attribute such as `fdt:tag` may still
    /// have one. Its value is kept as written, so the quirks of lenient mode need no warning.
    pub(super) fn check_attributes_without_element(&mut self) -> Result<(), Stop> {
        if !(self.uncovered.lacks_root_schema && self.uncovered.is_taken) {
            return Ok(());
        }
        for index in 0..self.tag.attributes.len() {
            let name = self.tag.attributes[index].name;
            let owner = if name.has_prefix() {
                self.schema_of(self.attribute_binding(index)?)
            } else {
                None
            };
            let types = owner.map(|owner| &owner.declarations.attribute_types);
            if let Some(declaration) =
                types.and_then(|types| types.get(name.local().of(&self.input.text)))
            {
                let datatype = &declaration.datatype;
                let text = datatype.kind.significant(self.attribute_value(index)).to_owned();
                let is_quirk = text.is_empty() || (datatype.kind == Kind::Boolean && text == "-1");
                if !(is_quirk && datatype.check(&text) == Err(Fault::Syntax)) {
                    self.check_value(datatype, &text, At::Attribute(index), true);
                }
            }
        }
        Ok(())
    }
}

/// What a file is whose root has this namespace, if people often have one beside their FDT files.
fn other_kind(namespace: &str) -> Option<&'static str> {
    let kinds = [
        ("http://www.w3.org/2001/XMLSchema", "an XSD schema"),
        ("http://www.profibus.com/GSDML/", "a GSDML file, which describes a PROFINET device type"),
        ("http://www.io-link.com/IODD/", "an IODD, which describes an IO-Link device type"),
    ];
    kinds.into_iter().find(|(start, _)| namespace.starts_with(start)).map(|(_, kind)| kind)
}
