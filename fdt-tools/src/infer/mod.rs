//! Reconstructions from sample documents, for namespaces whose schemas are not to be had.
//!
//! A reconstruction is a schema that may be incomplete, and so only warns of what it does not
//! declare. `study` gathers the `evidence` from the documents, and `write` makes schemas of it.

mod evidence;
mod imports;
mod order;
mod study;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use fdt_runtime::{
    AnyElement, Code, Diagnostic, Document, Error, Limits, Options, Result, SchemaSet, Severity,
    Validator,
};
use fdt_xdr::{encoding, files};

use self::evidence::Evidence;
use crate::Output;

/// Makes a reconstruction for each `x-schema:` namespace of the documents that has no schema in the
/// set or beside them. Folders stand for their `.xml` files.
///
/// The schemas are generous, because the next document will differ from the samples. They depend
/// on the documents' content alone, not on their order. It fails if a document is malformed, or
/// invalid where it has a schema.
///
/// Each document is then validated with the result. Whatever is still wrong with one, such as a
/// quirk that only lenient mode reads, is an error among the output's [`warnings`](Output::warnings).
pub fn infer<P: AsRef<Path>>(
    paths: impl IntoIterator<Item = P>,
    schemas: &SchemaSet,
) -> Result<Output> {
    let documents = document_paths(paths)?;
    let mut evidence = Evidence::default();
    for path in &documents {
        study_file(path, schemas, &mut evidence)
            .map_err(|error| error.in_file(&files::shown(path)))?;
    }

    let mut output = Output::default();
    let mut with_inferred = schemas.clone();
    for file in write::schemas(&evidence) {
        with_inferred = with_inferred.with_source(&file.name, file.text.clone());
        output.add(file.name, file.text);
    }

    output.warn(unwritten_schemas(&evidence));
    for path in &documents {
        output.warn(validation_errors(path, &with_inferred)?);
    }
    Ok(output)
}

/// The documents that the paths stand for, sorted and without repeats.
fn document_paths<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<Vec<PathBuf>> {
    let mut documents = Vec::new();
    for path in paths {
        let path = path.as_ref();
        if path.is_dir() {
            for file in files::xml_files(path) {
                documents.push(file?);
            }
        } else {
            documents.push(path.to_owned());
        }
    }
    if documents.is_empty() {
        return Err(Error::new(Code::Io, "no document was found"));
    }
    documents.sort();
    documents.dedup();
    Ok(documents)
}

fn study_file(path: &Path, schemas: &SchemaSet, evidence: &mut Evidence) -> Result<()> {
    let schemas = schemas.clone().with_document_dir(files::folder_of(path));

    // One byte past the limit is enough for the runtime to refuse the document.
    let max_bytes = Limits::default().document_size as u64 + 1;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(max_bytes).read_to_end(&mut bytes))
        .map_err(|cause| Error::io(path, &cause))?;

    // The runtime reads the document first, to apply its limits and to report errors in its words.
    // Its tree is of no use here, because it lacks the white space.
    AnyElement::from_bytes_with(&bytes, &Options::new().lenient(true).schemas(schemas.clone()))?;

    let text = encoding::decode(&bytes)?;
    let text = text.trim_end_matches(|c: char| c == '\0' || c.is_ascii_whitespace());
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options)
        .map_err(|cause| Error::new(Code::MalformedXml, cause.to_string()))?;
    study::add_document(evidence, &document, schemas.library());
    Ok(())
}

/// Warnings that say why a namespace got no schema, or why none did.
fn unwritten_schemas(evidence: &Evidence) -> Vec<Diagnostic> {
    let warning = |message: &str| Diagnostic::new(Severity::Warning, Code::Inexpressible, message);

    let mut warnings = Vec::new();
    for namespace in &evidence.unusable_namespaces {
        warnings.push(warning(&format!(
            "no schema is written for `{namespace}`, because no file can have its name"
        )));
    }
    if evidence.vocabularies.is_empty() {
        warnings.push(warning("the documents use no `x-schema:` namespace that lacks a schema"));
    }
    warnings
}

fn validation_errors(path: &Path, schemas: &SchemaSet) -> Result<Vec<Diagnostic>> {
    let schemas = schemas.clone().with_document_dir(files::folder_of(path));
    let validator = Validator::new(Options::new().schemas(schemas));
    let file = File::open(path).map_err(|cause| Error::io(path, &cause))?;

    let mut errors = validator.validate_reader(file).diagnostics;
    errors.retain(Diagnostic::is_error);
    for error in &mut errors {
        error.file.get_or_insert_with(|| files::shown(path));
    }
    Ok(errors)
}
