//! The documents in a container: a project file, an archive or a log.

use fdt_project::Finder;
use fdt_runtime::{Code, Diagnostic, Error, Validator};

use crate::input::{Input, suggests_no_document};
use crate::progress::spinner;
use crate::settings::Settings;

/// The bytes of a file, if it is a container. `as_document` is what validating it as one document
/// gave.
pub fn open(
    input: &Input,
    as_document: &[Diagnostic],
    settings: &Settings,
) -> Result<Option<Vec<u8>>, Error> {
    // XML that a schema covers is a document, and need not be read into memory to see that.
    let may_be_container = as_document
        .iter()
        .any(|diagnostic| diagnostic.is_error() && suggests_no_document(diagnostic.code));
    if !may_be_container || !input.is_file() {
        return Ok(None);
    }

    let finder = Finder::new().limits(settings.project_limits);
    match input.bytes(&settings.project_limits) {
        Ok(bytes) => Ok(finder.is_container(&input.name(), &bytes).then_some(bytes)),
        Err(error) if fdt_project::is_archive(&input.start()) => Err(error),
        Err(_) => Ok(None),
    }
}

/// Visits each document of a container with its warnings, and each unreadable place with its
/// errors. A container without either is an error. Comments are not searched.
pub fn for_each(
    container: &Input,
    bytes: &[u8],
    settings: &Settings,
    mut visit: impl FnMut(Input, Vec<Diagnostic>),
) {
    let finder = Finder::new().limits(settings.project_limits).skip_comments(true);
    let mut is_empty = true;
    finder.for_each(&container.name(), bytes, |document| {
        is_empty = false;
        match document {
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
        let advice = crate::advice::for_file(&container.name(), bytes);
        let error = Error::new(
            Code::WrongRoot,
            advice.as_deref().unwrap_or("no FDT document was found in it"),
        );
        visit(Input::unreadable(container.name()), error.diagnostics().to_vec());
    }
}

/// Validates each document of a container, and hands it to `print` with its diagnostics.
pub fn validate(
    container: &Input,
    bytes: &[u8],
    settings: &Settings,
    validator: &Validator,
    mut print: impl FnMut(&Input, &[Diagnostic]),
) {
    let bar = spinner();
    for_each(container, bytes, settings, |part, mut diagnostics| {
        if let Some(document) = part.document() {
            diagnostics.extend(validator.validate_xml(&document.xml).diagnostics);
        }
        bar.suspend(|| print(&part, &diagnostics));
    });
    bar.finish_and_clear();
}
