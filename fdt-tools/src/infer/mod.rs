//! Reconstructions from sample documents, for namespaces whose schemas are not to be had.

mod evidence;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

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
    let mut documents = Vec::new();
    for path in paths {
        let path = path.as_ref();
        documents.extend(if path.is_dir() {
            files::xml_files(path).collect::<Result<_>>()?
        } else {
            vec![path.into()]
        });
    }
    documents.sort();
    documents.dedup();
    if documents.is_empty() {
        return Err(Error::new(Code::Io, "no document was found"));
    }
    let mut evidence = Evidence::default();
    for path in &documents {
        let schemas = schemas.clone().with_document_dir(files::folder_of(path));
        study(path, &schemas, &mut evidence).map_err(|error| error.in_file(&files::shown(path)))?;
    }

    let (mut output, mut with_inferred) = (Output::default(), schemas.clone());
    for (file_name, text) in write::schemas(&evidence) {
        with_inferred = with_inferred.with_source(&file_name, text.clone());
        output.add(file_name, text);
    }
    let mut errors = Vec::new();
    for path in &documents {
        let options =
            Options::new().schemas(with_inferred.clone().with_document_dir(files::folder_of(path)));
        let file = File::open(path).map_err(|cause| Error::io(path, &cause))?;
        let found = Validator::new(options).validate_reader(file).diagnostics;
        errors.extend(found.into_iter().filter(Diagnostic::is_error).map(|mut error| {
            error.file.get_or_insert_with(|| files::shown(path));
            error
        }));
    }
    let warning =
        |message: String| Diagnostic::new(Severity::Warning, Code::Inexpressible, message);
    output.warn(evidence.unusable.iter().map(|namespace| {
        warning(format!(
            "no schema is written for `{namespace}`, because no file can have its name"
        ))
    }));
    if evidence.vocabularies.is_empty() {
        output.warn([warning(
            "the documents use no `x-schema:` namespace that lacks a schema".into(),
        )]);
    }
    output.warn(errors);
    Ok(output)
}

fn study(path: &Path, schemas: &SchemaSet, evidence: &mut Evidence) -> Result<()> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(Limits::default().document_size as u64 + 1).read_to_end(&mut bytes)
        })
        .map_err(|cause| Error::io(path, &cause))?;
    // For its limits and its errors. The tree that it gives lacks the white space, which counts here.
    AnyElement::from_bytes_with(&bytes, &Options::new().lenient(true).schemas(schemas.clone()))?;
    let text = encoding::decode(&bytes)?;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let text = text.trim_end_matches(|c: char| c == '\0' || c.is_ascii_whitespace());
    let document = roxmltree::Document::parse_with_options(text, options)
        .map_err(|cause| Error::new(Code::MalformedXml, cause.to_string()))?;
    evidence.add(&document, schemas.library());
    Ok(())
}
