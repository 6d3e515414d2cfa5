//! The file of one schema's module.

use fdt_xdr::output::COPY_EXTENSION;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::tokens::{file_stem, ident, module_path};

impl Emitter<'_> {
    pub(super) fn items(&self) -> Vec<TokenStream> {
        let module = self.module;
        let mut items = vec![self.imports(), self.schema_binding()];
        for enumeration in &module.enumerations {
            items.push(self.enumeration(enumeration));
        }

        // Choices and groups follow their element. Both lists are in the order of the elements.
        let mut choices = module.choices.iter().peekable();
        let mut groups = module.groups.iter().peekable();
        for shape in &module.structs {
            items.push(self.element(shape));
            while let Some(choice) = choices.next_if(|choice| choice.element == shape.element) {
                items.push(self.choice(choice));
            }
            while let Some(group) = groups.next_if(|group| group.element == shape.element) {
                items.push(self.group(group));
            }
        }

        let names = module.structs.iter().map(|shape| ident(&shape.name));
        items.push(quote!(rt::documents!(#(#names),*);));
        items
    }

    /// The way from this module up to the index, such as `super::super::`.
    fn root(&self) -> TokenStream {
        self.module.path.iter().map(|_| quote!(super::)).collect()
    }

    fn imports(&self) -> TokenStream {
        let runtime = &self.settings.runtime;
        let mut imports = quote!(use #runtime::binding as rt;);
        for (&index, alias) in &self.aliases {
            let used = &self.modules[index];
            let base = if used.unit.is_external { quote!(#runtime::) } else { self.root() };
            let path = module_path(used);
            let alias = ident(alias);
            imports.extend(quote!(use #base #path as #alias;));
        }
        imports
    }

    /// The static that embeds the copy of the schema, which lies beside the module's file.
    fn schema_binding(&self) -> TokenStream {
        let path = &self.module.path;
        let root = self.root();
        let name = path.join("::");
        let file = &self.module.unit.path;
        let copy = format!("{}.{COPY_EXTENSION}", file_stem(&path[path.len() - 1..]));
        quote! {
            pub(crate) static SCHEMA: rt::SchemaBinding =
                rt::SchemaBinding::new(&#root BUNDLE, #name, #file, include_bytes!(#copy));
        }
    }
}
