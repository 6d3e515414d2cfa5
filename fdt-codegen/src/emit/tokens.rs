//! Names, numbers and paths as generated code writes them.

use fdt_xdr::files::is_device_name;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::names::is_keyword;
use crate::shape::Module;

/// The identifier for a name. A keyword becomes a raw identifier.
pub(super) fn ident(name: &str) -> Ident {
    if is_keyword(name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub(super) fn module_path(module: &Module) -> TokenStream {
    let path = module.path.iter().map(|name| ident(name));
    quote!(#(#path)::*)
}

/// The path of a module's file, without extension.
///
/// Windows keeps names such as `com1` for devices. Such a module keeps its name, and its file gets
/// one that no other module can have.
pub(super) fn file_stem(module: &[String]) -> String {
    let part =
        |name: &String| if is_device_name(name) { format!("{name}-module") } else { name.clone() };
    module.iter().map(part).collect::<Vec<_>>().join("/")
}
