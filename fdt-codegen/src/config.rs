//! The generator's settings, and the run from schemas to files.

use std::env;
use std::path::PathBuf;

use fdt_xdr::text::quoted;
use proc_macro2::TokenStream;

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
    /// Each path, with its new name.
    renames: Vec<(String, String)>,
    /// The path of the types to derive for (`None` for all), with that of the trait.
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

    /// Like [`import_dir`](Self::import_dir), for the imports that are neither in the other folders
    /// nor beside their schema.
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
        let every_type = None;
        self.derives.push((every_type, trait_path.into()));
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
        for warning in output.warnings() {
            cargo::warn(warning);
        }
        output.write_to(out_dir.join("fdt_bindings"))
    }

    /// Gives the code that [`generate`](Self::generate) would write, for checking in. Its root is
    /// `mod.rs`.
    pub fn render(&self) -> Result<Output, Error> {
        let known_recursion_limit = None;
        self.emit(&self.modules()?, known_recursion_limit)
    }

    /// The Rust items that would be generated, for tools that look at their names and types.
    #[doc(hidden)]
    pub fn modules(&self) -> Result<Vec<Module>, Error> {
        let renames = Renames::new(&self.renames);
        let modules = shape::modules(self.inputs.load()?, &renames, &self.boxed)?;
        renames.check_all_used()?;
        Ok(modules)
    }

    /// Emits the files of the modules. `set_limit` is the `recursion_limit` that the user's crate
    /// is known to set.
    fn emit(&self, modules: &[Module], set_limit: Option<usize>) -> Result<Output, Error> {
        let settings = emit::Settings {
            runtime: self.runtime_path()?,
            derives: self.checked_derives(modules)?,
        };
        let mut output = emit::files(modules, &settings)?;

        if let Some(needed) = shape::recursion_limit(modules)
            && set_limit.is_none_or(|limit| limit < needed)
        {
            let message = format!(
                "these types nest more deeply than the compiler follows by default; add `#![recursion_limit = \"{needed}\"]` at the top of each crate that uses them"
            );
            output.warn([Diagnostic::new(Severity::Warning, Code::RecursionLimit, message)]);
        }
        Ok(output)
    }

    /// The path of the runtime, made absolute so that no generated module can hide it.
    fn runtime_path(&self) -> Result<TokenStream, Error> {
        let path = self.runtime_crate.as_deref().unwrap_or("fdt_runtime").replace('-', "_");
        let is_absolute = path.starts_with("::") || path.split("::").next() == Some("crate");
        if is_absolute { parse_path(&path) } else { parse_path(&format!("::{path}")) }
    }

    /// The derives, unless one is no path or is meant for a type that is not generated.
    fn checked_derives(&self, modules: &[Module]) -> Result<Vec<emit::Derive>, Error> {
        let mut derives = Vec::new();
        for (target, trait_path) in &self.derives {
            let derive = emit::Derive { target: target.clone(), path: parse_path(trait_path)? };
            let applies_in = |module: &Module| {
                !module.unit.is_external
                    && module.type_names().any(|name| derive.applies_to(module, name))
            };
            if let Some(target) = target
                && !modules.iter().any(applies_in)
            {
                let message = format!("no generated type is named {}", quoted(target));
                return Err(Error::new(Code::InvalidConfig, message));
            }
            derives.push(derive);
        }
        Ok(derives)
    }
}

fn parse_path(path: &str) -> Result<TokenStream, Error> {
    if syn::parse_str::<syn::Path>(path).is_ok()
        && let Ok(tokens) = path.parse()
    {
        return Ok(tokens);
    }
    Err(Error::new(Code::InvalidConfig, format!("{} is not a Rust path", quoted(path))))
}
