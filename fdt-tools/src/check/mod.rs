//! Errors in schemas, and warnings for what is legal but rarely meant.

mod mistakes;
mod names;
mod portability;
mod problem;
mod unused;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdt_runtime::{Code, Diagnostic, Error, Result, SchemaSet, Severity};
use fdt_xdr::declarations::Declarations;
use fdt_xdr::files;
use fdt_xdr::library::Library;
use fdt_xdr::model::Schema;
use fdt_xdr::text::Cursor;

use self::problem::Problem;

/// Checks schema files, and the schemas below folders. Returns their errors and warnings.
///
/// A declaration counts as used if one of these schemas, one beside them or a bundled one uses it.
/// It fails only if a path cannot be read, or there is no schema.
pub fn check<P: AsRef<Path>>(
    paths: impl IntoIterator<Item = P>,
    schemas: &SchemaSet,
) -> Result<Vec<Diagnostic>> {
    let mut schemas = schemas.clone();
    let mut targets = Vec::new();
    let mut neighbours = Vec::new();
    for path in paths {
        let path = path.as_ref();
        if path.is_dir() {
            schemas = schemas.with_dir(path)?;
            targets.extend(files::schema_files(path)?);
        } else {
            neighbours.extend(schemas_beside(path));
            targets.push(path.to_owned());
        }
    }
    if targets.is_empty() {
        return Err(Error::new(Code::Io, "no XDR schema was found to check"));
    }

    let library = schemas.library();
    let users = possible_users(targets.iter().chain(&neighbours), library);
    let mut diagnostics = Vec::new();
    for path in &targets {
        match library.open(path).and_then(|declarations| library.closure(&declarations)) {
            Ok(closure) => diagnostics.extend(warnings(&closure, &users, library)),
            Err(error) if error.code() == Code::Io => return Err(error),
            Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
        }
    }

    // Every importer of a broken schema reports its errors again.
    let mut reported = HashSet::new();
    diagnostics.retain(|diagnostic| reported.insert(diagnostic.to_string()));
    Ok(diagnostics)
}

/// The schema files in the folder of a file, as far as it can be read.
fn schemas_beside(file: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(files::folder_of(file)) else { return Vec::new() };
    entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| files::is_xml(path) && path.is_file() && !files::is_document(path))
        .collect()
}

/// The schemas that may use a declaration: these files and the bundled ones, unless they are broken.
fn possible_users<'p>(
    paths: impl Iterator<Item = &'p PathBuf>,
    library: &Library,
) -> Vec<Arc<Schema>> {
    let opened = paths.map(|path| library.open(path));
    let bundled = library.places().bundled.iter().map(|source| source.declarations());
    let readable = opened.chain(bundled).flatten();
    readable.filter_map(|declarations| library.compile(&declarations).ok()).collect()
}

/// All warnings for the first schema of a closure, in the order of its text.
fn warnings(closure: &[Arc<Schema>], users: &[Arc<Schema>], library: &Library) -> Vec<Diagnostic> {
    let schema = &closure[0];
    let declarations = &schema.declarations;

    let mut problems = Vec::new();
    problems.extend(mistakes::name_mismatch(schema));
    problems.extend(mistakes::cyclic_import(declarations, library));
    problems.extend(portability::problems(schema));
    problems.extend(names::confusable(closure));
    for (element, declaration) in schema.elements.iter().zip(&declarations.element_types.items) {
        problems.extend(mistakes::fixed_values(element));
        problems.extend(mistakes::ignored_occurrences(declaration, &declaration.model));
        problems.extend(unused::local_types(element, declaration));
    }
    problems.extend(unused::attribute_types(schema, users));
    problems.extend(unused::element_types(schema, users));

    let mut warnings = schema.warnings.clone();
    warnings.extend(library.missing_imports(declarations));
    warnings.extend(with_positions(problems, declarations));
    warnings.sort_by_key(|warning| warning.position);
    warnings
}

/// Works out the lines and columns of all problems in one pass over the text.
fn with_positions(mut problems: Vec<Problem>, declarations: &Declarations) -> Vec<Diagnostic> {
    problems.sort_by_key(|problem| problem.offset);

    let mut cursor = Cursor::default();
    let mut cursor_offset = 0;
    let mut warnings = Vec::new();
    for Problem { code, offset, message } in problems {
        cursor.advance(&declarations.text[cursor_offset..offset]);
        cursor_offset = offset;

        let mut warning = Diagnostic::new(Severity::Warning, code, message);
        warning.position = Some(cursor.position);
        warning.file = Some(declarations.origin.label.clone());
        warnings.push(warning);
    }
    warnings
}
