//! Which schemas to generate: those asked for, and what they import.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdt_xdr::declarations::Declarations;
use fdt_xdr::library::{Library, Places, Source};
use fdt_xdr::model::Schema;
use fdt_xdr::{Code, Diagnostic, Error, files};

const BUNDLED_FOLDER: &str = "xdr-schemas/";

#[derive(Debug, Clone, Default)]
pub(crate) struct Inputs {
    pub folders: Vec<PathBuf>,
    pub files: Vec<PathBuf>,
    pub import_folders: Vec<PathBuf>,
    /// Like those, but after a schema's own folder.
    pub fallback_folders: Vec<PathBuf>,
    /// The bundled schemas to generate, when the runtime itself is being built.
    pub bundled: Option<Vec<&'static str>>,
}

/// A schema that generated code uses.
#[derive(Debug)]
pub struct Unit {
    pub schema: Arc<Schema>,
    /// Its path below the folder that it was found in, with `/` between the parts.
    pub path: String,
    /// Whether the runtime has its types already.
    pub is_external: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Inputs {
    pub(crate) fn load(&self) -> Result<Vec<Unit>, Error> {
        let mut places = Places::default();
        let bundled = xdr_schemas::FILES.iter();
        places.bundled.extend(
            bundled.map(|file| Source::new([BUNDLED_FOLDER, file.path].concat(), file.bytes)),
        );
        let as_bundled = Library::new(places.clone());
        for folder in self.folders.iter().chain(&self.import_folders) {
            places.add_folder(folder)?;
        }
        for folder in &self.fallback_folders {
            places.add_fallback_folder(folder)?;
        }
        let library = Library::new(places);

        let mut units: Vec<Unit> = Vec::new();
        let mut problems: Vec<Diagnostic> = Vec::new();
        let roots: Vec<_> =
            self.roots(&library)?.into_iter().map(|root| library.closure(&root?)).collect();
        for closure in &roots {
            match closure {
                Ok(closure) => self.add(&mut units, &closure[0], &library, false),
                Err(error) => problems.extend(
                    error
                        .diagnostics()
                        .iter()
                        .filter(|d| !problems.contains(d))
                        .cloned()
                        .collect::<Vec<_>>(),
                ),
            }
        }
        Error::check(problems)?;
        if units.is_empty() {
            return Err(Error::new(Code::Io, "no XDR schema was found"));
        }

        for schema in roots.iter().flatten().flatten() {
            let is_external =
                self.bundled.is_none() && is_as_bundled(schema, &library, &as_bundled, &units)?;
            let schema = if is_external {
                &as_bundled.load(&schema.declarations.namespace())?
            } else {
                schema
            };
            self.add(&mut units, schema, &library, is_external);
        }
        check_distinct_names(&units)?;
        units.sort_by(|a, b| (a.is_external, &a.path).cmp(&(b.is_external, &b.path)));
        Ok(units)
    }

    fn roots(&self, library: &Library) -> Result<Vec<Result<Arc<Declarations>, Error>>, Error> {
        let mut paths = self.files.clone();
        for folder in &self.folders {
            paths.extend(files::schema_files(folder)?);
        }
        let places = library.places();
        let is_wanted = |path| self.bundled.as_ref().is_some_and(|wanted| wanted.contains(&path));
        let bundled =
            xdr_schemas::FILES.iter().zip(&places.bundled).filter(|(file, _)| is_wanted(file.path));
        let from_files = paths.iter().map(|path| library.open(path));
        Ok(from_files.chain(bundled.map(|(_, source)| source.declarations())).collect())
    }

    fn add(
        &self,
        units: &mut Vec<Unit>,
        schema: &Arc<Schema>,
        library: &Library,
        is_external: bool,
    ) {
        if units.iter().any(|unit| unit.schema.key == schema.key) {
            return;
        }
        let origin = &schema.declarations.origin;
        let below = |folder: &PathBuf| Path::new(&origin.label).strip_prefix(folder).ok();
        let path = match self
            .folders
            .iter()
            .chain(&self.import_folders)
            .chain(&self.fallback_folders)
            .find_map(below)
        {
            _ if origin.folder.is_none() => origin.label.replacen(BUNDLED_FOLDER, "", 1),
            Some(path) => {
                path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
            }
            None => origin.file_name.clone(),
        };
        let mut warnings = schema.warnings.clone();
        warnings.extend(library.missing_imports(&schema.declarations));
        units.push(Unit { schema: schema.clone(), path, is_external, warnings });
    }
}

/// Whether the runtime's types serve: neither the schema nor anything that it uses is replaced.
fn is_as_bundled(
    schema: &Schema,
    library: &Library,
    as_bundled: &Library,
    units: &[Unit],
) -> Result<bool, Error> {
    let is_unchanged = |used: &Arc<Schema>| {
        as_bundled
            .find(&used.declarations.namespace(), None)
            .is_ok_and(|bundled| bundled.key == used.key)
            && units.iter().all(|unit| unit.is_external || unit.schema.key != used.key)
    };
    Ok(library.closure(&schema.declarations)?.iter().all(is_unchanged))
}

/// Documents name a schema by its file alone, so one set of bindings cannot have two of a name.
fn check_distinct_names(units: &[Unit]) -> Result<(), Error> {
    let mut seen = HashMap::new();
    for declarations in units.iter().map(|unit| &unit.schema.declarations) {
        if let Some(other) =
            seen.insert(declarations.origin.file_name.to_lowercase(), &declarations.origin.label)
        {
            let message =
                format!("`{other}` has the same file name but differs; keep only one of them");
            return Err(declarations
                .diagnostic(
                    fdt_xdr::Severity::Error,
                    Code::SchemaConflict,
                    declarations.offset,
                    &message,
                )
                .into());
        }
    }
    Ok(())
}
