//! From shapes to formatted files.

mod docs;
mod enums;
mod glue;
mod index;
mod late;
mod structs;
mod types;

use std::collections::{BTreeMap, HashSet};

use fdt_xdr::files::is_device_name;
use fdt_xdr::output::{COPY_EXTENSION, MARKER};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::names::{is_keyword, module_name};
use crate::shape::{Module, Type};
use crate::{Code, Error, Output};

pub(crate) struct Settings {
    pub runtime: TokenStream,
    pub derives: Vec<Derive>,
}

pub(crate) struct Derive {
    pub target: Option<String>,
    pub path: TokenStream,
}

impl Derive {
    pub fn applies_to(&self, module: &Module, name: &str) -> bool {
        self.target.as_ref().is_none_or(|target| {
            format!("::{}::{name}", module.path.join("::")).ends_with(&format!("::{target}"))
        })
    }
}

pub(crate) fn files(modules: &[Module], settings: &Settings) -> Result<Output, Error> {
    let mut output = Output::with_index(index::FILE, index::listed_files);
    for (index, module) in modules.iter().enumerate().filter(|(_, module)| !module.unit.is_external)
    {
        let (path, declarations) = (file_stem(&module.path), &module.unit.schema.declarations);
        output.add(format!("{path}.rs"), format(Emitter::new(modules, index, settings).items())?);
        // The mark makes it UTF-8, whatever its declaration says.
        let mark = if declarations.text.is_ascii() { "" } else { "\u{FEFF}" };
        output.add(format!("{path}.{COPY_EXTENSION}"), [mark, &declarations.text].concat());
        output.warn(module.unit.warnings.iter().cloned());
    }
    output.add(index::FILE, format(index::items(modules, settings))?);
    Ok(output)
}

/// Formats each piece on its own, because prettyplease puts no blank lines between items.
fn format(pieces: Vec<TokenStream>) -> Result<String, Error> {
    let mut text = format!("// {MARKER}-codegen. Do not edit.\n");
    for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
        let file = syn::parse2(piece).map_err(|error| {
            Error::new(Code::InvalidConfig, format!("the generated code is not Rust: {error}"))
        })?;
        text.push('\n');
        let mut after_block = false;
        for line in prettyplease::unparse(&file).lines() {
            if after_block
                && ["///", "#[", "impl", "fn ", "pub "]
                    .iter()
                    .any(|start| line.trim_start().starts_with(start))
            {
                text.push('\n');
            }
            after_block = line.trim_start() == "}";
            text.extend([line, "\n"]);
        }
    }
    Ok(text)
}

fn ident(name: &str) -> Ident {
    if is_keyword(name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

/// Windows keeps names such as `com1` for devices. The module keeps its name, and its file gets one
/// that no other module can have.
fn file_stem(module: &[String]) -> String {
    let part =
        |name: &String| if is_device_name(name) { format!("{name}-module") } else { name.clone() };
    module.iter().map(part).collect::<Vec<_>>().join("/")
}

fn module_path(module: &Module) -> TokenStream {
    let path = module.path.iter().map(|name| ident(name));
    quote!(#(#path)::*)
}

/// Emits the items of one module.
struct Emitter<'a> {
    modules: &'a [Module],
    index: usize,
    module: &'a Module,
    settings: &'a Settings,
    /// The other modules that it uses, under the prefixes that its schema gives them.
    aliases: BTreeMap<usize, String>,
    type_names: HashSet<&'a str>,
}

impl<'a> Emitter<'a> {
    fn new(modules: &'a [Module], index: usize, settings: &'a Settings) -> Self {
        let module = &modules[index];
        let fields = module
            .structs
            .iter()
            .chain(&module.groups)
            .flat_map(|item| item.fields.iter().chain(&item.late));
        let mut aliases = BTreeMap::new();
        for field in fields.chain(module.choices.iter().flat_map(|choice| &choice.variants)) {
            let (Type::Element { module: used, .. } | Type::Enumeration { module: used, .. }) =
                field.of
            else {
                continue;
            };
            let import = module
                .unit
                .schema
                .imports
                .iter()
                .find(|import| import.declarations.key == modules[used].unit.schema.key);
            if let Some(import) = import.filter(|_| used != index && !aliases.contains_key(&used)) {
                let mut alias = module_name(&import.prefix);
                while aliases.values().any(|other| *other == alias) {
                    alias.push('_');
                }
                aliases.insert(used, alias);
            }
        }
        Self {
            modules,
            index,
            module,
            settings,
            aliases,
            type_names: module.type_names().collect(),
        }
    }

    fn items(&self) -> Vec<TokenStream> {
        let (module, runtime) = (self.module, &self.settings.runtime);
        let root = module.path.iter().map(|_| quote!(super::)).collect::<TokenStream>();
        let imports = self.aliases.iter().map(|(&used, alias)| {
            let (used, alias) = (&self.modules[used], ident(alias));
            let (base, path) = (
                if used.unit.is_external { quote!(#runtime::) } else { root.clone() },
                module_path(used),
            );
            quote!(use #base #path as #alias;)
        });
        let (name, file) = (module.path.join("::"), &module.unit.path);
        let copy = format!("{}.{COPY_EXTENSION}", file_stem(&module.path[module.path.len() - 1..]));

        let mut items = vec![
            quote!(use #runtime::binding as rt; #(#imports)*),
            quote!(pub(crate) static SCHEMA: rt::SchemaBinding = rt::SchemaBinding::new(&#root BUNDLE, #name, #file, include_bytes!(#copy));),
        ];
        items.extend(module.enumerations.iter().map(|item| self.enumeration(item)));
        // Both are in the order of their elements.
        let (mut choices, mut groups) =
            (module.choices.iter().peekable(), module.groups.iter().peekable());
        for item in &module.structs {
            items.push(self.element(item));
            while let Some(choice) = choices.next_if(|choice| choice.element == item.element) {
                items.push(self.choice(choice));
            }
            while let Some(group) = groups.next_if(|group| group.element == item.element) {
                items.push(self.group(group));
            }
        }
        let names = module.structs.iter().map(|item| ident(&item.name));
        items.push(quote!(rt::documents!(#(#names),*);));
        items
    }

    fn derives(&self, name: &str, is_eq: bool, more: &[&str]) -> TokenStream {
        self.derives_except(name, is_eq, more, &[])
    }

    /// The same for a type that implements some of the traits by hand.
    fn derives_except(&self, name: &str, is_eq: bool, more: &[&str], own: &[&str]) -> TokenStream {
        let mut standard = vec!["Debug", "Clone", "PartialEq"];
        standard.extend(if is_eq { &["Eq", "Hash"][..] } else { &[] }.iter().chain(more));
        let asked =
            self.settings.derives.iter().filter(|derive| derive.applies_to(self.module, name));
        let standard = standard.iter().map(|name| ident(name).into_token_stream());
        let mut seen: HashSet<_> = own.iter().map(|&name| name.to_owned()).collect();
        let derives = standard
            .chain(asked.map(|derive| derive.path.clone()))
            .filter(|path| seen.insert(path.to_string()));
        quote!(#[derive(#(#derives),*)])
    }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
