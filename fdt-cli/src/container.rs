//! Validating the documents in a file that is no document itself.

use fdt_project::Finder;
use fdt_runtime::{Code, Diagnostic, Error, Validator};

use crate::arguments::Settings;
use crate::input::Input;
use crate::progress::spinner;

/// The bytes of a file that holds documents. `own` is what validating it as one gave.
pub fn open(
    input: &Input,
    own: &[Diagnostic],
    settings: &Settings,
) -> Result<Option<Vec<u8>>, Error> {
    // XML that a schema covers is a document, and need not be read into memory to see that.
    let is_unread = |found: &Diagnostic| {
        found.is_error()
            && matches!(found.code, Code::MalformedXml | Code::Encoding | Code::SchemaNotFound)
    };
    if !input.is_file() || !own.iter().any(is_unread) {
        return Ok(None);
    }
    let finder = Finder::new().limits(settings.project_limits);
    match input.bytes(&settings.project_limits) {
        Ok(bytes) => Ok(finder.is_container(&input.name(), &bytes).then_some(bytes)),
        Err(error) if fdt_project::is_archive(&input.start()) => Err(error),
        Err(_) => Ok(None),
    }
}

/// Gives each document of a file, or why one cannot be read. Comments are not searched.
pub fn for_each(
    input: &Input,
    bytes: &[u8],
    settings: &Settings,
    mut visit: impl FnMut(Input, Vec<Diagnostic>),
) {
    let (finder, mut is_empty) =
        (Finder::new().limits(settings.project_limits).skip_comments(true), true);
    finder.for_each(&input.name(), bytes, |found| {
        is_empty = false;
        match found {
            Ok(mut document) => {
                let warnings = std::mem::take(&mut document.warnings);
                visit(Input::found(document), warnings);
            }
            Err(error) => {
                let source = error.first().file.clone().unwrap_or_default();
                visit(Input::unreadable(source), error.diagnostics().to_vec());
            }
        }
    });
    if is_empty {
        let message =
            fdt_project::advice(&input.name(), bytes).unwrap_or("no FDT document was found in it");
        visit(
            Input::unreadable(input.name()),
            Error::new(Code::WrongRoot, message).diagnostics().to_vec(),
        );
    }
}

pub fn validate(
    input: &Input,
    bytes: &[u8],
    settings: &Settings,
    validator: &Validator,
    mut print: impl FnMut(&Input, &[Diagnostic]),
) {
    let bar = spinner();
    for_each(input, bytes, settings, |inner, mut diagnostics| {
        if let Some(document) = inner.document() {
            diagnostics.extend(validator.validate_xml(&document.xml).diagnostics);
        }
        bar.suspend(|| print(&inner, &diagnostics));
    });
    bar.finish_and_clear();
}
