//! Validating the documents in a file that is no document itself.

use std::io::Read;
use std::path::Path;

use fdt_project::{Finder, is_archive};
use fdt_runtime::{Code, Diagnostic, Error, Validator};
use fdt_xdr::files;

use crate::arguments::Settings;
use crate::console::spinner;
use crate::input::Input;

/// `own` is what validating the file as a document gave. Returns false, having printed nothing, if
/// that verdict stands: a broken document does not pass as a container of a whole one.
pub fn validate(
    input: &Input,
    own: &[Diagnostic],
    settings: &Settings,
    print: &mut dyn FnMut(&Input, &[Diagnostic]),
) -> bool {
    let has = |code| own.iter().any(|found| found.is_error() && found.code == code);
    let is_malformed = has(Code::MalformedXml) || has(Code::Encoding);
    if !input.is_file() || !(is_malformed || has(Code::SchemaNotFound)) {
        return false;
    }
    let (name, mut start) = (input.name(), Vec::new());
    _ = input.reopen().take(8).read_to_end(&mut start);
    let is_archive = is_archive(&start);
    let is_meant_as_document =
        files::is_xml(Path::new(&name)) || name.to_lowercase().ends_with(".json");
    if is_malformed && is_meant_as_document && !is_archive {
        return false;
    }
    let bytes = match input.bytes(&settings.project_limits) {
        Ok(bytes) => bytes,
        Err(_) if !is_archive => return false,
        Err(error) => {
            print(input, error.diagnostics());
            return true;
        }
    };

    let (validator, bar) = (Validator::new(settings.options(input)), spinner());
    let (mut first, mut is_container) = (None, false);
    Finder::new().limits(settings.project_limits).for_each(&name, &bytes, |found| {
        let (inner, diagnostics) = match found {
            Ok(mut document) => {
                document.warnings.extend(validator.validate_xml(&document.xml).diagnostics);
                (Input::found(document.source, document.xml), document.warnings)
            }
            Err(error) => (
                Input::found(error.first().file.clone().unwrap_or_default(), String::new()),
                error.diagnostics().to_vec(),
            ),
        };
        if !is_container && !is_archive && first.is_none() && inner.name() == name {
            first = Some((inner, diagnostics));
        } else {
            is_container = true;
            let all = first.take().into_iter().chain([(inner, diagnostics)]);
            bar.suspend(|| all.for_each(|(inner, diagnostics)| print(&inner, &diagnostics)));
        }
    });
    bar.finish_and_clear();
    if is_archive && !is_container {
        print(input, Error::new(Code::WrongRoot, "no FDT document was found in it").diagnostics());
    }
    is_container || is_archive
}
