//! The start and the end of a schema inside a document.

use fdt_xdr::declarations::{Declarations, Origin, is_xdr_namespace};
use fdt_xdr::model::Schema;
use fdt_xdr::text::escaped;

use crate::engine::parts::inline::Capture;
use crate::engine::parts::progress::Progress;
use crate::engine::report::At;
use crate::engine::state::Engine;
use crate::{Diagnostic, Result};

impl<'s> Engine<'s> {
    /// Whether the last start tag is XDR's `Schema`.
    pub(super) fn is_schema_tag(&self) -> bool {
        self.local_name() == "Schema" && is_xdr_namespace(self.namespace())
    }

    #[cold]
    pub(super) fn start_inline_schema(&mut self) {
        let mut attributes = 0..self.tag.xml.attributes.len();
        let name_attribute = attributes.find(|&index| self.attribute_name(index) == "name");
        let name = name_attribute.map_or("", |index| self.attribute_value(index));

        // It is parsed on its own, so it takes along the declarations that it inherits.
        let inherited = self.inherited_declarations();
        self.inline.start(Capture {
            reference: format!("#{name}"),
            depth: self.open.depth(),
            text: format!("<{}{inherited}", self.element_name()),
            inserted_characters: inherited.chars().count() as u64,
            unsaved_start: self.tag.xml.name.end,
        });
    }

    /// The namespace declarations that the innermost element has from its ancestors, as attributes.
    fn inherited_declarations(&self) -> String {
        let namespaces = self.scope.namespaces();
        let first_declared = self.open.innermost().map_or(0, |element| element.first_binding);
        let mut declarations = String::new();
        for binding in namespaces.visible().filter(|&binding| binding < first_declared) {
            let namespace = escaped(namespaces.name(binding));
            match namespaces.prefix(binding) {
                "xml" => {}
                "" => declarations += &format!(" xmlns=\"{namespace}\""),
                prefix => declarations += &format!(" xmlns:{prefix}=\"{namespace}\""),
            }
        }
        declarations
    }

    /// Defines the inline schema whose element ends at `end`, for the rest of the document.
    #[cold]
    pub(super) fn end_inline_schema(&mut self, end: usize) {
        let read_text = &self.input.window()[..end];
        let Some(capture) = self.inline.finish(read_text, self.settings.limits.schema_size) else {
            return;
        };
        match self.define_inline_schema(&capture) {
            Ok(schema) => self.adopt_diagnostics(&schema.warnings, &capture),
            Err(error) => {
                self.adopt_diagnostics(error.diagnostics(), &capture);
                // What follows could only fail for the same reason.
                self.progress = Progress::Done;
            }
        }
        self.scope.forget_inline_meanings();
    }

    fn define_inline_schema(&mut self, capture: &Capture) -> Result<&'s Schema> {
        let limits = &self.settings.limits;
        let origin =
            Origin { file_name: capture.reference.clone(), label: String::new(), folder: None };
        let declarations = Declarations::from_text(&capture.text, origin, limits)?;
        let defined = self.scope.lookup.define_inline(declarations, limits)?;
        if defined.is_new {
            self.inline.add_cost(capture.text.len(), defined.schema, limits)?;
        }
        Ok(defined.schema)
    }

    /// Makes a schema's diagnostics the document's.
    fn adopt_diagnostics(&mut self, causes: &[Diagnostic], capture: &Capture) {
        for cause in causes {
            let is_in_imported_file = cause.file.as_ref().is_some_and(|file| !file.is_empty());
            let message =
                if is_in_imported_file { cause.to_string() } else { cause.message.clone() };
            let mut diagnostic = self.diagnostic(cause.severity, cause.code, At::Element, &message);
            if !is_in_imported_file
                && let Some(position) = cause.position
                && let Some(start) = diagnostic.position
            {
                diagnostic.position = Some(capture.position_in_document(position, start));
            }
            self.findings.add(diagnostic);
        }
    }
}
