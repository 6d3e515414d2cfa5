//! What the user's configuration changes in the code itself.

use proc_macro2::TokenStream;

use crate::shape::Module;

pub(crate) struct Settings {
    /// The path of `fdt-runtime`.
    pub runtime: TokenStream,
    pub derives: Vec<Derive>,
}

/// A further trait to derive.
pub(crate) struct Derive {
    /// The end of the path of the types that get it. Without one, all types do.
    pub target: Option<String>,
    pub path: TokenStream,
}

impl Derive {
    pub fn applies_to(&self, module: &Module, type_name: &str) -> bool {
        let Some(target) = &self.target else { return true };
        format!("::{}::{type_name}", module.path.join("::")).ends_with(&format!("::{target}"))
    }
}
