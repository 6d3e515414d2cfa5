//! Which schemas to generate: those asked for, and what they import.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdt_xdr::declarations::{Declarations, Origin};
use fdt_xdr::library::{Library, Places, Source};
use fdt_xdr::model::Schema;
use fdt_xdr::{Code, Diagnostic, Error, Severity, files};

/// What the label of a bundled schema starts with.
const BUNDLED_FOLDER: &str = "xdr-schemas/";

#[derive(Debug, Clone, Default)]
pub(crate) struct Inputs {
    pub folders: Vec<PathBuf>,
    pub files: Vec<PathBuf>,
    pub import_folders: Vec<PathBuf>,
    /// Import folders that are searched only after the importing schema's own folder.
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

/// Where the Rust types of a unit come from.
#[derive(Clone, Copy)]
enum Types {
    Generated,
    /// The runtime has them already.
    External,
}

/// A schema, followed by all that it uses.
type Closure = Vec<Arc<Schema>>;

impl Inputs {
    /// The units, sorted by path, with the external ones last.
    pub(crate) fn load(&self) -> Result<Vec<Unit>, Error> {
        let bundled = bundled_places();
        let runtime_library = Library::new(bundled.clone());
        let library = self.library(bundled)?;
        let closures = self.closures(&library)?;
        if closures.is_empty() {
            return Err(Error::new(Code::Io, "no XDR schema was found"));
        }

        // What was asked for is generated, even if the runtime has it too.
        let mut units = Vec::new();
        for closure in &closures {
            self.add(&mut units, &closure[0], &library, Types::Generated);
        }
        for schema in closures.iter().flatten() {
            let is_external = self.bundled.is_none()
                && can_use_runtime_types(schema, &library, &runtime_library, &units)?;
            if is_external {
                let bundled = runtime_library.load(&schema.declarations.namespace())?;
                self.add(&mut units, &bundled, &library, Types::External);
            } else {
                self.add(&mut units, schema, &library, Types::Generated);
            }
        }

        check_distinct_names(&units)?;
        units.sort_by(|left, right| {
            left.is_external.cmp(&right.is_external).then_with(|| left.path.cmp(&right.path))
        });
        Ok(units)
    }

    /// A library that searches the user's folders as well as these places.
    fn library(&self, mut places: Places) -> Result<Library, Error> {
        for folder in self.folders.iter().chain(&self.import_folders) {
            places.add_folder(folder)?;
        }
        for folder in &self.fallback_folders {
            places.add_fallback_folder(folder)?;
        }
        Ok(Library::new(places))
    }

    /// The closure of each schema that was asked for, or else the problems of all of them.
    fn closures(&self, library: &Library) -> Result<Vec<Closure>, Error> {
        let mut closures = Vec::new();
        let mut problems: Vec<Diagnostic> = Vec::new();
        for root in self.roots(library)? {
            match root.and_then(|root| library.closure(&root)) {
                Ok(closure) => closures.push(closure),
                Err(error) => {
                    // A faulty import fails every schema that uses it, but is reported once.
                    let mut new_problems = error.diagnostics().to_vec();
                    new_problems.retain(|problem| !problems.contains(problem));
                    problems.extend(new_problems);
                }
            }
        }
        Error::check(problems)?;
        Ok(closures)
    }

    /// The schemas that were asked for, each of which may have failed to load.
    fn roots(&self, library: &Library) -> Result<Vec<Result<Arc<Declarations>, Error>>, Error> {
        let mut paths = self.files.clone();
        for folder in &self.folders {
            paths.extend(files::schema_files(folder)?);
        }
        let mut roots: Vec<_> = paths.iter().map(|path| library.open(path)).collect();

        if let Some(wanted) = &self.bundled {
            for (file, source) in xdr_schemas::FILES.iter().zip(&library.places().bundled) {
                if wanted.contains(&file.path) {
                    roots.push(source.declarations());
                }
            }
        }
        Ok(roots)
    }

    /// Adds a unit for the schema, unless it has one.
    fn add(&self, units: &mut Vec<Unit>, schema: &Arc<Schema>, library: &Library, types: Types) {
        if units.iter().any(|unit| unit.schema.key == schema.key) {
            return;
        }
        let path = self.unit_path(&schema.declarations.origin);
        let mut warnings = schema.warnings.clone();
        warnings.extend(library.missing_imports(&schema.declarations));
        let is_external = matches!(types, Types::External);
        units.push(Unit { schema: schema.clone(), path, is_external, warnings });
    }

    fn unit_path(&self, origin: &Origin) -> String {
        if origin.folder.is_none() {
            return origin.label.replacen(BUNDLED_FOLDER, "", 1);
        }
        for folder in self.folders.iter().chain(&self.import_folders).chain(&self.fallback_folders)
        {
            if let Ok(below) = Path::new(&origin.label).strip_prefix(folder) {
                let parts: Vec<_> = below.iter().map(|part| part.to_string_lossy()).collect();
                return parts.join("/");
            }
        }
        origin.file_name.clone()
    }
}

/// The bundled schemas alone, in the order of `xdr_schemas::FILES`.
fn bundled_places() -> Places {
    let mut places = Places::default();
    for file in xdr_schemas::FILES {
        places.bundled.push(Source::new([BUNDLED_FOLDER, file.path].concat(), file.bytes));
    }
    places
}

/// Whether the schema and all that it uses are as bundled, and none of them is generated anew.
fn can_use_runtime_types(
    schema: &Schema,
    library: &Library,
    runtime_library: &Library,
    units: &[Unit],
) -> Result<bool, Error> {
    let is_as_bundled = |used: &Schema| {
        let referrer = None;
        let bundled = runtime_library.find(&used.declarations.namespace(), referrer);
        bundled.is_ok_and(|bundled| bundled.key == used.key)
    };
    let is_generated =
        |used: &Schema| units.iter().any(|unit| !unit.is_external && unit.schema.key == used.key);
    let closure = library.closure(&schema.declarations)?;
    Ok(closure.iter().all(|used| is_as_bundled(used) && !is_generated(used)))
}

/// Documents name a schema by its file alone, so one set of bindings cannot have two of a name.
fn check_distinct_names(units: &[Unit]) -> Result<(), Error> {
    let mut labels = HashMap::new();
    for unit in units {
        let declarations = &unit.schema.declarations;
        let Origin { file_name, label, .. } = &declarations.origin;
        if let Some(other) = labels.insert(file_name.to_lowercase(), label) {
            let message =
                format!("`{other}` has the same file name but differs; keep only one of them");
            let offset = declarations.offset;
            let conflict =
                declarations.diagnostic(Severity::Error, Code::SchemaConflict, offset, &message);
            return Err(conflict.into());
        }
    }
    Ok(())
}
