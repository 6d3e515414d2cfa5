use std::env;
use std::path::PathBuf;

use fdt_xdr::text::quoted;

use crate::inputs::Inputs;
use crate::names::Renames;
use crate::shape::{self, Module};
use crate::{Code, Diagnostic, Error, Output, Severity, cargo, emit};

/// What to generate, and how.
///
/// ```no_run
/// fdt_codegen::Config::new()
///     .schema_dir("schemas")
///     .rename("Pump::max_rpm", "rated_speed")
///     .derive_for("Mode", "PartialOrd")
///     .generate()?;
/// # Ok::<(), fdt_codegen::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Config {
    inputs: Inputs,
    renames: Vec<(String, String)>,
    derives: Vec<(Option<String>, String)>,
    boxed: Vec<String>,
    runtime_crate: Option<String>,
}

impl Config {
    /// No schemas, and default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Generates the bundled schemas of the folders that pass the test, inside `fdt-runtime`.
    #[doc(hidden)]
    pub fn for_runtime(is_enabled: impl Fn(&str) -> bool) -> Self {
        let paths = xdr_schemas::FILES.iter().map(|file| file.path);
        let enabled =
            paths.filter(|path| path.split_once('/').is_none_or(|(folder, _)| is_enabled(folder)));
        let inputs = Inputs { bundled: Some(enabled.collect()), ..Inputs::default() };
        Self { inputs, ..Self::new() }.runtime_crate("crate")
    }

    /// Generates every schema among the `.xml` and `.xdr` files below a folder. Sub-folders
    /// become modules.
    pub fn schema_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.inputs.folders.push(folder.into());
        self
    }

    /// Generates one schema.
    pub fn schema_file(mut self, file: impl Into<PathBuf>) -> Self {
        self.inputs.files.push(file.into());
        self
    }

    /// Looks for imports below a folder too, and generates those that are used.
    pub fn import_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.inputs.import_folders.push(folder.into());
        self
    }

    /// The same, for the imports that are neither in the other folders nor beside their schema.
    #[doc(hidden)]
    pub fn fallback_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.inputs.fallback_folders.push(folder.into());
        self
    }

    /// Gives a module, type, field or variant another name.
    ///
    /// `path` is the end of its Rust path, such as `Pump`, `vendor::Pump` or `Pump::max_rpm`. Each
    /// part may also be the XML name. A path that names nothing is an error.
    pub fn rename(mut self, path: impl Into<String>, name: impl Into<String>) -> Self {
        self.renames.push((path.into(), name.into()));
        self
    }

    /// Derives a trait, such as `PartialOrd` or `my_crate::Describe`, for every generated type.
    pub fn derive(mut self, trait_path: impl Into<String>) -> Self {
        self.derives.push((None, trait_path.into()));
        self
    }

    /// Derives a trait for the types whose Rust path ends in `type_path`.
    pub fn derive_for(
        mut self,
        type_path: impl Into<String>,
        trait_path: impl Into<String>,
    ) -> Self {
        self.derives.push((Some(type_path.into()), trait_path.into()));
        self
    }

    /// Puts the element that a field or variant holds into a `Box`, which makes its owner smaller.
    ///
    /// `path` is the end of its Rust path, such as `Pump::motor`. A path that names nothing is an error.
    pub fn boxed(mut self, path: impl Into<String>) -> Self {
        self.boxed.push(path.into());
        self
    }

    /// The path of `fdt-runtime`, if the crate is renamed or re-exported.
    pub fn runtime_crate(mut self, path: impl Into<String>) -> Self {
        self.runtime_crate = Some(path.into());
        self
    }

    /// For a build script: writes the code into `OUT_DIR`, and tells Cargo when to run again.
    pub fn generate(&self) -> Result<(), Error> {
        let Some(out_dir) = env::var_os("OUT_DIR") else {
            return Err(Error::new(
                Code::InvalidConfig,
                "OUT_DIR is not set; outside a build script, use `render`",
            ));
        };
        let out_dir = PathBuf::from(out_dir);
        cargo::watch_inputs(&self.inputs);
        let modules = self.modules()?;
        cargo::watch_schemas(&modules, &self.inputs, &out_dir);

        let output = self.emit(&modules, cargo::recursion_limit())?;
        output.warnings().iter().for_each(cargo::warn);
        output.write_to(out_dir.join("fdt_bindings"))
    }

    /// The same code as [`generate`](Self::generate) writes, for checking in. Its root is `mod.rs`.
    pub fn render(&self) -> Result<Output, Error> {
        self.emit(&self.modules()?, None)
    }

    #[doc(hidden)]
    pub fn modules(&self) -> Result<Vec<Module>, Error> {
        let renames = Renames::new(&self.renames);
        let modules = shape::modules(self.inputs.load()?, &renames, &self.boxed)?;
        renames.check_all_used()?;
        Ok(modules)
    }

    fn emit(&self, modules: &[Module], recursion_limit: Option<usize>) -> Result<Output, Error> {
        let runtime = self.runtime_crate.as_deref().unwrap_or("fdt_runtime").replace('-', "_");
        let is_absolute = runtime.starts_with("::") || runtime.split("::").next() == Some("crate");
        let runtime = parse_path(&if is_absolute { runtime } else { format!("::{runtime}") })?;

        let mut derives = Vec::new();
        for (target, name) in &self.derives {
            let derive = emit::Derive { target: target.clone(), path: parse_path(name)? };
            let applies = |module: &Module| {
                !module.unit.is_external
                    && module.type_names().any(|name| derive.applies_to(module, name))
            };
            if let Some(target) = target.as_ref().filter(|_| !modules.iter().any(applies)) {
                return Err(Error::new(
                    Code::InvalidConfig,
                    format!("no generated type is named {}", quoted(target)),
                ));
            }
            derives.push(derive);
        }
        let mut output = emit::files(modules, &emit::Settings { runtime, derives })?;
        let needed =
            shape::recursion_limit(modules).filter(|&needed| Some(needed) > recursion_limit);
        output.warn(needed.map(|needed| {
            let message = format!(
                "these types nest more deeply than the compiler follows by default; add `#![recursion_limit = \"{needed}\"]` at the top of each crate that uses them"
            );
            Diagnostic::new(Severity::Warning, Code::RecursionLimit, message)
        }));
        Ok(output)
    }
}

fn parse_path(path: &str) -> Result<proc_macro2::TokenStream, Error> {
    let tokens = syn::parse_str::<syn::Path>(path).ok().and_then(|_| path.parse().ok());
    tokens.ok_or_else(|| {
        Error::new(Code::InvalidConfig, format!("{} is not a Rust path", quoted(path)))
    })
}
