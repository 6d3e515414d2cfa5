//! Roots that no schema covers, and schemas that are missing or broken.

use fdt_xdr::declarations::{last_segment, schema_reference};
use fdt_xdr::text::quoted;

use crate::engine::parts::scope::Meaning;
use crate::engine::report::{At, Tolerance};
use crate::engine::state::Engine;
use crate::{Code, Error, Severity};

const ADO_ROWSET: &str = "urn:schemas-microsoft-com:rowset";

/// Files that people often have beside their FDT files: how the root's namespace starts, and what it is.
const OTHER_KINDS: [(&str, &str); 3] = [
    ("http://www.w3.org/2001/XMLSchema", "an XSD schema"),
    ("http://www.profibus.com/GSDML/", "a GSDML file, which describes a PROFINET device type"),
    ("http://www.io-link.com/IODD/", "an IODD, which describes an IO-Link device type"),
];

impl Engine<'_> {
    /// The root has just started, and no schema declares it.
    #[cold]
    pub(super) fn note_uncovered_root(&mut self) {
        let is_reported = matches!(self.scope.meaning(self.tag.binding), Meaning::Unavailable);
        if !is_reported {
            self.defer_root_error(&self.describe_uncovered_root());
        }
    }

    fn describe_uncovered_root(&self) -> String {
        let namespaces = self.scope.namespaces();
        if namespaces.visible().any(|binding| namespaces.name(binding) == ADO_ROWSET) {
            return "this is an ADO recordset, whose dialect of XDR is not supported".into();
        }
        let namespace = self.namespace();
        if let Some((_, kind)) = OTHER_KINDS.iter().find(|(start, _)| namespace.starts_with(start))
        {
            return format!("this is {kind}, and no FDT document");
        }

        let root = quoted(self.element_name());
        let has_namespace = match namespace {
            "" => "has no namespace".into(),
            _ => format!("is in the namespace {}", quoted(namespace)),
        };
        format!(
            "no schema covers the root {root}, which {has_namespace}, or anything in it; if an XDR schema declares {root}, name it with xmlns=\"x-schema:FILE\""
        )
    }

    fn defer_root_error(&mut self, message: &str) {
        let error = self.diagnostic(Severity::Error, Code::SchemaNotFound, At::Element, message);
        self.coverage.defer(error);
    }

    /// At the end of the document, reports the deferred error if it still stands.
    pub(in crate::engine) fn report_uncovered_root(&mut self) {
        let Some(mut diagnostic) = self.coverage.take_deferred() else { return };
        if self.coverage.accepts_uncovered_root && !self.settings.denies_warnings {
            diagnostic.severity = Severity::Warning;
            diagnostic.message += " (read all the same; only what has a schema is checked)";
        }
        self.findings.add_first(diagnostic);
    }

    /// Reports that the schema of a binding is missing or broken, once for each schema.
    #[cold]
    pub(super) fn report_unavailable(&mut self, error: &Error, binding: usize) {
        let namespace = self.scope.namespaces().name(binding);
        let file_name = last_segment(schema_reference(namespace).unwrap_or(namespace)).to_owned();
        if !self.coverage.note_reported(&file_name) {
            return;
        }

        let cause = error.first();
        let is_of_root = self.open.depth() == 1 && binding == self.tag.binding;
        if cause.file.is_some() {
            self.report_broken_schema(error);
        } else if cause.code != Code::SchemaNotFound {
            self.error(cause.code, At::Element, |_| cause.message.clone());
        } else if is_of_root {
            self.report_missing_root_schema(&cause.message);
        } else if !self.coverage.mention_with_root(&file_name) {
            self.tolerate(Tolerance::IfLenient, cause.code, At::Element, |_| cause.message.clone());
        }
        // The schema that failed is why nothing is covered, and other advice would mislead.
        if self.has_errors() {
            self.coverage.withdraw_wrapper_error();
        }
    }

    fn report_missing_root_schema(&mut self, problem: &str) {
        self.coverage.root_schema_is_missing = true;
        if self.coverage.accepts_uncovered_root {
            self.defer_root_error(problem);
        } else {
            self.error(Code::SchemaNotFound, At::Element, |_| problem.into());
        }
    }

    /// The diagnostics of a document all point into it, so the place in the schema goes in the text.
    fn report_broken_schema(&mut self, error: &Error) {
        for cause in error.diagnostics().iter().filter(|cause| cause.is_error()) {
            let code = match cause.code {
                Code::MalformedXml => Code::InvalidSchema,
                other => other,
            };
            let mut place = cause.file.clone().unwrap_or_default();
            if let Some(position) = cause.position {
                place += &format!(":{}:{}", position.line, position.column);
            }
            self.error(code, At::Element, |_| {
                format!("the schema cannot be used: {place}: {}", cause.message)
            });
        }
    }
}
